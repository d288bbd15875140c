//! The translation between the caller's vertex ids and dense numbers.

use alloc::vec::Vec;
use core::hash::{BuildHasher, Hasher};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::{Error, Vertex, VertexId};
use crate::support::{Id, IdVec, MAX_IDS};

/// Numbers the vertices in the order of their listing. It borrows nothing, so plans and results
/// outlive changes to the graph.
#[derive(Clone, Debug)]
pub(crate) struct Numbering<V> {
    vertices: IdVec<VertexId, V>,
    /// The vertices whose number is not the integer in their id. Usually there are none.
    displaced: HashTable<VertexId>,
}

impl<V: Vertex> Numbering<V> {
    pub(crate) fn new(listing: impl Iterator<Item = V>) -> Result<Self, Error<V>> {
        let too_many = Error::TooLarge { what: "vertices", limit: MAX_IDS };
        if listing.size_hint().0 > MAX_IDS {
            return Err(too_many);
        }
        let mut vertices = Vec::with_capacity(listing.size_hint().0);
        vertices.extend(listing.take(MAX_IDS + 1));
        if vertices.len() > MAX_IDS {
            return Err(too_many);
        }
        let mut numbering = Self { vertices: vertices.into(), displaced: HashTable::new() };
        let is_displaced = |(index, &vertex): (usize, &V)| integer_in(vertex) != index;
        // Without an early exit this is vectorised, and usually it is all there is to do.
        if numbering.vertices.iter().enumerate().fold(false, |any, it| any | is_displaced(it)) {
            for id in numbering.vertices.ids() {
                let vertex = numbering.vertices[id];
                if is_displaced((id.index(), &vertex)) {
                    numbering.displace(id, vertex)?;
                }
            }
        }
        Ok(numbering)
    }

    fn displace(&mut self, id: VertexId, vertex: V) -> Result<(), Error<V>> {
        if self.id(vertex).is_ok() {
            return Err(Error::RepeatedVertex(vertex));
        }
        let hash = |id: &VertexId| FxBuildHasher.hash_one(self.vertices[*id]);
        self.displaced.insert_unique(hash(&id), id, hash);
        Ok(())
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
            .find(FxBuildHasher.hash_one(vertex), |&id| self.vertices[id] == vertex)
            .copied()
    }

    #[inline(always)]
    pub(crate) fn vertex(&self, id: VertexId) -> V {
        self.vertices[id]
    }

    #[inline(always)]
    pub(crate) fn vertices(&self) -> &IdVec<VertexId, V> {
        &self.vertices
    }

    /// Whether the two give every vertex the same number. O(1) for ids that are indices.
    #[inline]
    pub(crate) fn agrees_with(&self, other: &Self) -> bool {
        let both_plain = self.displaced.is_empty() && other.displaced.is_empty();
        self.len() == other.len() && (both_plain || self.vertices == other.vertices)
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.vertices.len()
    }
}

impl<V> Default for Numbering<V> {
    fn default() -> Self {
        Self { vertices: IdVec::default(), displaced: HashTable::new() }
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
