//! Solving a huge function in time and memory that follow the size of the answer.
//!
//! Facts are taken 64 at a time. Each such word spreads from the blocks that generate one of its facts,
//! in reverse postorder so that the facts travel together, and stops where it is empty.

use alloc::vec::Vec;

use super::effects::Mark;
use super::fact_set::Form;
use super::tile::WORD_BITS;
use crate::algebras::{Direction, Meet};
use crate::engine::iterate::Wavefront;
use crate::graph::{Components, Digraph, VertexId};
use crate::support::{Groups, Id, IdVec, define_id, radix_sort};

define_id! {
    /// The place of a block in reverse postorder, in the direction of the problem.
    struct Turn;
}

/// Some facts at the two ends of a block: where they arrive, and where they leave.
#[derive(Clone, Copy)]
pub(super) struct Word {
    pub(super) index: u32,
    pub(super) sides: [u64; 2],
}

#[derive(Clone)]
pub(super) struct SparseFacts {
    words: Groups<VertexId, Word>,
    /// The dead blocks of an intersection problem, which have every fact. Empty if there are none.
    has_all: Vec<bool>,
}

impl SparseFacts {
    #[inline]
    pub(super) fn of(&self, block: VertexId, side: usize) -> Form<'_> {
        match self.has_all.get(block.index()) {
            Some(true) => Form::All,
            _ => Form::Sparse(&self.words[block], side),
        }
    }
}

/// The blocks that take part, numbered by their turns.
pub(in crate::dataflow) struct Ordered {
    blocks: IdVec<Turn, VertexId>,
    turns: IdVec<VertexId, Option<Turn>>,
    targets: Groups<Turn, Turn>,
    /// The blocks that the boundary flows into.
    starts: Vec<Turn>,
    /// Whether some block cannot reach an exit, in a backward problem.
    is_endless: bool,
}

impl Ordered {
    pub(in crate::dataflow) fn new(
        digraph: &Digraph,
        entry: VertexId,
        direction: Direction,
    ) -> Self {
        let targets = digraph.neighbours(direction);
        let mut starts = alloc::vec![entry];
        if direction == Direction::Backward {
            let mut is_exit = IdVec::filled(true, digraph.vertex_count);
            digraph.arcs.iter().for_each(|arc| is_exit[arc.tail] = false);
            starts = is_exit.ids().filter(|&block| is_exit[block]).collect();
        }
        let mut order = Components::reached_from(&targets, starts.iter().copied()).postorder;
        let is_endless = direction == Direction::Backward && order.len() < digraph.vertex_count;
        if is_endless {
            order = Components::new(&targets).postorder;
        }
        let blocks: IdVec<Turn, VertexId> = order.into_iter().rev().collect();
        let mut turns = IdVec::filled(None, digraph.vertex_count);
        blocks.enumerated().for_each(|(turn, &block)| turns[block] = Some(turn));
        let (mut ends, mut items) = (alloc::vec![0], Vec::with_capacity(digraph.arcs.len()));
        for &block in blocks.iter() {
            items.extend(targets[block].iter().filter_map(|&target| turns[target]));
            ends.push(items.len() as u32);
        }
        let starts = starts.into_iter().filter_map(|start| turns[start]).collect();
        Self { blocks, turns, targets: Groups::from_parts(ends, items), starts, is_endless }
    }
}

#[derive(Clone, Copy, Default)]
struct Cell {
    arriving: u64,
    generated: u64,
    killed: u64,
}

impl Cell {
    #[inline(always)]
    fn leaving(self) -> u64 {
        self.generated | self.arriving & !self.killed
    }
}

struct Spread<'a> {
    ordered: &'a Ordered,
    /// All empty between one word and the next.
    cells: IdVec<Turn, Cell>,
    /// The blocks at which the word at hand has a fact.
    touched: Vec<Turn>,
    waiting: Wavefront<Turn>,
    steps: usize,
}

