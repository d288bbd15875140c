//! All pairs by dense elimination.

use crate::algebras::ClosedSemiring;
use crate::engine::eliminate::Closure;
use crate::graph::{Error, GraphView, Indexed, Vertex, VertexMap};

/// The sum over the paths between every two vertices, as `closure[source][target]`.
///
/// It takes n³ operations in cache-sized blocks of vector instructions, whatever the edges. For a
/// sparse graph, [`Factors::from_each`](crate::Factors::from_each) is faster and needs no n² memory.
///
/// # Errors
/// [`Error::TooLarge`] if the result would take more than 1 GiB; [`Error::StarFailed`],
/// [`Error::Overflow`], [`Error::InvalidWeight`], [`Error::UnknownVertex`].
pub fn closure<V: Vertex, G: GraphView<Vertex = V>, A: ClosedSemiring<Value = T>, T: Clone>(
    graph: G,
    algebra: A,
    weight: impl FnMut(G::Edge) -> T,
) -> Result<VertexMap<V, VertexMap<V, T>>, Error<V>> {
    let (graph, weights) = Indexed::with_weights(graph, weight)?;
    graph.validate_weights(&algebra, &weights)?;
    let closure = Closure::new(&graph.digraph, &algebra, &weights);
    let closure = closure.map_err(|error| graph.name(error))?;
    let row = |source| VertexMap::new(&graph.numbering, closure.row(source));
    Ok(VertexMap::in_order(&graph.numbering, graph.digraph.vertex_ids().map(row).collect()))
}
