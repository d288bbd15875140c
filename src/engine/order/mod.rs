//! Elimination orders.

mod minimum_degree;
mod nested_dissection;
mod separator;

use alloc::vec::Vec;

use super::block::{Column, EliminationTree, Pattern};
use crate::graph::{Adjacency, Digraph, VertexId};
use crate::support::{Groups, IdVec};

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
) -> Option<(IdVec<Column, VertexId>, Pattern)> {
    let neighbours = undirected_neighbours(subgraph);
    let postordered =
        |order: Vec<VertexId>| EliminationTree::new(&neighbours, &order.into()).postorder();
    let order = match ordering {
        Ordering::Ranked(ranks) => {
            let mut order: IdVec<Column, VertexId> = subgraph.vertex_ids().collect();
            order.sort_unstable_by_key(|&local| ranks[vertices[local]]);
            order
        }
        _ if subgraph.vertex_count <= 2 => subgraph.vertex_ids().collect(),
        Ordering::MinimumDegree => postordered(minimum_degree::order(&neighbours, &[], limit)?),
        Ordering::NestedDissection => postordered(nested_dissection::order(&neighbours, limit)?),
    };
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
