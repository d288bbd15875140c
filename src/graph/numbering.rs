//! The translation between the caller's vertex ids and dense numbers.

use alloc::sync::Arc;
use core::hash::{BuildHasher, Hasher};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::{Error, Vertex, VertexId};
use crate::support::{Id, MAX_IDS, ids};

/// Numbers the vertices in the order of their listing. It borrows nothing, so plans and results
/// outlive changes to the graph, and cloning is O(1).
#[derive(Clone, Debug)]
pub(crate) struct Numbering<V> {
    vertices: Arc<[V]>,
    /// The vertices whose number is not the integer in their id. Usually there are none.
    displaced: Option<Arc<HashTable<VertexId>>>,
}

impl<V: Vertex> Numbering<V> {
    pub(crate) fn new(listing: impl Iterator<Item = V>) -> Result<Self, Error<V>> {
        let too_many = Error::TooLarge { what: "vertices", limit: MAX_IDS };
        if listing.size_hint().0 > MAX_IDS {
            return Err(too_many);
        }
        let vertices: Arc<[V]> = listing.take(MAX_IDS + 1).collect();
        if vertices.len() > MAX_IDS {
            return Err(too_many);
        }
        let is_displaced = |(index, &vertex): (usize, &V)| integer_in(vertex) != index;
        // Without an early exit this is vectorised, and usually it is all there is to do.
        let any = vertices.iter().enumerate().fold(false, |any, it| any | is_displaced(it));
        let displaced = any.then(|| Self::index_displaced(&vertices)).transpose()?;
        Ok(Self { vertices, displaced: displaced.map(Arc::new) })
    }

    fn index_displaced(vertices: &[V]) -> Result<HashTable<VertexId>, Error<V>> {
        let mut displaced = HashTable::new();
        let hash = |id: &VertexId| FxBuildHasher.hash_one(vertices[id.index()]);
        for (id, &vertex) in ids::<VertexId>(vertices.len()).zip(vertices) {
            if integer_in(vertex) == id.index() {
                continue;
            }
            let is_same = |other: &VertexId| vertices[other.index()] == vertex;
            if vertices.get(integer_in(vertex)) == Some(&vertex)
                || displaced.find(hash(&id), is_same).is_some()
            {
                return Err(Error::RepeatedVertex(vertex));
            }
            displaced.insert_unique(hash(&id), id, hash);
        }
        Ok(displaced)
    }

    #[inline(always)]
    pub(crate) fn id(&self, vertex: V) -> Result<VertexId, Error<V>> {
        self.find(vertex).ok_or(Error::UnknownVertex(vertex))
    }

    #[inline(always)]
    pub(crate) fn find(&self, vertex: V) -> Option<VertexId> {
        self.finder()(vertex)
    }

    /// [`find`](Self::find) for a loop, with the array already in hand.
    #[inline(always)]
    pub(crate) fn finder(&self) -> impl Fn(V) -> Option<VertexId> + Copy {
        let vertices: &[V] = &self.vertices;
        #[inline(always)]
        move |vertex| {
            let guess = integer_in(vertex);
            if vertices.get(guess) == Some(&vertex) {
                Some(VertexId::new(guess))
            } else {
                self.find_displaced(vertex)
            }
        }
    }

    #[cold]
    #[inline(never)]
    fn find_displaced(&self, vertex: V) -> Option<VertexId> {
        self.displaced
            .as_ref()?
            .find(FxBuildHasher.hash_one(vertex), |&id| self.vertices[id.index()] == vertex)
            .copied()
    }

    #[inline(always)]
    pub(crate) fn vertex(&self, id: VertexId) -> V {
        self.vertices[id.index()]
    }

    #[inline(always)]
    pub(crate) fn vertices(&self) -> &[V] {
        &self.vertices
    }

    #[inline]
    pub(crate) fn enumerated(&self) -> impl ExactSizeIterator<Item = (VertexId, &V)> {
        self.vertices.iter().enumerate().map(|(index, vertex)| (VertexId::new(index), vertex))
    }

    /// Whether one is a clone of the other.
    #[inline]
    pub(crate) fn is_shared_with(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.vertices, &other.vertices)
    }

    /// Whether the two list the same vertices in the same order.
    #[inline]
    pub(crate) fn agrees_with(&self, other: &Self) -> bool {
        // Without an early exit this is vectorised.
        let pairs = || self.vertices.iter().zip(other.vertices.iter());
        self.len() == other.len() && pairs().fold(true, |all, (own, other)| all & (own == other))
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.vertices.len()
    }
}

impl<V> Default for Numbering<V> {
    fn default() -> Self {
        Self { vertices: Arc::default(), displaced: None }
    }
}

/// The last integer that `vertex` feeds to a hasher: for an index type, the index. It is only a
/// guess, which every user checks.
#[inline(always)]
fn integer_in<V: Vertex>(vertex: V) -> usize {
    let mut probe = IntegerProbe(u64::MAX);
    vertex.hash(&mut probe);
    probe.0 as usize
}

struct IntegerProbe(u64);

impl Hasher for IntegerProbe {
    #[inline(always)]
    fn finish(&self) -> u64 {
        self.0
    }
    #[inline(always)]
    fn write(&mut self, _: &[u8]) {}
    #[inline(always)]
    fn write_u8(&mut self, integer: u8) {
        self.0 = integer.into();
    }
    #[inline(always)]
    fn write_u16(&mut self, integer: u16) {
        self.0 = integer.into();
    }
    #[inline(always)]
    fn write_u32(&mut self, integer: u32) {
        self.0 = integer.into();
    }
    #[inline(always)]
    fn write_u64(&mut self, integer: u64) {
        self.0 = integer;
    }
    #[inline(always)]
    fn write_usize(&mut self, integer: usize) {
        self.0 = integer as u64;
    }
}
