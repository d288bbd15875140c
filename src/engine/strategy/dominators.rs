//! Decomposition by dominators (Tarjan 1975, section 6).
//!
//! The dominator tree is visited bottom-up, and each vertex is linked to its parent once the graph
//! among its siblings is solved. One invariant holds throughout, for every linked vertex `v`:
//!
//! ```text
//! final value of v = x(v) ⊕ (final value of ancestor(v)) ⊙ path(v)
//! ```
//!
//! Paths in the linked forest are compressed but not balanced, so the bound is O(m log n)
//! operations, not the paper's O(m α(m, n)).

use alloc::vec::Vec;
use core::ops::Range;

use super::components;
use crate::algebras::Direction;
use crate::engine::builder::{Builder, Refusal, Term};
use crate::engine::program::Slot;
use crate::graph::{ArcId, Components, Digraph, DominatorForest, Ends, VertexId};
use crate::support::{Groups, Id, IdVec};

pub(super) fn write(
    builder: &mut Builder,
    digraph: &Digraph,
    forest: &DominatorForest,
) -> Result<(), Refusal> {
    let count = digraph.vertex_count;
    let tree_edges = forest.postorder.iter().rev().map(|&vertex| (forest.idom[vertex], vertex));
    let children = Groups::new(count, tree_edges.filter(|(parent, child)| parent != child));
    let mut writer = Writer {
        builder,
        digraph,
        forest,
        entering: digraph.incident_arcs(Direction::Backward),
        ancestor: digraph.vertex_ids().collect(),
        path: IdVec::filled(None, count),
        derived: Vec::new(),
        stack: Vec::new(),
    };
    for tree in forest.trees.iter().rev() {
        writer.write_tree(tree, &children)?;
    }
    Ok(())
}

/// The paths from a vertex, through vertices that it dominates, to itself or a sibling.
#[derive(Clone, Copy)]
struct Derived {
    ends: Ends,
    tag: Slot,
}

struct Writer<'a, 'b> {
    builder: &'a mut Builder<'b>,
    digraph: &'a Digraph,
    forest: &'a DominatorForest,
    entering: Groups<VertexId, ArcId>,
    /// An unlinked vertex is its own ancestor.
    ancestor: IdVec<VertexId, VertexId>,
    path: IdVec<VertexId, Option<Slot>>,
    /// The graph among the siblings at hand, grouped by head.
    derived: Vec<Derived>,
    stack: Vec<VertexId>,
}

impl Writer<'_, '_> {
    fn write_tree(
        &mut self,
        tree: &Range<usize>,
        children: &Groups<VertexId, VertexId>,
    ) -> Result<(), Refusal> {
        let postorder = &self.forest.postorder[tree.clone()];
        for &parent in postorder.iter().filter(|&&parent| !children[parent].is_empty()) {
            self.solve_siblings(&children[parent], tree)?;
            children[parent].iter().for_each(|&child| self.ancestor[child] = parent);
        }
        let (&root, below) = postorder.split_last().expect("a tree has a root");
        self.solve_siblings(&[root], tree)?;
        for &vertex in below.iter().rev() {
            self.builder.emit(self.ancestor[vertex], vertex, self.path_to(vertex));
        }
        self.builder.mark_fan_out(below.len());
        Ok(())
    }

    /// Solves the derived graph for the values and for the paths from the parent alike. `siblings`
    /// are in reverse postorder, which is topological unless they form a cycle.
    fn solve_siblings(
        &mut self,
        siblings: &[VertexId],
        tree: &Range<usize>,
    ) -> Result<(), Refusal> {
        self.derived.clear();
        siblings.iter().for_each(|&sibling| self.derive_arcs_into(sibling, tree));
        let start = self.builder.mark();
        if self
            .derived
            .iter()
            .any(|arc| arc.ends.tail != arc.ends.head && self.forest.retreats(arc.ends))
        {
            self.write_irreducible(siblings)?;
        } else {
            siblings.iter().for_each(|&sibling| self.builder.place(sibling));
            for arcs in self.derived.chunk_by(|a, b| a.ends.head == b.ends.head) {
                components::write_vertex(
                    self.builder,
                    arcs[0].ends.head,
                    arcs.iter().map(|arc| (arc.ends.tail, arc.tag)),
                );
            }
        }
        self.builder.replay(start, &mut self.path);
        Ok(())
    }

    fn derive_arcs_into(&mut self, head: VertexId, tree: &Range<usize>) {
        for index in self.entering.range(head) {
            let arc = self.entering.items()[index];
            let (tail, weight) = (self.digraph.arcs[arc].tail, Slot::from(arc));
            if !tree.contains(&(self.forest.finish[tail] as usize)) {
                // The tail's tree is solved already.
                self.builder.emit(tail, head, weight);
            } else if tail != head && tail == self.forest.idom[head] {
                self.path[head] = Some(self.builder.add(self.path[head], Term::Tag(weight)));
            } else if self.ancestor[tail] == tail {
                self.derived.push(Derived { ends: Ends { tail, head }, tag: weight });
            } else {
                self.compress(tail);
                self.builder.emit(tail, head, weight);
                let tag = self.builder.product(self.path_to(tail), weight);
                self.derived.push(Derived { ends: Ends { tail: self.ancestor[tail], head }, tag });
            }
        }
    }

    /// Links `vertex`, and every vertex on the way, straight to the top of its tree.
    fn compress(&mut self, vertex: VertexId) {
        let mut above = vertex;
        while self.ancestor[self.ancestor[above]] != self.ancestor[above] {
            self.stack.push(above);
            above = self.ancestor[above];
        }
        while let Some(below) = self.stack.pop() {
            self.builder.emit(above, below, self.path_to(below));
            self.path[below] = Some(self.builder.product(self.path_to(above), self.path_to(below)));
            self.ancestor[below] = self.ancestor[above];
            above = below;
        }
    }

    fn write_irreducible(&mut self, siblings: &[VertexId]) -> Result<(), Refusal> {
        let finish = &self.forest.finish;
        let local = |vertex: VertexId| {
            VertexId::new(siblings.partition_point(|&other| finish[other] > finish[vertex]))
        };
        let arcs = self
            .derived
            .iter()
            .map(|arc| Ends { tail: local(arc.ends.tail), head: local(arc.ends.head) });
        let derived = Digraph { vertex_count: siblings.len(), arcs: arcs.collect() };
        let components = Components::new(&derived.neighbours(Direction::Forward));
        components::write(
            self.builder,
            &derived,
            &components,
            |local| siblings[local.index()],
            |arc| self.derived[arc.index()].tag,
        )
    }

    fn path_to(&self, vertex: VertexId) -> Slot {
        self.path[vertex].expect("a vertex is reached from its immediate dominator")
    }
}
