//! The problem in whole numbers, its delays, and the greedy sweep.

use alloc::vec::Vec;

use super::Operation;
use super::lengths::WholeLengths;
use crate::algebras::{Direction, Distance, MaxPlus};
use crate::engine::iterate::Links;
use crate::graph::{ArcId, Digraph, VertexId};
use crate::support::IdVec;
use crate::{Factors, Plan, Planner, Strategy};

/// Whether each vertex is cut.
pub(super) type Cuts = IdVec<VertexId, bool>;

/// For each vertex, the longest path that reaches it from one side, whether or not it is cut itself.
/// Any delay over the limit is one over it.
pub(super) type Delays = IdVec<VertexId, u64>;

/// Cuts that leave no path too long, and a cost that no such cuts are below.
#[derive(Clone, Debug)]
pub(super) struct Answer {
    pub(super) cuts: Cuts,
    pub(super) cost: u64,
    pub(super) lower_bound: u64,
}

impl Answer {
    pub(super) fn optimal(problem: &Problem, cuts: Cuts) -> Self {
        let cost = problem.cost(&cuts);
        Self { cuts, cost, lower_bound: cost }
    }

    pub(super) fn is_optimal(&self) -> bool {
        self.cost <= self.lower_bound
    }

    /// Takes `cuts`, which must be valid, unless they cost more.
    pub(super) fn offer(&mut self, problem: &Problem, cuts: Cuts) {
        let cost = problem.cost(&cuts);
        if cost <= self.cost {
            (self.cuts, self.cost) = (cuts, cost);
        }
    }
}

pub(super) struct Problem {
    pub(super) digraph: Digraph,
    /// Topological.
    pub(super) order: Vec<VertexId>,
    pub(super) lengths: IdVec<ArcId, u64>,
    pub(super) limit: u64,
    /// `None` for a vertex that may not be cut.
    pub(super) costs: IdVec<VertexId, Option<u64>>,
    pub(super) operation: Operation,
    forward: Links,
    backward: Links,
    plan: Plan<VertexId>,
}

impl Problem {
    pub(super) fn new(
        digraph: Digraph,
        order: Vec<VertexId>,
        WholeLengths { lengths, limit }: WholeLengths,
        costs: IdVec<VertexId, Option<u64>>,
        operation: Operation,
    ) -> Self {
        let planner = Planner::new().strategy(Strategy::Components);
        Self {
            plan: planner.plan(&digraph).expect("an acyclic graph has no fill"),
            forward: Links::new(&digraph, Direction::Forward),
            backward: Links::new(&digraph, Direction::Backward),
            digraph,
            order,
            lengths,
            limit,
            costs,
            operation,
        }
    }

    /// Vertices and arcs together, as a measure of work.
    pub(super) fn size(&self) -> u64 {
        (self.digraph.vertex_count + self.digraph.arcs.len()) as u64
    }

    pub(super) fn links(&self, direction: Direction) -> &Links {
        match direction {
            Direction::Forward => &self.forward,
            Direction::Backward => &self.backward,
        }
    }

    /// The arcs that bring a delay to `vertex` in `direction`, each with its other end.
    #[inline]
    pub(super) fn entering(&self, vertex: VertexId, direction: Direction) -> &[(VertexId, ArcId)] {
        &self.links(direction.reversed()).leaving[vertex]
    }

    pub(super) fn no_cuts(&self) -> Cuts {
        IdVec::filled(false, self.digraph.vertex_count)
    }

    pub(super) fn all_cuts(&self) -> Cuts {
        self.costs.iter().map(Option::is_some).collect()
    }

    pub(super) fn cost(&self, cuts: &[bool]) -> u64 {
        cuts.iter().zip(self.costs.iter()).filter_map(|(&cut, cost)| cost.filter(|_| cut)).sum()
    }

    /// Whether every vertex may be cut, and all at one price.
    pub(super) fn has_equal_costs(&self) -> bool {
        self.costs.iter().all(|cost| cost.is_some() && *cost == self.costs[VertexId::default()])
    }

