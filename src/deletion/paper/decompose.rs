//! Recognition by series and parallel reductions (Valdes, Tarjan and Lawler 1982).

use alloc::vec::Vec;

use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

use crate::algebras::Direction;
use crate::deletion::problem::DeletionProblem;
use crate::graph::{ArcId, Digraph, Ends, VertexId};
use crate::support::{Id, IdVec, define_id};

define_id! {
    /// A node of a [`Decomposition`].
    pub(super) struct PieceId;
}

/// A subgraph that meets the rest only at its source and its sink.
#[derive(Clone, Copy, Debug)]
pub(super) enum Piece {
    Arc(ArcId),
    Series(PieceId, VertexId, PieceId),
    Parallel(PieceId, PieceId),
}

#[derive(Debug)]
pub(super) struct Decomposition {
    /// The problem's graph with two more vertices, and arcs from `source` to each of its sources and
    /// from each of its sinks to `sink`.
    pub(super) digraph: Digraph,
    /// The added arcs have length 0.
    pub(super) lengths: IdVec<ArcId, u64>,
    pub(super) source: VertexId,
    pub(super) sink: VertexId,
    /// Each comes after those that it is made of.
    pub(super) pieces: IdVec<PieceId, Piece>,
    pub(super) whole: PieceId,
}

impl Decomposition {
    /// `None` if the graph is not series-parallel. Takes O(n + m) expected.
    pub(super) fn new(problem: &DeletionProblem) -> Option<Self> {
        let count = problem.digraph.vertex_count;
        let (source, sink) = (VertexId::new(count), VertexId::new(count + 1));
        let mut digraph = Digraph { vertex_count: count + 2, arcs: problem.digraph.arcs.clone() };
        for vertex in problem.digraph.vertex_ids() {
            if problem.entering(vertex, Direction::Forward).is_empty() {
                digraph.arcs.push(Ends { tail: source, head: vertex });
            }
            if problem.entering(vertex, Direction::Backward).is_empty() {
                digraph.arcs.push(Ends { tail: vertex, head: sink });
            }
        }
        let mut lengths = problem.lengths.to_vec();
        lengths.resize(digraph.arcs.len(), 0);

        let mut graph = Reduced {
            pieces: IdVec::default(),
            between: HashMap::with_capacity_and_hasher(digraph.arcs.len(), FxBuildHasher),
            predecessors: IdVec::filled(XorSet::default(), count + 2),
            successors: IdVec::filled(XorSet::default(), count + 2),
        };
        for (arc, ends) in digraph.arcs.enumerated() {
            graph.insert(ends.tail, ends.head, Piece::Arc(arc));
        }
        // Next to a terminal first: a piece that ends in one has fewer ways to be cut that matter.
        let next_to_terminals = digraph.arcs.iter().skip(problem.lengths.len());
        let mut waiting: Vec<VertexId> = problem.digraph.vertex_ids().collect();
        waiting.extend(next_to_terminals.flat_map(|ends| [ends.tail, ends.head]));
        while let Some(vertex) = waiting.pop() {
            waiting.extend(graph.bypass(vertex).into_iter().flatten());
        }
        let &whole = graph.between.get(&(source, sink)).filter(|_| graph.between.len() == 1)?;
        Some(Self { digraph, lengths: lengths.into(), source, sink, pieces: graph.pieces, whole })
    }

    /// The problem's vertices, each at a time when it has one arc in and one out.
    pub(super) fn reduction_order(&self) -> impl Iterator<Item = VertexId> {
        self.pieces.iter().filter_map(|piece| match *piece {
            Piece::Series(_, middle, _) => Some(middle),
            _ => None,
        })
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
        let series = Piece::Series(self.remove(tail, vertex), vertex, self.remove(vertex, head));
        self.insert(tail, head, series);
        Some([tail, head])
    }
}
