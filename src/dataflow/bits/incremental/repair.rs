//! Bringing one layer up to date with a change.
//!
//! What a change adds simply spreads. What it may take away is deleted only where a
//! [search](super::search) finds no other support. If the searches run long, the rest is deleted as
//! far as it went, and derived again (Gupta, Mumick and Subrahmanian 1993).

use alloc::vec::Vec;

use super::graph::{EditedGraph, Kind, Link, NodeList};
use super::layer::{Cell, Layer, Transfer};
use super::search::{Cut, SearchScratch};
use crate::graph::VertexId;
use crate::support::IdVec;

/// The searches of one repair may visit each node about so often.
const SEARCH_VISITS: usize = 4;

/// Working memory that is empty between repairs.
#[derive(Clone, Default)]
pub(super) struct RepairScratch {
    /// Facts that have begun or ceased to leave a node, which its targets have yet to learn.
    news: Vec<(VertexId, u64)>,
    /// If anyone listens, the nodes whose leaving facts have changed, with repeats.
    pub(super) changed: Option<Vec<VertexId>>,
    /// Facts that may no longer arrive at a node.
    doubts: Vec<(VertexId, u64)>,
    /// Nodes that lost facts without a search.
    deleted: Vec<VertexId>,
    pub(super) search: SearchScratch,
}

pub(super) struct LayerRepair<'a> {
    pub(super) graph: &'a EditedGraph,
    pub(super) layer: &'a mut Layer,
    pub(super) work: &'a mut RepairScratch,
}

