//! Prepared routes where many paths are equally good.

use proptest::prelude::*;
use rand::Rng;
use rand::seq::IndexedRandom;
use semipath::algebras::{Distance, MinPlus, Reliability, Widest, Width};
use semipath::graph::EdgeList;
use semipath::paths::{self, BestPaths, Metric};
use semipath_testkit::{cases, graphs, rng};

/// Compares the routes of `prepared` with the values of a search.
fn check_routes<M: Metric<Weight: Copy, Value: std::fmt::Debug>>(
    (count, edges): &graphs::Shape,
    metric: &M,
    weights: &[M::Weight],
    prepared: &BestPaths<u32, M>,
    is_close: impl Fn(&M::Value, &M::Value) -> bool,
) {
    let graph = EdgeList::new(*count, edges);
    let plain = BestPaths::new(graph, metric.clone(), |edge| weights[edge.index]).unwrap();
    let mut rng = rng(1);
    for _ in 0..20 {
        let [source, target] = [(); 2].map(|()| rng.random_range(0..*count as u32));
        let expected = plain.between(source, target).unwrap();
        let Some(route) = prepared.route(source, target).unwrap() else {
            assert_eq!(expected, metric.zero());
            continue;
        };
        let mut visited = vec![source];
        let mut value = metric.one();
        for edge in &route.edges {
            assert_eq!(edges[edge.index], (visited[visited.len() - 1], edge.to));
            assert!(!visited.contains(&edge.to));
            visited.push(edge.to);
            value = metric.mul(&value, &metric.edge(weights[edge.index]));
        }
        assert_eq!(visited.last(), Some(&target));
        assert!(is_close(&value, &expected) && is_close(&route.value, &expected), "{value:?}");
    }
}

/// Draws the weights from `choices`, and then changes some.
fn check<M: Metric<Weight: Copy, Value: std::fmt::Debug>>(
    shape: &graphs::Shape,
    metric: M,
    choices: &[M::Weight],
    is_close: impl Fn(&M::Value, &M::Value) -> bool,
    seed: u64,
) {
    let mut rng = rng(seed);
    let mut weights = Vec::from_iter(shape.1.iter().map(|_| *choices.choose(&mut rng).unwrap()));
    let graph = EdgeList::new(shape.0, &shape.1);
    let plain = BestPaths::new(graph, metric.clone(), |edge| weights[edge.index]).unwrap();
    let mut prepared = plain.prepare().unwrap();
    check_routes(shape, &metric, &weights, &prepared, &is_close);
    for _ in 0..weights.len().min(30) {
        let edge = rng.random_range(0..weights.len());
        weights[edge] = *choices.choose(&mut rng).unwrap();
        prepared.update([(edge, weights[edge])]).unwrap();
    }
    check_routes(shape, &metric, &weights, &prepared, &is_close);
}

fn check_metrics(shape: &graphs::Shape, seed: u64) {
    let is_close = |a: &Distance<f64>, b: &Distance<f64>| {
        a.finite().zip(b.finite()).is_some_and(|(a, b)| (a - b).abs() <= 1e-12 * b)
    };
    check(shape, MinPlus::<u32>::new(), &[0], PartialEq::eq, seed);
    check(shape, MinPlus::<i64>::new(), &[0, 0, 1 << 40], PartialEq::eq, seed);
    check(shape, MinPlus::<f64>::new(), &[0.0, 0.0, 1e-30, 0.1, 0.7], is_close, seed);
    check(shape, Widest::<u32>::new(), &[10, 100, 1000], Width::eq, seed);
    check(shape, Reliability, &[0.0, 0.5, 1.0, 1.0], PartialEq::eq, seed);
}

proptest! {
    #![proptest_config(cases(60))]

    #[test]
    fn routes_are_best_and_simple(shape in graphs::nonempty_graph(40), seed: u64) {
        check_metrics(&shape, seed);
    }
}

#[test]
fn so_they_are_with_wide_columns_and_dense_remainders() {
    check_metrics(&graphs::grid(24), 1);
    check_metrics(&graphs::random(260, 2600, 2), 2);
}

/// A search, or a walk with cycles, would take memory for the whole grid.
#[test]
fn memory_follows_the_size_of_the_route() {
    let (count, edges) = graphs::grid(100);
    let graph = EdgeList::new(count, &edges);
    let mut rng = rng(3);
    let widest = paths::widest(graph, |_| [10u32, 100, 1000][rng.random_range(0..3)]).unwrap();
    let shortest = paths::shortest(graph, |_| 0u32).unwrap();
    let (widest, shortest) = (widest.prepare().unwrap(), shortest.prepare().unwrap());
    let routes: [&dyn Fn(u32, u32) -> usize; 2] = [
        &|source, target| widest.route(source, target).unwrap().unwrap().edges.len(),
        &|source, target| shortest.route(source, target).unwrap().unwrap().edges.len(),
    ];
    for route in routes {
        // The first route makes room for the origin of every tag.
        route(0, 1);
        for step in 0..40 {
            let mut len = 0;
            let memory = allocation_counter::measure(|| len = route(step * 89, 9999 - step * 83));
            assert!(memory.bytes_max < 40_000 + 64 * len as u64, "{memory:?} for {len} edges");
        }
    }
}

#[test]
fn an_updated_route_is_that_of_a_fresh_preparation() {
    let (count, edges) = graphs::grid(12);
    let graph = EdgeList::new(count, &edges);
    let mut lengths = vec![1u32; edges.len()];
    let mut kept = paths::shortest(graph, |_| 1u32).unwrap().prepare().unwrap();
    let mut rng = rng(4);
    for _ in 0..200 {
        let edge = rng.random_range(0..edges.len());
        lengths[edge] = rng.random_range(0..2);
        kept.update([(edge, lengths[edge])]).unwrap();
        let fresh = kept.reweighted(graph, |edge| lengths[edge.index]).unwrap();
        for source in (0..144).step_by(13) {
            assert_eq!(kept.route(source, 143 - source), fresh.route(source, 143 - source));
        }
    }
}
