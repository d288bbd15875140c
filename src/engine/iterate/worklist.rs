//! The order in which to pass changes on.

use core::hint::select_unpredictable;
use core::ops::Range;

use smallvec::{SmallVec, smallvec};

use crate::algebras::Direction;
use crate::graph::{Error, VertexId, VisitOrder};

/// Sweeps that a stretch may take beyond two for each vertex.
pub(crate) const SPARE_SWEEPS: u64 = 1 << 16;

/// A sweep that visits few vertices counts as this share of a whole one.
const LEAST_SWEEP: u64 = 8;

/// How long to iterate one stretch of the [`VisitOrder`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Patience {
    /// Until it has cost so many whole sweeps, counted from its beginning.
    Sweeps(u64),
    /// Until it has taken two sweeps for each vertex and [`SPARE_SWEEPS`], which is an error.
    Utmost,
}

/// Hands out waiting vertices in their [`VisitOrder`], and sweeps each stretch until it has settled
/// before it goes on.
pub(crate) struct Worklist<'a> {
    order: &'a VisitOrder,
    direction: Direction,
    vertex_count: usize,
    /// Turns here are counted in the direction of travel.
    waiting: TurnSet,
    /// The sweep goes on from this turn.
    cursor: usize,
    /// The earliest waiting turn before `cursor`, or else [`NO_TURN`].
    behind: usize,
    visits: u64,
    /// The last stretch in which something was left behind.
    open: OpenStretch,
}

#[derive(Default)]
struct OpenStretch {
    turns: Range<usize>,
    /// The value of `visits` when it was opened.
    opened_at: u64,
    sweeps: u64,
    /// In whole sweeps.
    cost: u64,
}

const NO_TURN: usize = usize::MAX;

impl<'a> Worklist<'a> {
    #[inline]
    pub(crate) fn new(order: &'a VisitOrder, direction: Direction) -> Self {
        Self::reusing(order, direction, TurnSet::default())
    }

    /// Takes O(1), if `memory` was left by a worklist for as many vertices.
    #[inline]
    pub(crate) fn reusing(order: &'a VisitOrder, direction: Direction, memory: TurnSet) -> Self {
        let vertex_count = order.vertex_count;
        Self {
            order,
            direction,
            vertex_count,
            waiting: if memory.holds(vertex_count) { memory } else { TurnSet::new(vertex_count) },
            cursor: 0,
            behind: NO_TURN,
            visits: 0,
            open: OpenStretch::default(),
        }
    }

    /// Nothing may be waiting.
    pub(crate) fn into_memory(self) -> TurnSet {
        debug_assert!(self.behind == NO_TURN && self.cursor == 0);
        self.waiting
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, vertex: VertexId) {
        self.push_if(true, vertex);
    }

    /// Takes no branch on `condition`.
    #[inline(always)]
    pub(crate) fn push_if(&mut self, condition: bool, vertex: VertexId) {
        let turn = self.directed(self.order.turn(vertex));
        self.waiting.insert_if(condition, turn);
        let left_behind = select_unpredictable(condition & (turn < self.cursor), turn, NO_TURN);
        self.behind = self.behind.min(left_behind);
    }

    #[inline(always)]
    pub(crate) fn is_waiting(&self, vertex: VertexId) -> bool {
        self.waiting.contains(self.directed(self.order.turn(vertex)))
    }

    #[inline(always)]
    pub(crate) fn pop(&mut self) -> Option<VertexId> {
        let mut turn = self.waiting.first_from(self.cursor);
        if self.behind != NO_TURN {
            turn = self.go_on_or_back(turn);
        }
        if turn == NO_TURN {
            self.cursor = 0;
            self.open.turns = 0..0;
            self.open.cost = 0;
            return None;
        }
        self.waiting.remove(turn);
        self.cursor = turn + 1;
        self.visits += 1;
        Some(self.order.vertex(self.directed(turn)))
    }

