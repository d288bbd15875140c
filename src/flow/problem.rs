//! A network with the two conditions that a flow cannot express: undirected edges, whose directions
//! share their bounds, and walks, whose cycles must touch the start.

use alloc::rc::Rc;
use alloc::vec::Vec;

use super::paper::{Network, ProvedFlow};
use super::trees::Trees;
use crate::algebras::Direction;
use crate::graph::{ArcId, Ends, VertexId, mark_reached};
use crate::network::min_cost::{Amounts, Arc, UNLIMITED};
use crate::support::IdVec;

/// An undirected edge. In the network each of its arcs has its upper bound and no lower bound.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pair {
    pub(super) arcs: [ArcId; 2],
    pub(super) lower: i64,
    pub(super) upper: i64,
}

impl Pair {
    pub(super) fn total(&self, amounts: &Amounts) -> i64 {
        amounts[self.arcs[0]].saturating_add(amounts[self.arcs[1]])
    }
}

#[derive(Clone, Debug)]
pub(super) struct FlowProblem {
    pub(super) network: Network,
    pub(super) pairs: Vec<Pair>,
    /// A vertex with terms is split into itself, which its edges enter, and a second half that they
    /// leave. This gives the first half for both.
    pub(super) owners: IdVec<VertexId, VertexId>,
    /// For walks, the head of the counter, from which all flow must be reachable. Their costs are
    /// not negative.
    pub(super) start: Option<VertexId>,
    /// For walks, the ways from and to the start.
    pub(super) trees: Option<Rc<Trees>>,
}

pub(super) struct BoundedFlow {
    pub(super) solution: ProvedFlow,
    /// No answer has a smaller value.
    pub(super) value_bound: i64,
    /// No answer costs less, or if the value comes first, none of this value or less. `None` if the
    /// cost was not minimised, or nothing is known.
    pub(super) cost_bound: Option<i128>,
}

impl FlowProblem {
    pub(super) fn pairs_hold(&self, amounts: &Amounts) -> bool {
        self.pairs.iter().all(|pair| (pair.lower..=pair.upper).contains(&pair.total(amounts)))
    }

    /// Takes away what crosses an undirected edge and comes straight back, where that is free and only
    /// uses up its upper bound.
    pub(super) fn cancel_round_trips(&self, amounts: &mut Amounts) {
        if self.pairs_hold(amounts) {
            return;
        }
        let arcs = &self.network.arcs;
        let mut through = IdVec::filled(None, self.owners.len());
        for (id, &Arc { ends: Ends { tail, head }, .. }) in arcs.enumerated() {
            through[head] =
                through[head].or((tail != head && self.owners[head] == tail).then_some(id));
        }
        for pair in self.pairs.iter().filter(|pair| pair.lower == 0) {
            let inner = pair.arcs.map(|arc| through[arcs[arc].ends.tail]);
            let cycle = pair.arcs.into_iter().chain(inner.into_iter().flatten());
            if cycle.clone().all(|arc| arcs[arc].cost == 0 && Some(arc) != self.network.counter) {
                let spare = cycle
                    .clone()
                    .map(|arc| amounts[arc] - arcs[arc].lower)
                    .fold(i64::MAX, i64::min);
                cycle.for_each(|arc| amounts[arc] -= spare);
            }
        }
    }

    /// The lower bound of each arc, with that of an undirected edge on its first arc.
    pub(super) fn lower_bounds(&self) -> Amounts {
        let mut bounds: Amounts = self.network.arcs.iter().map(|arc| arc.lower).collect();
        self.pairs.iter().for_each(|pair| bounds[pair.arcs[0]] = pair.lower);
        bounds
    }

    /// The same with other lower bounds. Those on the two arcs of an undirected edge count together.
    pub(super) fn with_lower_bounds(&self, mut bounds: Amounts) -> Self {
        let mut problem = self.clone();
        for pair in &mut problem.pairs {
            let both = pair.arcs.iter().map(|&arc| core::mem::take(&mut bounds[arc]));
            pair.lower = both.fold(0, i64::saturating_add).min(pair.upper);
        }
        for (arc, &lower) in problem.network.arcs.iter_mut().zip(bounds.iter()) {
            arc.lower = lower.min(arc.upper);
        }
        problem
    }

    /// Whether no edge is required in one given direction.
    pub(super) fn is_symmetric(&self) -> bool {
        let is_one_way = |(id, arc): (ArcId, &Arc)| {
            let Ends { tail, head } = self.whole_ends(id);
            arc.lower > 0 && tail != head
        };
        self.start.is_some() && !self.network.arcs.enumerated().any(is_one_way)
    }

    /// A cost that no answer is below, from the bounds alone.
    pub(super) fn least_cost(&self) -> Option<i128> {
        let mut amounts = self.lower_bounds();
        for (amount, arc) in
            amounts.iter_mut().zip(self.network.arcs.iter()).filter(|it| it.1.cost < 0)
        {
            *amount = Some(arc.upper).filter(|&upper| upper != UNLIMITED)?;
        }
        self.network.cost(&amounts).ok()
    }

    /// The ends of `arc`, as if no vertex were split.
    pub(super) fn whole_ends(&self, arc: ArcId) -> Ends {
        let Ends { tail, head } = self.network.arcs[arc].ends;
        Ends { tail: self.owners[tail], head: self.owners[head] }
    }

    pub(super) fn requires_anything(&self) -> bool {
        self.network.arcs.iter().any(|arc| arc.lower > 0)
            || self.pairs.iter().any(|pair| pair.lower > 0)
    }

    /// Marks the first half of each vertex that every answer passes.
    pub(super) fn needed(&self) -> IdVec<VertexId, bool> {
        let mut needed = IdVec::filled(false, self.owners.len());
        let arcs = self.network.arcs.enumerated().filter(|(_, arc)| arc.lower > 0);
        let pairs = self.pairs.iter().filter(|pair| pair.lower > 0);
        for arc in arcs.map(|(id, _)| id).chain(pairs.map(|pair| pair.arcs[0])) {
            let Ends { tail, head } = self.whole_ends(arc);
            (needed[tail], needed[head]) = (true, true);
        }
        needed
    }

    /// Takes the cycles that no walk can reach out of a flow, unless some are needed. Tells whether
    /// what is left is an answer.
    pub(super) fn drop_detached(&self, amounts: &mut Amounts) -> bool {
        let Some(start) = self.start else { return true };
        let support = self.network.neighbours(Direction::Forward, |arc| amounts[arc] > 0);
        let reached = mark_reached(&support, [start]);
        if self.needed().iter().zip(reached.iter()).any(|(&needed, &reached)| needed && !reached) {
            return false;
        }
        for (amount, arc) in amounts.iter_mut().zip(self.network.arcs.iter()) {
            *amount = if reached[arc.ends.tail] { *amount } else { 0 };
        }
        true
    }
}
