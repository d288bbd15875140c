//! All pairs of a complete graph, against petgraph.

use petgraph::algo::floyd_warshall;
use petgraph::graph::DiGraph;
use rand::Rng;
use semipath::algebras::Distance;

use crate::Row;
use crate::timing::{Times, race};

pub const ROWS: &[Row] = &[("dense-all-pairs", all_pairs)];

const VERTICES: u32 = 1024;

fn all_pairs() -> Option<Times> {
    let mut rng = semipath_testkit::rng(1);
    let pairs = (0..VERTICES)
        .flat_map(|from| (0..VERTICES).map(move |to| (from, to)))
        .filter(|(from, to)| from != to);
    let graph = DiGraph::<(), i32>::from_edges(
        pairs.map(|(from, to)| (from, to, rng.random_range(1..10_000))),
    );
    let baseline = || floyd_warshall(&graph, |edge| *edge.weight()).unwrap();
    let ours = || {
        semipath::paths::shortest(&graph, |edge| *edge.weight())
            .unwrap()
            .all_pairs()
            .collect::<Result<Vec<_>, _>>()
            .unwrap()
    };

    let expected = baseline();
    for (source, tree) in graph.node_indices().zip(ours()) {
        assert!(tree.iter().all(|(target, distance)| distance == Distance::Finite(expected[&(source, target)])));
    }
    Some(race(baseline, ours))
}
