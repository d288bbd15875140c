use alloc::vec::Vec;
use core::fmt;

use super::eliminate::Scratches;
use super::schedule::{Row, row_count};
use super::tile::{Tiling, WORD_BITS};
use crate::algebras::{BitSet, Direction};
use crate::graph::{Error, Numbering, Vertex};
use crate::support::{ALIGNMENT_SLACK, Id, aligned_start};

/// The facts at the entry and the exit of each block, in program order for either direction.
///
/// It is also the workspace of [`ControlFlow::solve_into`](crate::dataflow::ControlFlow::solve_into).
#[derive(Clone)]
pub struct Facts<V> {
    numbering: Numbering<V>,
    tiling: Tiling,
    direction: Direction,
    /// From `start`, the rows of each tile in turn.
    words: Vec<u64>,
    start: usize,
    scratch: Scratches,
}

impl<V: Vertex> Facts<V> {
    /// The facts before the first instruction of `block`.
    ///
    /// # Errors
    /// [`Error::UnknownVertex`].
    #[inline]
    pub fn entry(&self, block: V) -> Result<FactSet<'_>, Error<V>> {
        self.side(block, Direction::Forward)
    }

    /// The facts after the last instruction of `block`.
    ///
    /// # Errors
    /// [`Error::UnknownVertex`].
    #[inline]
    pub fn exit(&self, block: V) -> Result<FactSet<'_>, Error<V>> {
        self.side(block, Direction::Backward)
    }

    /// The side by which a flow in `direction` arrives.
    #[inline]
    fn side(&self, block: V, direction: Direction) -> Result<FactSet<'_>, Error<V>> {
        let block = self.numbering.id(block)?;
        let row =
            if direction == self.direction { Row::arriving(block) } else { Row::leaving(block) };
        let width = self.tiling.words_per_tile();
        Ok(FactSet {
            words: self.words.get(self.start + row.index() * width..).unwrap_or_default(),
            tile_stride: row_count(self.numbering.len()) * width,
            word_count: self.tiling.fact_count.div_ceil(WORD_BITS),
        })
    }

    #[inline]
    pub(super) fn unsolved(numbering: Numbering<V>) -> Self {
        Self {
            numbering,
            tiling: Tiling::new(0),
            direction: Direction::Forward,
            words: Vec::new(),
            start: 0,
            scratch: Scratches::default(),
        }
    }

    /// Makes room for a solution, whose words hold anything until the solver writes them.
    #[inline]
    pub(super) fn reset(
        &mut self,
        numbering: &Numbering<V>,
        tiling: Tiling,
        direction: Direction,
    ) -> (&mut [u64], &mut Scratches) {
        if !self.numbering.is_shared_with(numbering) {
            self.numbering = numbering.clone();
        }
        (self.tiling, self.direction) = (tiling, direction);
        let len = tiling.tile_count() * row_count(numbering.len()) * tiling.words_per_tile();
        if self.words.len() < len + ALIGNMENT_SLACK {
            self.words = alloc::vec![0; len + ALIGNMENT_SLACK];
        }
        self.start = aligned_start(&self.words);
        (&mut self.words[self.start..][..len], &mut self.scratch)
    }
}

/// An empty workspace.
impl<V: Vertex> Default for Facts<V> {
    fn default() -> Self {
        Self::unsolved(Numbering::default())
    }
}

impl<V: Vertex> fmt::Debug for Facts<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sides = |&block: &V| Some((block, (self.entry(block).ok()?, self.exit(block).ok()?)));
        f.debug_map().entries(self.numbering.vertices().iter().filter_map(sides)).finish()
    }
}

/// The facts that hold at one point.
#[derive(Clone, Copy)]
pub struct FactSet<'a> {
    words: &'a [u64],
    tile_stride: usize,
    word_count: usize,
}

impl<'a> FactSet<'a> {
    /// Whether `fact` holds.
    #[inline]
    pub fn contains(self, fact: usize) -> bool {
        fact / WORD_BITS < self.word_count
            && self.word(fact / WORD_BITS) >> (fact % WORD_BITS) & 1 == 1
    }

    /// The number of facts that hold.
    pub fn len(self) -> usize {
        self.words().map(|word| word.count_ones() as usize).sum()
    }

    /// Whether no fact holds.
    pub fn is_empty(self) -> bool {
        self.words().all(|word| word == 0)
    }

    /// The facts that hold, in ascending order.
    pub fn iter(self) -> impl Iterator<Item = usize> + 'a {
        BitSet::members_of(self.words())
    }

    /// The set as bits, to copy into a bit set of your own: fact `f` is bit `f % 64` of word `f / 64`.
    #[inline]
    pub fn words(self) -> impl ExactSizeIterator<Item = u64> + 'a {
        (0..self.word_count).map(move |index| self.word(index))
    }

    #[inline]
    fn word(self, index: usize) -> u64 {
        let (tile, word) = Tiling::locate(index);
        self.words[tile * self.tile_stride + word]
    }
}

impl PartialEq for FactSet<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

impl Eq for FactSet<'_> {}

impl fmt::Debug for FactSet<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.iter()).finish()
    }
}
