//! The order of a graph without cycles, and a cycle of one that has no order.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cmp::Reverse;

use super::problem::cyclic_parts;
use crate::algebras::{Direction, Distance, MinPlus};
use crate::engine::iterate::{Links, Search};
use crate::graph::{ArcId, Digraph, VertexId};
use crate::support::{Id, IdVec};

/// The topological order that always goes on with the lowest vertex that is ready, or `None` if
/// there is a cycle. Takes O(m + n log n).
pub(super) fn earliest_first(digraph: &Digraph) -> Option<Vec<VertexId>> {
    let successors = digraph.neighbours(Direction::Forward);
    let mut waiting_for = IdVec::filled(0u32, digraph.vertex_count);
    digraph.arcs.iter().for_each(|arc| waiting_for[arc.head] += 1);
    let mut ready: BinaryHeap<_> =
        digraph.vertex_ids().filter(|&vertex| waiting_for[vertex] == 0).map(Reverse).collect();
    let mut order = Vec::with_capacity(digraph.vertex_count);
    while let Some(Reverse(vertex)) = ready.pop() {
        order.push(vertex);
        for &next in &successors[vertex] {
            waiting_for[next] -= 1;
            if waiting_for[next] == 0 {
                ready.push(Reverse(next));
            }
        }
    }
    (order.len() == digraph.vertex_count).then_some(order)
}

/// Among the arcs that `keep` accepts, a shortest cycle through the first that is on any.
pub(super) fn find_cycle(digraph: &Digraph, keep: impl Fn(ArcId) -> bool) -> Option<Vec<ArcId>> {
    let part =
        cyclic_parts(digraph, keep).into_iter().min_by_key(|part| part.arcs[ArcId::new(0)])?;
    let first = ArcId::new(0);
    let ends = part.problem.arcs[first];
    let search = Search {
        algebra: &MinPlus::new(),
        links: &Links::new(&part.problem, Direction::Forward),
        weights: &alloc::vec![Distance::Finite(1u32); part.arcs.len()],
    };
    let (_, trails) = search.best_first(&[(ends.head, Distance::Finite(0))], Some(ends.tail));
    let (_, back) = trails.trace(&part.problem, Direction::Forward, ends.tail);
    Some([first].into_iter().chain(back).map(|arc| part.arcs[arc]).collect())
}
