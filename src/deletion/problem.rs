//! The problem in whole numbers, its delays, and the greedy sweep.

use alloc::vec::Vec;

use super::Operation;
use super::lengths::WholeLengths;
use crate::algebras::{Direction, Distance, MaxPlus};
use crate::engine::Problem;
use crate::graph::{ArcId, Shape, VertexId};
use crate::search::Incumbent;
use crate::support::IdVec;

/// Whether each vertex is cut.
pub(super) type Cuts = IdVec<VertexId, bool>;

/// For each vertex, the longest path that reaches it from one side, whether or not it is cut itself.
/// Any delay over the limit is one over it.
pub(super) type Delays = IdVec<VertexId, u64>;

/// Cuts that leave no path too long.
pub(super) type DeletionAnswer = Incumbent<Cuts>;

pub(super) struct DeletionProblem {
    pub(super) digraph: Shape,
    /// Topological.
    pub(super) order: Vec<VertexId>,
    pub(super) lengths: IdVec<ArcId, u64>,
    pub(super) limit: u64,
    /// `None` for a vertex that may not be cut.
    pub(super) costs: IdVec<VertexId, Option<u64>>,
    pub(super) operation: Operation,
    longest: Problem<MaxPlus<u64>>,
}

impl DeletionProblem {
    pub(super) fn new(
        digraph: Shape,
        order: Vec<VertexId>,
        WholeLengths { lengths, limit }: WholeLengths,
        costs: IdVec<VertexId, Option<u64>>,
        operation: Operation,
    ) -> Self {
        let weights = lengths.iter().map(|&length| Distance::Finite(length)).collect();
        let longest = Problem::new(&digraph, MaxPlus::new(), weights);
        Self {
            longest: longest.expect("each arc has a whole length"),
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

    /// The arcs that take a delay from `vertex` in `direction`, each with its other end.
    #[inline]
    pub(super) fn leaving(&self, vertex: VertexId, direction: Direction) -> &[(VertexId, ArcId)] {
        self.digraph.leaving(vertex, direction)
    }

    /// The arcs that bring a delay to `vertex` in `direction`, each with its other end.
    #[inline]
    pub(super) fn entering(&self, vertex: VertexId, direction: Direction) -> &[(VertexId, ArcId)] {
        self.digraph.leaving(vertex, direction.reversed())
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

    pub(super) fn optimal(&self, cuts: Cuts) -> DeletionAnswer {
        let cost = self.cost(&cuts);
        DeletionAnswer { solution: cuts, cost, lower_bound: cost }
    }

    /// Gives `answer` the valid `cuts`, unless they cost more.
    pub(super) fn offer(&self, answer: &mut DeletionAnswer, cuts: Cuts) {
        let cost = self.cost(&cuts);
        answer.offer_or_tie(cuts, cost);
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

    /// Longest paths that start anywhere and pass no cut. `is_cut` gets each vertex with its delay.
    fn sweep(&self, direction: Direction, mut is_cut: impl FnMut(VertexId, u64) -> bool) {
        let too_long = self.limit + 1;
        let settle = |vertex, value: &mut Distance<u64>| {
            let delay = value.finite().unwrap_or(too_long).min(too_long);
            *value = match (is_cut(vertex, delay), self.operation) {
                (false, _) => Distance::Finite(delay),
                (true, Operation::Split) => Distance::Finite(0),
                (true, Operation::Delete) => Distance::Unreachable,
            };
        };
        let values = &mut alloc::vec![Distance::Finite(0); self.order.len()];
        self.longest.pass(direction, values, settle).expect("the graph has no cycle");
    }

    pub(super) fn delays(&self, cuts: &Cuts, direction: Direction) -> Delays {
        let mut delays = IdVec::filled(0, cuts.len());
        self.sweep(direction, |vertex, delay| {
            delays[vertex] = delay;
            cuts[vertex]
        });
        delays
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
        self.sweep(direction, |vertex, behind| {
            cuts[vertex] &= behind + ahead[vertex] > self.limit || !may_undo(vertex);
            cuts[vertex]
        });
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
            self.digraph.vertex_ids().all(|vertex| self.leaving(vertex, direction).len() <= 1)
        })
    }
}
