//! Decomposition by dominators (Tarjan 1975, section 6).
//!
//! The dominator tree is visited bottom-up. Once the graph among some siblings is solved, they are
//! linked to their parent in a [`LinkEval`] forest, which derives the graphs further up.

use alloc::vec::Vec;
use core::ops::Range;

use super::builder::{Builder, Refusal};
use super::components;
use super::exits::{self, SubtreeExits};
use super::link_eval::LinkEval;
use super::settings::{Settings, Stars};
use super::sink::{Sink, Term};
use crate::algebras::Direction;
use crate::engine::eliminate::instruction::Slot;
use crate::engine::eliminate::program::Program;
use crate::graph::{ArcId, Components, Digraph, DominatorForest, Ends, VertexId};
use crate::support::{Groups, Id};

/// `digraph` is the reverse of the graph to be solved if `direction` is backward.
///
/// Plain path compression takes fewer operations on real graphs, so it goes first. If it passes a
/// linear budget, the work starts again with stratified compression.
pub(super) fn record(
    digraph: &Digraph,
    forest: &DominatorForest,
    settings: &Settings,
    direction: Direction,
) -> Result<Program, Refusal> {
    let tree_edges = forest.postorder.iter().rev().map(|&vertex| (forest.idom[vertex], vertex));
    let children =
        Groups::new(digraph.vertex_count, tree_edges.filter(|(parent, child)| parent != child));
    let entering = digraph.incident_arcs(Direction::Backward);
    let mut links = LinkEval::plain(digraph);
    loop {
        let builder = Builder::new(digraph, settings, direction);
        let exits = (settings.stars == Stars::OfExits).then(|| SubtreeExits::new(digraph, forest));
        let mut writer = Writer {
            builder,
            digraph,
            forest,
            entering: &entering,
            links,
            exits,
            derived: Vec::new(),
        };
        for tree in forest.trees.iter().rev() {
            writer.write_tree(tree, &children)?;
        }
        if !writer.links.is_over_budget() {
            return writer.builder.finish();
        }
        drop(writer);
        links = LinkEval::stratified(forest);
    }
}

/// The paths from a vertex, through vertices that it dominates, to itself or a sibling.
#[derive(Clone, Copy)]
struct Derived {
    ends: Ends,
    tag: Slot,
}

struct Writer<'a> {
    builder: Builder<'a>,
    digraph: &'a Digraph,
    forest: &'a DominatorForest,
    entering: &'a Groups<VertexId, ArcId>,
    links: LinkEval,
    exits: Option<SubtreeExits>,
    /// The graph among the siblings at hand, grouped by head.
    derived: Vec<Derived>,
}

impl Writer<'_> {
    /// Leaves the tree unfinished once compression is over its budget.
    fn write_tree(
        &mut self,
        tree: &Range<usize>,
        children: &Groups<VertexId, VertexId>,
    ) -> Result<(), Refusal> {
        let postorder = &self.forest.postorder[tree.clone()];
        for &parent in postorder.iter().filter(|&&parent| !children[parent].is_empty()) {
            if self.links.is_over_budget() {
                return Ok(());
            }
            self.solve_siblings(&children[parent], tree)?;
            for &child in &children[parent] {
                if let Some(exits) = &mut self.exits {
                    exits.link(&mut self.builder, child, parent, self.links.path[child]);
                }
                self.links.link(&mut self.builder, child, parent);
            }
        }
        let (&root, below) = postorder.split_last().expect("a tree has a root");
        self.solve_siblings(&[root], tree)?;
        for &vertex in below.iter().rev() {
            self.links.pass_down(&mut self.builder, vertex);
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
        if let Some(exits) = &mut self.exits {
            let is_in_tree = |head| tree.contains(&(self.forest.finish[head] as usize));
            siblings
                .iter()
                .for_each(|&it| exits.complete(&mut self.builder, self.digraph, it, is_in_tree));
        }
        let start = self.builder.mark();
        let needs_components = |&Derived { ends, .. }: &Derived| {
            if ends.tail == ends.head { self.exits.is_some() } else { self.forest.retreats(ends) }
        };
        if self.derived.iter().any(needs_components) {
            self.write_by_components(siblings)?;
        } else {
            siblings.iter().for_each(|&sibling| self.builder.place(sibling));
            for arcs in self.derived.chunk_by(|a, b| a.ends.head == b.ends.head) {
                components::write_vertex(
                    &mut self.builder,
                    arcs[0].ends.head,
                    arcs.iter().map(|arc| (arc.ends.tail, arc.tag)),
                );
            }
        }
        self.builder.replay(start, &mut self.links.path);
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
                let path = &mut self.links.path[head];
                *path = Some(self.builder.add(*path, Term::Tag(weight)));
            } else {
                let (tail, tag) = self.links.eval(&mut self.builder, Ends { tail, head }, weight);
                self.derived.push(Derived { ends: Ends { tail, head }, tag });
            }
        }
    }

    fn write_by_components(&mut self, siblings: &[VertexId]) -> Result<(), Refusal> {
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
        let (vertex, tag) =
            (|local: VertexId| siblings[local.index()], |arc: ArcId| self.derived[arc.index()].tag);
        if let Some(exits) = &mut self.exits {
            let beyond = |builder: &mut Builder, sibling| exits.total(builder, sibling);
            exits::record(&mut self.builder, &derived, &components, vertex, tag, beyond);
        }
        components::write(&mut self.builder, &derived, &components, vertex, tag)
    }
}
