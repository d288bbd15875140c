//! Elimination orders.

mod minimum_degree;

use alloc::vec::Vec;

use super::block::{Column, EliminationTree, Pattern};
use crate::graph::{Adjacency, Digraph, VertexId};
use crate::support::{Groups, IdVec};

/// An [`Order`](crate::Order) in terms of a [`Digraph`].
#[derive(Clone, Debug)]
pub(crate) enum Ordering {
    MinimumDegree,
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
) -> Option<(IdVec<Column, VertexId>, Pattern)> {
    let neighbours = undirected_neighbours(subgraph);
    let mut order: IdVec<Column, VertexId> = subgraph.vertex_ids().collect();
    match ordering {
        Ordering::Ranked(ranks) => order.sort_unstable_by_key(|&local| ranks[vertices[local]]),
        _ if order.len() <= 2 => {}
        Ordering::MinimumDegree => {
            order = EliminationTree::new(
                &neighbours,
                &minimum_degree::order(&neighbours, limit)?.into(),
            )
            .postorder()
        }
    }
    let pattern = Pattern::new(&neighbours, &order, limit)?;
    Some((order, pattern))
}

/// Each vertex's neighbours on either side, once each and without itself.
fn undirected_neighbours(digraph: &Digraph) -> Adjacency {
    let arcs = digraph.arcs.iter().flat_map(|arc| [(arc.tail, arc.head), (arc.head, arc.tail)]);
    let repeated: Adjacency = Groups::new(digraph.vertex_count, arcs);
    let mut listed_for: IdVec<VertexId, VertexId> = digraph.vertex_ids().collect();
    let (mut starts, mut neighbours) = (alloc::vec![0], Vec::new());
    for vertex in digraph.vertex_ids() {
        listed_for[vertex] = vertex;
        neighbours.extend(
            repeated[vertex]
                .iter()
                .filter(|&&other| core::mem::replace(&mut listed_for[other], vertex) != vertex),
        );
        starts.push(neighbours.len() as u32);
    }
    Groups::from_parts(starts, neighbours)
}
