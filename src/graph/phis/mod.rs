//! Iterated dominance frontiers, which tell where SSA form needs phis.
//!
//! Real functions have small frontiers, and [`lists`] keeps them all. Where that would pass a linear
//! budget, as in a deep nest of repeat-until loops, [`join_arcs`] finds their members by a search.

mod join_arcs;
mod lists;
mod marks;
mod placer;

use alloc::vec::Vec;

use join_arcs::JoinArcs;
use lists::{FrontierLists, List};
use marks::{HashedMarks, Marks};
pub use placer::PhiPlacer;

use super::dominator_tree::DominatorTree;
use super::{Digraph, VertexId};
use crate::support::MAX_IDS;

/// The members that listed frontiers may have in all, for each vertex and arc.
const LIST_BUDGET: usize = 8;

/// The dominance frontiers of a graph, in O(n + m) space.
#[derive(Clone, Debug)]
pub(super) enum FrontierIndex {
    Listed(FrontierLists),
    Searched(JoinArcs),
}

/// The working memory of [`FrontierIndex::iterate`].
#[derive(Clone, Debug, Default)]
struct Scratch<M> {
    /// The vertices that have been met in a frontier.
    joins: M,
    /// The nodes that a search of [`JoinArcs`] has entered.
    nodes: M,
    /// The parts of [`FrontierLists`] that are still to be read.
    lists: Vec<List>,
}

impl FrontierIndex {
    pub(super) fn new(digraph: &Digraph, tree: &DominatorTree) -> Self {
        let size = digraph.vertex_count + digraph.arcs.len();
        let budget = size.saturating_mul(LIST_BUDGET).min(MAX_IDS);
        match FrontierLists::new(digraph, tree, budget) {
            Some(lists) => Self::Listed(lists),
            None => Self::Searched(JoinArcs::new(digraph, tree)),
        }
    }

    /// In ascending order. Its memory is in proportion to what it visits, which suits a single query.
    pub(super) fn iterated_frontier<E>(
        &self,
        tree: &DominatorTree,
        starts: impl Iterator<Item = Result<VertexId, E>>,
    ) -> Result<Vec<VertexId>, E> {
        let mut frontier = Vec::new();
        let mut scratch = Scratch::<HashedMarks>::default();
        self.iterate(tree, starts, &mut scratch, |join| {
            frontier.push(join);
            Ok(true)
        })?;
        frontier.sort_unstable();
        Ok(frontier)
    }

    /// Offers each member of the frontiers of `starts` to `accept`, once, and goes on to the frontiers
    /// of those that it accepts.
    #[inline]
    fn iterate<E>(
        &self,
        tree: &DominatorTree,
        starts: impl Iterator<Item = Result<VertexId, E>>,
        scratch: &mut Scratch<impl Marks>,
        mut accept: impl FnMut(VertexId) -> Result<bool, E>,
    ) -> Result<(), E> {
        let Scratch { joins, nodes, lists: pending } = scratch;
        let mut is_new = joins.start();
        let accept_once = |join: VertexId| Ok(is_new(join.index()) && accept(join)?);
        match self {
            Self::Listed(lists) => lists.iterate(starts, pending, accept_once),
            Self::Searched(arcs) => arcs.iterate(tree, starts, nodes.start(), accept_once),
        }
    }

    /// A name for the frontier of all those `vertices` that have one, if it is the same and is listed.
    #[inline]
    fn common_frontier(&self, vertices: &[VertexId]) -> Option<List> {
        match self {
            Self::Listed(lists) => lists.common_frontier(vertices),
            Self::Searched(_) => None,
        }
    }

    fn list_count(&self) -> usize {
        match self {
            Self::Listed(lists) => lists.list_count(),
            Self::Searched(_) => 0,
        }
    }

    /// The number of marks that [`Scratch::nodes`] must have room for.
    fn node_count(&self) -> usize {
        match self {
            Self::Listed(_) => 0,
            Self::Searched(arcs) => arcs.node_count(),
        }
    }
}
