//! The methods of the paper: the shortest path, Algorithm 1 and Algorithm 2.
//!
//! Both algorithms need an acyclic graph. An arc back to a dominator is ignored, since the run has
//! been there already. The other arcs that close a cycle of the depth-first search, which only an
//! irreducible graph has, are treated as leading nowhere, so that they get ruled out.
//!
//! Call the marking of Algorithm 1 from u to v a *leap*. Algorithm 2 chains leaps and single T
//! marks, and on an acyclic graph their marks are disjoint. So its recurrence asks for a shortest
//! path, in a graph with an arc for each leap, and one search answers it for every target. A leap
//! across a dominator is the sum of two shorter ones, which leaves few pairs to consider.

use alloc::vec::Vec;
use core::cell::OnceCell;

use super::problem::{ArcMark, Bundle, FlowGraph, Kind, Paths, Region, shortest_paths};
use crate::algebras::{BitSet, Direction};
use crate::engine::pass_in_order;
use crate::graph::{ArcId, Digraph, Ends, Shape, VertexId, mark_reached};
use crate::search::{BIT_PARALLEL, Budget, Effort, Sources};
use crate::support::{Id, IdVec};

/// The steps to spend on leaps of any length: some seconds' worth.
const STEPS: u64 = 1 << 30;
/// The steps to count for keeping a leap, which bounds the memory.
const STEPS_PER_LEAP: usize = 256;
/// Once the steps are spent, leaps are sought only in regions of so many vertices.
const SMALL_REGION: usize = 8;

/// Each method gives the marks from a vertex to one that it dominates, or `None` if they would need
/// an edge that cannot be marked.
pub(super) struct Paper<'a> {
    flow: &'a FlowGraph<'a>,
    /// The only target, if there is just one.
    target: Option<VertexId>,
    budget: Budget,
    bundles: OnceCell<IdVec<VertexId, Bundle>>,
    shortest: OnceCell<Paths>,
    chains: OnceCell<LeapChains>,
}

/// The best chain of T marks and leaps to each vertex.
struct LeapChains {
    /// The caller's arcs, and then the leaps.
    digraph: Shape,
    trails: Paths,
}

/// What Algorithm 1 does at a vertex.
#[derive(Clone, Copy)]
enum Fence {
    Needless,
    Take(ArcId),
    AvoidExits(u64),
    Impossible,
}

impl<'a> Paper<'a> {
    pub(super) fn new(flow: &'a FlowGraph<'a>, target: Option<VertexId>, budget: &Budget) -> Self {
        let (bundles, shortest, chains) = Default::default();
        Self { flow, target, budget: budget.clone(), bundles, shortest, chains }
    }

    pub(super) fn shortest_path(&self, entry: VertexId, goal: VertexId) -> Option<Vec<ArcMark>> {
        let flow = self.flow;
        let trails = self.shortest.get_or_init(|| {
            let costs = flow.digraph.arcs.ids().map(|arc| flow.cost(arc));
            shortest_paths(flow.digraph, Direction::Forward, costs, flow.source)
        });
        Some(trace(flow.digraph, trails, entry, goal)?.map(|arc| (arc, Kind::Take)).collect())
    }

    /// Algorithm 1. Here `entry` may also lie between `goal` and its immediate dominator.
    pub(super) fn boundary(&self, entry: VertexId, goal: VertexId) -> Option<Vec<ArcMark>> {
        let flow = self.flow;
        let top = if flow.dominates(entry, goal) { entry } else { flow.dominators.idom[goal] };
        let region = self.region(top, goal, usize::MAX)?;
        let start = region.members.ids().find(|&member| region.members[member] == entry);
        let is_inside = mark_reached(&region.digraph.neighbours(Direction::Forward), start);
        let leaving = region.digraph.incident_arcs(Direction::Forward);
        let mut marks = Vec::new();
        for (member, fence) in self.fences(&region).enumerated().filter(|(id, _)| is_inside[*id]) {
            match *fence {
                Fence::Needless => {}
                Fence::Take(arc) => marks.push((arc, Kind::Take)),
                Fence::AvoidExits(_) => {
                    let inside = leaving[member].iter().map(|&arc| region.origins[arc]);
                    let exits = flow.exits(region.members[member], |e| self.matters(e), inside);
                    marks.extend(exits.map(|arc| (arc, Kind::Avoid)));
                }
                Fence::Impossible => return None,
            }
        }
        Some(marks)
    }

    /// Algorithm 2. Its two starting values can win only on an irreducible graph, or if some leaps
    /// were left out.
    pub(super) fn composed(&self, entry: VertexId, goal: VertexId) -> Option<Vec<ArcMark>> {
        let candidates =
            [self.chain(entry, goal), self.shortest_path(entry, goal), self.boundary(entry, goal)];
        candidates.into_iter().flatten().min_by_key(|marks| self.flow.total(marks))
    }

    fn chain(&self, entry: VertexId, goal: VertexId) -> Option<Vec<ArcMark>> {
        let LeapChains { digraph, trails } = self.chains.get_or_init(|| self.find_chains());
        let mut marks = Vec::new();
        for arc in trace(digraph, trails, entry, goal)? {
            match arc.index() < self.flow.digraph.arcs.len() {
                true => marks.push((arc, Kind::Take)),
                false => {
                    marks.extend(self.boundary(digraph.arcs[arc].tail, digraph.arcs[arc].head)?)
                }
            }
        }
        Some(marks)
    }