    /// What an arc of this length brings to one end when its other end is cut.
    #[inline]
    pub(super) fn stub(&self, length: u64) -> u64 {
        match self.operation {
            Operation::Delete => 0,
            Operation::Split => length,
        }
    }

    /// The delay that `arc` brings from its end `from`.
    #[inline]
    pub(super) fn across(
        &self,
        (from, arc): (VertexId, ArcId),
        cuts: &Cuts,
        delays: &Delays,
    ) -> u64 {
        let length = self.lengths[arc];
        if cuts[from] { self.stub(length) } else { (delays[from] + length).min(self.limit + 1) }
    }

    /// The delay of one vertex, from those of its neighbours.
    #[inline]
    pub(super) fn delay(
        &self,
        vertex: VertexId,
        direction: Direction,
        cuts: &Cuts,
        delays: &Delays,
    ) -> u64 {
        let entering = self.entering(vertex, direction).iter();
        entering.map(|&link| self.across(link, cuts, delays)).max().unwrap_or(0)
    }

    /// All delays, as a max-plus path problem in which paths start anywhere and pass no cut.
    pub(super) fn delays(&self, cuts: &Cuts, direction: Direction) -> Delays {
        let mut starts: Delays = IdVec::filled(0, cuts.len());
        let weights = self.digraph.arcs.iter().zip(self.lengths.iter()).map(|(ends, &length)| {
            let (from, to) = ends.along(direction);
            if !cuts[from] {
                return Distance::Finite(length);
            }
            starts[to] = starts[to].max(self.stub(length));
            Distance::Unreachable
        });
        let factors = Factors::new(self.plan.clone(), MaxPlus::new(), weights.collect());
        let starts = starts.enumerated().map(|(vertex, &start)| (vertex, Distance::Finite(start)));
        let solved = factors.and_then(|factors| match direction {
            Direction::Forward => factors.solve(starts),
            Direction::Backward => factors.solve_backward(starts),
        });
        let solved = solved.expect("an acyclic graph has no star");
        let too_long = self.limit + 1;
        solved.iter().map(|(_, delay)| delay.finite().unwrap_or(too_long).min(too_long)).collect()
    }

    /// Sweeps valid `cuts` in `direction`, and undoes each that `may_undo` and that is not needed by
    /// then. That pushes the others as far along as they can go.
    pub(super) fn undo_needless(
        &self,
        cuts: &mut Cuts,
        direction: Direction,
        may_undo: impl Fn(VertexId) -> bool,
    ) {
        // What lies ahead of a vertex is still unchanged when its turn comes.
        let ahead = self.delays(cuts, direction.reversed());
        let mut behind = IdVec::filled(0, cuts.len());
        let visit = |&vertex: &VertexId| {
            behind[vertex] = self.delay(vertex, direction, cuts, &behind);
            cuts[vertex] &= behind[vertex] + ahead[vertex] > self.limit || !may_undo(vertex);
        };
        match direction {
            Direction::Forward => self.order.iter().for_each(visit),
            Direction::Backward => self.order.iter().rev().for_each(visit),
        }
    }

    /// Cuts a vertex only when it must. With equal costs this is optimal on a tree whose edges all
    /// lead towards its root in `direction`: it is the paper's postorder traversal.
    pub(super) fn greedy(&self, direction: Direction) -> Cuts {
        let mut cuts = self.all_cuts();
        self.undo_needless(&mut cuts, direction, |_| true);
        cuts
    }

    /// Valid and minimal cuts that are close to `wanted`, which need be neither.
    pub(super) fn repair(&self, wanted: &Cuts, direction: Direction) -> Cuts {
        let mut cuts = self.all_cuts();
        self.undo_needless(&mut cuts, direction, |vertex| !wanted[vertex]);
        self.undo_needless(&mut cuts, direction, |_| true);
        cuts
    }

    /// The direction in which no vertex has two ways to go on, if the graph is a rooted forest.
    pub(super) fn towards_roots(&self) -> Option<Direction> {
        [Direction::Backward, Direction::Forward].into_iter().find(|&direction| {
            let leaving = &self.links(direction).leaving;
            self.digraph.vertex_ids().all(|vertex| leaving[vertex].len() <= 1)
        })
    }
}
