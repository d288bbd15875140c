//! Additive lower bounds, after Fischetti and Toth: each relaxation takes its share of the costs, and
//! leaves the rest to the next.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cmp::Reverse;

use crate::algebras::Direction;
use crate::flow::problem::FlowProblem;
use crate::graph::{ArcId, Digraph, VertexId};
use crate::graph::{Shape, Visit};
use crate::network::min_cost::UNLIMITED;
use crate::search::Effort;
use crate::support::IdVec;

/// Every answer costs at least `paid`, and `costs` for each use beyond the lower bounds.
#[derive(Clone)]
pub(super) struct ReducedCosts {
    pub(super) paid: i128,
    pub(super) costs: IdVec<ArcId, u64>,
}

impl ReducedCosts {
    /// Any potentials give a true bound. `None` if it is minus infinity, or overflows.
    pub(super) fn new(problem: &FlowProblem, potential: impl Fn(VertexId) -> i128) -> Option<Self> {
        let arcs = &problem.network.arcs;
        let reduced = |arc: ArcId| {
            i128::from(arcs[arc].cost) + potential(arcs[arc].ends.tail)
                - potential(arcs[arc].ends.head)
        };
        let mut costs: IdVec<ArcId, u64> =
            arcs.ids().map(|arc| reduced(arc).clamp(0, i64::MAX.into()) as u64).collect();
        let mut terms: IdVec<ArcId, _> =
            arcs.enumerated().map(|(id, arc)| (reduced(id), arc.lower, arc.upper)).collect();
        for pair in &problem.pairs {
            let open = pair.arcs.into_iter().filter(|&arc| arcs[arc].upper > 0);
            let least = open.map(reduced).min().unwrap_or(0);
            (terms[pair.arcs[0]], terms[pair.arcs[1]]) =
                ((least, pair.lower, pair.upper), (0, 0, 0));
            if least < 0 {
                pair.arcs.into_iter().for_each(|arc| costs[arc] = 0);
            }
        }
        let mut paid: i128 = 0;
        for &(cost, lower, upper) in terms.iter() {
            let amount = if cost < 0 { Some(upper).filter(|&it| it != UNLIMITED)? } else { lower };
            paid = paid.checked_add(cost.checked_mul(amount.into())?)?;
        }
        for (vertex, &supply) in problem.network.supplies.enumerated() {
            paid = paid.checked_sub(potential(vertex).checked_mul(supply)?)?;
        }
        Some(Self { paid, costs })
    }

    /// The costs as they are. But if a single walk ends at a sink, each way there costs more than any
    /// detour, so that a join takes just one.
    pub(super) fn plain(problem: &FlowProblem) -> Option<Self> {
        let network = &problem.network;
        let counter = network.counter.map(|counter| network.arcs[counter]);
        let last =
            counter.filter(|arc| (arc.lower, arc.upper) == (1, 1) && problem.start.is_some());
        let sink = last.map(|arc| arc.ends).filter(|ends| problem.owners[ends.head] != ends.tail);
        let toll = 1 + network.arcs.iter().map(|arc| i128::from(arc.cost)).sum::<i128>();
        Self::new(
            problem,
            |vertex| if sink.is_some_and(|it| it.tail == vertex) { -toll } else { 0 },
        )
    }

    /// Wong's dual ascent. A set with a needed vertex and without the start must be entered, and in
    /// the other `direction` left, so the cheapest arc that does so is paid for.
    pub(super) fn connect(
        &mut self,
        problem: &FlowProblem,
        direction: Direction,
        effort: &mut Effort,
    ) {
        let Some(start) = problem.start else { return };
        let arcs = &problem.network.arcs;
        let mut is_required: IdVec<ArcId, bool> = arcs.iter().map(|arc| arc.lower > 0).collect();
        for pair in problem.pairs.iter().filter(|pair| pair.lower > 0) {
            pair.arcs.into_iter().for_each(|arc| is_required[arc] = true);
        }
        let mut is_active = problem.needed();
        let digraph = Digraph {
            vertex_count: is_active.len(),
            arcs: arcs.iter().map(|arc| arc.ends).collect(),
        };
        let shape = Shape::of(digraph);
        // The set with the fewest arcs on its border goes first, since it uses up the least.
        let mut queue: BinaryHeap<_> =
            is_active.ids().filter(|&id| is_active[id]).map(|id| Reverse((0, id))).collect();
        let (mut seen_in, mut border) = (IdVec::filled(0u64, is_active.len()), Vec::new());
        for turn in 1.. {
            let Some(Reverse((_, terminal))) = queue.pop() else { break };
            let mut steps = 0;
            (seen_in[terminal], is_active[terminal]) = (turn, false);
            border.clear();
            let apart = shape.breadth_first(direction, [terminal], |_, arc, far| {
                steps += 1;
                if arcs[arc].upper == 0 || seen_in[far] == turn {
                    Visit::Prune
                } else if self.costs[arc] > 0 && !is_required[arc] {
                    border.push((arc, far));
                    Visit::Prune
                } else {
                    seen_in[far] = turn;
                    if far == start || is_active[far] { Visit::Stop } else { Visit::Expand }
                }
            });
            border.retain(|&(_, far)| seen_in[far] != turn);
            let least = border.iter().map(|&(arc, _)| self.costs[arc]).min();
            if let Some(least) = least.filter(|_| apart.is_continue() && terminal != start) {
                border.iter().for_each(|&(arc, _)| self.costs[arc] -= least);
                self.paid = self.paid.saturating_add(least.into());
                is_active[terminal] = true;
                queue.push(Reverse((border.len(), terminal)));
            }
            if !effort.spend(steps) {
                break;
            }
        }
    }
}
