//! One word of facts, at every node.

use alloc::vec::Vec;

use crate::graph::VertexId;
use crate::support::IdVec;

/// What a node does to one word. No fact is both generated and passed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Transfer {
    pub(super) generated: u64,
    pub(super) passed: u64,
}

impl Transfer {
    pub(super) const IDENTITY: Self = Self { generated: 0, passed: u64::MAX };

    pub(super) fn then(self, next: Self) -> Self {
        Self {
            generated: self.generated & next.passed | next.generated,
            passed: self.passed & next.passed,
        }
    }

    /// Lets a fact leave if either does.
    pub(super) fn join(self, other: Self) -> Self {
        let generated = self.generated | other.generated;
        Self { generated, passed: (self.passed | other.passed) & !generated }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub(super) arriving: u64,
    pub(super) passed: u64,
}

impl Cell {
    const EMPTY: Self = Self { arriving: 0, passed: u64::MAX };

    /// Lets `facts` arrive, and returns those that now begin to leave.
    #[inline(always)]
    pub(super) fn receive(&mut self, facts: u64) -> u64 {
        let new = facts & !self.arriving & self.passed;
        self.arriving |= facts;
        new
    }
}

/// One word of the solution and of the effects.
#[derive(Clone)]
pub(in crate::dataflow::bits) struct Layer {
    pub(super) cells: IdVec<VertexId, Cell>,
    /// Apart from the cells, since a repair seldom needs it.
    pub(super) generated: IdVec<VertexId, u64>,
    pub(super) boundary: u64,
}

impl Layer {
    /// No facts and no effects.
    pub(super) fn new(node_count: usize) -> Self {
        // Most passes add a few nodes, and the first should not make every layer move.
        let capacity = node_count + node_count / 16;
        let mut cells = Vec::with_capacity(capacity);
        cells.resize(node_count, Cell::EMPTY);
        let mut generated = Vec::with_capacity(capacity);
        generated.resize(node_count, 0);
        Self { cells: cells.into(), generated: generated.into(), boundary: 0 }
    }

    /// Leaves `node` without facts and effects. It may be the one after the last.
    pub(super) fn clear(&mut self, node: VertexId) {
        if node.index() == self.cells.len() {
            self.cells.push(Cell::EMPTY);
            self.generated.push(0);
        } else {
            self.cells[node] = Cell::EMPTY;
            self.generated[node] = 0;
        }
    }

    #[inline]
    pub(super) fn transfer(&self, node: VertexId) -> Transfer {
        Transfer { generated: self.generated[node], passed: self.cells[node].passed }
    }

    /// Leaves the solution as it is.
    #[inline]
    pub(super) fn set_transfer(&mut self, node: VertexId, transfer: Transfer) {
        self.generated[node] = transfer.generated;
        self.cells[node].passed = transfer.passed;
    }

    #[inline(always)]
    pub(in crate::dataflow::bits) fn arriving(&self, node: VertexId) -> u64 {
        self.cells[node].arriving
    }

    #[inline(always)]
    pub(in crate::dataflow::bits) fn leaving(&self, node: VertexId, is_dead: bool) -> u64 {
        let Cell { arriving, passed } = self.cells[node];
        arriving & passed | if is_dead { 0 } else { self.generated[node] }
    }
}
