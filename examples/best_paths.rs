//! One network, three meanings of "best": the critical, the widest and the most reliable path.

use semipath::graph::EdgeList;
use semipath::paths::{self, Route};

/// Hours, megabits, and the chance that the link works.
type Link = (u32, u32, f64);

const LINKS: &[(u8, u8, Link)] = &[
    (0, 1, (3, 100, 0.9)),
    (0, 2, (2, 40, 0.99)),
    (1, 2, (4, 10, 0.9)),
    (1, 3, (1, 80, 0.8)),
    (2, 3, (2, 50, 0.95)),
];

fn show<T: std::fmt::Debug>(name: &str, route: Option<Route<u8, T>>) {
    if let Some(Route { value, edges, .. }) = route {
        println!(
            "{name}: {value:?} by edges {:?}",
            edges.iter().map(|edge| edge.index).collect::<Vec<_>>()
        );
    }
}

fn main() -> Result<(), semipath::Error<u8>> {
    let graph = EdgeList::new(4, LINKS);
    show("critical", paths::critical_path(graph, |edge| edge.weight.0)?);
    show("widest", paths::widest(graph, |edge| edge.weight.1)?.route(0, 3)?);
    show("most reliable", paths::most_reliable(graph, |edge| edge.weight.2)?.route(0, 3)?);
    Ok(())
}
