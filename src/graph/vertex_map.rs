use core::fmt;
use core::ops::Index;

use super::{Error, IdMap, Numbering, Vertex, VertexId};
use crate::support::IdVec;

/// A value for each vertex, indexed by the caller's own ids: `map[vertex]`. Cloning is O(1).
pub struct VertexMap<V, T> {
    pub(crate) numbering: Numbering<V>,
    pub(crate) by_id: IdMap<T>,
}

impl<V: Vertex, T> Clone for VertexMap<V, T> {
    fn clone(&self) -> Self {
        Self::new(&self.numbering, self.by_id.clone())
    }
}

impl<V: Vertex, T> VertexMap<V, T> {
    /// The value of `vertex`, in O(1).
    ///
    /// # Errors
    /// [`Error::UnknownVertex`].
    #[inline]
    pub fn get(&self, vertex: V) -> Result<&T, Error<V>> {
        Ok(self.at(self.numbering.id(vertex)?))
    }

    /// Each vertex with its value, in the graph's order of vertices.
    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (V, &T)> {
        self.numbering.enumerated().map(|(id, &vertex)| (vertex, self.at(id)))
    }

    /// The values, in the graph's order of vertices.
    #[inline]
    pub fn values(&self) -> impl ExactSizeIterator<Item = &T> {
        self.iter().map(|(_, value)| value)
    }

    /// The number of vertices.
    pub fn len(&self) -> usize {
        self.numbering.len()
    }

    /// Whether the graph has no vertex.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Converts every value, in the graph's order of vertices.
    pub fn map<U>(&self, convert: impl FnMut(&T) -> U) -> VertexMap<V, U> {
        VertexMap::in_order(&self.numbering, self.values().map(convert).collect())
    }

    #[inline]
    pub(crate) fn new(numbering: &Numbering<V>, by_id: IdMap<T>) -> Self {
        Self { numbering: numbering.clone(), by_id }
    }

    pub(crate) fn in_order(numbering: &Numbering<V>, values: IdVec<VertexId, T>) -> Self {
        Self::new(numbering, values.into())
    }

    #[inline]
    pub(crate) fn at(&self, id: VertexId) -> &T {
        &self.by_id[id]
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
