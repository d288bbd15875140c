//! Graphs past the reach of brute force.

use rand::Rng;
use semipath::deletion::{
    Method, Operation, Shape, Solver, VertexSet, delete_vertices, split_vertices,
};
use semipath::graph::EdgeList;
use semipath_testkit::deletion::{Dag, nested_bypasses, random_dag, series_parallel};
use semipath_testkit::graphs::chain;
use semipath_testkit::{on_small_stack, rng};

use crate::oracle::{OPERATIONS, Oracle};

/// A solution whose validity is checked.
fn solve(
    dag: &Dag,
    (operation, method): (Operation, Method),
    cost: impl Fn(u32) -> u64,
    limit: u64,
) -> VertexSet<u32, u64> {
    let solver = Solver::new().operation(operation).method(method);
    let solution = solver.bound(dag.view(), |edge| edge.weight, |v| Some(cost(v)), limit).unwrap();
    assert!(Oracle::new(dag).longest_path_after(operation, &solution.vertices) <= limit);
    solution
}

#[test]
fn a_chain_of_a_million_vertices() {
    on_small_stack(|| {
        let (count, edges) = chain(1_000_000);
        let graph = EdgeList::new(count, &edges);
        // A stretch of nine edges has ten vertices.
        assert_eq!(delete_vertices(graph, |_| 1, 9).unwrap().cost, count / 11);
        assert_eq!(split_vertices(graph, |_| 1, 9).unwrap().cost, (count - 2) / 9);
    });
}

#[test]
fn a_tree_of_a_million_vertices() {
    on_small_stack(|| {
        let tree = Dag::new(random_dag(1_000_000, 1, 10, &mut rng(1)), 1..=9, &mut rng(2));
        let solution = solve(&tree, (Operation::Delete, Method::Auto), |_| 1, 40);
        assert_eq!(solution.shape, Some(Shape::Tree));
    });
}

#[test]
fn series_parallel_graphs_of_20_000_vertices() {
    on_small_stack(|| {
        for shape in [series_parallel(20_000, &mut rng(1)), nested_bypasses(20_000)] {
            let dag = Dag::new(shape, 1..=9, &mut rng(2));
            for operation in OPERATIONS {
                let equal = solve(&dag, (operation, Method::Auto), |_| 1, 50);
                // Costs so nearly equal that the fewest vertices are still the cheapest.
                let cost = |vertex| 100_000 + u64::from(vertex % 2);
                let unequal = solve(&dag, (operation, Method::Auto), cost, 50);
                assert_eq!([equal.shape, unequal.shape], [Some(Shape::SeriesParallel); 2]);
                assert_eq!(equal.vertices.len(), unequal.vertices.len());
            }
        }
    });
}

#[test]
fn the_methods_for_shapes_agree_with_the_search() {
    for seed in 0..200 {
        let rng = &mut rng(seed);
        let shape =
            if seed % 4 == 0 { random_dag(60, 1, 5, rng) } else { series_parallel(60, rng) };
        let (dag, limit) = (Dag::new(shape, 1..=5, rng), rng.random_range(5..25));
        for (operation, spread) in OPERATIONS.into_iter().flat_map(|op| [(op, 1), (op, 7)]) {
            let cost = |vertex| 1 + u64::from(vertex % spread);
            let by_shape = solve(&dag, (operation, Method::Auto), cost, limit);
            let searched = solve(&dag, (operation, Method::LazyPaths), cost, limit);
            assert!(by_shape.shape < Some(Shape::General) && searched.is_optimal());
            assert_eq!(by_shape.cost, searched.cost, "seed {seed}");
        }
    }
}

#[test]
fn a_knapsack_in_series_is_left_to_the_search() {
    // In each diamond, deleting the upper vertex shortens the graph by what it costs.
    let worth = |diamond: u32| 1u64 << diamond;
    let edges = (0..24).flat_map(|diamond| {
        let [from, upper, to] = [0, 1, 2].map(|offset| 2 * diamond + offset);
        [(from, upper, worth(diamond)), (upper, to, 0), (from, to, 0)]
    });
    let dag = Dag { vertex_count: 49, edges: edges.collect() };
    let cost = |vertex: u32| (vertex % 2 == 1).then(|| worth(vertex / 2));
    let limit = worth(23) - 1;
    let solver = Solver::new().method(Method::Heuristic);
    let heuristic = solver.bound(dag.view(), |edge| edge.weight, cost, limit).unwrap();
    let solution = Solver::new().bound(dag.view(), |edge| edge.weight, cost, limit).unwrap();
    assert!(Oracle::new(&dag).longest_path_after(Operation::Delete, &solution.vertices) <= limit);
    assert!(solution.lower_bound <= worth(23) && solution.cost <= heuristic.cost);
    assert_eq!((solution.cost, solution.shape), (worth(23), Some(Shape::General)));
}

#[test]
fn stars_grids_and_complete_graphs() {
    let unit = |(vertex_count, edges): (usize, Vec<(u32, u32)>)| Dag {
        vertex_count,
        edges: edges.into_iter().map(|(from, to)| (from, to, 1)).collect(),
    };
    let hub = (1..=50_000).flat_map(|leaf| [(leaf, 0), (0, 50_000 + leaf)]);
    let hub = unit((100_001, hub.collect()));
    for operation in OPERATIONS {
        assert_eq!(solve(&hub, (operation, Method::Auto), |_| 1, 1).vertices, [0]);
    }

    let complete = unit((30, (0..30).flat_map(|to| (0..to).map(move |from| (from, to))).collect()));
    assert_eq!(solve(&complete, (Operation::Delete, Method::Heuristic), |_| 1, 4).cost, 25);

    // Every path across has 58 edges, so the diagonal two steps from a corner will do.
    let (count, mut edges) = semipath_testkit::graphs::grid(30);
    edges.retain(|(from, to)| from < to);
    let solution = solve(&unit((count, edges)), (Operation::Split, Method::Auto), |_| 1, 56);
    assert_eq!((solution.cost, solution.lower_bound), (3, 3));
}
