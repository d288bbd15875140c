//! What a strategy produces.

use alloc::sync::Arc;
use alloc::vec::Vec;
use core::ops::Range;

use once_cell::race::OnceBox;

use super::Strategy;
use super::block::Block;
use super::demand::DemandIndex;
use super::update::Dependencies;
use crate::graph::{ArcId, Position, VertexId};
use crate::support::{Id, IdVec, define_id};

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
pub(super) enum Operation {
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

/// A stretch of the propagation sequence.
#[derive(Clone, Debug)]
pub(super) enum Stage {
    Moves(Range<usize>),
    /// The moves that are implicit in the block with this index.
    Block(usize),
}

#[derive(Debug)]
pub(crate) struct Program {
    pub(crate) strategy: Strategy,
    pub(crate) positions: Arc<IdVec<VertexId, Position>>,
    pub(crate) vertex_at: IdVec<Position, VertexId>,
    pub(crate) slot_count: usize,
    pub(super) operations: Vec<Operation>,
    pub(super) blocks: Vec<Block>,
    pub(super) moves: Vec<Move>,
    pub(super) stages: Vec<Stage>,
    /// The number of steps before the longest phase in which values only fan out. The two searches
    /// of a pair query meet there. Any point gives the right answer.
    pub(super) turn: usize,
    // Indexes for pair queries and for updates, each built on first use.
    pub(super) demand: OnceBox<DemandIndex>,
    pub(super) dependencies: OnceBox<Dependencies>,
}

impl Program {
    /// The whole propagation sequence, with the blocks written out.
    pub(super) fn sequence(&self) -> impl Iterator<Item = Move> {
        self.stages.iter().flat_map(|stage| {
            let (moves, block) = match stage {
                Stage::Moves(range) => (&self.moves[range.clone()], None),
                Stage::Block(index) => (&[][..], Some(&self.blocks[*index])),
            };
            moves.iter().copied().chain(block.into_iter().flat_map(Block::moves))
        })
    }

    /// The only block, if it is the whole program.
    pub(super) fn sole_block(&self) -> Option<&Block> {
        match &self.blocks[..] {
            [block]
                if self.moves.is_empty()
                    && block.pattern.column_count() == self.positions.len() =>
            {
                Some(block)
            }
            _ => None,
        }
    }

    pub(crate) fn step_count(&self) -> usize {
        self.moves.len() + self.blocks.iter().map(Block::slot_count).sum::<usize>()
    }

    pub(crate) fn fill(&self) -> usize {
        self.blocks.iter().map(|block| block.pattern.entry_count()).sum()
    }
}
