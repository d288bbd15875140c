//! Seeds, threads, limits, progress and cancelling.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use semipath::feedback::{Method, Solver};
use semipath::search::{Cancel, SearchOptions};
use semipath_testkit::graphs;

use crate::definition::*;

#[test]
fn the_number_of_threads_changes_nothing() {
    let parts = (0..3).flat_map(|part| {
        let edges = graphs::random(30, 150, part.into()).1;
        edges.into_iter().map(move |(from, to)| (from + 30 * part, to + 30 * part))
    });
    let shape: Vec<_> = parts.collect();
    for method in [Method::Auto, Method::TightCutStar] {
        let solver = Solver::new().method(method).search(SearchOptions::new().seed(7));
        let [one, four] = [1, 4].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| {
                let vertices = valid_vertex_set(&solver, &shape, &[Some(1); 90]);
                (valid_edge_set(&solver, 90, &unit(&shape)), vertices)
            })
        });
        assert_eq!(one, four);
    }
}

#[test]
fn no_time_at_all_still_gives_a_valid_set() {
    let (count, shape) = graphs::random(300, 1500, 1);
    for method in METHODS {
        let solver =
            Solver::new().method(method).search(SearchOptions::new().time_limit(Duration::ZERO));
        let edges = valid_edge_set(&solver, count, &unit(&shape));
        let vertices = valid_vertex_set(&solver, &shape, &vec![Some(1); count]);
        assert!(!edges.is_optimal() && !vertices.is_optimal());
        if method == Method::Auto {
            assert_minimal_edges(&edges, count, &unit(&shape));
            assert_minimal_vertices(&vertices, count, &shape);
        }
    }
}

/// A proof for this graph is far out of reach, so only the switch can end the search.
#[test]
fn progress_only_improves_and_can_cancel() {
    let (count, shape) = graphs::random(500, 4000, 2);
    let (cancel, reports) = (Cancel::new(), Arc::new(Mutex::new(Vec::new())));
    let search = SearchOptions::new().cancel_by(&cancel).on_progress({
        let reports = Arc::clone(&reports);
        move |progress| {
            let mut reports = reports.lock().unwrap();
            reports.push((progress.cost, progress.lower_bound));
            if reports.len() == 4 {
                cancel.cancel();
            }
        }
    });
    let set =
        valid_edge_set(&Solver::new().method(Method::Exact).search(search), count, &unit(&shape));
    let reports = reports.lock().unwrap();
    assert!(reports.is_sorted_by(|a, b| a.0 >= b.0 && a.1 <= b.1), "{reports:?}");
    assert_eq!(reports.last(), Some(&(set.cost as f64, set.lower_bound as f64)));
}
