//! The order in which iteration visits the vertices.

use alloc::vec::Vec;
use core::ops::Range;

use smallvec::SmallVec;

use super::{Digraph, Shape, VertexId};
use crate::support::{Id, IdVec};

/// The listing serves as the order while arcs lead back to at most so many vertices. Each such vertex
/// that heads no loop costs at most one more sweep.
const FEW_HEADERS: usize = 16;

/// Each vertex has a turn. An arc leads to a later turn, unless both its ends lie in one *stretch*,
/// which must then be swept until it settles. Going backward, the same order is read from its end.
///
/// Compilers list blocks close to reverse postorder, and then a depth-first search would cost more than
/// the sweeps that it saves. Other graphs get their strong components, each in reverse postorder.
#[derive(Debug)]
pub(crate) struct VisitOrder {
    pub(crate) vertex_count: usize,
    /// Empty if the listing is the order, and likewise `turns`.
    vertices: Vec<VertexId>,
    turns: IdVec<VertexId, u32>,
    /// Disjoint and ascending.
    stretches: SmallVec<[Range<u32>; 4]>,
}

impl VisitOrder {
    pub(super) fn new(shape: &Shape) -> Self {
        Self::of_listing(shape).unwrap_or_else(|| Self::of_components(shape))
    }

    fn of_listing(digraph: &Digraph) -> Option<Self> {
        // For each vertex that an arc leads back to, the turns from it to the last such tail.
        let mut spans = SmallVec::<[Range<u32>; FEW_HEADERS]>::new();
        for arc in digraph.arcs.iter().filter(|arc| arc.head <= arc.tail) {
            let span = arc.head.index() as u32..arc.tail.index() as u32 + 1;
            if let Some(known) = spans.iter_mut().find(|known| known.start == span.start) {
                known.end = known.end.max(span.end);
            } else if spans.len() < FEW_HEADERS {
                spans.push(span);
            } else {
                return None;
            }
        }
        spans.sort_unstable_by_key(|span| span.start);
        let mut stretches = SmallVec::<[Range<u32>; 4]>::new();
        for span in spans {
            match stretches.last_mut() {
                Some(last) if span.start < last.end => last.end = last.end.max(span.end),
                _ => stretches.push(span),
            }
        }
        Some(Self {
            vertex_count: digraph.vertex_count,
            vertices: Vec::new(),
            turns: IdVec::default(),
            stretches,
        })
    }

    pub(crate) fn of_components(shape: &Shape) -> Self {
        let components = shape.components();
        let count = shape.vertex_count;
        let vertices: Vec<VertexId> = components.postorder.iter().rev().copied().collect();
        let mut turns = IdVec::filled(0, count);
        for (turn, &vertex) in (0..).zip(&vertices) {
            turns[vertex] = turn;
        }
        let mirrored = |it: &Range<usize>| (count - it.end) as u32..(count - it.start) as u32;
        let stretches = components.cyclic.iter().rev().map(mirrored).collect();
        Self { vertex_count: count, vertices, turns, stretches }
    }

    /// Whether every arc leads to a later turn. An acyclic graph in a poor listing may fail this.
    #[inline]
    pub(crate) fn is_topological(&self) -> bool {
        self.stretches.is_empty()
    }

    #[inline(always)]
    pub(crate) fn turn(&self, vertex: VertexId) -> usize {
        self.turns.get(vertex.index()).map_or(vertex.index(), |&turn| turn as usize)
    }

    #[inline(always)]
    pub(crate) fn vertex(&self, turn: usize) -> VertexId {
        self.vertices.get(turn).copied().unwrap_or(VertexId::new(turn))
    }

    /// The stretch that holds `turn`, or else that turn alone.
    pub(crate) fn stretch(&self, turn: usize) -> Range<usize> {
        let passed = self.stretches.partition_point(|stretch| stretch.end as usize <= turn);
        match self.stretches.get(passed) {
            Some(stretch) if stretch.start as usize <= turn => {
                stretch.start as usize..stretch.end as usize
            }
            _ => turn..turn + 1,
        }
    }
}
