//! Runs a method on each stage, and shares the time among those that are left unproved.

use alloc::vec::Vec;

use super::Method;
use super::arena::{Arena, Choice, moves};
use super::flow_graph::{Bundle, FlowGraph, Mark, Region};
use super::paper::Paper;
use super::search::{Allowance, Search};
use super::stages::Stages;
use crate::graph::{ArcId, VertexId};
use crate::ilp::Effort;
use crate::search::Budget;
use crate::support::{IdVec, define_id};

/// The fixed effort of integer programming on a stage.
const PROGRAM_EFFORT: Effort = Effort::Steps(20_000_000);

define_id! {
    /// The number of a [`Leg`].
    pub(super) struct LegId;
}

/// The marks of one stage. A marking is a chain of legs, and targets share the start of theirs.
#[derive(Clone, Debug)]
pub(super) struct Leg {
    pub(super) previous: Option<LegId>,
    pub(super) marks: Vec<Mark>,
    pub(super) bound: u64,
}

/// The last leg of a marking, unless it has no marks; or arcs that cannot be marked but would have
/// to be.
pub(super) type Ending = Result<Option<LegId>, Vec<ArcId>>;

pub(super) struct Solver<'a> {
    flow: &'a FlowGraph<'a>,
    method: Method,
    budget: &'a Budget,
    paper: Paper<'a>,
    bundles: IdVec<VertexId, Bundle>,
    legs: IdVec<LegId, Leg>,
    /// The searches that are to go on after the fixed effort.
    unproved: Vec<(LegId, Search)>,
}

impl<'a> Solver<'a> {
    /// `target` is the only one that will be asked for, if that is known.
    pub(super) fn new(
        flow: &'a FlowGraph<'a>,
        target: Option<VertexId>,
        method: Method,
        budget: &'a Budget,
    ) -> Self {
        let (paper, bundles) = (Paper::new(flow, target, budget), flow.bundles(moves));
        Self { flow, method, budget, paper, bundles, legs: IdVec::default(), unproved: Vec::new() }
    }

    /// `None` if `target` is unreachable.
    pub(super) fn mark(&mut self, target: VertexId) -> Option<Ending> {
        self.flow.dominators.is_reached(target).then(|| {
            let stages = self.stages(self.flow.source, target)?;
            Ok(stages.regions().fold(None, |previous, region| self.solve(previous, region)))
        })
    }

    /// The ending for each vertex that is reachable. Only the last stage of a target is new: the
    /// rest is the marking for one of its dominators.
    pub(super) fn mark_all(&mut self) -> IdVec<VertexId, Option<Ending>> {
        let (flow, anchors) = (self.flow, self.flow.anchors());
        let mut endings = IdVec::filled(None, flow.digraph.vertex_count);
        endings[flow.source] = Some(Ok(None));
        for &target in flow.dominators.postorder.iter().rev().skip(1) {
            let of = |dominator: VertexId| -> Ending {
                endings[dominator].clone().expect("a dominator comes first")
            };
            let ending = of(flow.dominators.idom[target]).and_then(|_| {
                let last = self.stages(anchors[target], target)?.regions().next_back();
                let last = last.expect("the target is not its own anchor");
                Ok(self.solve(of(last.members[last.entry()])?, last))
            });
            endings[target] = Some(ending);
        }
        endings
    }

    /// Searches on until every leg is proved or the time is up, where the options ask for that.
    /// `report` gets the total cost and bound of all legs.
    pub(super) fn finish(mut self, report: impl Fn(u64, u64)) -> IdVec<LegId, Leg> {
        let flow = self.flow;
        let totals = |legs: &IdVec<LegId, Leg>| {
            let sum = |of: &dyn Fn(&Leg) -> u64| legs.iter().map(of).fold(0, u64::saturating_add);
            (sum(&|leg| flow.total(&leg.marks)), sum(&|leg| leg.bound))
        };
        let mut reported = totals(&self.legs);
        if !self.legs.is_empty() {
            report(reported.0, reported.1);
        }
        while !self.unproved.is_empty() && !self.budget.is_over() {
            let count = self.unproved.len();
            for (done, (id, search)) in self.unproved.iter_mut().enumerate() {
                let (budget, leg) =
                    (self.budget.share(1.0 / (count - done) as f64), &mut self.legs[*id]);
                let (cost, bound, before) = (flow.total(&leg.marks), leg.bound, reported);
                let mut progress = |new_cost: u64, new_bound: u64| {
                    let now = (
                        before.0.saturating_sub(cost.saturating_sub(new_cost)),
                        before.1.saturating_add(new_bound - bound),
                    );
                    if core::mem::replace(&mut reported, now) != now {
                        report(now.0, now.1);
                    }
                };
                search.hit_obstacles(
                    Effort::Unlimited,
                    &mut Allowance::unlimited(&budget),
                    &mut progress,
                );
                progress(search.cost(), search.bound);
                leg.update(flow, search);
            }
            self.unproved.retain(|(id, _)| !self.legs[*id].is_proved(flow));
            // Without a time limit, only a numerical failure can have stopped a search.
            if self.budget.remaining().is_none() {
                break;
            }
        }
        self.legs
    }

