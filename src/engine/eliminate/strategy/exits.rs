//! Stars without subtraction (Grassmann, Taksar and Heyman 1985).
//!
//! If the weights out of each vertex sum to one, so do the cycles through a vertex and its ways out, at any
//! stage of any elimination. A program for [`Stars::OfExits`](super::Stars) therefore gives `star` the sum
//! of the ways out, and the algebra takes its reciprocal. Every cycle must have an arc that leads away,
//! and factoring fails unless some way out of each has a weight.

use alloc::vec::Vec;

use super::builder::Builder;
use super::sink::{Sink, Term};
use crate::algebras::Direction;
use crate::engine::eliminate::instruction::Slot;
use crate::graph::{ArcId, Components, Digraph, DominatorForest, VertexId};
use crate::support::{Groups, IdVec, define_id};

/// Tells `builder` what leaves the component of each vertex that is on a cycle. `vertex` and `tag` are as
/// for [`components::write`](super::components::write), and `beyond` gives what leaves `digraph` itself.
pub(super) fn record(
    builder: &mut Builder,
    digraph: &Digraph,
    components: &Components,
    vertex: impl Fn(VertexId) -> VertexId,
    tag: impl Fn(ArcId) -> Slot,
    mut beyond: impl FnMut(&mut Builder, VertexId) -> Option<Slot>,
) {
    let (labels, leaving) = (components.labels(), digraph.incident_arcs(Direction::Forward));
    for tail in digraph.vertex_ids() {
        let leaves = |&&arc: &&ArcId| labels[digraph.arcs[arc].head] != labels[tail];
        if !leaving[tail].iter().all(|arc| leaves(&arc)) {
            let tags = beyond(builder, vertex(tail))
                .into_iter()
                .chain(leaving[tail].iter().filter(leaves).map(|&arc| tag(arc)));
            builder.exits[vertex(tail)] = sum(builder, tags);
        }
    }
}

fn sum(builder: &mut Builder, tags: impl Iterator<Item = Slot>) -> Option<Slot> {
    tags.fold(None, |sum, tag| Some(builder.add(sum, Term::Tag(tag))))
}

define_id! {
    struct NodeId;
}

/// An arc, in a leftist heap with the deepest head on top.
#[derive(Clone, Copy)]
struct ExitNode {
    depth: u32,
    rank: u8,
    tag: Slot,
    /// The tags of this node and all below it, if that is known.
    total: Option<Slot>,
    /// Still to be put before `tag`, `total` and all below.
    prefix: Option<Slot>,
    children: [Option<NodeId>; 2],
}

/// For the dominator method: the paths by which each subtree is left, in O(m log n) operations.
pub(super) struct SubtreeExits {
    depths: IdVec<VertexId, u32>,
    leaving: Groups<VertexId, ArcId>,
    heaps: IdVec<VertexId, Option<NodeId>>,
    nodes: IdVec<NodeId, ExitNode>,
}

impl SubtreeExits {
    pub(super) fn new(digraph: &Digraph, forest: &DominatorForest) -> Self {
        let mut depths = IdVec::filled(0, digraph.vertex_count);
        forest
            .postorder
            .iter()
            .rev()
            .for_each(|&vertex| depths[vertex] = depths[forest.idom[vertex]] + 1);
        let (leaving, heaps) =
            (digraph.incident_arcs(Direction::Forward), IdVec::filled(None, depths.len()));
        Self { depths, leaving, heaps, nodes: IdVec::default() }
    }

