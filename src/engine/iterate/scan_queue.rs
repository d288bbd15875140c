//! The vertices that wait for a label-correcting search to scan them.

use alloc::collections::BinaryHeap;

use super::{Comparison, Preferred, Worklist};
use crate::algebras::{Direction, Semiring};
use crate::graph::{Shape, VertexId};
use crate::support::IdVec;

/// Which waiting vertex is scanned next.
#[derive(Clone, Copy, Debug)]
pub(in crate::engine) enum ScanOrder {
    /// The next in the shape's order of visits.
    Sweeps,
    /// The one with the best value.
    BestFirst,
}

pub(super) enum ScanQueue<'a, A: Semiring, C> {
    Sweeps(Worklist<'a>),
    BestFirst(LabelHeap<'a, A, C>),
}

impl<'a, A: Semiring, C: Comparison<A>> ScanQueue<'a, A, C> {
    pub(super) fn new(
        order: ScanOrder,
        algebra: &'a A,
        shape: &'a Shape,
        direction: Direction,
    ) -> Self {
        match order {
            ScanOrder::Sweeps => Self::Sweeps(Worklist::new(shape.visit_order(), direction)),
            ScanOrder::BestFirst => Self::BestFirst(LabelHeap {
                algebra,
                entries: BinaryHeap::new(),
                versions: IdVec::filled(0, shape.vertex_count),
            }),
        }
    }

    /// A vertex waits once, however often it is pushed.
    #[inline(always)]
    pub(super) fn push(&mut self, vertex: VertexId, value: &A::Value) {
        match self {
            Self::Sweeps(worklist) => worklist.push(vertex),
            Self::BestFirst(heap) => heap.push(vertex, value),
        }
    }

    #[inline(always)]
    pub(super) fn pop(&mut self) -> Option<VertexId> {
        match self {
            Self::Sweeps(worklist) => worklist.pop(),
            Self::BestFirst(heap) => heap.pop(),
        }
    }
}

/// A heap in O(n) memory, which may be given values that are better than the last one taken.
pub(super) struct LabelHeap<'a, A: Semiring, C> {
    algebra: &'a A,
    /// Only the entry with the latest version of its vertex counts.
    entries: BinaryHeap<Preferred<'a, A, (VertexId, u32), C>>,
    versions: IdVec<VertexId, u32>,
}

impl<A: Semiring, C: Comparison<A>> LabelHeap<'_, A, C> {
    fn push(&mut self, vertex: VertexId, value: &A::Value) {
        let Self { algebra, entries, versions } = self;
        versions[vertex] = versions[vertex].wrapping_add(1);
        entries.push(Preferred::new(algebra, value.clone(), (vertex, versions[vertex])));
        if entries.len() > 2 * versions.len() {
            entries
                .retain(|&Preferred { item: (vertex, version), .. }| version == versions[vertex]);
        }
    }

    fn pop(&mut self) -> Option<VertexId> {
        loop {
            let (vertex, version) = self.entries.pop()?.item;
            if version == self.versions[vertex] {
                return Some(vertex);
            }
        }
    }
}
