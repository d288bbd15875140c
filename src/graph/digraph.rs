//! The compact graph on which every algorithm works.

use super::GraphView;
use crate::algebras::Direction;
use crate::support::{Groups, IdVec, define_id, ids};

define_id! {
    /// A vertex of a [`Digraph`].
    pub(crate) struct VertexId;
}

define_id! {
    /// An arc of a [`Digraph`]. An undirected edge of the caller's graph is two arcs.
    pub(crate) struct ArcId;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Ends {
    pub(crate) tail: VertexId,
    pub(crate) head: VertexId,
}

impl Ends {
    /// The ends in the order in which a value travelling in `direction` meets them.
    #[inline(always)]
    pub(crate) fn along(self, direction: Direction) -> (VertexId, VertexId) {
        match direction {
            Direction::Forward => (self.tail, self.head),
            Direction::Backward => (self.head, self.tail),
        }
    }
}

/// The neighbours of each vertex on one side, in the order of the arcs.
pub(crate) type Adjacency = Groups<VertexId, VertexId>;

/// A directed multigraph as a list of arcs. Algorithms build the adjacency lists that they need.
#[derive(Clone, Debug, Default)]
pub(crate) struct Digraph {
    pub(crate) vertex_count: usize,
    pub(crate) arcs: IdVec<ArcId, Ends>,
}

impl Digraph {
    pub(crate) fn vertex_ids(
        &self,
    ) -> impl DoubleEndedIterator<Item = VertexId> + ExactSizeIterator + Clone + use<> {
        ids(self.vertex_count)
    }

    /// Successors going forward, predecessors going backward.
    pub(crate) fn neighbours(&self, direction: Direction) -> Adjacency {
        match direction {
            Direction::Forward => {
                Groups::new(self.vertex_count, self.arcs.iter().map(|arc| (arc.tail, arc.head)))
            }
            Direction::Backward => {
                Groups::new(self.vertex_count, self.arcs.iter().map(|arc| (arc.head, arc.tail)))
            }
        }
    }

    /// The arcs that leave each vertex going forward, or enter it going backward.
    pub(crate) fn incident_arcs(&self, direction: Direction) -> Groups<VertexId, ArcId> {
        Groups::new(
            self.vertex_count,
            self.arcs.enumerated().map(|(arc, ends)| (ends.along(direction).0, arc)),
        )
    }
}

impl GraphView for &Digraph {
    type Vertex = VertexId;
    type Edge = ArcId;

    fn vertices(self) -> impl Iterator<Item = VertexId> {
        self.vertex_ids()
    }

    fn edges(self) -> impl Iterator<Item = (VertexId, VertexId, ArcId)> {
        self.arcs.enumerated().map(|(arc, ends)| (ends.tail, ends.head, arc))
    }
}
