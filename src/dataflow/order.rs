//! The order in which to sweep a function's blocks.

use alloc::vec::Vec;

use crate::graph::{Adjacency, Components, Digraph, VertexId};
use crate::support::{Id, IdVec};

/// The listing will do if at most one block in this many comes before all its predecessors.
const NEARLY_ORDERED: usize = 16;

/// An order in which successors come before predecessors, except in loops.
pub(super) enum SweepOrder {
    /// The caller's blocks from the last to the first.
    Listing,
    /// Depth-first postorder, with each strong component in one stretch.
    Searched(Vec<VertexId>),
}

impl SweepOrder {
    /// Compilers keep blocks close to reverse postorder, and then a depth-first search costs more
    /// than the sweeps that it saves. So only a listing that is out of order gets one.
    pub(super) fn new(digraph: &Digraph, successors: &Adjacency, entry: VertexId) -> Self {
        if is_nearly_ordered(digraph) {
            return Self::Listing;
        }
        let roots = core::iter::once(entry).chain(digraph.vertex_ids());
        Self::Searched(Components::reached_from(successors, roots).postorder)
    }
}

fn is_nearly_ordered(digraph: &Digraph) -> bool {
    let first = VertexId::new(0);
    let mut follows_a_predecessor = IdVec::filled(false, digraph.vertex_count);
    // The first block need follow none, so it takes the stores of the other arcs, without a branch.
    for arc in digraph.arcs.iter() {
        follows_a_predecessor[if arc.tail < arc.head { arc.head } else { first }] = true;
    }
    let early = follows_a_predecessor.iter().skip(1).filter(|&&follows| !follows).count();
    early <= digraph.vertex_count / NEARLY_ORDERED
}
