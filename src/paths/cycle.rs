//! A cycle, to break or to show as evidence.

use alloc::vec::Vec;

use crate::algebras::{Direction, Distance, MinPlus};
use crate::engine::iterate::{Links, Search};
use crate::graph::{ArcId, Components, Digraph};
use crate::support::Id;

/// Among the arcs that `keep` accepts, a shortest cycle through the first that is on any. Takes
/// O(n + m).
pub(crate) fn find_cycle(digraph: &Digraph, keep: impl Fn(ArcId) -> bool) -> Option<Vec<ArcId>> {
    let kept: Vec<ArcId> = digraph.arcs.ids().filter(|&arc| keep(arc)).collect();
    let arcs = kept.iter().map(|&arc| digraph.arcs[arc]).collect();
    let subgraph = Digraph { vertex_count: digraph.vertex_count, arcs };
    let links = Links::new(&subgraph, Direction::Forward);
    let labels = Components::new(&links.neighbours()).labels();
    let (first, ends) =
        subgraph.arcs.enumerated().find(|(_, ends)| labels[ends.tail] == labels[ends.head])?;

    let weights = &alloc::vec![Distance::Finite(1u32); kept.len()];
    let (_, trails) = Search { algebra: &MinPlus::new(), links: &links, weights }
        .best_first(&[(ends.head, Distance::Finite(0))], Some(ends.tail));
    let (_, back) = trails.trace(&subgraph, Direction::Forward, ends.tail);
    Some([first].into_iter().chain(back).map(|arc| kept[arc.index()]).collect())
}
