//! The sink that records a [`Program`].

use alloc::sync::Arc;
use alloc::vec::Vec;
use core::convert::Infallible;

use smallvec::SmallVec;

use super::settings::{Settings, Stars};
use super::sink::{Sink, Term};
use crate::algebras::Direction;
use crate::engine::eliminate::block::Block;
use crate::engine::eliminate::instruction::{Move, Slot, TagOperation};
use crate::engine::eliminate::order;
use crate::engine::eliminate::program::{Program, ProgramStage, Span};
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

/// The terms of a tag must be written one after another, so they wait until it is read.
#[derive(Clone, Copy)]
pub(super) enum Sum {
    Listed { first: u32, last: u32 },
    Written(Slot),
}

/// A point in the propagation sequence.
#[derive(Clone, Copy)]
pub(super) struct BuilderMark {
    moves: usize,
    stages: usize,
}

pub(super) struct Builder<'a> {
    settings: &'a Settings,
    /// Backward if the strategy works on the reversed graph. What it writes is then turned round
    /// at the end (Theorem 4).
    direction: Direction,
    vertex_count: usize,
    vertex_at: IdVec<Position, VertexId>,
    slot_count: usize,
    /// The last slot, while nothing has read it and terms can still be added to it.
    open: Option<Slot>,
    /// The terms of [`Sum`]s, each with the index of the next.
    terms: Vec<(Term, u32)>,
    fill: usize,
    operations: Vec<TagOperation>,
    blocks: Vec<Block>,
    moves: Vec<Move<VertexId>>,
    stages: SmallVec<[ProgramStage; 3]>,
    /// How many of `moves` the stages cover.
    staged: usize,
    block_steps: usize,
    /// See [`Program::turn`], and the number of steps in the phase after it.
    turn: (usize, usize),
    /// What leaves the component of each vertex. Empty unless stars are taken of that.
    pub(super) exits: IdVec<VertexId, Option<Slot>>,
}

impl<'a> Builder<'a> {
    pub(super) fn new(digraph: &Digraph, settings: &'a Settings, direction: Direction) -> Self {
        Self {
            settings,
            direction,
            vertex_count: digraph.vertex_count,
            vertex_at: IdVec::default(),
            slot_count: digraph.arcs.len(),
            open: None,
            terms: Vec::new(),
            fill: 0,
            operations: Vec::new(),
            blocks: Vec::new(),
            moves: Vec::new(),
            stages: SmallVec::new(),
            staged: 0,
            block_steps: 0,
            turn: (0, 0),
            exits: match settings.stars {
                Stars::OfCycles => IdVec::default(),
                Stars::OfExits => IdVec::filled(None, digraph.vertex_count),
            },
        }
    }

    /// Gives `vertex` its position. Every vertex is placed once, or else all keep their numbers.
    #[inline]
    pub(super) fn place(&mut self, vertex: VertexId) {
        if self.vertex_at.is_empty() {
            self.vertex_at = Vec::with_capacity(self.vertex_count).into();
        }
        self.vertex_at.push(vertex);
    }

    pub(super) fn reserve(&mut self, operations: usize, moves: usize) {
        self.operations.reserve_exact(operations);
        // Large graphs seldom need so many.
        self.terms.reserve_exact(operations.min(1024));
        self.moves.reserve_exact(moves);
    }

    /// The slot of `sum ⊕ term`, where `None` is an empty sum. `sum` must not be used again.
    #[inline(always)]
    pub(super) fn add(&mut self, sum: Option<Slot>, term: Term) -> Slot {
        match term {
            Term::Tag(tag) => self.read(tag),
            Term::Product(a, b) => [a, b].into_iter().for_each(|tag| self.read(tag)),
        }
        let Some(sum) = sum else {
            return match term {
                Term::Tag(tag) => tag,
                Term::Product(a, b) => self.start_slot(TagOperation::Product(a, b)),
            };
        };
        let sum =
            if self.open == Some(sum) { sum } else { self.start_slot(TagOperation::Copy(sum)) };
        self.operations.push(match term {
            Term::Tag(tag) => TagOperation::Add(tag),
            Term::Product(a, b) => TagOperation::AddProduct(a, b),
        });
        sum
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
            .map(|(arc, ends)| (tags(arc), ends.along(self.direction)))
            .map(|(tag, (tail, head))| (tag, columns[tail], columns[head]));
        let mut block = Block::new(pattern, first_position, inputs);
        if self.settings.stars == Stars::OfExits {
            block.add_exits(order.iter().map(|&local| self.exits[vertices[local]]));
        }
        Ok(block)
    }

