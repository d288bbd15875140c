//! Keeping the solution of a bit-vector problem while its graph and effects change.
//!
//! An edit changes few facts, though often in many blocks, so each word of facts is kept apart, in a
//! [`Layer`]. An intersection is kept as the union of its complements.
//!
//! No node has many arcs: those of a hub hang from a tree of junctions, which have no effects. So a
//! list of arcs is quick to scan or to hand to another node, and the facts at a junction tell a search
//! whether to look below it.

mod graph;
mod layer;
mod removal;
mod repair;
mod reshape;
mod search;

use alloc::vec::Vec;
use core::mem;

use smallvec::SmallVec;

pub(super) use self::graph::{Kind, Port};
pub(super) use self::layer::Layer;

use self::graph::EditedGraph;
use self::layer::Transfer;
use self::repair::{LayerRepair, RepairScratch};
use super::effects::Mark;
use super::fact_set::{FactSet, Form};
use super::tile::WORD_BITS;
use super::{Effect, MAX_BITS, Problem};
use crate::algebras::{Direction, Meet};
use crate::graph::{ArcId, VertexId};
use crate::support::ids;

/// The most nodes times facts.
pub(super) const MAX_EDITED_BITS: u64 = MAX_BITS / 2;

/// The most nodes that there may be with so many facts.
pub(super) fn node_limit(fact_count: usize) -> usize {
    // The least divisor keeps the nodes within their ids.
    (MAX_EDITED_BITS / fact_count.max(16) as u64) as usize
}

/// A graph with effects and their solution, which every method keeps up to date.
#[derive(Clone)]
pub(super) struct Incremental {
    problem: Problem,
    fact_count: usize,
    graph: EditedGraph,
    /// One for each word of facts.
    layers: Vec<Layer>,
    /// Going forward, a layer whose only fact is that the entry reaches the node.
    reach: Option<Layer>,
    work: RepairScratch,
}

impl Incremental {
    /// A graph to be built with [`add_node`](Self::add_node) and [`link`](Self::link), and then
    /// [solved](Self::solve).
    pub(super) fn unsolved(problem: Problem, fact_count: usize) -> Self {
        Self {
            problem,
            fact_count,
            graph: EditedGraph::default(),
            layers: Vec::new(),
            reach: None,
            work: RepairScratch::default(),
        }
    }

    /// `marks` has the effects of each node together. The facts of `assumed` hold at the boundary.
    pub(super) fn solve(&mut self, entry: VertexId, marks: &[Mark], assumed: &[Mark]) {
        self.grow_layers(0);
        for mark in assumed {
            let fact = mark.fact as usize;
            let boundary = &mut self.layers[fact / WORD_BITS].boundary;
            let bit = 1 << (fact % WORD_BITS);
            match self.problem.meet {
                Meet::Union => *boundary |= bit,
                Meet::Intersection => *boundary &= !bit,
            }
        }
        for of_node in marks.chunk_by(|a, b| a.block == b.block) {
            let transfers = self.transfers(of_node.iter().map(|mark| mark.effect()));
            for (layer, transfer) in self.layers.iter_mut().zip(transfers) {
                layer.set_transfer(of_node[0].block, transfer);
            }
        }
        if self.problem.direction == Direction::Forward {
            self.graph.is_start[entry] = true;
            self.graph.is_dead.fill(true);
            self.reach = Some(Layer { boundary: 1, ..Layer::new(self.node_count()) });
            self.repair_reach(|repair| repair.add(entry, 1));
        }
        let nodes = ids(self.node_count());
        self.repair_layers(|repair| {
            for node in nodes.clone() {
                repair.add(node, repair.assumed(node));
                repair.revive(node);
            }
        });
    }

    pub(super) fn problem(&self) -> Problem {
        self.problem
    }

    pub(super) fn fact_count(&self) -> usize {
        self.fact_count
    }

    /// The nodes that take memory, of whatever kind.
    pub(super) fn node_count(&self) -> usize {
        self.graph.node_count()
    }

    /// The nodes that are blocks, or middles of edges.
    pub(super) fn site_count(&self) -> usize {
        self.graph.site_count
    }

    pub(super) fn arc_count(&self) -> usize {
        self.graph.arc_count()
    }

