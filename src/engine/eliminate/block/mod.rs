//! Sparse elimination of one set of vertices (Tarjan 1975, section 3).
//!
//! A block can take thousands of operations for each tag, so they are not written out: they follow
//! from its [`Pattern`]. Eliminating column `v` leaves three kinds of tag:
//!
//! - `star(v)`, for the cycles through `v` and earlier columns;
//! - `up(v, w)`, for the paths from `v` to a later `w` through earlier columns;
//! - `down(v, w)`, for such paths from `w` to `v`, followed by `star(v)`.
//!
//! Where stars are taken of exits there is a fourth, `exit(v)`, for such paths from `v` out of the block.

mod factor;
mod pair;
mod pattern;
mod solve;
mod tree;
mod update;

use alloc::vec::Vec;

pub(super) use pattern::{Entry, Pattern};
pub(super) use tree::{EliminationTree, TreeColumn};
pub(super) use update::TermCache;

use super::instruction::{Move, Slot};
use crate::graph::Position;
use crate::support::{Id, ids, radix_sort};

#[derive(Debug)]
pub(super) struct Block {
    pub(super) pattern: Pattern,
    /// Its columns have consecutive positions.
    pub(super) first_position: Position,
    /// Its tags have consecutive slots: the stars, then the ups, then the downs, and then any exits.
    pub(super) first_slot: usize,
    /// Each arc as its slot and the offset of the tag to which it adds, by offset.
    pub(super) inputs: Vec<(Slot, u32)>,
    has_exits: bool,
}

/// One tag of a block.
#[derive(Clone, Copy)]
pub(super) enum Tag {
    Star(TreeColumn),
    Up(Entry),
    Down(Entry),
    Exit(TreeColumn),
}

/// The tags of a block, by kind.
pub(super) struct Tags<S> {
    pub(super) stars: S,
    pub(super) ups: S,
    pub(super) downs: S,
}

impl Block {
    /// `arcs` are `(tag, tail, head)`. The builder sets `first_slot`.
    pub(super) fn new(
        pattern: Pattern,
        first_position: Position,
        arcs: impl Iterator<Item = (Slot, TreeColumn, TreeColumn)>,
    ) -> Self {
        let mut block =
            Self { pattern, first_position, first_slot: 0, inputs: Vec::new(), has_exits: false };
        block.inputs = arcs
            .map(|(slot, tail, head)| {
                (slot, block.offset(tail, head).expect("an arc joins its ends") as u32)
            })
            .collect();
        radix_sort(&mut block.inputs, |input| input.1);
        block
    }

    /// From now on stars are taken of exits. `exits` has what leaves the block at each column.
    pub(super) fn add_exits(&mut self, exits: impl Iterator<Item = Option<Slot>>) {
        let offsets = self.move_count() as u32..;
        self.inputs.extend(exits.zip(offsets).filter_map(|(slot, offset)| Some((slot?, offset))));
        self.has_exits = true;
    }

    pub(super) fn slot_count(&self) -> usize {
        self.move_count() + if self.has_exits { self.pattern.column_count() } else { 0 }
    }

    #[inline]
    pub(super) fn move_count(&self) -> usize {
        self.pattern.column_count() + 2 * self.pattern.entry_count()
    }

    /// The offset of the tag for the paths from `tail` to `head`, if the two are joined.
    pub(super) fn offset(&self, tail: TreeColumn, head: TreeColumn) -> Option<usize> {
        Some(match tail.cmp(&head) {
            core::cmp::Ordering::Equal => tail.index(),
            core::cmp::Ordering::Less => self.up_offset(self.pattern.entry(tail, head)?),
            core::cmp::Ordering::Greater => self.down_offset(self.pattern.entry(head, tail)?),
        })
    }

    #[inline]
    pub(super) fn tag_at(&self, offset: usize) -> Tag {
        match offset.checked_sub(self.pattern.column_count()) {
            None => Tag::Star(TreeColumn::new(offset)),
            _ if offset >= self.move_count() => {
                Tag::Exit(TreeColumn::new(offset - self.move_count()))
            }
            Some(entry) => entry
                .checked_sub(self.pattern.entry_count())
                .map_or(Tag::Up(Entry::new(entry)), |entry| Tag::Down(Entry::new(entry))),
        }
    }

    /// The arcs that add to the tag at `offset`.
    #[inline]
    pub(super) fn inputs_of(&self, offset: usize) -> impl Iterator<Item = Slot> {
        let first = self.inputs.partition_point(|input| (input.1 as usize) < offset);
        self.inputs[first..]
            .iter()
            .take_while(move |input| input.1 as usize == offset)
            .map(|input| input.0)
    }

    #[inline]
    pub(super) fn up_offset(&self, entry: Entry) -> usize {
        self.pattern.column_count() + entry.index()
    }

    #[inline]
    pub(super) fn down_offset(&self, entry: Entry) -> usize {
        self.up_offset(entry) + self.pattern.entry_count()
    }

    #[inline]
    pub(super) fn position(&self, column: TreeColumn) -> Position {
        Position::new(self.first_position.index() + column.index())
    }

    /// This block's share of all the tags.
    #[inline(always)]
    pub(super) fn tags<'a, T>(&self, all: &'a [T]) -> Tags<&'a [T]> {
        let (stars, rest) =
            all[self.first_slot..][..self.move_count()].split_at(self.pattern.column_count());
        let (ups, downs) = rest.split_at(self.pattern.entry_count());
        Tags { stars, ups, downs }
    }

    /// The propagation sequence of Theorem 3: up the order, then down it.
    pub(super) fn moves(&self) -> impl Iterator<Item = Move> {
        let step = |from, to, offset| Move {
            from: self.position(from),
            to: self.position(to),
            tag: Slot::new(self.first_slot + offset),
        };
        let pattern = &self.pattern;
        let upward = ids(pattern.column_count()).flat_map(move |low: TreeColumn| {
            let ups = pattern
                .entries(low)
                .map(move |entry| step(low, pattern.high(entry), self.up_offset(entry)));
            core::iter::once(step(low, low, low.index())).chain(ups)
        });
        let downward = ids(pattern.entry_count()).rev().map(move |entry| {
            step(pattern.high(entry), pattern.low(entry), self.down_offset(entry))
        });
        upward.chain(downward)
    }
}
