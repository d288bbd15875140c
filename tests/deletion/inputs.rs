//! Worked examples, awkward inputs and errors.

use semipath::deletion::{Error, Operation, Shape, Solver, check, delete_vertices, split_vertices};
use semipath::graph::EdgeList;

#[test]
fn a_branch_round_a_cut_still_carries_delay() {
    // The upper branch from 0 to 3 needs a cut. The edge 0 -> 3 then still leads on to 4, so a
    // rule that took a piece with a cut to be cut through would miss the path from 5 to 4.
    let edges = [(0, 1, 2), (1, 2, 9), (2, 3, 2), (0, 3, 3), (3, 4, 3), (5, 0, 3)];
    let solution = delete_vertices(EdgeList::new(6, &edges), |edge| edge.weight, 8).unwrap();
    assert_eq!((solution.cost, solution.shape), (2, Some(Shape::SeriesParallel)));
}

#[test]
fn nothing_is_chosen_where_nothing_is_too_long() {
    let diamond = [(0, 1), (0, 2), (1, 3), (2, 3)];
    for (count, edges) in [(0, &[][..]), (1, &[]), (4, &diamond)] {
        let solution = split_vertices(EdgeList::new(count, edges), |_| 1, 2).unwrap();
        assert_eq!((solution.vertices, solution.lower_bound, solution.shape), (vec![], 0, None));
    }
}

#[test]
fn only_edges_on_long_paths_decide_the_shape() {
    let bridge = [(0, 1, 5), (1, 3, 5), (0, 2, 1), (2, 3, 1), (1, 2, 0)];
    let shape =
        |limit| delete_vertices(EdgeList::new(4, &bridge), |e| e.weight, limit).unwrap().shape;
    assert_eq!(
        [9, 5, 1].map(shape),
        [Shape::Tree, Shape::SeriesParallel, Shape::General].map(Some)
    );
}

#[test]
fn a_cycle_is_shown() {
    let edges = [(0, 1), (1, 2), (2, 3), (3, 4), (3, 1)];
    let error = delete_vertices(EdgeList::new(5, &edges), |_| 0, 9).unwrap_err();
    assert_eq!(error.to_string(), "the graph has a cycle: 1 -> 2 -> 3 -> 1");
    let named = error.map_vertices(|vertex: usize| ["a", "b", "c", "d"][vertex]);
    assert!(matches!(named, Error::Cycle(cycle) if cycle[2].index == 4 && cycle[2].from == "d"));

    let message = |graph| split_vertices(graph, |_| 1, 9).unwrap_err().to_string();
    assert_eq!(message(EdgeList::new(2, &[(0, 1), (1, 1)])), "the graph has a cycle: 1 -> 1");
    assert_eq!(
        message(EdgeList::new(2, &[(0, 1)]).undirected()),
        "the graph has a cycle: 0 -> 1 -> 0"
    );
    let ring: Vec<_> = (0..1000).map(|from| (from, (from + 1) % 1000)).collect();
    assert!(message(EdgeList::new(1000, &ring)).ends_with("11 -> ... -> 0 (1000 edges)"));
}

#[test]
fn splitting_below_the_heaviest_edge_names_it() {
    let graph = EdgeList::new(4, &[(0, 1, 6), (1, 2, 8), (2, 3, 7)]);
    let error = split_vertices(graph, |edge| edge.weight, 5).unwrap_err();
    assert!(error.to_string().starts_with("edge 1 (1 -> 2) is longer than the limit"));
    assert_eq!(split_vertices(graph, |edge| edge.weight, 8).unwrap().vertices, [1, 2]);
}

#[test]
fn a_path_that_may_not_be_broken_is_shown() {
    let chain = EdgeList::new(5, &[(0, 1), (1, 2), (2, 3), (3, 4)]);
    let error = Solver::new().bound(chain, |_| 1, |v| (v == 1).then_some(1), 1).unwrap_err();
    assert!(matches!(error, Error::Unbreakable(_)) && error.to_string().ends_with(": 2 -> 3 -> 4"));
}

