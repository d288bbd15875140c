//! The reductions between the two problems (Appendix B of the paper), for use with other solvers.

use alloc::vec::Vec;

use super::Error;
use super::input::read_graph;
use super::problem::VertexProblem;
use crate::algebras::Direction;
use crate::graph::{GraphView, Vertex};
use crate::support::IdVec;

/// The most edges in a line graph: 2 GiB of them.
const MAX_PAIRS: usize = 1 << 27;

/// The edges of the line graph, whose vertices are the indices of the edges of `graph`. It joins
/// each edge to those that can follow it, so its feedback vertex sets are the feedback arc sets of
/// `graph`. Takes time in proportion to n + m and the result.
///
/// # Errors
/// [`Error::Undirected`]; [`Error::Input`] if an edge leaves the graph, or the result would have
/// more than 2²⁷ edges.
pub fn line_graph<V: Vertex>(
    graph: impl GraphView<Vertex = V>,
) -> Result<Vec<(usize, usize)>, Error<V>> {
    let digraph = read_graph(graph, |_| ())?.0.digraph;
    let leaving = digraph.incident_arcs(Direction::Forward);
    let count: u64 = digraph.arcs.iter().map(|arc| leaving[arc.head].len() as u64).sum();
    if count > MAX_PAIRS as u64 {
        let what = "pairs of consecutive edges";
        return Err(crate::Error::TooLarge { what, limit: MAX_PAIRS }.into());
    }
    let pairs = digraph.arcs.enumerated().flat_map(|(arc, ends)| {
        leaving[ends.head].iter().map(move |next| (arc.index(), next.index()))
    });
    Ok(pairs.collect())
}

/// The edges of a graph on `0..2 * n` in which each vertex of `graph` has become an edge. Those n
/// edges come first, in order and with their vertex as the weight. If only they may be cut, its
/// feedback arc sets are the feedback vertex sets of `graph`. Takes O(n + m).
///
/// # Errors
/// [`Error::Undirected`]; [`Error::Input`] if an edge leaves the graph.
pub fn split_graph<V: Vertex>(
    graph: impl GraphView<Vertex = V>,
) -> Result<Vec<(usize, usize, Option<V>)>, Error<V>> {
    let (graph, _) = read_graph(graph, |_| ())?;
    let costs = IdVec::filled(1, graph.digraph.vertex_count);
    let split = VertexProblem::new(&graph.digraph, costs).split();
    let mut vertices = graph.digraph.vertex_ids().map(|id| graph.vertex(id));
    let arcs = split.digraph.arcs.iter();
    Ok(arcs.map(|arc| (arc.tail.index(), arc.head.index(), vertices.next())).collect())
}
