//! The instructions of a program.

use crate::algebras::Direction;
use crate::graph::{ArcId, Position, VertexId};
use crate::support::{Id, define_id};

define_id! {
    /// A tag. The first slots hold the weights of the arcs, and every other tag is computed once,
    /// from earlier slots.
    pub(super) struct Slot;
}

impl From<ArcId> for Slot {
    #[inline]
    fn from(arc: ArcId) -> Self {
        Self::new(arc.index())
    }
}

/// One operation of factoring. Each starts the next slot or adds to the last one.
#[derive(Clone, Copy, Debug)]
pub(super) enum TagOperation {
    Copy(Slot),
    Product(Slot, Slot),
    /// Starts a slot with the star of the cycles through a vertex.
    Star(Slot, VertexId),
    Add(Slot),
    AddProduct(Slot, Slot),
    /// Fills all the slots of the block with this index.
    Eliminate(u32),
}

/// `x(to) ⊕= x(from) ⊙ tag`, or `x(to) = x(to) ⊙ tag` if the two ends are one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Move<End = Position> {
    pub(super) from: End,
    pub(super) to: End,
    pub(super) tag: Slot,
}

impl<End> Move<End> {
    #[inline]
    pub(super) fn map<Other>(self, rename: impl Fn(End) -> Other) -> Move<Other> {
        Move { from: rename(self.from), to: rename(self.to), tag: self.tag }
    }
}

impl Move {
    /// This move as a value travelling in `direction` takes it.
    #[inline(always)]
    pub(super) fn along(self, direction: Direction) -> Self {
        match direction {
            Direction::Forward => self,
            Direction::Backward => Self { from: self.to, to: self.from, tag: self.tag },
        }
    }
}

/// A tag that an update is to recompute. Every tag that it depends on has an earlier time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Due(u64);

impl Due {
    /// One number, so that the heap compares without a branch.
    pub(super) fn new(time: usize, slot: Slot) -> Self {
        Self((time as u64) << 32 | slot.index() as u64)
    }

    pub(super) fn slot(self) -> Slot {
        Slot::new(self.0 as u32 as usize)
    }
}
