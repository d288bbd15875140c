//! One dominator tree by vertex ids, with the queries that dominators and post-dominators share.

use alloc::boxed::Box;

use once_cell::race::OnceBox;

use super::dominator_forest::Subtrees;
use super::{Adjacency, Digraph, DominatorForest, Ends, VertexId};
use crate::support::{Groups, IdVec};

#[derive(Clone, Debug)]
pub(super) struct DominatorTree {
    pub(super) forest: DominatorForest,
    pub(super) subtrees: Subtrees,
    /// Built on first use.
    children: OnceBox<Adjacency>,
    /// Built on first use, by [`Self::find_jumps`].
    jumps: OnceBox<IdVec<VertexId, VertexId>>,
}

impl DominatorTree {
    pub(super) fn new(digraph: &Digraph, root: VertexId) -> Self {
        let forest = DominatorForest::from_root(digraph, root);
        let subtrees = forest.subtrees();
        Self { forest, subtrees, children: OnceBox::new(), jumps: OnceBox::new() }
    }

    /// `None` for the root, and for a vertex that it does not reach.
    #[inline]
    pub(super) fn parent(&self, vertex: VertexId) -> Option<VertexId> {
        Some(self.forest.idom[vertex]).filter(|&parent| parent != vertex)
    }

    /// Whether `arc` puts its head into a dominance frontier: its tail is reached, and is not the
    /// immediate dominator of its head.
    #[inline]
    pub(super) fn is_join_arc(&self, arc: Ends) -> bool {
        // The root is its own `idom`, yet its self-loop counts.
        let is_tree_arc = (self.forest.idom[arc.head] == arc.tail) & (arc.head != arc.tail);
        !is_tree_arc & self.forest.is_reached(arc.tail)
    }

    /// In ascending order.
    pub(super) fn children(&self, vertex: VertexId) -> &[VertexId] {
        let children = self.children.get_or_init(|| {
            let vertices = self.forest.idom.ids();
            let arcs = vertices.filter_map(|child| Some((self.parent(child)?, child)));
            Box::new(Groups::new(self.forest.idom.len(), arcs))
        });
        &children[vertex]
    }

    /// Takes O(log n). `None` if either vertex is unreached.
    pub(super) fn nearest_common_ancestor(&self, a: VertexId, b: VertexId) -> Option<VertexId> {
        if !self.forest.is_reached(a) || !self.forest.is_reached(b) {
            return None;
        }
        let jumps = self.jumps.get_or_init(|| Box::new(self.find_jumps()));
        // The climb never passes the answer, since it jumps only to a vertex that is still too low.
        let mut ancestor = a;
        while !self.subtrees.dominates(ancestor, b) {
            let jump = jumps[ancestor];
            let may_overshoot = self.subtrees.dominates(jump, b);
            ancestor = if may_overshoot { self.forest.idom[ancestor] } else { jump };
        }
        Some(ancestor)
    }

    /// An ancestor for each vertex, such that jumps and single steps reach any other in O(log n)
    /// moves. These are the skew-binary jump pointers of Myers (1983).
    fn find_jumps(&self) -> IdVec<VertexId, VertexId> {
        let mut jumps = self.forest.idom.clone();
        let mut lengths: IdVec<VertexId, u32> = IdVec::filled(0, jumps.len());
        for &vertex in self.forest.postorder.iter().rev() {
            let Some(parent) = self.parent(vertex) else { continue };
            let above = jumps[parent];
            if lengths[parent] == lengths[above] {
                // One step and two jumps of equal length make one jump.
                jumps[vertex] = jumps[above];
                lengths[vertex] = 1 + 2 * lengths[parent];
            } else {
                lengths[vertex] = 1;
            }
        }
        jumps
    }
}
