//! A value for each vertex id, wherever the solver left it.

use alloc::sync::Arc;
use alloc::vec::Vec;
use core::ops::Index;

use super::{Error, VertexId};
use crate::support::{Id, IdVec, define_id};

define_id! {
    /// Where a solver keeps the value of a vertex. A plan chooses positions for locality.
    pub(crate) struct Position;
}

/// Where the value of each vertex lies in an array.
#[derive(Clone, Debug)]
pub(crate) struct Layout {
    /// By vertex. `None` if values lie in the order of the vertices. Vertices may share a position.
    pub(crate) positions: Option<Arc<[Position]>>,
    /// Maps that were solved together interleave their values in one array.
    pub(crate) offset: usize,
    pub(crate) stride: usize,
}

impl Layout {
    pub(crate) const IN_ORDER: Self = Self { positions: None, offset: 0, stride: 1 };

    #[inline]
    pub(crate) fn index(&self, id: VertexId) -> usize {
        let position = self.positions.as_ref().map_or(id.index(), |all| all[id.index()].index());
        self.offset + self.stride * position
    }
}

/// Cloning is O(1).
pub(crate) struct IdMap<T> {
    pub(crate) layout: Layout,
    pub(crate) values: Arc<Vec<T>>,
}

impl<T> Clone for IdMap<T> {
    fn clone(&self) -> Self {
        Self { layout: self.layout.clone(), values: Arc::clone(&self.values) }
    }
}

impl<T> Default for IdMap<T> {
    fn default() -> Self {
        IdVec::default().into()
    }
}

impl<T> From<IdVec<VertexId, T>> for IdMap<T> {
    #[inline]
    fn from(values: IdVec<VertexId, T>) -> Self {
        Self { layout: Layout::IN_ORDER, values: Arc::new(values.into()) }
    }
}

impl<T> Index<VertexId> for IdMap<T> {
    type Output = T;

    #[inline]
    fn index(&self, id: VertexId) -> &T {
        &self.values[self.layout.index(id)]
    }
}

/// The array behind `values`, or a new one if other maps still use it.
pub(crate) fn reclaim<T>(values: &mut Arc<Vec<T>>) -> &mut Vec<T> {
    if Arc::get_mut(values).is_none() {
        *values = Arc::default();
    }
    Arc::get_mut(values).expect("it is not shared")
}

/// Refuses a result in which a value `has_overflowed`.
#[inline]
pub(crate) fn check_range<'a, T: 'a>(
    values: impl IntoIterator<Item = (VertexId, &'a T)>,
    has_overflowed: impl Fn(&T) -> bool,
) -> Result<(), Error<VertexId>> {
    let first = values.into_iter().find(|(_, value)| has_overflowed(value));
    first.map_or(Ok(()), |(id, _)| Err(Error::Overflow(id)))
}
