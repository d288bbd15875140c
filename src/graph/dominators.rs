//! Dominator trees and the test for reducibility.

use alloc::boxed::Box;
use alloc::vec::Vec;

use once_cell::race::OnceBox;

use super::dominator_tree::DominatorTree;
use super::phis::FrontierIndex;
use super::{Error, Frontiers, GraphView, Indexed, PhiPlacer, Vertex};
use crate::algebras::Direction;

/// The dominator tree of the vertices that a root reaches. A query takes O(1), unless it says otherwise.
#[derive(Clone, Debug)]
pub struct Dominators<V> {
    graph: Indexed<V>,
    tree: DominatorTree,
    /// Built on first use.
    frontier_index: OnceBox<FrontierIndex>,
}

/// Finds the dominators in O(m log n), without recursion. See also
/// [`post_dominators`](super::post_dominators).
///
/// # Errors
/// [`Error::UnknownVertex`].
pub fn dominators<G: GraphView>(
    graph: G,
    root: G::Vertex,
) -> Result<Dominators<G::Vertex>, Error<G::Vertex>> {
    let graph = Indexed::new(graph)?;
    let tree = DominatorTree::new(&graph.digraph, graph.id(root)?);
    Ok(Dominators { graph, tree, frontier_index: OnceBox::new() })
}

/// Whether every cycle that `root` reaches has a vertex that dominates the rest, in O(m log n).
///
/// # Errors
/// [`Error::UnknownVertex`].
pub fn is_reducible<G: GraphView>(graph: G, root: G::Vertex) -> Result<bool, Error<G::Vertex>> {
    Ok(dominators(graph, root)?.is_reducible())
}

impl<V: Vertex> Dominators<V> {
    /// The nearest other vertex on every path from the root to `vertex`. The root and the vertices
    /// that it does not reach have none.
    ///
    /// # Errors
    /// [`Error::UnknownVertex`].
    pub fn immediate(&self, vertex: V) -> Result<Option<V>, Error<V>> {
        let parent = self.tree.parent(self.graph.id(vertex)?);
        Ok(parent.map(|id| self.graph.vertex(id)))
    }

    /// The vertices whose [immediate](Self::immediate) dominator is `vertex`, in the graph's order. The
    /// first call takes O(n).
    ///
    /// # Errors
    /// [`Error::UnknownVertex`].
    pub fn children(
        &self,
        vertex: V,
    ) -> Result<impl DoubleEndedIterator<Item = V> + ExactSizeIterator, Error<V>> {
        let children = self.tree.children(self.graph.id(vertex)?);
        Ok(children.iter().map(|&id| self.graph.vertex(id)))
    }

    /// The nearest vertex that dominates both `a` and `b`, which may be one of them. There is none if the
    /// root does not reach both. The first call takes O(n), and each later one O(log n).
    ///
    /// # Errors
    /// [`Error::UnknownVertex`].
    pub fn nearest_common(&self, a: V, b: V) -> Result<Option<V>, Error<V>> {
        let common = self.tree.nearest_common_ancestor(self.graph.id(a)?, self.graph.id(b)?);
        Ok(common.map(|id| self.graph.vertex(id)))
    }

    /// Whether the root reaches `vertex`, and only through `dominator`. A reached vertex dominates
    /// itself.
    ///
    /// # Errors
    /// [`Error::UnknownVertex`].
    pub fn dominates(&self, dominator: V, vertex: V) -> Result<bool, Error<V>> {
        Ok(self.tree.subtrees.dominates(self.graph.id(dominator)?, self.graph.id(vertex)?))
    }

    /// Each edge of the tree as `(vertex, immediate dominator)`, in the graph's order of vertices.
    pub fn iter(&self) -> impl Iterator<Item = (V, V)> {
        let edges = self.tree.forest.idom.enumerated().filter(|(id, idom)| id != *idom);
        edges.map(|(id, &idom)| (self.graph.vertex(id), self.graph.vertex(idom)))
    }

    /// For each vertex, where its dominance ends: the vertices that it does not strictly dominate, though
    /// it dominates one of their predecessors. Takes O(n + m) and the size of the result.
    ///
    /// # Errors
    /// [`Error::TooLarge`] if the result would take more than 1 GiB.
    pub fn frontiers(&self) -> Result<Frontiers<V>, Error<V>> {
        let predecessors = self.graph.digraph.neighbours(Direction::Backward);
        let is_reached = |id| self.tree.forest.is_reached(id);
        Frontiers::new(&self.graph.numbering, &predecessors, is_reached, |id| self.tree.parent(id))
    }

    /// Where a variable needs a phi, given the blocks that assign it: their frontiers, the frontiers of
    /// those, and so on, in the graph's order. The first call takes O(n + m) to prepare, and each has the
    /// bounds of a [`PhiPlacer`], and a sort. For many variables, or to prune by liveness, use
    /// [`phi_placer`](Self::phi_placer).
    ///
    /// ```
    /// use semipath::graph::{EdgeList, dominators};
    ///
    /// // while (1) { if (2) { 3 }  4 }
    /// let tree = dominators(EdgeList::new(5, &[(0, 1), (1, 2), (2, 3), (2, 4), (3, 4), (4, 1)]), 0)?;
    /// assert_eq!(tree.iterated_frontier([3])?, [1, 4]);
    /// # Ok::<(), semipath::Error<i32>>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::UnknownVertex`].
    pub fn iterated_frontier(
        &self,
        vertices: impl IntoIterator<Item = V>,
    ) -> Result<Vec<V>, Error<V>> {
        let starts = vertices.into_iter().map(|vertex| self.graph.id(vertex));
        let frontier = self.frontier_index().iterated_frontier(&self.tree, starts)?;
        Ok(frontier.into_iter().map(|id| self.graph.vertex(id)).collect())
    }

    /// Prepares to place the phis of any number of variables, in O(n + m).
    pub fn phi_placer(&self) -> PhiPlacer<'_, V> {
        PhiPlacer::new(&self.graph.numbering, &self.tree, self.frontier_index())
    }

    /// See [`is_reducible`]. Takes O(m).
    pub fn is_reducible(&self) -> bool {
        self.tree.forest.irreducible_arcs(&self.graph.digraph, &self.tree.subtrees) == 0
    }

    fn frontier_index(&self) -> &FrontierIndex {
        let build = || Box::new(FrontierIndex::new(&self.graph.digraph, &self.tree));
        self.frontier_index.get_or_init(build)
    }
}
