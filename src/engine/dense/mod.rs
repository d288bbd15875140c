//! Blocked elimination of dense graphs, and of the dense remainders of sparse ones.

mod kernels;
mod square;

use alloc::sync::Arc;

pub(super) use kernels::add_row;
pub(super) use square::Square;

use super::failures::star;
use crate::algebras::ClosedSemiring;
use crate::graph::{Error, GraphView, Indexed, Layout, Vertex, VertexId, VertexMap};
use crate::support::Id;

const MAX_MATRIX_BYTES: usize = 1 << 30;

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
    closure_of(&graph, &algebra, &weights)
}

pub(crate) fn closure_of<V: Vertex, A: ClosedSemiring<Value = T>, T: Clone>(
    graph: &Indexed<V>,
    algebra: &A,
    weights: &[T],
) -> Result<VertexMap<V, VertexMap<V, T>>, Error<V>> {
    let limit = (MAX_MATRIX_BYTES / size_of::<T>().max(1)).isqrt();
    if graph.digraph.vertex_count > limit {
        return Err(Error::TooLarge { what: "vertices for a dense matrix", limit });
    }
    let mut square = Square::new(algebra, graph.digraph.vertex_count);
    for (ends, weight) in graph.digraph.arcs.iter().zip(weights) {
        algebra.add_assign(&mut square[(ends.tail.index(), ends.head.index())], weight);
    }
    let mut failures = alloc::vec::Vec::new();
    square.close(algebra, |cycles, index| {
        star(algebra, cycles, VertexId::new(index), &mut failures)
    })?;
    if let Some(failed) = failures.first() {
        return Err(Error::StarFailed { vertex: graph.vertex(failed.vertex), cause: failed.cause });
    }
    let (cells, stride) = square.into_cells();
    for row in cells.chunks(stride.max(1)).take(graph.digraph.vertex_count) {
        graph.check_range(graph.digraph.vertex_ids().zip(row), |it| algebra.has_overflowed(it))?;
    }
    let values = Arc::new(cells);
    let row = |source: VertexId| VertexMap {
        layout: Layout { offset: source.index() * stride, ..Layout::in_order(&graph.numbering) },
        values: Arc::clone(&values),
    };
    Ok(VertexMap::in_order(&graph.numbering, graph.digraph.vertex_ids().map(row).collect()))
}
