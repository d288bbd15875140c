//! The uses of arcs that a walk has yet to make.

use crate::graph::{ArcId, Ends, VertexId};
use crate::support::{Groups, IdVec, ids, prefetch};

#[derive(Clone, Copy, Default)]
struct Exit {
    arc: ArcId,
    head: VertexId,
    uses: u32,
}

/// A vertex keeps its next exit at hand, with the range of the others.
#[derive(Clone, Copy, Default)]
struct Cursor {
    exit: Exit,
    next: u32,
    end: u32,
}

pub(super) struct Exits {
    leaving: Groups<VertexId, Exit>,
    cursors: IdVec<VertexId, Cursor>,
}

impl Exits {
    /// Each arc comes with its number of uses, which is not 0.
    pub(super) fn new(
        vertex_count: usize,
        arcs: impl Iterator<Item = (ArcId, Ends, u32)> + Clone,
    ) -> Self {
        let exits = arcs.map(|(arc, Ends { tail, head }, uses)| (tail, Exit { arc, head, uses }));
        let leaving: Groups<VertexId, Exit> = Groups::new(vertex_count, exits);
        let cursor = |vertex| {
            let Some(&exit) = leaving[vertex].first() else { return Cursor::default() };
            let range = leaving.range(vertex);
            Cursor { exit, next: range.start as u32 + 1, end: range.end as u32 }
        };
        let cursors = ids(vertex_count).map(cursor).collect();
        Self { leaving, cursors }
    }

    pub(super) fn vertex_count(&self) -> usize {
        self.cursors.len()
    }

    pub(super) fn has_any(&self, vertex: VertexId) -> bool {
        self.cursors[vertex].exit.uses > 0
    }

    /// Makes one use of an arc out of `vertex`, and gives that arc and its head.
    #[inline]
    pub(super) fn take(&mut self, vertex: VertexId) -> Option<(ArcId, VertexId)> {
        let Cursor { exit, next, end } = &mut self.cursors[vertex];
        exit.uses = exit.uses.checked_sub(1)?;
        let taken = (exit.arc, exit.head);
        if exit.uses == 0 && next < end {
            *exit = self.leaving.items()[*next as usize];
            *next += 1;
        }
        Some(taken)
    }

    /// For a vertex that is about to be left.
    #[inline]
    pub(super) fn prefetch(&self, vertex: VertexId) {
        prefetch(core::slice::from_ref(&self.cursors[vertex]));
    }

    /// For one that was prefetched a while ago.
    #[inline]
    pub(super) fn prefetch_next_exit(&self, vertex: VertexId) {
        let next = self.cursors[vertex].next as usize;
        prefetch(self.leaving.items().get(next..=next).unwrap_or_default());
    }
}
