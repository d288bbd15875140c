//! A region as a marking problem of its own.

use alloc::vec::Vec;

use super::flow_graph::{Bundle, FlowGraph, Kind, Mark, Region};
use crate::algebras::Direction;
use crate::engine::iterate::Links;
use crate::graph::{ArcId, Digraph, Ends, VertexId};
use crate::support::{Id, IdVec, define_id};

define_id! {
    /// A mark on an arc of an [`Arena`].
    pub(super) struct Choice;
}

impl Choice {
    pub(super) fn take(arc: ArcId) -> Self {
        Self::new(2 * arc.index())
    }

    pub(super) fn avoid(arc: ArcId) -> Self {
        Self::new(2 * arc.index() + 1)
    }

    pub(super) fn arc(self) -> ArcId {
        ArcId::new(self.index() / 2)
    }

    pub(super) fn kind(self) -> Kind {
        if self == Self::take(self.arc()) { Kind::Take } else { Kind::Avoid }
    }
}

/// Whether an arc can lead a run astray, which a self-loop cannot.
pub(super) fn moves(arc: Ends) -> bool {
    arc.tail != arc.head
}

/// A [`Region`] with one more vertex, the dead end. The arcs by which a member leaves the region
/// become a single *exit* to it, since they are avoided all together or not at all.
pub(super) struct Arena {
    pub(super) members: IdVec<VertexId, VertexId>,
    /// The arcs of the region, and then the exits.
    pub(super) digraph: Digraph,
    pub(super) origins: IdVec<ArcId, ArcId>,
    pub(super) successors: Links,
    pub(super) predecessors: Links,
    /// `None` for a mark that is forbidden or never needed.
    pub(super) costs: IdVec<Choice, Option<u64>>,
    /// The dominators of the goal, from the entry to the goal itself. Every run passes them.
    pub(super) checkpoints: Vec<VertexId>,
    /// For each vertex, the place of the last checkpoint that dominates it.
    pub(super) levels: IdVec<VertexId, u32>,
}

impl Arena {
    /// `bundles` has the arcs that [move](moves).
    pub(super) fn new(
        flow: &FlowGraph<'_>,
        bundles: &IdVec<VertexId, Bundle>,
        region: Region,
    ) -> Self {
        let exits = region.exits(flow, bundles);
        let Region { members, goal, mut digraph, origins } = region;
        let mut costs: Vec<_> = origins.iter().flat_map(|&arc| [flow.cost(arc); 2]).collect();
        let dead_end = VertexId::new(members.len());
        digraph.vertex_count += 1;
        for (tail, exit) in exits.enumerated().filter(|(_, exit)| !exit.is_empty()) {
            digraph.arcs.push(Ends { tail, head: dead_end });
            costs.extend([None, exit.cost()]);
        }
        let checkpoints: Vec<VertexId> =
            members.ids().rev().filter(|&id| flow.dominates(members[id], members[goal])).collect();
        let level = |&member: &VertexId| {
            checkpoints.partition_point(|&id| flow.dominates(members[id], member)) as u32 - 1
        };
        Self {
            levels: members.iter().map(level).chain([0]).collect(),
            successors: Links::new(&digraph, Direction::Forward),
            predecessors: Links::new(&digraph, Direction::Backward),
            costs: costs.into(),
            members,
            digraph,
            origins,
            checkpoints,
        }
    }

    pub(super) fn entry(&self) -> VertexId {
        self.checkpoints[0]
    }

    pub(super) fn goal(&self) -> VertexId {
        self.checkpoints[self.checkpoints.len() - 1]
    }

    pub(super) fn dead_end(&self) -> VertexId {
        VertexId::new(self.members.len())
    }

    pub(super) fn is_checkpoint(&self, vertex: VertexId) -> bool {
        self.checkpoints[self.levels[vertex] as usize] == vertex
    }

