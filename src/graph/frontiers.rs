//! Dominance frontiers (Cytron, Ferrante, Rosen, Wegman and Zadeck 1991).

use alloc::vec::Vec;

use super::{Adjacency, Error, Numbering, Vertex, VertexId};
use crate::support::{Groups, IdVec, MAX_IDS};

/// A list of vertices for each vertex: its [dominance frontier](super::Dominators::frontiers), or the
/// branches on which it is [control dependent](super::PostDominators::control_dependences).
#[derive(Clone, Debug)]
pub struct Frontiers<V> {
    numbering: Numbering<V>,
    lists: Adjacency,
}

/// The lists then take 1 GiB.
const MAX_PAIRS: usize = MAX_IDS / 8;

impl<V: Vertex> Frontiers<V> {
    /// Walks up the tree from the predecessors of each vertex, as Cooper, Harvey and Kennedy (2001) do,
    /// but not past an earlier walk. `parent` is `None` at a root.
    pub(super) fn new(
        numbering: &Numbering<V>,
        predecessors: &Adjacency,
        is_reached: impl Fn(VertexId) -> bool,
        parent: impl Fn(VertexId) -> Option<VertexId>,
    ) -> Result<Self, Error<V>> {
        let (mut pairs, mut latest) = (Vec::new(), IdVec::filled(None, numbering.len()));
        for join in latest.ids() {
            for &start in predecessors[join].iter().filter(|&&start| is_reached(start)) {
                let above = core::iter::successors(Some(start), |&vertex| parent(vertex));
                let new = |&at: &VertexId| {
                    Some(at) != parent(join) && latest[at].replace(join) != Some(join)
                };
                pairs.extend(above.take_while(new).map(|vertex| (vertex, join)));
            }
            if pairs.len() > MAX_PAIRS {
                return Err(Error::TooLarge { what: "members of frontiers", limit: MAX_PAIRS });
            }
        }
        Ok(Self {
            numbering: numbering.clone(),
            lists: Groups::new(numbering.len(), pairs.iter().copied()),
        })
    }

    /// The list of `vertex`, in the graph's order of vertices.
    ///
    /// # Errors
    /// [`Error::UnknownVertex`].
    pub fn of(&self, vertex: V) -> Result<impl ExactSizeIterator<Item = V>, Error<V>> {
        Ok(self.list(self.numbering.id(vertex)?))
    }

    /// Each vertex with its list.
    pub fn iter(&self) -> impl Iterator<Item = (V, impl ExactSizeIterator<Item = V>)> {
        self.numbering.enumerated().map(|(id, &vertex)| (vertex, self.list(id)))
    }

    fn list(&self, vertex: VertexId) -> impl ExactSizeIterator<Item = V> {
        self.lists[vertex].iter().map(|&id| self.numbering.vertex(id))
    }
}
