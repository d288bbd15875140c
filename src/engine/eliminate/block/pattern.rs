//! Symbolic elimination: which pairs of vertices get tags, found before any arithmetic.

use alloc::vec;
use alloc::vec::Vec;

use super::tree::{EliminationTree, TreeColumn};
use crate::graph::{Adjacency, VertexId};
use crate::support::{Groups, Id, IdVec, define_id, ids};

define_id! {
    /// A pair of columns that elimination joins.
    pub(in crate::engine::eliminate) struct Entry;
}

/// The undirected graph with its fill. The later neighbours of a column are all joined to each
/// other, and are all its ancestors in the elimination tree.
#[derive(Debug)]
pub(in crate::engine::eliminate) struct Pattern {
    /// The later neighbours of each column, ascending. An index into all of them is an [`Entry`].
    pub(in crate::engine::eliminate) later: Groups<TreeColumn, TreeColumn>,
    /// The earlier column of each entry.
    pub(in crate::engine::eliminate) lows: IdVec<Entry, TreeColumn>,
    /// The entries that join each column to an earlier one: those of narrow pivots, and then those
    /// of wide ones, each ascending. Every tag takes its terms in this order.
    earlier: Groups<Half, Entry>,
    /// For each narrow column in turn, the entry that joins each of its [`PAIRS`].
    pub(super) triangles: Vec<Entry>,
    /// The columns after so many are all joined to each other, and are eliminated as a dense matrix.
    /// None of those counts as narrow.
    pub(super) sparse_count: usize,
}

define_id! {
    /// Twice a column for its narrow pivots, and one more for its wide ones.
    struct Half;
}

/// A smaller remainder is not worth a dense matrix.
const LEAST_DENSE: usize = 192;

/// A column is narrow if it has at most this many later neighbours. Most are, and loops over so few
/// would mispredict at every turn, so their work is listed in advance.
pub(super) const NARROW: usize = 16;

/// The pairs `i < j` of places in a list. Those of a shorter list come first.
pub(super) const PAIRS: [(u8, u8); pair_count(NARROW)] = {
    let mut pairs = [(0, 1); pair_count(NARROW)];
    let mut index = 1;
    while index < pairs.len() {
        let (i, j) = pairs[index - 1];
        pairs[index] = if i + 1 < j { (i + 1, j) } else { (0, j + 1) };
        index += 1;
    }
    pairs
};

pub(super) const fn pair_count(len: usize) -> usize {
    len * len.saturating_sub(1) / 2
}

impl Pattern {
    /// `None` if there would be more than `limit` entries, in which case none is allocated.
    /// Takes O(m log n + entries).
    pub(in crate::engine::eliminate) fn new(
        neighbours: &Adjacency,
        order: &IdVec<TreeColumn, VertexId>,
        mut tree: EliminationTree,
        limit: usize,
    ) -> Option<Self> {
        let count = order.len();
        let mut starts = vec![0u32; count + 1];
        let mut total = 0;
        for high in order.ids() {
            tree.for_each_joined_to(high, &neighbours[order[high]], |low| {
                starts[low.index() + 1] += 1;
                total += 1;
            });
            if total > limit {
                return None;
            }
        }
        (0..count).for_each(|column| starts[column + 1] += starts[column]);

        let (mut highs, mut lows) =
            (vec![TreeColumn::new(0); total], vec![TreeColumn::new(0); total]);
        let mut cursors = starts.clone();
        for high in order.ids() {
            tree.for_each_joined_to(high, &neighbours[order[high]], |low| {
                let entry = cursors[low.index()] as usize;
                (lows[entry], highs[entry]) = (low, high);
                cursors[low.index()] += 1;
            });
        }
        let later: Groups<TreeColumn, TreeColumn> = Groups::from_parts(starts, highs);
        let full = ids::<TreeColumn>(count)
            .rev()
            .enumerate()
            .take_while(|&(after, column)| later[column].len() == after)
            .count();
        let sparse_count = if full >= LEAST_DENSE { count - full } else { count };
        let is_wide =
            |column: TreeColumn| later[column].len() > NARROW || column.index() >= sparse_count;
        let halves = ids(count).flat_map(|low: TreeColumn| {
            let wide = usize::from(is_wide(low));
            let half = move |high: &TreeColumn| Half::new(2 * high.index() + wide);
            later[low].iter().map(half).zip(later.range(low).map(Entry::new))
        });
        let earlier = Groups::new(2 * count, halves);
        let mut pattern =
            Self { later, lows: lows.into(), earlier, triangles: Vec::new(), sparse_count };
        pattern.triangles = pattern.narrow_triangles();
        Some(pattern)
    }

