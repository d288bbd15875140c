//! Finding an edge by its two blocks, whatever their degrees.

use hashbrown::HashMap;
use hashbrown::hash_map::Entry;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use crate::graph::{ArcId, VertexId};
use crate::support::{Id, IdVec, define_id};

define_id! {
    /// Stands for all the edges that leave one block, so that they can change hands at once.
    struct Outlet;
}

type Key = (Outlet, VertexId);

/// Knows each edge by one arc: the last that is its own, after any node that carries its effects.
#[derive(Clone, Default)]
pub(super) struct EdgeIndex {
    /// A permutation, in which each block has an outlet of its own.
    outlets: IdVec<VertexId, Outlet>,
    /// Parallel edges in the order in which they came. No list is empty.
    parallel: HashMap<Key, SmallVec<[ArcId; 2]>, FxBuildHasher>,
    keys: IdVec<ArcId, Option<Key>>,
}

impl EdgeIndex {
    pub(super) fn add_block(&mut self, block: VertexId) {
        for unseen in self.outlets.len()..=block.index() {
            self.outlets.push(Outlet::new(unseen));
        }
    }

    /// The last edge to have come between the two.
    pub(super) fn find(&self, from: VertexId, to: VertexId) -> Option<ArcId> {
        self.parallel.get(&(self.outlets[from], to))?.last().copied()
    }

    pub(super) fn insert(&mut self, from: VertexId, to: VertexId, arc: ArcId) {
        let key = (self.outlets[from], to);
        self.parallel.entry(key).or_default().push(arc);
        while self.keys.len() <= arc.index() {
            self.keys.push(None);
        }
        self.keys[arc] = Some(key);
    }

    /// Forgets the edge of `arc`, if it has one. That must be the last of its parallels, unless they all go.
    pub(super) fn remove(&mut self, arc: ArcId) {
        let Some(key) = self.keys.get_mut(arc.index()).and_then(Option::take) else { return };
        if let Entry::Occupied(mut parallel) = self.parallel.entry(key) {
            parallel.get_mut().pop();
            if parallel.get().is_empty() {
                parallel.remove();
            }
        }
    }

    /// Gives each of two blocks the edges that leave the other.
    pub(super) fn swap_outlets(&mut self, a: VertexId, b: VertexId) {
        self.outlets.swap(a.index(), b.index());
    }
}