/// `None` if that would take more than `limit` steps, or the answer is dense by its nature.
pub(super) fn solve(
    ordered: &Ordered,
    meet: Meet,
    mut marks: Vec<Mark>,
    limit: usize,
) -> Option<SparseFacts> {
    let (count, is_union) = (ordered.blocks.len(), meet == Meet::Union);
    // An endless loop has every fact of an intersection that it does not kill.
    if ordered.is_endless && !is_union {
        return None;
    }
    let arcs = ordered
        .blocks
        .ids()
        .flat_map(|from| ordered.targets[from].iter().map(move |&to| (to, from)));
    let sources = (!is_union).then(|| Groups::new(count, arcs));
    let cells = IdVec::filled(Cell::default(), count);
    let mut spread =
        Spread { ordered, cells, touched: Vec::new(), waiting: Wavefront::new(), steps: 0 };
    let word_of = |mark: &Mark| mark.fact / WORD_BITS as u32;
    radix_sort(&mut marks, word_of);
    let mut found = Vec::with_capacity(4 * count);
    for marks in marks.chunk_by(|a, b| word_of(a) == word_of(b)) {
        let assumed = spread.load(marks);
        match &sources {
            None => spread.unite(),
            Some(sources) => spread.intersect(sources, assumed),
        }
        let word = |turn: Turn| {
            let cell = core::mem::take(&mut spread.cells[turn]);
            (ordered.blocks[turn], word_of(&marks[0]), [cell.arriving, cell.leaving()])
        };
        found.extend(spread.touched.drain(..).map(word));
        for mark in marks {
            if let Some(&Some(turn)) = ordered.turns.get(mark.block.index()) {
                spread.cells[turn] = Cell::default();
            }
        }
        if spread.steps.max(found.len()) > limit {
            return None;
        }
    }
    let words = found.iter().map(|&(block, index, sides)| (block, Word { index, sides }));
    let dead = ordered
        .turns
        .iter()
        .map(Option::is_none)
        .filter(|_| !is_union && count < ordered.turns.len());
    Some(SparseFacts { words: Groups::new(ordered.turns.len(), words), has_all: dead.collect() })
}

impl Spread<'_> {
    /// Returns the facts that are assumed at the boundary.
    fn load(&mut self, marks: &[Mark]) -> u64 {
        let mut assumed = 0;
        for mark in marks {
            let bit = 1 << (mark.fact as usize % WORD_BITS);
            match self.ordered.turns.get(mark.block.index()) {
                None => assumed |= bit,
                Some(&Some(turn)) if mark.kills => self.cells[turn].killed |= bit,
                Some(&Some(turn)) => {
                    if self.touch(turn) {
                        self.waiting.push(turn);
                    }
                    self.cells[turn].generated |= bit;
                }
                Some(None) => {}
            }
        }
        for &start in self.ordered.starts.iter().take_while(|_| assumed != 0) {
            self.touch(start);
            self.cells[start].arriving = assumed;
            self.waiting.push(start);
        }
        assumed
    }

    /// To be called before a block gains a fact. Tells whether it is the first.
    #[inline(always)]
    fn touch(&mut self, turn: Turn) -> bool {
        let is_first = self.cells[turn].arriving | self.cells[turn].generated == 0;
        if is_first {
            self.touched.push(turn);
        }
        is_first
    }

    fn unite(&mut self) {
        while let Some(turn) = self.waiting.pop() {
            let leaving = self.cells[turn].leaving();
            for &target in &self.ordered.targets[turn] {
                self.steps += 1;
                if leaving & !self.cells[target].arriving != 0 {
                    self.touch(target);
                    self.cells[target].arriving |= leaving;
                    self.waiting.push(target);
                }
            }
        }
    }

    /// First as if back edges brought every fact, and then taking away what they do not.
    fn intersect(&mut self, sources: &Groups<Turn, Turn>, assumed: u64) {
        for heeds_back_edges in [false, true] {
            let mut last = None;
            while let Some(turn) = self.waiting.pop() {
                if last.replace(turn) == Some(turn) {
                    continue;
                }
                let is_start = sources[turn].first().is_none_or(|&first| first >= turn);
                let mut arriving = if is_start { assumed } else { u64::MAX };
                for &source in sources[turn].iter().take_while(|&&it| heeds_back_edges || it < turn)
                {
                    (arriving, self.steps) =
                        (arriving & self.cells[source].leaving(), self.steps + 1);
                    if arriving == 0 {
                        break;
                    }
                }
                let before = self.cells[turn].leaving();
                if arriving != 0 {
                    self.touch(turn);
                }
                self.cells[turn].arriving = arriving;
                let leaving = self.cells[turn].leaving();
                if leaving != if heeds_back_edges { before } else { 0 } {
                    let targets = self.ordered.targets[turn].iter();
                    targets
                        .filter(|&&it| heeds_back_edges || it > turn)
                        .for_each(|&it| self.waiting.push(it));
                }
            }
            let heads = self.touched.iter().filter(|&&turn| sources[turn].last() >= Some(&turn));
            heads.filter(|_| !heeds_back_edges).for_each(|&head| self.waiting.push(head));
        }
    }
}
