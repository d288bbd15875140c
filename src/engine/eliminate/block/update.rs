//! The terms of one tag of a block, and the tags that it is a term of.

use alloc::vec::Vec;
use core::ops::Range;

use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

use super::factor::ways_out;
use super::{Block, Entry, Tag, TreeColumn};
use crate::algebras::{ClosedSemiring, Laws};
use crate::engine::eliminate::instruction::{Due, Slot};
use crate::graph::Position;
use crate::support::Id;

/// The terms of long sums, as they were last found. The tags of a hub are recomputed by nearly every
/// update, and finding their terms costs several times more than adding them.
#[derive(Clone, Default)]
pub(in crate::engine::eliminate) struct TermCache {
    spans: HashMap<Slot, Range<usize>, FxBuildHasher>,
    terms: Vec<(Entry, Entry)>,
}

/// Columns with fewer earlier neighbours are searched afresh.
const LEAST_CACHED: usize = 24;

impl TermCache {
    /// It forgets everything once it holds `limit` terms.
    fn terms(
        &mut self,
        slot: Slot,
        limit: usize,
        find: impl FnOnce(&mut Vec<(Entry, Entry)>),
    ) -> &[(Entry, Entry)] {
        if self.terms.len() > limit {
            self.spans.clear();
            self.terms.clear();
        }
        let span = self.spans.entry(slot).or_insert_with(|| {
            let start = self.terms.len();
            find(&mut self.terms);
            start..self.terms.len()
        });
        &self.terms[span.clone()]
    }
}

impl Block {
    /// The two ends of the paths that a tag sums.
    fn ends(&self, tag: Tag) -> (TreeColumn, TreeColumn) {
        match tag {
            Tag::Star(column) | Tag::Exit(column) => (column, column),
            Tag::Up(entry) => (self.pattern.low(entry), self.pattern.high(entry)),
            Tag::Down(entry) => (self.pattern.high(entry), self.pattern.low(entry)),
        }
    }

    /// Columns go in order. The star of each comes after what it may be taken of, and before the downs.
    pub(in crate::engine::eliminate) fn due(&self, offset: usize) -> Due {
        let tag = self.tag_at(offset);
        let (tail, head) = self.ends(tag);
        let (low, exits) = (tail.min(head), usize::from(self.has_exits));
        let phase = match tag {
            Tag::Exit(_) => 0,
            Tag::Up(_) => 1 - exits,
            Tag::Star(_) => exits,
            Tag::Down(_) => 1 + exits,
        };
        let time = self.first_slot
            + (1 + exits) * low.index()
            + self.pattern.later.range(low).start
            + phase;
        Due::new(time, Slot::new(self.first_slot + offset))
    }

    pub(in crate::engine::eliminate) fn recompute<A: ClosedSemiring>(
        &self,
        algebra: &A,
        all: &[A::Value],
        slot: Slot,
        cache: &mut TermCache,
        close: impl FnOnce(&A::Value, Position) -> A::Value,
    ) -> A::Value {
        let (pattern, tags, offset) =
            (&self.pattern, self.tags(all), slot.index() - self.first_slot);
        let (tail, head) = self.ends(self.tag_at(offset));
        let mut sum = algebra.zero();
        for input in self.inputs_of(offset) {
            algebra.add_assign(&mut sum, &all[input.index()]);
        }
        let exit = |column: TreeColumn| &all[self.first_slot + self.move_count() + column.index()];
        match self.tag_at(offset) {
            Tag::Star(column) if self.has_exits => {
                let ups = &tags.ups[pattern.later.range(column)];
                return close(&ways_out(algebra, exit(column), ups), self.position(column));
            }
            Tag::Exit(column) => {
                // In the order of factoring, for equal rounding.
                let mut earlier = pattern.earlier(column).to_vec();
                earlier.sort();
                for entry in earlier {
                    algebra.add_product(
                        &mut sum,
                        &tags.downs[entry.index()],
                        exit(pattern.low(entry)),
                    );
                }
                return sum;
            }
            _ => {}
        }
        if pattern.earlier(tail).len().max(pattern.earlier(head).len()) < LEAST_CACHED {
            pattern.for_each_shared_pivot(tail, head, |down, up| {
                algebra.add_product(&mut sum, &tags.downs[down.index()], &tags.ups[up.index()]);
            });
        } else {
            let find = |terms: &mut Vec<_>| {
                pattern.for_each_shared_pivot(tail, head, |down, up| terms.push((down, up)));
            };
            let terms = cache.terms(slot, 2 * all.len(), find);
            sum = add_products(algebra, sum, terms, tags.downs, tags.ups);
        }
        match self.tag_at(offset) {
            Tag::Star(column) => close(&sum, self.position(column)),
            Tag::Down(_) if !A::LAWS.contains(Laws::ABSORPTIVE) => {
                algebra.mul(&sum, &tags.stars[head.index()])
            }
            _ => sum,
        }
    }

