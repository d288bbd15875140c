//! Time limits, seeds, cancelling and progress.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use semipath::deletion::{Method, Operation, Solver, VertexSet};
use semipath::search::{Cancel, SearchOptions};
use semipath_testkit::deletion::{Dag, random_dag};
use semipath_testkit::rng;

use crate::oracle::Oracle;

const LIMIT: u64 = 30;

fn solve(count: usize, method: Method, search: SearchOptions) -> VertexSet<u32> {
    let dag = Dag::new(random_dag(count, 2, 20, &mut rng(1)), 1..=9, &mut rng(2));
    let solver = Solver::new().method(method).search(search);
    let solution = solver.bound(dag.view(), |edge| edge.weight, |_| Some(1), LIMIT).unwrap();
    assert!(Oracle::new(&dag).longest_path_after(Operation::Delete, &solution.vertices) <= LIMIT);
    solution
}

#[test]
fn a_stopped_search_still_answers() {
    let cancel = Cancel::new();
    cancel.cancel();
    let limited = |millis| SearchOptions::new().time_limit(Duration::from_millis(millis));
    for search in [SearchOptions::new().cancel_by(&cancel), limited(0), limited(200)] {
        let solution = solve(3000, Method::Exact, search);
        assert!(0 < solution.lower_bound && solution.lower_bound < solution.cost);
    }
}

#[test]
fn the_seed_decides_the_answer() {
    let seeded = |seed| solve(150, Method::Heuristic, SearchOptions::new().seed(seed));
    assert_eq!(seeded(1), seeded(1));
    assert_ne!(seeded(1).vertices, seeded(2).vertices);
}

#[test]
fn progress_closes_in_on_the_answer() {
    let reports = Arc::new(Mutex::new(Vec::new()));
    let log = Arc::clone(&reports);
    let search = SearchOptions::new().on_progress(move |now| log.lock().unwrap().push(now));
    let solution = solve(50, Method::Exact, search);
    assert!(solution.is_optimal());

    let reports = reports.lock().unwrap();
    let gaps: Vec<_> = reports.iter().map(|now| now.cost - now.lower_bound).collect();
    assert!(gaps.len() > 1 && gaps.is_sorted_by(|a, b| a > b), "{gaps:?}");
    assert_eq!(reports.last().unwrap().lower_bound, solution.cost as f64);
}
