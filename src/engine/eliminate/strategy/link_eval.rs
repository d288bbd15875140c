//! Products along the paths of a growing forest (Tarjan, *Applications of path compression on
//! balanced trees*, 1979). For every linked vertex `v`:
//!
//! ```text
//! final value of v = x(v) ⊕ (final value of ancestor(v)) ⊙ path(v)
//! ```
//!
//! Plain compression takes O(m log n) operations at worst. The stratified form takes O(m α(m, n)),
//! since the whole tree is known in advance and can be cut into heavy paths:
//!
//! - When a heavy path is complete, its vertices all point at the vertex above it. Those pointers make
//!   a balanced tree, on which compression has that bound.
//! - Along the path that still grows, [`strata`] keeps every vertex a few pointers from the root.

use alloc::vec::Vec;

use super::builder::Builder;
use super::sink::Sink;
use super::strata;
use crate::engine::eliminate::instruction::Slot;
use crate::graph::{Digraph, DominatorForest, Ends, VertexId};
use crate::support::IdVec;

pub(super) struct LinkEval {
    /// An unlinked vertex is its own ancestor.
    ancestor: IdVec<VertexId, VertexId>,
    /// For an unlinked vertex, the paths to it from its parent that are known so far.
    pub(super) path: IdVec<VertexId, Option<Slot>>,
    stack: Vec<VertexId>,
    /// The pointers that may still be moved.
    budget: usize,
    /// Empty for plain compression.
    places: IdVec<VertexId, ForestPlace>,
    /// The heavy paths end to end, each from its leaf up.
    heavy_paths: Vec<VertexId>,
}

/// Where a vertex lies among the heavy paths.
#[derive(Clone, Copy, Default)]
struct ForestPlace {
    /// The index of the leaf of its path.
    leaf: u32,
    /// Its distance from that leaf.
    height: u32,
}

impl LinkEval {
    /// Real functions move fewer pointers than they have arcs.
    pub(super) fn plain(digraph: &Digraph) -> Self {
        let arcs = digraph.arcs.len();
        Self::new(digraph.vertex_count, arcs + arcs / 2 + 64)
    }

    pub(super) fn stratified(forest: &DominatorForest) -> Self {
        let count = forest.idom.len();
        let mut size: IdVec<VertexId, u32> = IdVec::filled(1, count);
        let mut heavy: IdVec<VertexId, Option<VertexId>> = IdVec::filled(None, count);
        for &child in forest.postorder.iter().filter(|&&child| forest.idom[child] != child) {
            let parent = forest.idom[child];
            size[parent] += size[child];
            heavy[parent] =
                heavy[parent].filter(|&other| size[other] > size[child]).or(Some(child));
        }
        let mut links = Self::new(count, usize::MAX);
        links.places = IdVec::filled(ForestPlace::default(), count);
        for bottom in heavy.ids().filter(|&vertex| heavy[vertex].is_none()) {
            let leaf = links.heavy_paths.len() as u32;
            let above = |&child: &VertexId| {
                Some(forest.idom[child]).filter(|&parent| heavy[parent] == Some(child))
            };
            for (height, vertex) in (0..).zip(core::iter::successors(Some(bottom), above)) {
                links.places[vertex] = ForestPlace { leaf, height };
                links.heavy_paths.push(vertex);
            }
        }
        links
    }

    fn new(count: usize, budget: usize) -> Self {
        let path = IdVec::filled(None, count);
        Self {
            ancestor: path.ids().collect(),
            path,
            stack: Vec::new(),
            budget,
            places: IdVec::default(),
            heavy_paths: Vec::new(),
        }
    }

    pub(super) fn is_over_budget(&self) -> bool {
        self.budget == 0
    }

    /// `path[child]` must be complete.
    #[inline]
    pub(super) fn link(&mut self, builder: &mut Builder, child: VertexId, parent: VertexId) {
        self.ancestor[child] = parent;
        if self.places.is_empty() {
            return;
        }
        let ForestPlace { leaf, height } = self.places[child];
        let is_heavy = self.places[parent].leaf == leaf;
        let lift = |height: usize| {
            let vertex = self.heavy_paths[leaf as usize + height];
            self.compress(builder, vertex, |_, _| false);
        };
        if is_heavy {
            strata::for_each_due(height as usize + 1, lift);
        } else {
            (0..height as usize).rev().for_each(lift);
        }
    }

    /// Emits the moves that take the initial values below a root along an arc. Returns that root, and
    /// the tag of the paths from it to the arc's head.
    #[inline]
    pub(super) fn eval(
        &mut self,
        builder: &mut Builder,
        arc: Ends,
        weight: Slot,
    ) -> (VertexId, Slot) {
        let (mut tail, mut tag) = (arc.tail, weight);
        if self.places.is_empty() {
            self.compress(builder, tail, |_, _| false);
        } else {
            let root = self.root(tail);
            let ForestPlace { leaf, height } = self.places[root];
            let (last_group, is_growing) =
                (strata::group_start(height), |place: ForestPlace| place.leaf == leaf);
            if !is_growing(self.places[tail]) {
                self.compress(builder, tail, |links, vertex| is_growing(links.places[vertex]));
            }
            while !is_growing(self.places[tail]) || self.places[tail].height < last_group {
                (tail, tag) = self.step(builder, tail, arc.head, tag);
            }
            self.compress(builder, tail, |_, _| false);
        }
        if self.ancestor[tail] == tail {
            (tail, tag)
        } else {
            self.step(builder, tail, arc.head, tag)
        }
    }

    /// Gives `vertex` its final value, once its ancestor has one.
    #[inline]
    pub(super) fn pass_down(&self, builder: &mut Builder, vertex: VertexId) {
        builder.emit(self.ancestor[vertex], vertex, self.path_to(vertex));
    }

    #[inline(always)]
    fn step(
        &self,
        builder: &mut Builder,
        tail: VertexId,
        head: VertexId,
        tag: Slot,
    ) -> (VertexId, Slot) {
        builder.emit(tail, head, tag);
        (self.ancestor[tail], builder.product(self.path_to(tail), tag))
    }

    fn root(&self, mut vertex: VertexId) -> VertexId {
        while self.ancestor[vertex] != vertex {
            vertex = self.ancestor[vertex];
        }
        vertex
    }

    /// Points `vertex`, and every vertex on the way, at the first ancestor that `is_end` or a root.
    #[inline(always)]
    fn compress(
        &mut self,
        builder: &mut Builder,
        vertex: VertexId,
        is_end: impl Fn(&Self, VertexId) -> bool,
    ) {
        let mut above = vertex;
        while self.ancestor[self.ancestor[above]] != self.ancestor[above]
            && !is_end(self, self.ancestor[above])
        {
            self.stack.push(above);
            above = self.ancestor[above];
        }
        self.budget = self.budget.saturating_sub(self.stack.len());
        while let Some(below) = self.stack.pop() {
            self.pass_down(builder, below);
            self.path[below] = Some(builder.product(self.path_to(above), self.path_to(below)));
            self.ancestor[below] = self.ancestor[above];
            above = below;
        }
    }

    #[inline(always)]
    fn path_to(&self, vertex: VertexId) -> Slot {
        self.path[vertex].expect("a vertex is reached from its immediate dominator")
    }
}