    /// Visits waiting vertices, and tells whether none is left. If some are, it can be called again
    /// with more patience.
    #[inline(always)]
    pub(crate) fn drain(
        &mut self,
        patience: Patience,
        mut visit: impl FnMut(VertexId, &mut Self) -> Result<(), Error<VertexId>>,
    ) -> Result<bool, Error<VertexId>> {
        let allowed = match patience {
            Patience::Sweeps(sweeps) => sweeps.min(u64::MAX - 1),
            Patience::Utmost => u64::MAX - 1,
        };
        while let Some(vertex) = self.pop() {
            if self.open.cost > allowed {
                if patience == Patience::Utmost {
                    return Err(Error::NoConvergence(vertex));
                }
                // Put it back, as if it had not been taken.
                self.cursor -= 1;
                self.push(vertex);
                return Ok(false);
            }
            visit(vertex, self)?;
        }
        Ok(true)
    }

    /// `ahead` if that is in the stretch of what was left behind. Otherwise a new sweep begins.
    #[inline]
    fn go_on_or_back(&mut self, ahead: usize) -> usize {
        if !self.open.turns.contains(&self.behind) {
            self.open_stretch();
        }
        if ahead < self.open.turns.end {
            return ahead;
        }
        let open = &mut self.open;
        let len = open.turns.len() as u64;
        open.sweeps += 1;
        open.cost = if open.sweeps > 2 * len + SPARE_SWEEPS {
            u64::MAX
        } else {
            ((self.visits - open.opened_at) / len).max(open.sweeps / LEAST_SWEEP)
        };
        core::mem::replace(&mut self.behind, NO_TURN)
    }

    fn open_stretch(&mut self) {
        let Range { start, end } = self.order.stretch(self.directed(self.behind));
        let turns = match self.direction {
            Direction::Forward => start..end,
            Direction::Backward => self.vertex_count - end..self.vertex_count - start,
        };
        self.open = OpenStretch { turns, opened_at: self.visits, sweeps: 0, cost: 0 };
    }

    /// Turns a turn of the order into one in the direction of travel, or back.
    #[inline(always)]
    fn directed(&self, turn: usize) -> usize {
        match self.direction {
            Direction::Forward => turn,
            Direction::Backward => self.vertex_count - 1 - turn,
        }
    }
}

/// A bit for each turn, with a summary by which to skip long gaps.
#[derive(Clone, Debug, Default)]
pub(crate) struct TurnSet {
    /// It has room for one turn past the last.
    words: SmallVec<[u64; 4]>,
    /// A bit for each word. It is set if the word is not zero, and may be if it is.
    summary: SmallVec<[u64; 2]>,
}

impl TurnSet {
    #[inline]
    fn new(turn_count: usize) -> Self {
        let word_count = turn_count / 64 + 1;
        Self { words: smallvec![0; word_count], summary: smallvec![0; word_count / 64 + 1] }
    }

    #[inline]
    fn holds(&self, turn_count: usize) -> bool {
        self.words.len() > turn_count / 64
    }

    #[inline(always)]
    fn insert_if(&mut self, condition: bool, turn: usize) {
        let word = turn / 64;
        self.words[word] |= u64::from(condition) << (turn % 64);
        self.summary[word / 64] |= 1 << (word % 64);
    }

    #[inline(always)]
    fn remove(&mut self, turn: usize) {
        self.words[turn / 64] &= !(1 << (turn % 64));
    }

    #[inline(always)]
    fn contains(&self, turn: usize) -> bool {
        self.words[turn / 64] >> (turn % 64) & 1 == 1
    }

    /// The least member that is at least `turn`, or else [`NO_TURN`].
    #[inline(always)]
    fn first_from(&mut self, turn: usize) -> usize {
        let bits = self.words[turn / 64] >> (turn % 64);
        // In a first sweep it is nearly always `turn`. A branch lets the processor go on before it knows.
        if bits & 1 == 1 { turn } else { self.first_after(turn, bits) }
    }

    #[inline(never)]
    fn first_after(&mut self, turn: usize, bits: u64) -> usize {
        match bits {
            0 => self.first_from_word(turn / 64 + 1),
            _ => turn + bits.trailing_zeros() as usize,
        }
    }

    fn first_from_word(&mut self, mut word: usize) -> usize {
        while let Some(marks) = self.summary.get_mut(word / 64) {
            let later = *marks >> (word % 64);
            if later == 0 {
                word = (word / 64 + 1) * 64;
                continue;
            }
            word += later.trailing_zeros() as usize;
            if self.words[word] != 0 {
                return word * 64 + self.words[word].trailing_zeros() as usize;
            }
            *marks &= !(1 << (word % 64));
        }
        NO_TURN
    }
}
