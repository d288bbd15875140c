//! Symbolic elimination: which pairs of vertices get tags, found before any arithmetic.

use alloc::vec;
use alloc::vec::Vec;

use crate::graph::{Adjacency, VertexId};
use crate::support::{Groups, Id, IdVec, define_id, ids};

define_id! {
    /// The place of a vertex in the elimination order of its block.
    pub(in crate::engine) struct Column;
}

define_id! {
    /// A pair of columns that elimination joins.
    pub(in crate::engine) struct Entry;
}

/// The undirected graph with its fill. The later neighbours of a column are all joined to each
/// other, and are all its ancestors in the elimination tree.
#[derive(Debug)]
pub(in crate::engine) struct Pattern {
    /// The later neighbours of each column, ascending. An index into all of them is an [`Entry`].
    pub(in crate::engine) later: Groups<Column, Column>,
    /// The earlier column of each entry.
    pub(in crate::engine) lows: IdVec<Entry, Column>,
    /// The entries that join each column to an earlier one, ascending.
    pub(in crate::engine) earlier: Groups<Column, Entry>,
}

impl Pattern {
    /// `None` if there would be more than `limit` entries, in which case none is allocated.
    /// Takes O(m log n + entries).
    pub(in crate::engine) fn new(
        neighbours: &Adjacency,
        order: &IdVec<Column, VertexId>,
        limit: usize,
    ) -> Option<Self> {
        let count = order.len();
        let mut tree = EliminationTree::new(neighbours, order);
        let mut starts = vec![0u32; count + 1];
        let mut total = 0;
        for high in order.ids() {
            tree.for_each_joined_to(high, |low| {
                starts[low.index() + 1] += 1;
                total += 1;
            });
            if total > limit {
                return None;
            }
        }
        (0..count).for_each(|column| starts[column + 1] += starts[column]);

        let (mut highs, mut lows) = (vec![Column::new(0); total], vec![Column::new(0); total]);
        let mut cursors = starts.clone();
        for high in order.ids() {
            tree.for_each_joined_to(high, |low| {
                let entry = cursors[low.index()] as usize;
                (lows[entry], highs[entry]) = (low, high);
                cursors[low.index()] += 1;
            });
        }
        let earlier = Groups::new(count, highs.iter().copied().zip(ids(total)));
        Some(Self { later: Groups::from_parts(starts, highs), lows: lows.into(), earlier })
    }

    #[inline(always)]
    pub(in crate::engine) fn column_count(&self) -> usize {
        self.later.key_count()
    }

    #[inline(always)]
    pub(in crate::engine) fn entry_count(&self) -> usize {
        self.lows.len()
    }

    #[inline(always)]
    pub(in crate::engine) fn entries(
        &self,
        low: Column,
    ) -> impl DoubleEndedIterator<Item = Entry> + use<> {
        self.later.range(low).map(Entry::new)
    }

    #[inline(always)]
    pub(in crate::engine) fn low(&self, entry: Entry) -> Column {
        self.lows[entry]
    }

    #[inline(always)]
    pub(in crate::engine) fn high(&self, entry: Entry) -> Column {
        self.later.items()[entry.index()]
    }

    /// The entry of two columns that are joined.
    pub(in crate::engine) fn entry(&self, low: Column, high: Column) -> Entry {
        let offset = self.later[low].binary_search(&high).expect("the columns are joined");
        Entry::new(self.later.range(low).start + offset)
    }
}

/// The parent of a column is its first later neighbour after fill.
pub(in crate::engine) struct EliminationTree<'a> {
    neighbours: &'a Adjacency,
    order: &'a IdVec<Column, VertexId>,
    columns: IdVec<VertexId, Column>,
    /// A root is its own parent.
    parent: IdVec<Column, Column>,
    /// The column on whose behalf each was last passed.
    passed_for: IdVec<Column, Column>,
}

impl<'a> EliminationTree<'a> {
    pub(in crate::engine) fn new(
        neighbours: &'a Adjacency,
        order: &'a IdVec<Column, VertexId>,
    ) -> Self {
        let columns = order.inverse();
        let mut parent: IdVec<Column, Column> = order.ids().collect();
        let mut shortcut = parent.clone();
        for (high, &vertex) in order.enumerated() {
            for mut low in neighbours[vertex].iter().map(|&other| columns[other]) {
                while low < high {
                    let next = core::mem::replace(&mut shortcut[low], high);
                    if next == low {
                        parent[low] = high;
                        break;
                    }
                    low = next;
                }
            }
        }
        Self { neighbours, order, columns, parent, passed_for: shortcut }
    }

    /// An order with the same fill in which every subtree is contiguous, which suits the cache.
    pub(in crate::engine) fn postorder(&self) -> IdVec<Column, VertexId> {
        let mut size: IdVec<Column, usize> = IdVec::filled(1, self.parent.len());
        for (column, &parent) in
            self.parent.enumerated().filter(|(column, parent)| column != *parent)
        {
            size[parent] += size[column];
        }
        let mut order: Vec<VertexId> = self.order.to_vec();
        let mut free_below: IdVec<Column, usize> = IdVec::filled(0, order.len());
        let mut free = order.len();
        for (column, &parent) in self.parent.enumerated().rev() {
            let end = if parent == column { &mut free } else { &mut free_below[parent] };
            let place = *end - 1;
            *end -= size[column];
            free_below[column] = place;
            order[place] = self.order[column];
        }
        order.into()
    }

    /// Visits the earlier columns that are joined to `high`. Call it for each column in order.
    #[inline]
    fn for_each_joined_to(&mut self, high: Column, mut visit: impl FnMut(Column)) {
        self.passed_for[high] = high;
        for &other in &self.neighbours[self.order[high]] {
            let mut low = self.columns[other];
            while low < high && self.passed_for[low] != high {
                self.passed_for[low] = high;
                visit(low);
                low = self.parent[low];
            }
        }
    }
}
