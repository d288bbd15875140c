//! Decomposition by strong components (Tarjan 1975, section 5).

use super::builder::{Builder, Refusal};
use super::sink::{Sink, Term};
use crate::algebras::Direction;
use crate::engine::instruction::Slot;
use crate::graph::{ArcId, Components, Digraph, Ends, VertexId};
use crate::support::IdVec;

/// Places the vertices of `digraph` and emits its propagation sequence. `vertex` and `tag` say what
/// its vertices and arcs stand for, since the dominator method passes graphs that it derived.
pub(super) fn write(
    builder: &mut Builder,
    digraph: &Digraph,
    components: &Components,
    vertex: impl Fn(VertexId) -> VertexId,
    tag: impl Fn(ArcId) -> Slot,
) -> Result<(), Refusal> {
    let entering = digraph.incident_arcs(Direction::Backward);
    let labels = components.labels();
    let mut local = IdVec::filled(VertexId::default(), digraph.vertex_count);
    for members in components.topological() {
        if let [only] = *members {
            let arcs = entering[only].iter().map(|&arc| (vertex(digraph.arcs[arc].tail), tag(arc)));
            builder.place(vertex(only));
            write_vertex(builder, vertex(only), arcs);
            continue;
        }
        let mut vertices = IdVec::default();
        members.iter().for_each(|&member| local[member] = vertices.push(vertex(member)));
        let arcs = members
            .iter()
            .flat_map(|&member| &entering[member])
            .map(|&arc| (arc, digraph.arcs[arc]));
        let is_inner = |(_, ends): &(ArcId, Ends)| labels[ends.tail] == labels[ends.head];

        let mut subgraph = Digraph { vertex_count: members.len(), arcs: IdVec::default() };
        let mut tags: IdVec<ArcId, Slot> = IdVec::default();
        for (arc, ends) in arcs.clone().filter(is_inner) {
            subgraph.arcs.push(Ends { tail: local[ends.tail], head: local[ends.head] });
            tags.push(tag(arc));
        }
        let block = builder.prepare_block(&subgraph, &vertices, |arc| tags[arc])?;
        for (arc, ends) in arcs.filter(|arc| !is_inner(arc)) {
            builder.emit(vertex(ends.tail), vertex(ends.head), tag(arc));
        }
        builder.emit_block(block)?;
    }
    Ok(())
}

/// Emits the moves of a component that is one vertex, from the tails and tags of its in-arcs.
#[inline]
pub(super) fn write_vertex(
    builder: &mut Builder,
    vertex: VertexId,
    arcs: impl Iterator<Item = (VertexId, Slot)>,
) {
    let mut cycles = None;
    for (tail, tag) in arcs {
        if tail == vertex {
            cycles = Some(builder.add(cycles, Term::Tag(tag)));
        } else {
            builder.emit(tail, vertex, tag);
        }
    }
    if let Some(cycles) = cycles {
        let star = builder.star(vertex, cycles);
        builder.emit_star(vertex, star);
    }
}
