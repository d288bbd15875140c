use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt;
use core::ops::Index;

use super::{Error, Numbering, Vertex, VertexId};
use crate::support::{Id, IdVec, define_id};

define_id! {
    /// Where a solver keeps the value of a vertex. A plan chooses positions for locality.
    pub(crate) struct Position;
}

/// Where the value of each of the caller's vertices lies in an array.
#[derive(Clone, Debug)]
pub(crate) struct Layout<V> {
    pub(crate) numbering: Numbering<V>,
    /// `None` if values lie in the order of the vertices.
    pub(crate) positions: Option<Arc<IdVec<VertexId, Position>>>,
    /// Maps that were solved together interleave their values in one array.
    pub(crate) offset: usize,
    pub(crate) stride: usize,
}

impl<V: Vertex> Layout<V> {
    pub(crate) fn in_order(numbering: &Numbering<V>) -> Self {
        Self { numbering: numbering.clone(), positions: None, offset: 0, stride: 1 }
    }

    #[inline]
    pub(crate) fn index(&self, id: VertexId) -> usize {
        self.offset
            + self.stride
                * self.positions.as_ref().map_or(id.index(), |positions| positions[id].index())
    }
}

/// A value for each vertex, indexed by the caller's own ids: `map[vertex]`. Cloning is O(1).
pub struct VertexMap<V, T> {
    pub(crate) layout: Layout<V>,
    pub(crate) values: Arc<Vec<T>>,
}

impl<V: Vertex, T> Clone for VertexMap<V, T> {
    fn clone(&self) -> Self {
        Self { layout: self.layout.clone(), values: Arc::clone(&self.values) }
    }
}

/// The array behind `values`, or a new one if other maps still use it.
pub(crate) fn reclaim<T>(values: &mut Arc<Vec<T>>) -> &mut Vec<T> {
    if Arc::get_mut(values).is_none() {
        *values = Arc::default();
    }
    Arc::get_mut(values).expect("it is not shared")
}

impl<V: Vertex, T> VertexMap<V, T> {
    /// The value of `vertex`, in O(1).
    ///
    /// # Errors
    /// [`Error::UnknownVertex`].
    #[inline]
    pub fn get(&self, vertex: V) -> Result<&T, Error<V>> {
        Ok(self.at(self.layout.numbering.id(vertex)?))
    }

    /// Each vertex with its value, in the graph's order of vertices.
    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (V, &T)> {
        self.layout.numbering.enumerated().map(|(id, &vertex)| (vertex, self.at(id)))
    }

    /// The values, in the graph's order of vertices.
    #[inline]
    pub fn values(&self) -> impl ExactSizeIterator<Item = &T> {
        self.iter().map(|(_, value)| value)
    }

    /// The number of vertices.
    pub fn len(&self) -> usize {
        self.layout.numbering.len()
    }

    /// Whether the graph has no vertex.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Converts every value, in the graph's order of vertices.
    pub fn map<U>(&self, convert: impl FnMut(&T) -> U) -> VertexMap<V, U> {
        VertexMap::in_order(&self.layout.numbering, self.values().map(convert).collect())
    }

    pub(crate) fn in_order(numbering: &Numbering<V>, values: IdVec<VertexId, T>) -> Self {
        Self::owning(numbering.clone(), values)
    }

    /// As [`in_order`](Self::in_order), without touching the count of references.
    #[inline]
    pub(crate) fn owning(numbering: Numbering<V>, values: IdVec<VertexId, T>) -> Self {
        let layout = Layout { numbering, positions: None, offset: 0, stride: 1 };
        Self { layout, values: Arc::new(values.into()) }
    }

    #[inline]
    pub(crate) fn at(&self, id: VertexId) -> &T {
        &self.values[self.layout.index(id)]
    }
}

/// A map without vertices, for the `_into` methods to fill.
impl<V: Vertex, T> Default for VertexMap<V, T> {
    fn default() -> Self {
        Self::in_order(&Numbering::default(), IdVec::default())
    }
}

impl<V: Vertex, T> Index<V> for VertexMap<V, T> {
    type Output = T;

    /// # Panics
    /// If the graph has no such vertex. [`VertexMap::get`] returns an error instead.
    #[inline]
    #[track_caller]
    fn index(&self, vertex: V) -> &T {
        match self.get(vertex) {
            Ok(value) => value,
            Err(error) => panic!("{error}"),
        }
    }
}

impl<V: Vertex, T: PartialEq> PartialEq for VertexMap<V, T> {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

impl<V: Vertex, T: fmt::Debug> fmt::Debug for VertexMap<V, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}
