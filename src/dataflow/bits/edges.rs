//! An edge with effects is solved as a block in its middle.

use alloc::vec::Vec;

use super::Effects;
use super::effects::Mark;
use crate::graph::{ArcId, Derived, Error, Indexed, Vertex, VertexId};
use crate::support::{Id, IdVec};

/// `graph` with those blocks after its own, and the effects of all. The boundary comes last.
pub(super) fn split<V: Vertex>(
    graph: &Indexed<V>,
    effects: &Effects<V>,
) -> Result<(Derived, Vec<Mark>), Error<V>> {
    let shape = graph.shape();
    let mut derivation = shape.keeping_arcs(|_| true);
    let mut marks = effects.store.to_marks();
    let of_blocks = marks.len();
    let mut middles: IdVec<ArcId, Option<VertexId>> = IdVec::filled(None, shape.arc_count());
    for &(edge, effect) in &effects.on_edges {
        let mut arcs = graph.arcs_of(edge.index).into_iter().flatten();
        let arc = arcs
            .find(|&arc| graph.edge(arc) == edge)
            .ok_or(Error::DifferentGraph { edge: Some(edge.index) })?;
        let middle = *middles[arc].get_or_insert_with(|| derivation.split_arc(arc));
        marks.push(Mark::new(middle, effect));
    }
    let split = derivation.finish(None);
    for mark in &mut marks[..of_blocks] {
        if mark.block.index() == shape.vertex_count {
            mark.block = VertexId::new(split.shape().vertex_count);
        }
    }
    Ok((split, marks))
}
