//! What the iterative solvers read, and the record of paths that they leave.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::num::NonZeroU32;

use crate::algebras::{Direction, Interruption, Laws, Semiring, Undefined};
use crate::graph::{Adjacency, ArcId, Digraph, Error, Indexed, Vertex, VertexId};
use crate::support::{Groups, Id, IdVec};

/// For each vertex, the arcs by which a value leaves it, each with its other end.
#[derive(Clone, Debug)]
pub(crate) struct Links {
    pub(crate) direction: Direction,
    pub(crate) leaving: Groups<VertexId, (VertexId, ArcId)>,
}

impl Links {
    pub(crate) fn new(digraph: &Digraph, direction: Direction) -> Self {
        let links = digraph.arcs.enumerated().map(|(arc, ends)| {
            let (from, to) = ends.along(direction);
            (from, (to, arc))
        });
        Self { direction, leaving: Groups::new(digraph.vertex_count, links) }
    }

    pub(crate) fn neighbours(&self) -> Adjacency {
        self.leaving.map(|&(to, _)| to)
    }
}

/// Why a search ended without an answer.
#[derive(Debug)]
pub(crate) enum Halt {
    StarFailed(VertexId, Undefined),
    NoConvergence(VertexId),
    Interrupted(Interruption),
}

impl Halt {
    /// In the caller's terms.
    pub(crate) fn named<V: Vertex>(self, graph: &Indexed<V>) -> Error<V> {
        match self {
            Self::StarFailed(id, cause) => Error::StarFailed { vertex: graph.vertex(id), cause },
            Self::NoConvergence(id) => Error::NoConvergence(graph.vertex(id)),
            Self::Interrupted(cause) => Error::Interrupted(cause),
        }
    }
}

impl From<Interruption> for Halt {
    fn from(cause: Interruption) -> Self {
        Self::Interrupted(cause)
    }
}

/// A path problem but for its initial values.
pub(crate) struct Search<'a, A: Semiring> {
    pub(crate) algebra: &'a A,
    pub(crate) links: &'a Links,
    /// By arc.
    pub(crate) weights: &'a [A::Value],
}

impl<A: Semiring> Search<'_, A> {
    /// `value`, taken across `arc`.
    #[inline(always)]
    pub(crate) fn extend(&self, value: &A::Value, arc: ArcId) -> A::Value {
        self.followed_by(value, &self.weights[arc.index()])
    }

    /// The product in the order of travel.
    #[inline(always)]
    pub(super) fn followed_by(&self, first: &A::Value, second: &A::Value) -> A::Value {
        if A::LAWS.contains(Laws::COMMUTATIVE) || self.links.direction == Direction::Forward {
            self.algebra.mul(first, second)
        } else {
            self.algebra.mul(second, first)
        }
    }

    pub(super) fn starting_values(
        &self,
        initial: &[(VertexId, A::Value)],
    ) -> IdVec<VertexId, A::Value> {
        let mut values = IdVec::filled(self.algebra.zero(), self.links.leaving.key_count());
        initial
            .iter()
            .for_each(|(vertex, value)| self.algebra.add_assign(&mut values[*vertex], value));
        values
    }
}

/// The forest of best paths that a search found.
#[derive(Clone, Debug)]
pub(crate) struct Trails {
    /// One more than the arc by which each vertex got its value, to take four bytes.
    parents: IdVec<VertexId, Option<NonZeroU32>>,
    /// For a root whose value came from going round a cycle, its arcs in the order of travel.
    pub(crate) cycles: BTreeMap<VertexId, Vec<ArcId>>,
}

impl Trails {
    pub(super) fn new(vertex_count: usize) -> Self {
        Self { parents: IdVec::filled(None, vertex_count), cycles: BTreeMap::new() }
    }

    #[inline(always)]
    pub(crate) fn parent(&self, vertex: VertexId) -> Option<ArcId> {
        self.parents[vertex].map(|arc| ArcId::new(arc.get() as usize - 1))
    }

    #[inline(always)]
    pub(super) fn set_parent(&mut self, vertex: VertexId, arc: Option<ArcId>) {
        self.parents[vertex] = arc.and_then(|arc| NonZeroU32::new(arc.index() as u32 + 1));
    }

    /// The root above `vertex`, and the arcs from there in the order of travel.
    pub(crate) fn trace(
        &self,
        digraph: &Digraph,
        direction: Direction,
        mut vertex: VertexId,
    ) -> (VertexId, Vec<ArcId>) {
        let mut arcs = Vec::new();
        while let Some(arc) = self.parent(vertex) {
            arcs.push(arc);
            vertex = digraph.arcs[arc].along(direction).0;
        }
        arcs.reverse();
        (vertex, arcs)
    }
}
