//! Recovering the edges of a best path from the tags of an elimination.
//!
//! In a selective algebra a tag equals one of its terms exactly, even in floating point, so it can
//! be traced to an arc or to two tags through an earlier column.
//!
//! Where terms tie, the one through the earliest column is taken. Its two halves then share no other
//! vertex: to cut the walk short there would be no worse, and would pass only earlier columns. So the
//! walk is a simple path, and each step of tracing it yields an arc or a vertex of it. Any other choice
//! among ties can double the walk at every level.

use alloc::vec::Vec;
use core::sync::atomic::Ordering::Relaxed;

use super::Factored;
use crate::algebras::{Direction, Semiring};
use crate::engine::eliminate::block::{Block, Entry, Tag, TreeColumn};
use crate::graph::{ArcId, Error, VertexId};
use crate::support::Id;

/// The term that a tag equals.
#[derive(Clone, Copy)]
enum Origin {
    Arc(ArcId),
    /// The entries from an earlier column to the tag's lower and higher end.
    Triangle(Entry, Entry),
}

impl Origin {
    /// An arc is odd. A triangle has its first entry in the `width` bits above that, and the distance
    /// to the second above those. Gives 0, for unknown, if that does not fit.
    fn pack(self, width: u32) -> u32 {
        let bits = match self {
            Self::Arc(arc) => (arc.index() as u64) << 1 | 1,
            Self::Triangle(low, high) => {
                (((high.index() - low.index()) as u64) << width | low.index() as u64) << 1
            }
        };
        bits.try_into().unwrap_or(0)
    }

    #[inline(always)]
    fn unpack(bits: u32, width: u32) -> Option<Self> {
        let rest = bits as usize >> 1;
        let low = rest & ((1 << width) - 1);
        match bits {
            0 => None,
            _ if bits & 1 == 1 => Some(Self::Arc(ArcId::new(rest))),
            _ => Some(Self::Triangle(Entry::new(low), Entry::new(low + (rest >> width)))),
        }
    }
}

impl<T: Clone + PartialEq> Factored<T> {
    /// A best walk, for a selective algebra in which no weight improves a path. Only rounding can
    /// make it repeat a vertex. `None` if there is none, if the plan is not one elimination, or if the
    /// walk grows so long that a search is quicker.
    pub(crate) fn best_walk<A: Semiring<Value = T>>(
        &self,
        algebra: &A,
        source: VertexId,
        target: VertexId,
    ) -> Result<Option<(T, Vec<ArcId>)>, Error<VertexId>> {
        let program = &self.planned.program;
        let Some(block) = program.sole_block() else { return Ok(None) };
        self.check_stars(Direction::Forward, [source], Some(target))?;
        let (mut rising, mut falling) = (Vec::with_capacity(512), Vec::with_capacity(512));
        let ends = [source, target].map(|end| TreeColumn::new(program.position(end).index()));
        let mut top = None;
        let mut best = algebra.zero();
        block.between(algebra, &self.tags, ends, |column, up, down| {
            rising.extend(up.map(|value| (column, value.clone())));
            falling.extend(down.map(|value| (column, value.clone())));
            let through = up.zip(down).map(|(up, down)| algebra.mul(up, down));
            if let Some(through) = through.filter(|through| algebra.prefers(through, &best)) {
                (best, top) = (through, Some([rising.len(), falling.len()]));
            }
        })?;
        let arcs =
            top.and_then(|[up, down]| self.unpack(algebra, block, &rising[..up], &falling[..down]));
        algebra.checkpoint()?;
        Ok(arcs.map(|arcs| (best, arcs)))
    }

