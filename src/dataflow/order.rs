//! The order in which to sweep a function's blocks.

use alloc::vec::Vec;
use core::ops::Range;

use crate::graph::{Adjacency, Components, Digraph, VertexId};
use crate::support::{Id, IdVec};

/// The listing will do if at most one block in this many comes before all its predecessors.
const NEARLY_ORDERED: usize = 16;

/// Successors before predecessors, except within `loops`.
pub(super) struct SweepOrder {
    pub(super) blocks: Vec<VertexId>,
    /// Disjoint stretches of `blocks`, in order.
    pub(super) loops: Vec<Range<usize>>,
}

impl SweepOrder {
    /// Compilers keep blocks close to reverse postorder, and then a depth-first search costs more
    /// than the sweeps that it saves. So only a listing that is out of order gets one.
    pub(super) fn new(digraph: &Digraph, successors: &Adjacency, entry: VertexId) -> Self {
        Self::from_listing(digraph).unwrap_or_else(|| {
            let roots = core::iter::once(entry).chain(digraph.vertex_ids());
            let Components { postorder, cyclic } = Components::reached_from(successors, roots);
            Self { blocks: postorder, loops: cyclic }
        })
    }

    /// The listing backwards. A loop is a stretch that edges to earlier blocks span.
    fn from_listing(digraph: &Digraph) -> Option<Self> {
        let count = digraph.vertex_count;
        // For each block, its first predecessor and one past its last.
        let mut spans: IdVec<VertexId, [u32; 2]> = IdVec::filled([u32::MAX, 0], count);
        for arc in digraph.arcs.iter() {
            let ([first, end], tail) = (spans[arc.head], arc.tail.index() as u32);
            spans[arc.head] = [first.min(tail), end.max(tail + 1)];
        }
        let early = spans
            .enumerated()
            .skip(1)
            .filter(|(block, [first, _])| *first as usize >= block.index());
        if early.count() > count / NEARLY_ORDERED {
            return None;
        }
        let mut loops: Vec<Range<usize>> = Vec::new();
        for (header, &[_, end]) in
            spans.enumerated().filter(|(block, [_, end])| *end as usize > block.index())
        {
            let span = count - end as usize..count - header.index();
            match loops.last_mut() {
                Some(last) if span.end > last.start => last.start = last.start.min(span.start),
                _ => loops.push(span),
            }
        }
        loops.reverse();
        Some(Self { blocks: digraph.vertex_ids().rev().collect(), loops })
    }
}