    pub(super) fn is_exit(&self, arc: ArcId) -> bool {
        arc.index() >= self.origins.len()
    }

    /// Allows every mark that has a cost.
    pub(super) fn every_choice(&self) -> IdVec<Choice, bool> {
        self.costs.iter().map(Option::is_some).collect()
    }

    /// Allows only `choices`.
    pub(super) fn only(&self, choices: &[Choice]) -> IdVec<Choice, bool> {
        let mut allowed = IdVec::filled(false, self.costs.len());
        choices.iter().for_each(|&choice| allowed[choice] = true);
        allowed
    }

    pub(super) fn allow_free_choices(&self, allowed: &mut IdVec<Choice, bool>) {
        self.costs.enumerated().for_each(|(choice, cost)| allowed[choice] |= *cost == Some(0));
    }

    pub(super) fn total(&self, choices: &[Choice]) -> u64 {
        choices.iter().filter_map(|&choice| self.costs[choice]).sum()
    }

    /// The marks on the caller's graph that `choice` stands for.
    pub(super) fn marks(&self, flow: &FlowGraph<'_>, choice: Choice) -> Vec<Mark> {
        if !self.is_exit(choice.arc()) {
            return alloc::vec![(self.origins[choice.arc()], choice.kind())];
        }
        let tail = self.digraph.arcs[choice.arc()].tail;
        let inside = self.successors.leaving[tail]
            .iter()
            .filter_map(|(_, arc)| self.origins.get(arc.index()));
        let exits = flow.exits(self.members[tail], moves, inside.copied());
        exits.map(|arc| (arc, Kind::Avoid)).collect()
    }

    /// Forbids the marks that others can replace at no greater cost, which keeps the optimum. With
    /// equal costs only T marks are left, as in Lemma 3 of the paper.
    pub(super) fn drop_dominated_choices(&mut self) {
        for vertex in self.members.ids() {
            let (arcs, level) = (&self.successors.leaving[vertex], self.levels[vertex]);
            let next_checkpoint = self.checkpoints.get(level as usize + 1);
            let is_checkpoint = self.is_checkpoint(vertex);
            let is_setback =
                |head: VertexId| is_checkpoint && (head == vertex || self.levels[head] < level);

            let mut avoid_all = Bundle::default();
            let mut dearest_takes = [0; 2];
            for &(head, arc) in arcs {
                avoid_all.insert(self.costs[Choice::avoid(arc)]);
                if !self.is_exit(arc) && !is_setback(head) {
                    let take = self.costs[Choice::take(arc)].unwrap_or(u64::MAX);
                    let [first, second] = dearest_takes;
                    dearest_takes = [first.max(take), second.max(first.min(take))];
                }
            }
            let shortcut = (arcs.iter().filter(|(head, _)| Some(head) == next_checkpoint))
                .filter_map(|&(_, arc)| Some((self.costs[Choice::take(arc)]?, Choice::take(arc))))
                .min();

            for &(head, arc) in arcs {
                let (take, avoid) = (self.costs[Choice::take(arc)], self.costs[Choice::avoid(arc)]);
                let mut avoid_others = avoid_all;
                avoid_others.remove(avoid);
                if is_setback(head) || avoid_others.cost().is_some_and(|cost| Some(cost) < take) {
                    self.costs[Choice::take(arc)] = None;
                }
                // Some sibling leads on to the goal, and taking that one avoids this arc too.
                let is_dearest = !is_setback(head) && take == Some(dearest_takes[0]);
                if avoid >= Some(dearest_takes[usize::from(is_dearest)]) {
                    self.costs[Choice::avoid(arc)] = None;
                }
                let Some((least, shortcut)) = shortcut else { continue };
                for choice in [Choice::take(arc), Choice::avoid(arc)] {
                    if choice != shortcut && self.costs[choice] >= Some(least) {
                        self.costs[choice] = None;
                    }
                }
            }
        }
    }
}
