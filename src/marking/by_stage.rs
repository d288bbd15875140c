//! Runs a method on each stage, and shares the time among those that are left unproved.

use alloc::vec::Vec;

use super::Method;
use super::arena::{Choice, GameArena, moves};
use super::hasty::take_any_paths;
use super::paper::Paper;
use super::problem::{ArcMark, Bundle, FlowGraph, Region};
use super::search::StageSearch;
use super::stages::Stages;
use crate::graph::{ArcId, VertexId};
use crate::search::{Budget, Incumbent};
use crate::support::{IdVec, define_id};

/// The rounds of search on a stage that make up the fixed effort.
const FIXED_ROUNDS: u32 = 5;
/// The most arcs in all the stages that wait for more search, which bounds the memory.
const MAX_WAITING_ARCS: usize = 1 << 22;

define_id! {
    /// The number of a [`Submarking`].
    pub(super) struct SubmarkingId;
}

/// The marks of one stage. A marking is a chain of submarkings, and targets share the start of theirs.
#[derive(Clone, Debug)]
pub(super) struct Submarking {
    pub(super) previous: Option<SubmarkingId>,
    pub(super) marks: Incumbent<Vec<ArcMark>>,
}

/// The last submarking of a marking, unless it has no marks; or arcs that cannot be marked but would have
/// to be.
pub(super) type Ending = Result<Option<SubmarkingId>, Vec<ArcId>>;

pub(super) struct Marker<'a> {
    flow: &'a FlowGraph<'a>,
    method: Method,
    budget: &'a Budget,
    paper: Paper<'a>,
    bundles: IdVec<VertexId, Bundle>,
    submarkings: IdVec<SubmarkingId, Submarking>,
    /// The searches that are to go on once every stage has a marking.
    unproved: Vec<(SubmarkingId, StageSearch)>,
    waiting_arcs: usize,
}

impl<'a> Marker<'a> {
    /// `target` is the only one that will be asked for, if that is known.
    pub(super) fn new(
        flow: &'a FlowGraph<'a>,
        target: Option<VertexId>,
        method: Method,
        budget: &'a Budget,
    ) -> Self {
        let (paper, bundles) = (Paper::new(flow, target, budget), flow.bundles(moves));
        Self {
            flow,
            method,
            budget,
            paper,
            bundles,
            submarkings: IdVec::default(),
            unproved: Vec::new(),
            waiting_arcs: 0,
        }
    }

    /// `None` if `target` is unreachable.
    pub(super) fn mark(&mut self, target: VertexId) -> Option<Ending> {
        let patience = self.budget.with_grace();
        let hasty = |marker: &mut Self, readings| {
            if patience.affords(readings) {
                return None;
            }
            marker.take_any_paths(Some(target))[target].take()
        };
        self.flow.dominators.is_reached(target).then(|| {
            if let Some(ending) = hasty(self, 2.0) {
                return ending;
            }
            let stages = Stages::between(self.flow, &self.bundles, self.flow.source, target)?;
            hasty(self, 1.0).unwrap_or_else(|| {
                Ok(stages.regions().fold(None, |previous, region| self.solve(previous, region)))
            })
        })
    }

    /// The ending for each vertex that is reachable. Only the last stage of a target is new: the
    /// rest is the marking for one of its dominators.
    pub(super) fn mark_all(&mut self) -> IdVec<VertexId, Option<Ending>> {
        let (flow, anchors) = (self.flow, self.flow.anchors());
        let mut endings = IdVec::filled(None, flow.digraph.vertex_count);
        endings[flow.source] = Some(Ok(None));
        let (patience, mut hasty) = (self.budget.with_grace(), None);
        for &target in flow.dominators.postorder.iter().rev().skip(1) {
            if patience.is_over()
                && let Some(ending) =
                    hasty.get_or_insert_with(|| self.take_any_paths(None))[target].take()
            {
                endings[target] = Some(ending);
                continue;
            }
            let of = |dominator: VertexId| -> Ending {
                endings[dominator].clone().expect("a dominator comes first")
            };
            let ending = of(flow.dominators.idom[target]).and_then(|_| {
                let last = Stages::between(self.flow, &self.bundles, anchors[target], target)?
                    .regions()
                    .next_back();
                let last = last.expect("the target is not its own anchor");
                Ok(self.solve(of(last.members[last.entry()])?, last))
            });
            endings[target] = Some(ending);
        }
        endings
    }

    fn take_any_paths(&mut self, target: Option<VertexId>) -> IdVec<VertexId, Option<Ending>> {
        let FlowGraph { digraph, costs, source, .. } = *self.flow;
        take_any_paths(digraph, costs, source, target, &mut self.submarkings)
    }

    /// Searches on, where the options ask for that. `report` gets the total cost and bound of all
    /// submarkings whenever they change.
    pub(super) fn finish(mut self, report: impl Fn(u64, u64)) -> IdVec<SubmarkingId, Submarking> {
        self.search_on(self.budget, report);
        self.submarkings
    }

