//! Dominance frontiers as linked lists that share their tails.
//!
//! Equal frontiers are the same list. A function has far fewer of those than blocks, and one comparison
//! tells that two definitions need the same phis.

use alloc::vec::Vec;

use crate::graph::dominator_tree::DominatorTree;
use crate::graph::{Digraph, Ends, VertexId};
use crate::support::{Groups, Id, IdVec, define_id};

define_id! {
    /// A list, named for its first [`Cell`].
    pub(super) struct List;
}

impl List {
    /// It has the first cell, which is never read.
    pub(super) const EMPTY: Self = Self(0);
}

#[derive(Clone, Copy, Debug, Default)]
struct Cell {
    join: VertexId,
    rest: List,
}

#[derive(Clone, Debug)]
pub(in crate::graph) struct FrontierLists {
    frontiers: IdVec<VertexId, List>,
    cells: IdVec<List, Cell>,
}

impl FrontierLists {
    /// Walks up the tree from the predecessors of each join, as Cooper, Harvey and Kennedy (2001) do.
    /// Gives up once the frontiers have more than `budget` members in all.
    pub(super) fn new(digraph: &Digraph, tree: &DominatorTree, budget: usize) -> Option<Self> {
        let idom = &tree.forest.idom;
        let arcs = join_arcs_by_head(digraph, tree);
        let mut frontiers = IdVec::filled(List::EMPTY, digraph.vertex_count);
        let mut cells: IdVec<List, Cell> = Vec::with_capacity(arcs.items().len() + 1).into();
        cells.push(Cell::default());
        // For each list, the latest that was made by putting a join before it.
        let mut extensions: IdVec<List, List> = Vec::with_capacity(arcs.items().len() + 1).into();
        extensions.push(List::EMPTY);
        // The lists from this one on are those that start with the current join.
        let mut first_new = List::new(1);
        let mut previous_join = None;
        let mut members = 0;
        for &Ends { tail, head: join } in arcs.items() {
            if previous_join != Some(join) {
                first_new = List::new(cells.len());
            }
            previous_join = Some(join);
            let top = tree.parent(join);
            let mut vertex = tail;
            // The root is its own `idom`, so a walk that gets there ends by the second test.
            while Some(vertex) != top && frontiers[vertex] < first_new {
                let rest = frontiers[vertex];
                if extensions[rest] < first_new {
                    extensions[rest] = cells.push(Cell { join, rest });
                    extensions.push(List::EMPTY);
                }
                frontiers[vertex] = extensions[rest];
                members += 1;
                vertex = idom[vertex];
            }
            if members > budget {
                return None;
            }
        }
        Some(Self { frontiers, cells })
    }

    pub(super) fn list_count(&self) -> usize {
        self.cells.len()
    }

    /// The frontier of all those `vertices` that have one, if it is the same.
    #[inline]
    pub(super) fn common_frontier(&self, vertices: &[VertexId]) -> Option<List> {
        let mut common = List::EMPTY;
        for &vertex in vertices {
            let list = self.frontiers[vertex];
            if common == List::EMPTY {
                common = list;
            } else if list != common && list != List::EMPTY {
                return None;
            }
        }
        Some(common)
    }

    /// The loop of Cytron and others (1991). See [`FrontierIndex::iterate`](super::FrontierIndex::iterate).
    /// `accept` must take no join twice.
    #[inline]
    pub(super) fn iterate<E>(
        &self,
        starts: impl Iterator<Item = Result<VertexId, E>>,
        pending: &mut Vec<List>,
        mut accept: impl FnMut(VertexId) -> Result<bool, E>,
    ) -> Result<(), E> {
        let frontiers: &[List] = &self.frontiers;
        let cells: &[Cell] = &self.cells;
        pending.clear();
        let mut previous = List::EMPTY;
        for start in starts {
            let mut list = frontiers[start?.index()];
            // Definitions often come in runs, which have one frontier.
            if list == previous {
                continue;
            }
            previous = list;
            loop {
                while list != List::EMPTY {
                    let Cell { join, rest } = cells[list.index()];
                    if accept(join)? {
                        pending.push(frontiers[join.index()]);
                    }
                    list = rest;
                }
                let Some(next) = pending.pop() else { break };
                list = next;
            }
        }
        Ok(())
    }
}

fn join_arcs_by_head(digraph: &Digraph, tree: &DominatorTree) -> Groups<VertexId, Ends> {
    // Each arc is written, and the next overwrites it unless it counts. A branch would be mispredicted.
    let mut arcs = digraph.arcs.to_vec();
    let mut count = 0;
    for &arc in digraph.arcs.iter() {
        arcs[count] = arc;
        count += usize::from(tree.is_join_arc(arc));
    }
    Groups::new(digraph.vertex_count, arcs[..count].iter().map(|&arc| (arc.head, arc)))
}
