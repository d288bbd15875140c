//! Shapes on which a careless method recurses or takes quadratic time.

use semipath::feedback::{Method, Solver};
use semipath_testkit::{graphs, on_small_stack};

use crate::definition::*;

fn assert_optima(methods: &[Method], (count, shape): graphs::Shape, edges: u64, vertices: u64) {
    on_small_stack(|| {
        for &method in methods {
            let solver = Solver::new().method(method);
            let set = valid_edge_set(&solver, count, &unit(&shape));
            assert_eq!((set.cost, set.lower_bound), (edges, edges), "{method:?}");
            let set = valid_vertex_set(&solver, &shape, &vec![Some(1); count]);
            assert_eq!((set.cost, set.lower_bound), (vertices, vertices), "{method:?}");
        }
    });
}

#[test]
fn a_chain_and_a_ring() {
    assert_optima(&[Method::Auto], graphs::chain(1_000_000), 0, 0);
    let (count, mut ring) = graphs::chain(100_000);
    ring.push((count as u32 - 1, 0));
    assert_optima(&METHODS, (count, ring), 1, 1);
}

#[test]
fn a_star() {
    let spokes = (1..50_000).flat_map(|leaf| [(0, leaf), (leaf, 0)]).collect();
    assert_optima(&METHODS, (50_000, spokes), 49_999, 1);
}

#[test]
fn a_two_way_chain_and_nested_loops() {
    assert_optima(&[Method::Auto], graphs::two_way_chain(100_000), 99_999, 50_000);
    assert_optima(&[Method::Auto], graphs::nested_loops(50_000), 50_000, 25_000);
}

#[test]
fn a_grid() {
    assert_optima(&[Method::Auto], graphs::grid(40), 2 * 40 * 39, 800);
}

#[test]
fn a_complete_graph() {
    let pairs = (0..200).flat_map(|a| (0..200).map(move |b| (a, b))).filter(|(a, b)| a != b);
    assert_optima(&[Method::Auto], (200, pairs.collect()), 100 * 199, 199);
}
