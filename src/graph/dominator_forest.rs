//! Dominator trees by vertex ids, for the engine and the public queries alike.

use alloc::vec::Vec;
use core::ops::Range;

use super::depth_first::DepthFirstForest;
use super::lengauer_tarjan::immediate_dominators;
use super::{Adjacency, Digraph, Ends, VertexId};
use crate::algebras::Direction;
use crate::support::IdVec;

/// A dominator tree for each tree of a depth-first forest, ignoring the arcs between trees.
#[derive(Clone, Debug)]
pub(crate) struct DominatorForest {
    /// A root, or a vertex that no root reaches, has itself.
    pub(crate) idom: IdVec<VertexId, VertexId>,
    /// The depth-first postorder, in which a vertex comes before its dominators.
    pub(crate) postorder: Vec<VertexId>,
    /// The place of each vertex in `postorder`, or [`UNREACHED`].
    pub(crate) finish: IdVec<VertexId, u32>,
    /// The stretch of `postorder` that each tree takes. Arcs between trees lead to earlier ones.
    pub(crate) trees: Vec<Range<usize>>,
}

const UNREACHED: u32 = u32::MAX;

impl DominatorForest {
    pub(crate) fn new(
        successors: &Adjacency,
        predecessors: &Adjacency,
        roots: impl Iterator<Item = VertexId>,
    ) -> Self {
        let forest = DepthFirstForest::new(successors, roots);
        let mut idom: IdVec<VertexId, VertexId> = forest.number.ids().collect();
        for (number, &dominator) in immediate_dominators(&forest, predecessors).enumerated() {
            idom[forest.vertex[number]] = forest.vertex[dominator];
        }
        let mut finish = IdVec::filled(UNREACHED, idom.len());
        for (place, &vertex) in forest.postorder.iter().enumerate() {
            finish[vertex] = place as u32;
        }
        Self { idom, postorder: forest.postorder, finish, trees: forest.trees }
    }

    pub(crate) fn from_root(digraph: &Digraph, root: VertexId) -> Self {
        let [successors, predecessors] =
            [Direction::Forward, Direction::Backward].map(|side| digraph.neighbours(side));
        Self::new(&successors, &predecessors, core::iter::once(root))
    }

    pub(crate) fn is_reached(&self, vertex: VertexId) -> bool {
        self.finish[vertex] != UNREACHED
    }

    /// Numbers the trees so that dominance is a comparison.
    pub(crate) fn subtrees(&self) -> Subtrees {
        let mut spans: IdVec<VertexId, Range<u32>> = IdVec::filled(0..0, self.idom.len());
        let mut size: IdVec<VertexId, u32> = IdVec::filled(1, self.idom.len());
        for &vertex in self.postorder.iter().filter(|&&vertex| self.idom[vertex] != vertex) {
            size[self.idom[vertex]] += size[vertex];
        }
        // A span grows as the children take their shares of it.
        for &vertex in self.postorder.iter().rev() {
            let parent = self.idom[vertex];
            let start = if parent == vertex {
                self.finish[vertex] + 1 - size[vertex]
            } else {
                spans[parent].end
            };
            spans[parent].end += size[vertex];
            spans[vertex] = start..start + 1;
        }
        Subtrees(spans)
    }

    /// Whether `arc` closes a cycle of the search.
    #[inline]
    pub(crate) fn retreats(&self, arc: Ends) -> bool {
        self.is_reached(arc.tail) && self.finish[arc.head] >= self.finish[arc.tail]
    }

    /// Counts the arcs that retreat to a vertex that does not dominate them. A graph is reducible
    /// exactly when it has none.
    pub(crate) fn irreducible_arcs(&self, digraph: &Digraph, subtrees: &Subtrees) -> usize {
        digraph
            .arcs
            .iter()
            .filter(|&&arc| self.retreats(arc) && !subtrees.dominates(arc.head, arc.tail))
            .count()
    }
}

/// For each vertex, the preorder numbers of its subtree in a [`DominatorForest`].
#[derive(Clone, Debug)]
pub(crate) struct Subtrees(IdVec<VertexId, Range<u32>>);

impl Subtrees {
    /// Starts with the number of `vertex` itself. Empty if it is unreached.
    #[inline]
    pub(super) fn span(&self, vertex: VertexId) -> Range<u32> {
        self.0[vertex].clone()
    }

    /// `false` if either vertex is unreached.
    pub(crate) fn dominates(&self, dominator: VertexId, vertex: VertexId) -> bool {
        !self.0[vertex].is_empty() && self.0[dominator].contains(&self.0[vertex].start)
    }
}
