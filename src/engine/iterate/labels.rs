//! Where searches and iteration keep the value of each vertex: in an array, or in a sparse map that
//! costs only what they touch.

use alloc::vec::Vec;

use super::Trails;
use crate::algebras::Semiring;
use crate::graph::{ArcId, VertexId};
use crate::support::{IdVec, SparseValues};

/// Every vertex starts at zero.
pub(in crate::engine) trait Labels<T> {
    fn value(&self, vertex: VertexId) -> &T;

    /// Lets `change` work on the value of `vertex`. It tells whether it changed it, and so does this.
    fn change(&mut self, vertex: VertexId, change: impl FnOnce(&mut T) -> bool) -> bool;

    /// Gives `vertex` a better `value`, which came by `arc`.
    fn improve(&mut self, vertex: VertexId, value: T, arc: ArcId);

    /// Notes that the value of `vertex` is final. `false` if that was noted before.
    fn settle(&mut self, vertex: VertexId) -> bool;
}

pub(in crate::engine) struct DenseLabels<T> {
    pub(in crate::engine) values: IdVec<VertexId, T>,
    /// `None` if no paths are wanted.
    pub(in crate::engine) trails: Option<Trails>,
}

impl<T: Clone> DenseLabels<T> {
    pub(in crate::engine) fn new<A: Semiring<Value = T>>(
        algebra: &A,
        vertex_count: usize,
        trails: Option<Trails>,
    ) -> Self {
        Self { values: IdVec::filled(algebra.zero(), vertex_count), trails }
    }
}

impl<T> Labels<T> for DenseLabels<T> {
    #[inline(always)]
    fn value(&self, vertex: VertexId) -> &T {
        &self.values[vertex]
    }

    #[inline(always)]
    fn change(&mut self, vertex: VertexId, change: impl FnOnce(&mut T) -> bool) -> bool {
        change(&mut self.values[vertex])
    }

    #[inline(always)]
    fn improve(&mut self, vertex: VertexId, value: T, arc: ArcId) {
        self.values[vertex] = value;
        if let Some(trails) = &mut self.trails {
            trails.set_parent(vertex, Some(arc));
        }
    }

    /// Nobody watches a dense search, so it does no harm to expand a vertex twice.
    #[inline(always)]
    fn settle(&mut self, _: VertexId) -> bool {
        true
    }
}

/// Holds only the vertices whose value has changed. Those that are settled come first, in order.
#[derive(Clone)]
pub(in crate::engine) struct SparseLabels<T> {
    pub(in crate::engine) values: SparseValues<VertexId, T>,
    /// After a best-first search, the last arc of the path to each place of `values`.
    pub(in crate::engine) parents: Vec<Option<ArcId>>,
    settled: usize,
    /// Of the search that is under way.
    zero: Option<T>,
}

impl<T> SparseLabels<T> {
    pub(in crate::engine) fn new() -> Self {
        Self { values: SparseValues::default(), parents: Vec::new(), settled: 0, zero: None }
    }

    pub(in crate::engine) fn reset(&mut self, vertex_count: usize) {
        self.values.reset(vertex_count);
        self.parents.clear();
        self.settled = 0;
    }

    /// Must come before any use as [`Labels`].
    pub(in crate::engine) fn set_zero(&mut self, zero: T) {
        self.zero = Some(zero);
    }

    pub(in crate::engine) fn keep_only_settled(&mut self) {
        self.values.truncate(self.settled);
    }

    #[inline]
    fn zero(&self) -> &T {
        self.zero.as_ref().expect("the zero is set before a search")
    }

    #[inline]
    fn parents_by_place(&mut self) -> &mut [Option<ArcId>] {
        self.parents.resize(self.values.entries().len(), None);
        &mut self.parents
    }
}

impl<T: Clone> Labels<T> for SparseLabels<T> {
    #[inline]
    fn value(&self, vertex: VertexId) -> &T {
        self.values.get(vertex).unwrap_or_else(|| self.zero())
    }

    #[inline]
    fn change(&mut self, vertex: VertexId, change: impl FnOnce(&mut T) -> bool) -> bool {
        if let Some(place) = self.values.place(vertex) {
            return change(self.values.at_mut(place));
        }
        let mut value = self.zero().clone();
        let has_changed = change(&mut value);
        if has_changed {
            self.values.push(vertex, value);
        }
        has_changed
    }

    #[inline]
    fn improve(&mut self, vertex: VertexId, value: T, arc: ArcId) {
        let place = match self.values.place(vertex) {
            // Only rounding can do this, and the caller has been shown the old value.
            Some(place) if place < self.settled => return,
            Some(place) => {
                *self.values.at_mut(place) = value;
                place
            }
            None => self.values.push(vertex, value),
        };
        self.parents_by_place()[place] = Some(arc);
    }

    #[inline]
    fn settle(&mut self, vertex: VertexId) -> bool {
        let front = self.settled;
        let Some(place) = self.values.place(vertex).filter(|&place| place >= front) else {
            return false;
        };
        self.values.swap(place, front);
        self.parents_by_place().swap(place, front);
        self.settled += 1;
        true
    }
}