impl LayerRepair<'_> {
    #[inline(always)]
    pub(super) fn leaving(&self, node: VertexId) -> u64 {
        self.layer.leaving(node, self.graph.is_dead[node])
    }

    #[inline(always)]
    pub(super) fn generated(&self, node: VertexId) -> u64 {
        if self.graph.is_dead[node] { 0 } else { self.layer.generated[node] }
    }

    #[inline(always)]
    pub(super) fn assumed(&self, node: VertexId) -> u64 {
        if self.layer.boundary != 0 && self.graph.is_start[node] { self.layer.boundary } else { 0 }
    }

    /// What the boundary and the sources of `node` bring it.
    pub(super) fn offered(&self, node: VertexId) -> u64 {
        let mut facts = self.assumed(node);
        for &source in &self.graph.sources[node] {
            facts |= self.leaving(source);
        }
        facts
    }

    /// Lets `facts` arrive at `node`.
    #[inline]
    pub(super) fn add(&mut self, node: VertexId, facts: u64) {
        let new = self.layer.cells[node].receive(facts);
        self.spread(node, new);
    }

    /// Spreads what `node` generates, now that it lives.
    #[inline]
    pub(super) fn revive(&mut self, node: VertexId) {
        self.spread(node, self.generated(node));
    }

    /// Gives `node` new effects.
    #[inline]
    pub(super) fn replace_transfer(&mut self, node: VertexId, new: Transfer) {
        let old = self.layer.transfer(node);
        if old == new {
            return;
        }
        // Adding comes first, so that no fact is lost on the way only to come back.
        let before = self.leaving(node);
        self.layer.set_transfer(node, old.join(new));
        self.spread(node, self.leaving(node) & !before);

        let between = self.leaving(node);
        self.layer.set_transfer(node, new);
        self.work.news.push((node, between & !self.leaving(node)));
        // A fact that is no longer generated may have been its own support, round a loop.
        let withdrawn = old.generated & !new.generated;
        self.work.doubts.push((node, withdrawn & new.passed));
        let graph = self.graph;
        let withdrawn = withdrawn | self.assumed(node);
        self.resolve_doubts(Cut { sources: &graph.sources[node], withdrawn });
    }

    /// Deletes what came only from the boundary at `node`, which is a start no more.
    pub(super) fn withdraw_boundary(&mut self, node: VertexId) {
        self.work.doubts.push((node, self.layer.boundary));
        self.resolve_doubts(Cut { sources: &[], withdrawn: self.layer.boundary });
    }

    /// Deletes what came only by the `removed` arcs, which left the nodes `sources`, or only from
    /// the nodes that `died` with them.
    #[inline]
    pub(super) fn cut(&mut self, removed: &[Link], sources: &[VertexId], died: &[VertexId]) {
        for link in removed {
            // The source was alive when it last sent anything.
            let carried = self.layer.leaving(link.source, false);
            if carried != 0 && self.graph.kinds[link.target] != Kind::Unused {
                self.work.doubts.push((link.target, carried));
            }
        }
        let mut withdrawn = 0;
        for &node in died {
            withdrawn |= self.layer.generated[node];
            self.work.news.push((node, self.layer.generated[node]));
        }
        if !self.work.doubts.is_empty() || !died.is_empty() {
            self.resolve_doubts(Cut { sources, withdrawn });
        }
    }

    /// Takes `facts` from those that arrive at `node`.
    #[inline(always)]
    pub(super) fn delete(&mut self, node: VertexId, facts: u64) {
        let cell = &mut self.layer.cells[node];
        cell.arriving &= !facts;
        if facts & cell.passed != 0 {
            self.work.news.push((node, facts & cell.passed));
        }
    }

    /// Deletes each doubted fact that has lost its support, and what follows from that.
    fn resolve_doubts(&mut self, cut: Cut<'_>) {
        let mut visits_left = SEARCH_VISITS * self.graph.node_count();
        loop {
            self.pass_losses_on();
            let Some((node, doubted)) = self.work.doubts.pop() else { break };
            let doubted = doubted & self.layer.arriving(node) & !self.work.search.confirmed(node);
            if doubted == 0 {
                continue;
            }
            if visits_left > 0 {
                let visits = self.delete_unsupported(node, doubted, cut);
                visits_left = visits_left.saturating_sub(visits);
            } else {
                self.delete(node, doubted);
                self.work.deleted.push(node);
            }
        }
        self.work.search.forget_confirmed();
        while let Some(node) = self.work.deleted.pop() {
            self.add(node, self.offered(node));
        }
    }

    /// A node with one source loses what that does. At any other the loss is only a doubt.
    fn pass_losses_on(&mut self) {
        while let Some((node, gone)) = self.work.news.pop() {
            if let Some(changed) = &mut self.work.changed {
                changed.push(node);
            }
            for &target in &self.graph.targets[node] {
                let gone = gone & self.layer.arriving(target);
                if gone == 0 {
                    continue;
                }
                if self.graph.sources[target].len() == 1 && !self.graph.is_start[target] {
                    self.delete(target, gone);
                } else {
                    self.work.doubts.push((target, gone));
                }
            }
        }
    }

    /// Carries on the `facts` that have begun to leave `node`.
    #[inline]
    fn spread(&mut self, node: VertexId, facts: u64) {
        if facts == 0 {
            return;
        }
        let RepairScratch { news, changed, .. } = &mut *self.work;
        let targets = &self.graph.targets;
        let cells = &mut self.layer.cells;
        match changed {
            Some(changed) => spread(targets, cells, news, node, facts, |node| changed.push(node)),
            None => spread(targets, cells, news, node, facts, drop),
        }
    }
}

/// Depth first, which visits a node less often than breadth first where facts come by different ways.
#[inline(never)]
fn spread(
    targets: &IdVec<VertexId, NodeList>,
    cells: &mut [Cell],
    stack: &mut Vec<(VertexId, u64)>,
    mut node: VertexId,
    mut facts: u64,
    mut visit: impl FnMut(VertexId),
) {
    loop {
        visit(node);
        if let Some((&last, others)) = targets[node].split_last() {
            for &target in others {
                let new = cells[target.index()].receive(facts);
                if new != 0 {
                    stack.push((target, new));
                }
            }
            node = last;
            facts = cells[last.index()].receive(facts);
            if facts != 0 {
                continue;
            }
        }
        let Some(next) = stack.pop() else { return };
        (node, facts) = next;
    }
}
