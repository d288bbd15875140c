//! Decomposition by strong components (Tarjan 1975, section 5).

use alloc::vec::Vec;

use super::builder::{Builder, Refusal};
use super::sink::{Sink, Term};
use crate::algebras::Direction;
use crate::engine::eliminate::instruction::Slot;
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
    if digraph.vertex_count > 1 && components.topological().nth(1).is_none() {
        let vertices = digraph.vertex_ids().map(vertex).collect();
        let block = builder.prepare_block(digraph, &vertices, tag)?;
        return builder.emit_block(block);
    }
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
        let mut vertices: IdVec<VertexId, _> = Vec::with_capacity(members.len()).into();
        members.iter().for_each(|&member| local[member] = vertices.push(vertex(member)));
        let most = members.iter().map(|&member| entering[member].len()).sum();
        let (mut arcs, mut tags) = (Vec::with_capacity(most), Vec::with_capacity(most));
        for &head in members {
            for &arc in &entering[head] {
                let tail = digraph.arcs[arc].tail;
                if labels[tail] == labels[head] {
                    arcs.push(Ends { tail: local[tail], head: local[head] });
                    tags.push(tag(arc));
                } else {
                    builder.emit(vertex(tail), vertex(head), tag(arc));
                }
            }
        }
        let subgraph = Digraph { vertex_count: members.len(), arcs: arcs.into() };
        let block = builder.prepare_block(&subgraph, &vertices, |arc| tags[arc.index()])?;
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
