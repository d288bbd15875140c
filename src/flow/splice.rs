//! From a flow to a walk.

use alloc::vec::Vec;

use super::balancing::Amounts;
use super::network::Network;
use crate::graph::{ArcId, VertexId};
use crate::support::{Groups, IdVec};

/// A closed walk that takes each arc as often as it carries flow, and ends with the counter. All
/// flow must be reachable from `start`, the counter's head. Hierholzer's method splices each cycle
/// into the walk where it first touches it, in time linear in the result.
pub(super) fn closed_walk(network: &Network, mut amounts: Amounts, start: VertexId) -> Vec<ArcId> {
    let Some(counter) = network.counter.filter(|&counter| amounts[counter] > 0) else {
        return Vec::new();
    };
    let used = network.arcs.enumerated().filter(|&(arc, _)| amounts[arc] > 0);
    let leaving: Groups<VertexId, ArcId> =
        Groups::new(network.supplies.len(), used.map(|(id, arc)| (arc.ends.tail, id)));
    let mut spent: IdVec<VertexId, u32> = IdVec::filled(0, network.supplies.len());
    let mut finished = Vec::with_capacity(amounts.iter().sum::<i64>() as usize);
    finished.push(counter);
    amounts[counter] -= 1;
    let (mut open, mut vertex) = (Vec::new(), start);
    loop {
        match leaving[vertex].get(spent[vertex] as usize) {
            Some(&arc) if amounts[arc] == 0 => spent[vertex] += 1,
            Some(&arc) => {
                amounts[arc] -= 1;
                open.push(arc);
                vertex = network.arcs[arc].ends.head;
            }
            None => {
                let Some(arc) = open.pop() else { break };
                finished.push(arc);
                vertex = network.arcs[arc].ends.tail;
            }
        }
    }
    finished.reverse();
    finished
}
