//! Elimination orders.

mod disjoint_paths;
mod minimum_degree;
mod nested_dissection;
mod separator;

use super::block::{EliminationTree, Pattern, TreeColumn};
use crate::graph::{Adjacency, Digraph, VertexId};
use crate::support::{Groups, Id, IdVec};

/// An [`Order`](crate::Order) in terms of a [`Digraph`].
#[derive(Clone, Debug)]
pub(crate) enum Ordering {
    MinimumDegree,
    NestedDissection,
    /// Smaller ranks first.
    Ranked(IdVec<VertexId, u32>),
}

/// Orders `subgraph`, whose vertices stand for `vertices`, and finds its fill. `None` if that is
/// more than `limit`.
pub(super) fn eliminate(
    subgraph: &Digraph,
    vertices: &IdVec<VertexId, VertexId>,
    ordering: &Ordering,
    limit: usize,
) -> Option<(IdVec<TreeColumn, VertexId>, Pattern)> {
    let neighbours = undirected_neighbours(subgraph);
    let mut order = match ordering {
        Ordering::Ranked(ranks) => {
            let mut order: IdVec<TreeColumn, VertexId> = subgraph.vertex_ids().collect();
            order.sort_unstable_by_key(|&local| ranks[vertices[local]]);
            order
        }
        _ if subgraph.vertex_count <= 2 => subgraph.vertex_ids().collect(),
        Ordering::MinimumDegree => minimum_degree::order(&neighbours, &[], limit)?.into(),
        Ordering::NestedDissection => nested_dissection::order(&neighbours, limit)?.into(),
    };
    let mut tree = EliminationTree::new(&neighbours, &order);
    if !matches!(ordering, Ordering::Ranked(_)) {
        tree.postorder(&mut order);
    }
    let pattern = Pattern::new(&neighbours, &order, tree, limit)?;
    Some((order, pattern))
}

/// Each vertex's neighbours on either side, once each and without itself.
fn undirected_neighbours(digraph: &Digraph) -> Adjacency {
    let arcs = digraph.arcs.iter().flat_map(|arc| [(arc.tail, arc.head), (arc.head, arc.tail)]);
    let mut neighbours: Adjacency = Groups::new(digraph.vertex_count, arcs);
    let mut listed_for = IdVec::filled(VertexId::new(digraph.vertex_count), digraph.vertex_count);
    neighbours.retain(|vertex, other, _| {
        (other != vertex) & (core::mem::replace(&mut listed_for[other], vertex) != vertex)
    });
    neighbours
}
