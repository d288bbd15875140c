//! Every method against all sets of vertices, on small random graphs.

use rand::Rng;
use rand::rngs::SmallRng;
use semipath::deletion::{Error, Method, Operation, Shape, Solver, check};
use semipath_testkit::costs::{EXACT_TOTAL, near_ties};
use semipath_testkit::deletion::{Dag, random_dag, series_parallel};
use semipath_testkit::{graphs, rng};

use crate::oracle::{OPERATIONS, Oracle};

type Family = fn(usize, &mut SmallRng) -> graphs::Shape;
type Costs = fn(usize, &mut SmallRng) -> Vec<Option<u64>>;

const TREES: Family = |count, rng| random_dag(count, 1, rng.random_range(1..6), rng);
const DAGS: Family = |count, rng| random_dag(count, rng.random_range(2..4), 5, rng);
const EQUAL: Costs = |count, _| vec![Some(3); count];
const UNEQUAL: Costs = |count, rng| {
    (0..count).map(|_| rng.random_ratio(9, 10).then(|| rng.random_range(0..8))).collect()
};
const NEAR_TIES: Costs =
    |count, rng| near_ties(rng, count, u64::MAX).into_iter().map(Some).collect();

fn random_problem(family: Family, rng: &mut SmallRng) -> (Dag, u64) {
    let lengths = [1..=1, 0..=2, 1..=4, 1..=20][rng.random_range(0..4)].clone();
    let dag = Dag::new(family(rng.random_range(2..=12), rng), lengths, rng);
    let dag = if rng.random() { dag.reversed() } else { dag };
    let longest = Oracle::new(&dag).longest_path_after(Operation::Delete, &[]);
    (dag, rng.random_range(0..=longest))
}

/// Solves `count` problems both ways. No part may be harder than `hardest`, and many must be as hard.
fn compare(count: u64, family: Family, cost: Costs, method: Method, hardest: Shape) {
    let mut as_hard = 0;
    for seed in 0..count {
        let rng = &mut rng(seed);
        let (dag, limit) = random_problem(family, rng);
        let costs = cost(dag.vertex_count, rng);
        let is_exact = costs.iter().flatten().sum::<u64>() < EXACT_TOTAL;
        let oracle = Oracle::new(&dag);
        for operation in OPERATIONS {
            let case = format!("{operation:?} to {limit} in {dag:?} at {costs:?}");
            let solver = Solver::new().operation(operation).method(method);
            let result = solver.bound(dag.view(), |e| e.weight, |v| costs[v as usize], limit);
            let Some(optimum) = oracle.optimum(operation, &costs, limit) else {
                assert!(
                    matches!(result, Err(Error::EdgeTooLong(_) | Error::Unbreakable(_))),
                    "{case}"
                );
                continue;
            };
            let solution = result.expect(&case);
            let vertices = &solution.vertices;
            assert!(oracle.longest_path_after(operation, vertices) <= limit, "{case}");
            for spared in vertices {
                let is_chosen = |vertex| vertex != *spared && vertices.contains(&vertex);
                assert!(oracle.longest_path(operation, is_chosen) > limit, "{case}");
            }
            let total: Option<u64> = vertices.iter().map(|&vertex| costs[vertex as usize]).sum();
            assert_eq!(Some(solution.cost), total, "{case}");
            assert!(solution.lower_bound <= optimum, "{case}");
            assert!(solution.is_optimal() || method == Method::Heuristic || !is_exact, "{case}");
            assert!(solution.shape <= Some(hardest), "{case}");
            as_hard += u64::from(solution.shape == Some(hardest));
        }
    }
    assert!(as_hard > count / 2, "only {as_hard} problems were as hard as {hardest:?}");
}

#[test]
fn trees() {
    compare(3000, TREES, EQUAL, Method::Auto, Shape::Tree);
}

#[test]
fn trees_with_costs() {
    compare(3000, TREES, UNEQUAL, Method::Auto, Shape::SeriesParallel);
}

#[test]
fn series_parallel_graphs() {
    compare(6000, series_parallel, EQUAL, Method::Auto, Shape::SeriesParallel);
}

#[test]
fn series_parallel_graphs_with_costs() {
    compare(6000, series_parallel, UNEQUAL, Method::Auto, Shape::SeriesParallel);
}

