//! A function's equations in one direction, as a flat list in the order of a sweep.
//!
//! Every operation has the same shape, so running the list mispredicts no branch. That, more than
//! the number of operations, is what a worklist pays for on small functions.

use alloc::vec::Vec;
use core::ops::Range;

use crate::dataflow::ControlFlow;
use crate::graph::{Adjacency, Vertex, VertexId, mark_reached};
use crate::support::{Groups, Id, IdVec, define_id};

define_id! {
    /// A set of facts within a tile: two for each block, and two for the boundary after them.
    pub(super) struct Row;
}

impl Row {
    /// The meet of what flows into `block`.
    #[inline(always)]
    pub(super) fn arriving(block: VertexId) -> Self {
        Self::new(2 * block.index())
    }

    /// What the block's effects make of that.
    #[inline(always)]
    pub(super) fn leaving(block: VertexId) -> Self {
        Self::new(2 * block.index() + 1)
    }
}

#[inline]
pub(super) fn row_count(blocks: usize) -> usize {
    2 * (blocks + 1)
}

/// Meets two rows into what arrives at `block`, and applies its effects. A block with more sources
/// has more operations, each of which takes the result so far as one of its two.
#[derive(Clone, Copy)]
pub(super) struct Operation {
    pub(super) block: VertexId,
    pub(super) sources: [Row; 2],
}

/// An edge whose source comes no earlier in the list than its target.
#[derive(Clone, Copy)]
pub(super) struct BackEdge {
    pub(super) source: VertexId,
    pub(super) target: VertexId,
    /// The first operation of the target, from which a new fact must be swept.
    pub(super) restart: u32,
}

/// Blocks that may need more than one sweep, as the ends of their operations and back edges.
pub(super) struct Loop {
    pub(super) operations_end: usize,
    pub(super) back_edges_end: usize,
}

pub(in crate::dataflow) struct Schedule {
    pub(super) operations: Vec<Operation>,
    pub(super) loops: Vec<Loop>,
    pub(super) back_edges: Vec<BackEdge>,
    /// The blocks that take no part.
    pub(super) dead: Vec<VertexId>,
    /// The block after the last, which sends out the facts assumed at the boundary.
    pub(super) boundary: VertexId,
}

impl Schedule {
    pub(in crate::dataflow) fn backward<V: Vertex>(flow: &ControlFlow<V>) -> Self {
        Self::new(&flow.successors, &flow.order.blocks, flow.order.loops.iter().cloned())
    }

    pub(in crate::dataflow) fn forward<V: Vertex>(flow: &ControlFlow<V>) -> Self {
        let is_live = mark_reached(&flow.successors, [flow.entry]);
        let arcs = flow
            .graph
            .digraph
            .arcs
            .iter()
            .filter(|arc| is_live[arc.tail])
            .map(|arc| (arc.head, arc.tail));
        let boundary = VertexId::new(flow.block_count());
        let predecessors = Groups::new(flow.block_count(), arcs.chain([(flow.entry, boundary)]));

        let blocks = &flow.order.blocks;
        let (mut order, mut loops) = (Vec::with_capacity(blocks.len()), Vec::new());
        let mut append = |stretch: &[VertexId]| {
            order.extend(stretch.iter().rev().filter(|&&block| is_live[block]));
            order.len()
        };
        let mut end = blocks.len();
        for members in flow.order.loops.iter().rev() {
            loops.push(append(&blocks[members.end..end])..append(&blocks[members.clone()]));
            end = members.start;
        }
        append(&blocks[..end]);
        let dead = is_live.ids().filter(|&block| !is_live[block]).collect();
        Self { dead, ..Self::new(&predecessors, &order, loops.into_iter()) }
    }

    /// `cyclic` gives the stretches of `order` that are loops. Outside them, sources come first.
    fn new(
        sources: &Adjacency,
        order: &[VertexId],
        cyclic: impl Iterator<Item = Range<usize>>,
    ) -> Self {
        let mut schedule = Self {
            operations: Vec::with_capacity(order.len() + sources.items().len() / 4),
            loops: Vec::new(),
            back_edges: Vec::new(),
            dead: Vec::new(),
            boundary: VertexId::new(sources.key_count()),
        };
        let mut is_ahead: IdVec<VertexId, bool> = IdVec::default();
        let mut done = 0;
        for members in cyclic {
            order[done..members.start]
                .iter()
                .for_each(|&block| schedule.push(block, &sources[block], |_| false));
            done = members.end;
            if is_ahead.is_empty() {
                is_ahead = IdVec::filled(false, sources.key_count() + 1);
                schedule.back_edges.reserve(sources.key_count() / 4);
            }
            order[members.clone()].iter().for_each(|&block| is_ahead[block] = true);
            for &block in &order[members] {
                schedule.push(block, &sources[block], |source| is_ahead[source]);
                is_ahead[block] = false;
            }
            schedule.loops.push(Loop {
                operations_end: schedule.operations.len(),
                back_edges_end: schedule.back_edges.len(),
            });
        }
        order[done..].iter().for_each(|&block| schedule.push(block, &sources[block], |_| false));
        schedule
    }

    #[inline(always)]
    fn push(&mut self, block: VertexId, sources: &[VertexId], is_ahead: impl Fn(VertexId) -> bool) {
        let (first, last) = match *sources {
            [] => (self.boundary, self.boundary),
            [first, ..] => (first, sources[sources.len() - 1]),
        };
        let restart = self.operations.len() as u32;
        self.operations
            .push(Operation { block, sources: [Row::leaving(first), Row::leaving(last)] });
        if (sources.len() > 2) | is_ahead(first) | is_ahead(last) {
            for &source in sources.get(1..sources.len() - 1).unwrap_or_default() {
                self.operations.push(Operation {
                    block,
                    sources: [Row::arriving(block), Row::leaving(source)],
                });
            }
            let ahead = sources.iter().filter(|&&source| is_ahead(source));
            self.back_edges.extend(ahead.map(|&source| BackEdge {
                source,
                target: block,
                restart,
            }));
        }
    }
}