    /// The arcs of the walk up one climb and down the other.
    fn unpack<A: Semiring<Value = T>>(
        &self,
        algebra: &A,
        block: &Block,
        rising: &[(TreeColumn, T)],
        falling: &[(TreeColumn, T)],
    ) -> Option<Vec<ArcId>> {
        let tags = block.tags(&self.tags);
        let ups = descend(algebra, block, rising, |entry, value| {
            algebra.mul(value, &tags.ups[entry.index()])
        })?;
        let downs = descend(algebra, block, falling, |entry, value| {
            algebra.mul(&tags.downs[entry.index()], value)
        })?;
        let cells = &self.triangles.cells(self.tags.len())[block.first_slot..];
        let width = usize::BITS - block.pattern.entry_count().leading_zeros();

        // The offsets of the tags that are still to be traced, the last of the walk first.
        let downs = downs.into_iter().rev().map(|entry| block.down_offset(entry));
        let mut pieces: Vec<usize> =
            downs.chain(ups.into_iter().map(|entry| block.up_offset(entry))).collect();
        let mut arcs = Vec::with_capacity(1024);
        while let Some(mut offset) = pieces.pop() {
            if arcs.len() > self.planned.shape.arc_count() {
                return None;
            }
            loop {
                let origin = match Origin::unpack(cells[offset].load(Relaxed), width) {
                    Some(known) => known,
                    None => {
                        let found = self.origin(algebra, block, offset)?;
                        cells[offset].store(found.pack(width), Relaxed);
                        found
                    }
                };
                match origin {
                    Origin::Arc(arc) => break arcs.push(arc),
                    Origin::Triangle(low, high) => {
                        let is_up = offset < block.down_offset(Entry::new(0));
                        let (first, second) = if is_up { (low, high) } else { (high, low) };
                        pieces.push(block.up_offset(second));
                        offset = block.down_offset(first);
                    }
                }
            }
        }
        Some(arcs)
    }

    #[cold]
    fn origin<A: Semiring<Value = T>>(
        &self,
        algebra: &A,
        block: &Block,
        offset: usize,
    ) -> Option<Origin> {
        let (pattern, tags) = (&block.pattern, block.tags(&self.tags));
        let tag = &self.tags[block.first_slot + offset];
        if let Some(arc) = block.inputs_of(offset).find(|arc| self.tags[arc.index()] == *tag) {
            return Some(Origin::Arc(ArcId::new(arc.index())));
        }
        let (entry, nearer, farther) = match block.tag_at(offset) {
            Tag::Up(entry) => (entry, tags.downs, tags.ups),
            Tag::Down(entry) => (entry, tags.ups, tags.downs),
            Tag::Star(_) | Tag::Exit(_) => return None,
        };
        let is_up = matches!(block.tag_at(offset), Tag::Up(_));
        let leads_to_tag = |&low: &Entry| {
            let near = &nearer[low.index()];
            // A half is never worse than the whole, which rules most columns out at one look.
            if algebra.prefers(tag, near) {
                return None;
            }
            let high = pattern.entry(pattern.low(low), pattern.high(entry))?;
            let far = &farther[high.index()];
            let product = if is_up { algebra.mul(near, far) } else { algebra.mul(far, near) };
            (product == *tag).then_some((low, high))
        };
        // Entries ascend with their earlier column.
        let column = pattern.low(entry);
        let narrow = pattern.earlier_narrow(column).iter().find_map(leads_to_tag);
        let wide = pattern.earlier_wide(column).iter().find_map(leads_to_tag);
        let (low, high) = narrow.into_iter().chain(wide).min()?;
        Some(Origin::Triangle(low, high))
    }
}

/// The entries by which a climb gave its last column its value, the last first.
fn descend<A: Semiring<Value: PartialEq>>(
    algebra: &A,
    block: &Block,
    mut climb: &[(TreeColumn, A::Value)],
    across: impl Fn(Entry, &A::Value) -> A::Value,
) -> Option<Vec<Entry>> {
    let mut steps = Vec::new();
    while let [below @ .., (high, value)] = climb
        && !below.is_empty()
    {
        let (index, entry) = below.iter().enumerate().find_map(|(index, (low, before))| {
            if algebra.prefers(value, before) {
                return None;
            }
            let entry = block.pattern.entry(*low, *high)?;
            (across(entry, before) == *value).then_some((index, entry))
        })?;
        steps.push(entry);
        climb = &below[..=index];
    }
    Some(steps)
}
