//! The elimination tree (Liu 1990), which gives the fill without forming it.

use crate::graph::{Adjacency, VertexId};
use crate::support::{Id, IdVec, define_id};

define_id! {
    /// The place of a vertex in the elimination order of its block.
    pub(in crate::engine::eliminate) struct TreeColumn;
}

/// The parent of a column is its first later neighbour after fill.
pub(in crate::engine::eliminate) struct EliminationTree {
    columns: IdVec<VertexId, TreeColumn>,
    /// A root is its own parent.
    parent: IdVec<TreeColumn, TreeColumn>,
    /// The column on whose behalf each was last passed.
    passed_for: IdVec<TreeColumn, TreeColumn>,
}

impl EliminationTree {
    pub(in crate::engine::eliminate) fn new(
        neighbours: &Adjacency,
        order: &IdVec<TreeColumn, VertexId>,
    ) -> Self {
        let columns = order.inverse();
        let mut parent: IdVec<TreeColumn, TreeColumn> = order.ids().collect();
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
        Self { columns, parent, passed_for: shortcut }
    }

    /// Changes to an order with the same fill in which every subtree is contiguous, which suits the
    /// cache.
    pub(in crate::engine::eliminate) fn postorder(
        &mut self,
        order: &mut IdVec<TreeColumn, VertexId>,
    ) {
        let count = order.len();
        // First the size of each subtree, and then the end of the room that is left in it.
        let mut room: IdVec<TreeColumn, u32> = IdVec::filled(1, count);
        for (column, &parent) in self.parent.enumerated() {
            room[parent] += if parent == column { 0 } else { room[column] };
        }
        let (renamed, mut top) = (&mut self.passed_for, count as u32);
        let mut parents = self.parent.clone();
        for (column, &parent) in self.parent.enumerated().rev() {
            let size = room[column];
            let end = if parent == column { &mut top } else { &mut room[parent] };
            let place = *end - 1;
            *end -= size;
            room[column] = place;
            renamed[column] = TreeColumn::new(place as usize);
            parents[renamed[column]] = renamed[parent];
        }
        self.parent = parents;
        for vertex in self.columns.ids() {
            self.columns[vertex] = renamed[self.columns[vertex]];
            order[self.columns[vertex]] = vertex;
        }
    }

    /// Visits the earlier columns that are joined to `high`, whose vertex has `neighbours`. Call it for
    /// each column in order.
    #[inline]
    pub(super) fn for_each_joined_to(
        &mut self,
        high: TreeColumn,
        neighbours: &[VertexId],
        mut visit: impl FnMut(TreeColumn),
    ) {
        self.passed_for[high] = high;
        for &other in neighbours {
            let mut low = self.columns[other].min(high);
            while core::mem::replace(&mut self.passed_for[low], high) != high {
                visit(low);
                low = self.parent[low];
            }
        }
    }
}