    pub(super) fn emit_block(&mut self, mut block: Block) -> Result<(), Refusal> {
        block.first_slot = self.slot_count;
        self.slot_count += block.slot_count();
        self.check_slots()?;
        self.block_steps += block.move_count();
        self.mark_fan_out(block.pattern.entry_count());
        self.open = None;
        self.operations.push(TagOperation::Eliminate(self.blocks.len() as u32));
        self.end_stage();
        self.stages.push(ProgramStage::Block(self.blocks.len() as u32));
        self.blocks.push(block);
        Ok(())
    }

    #[inline]
    pub(super) fn mark(&self) -> BuilderMark {
        BuilderMark { moves: self.moves.len(), stages: self.stages.len() }
    }

    /// Runs the moves emitted since `mark` on tags instead of values: `tags[v]` is the slot that
    /// stands for `x(v)`, or `None` for zero.
    pub(super) fn replay(&mut self, mark: BuilderMark, tags: &mut IdVec<VertexId, Option<Slot>>) {
        let mut next = mark.moves;
        for stage in mark.stages..self.stages.len() {
            match self.stages[stage] {
                ProgramStage::Moves(span) | ProgramStage::Interior(span, _) => {
                    (next..span.range().end).for_each(|index| self.run(self.moves[index], tags));
                    next = span.range().end;
                }
                ProgramStage::Block(index) => {
                    let mut moves: Vec<_> = self.blocks[index as usize]
                        .moves()
                        .map(|step| step.along(self.direction).map(|end| self.vertex_at[end]))
                        .collect();
                    if self.direction == Direction::Backward {
                        moves.reverse();
                    }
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

    pub(super) fn finish(mut self) -> Result<Program, Refusal> {
        debug_assert!([0, self.vertex_count].contains(&self.vertex_at.len()));
        self.check_slots()?;
        self.end_stage();
        if self.direction == Direction::Backward {
            self.turn_round();
        }
        let Self { vertex_at, slot_count, operations, blocks, moves, stages, .. } = self;
        let positions = (!vertex_at.is_empty()).then(|| vertex_at.inverse());
        let moves = moves.into_iter();
        let moves = match &positions {
            Some(positions) => moves.map(|step| step.map(|end| positions[end])).collect(),
            None => moves.map(|step| step.map(|end| Position::new(end.index()))).collect(),
        };
        Ok(Program {
            vertex_count: self.vertex_count,
            positions: positions.map(|positions| Arc::from(&*positions)),
            vertices: vertex_at,
            slot_count,
            operations: trimmed(operations),
            blocks,
            moves: trimmed(moves),
            stages,
            turn: self.turn.0,
        })
    }

    /// Makes the program for the reversed graph serve the graph itself. Blocks already do.
    fn turn_round(&mut self) {
        for operation in &mut self.operations {
            if let TagOperation::Product(a, b) | TagOperation::AddProduct(a, b) = operation {
                core::mem::swap(a, b);
            }
        }
        self.moves.reverse();
        self.moves.iter_mut().for_each(|step| core::mem::swap(&mut step.from, &mut step.to));
        self.stages.reverse();
        let count = self.moves.len();
        for stage in &mut self.stages {
            if let ProgramStage::Moves(span) | ProgramStage::Interior(span, _) = *stage {
                *stage = ProgramStage::Moves(Span::new(
                    count - span.range().end..count - span.range().start,
                ));
            }
        }
        self.turn.0 = count + self.block_steps - self.turn.0;
    }

    fn check_slots(&self) -> Result<(), Refusal> {
        if self.slot_count.max(self.moves.len()) > MAX_IDS { Err(Refusal::Tags) } else { Ok(()) }
    }

    fn end_stage(&mut self) {
        if self.staged < self.moves.len() {
            self.stages.push(ProgramStage::Moves(Span::new(self.staged..self.moves.len())));
            self.staged = self.moves.len();
        }
    }

    #[inline]
    fn start_slot(&mut self, operation: TagOperation) -> Slot {
        self.operations.push(operation);
        // Past the limit the ids are wrong, but `finish` then refuses the program.
        let slot = Slot::new(self.slot_count.min(MAX_IDS));
        self.slot_count += 1;
        self.open = Some(slot);
        slot
    }

    #[inline(always)]
    fn list(&mut self, term: Term) -> u32 {
        let index = self.terms.len() as u32;
        self.terms.push((term, index));
        index
    }

    #[inline]
    fn read(&mut self, tag: Slot) {
        self.open.take_if(|open| *open == tag);
    }
}

impl Sink for Builder<'_> {
    type Stop = Infallible;

    type Sum = Sum;

    #[inline(always)]
    fn begin_sum(&mut self, term: Term) -> Sum {
        match term {
            Term::Tag(tag) => Sum::Written(tag),
            Term::Product(..) => {
                let index = self.list(term);
                Sum::Listed { first: index, last: index }
            }
        }
    }

    #[inline(always)]
    fn extend_sum(&mut self, sum: &mut Sum, term: Term) {
        let (first, last) = match *sum {
            Sum::Listed { first, last } => (first, last),
            Sum::Written(tag) => {
                let index = self.list(Term::Tag(tag));
                (index, index)
            }
        };
        let index = self.list(term);
        self.terms[last as usize].1 = index;
        *sum = Sum::Listed { first, last: index };
    }

    #[inline(always)]
    fn total(&mut self, sum: &mut Sum) -> Slot {
        let (mut index, last) = match *sum {
            Sum::Written(slot) => return slot,
            Sum::Listed { first, last } => (first, last),
        };
        let mut slot = self.add(None, self.terms[index as usize].0);
        while index != last {
            index = self.terms[index as usize].1;
            slot = self.add(Some(slot), self.terms[index as usize].0);
        }
        *sum = Sum::Written(slot);
        slot
    }

    #[inline(always)]
    fn product(&mut self, a: Slot, b: Slot) -> Slot {
        self.add(None, Term::Product(a, b))
    }

    #[inline(always)]
    fn emit(&mut self, from: VertexId, to: VertexId, tag: Slot) {
        self.read(tag);
        self.moves.push(Move { from, to, tag });
    }

    fn star(&mut self, vertex: VertexId, cycles: Slot) -> Slot {
        let operand = match self.settings.stars {
            Stars::OfCycles => cycles,
            Stars::OfExits => self.exits[vertex].expect("an arc leads away from every cycle"),
        };
        self.start_slot(TagOperation::Star(operand, vertex))
    }

    fn emit_star(&mut self, vertex: VertexId, star: Slot) {
        self.emit(vertex, vertex, star);
    }

    fn begin_interior(&mut self) -> bool {
        self.end_stage();
        true
    }

    fn end_interior(&mut self, members: &[VertexId]) {
        debug_assert!(self.vertex_at.is_empty(), "the members keep their numbers");
        if let Some((first, last)) = members.iter().min().zip(members.iter().max()) {
            let moves = Span::new(self.staged..self.moves.len());
            self.stages
                .push(ProgramStage::Interior(moves, Span::new(first.index()..last.index() + 1)));
            self.staged = self.moves.len();
        }
    }

    fn mark_fan_out(&mut self, steps: usize) {
        // Every sum has been read by now.
        self.terms.clear();
        if steps >= self.turn.1 {
            self.turn = (self.moves.len() + self.block_steps - steps, steps);
        }
    }

    #[inline(always)]
    fn checkpoint(&self) -> Result<(), Infallible> {
        Ok(())
    }
}

/// Gives back spare room, unless it is too little to be worth the call.
fn trimmed<T>(mut items: Vec<T>) -> Vec<T> {
    if items.capacity() - items.len() > 64 {
        items.shrink_to_fit();
    }
    items
}
