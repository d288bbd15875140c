use alloc::vec::Vec;
use core::fmt;
use core::ops::Index;

use super::Method;
use super::iterate::{DenseLabels, Trails};
use crate::graph::{ArcId, IdMap, VertexId};

/// The answer to a query of a [`Problem`](super::Problem): `solved[vertex]`. It borrows nothing.
///
/// Like a slice, it panics on an id that is out of range.
#[derive(Clone)]
pub struct Solved<T> {
    pub(crate) values: IdMap<T>,
    /// A search leaves them.
    pub(crate) trails: Option<Trails>,
    method: Method,
}

impl<T> Solved<T> {
    /// The method that was taken, never [`Method::Auto`].
    pub fn method(&self) -> Method {
        self.method
    }

    /// After a [search](Method::Search), the arc by which the best path arrives at `vertex`. There is
    /// none where the path starts, or where there is no path, or after any other method.
    #[inline]
    pub fn last_arc(&self, vertex: VertexId) -> Option<ArcId> {
        self.trails.as_ref()?.parent(vertex)
    }

    /// After a [search](Method::Search), the arcs of the best path to `vertex` in the order of travel,
    /// as [`last_arc`](Self::last_arc) gives them. If a cycle improves the path without bound, they
    /// start at that cycle. `None` after any other method.
    pub fn path(&self, vertex: VertexId) -> Option<Vec<ArcId>> {
        Some(self.trails.as_ref()?.trace(vertex).1)
    }

    pub(super) fn new(values: IdMap<T>, method: Method) -> Self {
        Self { values, trails: None, method }
    }

    pub(super) fn of_labels(labels: DenseLabels<T>, method: Method) -> Self {
        Self { values: labels.values.into(), trails: labels.trails, method }
    }
}

impl<T> Index<VertexId> for Solved<T> {
    type Output = T;

    #[inline]
    fn index(&self, vertex: VertexId) -> &T {
        &self.values[vertex]
    }
}

impl<T> fmt::Debug for Solved<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solved").field("method", &self.method).finish_non_exhaustive()
    }
}
