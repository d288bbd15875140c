//! What a strategy produces.

mod evaluate;
mod propagate;

use alloc::sync::Arc;
use alloc::vec::Vec;
use core::ops::Range;

use smallvec::SmallVec;

use super::block::Block;
use super::instruction::{Move, TagOperation};
use crate::graph::{Position, VertexId};
use crate::support::{Id, IdVec, ids};

/// A range that takes eight bytes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Span(u32, u32);

impl Span {
    #[inline(always)]
    pub(super) fn new(range: Range<usize>) -> Self {
        Self(range.start as u32, range.end as u32)
    }

    #[inline(always)]
    pub(super) fn range(self) -> Range<usize> {
        self.0 as usize..self.1 as usize
    }
}

/// A stretch of the propagation sequence.
#[derive(Clone, Copy, Debug)]
pub(super) enum ProgramStage {
    Moves(Span),
    /// Moves that take the initial values inside a loop to its header. Going forward they do nothing
    /// unless there is such a value, and it would be at one of these positions.
    Interior(Span, Span),
    /// The moves that are implicit in the block with this index.
    Block(u32),
}

#[derive(Debug)]
pub(crate) struct Program {
    pub(crate) vertex_count: usize,
    /// `None` if every vertex keeps its own number.
    pub(super) positions: Option<Arc<[Position]>>,
    /// The inverse, which is then empty.
    pub(super) vertices: IdVec<Position, VertexId>,
    pub(crate) slot_count: usize,
    pub(super) operations: Vec<TagOperation>,
    pub(super) blocks: Vec<Block>,
    pub(super) moves: Vec<Move>,
    pub(super) stages: SmallVec<[ProgramStage; 3]>,
    /// The number of steps before the longest phase in which values only fan out. The two searches
    /// of a pair query meet there. Any point gives the right answer.
    pub(super) turn: usize,
}

impl Program {
    #[inline(always)]
    pub(crate) fn position(&self, vertex: VertexId) -> Position {
        self.positions.as_ref().map_or(Position::new(vertex.index()), |all| all[vertex.index()])
    }

    #[inline(always)]
    pub(crate) fn vertex_at(&self, position: Position) -> VertexId {
        self.vertices.get(position.index()).copied().unwrap_or(VertexId::new(position.index()))
    }

    /// The whole propagation sequence, with the blocks written out.
    pub(super) fn sequence(&self) -> impl Iterator<Item = Move> {
        self.stages.iter().flat_map(|stage| {
            let (moves, block) = match stage {
                ProgramStage::Moves(span) | ProgramStage::Interior(span, _) => {
                    (&self.moves[span.range()], None)
                }
                ProgramStage::Block(index) => (&[][..], Some(&self.blocks[*index as usize])),
            };
            moves.iter().copied().chain(block.into_iter().flat_map(Block::moves))
        })
    }

    /// The only block, if it is the whole program.
    pub(super) fn sole_block(&self) -> Option<&Block> {
        match &self.blocks[..] {
            [block]
                if self.moves.is_empty() && block.pattern.column_count() == self.vertex_count =>
            {
                Some(block)
            }
            _ => None,
        }
    }

    pub(crate) fn step_count(&self) -> usize {
        self.moves.len() + self.blocks.iter().map(Block::slot_count).sum::<usize>()
    }

    /// About how many operations it takes to factor and to solve once.
    pub(crate) fn operation_count(&self) -> u64 {
        let mut count = (self.operations.len() + self.step_count()) as u64;
        for block in &self.blocks {
            for column in ids(block.pattern.column_count()) {
                count += (block.pattern.entries(column).count() as u64).pow(2);
            }
        }
        count
    }

    pub(crate) fn fill(&self) -> usize {
        self.blocks.iter().map(|block| block.pattern.entry_count()).sum()
    }
}