    /// The facts at the `port` of `node`.
    #[inline]
    pub(super) fn facts(&self, node: VertexId, port: Port) -> FactSet<'_> {
        let form = Form::Layered {
            layers: &self.layers,
            block: node,
            is_arriving: port == Port::In,
            is_dead: self.graph.is_dead[node],
            is_complement: self.problem.meet == Meet::Intersection,
        };
        FactSet { form, fact_count: self.fact_count }
    }

    /// Adds facts that have no effects and do not hold at the boundary.
    pub(super) fn add_facts(&mut self, count: usize) {
        let first = self.fact_count;
        self.fact_count += count;
        self.grow_layers(first);
        if self.problem.meet == Meet::Union || count == 0 {
            return;
        }
        // Their complements hold there, and spread.
        for layer in &mut self.layers[first / WORD_BITS..] {
            let mut repair = LayerRepair { graph: &self.graph, layer, work: &mut self.work };
            for node in ids(self.graph.node_count()) {
                repair.add(node, repair.assumed(node));
            }
        }
    }

    /// Adds a node without arcs and effects.
    pub(super) fn add_node(&mut self, kind: Kind) -> VertexId {
        let node = self.allocate(kind);
        self.settle(node);
        node
    }

    pub(super) fn set_effects(&mut self, node: VertexId, effects: &[Effect]) {
        let transfers = self.transfers(effects.iter().copied());
        for (layer, transfer) in self.layers.iter_mut().zip(transfers) {
            let mut repair = LayerRepair { graph: &self.graph, layer, work: &mut self.work };
            repair.replace_transfer(node, transfer);
        }
    }

    /// Adds an arc at the `port` of `node`, whose far end is `neighbour`.
    pub(super) fn link(&mut self, node: VertexId, port: Port, neighbour: VertexId) -> ArcId {
        let arc = self.graph.link(node, port, neighbour);
        let source = self.graph.holder(arc, Port::Out);
        let target = self.graph.holder(arc, Port::In);
        let was_start = self.graph.is_start[target];
        self.update_start(target);
        let lost_boundary = was_start && !self.graph.is_start[target];

        let revived = self.repair_reach(|repair| repair.add(target, repair.leaving(source)));
        self.repair_layers(|repair| {
            for &node in &revived {
                repair.revive(node);
            }
            repair.add(target, repair.leaving(source));
            if lost_boundary && repair.layer.boundary != 0 {
                repair.withdraw_boundary(target);
            }
        });
        self.bundle(source, Port::Out);
        self.bundle(target, Port::In);
        arc
    }

    /// Makes a node that the layers know, without facts and effects.
    fn allocate(&mut self, kind: Kind) -> VertexId {
        let node = self.graph.add_node(kind);
        self.work.search.grow_to(self.graph.node_count());
        for layer in self.layers.iter_mut().chain(&mut self.reach) {
            layer.clear(node);
        }
        node
    }

    /// Gives a new node the facts that arrive at it. Its targets must have them already.
    fn settle(&mut self, node: VertexId) {
        self.update_start(node);
        for layer in self.layers.iter_mut().chain(&mut self.reach) {
            let repair = LayerRepair { graph: &self.graph, layer, work: &mut self.work };
            repair.layer.cells[node].arriving = repair.offered(node);
        }
        if let Some(reach) = &self.reach {
            self.graph.is_dead[node] = reach.arriving(node) == 0;
        }
    }

    /// Going backward, the flow starts at each block without successors. Going forward it never moves.
    fn update_start(&mut self, node: VertexId) {
        if self.problem.direction == Direction::Backward {
            let is_block = self.graph.kinds[node] == Kind::Block;
            self.graph.is_start[node] = is_block && self.graph.sources[node].is_empty();
        }
    }

    /// Makes room for the facts from `first` on, none of which holds at the boundary.
    fn grow_layers(&mut self, first: usize) {
        let node_count = self.node_count();
        self.layers.resize_with(self.fact_count.div_ceil(WORD_BITS), || Layer::new(node_count));
        if self.problem.meet == Meet::Intersection {
            for fact in first..self.fact_count {
                self.layers[fact / WORD_BITS].boundary |= 1 << (fact % WORD_BITS);
            }
        }
    }

    /// What `effects` do to each layer. Generating a fact wins over killing it.
    fn transfers(&self, effects: impl Iterator<Item = Effect>) -> SmallVec<[Transfer; 32]> {
        let mut transfers = SmallVec::<[_; 32]>::from_elem(Transfer::IDENTITY, self.layers.len());
        for effect in effects {
            let transfer = &mut transfers[effect.fact() / WORD_BITS];
            let bit = 1 << (effect.fact() % WORD_BITS);
            transfer.passed &= !bit;
            if matches!(effect, Effect::Generate(_)) {
                transfer.generated |= bit;
            }
        }
        if self.problem.meet == Meet::Intersection {
            // The complement of a fact is generated where the fact is killed.
            for transfer in &mut transfers {
                transfer.generated = !(transfer.generated | transfer.passed);
            }
        }
        transfers
    }

    #[inline]
    fn repair_layers(&mut self, mut change: impl FnMut(&mut LayerRepair<'_>)) {
        for layer in &mut self.layers {
            change(&mut LayerRepair { graph: &self.graph, layer, work: &mut self.work });
        }
    }

    /// Changes which nodes the entry reaches. Returns those that died or revived.
    fn repair_reach(&mut self, change: impl FnOnce(&mut LayerRepair<'_>)) -> Vec<VertexId> {
        let Some(reach) = &mut self.reach else { return Vec::new() };
        self.work.changed = Some(Vec::new());
        change(&mut LayerRepair { graph: &self.graph, layer: reach, work: &mut self.work });
        let mut flipped = self.work.changed.take().unwrap_or_default();
        flipped.retain(|&node| {
            let is_dead = reach.arriving(node) == 0;
            let was_dead = mem::replace(&mut self.graph.is_dead[node], is_dead);
            was_dead != is_dead
        });
        flipped
    }
}
