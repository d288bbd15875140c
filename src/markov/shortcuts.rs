//! The two most common questions, each in one call.

use super::Chain;
use crate::graph::{Error, GraphView, Vertex, VertexMap};

/// [`Chain::visits`] in discrete time: on a control-flow graph, the block frequencies.
///
/// # Errors
/// [`Error::InvalidWeight`] or [`Error::ExcessProbability`] unless the weights are probabilities. Otherwise
/// see [`Chain`].
pub fn expected_visits<V: Vertex, G: GraphView<Vertex = V>>(
    graph: G,
    probability: impl FnMut(G::Edge) -> f64,
    start: V,
) -> Result<VertexMap<V, f64>, Error<V>> {
    Ok(Chain::discrete(graph, probability).map_err(without_sum)?.visits(start)?.value)
}

/// [`Chain::reach`] in discrete time: for each vertex, the probability of ever arriving at one of `targets`.
///
/// # Errors
/// As [`expected_visits`].
pub fn reach_probability<V: Vertex, G: GraphView<Vertex = V>>(
    graph: G,
    probability: impl FnMut(G::Edge) -> f64,
    targets: impl IntoIterator<Item = V>,
) -> Result<VertexMap<V, f64>, Error<V>> {
    Ok(Chain::discrete(graph, probability).map_err(without_sum)?.reach(targets)?.value)
}

/// Callers of these two match on the shorter error.
fn without_sum<V>(error: Error<V>) -> Error<V> {
    if let Error::RowSum { vertex, .. } = error { Error::ExcessProbability(vertex) } else { error }
}
