//! Dropping what lies on no path over the limit, and taking the rest apart.

use alloc::vec::Vec;

use super::lengths::WholeLengths;
use super::problem::DeletionProblem;
use crate::algebras::Direction;
use crate::graph::{ArcId, Components, Digraph, Ends, Shape, VertexId};
use crate::support::{Groups, Id, IdVec, define_id, ids};

define_id! {
    struct PartId;
}

/// A connected problem whose answer does not depend on that of any other part.
pub(super) struct Part {
    pub(super) problem: DeletionProblem,
    /// What each of its vertices is in the whole.
    pub(super) originals: IdVec<VertexId, VertexId>,
}

/// The parts, each made when it is asked for. Takes O(n + m) in all.
pub(super) fn parts(whole: &DeletionProblem) -> impl Iterator<Item = Part> {
    let (arcs, count) = (&whole.digraph.arcs, whole.digraph.vertex_count);
    let [before, after] = [Direction::Forward, Direction::Backward]
        .map(|direction| whole.delays(&whole.no_cuts(), direction));
    let is_critical = |&arc: &ArcId| {
        before[arcs[arc].tail] + whole.lengths[arc] + after[arcs[arc].head] > whole.limit
    };
    let critical: Vec<ArcId> = arcs.ids().filter(is_critical).collect();

    let both_ways = critical.iter().flat_map(|&arc| {
        [Direction::Forward, Direction::Backward].map(|direction| arcs[arc].along(direction))
    });
    let labels = Components::new(&Groups::new(count, both_ways)).labels();
    let part_of = |vertex: VertexId| PartId::new(labels[vertex] as usize);
    let vertices_of =
        Groups::new(count, whole.order.iter().map(|&vertex| (part_of(vertex), vertex)));
    let arcs_of = Groups::new(count, critical.iter().map(|&arc| (part_of(arcs[arc].tail), arc)));

    let mut local = IdVec::filled(VertexId::default(), count);
    ids::<PartId>(count).filter_map(move |part| {
        let own_arcs = Some(&arcs_of[part]).filter(|own| !own.is_empty())?.iter();
        let mut originals = IdVec::default();
        vertices_of[part].iter().for_each(|&vertex| local[vertex] = originals.push(vertex));
        let renumber =
            |&arc: &ArcId| Ends { tail: local[arcs[arc].tail], head: local[arcs[arc].head] };
        let digraph = Digraph {
            vertex_count: originals.len(),
            arcs: own_arcs.clone().map(renumber).collect(),
        };
        let lengths = own_arcs.map(|&arc| whole.lengths[arc]).collect();
        let problem = DeletionProblem::new(
            Shape::of(digraph),
            originals.ids().collect(),
            WholeLengths { lengths, limit: whole.limit },
            originals.iter().map(|&vertex| whole.costs[vertex]).collect(),
            whole.operation,
        );
        Some(Part { problem, originals })
    })
}
