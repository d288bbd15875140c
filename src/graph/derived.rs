//! Graphs made from another, with a map back.

use alloc::vec::Vec;

use super::{ArcId, Digraph, Ends, Error, Shape, VertexId};
use crate::algebras::Direction;
use crate::support::{Id, IdVec};

/// A graph made from a parent, which knows what its vertices and arcs stand for there. Solve a problem
/// on its [`shape`](Self::shape), and [`restore`](Self::restore) any error to the parent's ids.
#[derive(Clone, Debug)]
pub struct Derived {
    shape: Shape,
    origins: Origins,
}

#[derive(Clone, Debug)]
struct Origins {
    /// So many vertices come first and keep their ids.
    kept: usize,
    /// Of the vertices after those.
    vertices: Vec<VertexId>,
    arcs: IdVec<ArcId, Option<ArcId>>,
}

impl Origins {
    /// An id that is out of range stays as it is, for the error that names it.
    fn of_vertex(&self, vertex: VertexId) -> VertexId {
        let added = vertex.index().checked_sub(self.kept);
        added.and_then(|added| self.vertices.get(added).copied()).unwrap_or(vertex)
    }
}

/// A [`Derived`] graph under construction.
#[derive(Clone, Debug)]
pub(crate) struct Derivation {
    digraph: Digraph,
    origins: Origins,
}

impl Derivation {
    /// Starts with the first `kept` vertices of the parent, and no arc.
    pub(crate) fn keeping(kept: usize) -> Self {
        Self {
            digraph: Digraph { vertex_count: kept, arcs: IdVec::default() },
            origins: Origins { kept, vertices: Vec::new(), arcs: IdVec::default() },
        }
    }

    pub(crate) fn add_vertex(&mut self, origin: VertexId) -> VertexId {
        self.origins.vertices.push(origin);
        self.digraph.vertex_count += 1;
        VertexId::new(self.digraph.vertex_count - 1)
    }

    #[inline]
    pub(crate) fn add_arc(&mut self, tail: VertexId, head: VertexId, origin: Option<ArcId>) {
        self.origins.arcs.push(origin);
        self.digraph.arcs.push(Ends { tail, head });
    }

    /// Puts a vertex in the middle of `arc`, which then leads to it. It stands for the arc's tail.
    pub(crate) fn split_arc(&mut self, arc: ArcId) -> VertexId {
        let Ends { tail, head } = self.digraph.arcs[arc];
        let middle = self.add_vertex(self.origins.of_vertex(tail));
        self.digraph.arcs[arc].head = middle;
        self.add_arc(middle, head, self.origins.arcs[arc]);
        middle
    }

    /// `root` is where searches for structure begin.
    pub(crate) fn finish(self, root: Option<VertexId>) -> Derived {
        Derived { shape: Shape::rooted(self.digraph, root), origins: self.origins }
    }
}

impl Shape {
    /// All the vertices, and the arcs that `keep` accepts.
    pub fn subgraph(&self, keep: impl Fn(ArcId) -> bool) -> Derived {
        self.keeping_arcs(keep).finish(self.root())
    }

    /// All the vertices, and the arcs on a path from `sources` to `targets` that `is_open` accepts
    /// throughout.
    pub fn trimmed(
        &self,
        sources: &[VertexId],
        targets: &[VertexId],
        is_open: impl Fn(ArcId) -> bool,
    ) -> Derived {
        self.trimming(sources, targets, is_open).finish(sources.first().copied())
    }

    /// [`trimmed`](Self::trimmed), to be added to.
    pub(crate) fn trimming(
        &self,
        sources: &[VertexId],
        targets: &[VertexId],
        is_open: impl Fn(ArcId) -> bool,
    ) -> Derivation {
        let is_after = self.reached(Direction::Forward, sources.iter().copied(), &is_open);
        let is_before = self.reached(Direction::Backward, targets.iter().copied(), &is_open);
        self.keeping_arcs(|arc| {
            let Ends { tail, head } = self.arcs[arc];
            is_after[tail.index()] && is_before[head.index()] && is_open(arc)
        })
    }

    pub(crate) fn keeping_arcs(&self, keep: impl Fn(ArcId) -> bool) -> Derivation {
        let mut derivation = Derivation::keeping(self.vertex_count);
        for (arc, ends) in self.arcs.enumerated() {
            if keep(arc) {
                derivation.add_arc(ends.tail, ends.head, Some(arc));
            }
        }
        derivation
    }

    /// A vertex for each strong component, in topological order, and the arcs between them.
    pub(crate) fn condensed(&self) -> Derived {
        let mut derivation = Derivation::keeping(0);
        let mut component_of = IdVec::filled(VertexId::default(), self.vertex_count);
        for members in self.components().topological() {
            let component = derivation.add_vertex(members[0]);
            for &member in members {
                component_of[member] = component;
            }
        }
        for (arc, ends) in self.arcs.enumerated() {
            if component_of[ends.tail] != component_of[ends.head] {
                derivation.add_arc(component_of[ends.tail], component_of[ends.head], Some(arc));
            }
        }
        derivation.finish(None)
    }
}

impl Derived {
    /// The graph itself.
    pub fn shape(&self) -> &Shape {
        &self.shape
    }

    /// The parent's vertex that `vertex` stands for.
    pub fn vertex_origin(&self, vertex: VertexId) -> VertexId {
        self.origins.of_vertex(vertex)
    }

    /// For each arc in order, the parent's arc that it stands for. `None` for one that was added.
    pub fn arc_origins(&self) -> &[Option<ArcId>] {
        &self.origins.arcs
    }

    /// The same error about the parent. The weight of an added arc counts as a value of its tail.
    pub fn restore(&self, error: Error<VertexId>) -> Error<VertexId> {
        match error.map_vertices(|vertex| self.vertex_origin(vertex)) {
            Error::InvalidWeight { mut edge, cause } => match self.origins.arcs.get(edge.index) {
                Some(Some(origin)) => {
                    edge.index = origin.index();
                    Error::InvalidWeight { edge, cause }
                }
                _ => Error::InvalidValue { vertex: edge.from, cause },
            },
            error => error,
        }
    }
}
