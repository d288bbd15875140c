//! Recognition by series and parallel reductions (Valdes, Tarjan and Lawler 1982).

use alloc::vec::Vec;

use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

use super::{ArcId, Digraph, VertexId};
use crate::support::{Id, IdVec, define_id};

define_id! {
    /// A node of a [`Decomposition`].
    pub(crate) struct PieceId;
}

/// A subgraph that meets the rest only at its source and its sink.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Piece {
    Arc(ArcId),
    /// With the vertex between the two.
    #[allow(dead_code, reason = "not every set of features reads the vertex")]
    Series(PieceId, VertexId, PieceId),
    Parallel(PieceId, PieceId),
}

/// The tree of pieces that a series-parallel graph is made of.
#[derive(Debug)]
pub(crate) struct Decomposition {
    /// Each comes after those that it is made of.
    pub(crate) pieces: IdVec<PieceId, Piece>,
    pub(crate) whole: PieceId,
}

impl Decomposition {
    /// `None` if the arcs are no series-parallel graph from `source` to `sink`. Takes O(n + m) expected.
    pub(crate) fn new(digraph: &Digraph, source: VertexId, sink: VertexId) -> Option<Self> {
        let mut graph = Reduced {
            pieces: IdVec::default(),
            between: HashMap::with_capacity_and_hasher(digraph.arcs.len(), FxBuildHasher),
            predecessors: IdVec::filled(XorSet::default(), digraph.vertex_count),
            successors: IdVec::filled(XorSet::default(), digraph.vertex_count),
        };
        let mut waiting: Vec<VertexId> = digraph.vertex_ids().collect();
        for (arc, ends) in digraph.arcs.enumerated() {
            graph.insert(ends.tail, ends.head, Piece::Arc(arc));
            // Next to a terminal first: an algebra has less to remember of a piece that ends in one.
            if ends.tail == source || ends.head == sink {
                waiting.extend([ends.tail, ends.head]);
            }
        }
        while let Some(vertex) = waiting.pop() {
            if vertex != source && vertex != sink {
                waiting.extend(graph.bypass(vertex).into_iter().flatten());
            }
        }
        if source == sink || graph.between.len() != 1 {
            return None;
        }
        let &whole = graph.between.get(&(source, sink))?;
        Some(Self { pieces: graph.pieces, whole })
    }
}

/// A set of vertices that can name its member when it has just one.
#[derive(Clone, Copy, Default)]
struct XorSet {
    count: u32,
    xor: u32,
}

impl XorSet {
    fn insert(&mut self, vertex: VertexId) {
        *self = Self { count: self.count + 1, xor: self.xor ^ vertex.index() as u32 };
    }

    fn remove(&mut self, vertex: VertexId) {
        *self = Self { count: self.count - 1, xor: self.xor ^ vertex.index() as u32 };
    }

    fn only(self) -> Option<VertexId> {
        (self.count == 1).then(|| VertexId::new(self.xor as usize))
    }
}

/// A graph without parallel arcs, each of whose arcs stands for a piece.
struct Reduced {
    pieces: IdVec<PieceId, Piece>,
    between: HashMap<(VertexId, VertexId), PieceId, FxBuildHasher>,
    predecessors: IdVec<VertexId, XorSet>,
    successors: IdVec<VertexId, XorSet>,
}

impl Reduced {
    fn insert(&mut self, tail: VertexId, head: VertexId, piece: Piece) {
        let piece = self.pieces.push(piece);
        (self.between.entry((tail, head)))
            .and_modify(|old| *old = self.pieces.push(Piece::Parallel(*old, piece)))
            .or_insert_with(|| {
                self.successors[tail].insert(head);
                self.predecessors[head].insert(tail);
                piece
            });
    }

    fn remove(&mut self, tail: VertexId, head: VertexId) -> PieceId {
        self.successors[tail].remove(head);
        self.predecessors[head].remove(tail);
        self.between.remove(&(tail, head)).expect("neighbours have an arc")
    }

    /// Removes `vertex` if it has one arc in and one out, and returns its neighbours.
    fn bypass(&mut self, vertex: VertexId) -> Option<[VertexId; 2]> {
        let (tail, head) = (self.predecessors[vertex].only()?, self.successors[vertex].only()?);
        if tail == vertex {
            return None;
        }
        let series = Piece::Series(self.remove(tail, vertex), vertex, self.remove(vertex, head));
        self.insert(tail, head, series);
        Some([tail, head])
    }
}
