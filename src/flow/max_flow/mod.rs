//! Maximum flows and minimum cuts, by Dinic's blocking flows.

mod balance;

use alloc::vec::Vec;

use crate::graph::{ArcId, Ends, VertexId};
use crate::support::{Id, IdVec, define_id};

define_id! {
    /// One direction of an arc in the residual graph.
    struct SlotId;
}

#[derive(Clone, Copy, Debug, Default)]
struct Slot {
    head: VertexId,
    opposite: SlotId,
    residual: u64,
}

const UNREACHED: u32 = u32::MAX;

/// A network and a flow in it. Every buffer is kept from one use to the next.
///
/// [`load`](Self::load) a network, then [`augment`](Self::augment). For another pair of vertices
/// in the same network, [`clear_flow`](Self::clear_flow) first.
#[derive(Clone, Debug, Default)]
pub(crate) struct MaxFlow {
    /// The slots out of vertex `v` are `starts[v]..starts[v + 1]`.
    starts: Vec<u32>,
    slots: IdVec<SlotId, Slot>,
    forward: Vec<SlotId>,
    /// The distance from the source, for the vertices in `reached` alone.
    levels: IdVec<VertexId, u32>,
    reached: Vec<VertexId>,
    cursors: IdVec<VertexId, u32>,
    path: Vec<SlotId>,
}

impl MaxFlow {
    /// The capacity of an arc that no minimum cut holds, if some cut does without such arcs.
    pub(crate) const UNLIMITED: u64 = u64::MAX;

    /// Replaces the network, in O(n + m). The arcs are numbered in order and carry no flow.
    pub(crate) fn load(
        &mut self,
        vertex_count: usize,
        arcs: impl Iterator<Item = (Ends, u64)> + Clone,
    ) {
        self.starts.clear();
        self.starts.resize(vertex_count + 1, 0);
        for (ends, _) in arcs.clone() {
            self.starts[ends.tail.index() + 1] += 1;
            self.starts[ends.head.index() + 1] += 1;
        }
        let mut total = 0;
        for start in &mut self.starts {
            total += *start;
            *start = total;
        }
        refill(&mut self.slots, Slot::default(), total as usize);
        refill(&mut self.levels, UNREACHED, vertex_count);
        refill(&mut self.cursors, 0, vertex_count);
        self.cursors.copy_from_slice(&self.starts[..vertex_count]);
        self.reached.clear();
        self.forward.clear();
        for (Ends { tail, head }, capacity) in arcs {
            let [forward, backward] = [tail, head].map(|end| {
                self.cursors[end] += 1;
                SlotId::new(self.cursors[end] as usize - 1)
            });
            self.slots[forward] = Slot { head, opposite: backward, residual: capacity };
            self.slots[backward] = Slot { head: tail, opposite: forward, residual: 0 };
            self.forward.push(forward);
        }
    }

    /// Takes all flow away, in O(m).
    pub(crate) fn clear_flow(&mut self) {
        for arc in 0..self.forward.len() {
            let backward = self.slots[self.forward[arc]].opposite;
            self.push(backward, self.slots[backward].residual);
        }
    }

    pub(crate) fn flow(&self, arc: ArcId) -> u64 {
        self.slots[self.slots[self.forward[arc.index()]].opposite].residual
    }

    /// Adds `amount` to the flow of `arc`, which must have room for it.
    pub(super) fn add_flow(&mut self, arc: ArcId, amount: u64) {
        self.push(self.forward[arc.index()], amount);
    }

    /// Sends as much more as fits from `source` to `target`, but at most `limit`, and returns that
    /// amount. If it is less than `limit`, the flow is maximum and the cut can be read.
    ///
    /// Takes O(n²m) at worst and O(m) for each unit, and touches only what `source` reaches.
    pub(crate) fn augment(&mut self, source: VertexId, target: VertexId, limit: u64) -> u64 {
        assert_ne!(source, target, "a cut needs two vertices");
        let mut sent = 0;
        while sent < limit && self.find_levels(source, target) {
            sent += self.block(source, target, limit - sent);
        }
        sent
    }

    /// Whether `vertex` is on the source's side of the minimum cut nearest to the source.
    pub(crate) fn is_on_source_side(&self, vertex: VertexId) -> bool {
        self.levels[vertex] != UNREACHED
    }

    fn push(&mut self, slot: SlotId, amount: u64) {
        self.slots[slot].residual -= amount;
        let opposite = self.slots[slot].opposite;
        self.slots[opposite].residual += amount;
    }