    fn stages(&self, entry: VertexId, goal: VertexId) -> Result<Stages, Vec<ArcId>> {
        let region = self.flow.between(entry, goal, moves, usize::MAX).expect("there is no limit");
        Stages::new(self.flow, Arena::new(self.flow, &self.bundles, region))
    }

    /// Adds a leg after `previous` if the stage needs one, and returns the last.
    fn solve(&mut self, previous: Option<LegId>, region: Region) -> Option<LegId> {
        let (entry, goal) = (region.members[region.entry()], region.members[region.goal]);
        let mut search = Search::new(Arena::new(self.flow, &self.bundles, region));
        let marks = match self.method {
            Method::ShortestPath => self.paper.shortest_path(entry, goal),
            Method::Boundary => self.paper.boundary(entry, goal),
            Method::Paper => self.paper.composed(entry, goal),
            Method::Auto | Method::Exact => None,
        };
        let marks = marks.unwrap_or_else(|| marks_of(self.flow, &search));
        let mut leg = Leg { previous, marks, bound: search.bound };
        let searches = matches!(self.method, Method::Auto | Method::Exact);
        if searches && !leg.is_proved(self.flow) {
            self.improve(&mut leg, &mut search);
        }
        if leg.marks.is_empty() {
            return previous;
        }
        let goes_on = self.method == Method::Exact || searches && self.budget.remaining().is_some();
        let is_open = goes_on && !leg.is_proved(self.flow) && !self.budget.is_over();
        let id = self.legs.push(leg);
        self.unproved.extend(is_open.then_some((id, search)));
        Some(id)
    }

    /// Spends the fixed effort, the cheapest means first.
    fn improve(&self, leg: &mut Leg, search: &mut Search) {
        let flow = self.flow;
        search.ascend(&mut search.fixed_allowance(self.budget));
        leg.update(flow, search);
        if leg.is_proved(flow) {
            return;
        }

        let (arena, mut allowance) = (&search.arena, search.fixed_allowance(self.budget));
        let (entry, goal) = (arena.members[arena.entry()], arena.members[arena.goal()]);
        if let Some(marks) = self.paper.composed(entry, goal) {
            search.consider(&choices_at_marked_vertices(flow, arena, &marks), &mut allowance);
            if flow.total(&marks) < flow.total(&leg.marks) {
                leg.marks = marks;
            }
            leg.update(flow, search);
        }
        // Integer programming would use up a time limit here, before later stages had their turn.
        if !leg.is_proved(flow) && self.budget.remaining().is_none() {
            search.hit_obstacles(PROGRAM_EFFORT, &mut allowance, |_, _| ());
            leg.update(flow, search);
        }
    }
}

impl Leg {
    fn is_proved(&self, flow: &FlowGraph<'_>) -> bool {
        flow.total(&self.marks) <= self.bound
    }

    fn update(&mut self, flow: &FlowGraph<'_>, search: &Search) {
        self.bound = search.bound;
        if search.cost() < flow.total(&self.marks) {
            self.marks = marks_of(flow, search);
        }
    }
}

fn marks_of(flow: &FlowGraph<'_>, search: &Search) -> Vec<Mark> {
    search.choices.iter().flat_map(|&choice| search.arena.marks(flow, choice)).collect()
}

/// The arena may have dropped some of `marks`, but only for others at the same vertex.
fn choices_at_marked_vertices(
    flow: &FlowGraph<'_>,
    arena: &Arena,
    marks: &[Mark],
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
