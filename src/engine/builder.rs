//! The pen with which strategies write a [`Program`].

use alloc::sync::Arc;
use alloc::vec::Vec;

use once_cell::race::OnceBox;

use super::block::Block;
use super::order;
use super::program::{Move, Operation, Program, Slot, Stage};
use super::{Settings, Strategy};
use crate::graph::{ArcId, Digraph, Error, Position, VertexId};
use crate::support::{Id, IdVec, MAX_IDS};

/// Why planning stopped.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Refusal {
    Fill { limit: usize },
    Tags,
}

impl<V> From<Refusal> for Error<V> {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::Fill { limit } => Self::FillLimit { limit },
            Refusal::Tags => Self::TooLarge { what: "tags", limit: MAX_IDS },
        }
    }
}

/// A summand of a tag.
#[derive(Clone, Copy)]
pub(super) enum Term {
    Tag(Slot),
    Product(Slot, Slot),
}

/// A point in the propagation sequence.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    moves: usize,
    stages: usize,
}

pub(super) struct Builder<'a> {
    settings: &'a Settings,
    positions: IdVec<VertexId, Position>,
    vertex_at: IdVec<Position, VertexId>,
    slot_count: usize,
    /// The last slot, while nothing has read it and terms can still be added to it.
    open: Option<Slot>,
    fill: usize,
    operations: Vec<Operation>,
    blocks: Vec<Block>,
    moves: Vec<Move<VertexId>>,
    stages: Vec<Stage>,
    /// How many of `moves` the stages cover.
    staged: usize,
    block_steps: usize,
    /// See [`Program::turn`], and the number of steps in the phase after it.
    turn: (usize, usize),
}

impl<'a> Builder<'a> {
    pub(super) fn new(digraph: &Digraph, settings: &'a Settings) -> Self {
        Self {
            settings,
            positions: IdVec::filled(Position::new(0), digraph.vertex_count),
            vertex_at: Vec::with_capacity(digraph.vertex_count).into(),
            slot_count: digraph.arcs.len(),
            open: None,
            fill: 0,
            operations: Vec::new(),
            blocks: Vec::new(),
            moves: Vec::new(),
            stages: Vec::new(),
            staged: 0,
            block_steps: 0,
            turn: (0, 0),
        }
    }

    /// Gives `vertex` its position. Every vertex is placed once.
    #[inline]
    pub(super) fn place(&mut self, vertex: VertexId) {
        self.positions[vertex] = self.vertex_at.push(vertex);
    }

    #[inline]
    pub(super) fn emit(&mut self, from: VertexId, to: VertexId, tag: Slot) {
        self.read(tag);
        self.moves.push(Move { from, to, tag });
    }

    /// The slot of `sum ⊕ term`, where `None` is an empty sum. `sum` must not be used again.
    #[inline]
    pub(super) fn add(&mut self, sum: Option<Slot>, term: Term) -> Slot {
        match term {
            Term::Tag(tag) => self.read(tag),
            Term::Product(a, b) => [a, b].into_iter().for_each(|tag| self.read(tag)),
        }
        let Some(sum) = sum else {
            return match term {
                Term::Tag(tag) => tag,
                Term::Product(a, b) => self.start_slot(Operation::Product(a, b)),
            };
        };
        let sum = if self.open == Some(sum) { sum } else { self.start_slot(Operation::Copy(sum)) };
        self.operations.push(match term {
            Term::Tag(tag) => Operation::Add(tag),
            Term::Product(a, b) => Operation::AddProduct(a, b),
        });
        sum
    }

    #[inline]
    pub(super) fn product(&mut self, a: Slot, b: Slot) -> Slot {
        self.add(None, Term::Product(a, b))
    }

    /// Emits the move that takes `vertex` round the cycles that `cycles` sums.
    pub(super) fn emit_star(&mut self, vertex: VertexId, cycles: Slot) {
        let star = self.start_slot(Operation::Star(cycles, vertex));
        self.emit(vertex, vertex, star);
    }