    /// Visits the tags of this block that may change, now that `slot` is no longer `before`.
    pub(in crate::engine::eliminate) fn for_each_affected<A: ClosedSemiring>(
        &self,
        algebra: &A,
        all: &[A::Value],
        slot: Slot,
        before: &A::Value,
        is_same: impl Fn(&A::Value, &A::Value) -> bool,
        mut visit: impl FnMut(Due),
    ) {
        let (pattern, tags) = (&self.pattern, self.tags(all));
        let tag = self.tag_at(slot.index() - self.first_slot);
        let (tail, head) = self.ends(tag);
        let is_absorptive = A::LAWS.contains(Laws::ABSORPTIVE);
        let exit = |column: TreeColumn| self.due(self.move_count() + column.index());
        match tag {
            Tag::Up(_) | Tag::Exit(_) if self.has_exits => visit(self.due(tail.index())),
            Tag::Down(_) if self.has_exits => visit(exit(tail)),
            _ => {}
        }
        for other in pattern.entries(tail.min(head)) {
            let values = [before, &all[slot.index()]];
            let (from, to, terms) = match tag {
                Tag::Star(_) => {
                    visit(self.due(self.down_offset(other)));
                    continue;
                }
                Tag::Exit(_) => {
                    visit(exit(pattern.high(other)));
                    continue;
                }
                Tag::Up(_) => (
                    pattern.high(other),
                    head,
                    values.map(|up| algebra.mul(&tags.downs[other.index()], up)),
                ),
                Tag::Down(_) => (
                    tail,
                    pattern.high(other),
                    values.map(|down| algebra.mul(down, &tags.ups[other.index()])),
                ),
            };
            if A::EQUALITY_IS_COMPLETE && is_same(&terms[0], &terms[1])
                || (from == to && is_absorptive)
            {
                continue;
            }
            let offset = self.offset(from, to).expect("later neighbours are joined");
            // A star has been applied to the other tags, so they are not plain sums.
            let is_plain = from < to
                || is_absorptive
                || (from > to && is_same(&tags.stars[to.index()], &algebra.one()));
            if !is_plain || may_change(algebra, &all[self.first_slot + offset], terms, &is_same) {
                visit(self.due(offset));
            }
        }
    }
}

/// On its own, so that the sum stays in a register. Inlined, an update takes twice as long.
#[inline(never)]
fn add_products<A: ClosedSemiring>(
    algebra: &A,
    mut sum: A::Value,
    terms: &[(Entry, Entry)],
    downs: &[A::Value],
    ups: &[A::Value],
) -> A::Value {
    for &(down, up) in terms {
        algebra.add_product(&mut sum, &downs[down.index()], &ups[up.index()]);
    }
    sum
}

/// Whether a sum may change when one of its terms does.
#[inline]
fn may_change<A: ClosedSemiring>(
    algebra: &A,
    sum: &A::Value,
    [before, after]: [A::Value; 2],
    is_same: impl Fn(&A::Value, &A::Value) -> bool,
) -> bool {
    // A sum that picks one term ignores any that was worse and still is. A new tie counts as a change,
    // since it may change the path that the sum stands for.
    let is_ignored = A::LAWS.contains(Laws::SELECTIVE)
        && is_same(&algebra.add(sum, &after), sum)
        && !is_same(&before, sum)
        && !is_same(&after, sum);
    !is_ignored
}
