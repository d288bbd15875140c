use core::fmt;

use super::incremental::Layer;
use super::runs::RunPlace;
use super::sparse::{Event, SparseFacts, Word};
use super::tile::{TileWidth, Tiling, WORD_BITS};
use crate::algebras::{BitSet, Meet};
use crate::graph::VertexId;

/// The facts that hold at one point.
#[derive(Clone, Copy)]
pub struct FactSet<'a> {
    pub(super) form: Form<'a>,
    pub(super) fact_count: usize,
}

#[derive(Clone, Copy)]
pub(super) enum Form<'a> {
    /// Tiles that lie `stride` words apart.
    Tiled {
        words: &'a [u64],
        stride: usize,
    },
    /// One side of one block in each layer of an editor, which may hold the complement.
    Layered {
        layers: &'a [Layer],
        block: VertexId,
        is_arriving: bool,
        is_dead: bool,
        is_complement: bool,
    },
    /// The words that may have a fact, in order, and the time within their run.
    Sparse {
        words: &'a [Word],
        events: &'a [Event],
        time: u8,
    },
    All,
}

impl<'a> Form<'a> {
    /// `side` is 0 where facts arrive and 1 where they leave.
    #[inline]
    pub(super) fn sparse(facts: &'a SparseFacts, block: VertexId, side: u8) -> Self {
        let RunPlace { turn, step } = facts.places[block];
        match turn {
            None if facts.meet == Meet::Intersection => Self::All,
            _ => Self::Sparse {
                words: turn.map_or(&[], |turn| &facts.words[turn]),
                events: &facts.events,
                time: 2 * (step + side),
            },
        }
    }
}

impl<'a> FactSet<'a> {
    /// Whether `fact` holds.
    #[inline]
    pub fn contains(self, fact: usize) -> bool {
        fact < self.fact_count && self.word(fact / WORD_BITS) >> (fact % WORD_BITS) & 1 == 1
    }

    /// The number of facts that hold.
    pub fn len(self) -> usize {
        self.stored().map(|(_, word)| word.count_ones() as usize).sum()
    }

    /// Whether no fact holds.
    pub fn is_empty(self) -> bool {
        self.stored().all(|(_, word)| word == 0)
    }

    /// The facts that hold, in ascending order.
    pub fn iter(self) -> impl Iterator<Item = usize> + 'a {
        self.stored().flat_map(|(index, word)| {
            BitSet::members_of(core::iter::once(word)).map(move |bit| index * WORD_BITS + bit)
        })
    }

    /// The set as bits, to copy into a bit set of your own: fact `f` is bit `f % 64` of word `f / 64`.
    #[inline]
    pub fn words(self) -> impl ExactSizeIterator<Item = u64> + 'a {
        (0..self.fact_count.div_ceil(WORD_BITS)).map(move |index| self.word(index))
    }

    #[inline]
    pub(in crate::dataflow) fn fact_count(self) -> usize {
        self.fact_count
    }

    /// Whether the solution that it is from takes less than a bit for each block and fact.
    #[inline]
    pub(in crate::dataflow) fn is_sparse(self) -> bool {
        matches!(self.form, Form::Sparse { .. } | Form::All)
    }

    /// Writes its [`words`](Self::words) to `copy`, which is as long.
    #[inline]
    pub(in crate::dataflow) fn copy_to(self, copy: &mut [u64]) {
        const TILE: usize = TileWidth::Eight as usize;
        let Form::Tiled { words, stride } = self.form else {
            copy.fill(0);
            for (index, word) in self.stored() {
                copy[index] = word;
            }
            return;
        };
        let (tiles, rest) = copy.as_chunks_mut::<TILE>();
        let mut start = 0;
        for tile in tiles {
            tile.copy_from_slice(&words[start..][..TILE]);
            start += stride;
        }
        for (place, word) in rest.iter_mut().enumerate() {
            *word = words[start + place];
        }
    }

    /// The words that may have a fact, with their indices.
    #[inline]
    fn stored(self) -> impl Iterator<Item = (usize, u64)> + 'a {
        let count = match self.form {
            Form::Sparse { words, .. } => words.len(),
            _ => self.fact_count.div_ceil(WORD_BITS),
        };
        (0..count).map(move |place| match self.form {
            Form::Sparse { words, events, time } => {
                (words[place].index as usize, words[place].before(time, events))
            }
            _ => (place, self.word(place)),
        })
    }

    #[inline]
    fn word(self, index: usize) -> u64 {
        let all = u64::MAX >> ((index + 1) * WORD_BITS).saturating_sub(self.fact_count);
        match self.form {
            Form::Layered { layers, block, is_arriving, is_dead, is_complement } => {
                let layer = &layers[index];
                let kept =
                    if is_arriving { layer.arriving(block) } else { layer.leaving(block, is_dead) };
                kept ^ if is_complement { all } else { 0 }
            }
            Form::Tiled { words, stride } => {
                let (tile, word) = Tiling::locate(index);
                words[tile * stride + word]
            }
            Form::Sparse { words, events, time } => {
                let place = words.binary_search_by_key(&index, |word| word.index as usize);
                place.map_or(0, |place| words[place].before(time, events))
            }
            Form::All => all,
        }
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