    /// Gives each unproved stage a round in turn, until all are proved or the time is up.
    fn search_on(&mut self, budget: &Budget, report: impl Fn(u64, u64)) {
        let flow = self.flow;
        let sum = |of: &dyn Fn(&Submarking) -> u64| {
            self.submarkings.iter().map(of).fold(0, u64::saturating_add)
        };
        let (mut cost, mut bound) = (
            sum(&|submarking| submarking.marks.cost),
            sum(&|submarking| submarking.marks.lower_bound),
        );
        report(cost, bound);
        while !self.unproved.is_empty() && !budget.is_over() {
            self.unproved.retain_mut(|(id, search)| {
                let submarking = &mut self.submarkings[*id];
                let before = (submarking.marks.cost, submarking.marks.lower_bound);
                search.round(budget);
                submarking.update(flow, search);
                let (saved, raised) =
                    (before.0 - submarking.marks.cost, submarking.marks.lower_bound - before.1);
                if saved > 0 || raised > 0 {
                    (cost, bound) = (cost - saved, bound.saturating_add(raised));
                    report(cost, bound);
                }
                !submarking.marks.is_optimal()
            });
        }
        self.unproved.clear();
        self.waiting_arcs = 0;
    }

    /// Adds a submarking after `previous` if the stage needs one, and returns the last.
    fn solve(&mut self, previous: Option<SubmarkingId>, region: Region) -> Option<SubmarkingId> {
        let (entry, goal) = (region.members[region.entry()], region.members[region.goal]);
        let mut search = StageSearch::new(GameArena::new(self.flow, &self.bundles, region));
        let marks = match self.method {
            Method::ShortestPath => self.paper.shortest_path(entry, goal),
            Method::Boundary => self.paper.boundary(entry, goal),
            Method::Paper => self.paper.composed(entry, goal),
            Method::Auto | Method::Exact => None,
        };
        let marks = marks.unwrap_or_else(|| marks_of(self.flow, &search));
        let mut submarking = Submarking::new(self.flow, previous, marks, search.best.lower_bound);
        let searches = matches!(self.method, Method::Auto | Method::Exact);
        let goes_on = self.method == Method::Exact || searches && self.budget.remaining().is_some();
        if searches {
            self.improve(&mut submarking, &mut search, if goes_on { 1 } else { FIXED_ROUNDS });
        }
        if submarking.marks.solution.is_empty() {
            return previous;
        }
        let waits = goes_on && !submarking.marks.is_optimal() && !self.budget.is_over();
        let id = self.submarkings.push(submarking);
        if waits {
            if self.waiting_arcs > MAX_WAITING_ARCS {
                self.search_on(&self.budget.share(0.25), |_, _| ());
            }
            self.waiting_arcs += search.arena.digraph.arcs.len();
            self.unproved.push((id, search));
        }
        Some(id)
    }

    /// Tries the cheapest means first, and stops as soon as `submarking` is proved.
    fn improve(&self, submarking: &mut Submarking, search: &mut StageSearch, rounds: u32) {
        let flow = self.flow;
        let is_finished =
            |submarking: &Submarking| submarking.marks.is_optimal() || self.budget.is_over();
        if !is_finished(submarking) {
            search.ascend(self.budget);
            submarking.update(flow, search);
        }
        if is_finished(submarking) {
            return;
        }
        let arena = &search.arena;
        let (entry, goal) = (arena.members[arena.entry()], arena.members[arena.goal()]);
        if let Some(marks) = self.paper.composed(entry, goal) {
            if !self.budget.is_over() {
                search.start_from(&choices_at_marked_vertices(flow, arena, &marks), self.budget);
            }
            let cost = flow.total(&marks);
            submarking.marks.offer(marks, cost);
            submarking.update(flow, search);
        }
        for _ in 0..rounds {
            if !is_finished(submarking) {
                search.round(self.budget);
                submarking.update(flow, search);
            }
        }
    }
}

impl Submarking {
    fn new(
        flow: &FlowGraph<'_>,
        previous: Option<SubmarkingId>,
        marks: Vec<ArcMark>,
        lower_bound: u64,
    ) -> Self {
        Self {
            previous,
            marks: Incumbent { cost: flow.total(&marks), solution: marks, lower_bound },
        }
    }

    fn update(&mut self, flow: &FlowGraph<'_>, search: &StageSearch) {
        self.marks.raise_bound(search.best.lower_bound);
        if search.best.cost < self.marks.cost {
            self.marks.offer(marks_of(flow, search), search.best.cost);
        }
    }
}

fn marks_of(flow: &FlowGraph<'_>, search: &StageSearch) -> Vec<ArcMark> {
    search.best.solution.iter().flat_map(|&choice| search.arena.marks(flow, choice)).collect()
}

/// The arena may have dropped some of `marks`, but only for others at the same vertex.
fn choices_at_marked_vertices(
    flow: &FlowGraph<'_>,
    arena: &GameArena,
    marks: &[ArcMark],
) -> IdVec<Choice, bool> {
    let mut marked: Vec<VertexId> =
        marks.iter().map(|mark| flow.digraph.arcs[mark.0].tail).collect();
    marked.sort_unstable();
    let is_marked =
        |arc: ArcId| marked.binary_search(&arena.members[arena.digraph.arcs[arc].tail]).is_ok();
    arena
        .costs
        .enumerated()
        .map(|(choice, cost)| cost.is_some() && is_marked(choice.arc()))
        .collect()
}
