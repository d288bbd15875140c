//! Dominance frontiers that are searched for, and never formed.
//!
//! As in the method of Sreedhar and Gao (1995), the frontier of `v` is the heads of the join arcs that
//! leave its subtree for a vertex whose immediate dominator lies above `v`. They walk the subtree, which
//! may be long and yield nothing. Here the arcs are sorted by the preorder of their tails, so that those
//! of a subtree are one stretch, and a [`MinTree`] picks out the ones that count.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;

use crate::graph::depth_first::Preorder;
use crate::graph::dominator_tree::DominatorTree;
use crate::graph::min_tree::MinTree;
use crate::graph::{Digraph, VertexId};
use crate::support::{Groups, Id, IdVec, ids};

#[derive(Clone, Debug)]
pub(in crate::graph) struct JoinArcs {
    /// The heads of the join arcs, by the number of their tail in the preorder of the dominator tree.
    heads: Groups<Preorder, VertexId>,
    /// An arc counts for each dominator of its tail whose number is at least the arc's key. Those are
    /// the dominators that have its head in their frontier, and no earlier arc to it in their subtree.
    keys: MinTree,
}

impl JoinArcs {
    pub(super) fn new(digraph: &Digraph, tree: &DominatorTree) -> Self {
        let number = |vertex| tree.subtrees.span(vertex).start;
        let arcs = digraph.arcs.iter().filter(|&&arc| tree.is_join_arc(arc));
        let pairs = arcs.map(|arc| (Preorder::new(number(arc.tail) as usize), arc.head));
        let heads = Groups::new(digraph.vertex_count, pairs);

        let mut next_keys: IdVec<VertexId, u32> = digraph
            .vertex_ids()
            .map(|head| tree.parent(head).map_or(0, |parent| number(parent) + 1))
            .collect();
        let mut keys = Vec::with_capacity(heads.items().len());
        for tail in ids::<Preorder>(digraph.vertex_count) {
            for &head in &heads[tail] {
                keys.push(next_keys[head]);
                next_keys[head] = tail.index() as u32 + 1;
            }
        }
        Self { heads, keys: MinTree::new(&keys) }
    }

    pub(super) fn node_count(&self) -> usize {
        self.keys.node_count()
    }

    /// See [`FrontierIndex::iterate`](super::FrontierIndex::iterate). `accept` must take no join twice.
    pub(super) fn iterate<E>(
        &self,
        tree: &DominatorTree,
        starts: impl Iterator<Item = Result<VertexId, E>>,
        mut is_new_node: impl FnMut(usize) -> bool,
        mut accept: impl FnMut(VertexId) -> Result<bool, E>,
    ) -> Result<(), E> {
        let subtree = |vertex| {
            let span = tree.subtrees.span(vertex);
            (span.start, span.end)
        };
        // The greatest number comes first, and a frontier leads into a subtree only at its top. So no
        // vertex is searched after one that strictly dominates it, the limit on the keys under a node
        // only falls, and a node that has been entered has nothing more to give.
        let mut pending = BinaryHeap::new();
        for start in starts {
            let start = start?;
            if tree.forest.is_reached(start) {
                pending.push(subtree(start));
            }
        }
        let mut arcs = Vec::new();
        while let Some((start, end)) = pending.pop() {
            let first = self.heads.range(Preorder::new(start as usize));
            let last = self.heads.range(Preorder::new(end as usize - 1));
            self.keys.search(first.start..last.end, start, &mut is_new_node, &mut arcs);
            for arc in arcs.drain(..) {
                let join = self.heads.items()[arc];
                if accept(join)? {
                    pending.push(subtree(join));
                }
            }
        }
        Ok(())
    }
}
