//! Maximum flows and minimum cuts, by Dinic's blocking flows.

mod balance;
mod between;

use alloc::vec::Vec;

use crate::graph::{ArcId, Ends, VertexId};
use crate::support::{Id, IdVec, define_id};

define_id! {
    /// One direction of an arc in the residual graph.
    struct SlotId;
}

#[derive(Clone, Copy, Debug, Default)]
struct ResidualArc {
    head: VertexId,
    opposite: SlotId,
    residual: u64,
}

const UNREACHED: u32 = u32::MAX;

/// A network and a flow in it. Every buffer is kept from one use to the next.
///
/// [`load`](Self::load) a network, then balance it or send flow between two vertices.
#[derive(Clone, Debug, Default)]
pub(crate) struct Dinic {
    /// The slots out of vertex `v` are `starts[v]..starts[v + 1]`.
    starts: Vec<u32>,
    slots: IdVec<SlotId, ResidualArc>,
    forward: Vec<SlotId>,
    /// The distance from the source, for the vertices in `reached` alone.
    levels: IdVec<VertexId, u32>,
    reached: Vec<VertexId>,
    cursors: IdVec<VertexId, u32>,
    path: Vec<SlotId>,
}

impl Dinic {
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
        refill(&mut self.slots, ResidualArc::default(), total as usize);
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
            self.slots[forward] = ResidualArc { head, opposite: backward, residual: capacity };
            self.slots[backward] = ResidualArc { head: tail, opposite: forward, residual: 0 };
            self.forward.push(forward);
        }
    }

    pub(crate) fn flow(&self, arc: ArcId) -> u64 {
        self.slots[self.slots[self.forward[arc.index()]].opposite].residual
    }

    /// Adds `amount` to the flow of `arc`, which must have room for it.
    pub(crate) fn add_flow(&mut self, arc: ArcId, amount: u64) {
        self.push(self.forward[arc.index()], amount);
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
}

fn refill<I, T: Clone>(items: &mut IdVec<I, T>, value: T, count: usize) {
    let mut buffer = Vec::from(core::mem::take(items));
    buffer.clear();
    buffer.resize(count, value);
    *items = buffer.into();
}