#[test]
fn any_dags() {
    compare(1500, DAGS, EQUAL, Method::Exact, Shape::General);
    compare(1500, DAGS, UNEQUAL, Method::Exact, Shape::General);
}

#[test]
fn any_dags_by_the_integer_program() {
    compare(700, DAGS, EQUAL, Method::LazyPaths, Shape::General);
    compare(700, DAGS, UNEQUAL, Method::LazyPaths, Shape::General);
}

/// Each pair of vertices is joined with a chance of `percent`.
fn dense(count: u32, percent: u32, rng: &mut SmallRng) -> graphs::Shape {
    let pairs = (0..count).flat_map(|to| (0..to).map(move |from| (from, to)));
    (count as usize, pairs.filter(|_| rng.random_ratio(percent, 100)).collect())
}

/// The integer program is of little use on these, so they are enumerated.
#[test]
fn dense_dags() {
    for seed in 0..24 {
        let rng = &mut rng(seed);
        let lengths = [1..=1, 0..=2, 6..=9][seed as usize % 3].clone();
        let dag = Dag::new(dense(14, rng.random_range(85..=100), rng), lengths, rng);
        let costs = [EQUAL, UNEQUAL][rng.random_range(0..2)](14, rng);
        let oracle = Oracle::new(&dag);
        let limit = oracle.longest_path_after(Operation::Delete, &[]) * rng.random_range(3..6) / 10;
        for operation in OPERATIONS {
            let solver = Solver::new().operation(operation);
            let found = solver.bound(dag.view(), |e| e.weight, |v| costs[v as usize], limit).ok();
            let optimum = oracle.optimum(operation, &costs, limit);
            assert_eq!(found.as_ref().map(|set| (set.lower_bound, set.cost)), optimum.zip(optimum));
            assert!(
                found
                    .is_none_or(|set| oracle.longest_path_after(operation, &set.vertices) <= limit)
            );
        }
    }
}

/// Any vertices of a complete DAG lie on one path, so only the costliest few can stay.
#[test]
fn complete_dags_are_proved() {
    for (count, limit) in [(16, 5), (30, 14), (64, 9)] {
        let rng = &mut rng(1);
        let dag = Dag::new(dense(count, 100, rng), 1..=1, rng);
        for method in [Method::Auto, Method::Exact] {
            let solver = Solver::new().method(method);
            let cut = u64::from(count) - limit - 1;
            let set = solver.bound(dag.view(), |e| e.weight, |_| Some(1), limit).unwrap();
            assert_eq!((set.lower_bound, set.cost), (cut, cut));
            let set =
                solver.bound(dag.view(), |e| e.weight, |v| Some(u64::from(v)), limit).unwrap();
            assert_eq!((set.lower_bound, set.cost), ((0..cut).sum(), (0..cut).sum()));
        }
    }
}

#[test]
fn near_ties_at_every_scale() {
    compare(1000, series_parallel, NEAR_TIES, Method::Auto, Shape::SeriesParallel);
    for method in [Method::Exact, Method::LazyPaths, Method::Heuristic] {
        compare(1000, DAGS, NEAR_TIES, method, Shape::General);
    }
}

#[test]
fn the_heuristic_is_valid_and_its_bound_true() {
    compare(1000, DAGS, EQUAL, Method::Heuristic, Shape::General);
    compare(1000, DAGS, UNEQUAL, Method::Heuristic, Shape::General);
}

#[test]
fn the_checker_follows_the_definition() {
    for seed in 0..3000 {
        let rng = &mut rng(seed);
        let (dag, limit) = random_problem(DAGS, rng);
        let chosen: Vec<u32> =
            (0..dag.vertex_count as u32).filter(|_| rng.random_ratio(1, 3)).collect();
        for operation in OPERATIONS {
            let is_valid = Oracle::new(&dag).longest_path_after(operation, &chosen) <= limit;
            match check(dag.view(), |e| e.weight, limit, operation, &chosen) {
                Ok(()) => assert!(is_valid),
                Err(Error::PathTooLong(path)) => {
                    assert!(path.windows(2).all(|pair| pair[0].to == pair[1].from));
                    let edges = path.iter().map(|edge| dag.edges[edge.index]).collect();
                    let alone = Oracle::new(&Dag { edges, ..dag });
                    assert!(alone.longest_path_after(operation, &chosen) > limit);
                }
                Err(other) => panic!("{other}"),
            }
        }
    }
}
