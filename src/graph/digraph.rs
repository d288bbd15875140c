//! The compact graph on which every algorithm works.

use core::borrow::Borrow;

use super::{Edge, Error, GraphView};
use crate::algebras::{Direction, Semiring};
use crate::support::{Groups, IdVec, define_id, ids};

define_id! {
    /// A vertex of a [`Shape`](super::Shape). They are numbered from 0.
    pub struct VertexId;
}

define_id! {
    /// An arc of a [`Shape`](super::Shape). They are numbered from 0. An undirected edge of the
    /// caller's graph is two arcs.
    pub struct ArcId;
}

macro_rules! publish_number {
    ($id:ident) => {
        impl $id {
            /// Its number.
            #[inline(always)]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl From<u32> for $id {
            #[inline(always)]
            fn from(number: u32) -> Self {
                Self(number)
            }
        }
    };
}

publish_number!(VertexId);
publish_number!(ArcId);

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

/// A directed multigraph as a list of arcs, which can still be changed. Other crates cannot name it.
#[derive(Clone, Debug, Default)]
pub struct Digraph {
    pub(crate) vertex_count: usize,
    pub(crate) arcs: IdVec<ArcId, Ends>,
}

impl Digraph {
    pub(crate) fn vertex_ids(
        &self,
    ) -> impl DoubleEndedIterator<Item = VertexId> + ExactSizeIterator + Clone + use<> {
        ids(self.vertex_count)
    }

    /// An arc as errors name it.
    pub(crate) fn edge(&self, arc: ArcId) -> Edge<VertexId> {
        let Ends { tail, head } = self.arcs[arc];
        Edge { index: arc.index(), from: tail, to: head, weight: () }
    }

    pub(crate) fn check_weights<A: Semiring, W: Borrow<A::Value>>(
        &self,
        algebra: &A,
        weights: &[W],
    ) -> Result<(), Error<VertexId>> {
        for (arc, weight) in self.arcs.ids().zip(weights) {
            if let Err(cause) = algebra.validate(weight.borrow()) {
                return Err(Error::InvalidWeight { edge: self.edge(arc), cause });
            }
        }
        Ok(())
    }

    /// Checks that `vertex` is in the graph, and that it may start with `value`.
    #[inline]
    pub(crate) fn check_start<A: Semiring>(
        &self,
        algebra: &A,
        vertex: VertexId,
        value: &A::Value,
    ) -> Result<(), Error<VertexId>> {
        self.check_vertex(vertex)?;
        algebra.validate(value).map_err(|cause| Error::InvalidValue { vertex, cause })
    }

    #[inline]
    pub(crate) fn check_vertex(&self, vertex: VertexId) -> Result<(), Error<VertexId>> {
        if vertex.index() < self.vertex_count { Ok(()) } else { Err(Error::UnknownVertex(vertex)) }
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
