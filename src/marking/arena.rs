//! A region as a marking problem of its own.

use alloc::vec::Vec;

use super::problem::{ArcMark, Bundle, FlowGraph, Kind, Region};
use crate::algebras::Direction;
use crate::graph::Shape;
use crate::graph::{ArcId, Digraph, Ends, VertexId};
use crate::support::{Groups, Id, IdVec, define_id};

define_id! {
    /// A mark on an arc of a [`GameArena`].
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
/// become a single *exit* to it, since they are avoided all together or not at all. For the
/// same reason parallel arcs become one.
pub(super) struct GameArena {
    pub(super) members: IdVec<VertexId, VertexId>,
    /// The arcs of the region, and then the exits.
    pub(super) digraph: Shape,
    /// The caller's arcs behind each arc that is no exit.
    pub(super) origins: Groups<ArcId, ArcId>,
    /// `None` for a mark that is forbidden or never needed.
    pub(super) costs: IdVec<Choice, Option<u64>>,
    /// The dominators of the goal, from the entry to the goal itself. Every run passes them.
    pub(super) checkpoints: Vec<VertexId>,
    /// For each vertex, the place of the last checkpoint that dominates it.
    pub(super) levels: IdVec<VertexId, u32>,
}

impl GameArena {
    /// `bundles` has the arcs that [move](moves).
    pub(super) fn new(
        flow: &FlowGraph<'_>,
        bundles: &IdVec<VertexId, Bundle>,
        region: Region,
    ) -> Self {
        let exits = region.exits(flow, bundles);
        let (mut digraph, origins) = merge_parallel_arcs(&region);
        let Region { members, goal, .. } = region;
        let costs_of = |arc: ArcId| {
            let costs = origins[arc].iter().map(|&origin| flow.cost(origin));
            [costs.clone().flatten().min(), costs.sum()]
        };
        let mut costs: Vec<_> = digraph.arcs.ids().flat_map(costs_of).collect();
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
            costs: costs.into(),
            members,
            digraph: Shape::of(digraph),
            origins,
            checkpoints,
        }
    }

    /// The arcs out of `vertex`, each with its head.
    #[inline]
    pub(super) fn leaving(&self, vertex: VertexId) -> &[(VertexId, ArcId)] {
        self.digraph.leaving(vertex, Direction::Forward)
    }

    pub(super) fn entry(&self) -> VertexId {
        self.checkpoints[0]
    }

    pub(super) fn goal(&self) -> VertexId {
        self.checkpoints[self.checkpoints.len() - 1]
    }

    /// What one game takes: a step for each arc, and some however small it is.
    pub(super) fn game_steps(&self) -> u64 {
        self.digraph.arcs.len() as u64 + 64
    }

    pub(super) fn dead_end(&self) -> VertexId {
        VertexId::new(self.members.len())
    }

    pub(super) fn is_checkpoint(&self, vertex: VertexId) -> bool {
        self.checkpoints[self.levels[vertex] as usize] == vertex
    }

    pub(super) fn is_exit(&self, arc: ArcId) -> bool {
        arc.index() >= self.origins.key_count()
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

    pub(super) fn total(&self, choices: &[Choice]) -> u64 {
        choices.iter().filter_map(|&choice| self.costs[choice]).sum()
    }

    /// The marks on the caller's graph that `choice` stands for.
    pub(super) fn marks(&self, flow: &FlowGraph<'_>, choice: Choice) -> Vec<ArcMark> {
        let (arc, kind) = (choice.arc(), choice.kind());
        if self.is_exit(arc) {
            let tail = self.digraph.arcs[arc].tail;
            let inner = self.leaving(tail).iter().filter(|(_, arc)| !self.is_exit(*arc));
            let inside = inner.flat_map(|&(_, arc)| &self.origins[arc]).copied();
            return flow.exits(self.members[tail], moves, inside).map(|arc| (arc, kind)).collect();
        }
        let marks = self.origins[arc].iter().map(|&origin| (origin, kind));
        match kind {
            Kind::Avoid => marks.collect(),
            Kind::Take => {
                marks.min_by_key(|mark| flow.cost(mark.0).unwrap_or(u64::MAX)).into_iter().collect()
            }
        }
    }

    /// Forbids the marks that others can replace at no greater cost, which keeps the optimum. With
    /// equal costs only T marks are left, as in Lemma 3 of the paper.
    pub(super) fn drop_dominated_choices(&mut self) {
        for vertex in self.members.ids() {
            let arcs = self.digraph.leaving(vertex, Direction::Forward);
            let level = self.levels[vertex];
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

/// The graph of `region` without parallel arcs, and the caller's arcs behind each one.
fn merge_parallel_arcs(region: &Region) -> (Digraph, Groups<ArcId, ArcId>) {
    let count = region.members.len();
    let mut merged = Digraph { vertex_count: count, arcs: IdVec::default() };
    let mut latest_from: IdVec<VertexId, Option<ArcId>> = IdVec::filled(None, count);
    let mut origins = Vec::with_capacity(region.origins.len());
    for &arc in region.digraph.incident_arcs(Direction::Backward).items() {
        let ends = region.digraph.arcs[arc];
        let latest = &mut latest_from[ends.tail];
        let twin = latest.filter(|&latest| merged.arcs[latest] == ends);
        let id = *latest.insert(twin.unwrap_or_else(|| merged.arcs.push(ends)));
        origins.push((id, region.origins[arc]));
    }
    let origins = Groups::new(merged.arcs.len(), origins.iter().copied());
    (merged, origins)
}