    /// Layers the residual graph as far as `target`, and tells whether it got there.
    fn find_levels(&mut self, source: VertexId, target: VertexId) -> bool {
        let Self { starts, slots, levels, reached, cursors, .. } = self;
        reached.drain(..).for_each(|vertex| levels[vertex] = UNREACHED);
        (levels[source], cursors[source]) = (0, starts[source.index()]);
        reached.push(source);
        let mut next = 0;
        while let Some(&vertex) = reached.get(next) {
            next += 1;
            let level = levels[vertex] + 1;
            let range = starts[vertex.index()] as usize..starts[vertex.index() + 1] as usize;
            for slot in &(**slots)[range] {
                if slot.residual > 0 && levels[slot.head] == UNREACHED {
                    (levels[slot.head], cursors[slot.head]) = (level, starts[slot.head.index()]);
                    reached.push(slot.head);
                    if slot.head == target {
                        return true;
                    }
                }
            }
        }
        false
    }

    /// Saturates every shortest path. The search runs back from `target`, since every layered
    /// vertex leads back to the source but few lead on to the target.
    fn block(&mut self, source: VertexId, target: VertexId, limit: u64) -> u64 {
        let (mut sent, mut vertex) = (0, target);
        self.path.clear();
        while sent < limit {
            if vertex == source {
                let residuals = self.path.iter().map(|&slot| self.slots[slot].residual);
                let amount = residuals.fold(limit - sent, u64::min);
                (0..self.path.len()).for_each(|step| self.push(self.path[step], amount));
                sent += amount;
                let is_full = |&slot: &SlotId| self.slots[slot].residual == 0;
                if let Some(step) = self.path.iter().position(is_full) {
                    vertex = self.slots[self.path[step]].head;
                    self.path.truncate(step);
                }
            } else if let Some(back) = self.next_step_back(vertex) {
                self.path.push(back.opposite);
                vertex = back.head;
            } else {
                let Some(slot) = self.path.pop() else { break };
                vertex = self.slots[slot].head;
                self.cursors[vertex] += 1;
            }
        }
        sent
    }

    fn next_step_back(&mut self, vertex: VertexId) -> Option<Slot> {
        let (level, end) = (self.levels[vertex] - 1, self.starts[vertex.index() + 1]);
        let cursor = &mut self.cursors[vertex];
        while *cursor < end {
            let slot = self.slots[SlotId::new(*cursor as usize)];
            if self.levels[slot.head] == level && self.slots[slot.opposite].residual > 0 {
                return Some(slot);
            }
            *cursor += 1;
        }
        None
    }
}

fn refill<I, T: Clone>(items: &mut IdVec<I, T>, value: T, count: usize) {
    let mut buffer = Vec::from(core::mem::take(items));
    buffer.clear();
    buffer.resize(count, value);
    *items = buffer.into();
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn flow_and_cut_equal_the_least_of_all_cuts() {
        let (mut random, mut network) = (fastrand::Rng::with_seed(1), MaxFlow::default());
        for _ in 0..2000 {
            let count = random.usize(2..7);
            let arcs: Vec<(Ends, u64)> = (0..random.usize(..16))
                .map(|_| {
                    let [tail, head] = [(); 2].map(|()| VertexId::new(random.usize(..count)));
                    (Ends { tail, head }, random.u64(..6))
                })
                .collect();
            network.load(count, arcs.iter().copied());
            for target in 1..count {
                let capacity = |side: u32| -> u64 {
                    let holds = |vertex: VertexId| side >> vertex.index() & 1 == 1;
                    let cut = arcs.iter().filter(|(arc, _)| holds(arc.tail) && !holds(arc.head));
                    cut.map(|(_, capacity)| capacity).sum()
                };
                let sides = (0..1 << count).filter(|side| side & 1 == 1 && side >> target & 1 == 0);
                let least = sides.map(capacity).min().unwrap();
                let (source, target) = (VertexId::new(0), VertexId::new(target));
                network.clear_flow();
                assert_eq!(network.augment(source, target, 2), least.min(2));
                assert_eq!(network.augment(source, target, u64::MAX), least.saturating_sub(2));
                let side = (0..count).filter(|&it| network.is_on_source_side(VertexId::new(it)));
                assert_eq!(capacity(side.map(|vertex| 1 << vertex).sum()), least);
            }
        }
    }
}
