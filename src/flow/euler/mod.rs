//! From a flow to a walk.

mod exits;
mod side_by_side;

use alloc::vec::Vec;

use self::exits::Exits;
use super::paper::Network;
use crate::graph::{ArcId, VertexId};
use crate::network::min_cost::Amounts;

/// With more vertices, each step is a cache miss.
const MAX_CACHED_VERTICES: usize = 1 << 15;

/// A closed walk that takes each arc as often as it carries flow, and ends with the counter. All
/// flow must be reachable from `start`, the counter's head. Takes time linear in the result.
pub(super) fn closed_walk(network: &Network, mut amounts: Amounts, start: VertexId) -> Vec<ArcId> {
    let Some(counter) = network.counter.filter(|&counter| amounts[counter] > 0) else {
        return Vec::new();
    };
    let mut walk = Vec::with_capacity(amounts.iter().sum::<i64>() as usize);
    amounts[counter] -= 1;
    let used = network.arcs.enumerated().filter(|&(id, _)| amounts[id] > 0);
    let used = used.map(|(id, arc)| (id, arc.ends, amounts[id] as u32));
    let exits = Exits::new(network.supplies.len(), used);
    drop(amounts);
    if network.supplies.len() <= MAX_CACHED_VERTICES {
        hierholzer(exits, start, &mut walk);
    } else {
        side_by_side::walk(exits, start, &mut walk);
    }
    walk.push(counter);
    walk
}

/// Hierholzer's method goes on until it is stuck, and splices in more cycles as it backs up.
fn hierholzer(mut exits: Exits, start: VertexId, walk: &mut Vec<ArcId>) {
    let mut open = Vec::new();
    let mut vertex = start;
    loop {
        if let Some((arc, head)) = exits.take(vertex) {
            open.push((arc, vertex));
            vertex = head;
        } else if let Some((arc, tail)) = open.pop() {
            walk.push(arc);
            vertex = tail;
        } else {
            break;
        }
    }
    walk.reverse();
}
