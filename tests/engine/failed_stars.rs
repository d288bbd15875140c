//! Whatever stars fail, a query gives the true sum or is refused, and it is refused only if it diverges.

use proptest::prelude::*;
use semipath::algebras::Series;
use semipath::graph::{EdgeList, VertexMap};
use semipath::{Error, Planner};
use semipath_testkit::{STRATEGIES, cases, graphs, oracle};

/// The small weights are too few to diverge, and a cycle with a large one always does.
const WEIGHTS: [f64; 6] = [0.0, 0.0, 0.01, 0.01, 0.01, 1e30];

/// The sums from `source`, by the definition. `None` where they diverge.
fn sums(count: usize, edges: &[(u32, u32, f64)], source: u32) -> Vec<Option<f64>> {
    let present = Vec::from_iter(edges.iter().filter(|it| it.2 > 0.0).map(|it| (it.0, it.1)));
    let reached = |from| oracle::reached(count, &present, from, None);
    let mut sums = vec![0.0; count];
    for _ in 0..200 {
        let mut next = vec![0.0; count];
        next[source as usize] = 1.0;
        for &(from, to, weight) in edges.iter().filter(|edge| edge.2 > 0.0) {
            next[to as usize] += sums[from as usize] * weight;
        }
        sums = next;
    }
    let mut sums = Vec::from_iter(sums.into_iter().map(Some));
    for &(from, to, _) in edges.iter().filter(|edge| edge.2 > 1.0) {
        let beyond = reached(to);
        if reached(source)[from as usize] && beyond[from as usize] {
            for vertex in (0..count).filter(|&vertex| beyond[vertex]) {
                sums[vertex] = None;
            }
        }
    }
    sums
}

#[track_caller]
fn check_one(found: Result<f64, Error<u32>>, expected: Option<f64>) {
    match (found, expected) {
        (Ok(found), Some(expected)) => assert!((found - expected).abs() <= 1e-9 * expected),
        (Err(Error::StarFailed { .. }), None) => {}
        (found, _) => panic!("{found:?} is not {expected:?}"),
    }
}

#[track_caller]
fn check_all(found: Result<VertexMap<u32, f64>, Error<u32>>, expected: &[Option<f64>]) {
    match found {
        Ok(found) => {
            for (&found, &expected) in found.values().zip(expected) {
                check_one(Ok(found), expected);
            }
        }
        Err(error) => {
            assert!(matches!(error, Error::StarFailed { .. }) && expected.contains(&None))
        }
    }
}

proptest! {
    #![proptest_config(cases(150))]

    #[test]
    fn every_query_is_right_or_diverges(
        (count, mut edges) in graphs::weighted_graph(8, prop::sample::select(&WEIGHTS[..])),
        changes in prop::collection::vec((any::<usize>(), prop::sample::select(&WEIGHTS[..])), 4),
        strategy in prop::sample::select(&STRATEGIES[..]),
    ) {
        let graph = EdgeList::new(count, &edges);
        let mut factors = Planner::new().strategy(strategy).plan(graph)?.factor(graph, Series, |edge| edge.weight)?;
        for (edge, weight) in changes.into_iter().take(edges.len()) {
            let graph = EdgeList::new(count, &edges);
            let vertices = Vec::from_iter(0..count as u32);
            let expected = Vec::from_iter(vertices.iter().map(|&source| sums(count, &edges, source)));
            for (vertex, in_lanes) in (0..).zip(factors.from_each(&vertices)) {
                let row = &expected[vertex as usize];
                let column = Vec::from_iter(expected.iter().map(|row| row[vertex as usize]));
                check_all(in_lanes, row);
                check_all(factors.from(vertex), row);
                check_all(factors.to(vertex), &column);
                check_all(semipath::solve(graph, Series, |edge| edge.weight, [(vertex, 1.0)]), row);
                for (target, &sum) in (0..).zip(row) {
                    check_one(factors.between(vertex, target), sum);
                    check_one(semipath::sums::total(graph, Series, |edge| edge.weight, [(vertex, 1.0)], [(target, 1.0)]), sum);
                }
            }
            let edge = edge % edges.len();
            if factors.update([(edge, weight)]).is_ok() {
                edges[edge].2 = weight;
            }
        }
    }
}
