//! Placing the phis of many variables, in the caller's terms.

use alloc::vec::Vec;
use core::ops::Range;

use super::marks::Stamps;
use super::{FrontierIndex, List, Scratch};
use crate::graph::dominator_tree::DominatorTree;
use crate::graph::{Error, Numbering, Vertex, VertexId};
use crate::support::IdVec;

/// The phis that may be remembered for each block. All the answers together can be quadratic.
const ANSWER_BUDGET: usize = 8;

/// Tells where each variable of a function needs phis. It comes from
/// [`Dominators::phi_placer`](crate::graph::Dominators::phi_placer), and keeps its working memory from
/// one variable to the next.
///
/// A variable takes time in proportion to the frontiers of its definitions and phis: at most O(n + m),
/// if no definition is repeated. If the frontiers are too large to list, as in a deep nest of
/// repeat-until loops, that gains a factor of log m. Memory is O(n + m) for any graph.
///
/// ```
/// use semipath::dataflow::{self, Access::{Read, Write}, ControlFlow};
/// use semipath::graph::{EdgeList, dominators};
///
/// // while (1) { if (2) { 3 }  4 }
/// let graph = EdgeList::new(5, &[(0usize, 1), (1, 2), (2, 3), (2, 4), (3, 4), (4, 1)]);
/// let code = [vec![], vec![], vec![Write("x")], vec![Write("x")], vec![Read("x")]];
/// let live = dataflow::liveness(&ControlFlow::new(graph, 0)?, |block| code[block].clone())?;
///
/// let tree = dominators(graph, 0)?;
/// let mut placer = tree.phi_placer();
/// assert_eq!(placer.place([2, 3])?.len(), 2);
/// assert_eq!(placer.place_pruned([2, 3], |block| live.entry_has(block, "x"))?, [4]);
/// # Ok::<(), semipath::Error<usize>>(())
/// ```
#[derive(Clone, Debug)]
pub struct PhiPlacer<'a, V> {
    numbering: &'a Numbering<V>,
    tree: &'a DominatorTree,
    index: &'a FrontierIndex,
    scratch: Scratch<Stamps>,
    definitions: Vec<VertexId>,
    /// The answers that are remembered, and after them the latest if it is not.
    phis: Vec<V>,
    /// The length of the part of `phis` that is remembered.
    remembered: usize,
    /// Where `phis` has the answer for definitions that all have this frontier. Empty until it does.
    answers: IdVec<List, Range<usize>>,
}

impl<'a, V: Vertex> PhiPlacer<'a, V> {
    pub(in crate::graph) fn new(
        numbering: &'a Numbering<V>,
        tree: &'a DominatorTree,
        index: &'a FrontierIndex,
    ) -> Self {
        let scratch = Scratch {
            joins: Stamps::new(numbering.len()),
            nodes: Stamps::new(index.node_count()),
            lists: Vec::new(),
        };
        Self {
            numbering,
            tree,
            index,
            scratch,
            definitions: Vec::new(),
            phis: Vec::new(),
            remembered: 0,
            answers: IdVec::filled(0..0, index.list_count()),
        }
    }

    /// The blocks at which a variable needs a phi in minimal SSA form, given the blocks that assign it.
    /// Each comes once, in an order that only the input decides. A definition in dead code adds none.
    ///
    /// # Errors
    /// [`Error::UnknownVertex`].
    #[inline]
    pub fn place(&mut self, definitions: impl IntoIterator<Item = V>) -> Result<&[V], Error<V>> {
        self.definitions.clear();
        for block in definitions {
            self.definitions.push(self.numbering.id(block)?);
        }
        // Most variables are assigned in one block, or in a few that have the same frontier.
        let common = self.index.common_frontier(&self.definitions);
        if let Some(list) = common
            && (list == List::EMPTY || !self.answers[list].is_empty())
        {
            return Ok(&self.phis[self.answers[list].clone()]);
        }

        self.phis.truncate(self.remembered);
        let blocks = self.numbering.vertices();
        let starts = self.definitions.iter().map(|&start| Ok(start));
        self.index.iterate(self.tree, starts, &mut self.scratch, |join| {
            self.phis.push(blocks[join.index()]);
            Ok::<_, Error<V>>(true)
        })?;
        let answer = self.remembered..self.phis.len();
        if let Some(list) = common
            && answer.end / ANSWER_BUDGET <= blocks.len()
        {
            self.answers[list] = answer.clone();
            self.remembered = answer.end;
        }
        Ok(&self.phis[answer])
    }

    /// As [`place`](Self::place), for pruned SSA form: only where the variable is live on entry.
    ///
    /// | liveness from | `is_live_in` |
    /// | --- | --- |
    /// | `dataflow::liveness` | `\|block\| live.entry_has(block, variable)` |
    /// | `dataflow::Facts` | `\|block\| Ok(facts.entry(block)?.contains(variable))` |
    ///
    /// `is_live_in` is asked at most once about a block, and the search does not go on from a block that
    /// it refuses. That loses no live phi, so long as `definitions` has every block that kills the variable.
    ///
    /// # Errors
    /// [`Error::UnknownVertex`], or the first error of `is_live_in`. The placer stays usable.
    #[inline]
    pub fn place_pruned(
        &mut self,
        definitions: impl IntoIterator<Item = V>,
        mut is_live_in: impl FnMut(V) -> Result<bool, Error<V>>,
    ) -> Result<&[V], Error<V>> {
        let starts = definitions.into_iter().map(|block| self.numbering.id(block));
        self.phis.truncate(self.remembered);
        let blocks = self.numbering.vertices();
        self.index.iterate(self.tree, starts, &mut self.scratch, |join| {
            let block = blocks[join.index()];
            let is_live = is_live_in(block)?;
            if is_live {
                self.phis.push(block);
            }
            Ok::<_, Error<V>>(is_live)
        })?;
        Ok(&self.phis[self.remembered..])
    }
}
