//! An edge with effects is solved as a block in its middle.

use alloc::vec::Vec;

use super::Effects;
use super::effects::Mark;
use crate::graph::{ArcId, Digraph, Ends, Error, Indexed, Vertex, VertexId};
use crate::support::{Id, IdVec};

/// `graph` with those blocks after its own, and the effects of all. The boundary comes last.
pub(super) fn split<V: Vertex>(
    graph: &Indexed<V>,
    effects: &Effects<V>,
) -> Result<(Digraph, Vec<Mark>), Error<V>> {
    let (mut digraph, mut marks) = (graph.digraph.clone(), effects.store.to_marks());
    let of_blocks = marks.len();
    let mut middles: IdVec<ArcId, Option<VertexId>> = IdVec::filled(None, digraph.arcs.len());
    for &(edge, effect) in &effects.on_edges {
        let mut arcs = graph.arcs_of(edge.index).into_iter().flatten();
        let arc = arcs
            .find(|&arc| graph.edge(arc) == edge)
            .ok_or(Error::DifferentGraph { edge: Some(edge.index) })?;
        let middle = *middles[arc].get_or_insert_with(|| {
            let middle = VertexId::new(digraph.vertex_count);
            let head = core::mem::replace(&mut digraph.arcs[arc].head, middle);
            digraph.arcs.push(Ends { tail: middle, head });
            digraph.vertex_count += 1;
            middle
        });
        marks.push(Mark::new(middle, effect));
    }
    for mark in
        marks[..of_blocks].iter_mut().filter(|it| it.block.index() == graph.digraph.vertex_count)
    {
        mark.block = VertexId::new(digraph.vertex_count);
    }
    Ok((digraph, marks))
}