    fn narrow_triangles(&self) -> Vec<Entry> {
        let mut total = 0;
        let starts: IdVec<TreeColumn, usize> = ids(self.sparse_count)
            .map(|column: TreeColumn| self.later[column].len())
            .map(|len| if len <= NARROW { pair_count(len) } else { 0 })
            .map(|pairs| {
                total += pairs;
                total - pairs
            })
            .collect();
        let mut triangles = vec![Entry::default(); total];
        let mut entry_to = IdVec::filled(Entry::default(), self.column_count());
        for low in ids::<TreeColumn>(self.column_count()) {
            self.entries(low).for_each(|entry| entry_to[self.high(entry)] = entry);
            for &entry in &self.earlier[Half::new(2 * low.index())] {
                let pivot = self.low(entry);
                let own = self.later.range(pivot);
                let i = entry.index() - own.start;
                let mut place = starts[pivot] + pair_count(i + 1) + i;
                for (j, &high) in (i + 1..).zip(&self.later.items()[entry.index() + 1..own.end]) {
                    triangles[place] = entry_to[high];
                    place += j;
                }
            }
        }
        triangles
    }

    /// The entries that join `high` to earlier columns.
    #[inline]
    pub(in crate::engine::eliminate) fn earlier(&self, high: TreeColumn) -> &[Entry] {
        let [narrow, wide] =
            [0, 1].map(|half| self.earlier.range(Half::new(2 * high.index() + half)));
        &self.earlier.items()[narrow.start..wide.end]
    }

    /// Visits each earlier column that is joined to both, as its entries to `first` and to `second`,
    /// in the order of [`earlier`](Self::earlier).
    #[inline]
    pub(super) fn for_each_shared_pivot(
        &self,
        first: TreeColumn,
        second: TreeColumn,
        mut visit: impl FnMut(Entry, Entry),
    ) {
        for half in 0..2 {
            let [of_low, mut of_high] = [first.min(second), first.max(second)]
                .map(|column| &self.earlier[Half::new(2 * column.index() + half)]);
            // Within a pivot's list, the entry to the higher column is the later one.
            of_high = &of_high[of_low
                .first()
                .map_or(0, |&start| of_high.partition_point(|&entry| entry < start))..];
            for &near in of_low {
                while let [skipped, rest @ ..] = of_high
                    && *skipped < near
                {
                    of_high = rest;
                }
                match of_high.first().filter(|&&far| self.low(far) == self.low(near)) {
                    Some(&far) if first <= second => visit(near, far),
                    Some(&far) => visit(far, near),
                    None => {}
                }
            }
        }
    }

    /// Those of [`earlier`](Self::earlier) whose column is narrow.
    #[inline(always)]
    pub(in crate::engine::eliminate) fn earlier_narrow(&self, high: TreeColumn) -> &[Entry] {
        &self.earlier[Half::new(2 * high.index())]
    }

    /// Those of [`earlier`](Self::earlier) whose column is not narrow.
    #[inline(always)]
    pub(in crate::engine::eliminate) fn earlier_wide(&self, high: TreeColumn) -> &[Entry] {
        &self.earlier[Half::new(2 * high.index() + 1)]
    }

    #[inline(always)]
    pub(in crate::engine::eliminate) fn column_count(&self) -> usize {
        self.later.key_count()
    }

    #[inline(always)]
    pub(in crate::engine::eliminate) fn entry_count(&self) -> usize {
        self.lows.len()
    }

    #[inline(always)]
    pub(in crate::engine::eliminate) fn entries(
        &self,
        low: TreeColumn,
    ) -> impl DoubleEndedIterator<Item = Entry> + use<> {
        self.later.range(low).map(Entry::new)
    }

    #[inline(always)]
    pub(in crate::engine::eliminate) fn low(&self, entry: Entry) -> TreeColumn {
        self.lows[entry]
    }

    #[inline(always)]
    pub(in crate::engine::eliminate) fn high(&self, entry: Entry) -> TreeColumn {
        self.later.items()[entry.index()]
    }

    /// The entry of two columns, if they are joined.
    pub(in crate::engine::eliminate) fn entry(
        &self,
        low: TreeColumn,
        high: TreeColumn,
    ) -> Option<Entry> {
        Some(Entry::new(self.later.range(low).start + self.later[low].binary_search(&high).ok()?))
    }
}