    fn find_chains(&self) -> LeapChains {
        let flow = self.flow;
        let mut digraph = Digraph::clone(flow.digraph);
        let mut costs: Vec<Option<u64>> = (digraph.arcs.enumerated())
            .map(|(arc, &ends)| flow.cost(arc).filter(|_| !flow.dominators.retreats(ends)))
            .collect();
        let is_wanted =
            self.target.map(|target| flow.digraph.reached(Direction::Backward, [target], |_| true));
        let goals = (flow.dominators.postorder.iter().rev().skip(1))
            .filter(|&&goal| is_wanted.as_ref().is_none_or(|is_wanted| is_wanted[goal.index()]));
        let mut effort = Effort::new(&self.budget, STEPS);
        for &goal in goals.take_while(|_| !self.budget.is_over()) {
            let limit = if effort.left() > 0 { usize::MAX } else { SMALL_REGION };
            let Some(region) = self.region(flow.dominators.idom[goal], goal, limit) else {
                continue;
            };
            let fences = self.fences(&region);
            let needed = fences.iter().filter(|fence| !matches!(fence, Fence::Needless)).count();
            let steps = (needed + STEPS_PER_LEAP) as u64 * region.origins.len() as u64;
            if !effort.reserve(steps) && region.members.len() > SMALL_REGION {
                continue;
            }
            let Some(leap_costs) = self.leap_costs(&region, &fences) else { break };
            for (member, &cost) in leap_costs.enumerated() {
                if member != region.goal && cost.is_some() {
                    digraph.arcs.push(Ends { tail: region.members[member], head: goal });
                    costs.push(cost);
                }
            }
        }
        let digraph = Shape::of(digraph);
        let trails = shortest_paths(&digraph, Direction::Forward, costs.into_iter(), flow.source);
        LeapChains { digraph, trails }
    }

    /// The cost of the leap from each member to the goal: that of all the fences that it reaches.
    /// `None` if the time ran out.
    fn leap_costs(
        &self,
        region: &Region,
        fences: &IdVec<VertexId, Fence>,
    ) -> Option<IdVec<VertexId, Option<u64>>> {
        let priced = |(member, fence): (VertexId, &Fence)| match *fence {
            Fence::Needless => None,
            Fence::Take(arc) => Some((member, self.flow.cost(arc))),
            Fence::AvoidExits(cost) => Some((member, Some(cost))),
            Fence::Impossible => Some((member, None)),
        };
        let needed: Vec<_> = fences.enumerated().filter_map(priced).collect();
        let successors = region.digraph.neighbours(Direction::Forward);
        let mut totals = IdVec::filled(Some(0), region.members.len());
        for batch in needed.chunks(Sources::CAPACITY) {
            (!self.budget.is_over()).then_some(())?;
            // In postorder, a member reaches only those before it.
            let first = batch[0].0.index();
            let values = &mut alloc::vec![Sources::NONE; totals.len() - first];
            (0..).zip(batch).for_each(|(lane, it)| values[it.0.index() - first].insert(lane));
            let leaving = |place| {
                let nexts = successors[VertexId::new(first + place)].iter();
                nexts.map(|next| (next.index().wrapping_sub(first), Sources::ALL))
            };
            let charge = |place, reached: &mut Sources| {
                let member = VertexId::new(first + place);
                let mut lanes = BitSet::members_of(reached.0.into_iter());
                let add = |total, lane: usize| Some(total + batch[lane].1?);
                totals[member] = totals[member].and_then(|total| lanes.try_fold(total, add));
            };
            let order = 0..values.len();
            pass_in_order(&BIT_PARALLEL, values, order, leaving, charge).ok()?;
        }
        Some(totals)
    }

    fn fences(&self, region: &Region) -> IdVec<VertexId, Fence> {
        let flow = self.flow;
        let exits =
            region.exits(flow, self.bundles.get_or_init(|| flow.bundles(|e| self.matters(e))));
        let mut cheapest = IdVec::filled(None, region.members.len());
        for (ends, &arc) in region.digraph.arcs.iter().zip(region.origins.iter()) {
            let offer = flow.cost(arc).map(|cost| (cost, arc));
            cheapest[ends.tail] = cheapest[ends.tail].into_iter().chain(offer).min();
        }
        let fence = |(exits, take): (&Bundle, &Option<(u64, ArcId)>)| match (*take, exits.cost()) {
            _ if exits.is_empty() => Fence::Needless,
            (Some((cost, arc)), avoid) if avoid.is_none_or(|avoid| cost < avoid) => {
                Fence::Take(arc)
            }
            (_, Some(cost)) => Fence::AvoidExits(cost),
            (_, None) => Fence::Impossible,
        };
        exits.iter().zip(cheapest.iter()).map(fence).collect()
    }

    fn region(&self, entry: VertexId, goal: VertexId, limit: usize) -> Option<Region> {
        self.flow.between(entry, goal, |arc| !self.flow.dominators.retreats(arc), limit)
    }

    /// Whether `arc` is left when the back edges are removed.
    fn matters(&self, arc: Ends) -> bool {
        !self.flow.dominates(arc.head, arc.tail)
    }
}

/// The arcs of `trails` from `entry` to `goal`, which it dominates.
fn trace(
    digraph: &Digraph,
    trails: &Paths,
    entry: VertexId,
    goal: VertexId,
) -> Option<impl Iterator<Item = ArcId>> {
    let parent_tail =
        move |&arc: &ArcId| Some(digraph.arcs[arc].tail).filter(|&tail| tail != entry);
    let last = trails.last_arc(goal)?;
    Some(core::iter::successors(Some(last), move |arc| trails.last_arc(parent_tail(arc)?)))
}
