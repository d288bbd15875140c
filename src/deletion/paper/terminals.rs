//! The problem's graph with one source and one sink.

use crate::algebras::Direction;
use crate::deletion::problem::DeletionProblem;
use crate::graph::{ArcId, Digraph, Ends, Shape, VertexId};
use crate::support::{Id, IdVec};

#[derive(Debug)]
pub(super) struct TwoTerminal {
    /// The problem's graph with two more vertices, and arcs from `source` to each of its sources and
    /// from each of its sinks to `sink`.
    pub(super) shape: Shape,
    /// The added arcs have length 0.
    pub(super) lengths: IdVec<ArcId, u64>,
    pub(super) source: VertexId,
    pub(super) sink: VertexId,
}

impl TwoTerminal {
    pub(super) fn new(problem: &DeletionProblem) -> Self {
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
        Self { shape: Shape::of(digraph), lengths: lengths.into(), source, sink }
    }
}