#[test]
fn faulty_numbers_are_refused() {
    let graph = EdgeList::new(3, &[(0, 1), (1, 2)]);
    for bad in [-1.0, f64::NAN, f64::INFINITY] {
        assert_eq!(delete_vertices(graph, |_| 1.0, bad), Err(Error::InvalidLimit));
        let error = delete_vertices(graph, |edge| [1.0, bad][edge.index], 1.0).unwrap_err();
        assert!(error.to_string().starts_with("edge 1 (1 -> 2) has an invalid weight"));
        let error = Solver::new().bound(graph, |_| 1, |v| Some([1.0, 1.0, bad][v]), 1).unwrap_err();
        assert!(error.to_string().starts_with("vertex 2 has an invalid value"));
    }
    let unknown = check(graph, |_| 1, 1, Operation::Delete, &[7]);
    assert_eq!(unknown, Err(semipath::Error::UnknownVertex(7).into()));
}

#[test]
fn sums_do_not_wrap() {
    let (count, edges) = semipath_testkit::graphs::chain(41);
    let chain = EdgeList::new(count, &edges);
    assert_eq!(split_vertices(chain, |_| 2_000_000_000, i32::MAX).unwrap().cost, 39);
    assert_eq!(split_vertices(chain, |_| 1u64 << 59, (1 << 60) - 1).unwrap().cost, 39);
    assert_eq!(split_vertices(chain, |_| 1u64 << 59, 1 << 60).unwrap().cost, 19);
    assert_eq!(split_vertices(chain, |_| f64::MAX, f64::MAX).unwrap().cost, 39);
    assert_eq!(delete_vertices(chain, |_| u128::MAX, 5).unwrap().cost, 20);
    assert_eq!(delete_vertices(chain, |_| 7, u64::MAX).unwrap().cost, 0);
    assert_eq!(delete_vertices(chain, |_| u64::MAX, u64::MAX), Err(Error::LimitTooLarge));

    let total = Solver::new().bound(chain, |_| 1, |_| Some(100u8), 0);
    assert_eq!(total, Err(semipath::Error::TotalOverflow.into()));
}

#[test]
fn decimals_add_up_as_written() {
    let graph = EdgeList::new(3, &[(0, 1), (1, 2)]);
    let cuts = |lengths: [f64; 2], limit| {
        delete_vertices(graph, |edge| lengths[edge.index], limit).unwrap().cost
    };
    assert_eq!(cuts([0.1, 0.2], 0.3), 0);
    assert_eq!(cuts([0.1, 0.200_000_001], 0.3), 1);
    assert_eq!(cuts([1.0 / 3.0; 2], 2.0 / 3.0), 0);
    assert_eq!(cuts([1.0 / 3.0; 2], (2.0f64 / 3.0).next_down()), 1);
    assert_eq!(cuts([1e-300; 2], 1.5e-300), 1);
    assert_eq!(cuts([1e-300, 0.0], 0.0), 1);
    assert_eq!(cuts([1e-12, 2e-12], 3e-12), 0);
    assert_eq!(cuts([3.0, 4.0].map(|it| it * 2f64.powi(-40)), 7.0 * 2f64.powi(-40)), 0);
    for stranger in [0.1 / 3.0, 1e-200] {
        let edges = [(0, 1, 0.1), (1, 2, 0.2), (3, 4, stranger)];
        let set = delete_vertices(EdgeList::new(5, &edges), |edge| edge.weight, 0.3);
        assert_eq!(set.unwrap().cost, 0);
    }
}

#[test]
fn petgraph_with_holes_and_parallel_edges() {
    let edges = [(0, 3, 2), (0, 3, 8), (3, 2, 3), (1, 2, 50)];
    let mut graph = petgraph::stable_graph::StableDiGraph::<(), u32>::from_edges(edges);
    graph.remove_node(1.into());
    assert_eq!(split_vertices(&graph, |edge| *edge.weight(), 10).unwrap().vertices, [3.into()]);
}

#[test]
fn a_vast_cost_does_not_blur_the_others() {
    let chain = EdgeList::new(4, &[(0usize, 1), (1, 2), (2, 3)]);
    let costs = [1e30, 0.3, 0.2, 1e30];
    let set = Solver::new().bound(chain, |_| 1, |vertex| Some(costs[vertex]), 1).unwrap();
    assert_eq!((set.vertices, set.cost, set.lower_bound), (vec![2], 0.2, 0.2));
}