    /// Adds the arcs of `tail` that lead past its siblings, and drops what the subtree has that does not.
    /// `is_in_tree` tells the heads in its own tree.
    pub(super) fn complete(
        &mut self,
        builder: &mut Builder,
        digraph: &Digraph,
        tail: VertexId,
        is_in_tree: impl Fn(VertexId) -> bool,
    ) {
        let (own, mut heap) = (self.depths[tail], self.heaps[tail]);
        while let Some(top) = heap.filter(|&top| self.nodes[top].depth >= own) {
            self.push_down(builder, top);
            let [left, right] = self.nodes[top].children;
            heap = self.merge(builder, left, right);
        }
        for index in self.leaving.range(tail) {
            let arc = self.leaving.items()[index];
            let head = digraph.arcs[arc].head;
            let depth = if is_in_tree(head) { self.depths[head] } else { 0 };
            if depth < own {
                let node = ExitNode {
                    depth,
                    rank: 1,
                    tag: arc.into(),
                    total: None,
                    prefix: None,
                    children: [None; 2],
                };
                let node = self.nodes.push(node);
                heap = self.merge(builder, heap, Some(node));
            }
        }
        self.heaps[tail] = heap;
    }

    /// Hands the exits of `child` to its `parent`, which reaches it by `path`.
    pub(super) fn link(
        &mut self,
        builder: &mut Builder,
        child: VertexId,
        parent: VertexId,
        path: Option<Slot>,
    ) {
        if let Some((heap, path)) = self.heaps[child].take().zip(path) {
            self.prepend(builder, heap, path);
            self.heaps[parent] = self.merge(builder, self.heaps[parent], Some(heap));
        }
    }

    pub(super) fn total(&mut self, builder: &mut Builder, vertex: VertexId) -> Option<Slot> {
        let top = self.heaps[vertex]?;
        let mut stack = Vec::from_iter(Some(top).filter(|&top| self.nodes[top].total.is_none()));
        while let Some(&node) = stack.last() {
            let ExitNode { tag, children, .. } = self.nodes[node];
            match children.into_iter().flatten().find(|&child| self.nodes[child].total.is_none()) {
                Some(child) => stack.push(child),
                None => {
                    let below = children.map(|child| self.prefixed_total(builder, child?));
                    self.nodes[node].total = sum(builder, below.into_iter().flatten().chain([tag]));
                    stack.pop();
                }
            }
        }
        self.prefixed_total(builder, top)
    }

    fn prefixed_total(&self, builder: &mut Builder, node: NodeId) -> Option<Slot> {
        let ExitNode { total, prefix, .. } = self.nodes[node];
        total.map(|total| prefix.map_or(total, |prefix| builder.product(prefix, total)))
    }

    fn prepend(&mut self, builder: &mut Builder, node: NodeId, path: Slot) {
        let prefix = &mut self.nodes[node].prefix;
        *prefix = Some(prefix.map_or(path, |prefix| builder.product(path, prefix)));
    }

    /// To be called before the children of `node` change.
    fn push_down(&mut self, builder: &mut Builder, node: NodeId) {
        self.nodes[node].total = None;
        if let Some(prefix) = self.nodes[node].prefix.take() {
            self.nodes[node].tag = builder.product(prefix, self.nodes[node].tag);
            self.nodes[node]
                .children
                .into_iter()
                .flatten()
                .for_each(|child| self.prepend(builder, child, prefix));
        }
    }

    /// It recurses along right spines, which have O(log m) nodes.
    fn merge(
        &mut self,
        builder: &mut Builder,
        a: Option<NodeId>,
        b: Option<NodeId>,
    ) -> Option<NodeId> {
        let (Some(a), Some(b)) = (a, b) else { return a.or(b) };
        let (top, other) = if self.nodes[a].depth > self.nodes[b].depth { (a, b) } else { (b, a) };
        self.push_down(builder, top);
        let [left, right] = self.nodes[top].children;
        let mut children = [left, self.merge(builder, right, Some(other))];
        let ranks = children.map(|child| child.map_or(0, |child| self.nodes[child].rank));
        if ranks[0] < ranks[1] {
            children.reverse();
        }
        (self.nodes[top].children, self.nodes[top].rank) = (children, ranks[0].min(ranks[1]) + 1);
        Some(top)
    }
}