    /// Orders and places the vertices of `subgraph`, and prepares their elimination. `vertices` and
    /// `tags` say what its vertices and arcs stand for.
    pub(super) fn prepare_block(
        &mut self,
        subgraph: &Digraph,
        vertices: &IdVec<VertexId, VertexId>,
        tags: impl Fn(ArcId) -> Slot,
    ) -> Result<Block, Refusal> {
        let limit = self.settings.fill_limit;
        let room = limit.min(MAX_IDS / 4) - self.fill;
        let (order, pattern) = order::eliminate(subgraph, vertices, &self.settings.ordering, room)
            .ok_or(Refusal::Fill { limit })?;
        self.fill += pattern.entry_count();
        let first_position = Position::new(self.vertex_at.len());
        order.iter().for_each(|&local| self.place(vertices[local]));
        let columns = order.inverse();
        let inputs = subgraph
            .arcs
            .enumerated()
            .map(|(arc, ends)| (tags(arc), columns[ends.tail], columns[ends.head]));
        Ok(Block::new(pattern, first_position, inputs))
    }

    pub(super) fn emit_block(&mut self, mut block: Block) -> Result<(), Refusal> {
        block.first_slot = self.slot_count;
        self.slot_count += block.slot_count();
        self.check_slots()?;
        self.block_steps += block.slot_count();
        self.mark_fan_out(block.pattern.entry_count());
        self.open = None;
        self.operations.push(Operation::Eliminate(self.blocks.len() as u32));
        self.end_stage();
        self.stages.push(Stage::Block(self.blocks.len()));
        self.blocks.push(block);
        Ok(())
    }

    /// Notes that in the last `steps` steps values only fan out.
    pub(super) fn mark_fan_out(&mut self, steps: usize) {
        if steps >= self.turn.1 {
            self.turn = (self.moves.len() + self.block_steps - steps, steps);
        }
    }

    #[inline]
    pub(super) fn mark(&self) -> Mark {
        Mark { moves: self.moves.len(), stages: self.stages.len() }
    }

    /// Runs the moves emitted since `mark` on tags instead of values: `tags[v]` is the slot that
    /// stands for `x(v)`, or `None` for zero.
    pub(super) fn replay(&mut self, mark: Mark, tags: &mut IdVec<VertexId, Option<Slot>>) {
        let mut next = mark.moves;
        for stage in mark.stages..self.stages.len() {
            match self.stages[stage].clone() {
                Stage::Moves(range) => {
                    (next..range.end).for_each(|index| self.run(self.moves[index], tags));
                    next = range.end;
                }
                Stage::Block(index) => {
                    let moves: Vec<_> = self.blocks[index]
                        .moves()
                        .map(|step| step.map(|end| self.vertex_at[end]))
                        .collect();
                    moves.into_iter().for_each(|step| self.run(step, tags));
                }
            }
        }
        (next..self.moves.len()).for_each(|index| self.run(self.moves[index], tags));
    }

    #[inline]
    fn run(
        &mut self,
        Move { from, to, tag }: Move<VertexId>,
        tags: &mut IdVec<VertexId, Option<Slot>>,
    ) {
        if let Some(source) = tags[from] {
            let sum = tags[to].filter(|_| from != to);
            tags[to] = Some(self.add(sum, Term::Product(source, tag)));
        }
    }

    pub(super) fn finish(mut self, strategy: Strategy) -> Result<Program, Refusal> {
        debug_assert_eq!(self.vertex_at.len(), self.positions.len());
        self.check_slots()?;
        self.end_stage();
        self.operations.shrink_to_fit();
        let Self {
            positions,
            vertex_at,
            slot_count,
            operations,
            blocks,
            moves,
            stages,
            turn: (turn, _),
            ..
        } = self;
        let mut moves: Vec<Move> =
            moves.into_iter().map(|step| step.map(|end| positions[end])).collect();
        moves.shrink_to_fit();
        Ok(Program {
            strategy,
            positions: Arc::new(positions),
            vertex_at,
            slot_count,
            operations,
            blocks,
            moves,
            stages,
            turn,
            demand: OnceBox::new(),
            dependencies: OnceBox::new(),
        })
    }

    fn check_slots(&self) -> Result<(), Refusal> {
        if self.slot_count.max(self.moves.len()) > MAX_IDS { Err(Refusal::Tags) } else { Ok(()) }
    }

    fn end_stage(&mut self) {
        if self.staged < self.moves.len() {
            self.stages.push(Stage::Moves(self.staged..self.moves.len()));
            self.staged = self.moves.len();
        }
    }

    #[inline]
    fn start_slot(&mut self, operation: Operation) -> Slot {
        self.operations.push(operation);
        // Past the limit the ids are wrong, but `finish` then refuses the program.
        let slot = Slot::new(self.slot_count.min(MAX_IDS));
        self.slot_count += 1;
        self.open = Some(slot);
        slot
    }

    #[inline]
    fn read(&mut self, tag: Slot) {
        self.open.take_if(|open| *open == tag);
    }
}
