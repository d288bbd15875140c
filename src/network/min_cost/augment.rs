//! Minimum-cost augmentation, plain and with scaling.
//!
//! A phase moves the potentials by the distances from all excesses, which brings a shortest path to
//! every deficit down to reduced cost zero, and then sends a maximum flow over such arcs. Phases
//! take turns with their mirror image, so that one large excess or deficit is no bottleneck.

use alloc::borrow::Cow;
use alloc::vec::Vec;

use super::{Amounts, Arc, Balancing, Means, Potentials, UNLIMITED, narrow};
use crate::algebras::{Direction, Distance, Overflow};
use crate::graph::{ArcId, Digraph, Ends, Shape, VertexId};
use crate::network::Dinic;
use crate::search::shortest_paths;
use crate::support::{Id, IdVec};

/// Sends flow in units that halve from about `largest_unit` down to 1. `None` if there is no flow
/// or a number overflows, or the time is up.
pub(super) fn solve(
    problem: &Balancing<'_>,
    start: Option<Potentials>,
    largest_unit: i64,
    means: Means<'_>,
) -> Option<(Amounts, Potentials)> {
    let mut augmentation = Augmentation::new(problem, start);
    for unit in (0..=largest_unit.ilog2()).rev().map(|power| 1 << power) {
        augmentation.restore_optimality(unit)?;
        while augmentation.phase(unit, means)? {}
    }
    augmentation.finish()
}

/// Partial scaling: only the excesses are scaled, which needs arcs without capacities. An arc with
/// one becomes a vertex that demands as much, from the tail at the arc's cost or from the head for
/// nothing.
pub(super) fn solve_without_capacities(
    problem: &Balancing<'_>,
    start: Option<Potentials>,
    means: Means<'_>,
) -> Option<(Amounts, Potentials)> {
    let vertex_count = problem.excess.len();
    let mut potentials = start.unwrap_or_else(|| IdVec::filled(0, vertex_count));
    let mut excess: IdVec<VertexId, i128> = problem.excess.iter().map(|&e| e.into()).collect();
    let mut arcs = IdVec::clone(&problem.arcs);
    for (id, arc) in problem.arcs.enumerated() {
        let (Ends { tail, head }, capacity) = (arc.ends, arc.capacity());
        if capacity != UNLIMITED {
            let middle = excess.push(-i128::from(capacity));
            excess[head] += i128::from(capacity);
            potentials.push(potentials[head].min(potentials[tail] + i128::from(arc.cost)));
            arcs[id] = Arc { cost: arc.cost, ..Arc::free(tail, middle) };
            arcs.push(Arc::free(head, middle));
        }
    }
    let unlimited = Balancing { arcs: Cow::Owned(arcs), excess: narrow(&excess).ok()? };
    let (amounts, potentials) =
        solve(&unlimited, Some(potentials), unlimited.largest_amount(), means)?;
    Some((
        amounts.iter().copied().take(problem.arcs.len()).collect(),
        potentials.iter().copied().take(vertex_count).collect(),
    ))
}

pub(super) struct Augmentation<'a> {
    arcs: &'a IdVec<ArcId, Arc>,
    /// Multiples of the present unit.
    amounts: Amounts,
    excess: IdVec<VertexId, i64>,
    potentials: Potentials,
    /// The residual graph: arc `2a` runs along the problem's arc `a`, and arc `2a + 1` against it.
    residual: Shape,
    tight: Dinic,
    direction: Direction,
}

impl<'a> Augmentation<'a> {
    pub(super) fn new(problem: &'a Balancing<'a>, start: Option<Potentials>) -> Self {
        let vertex_count = problem.excess.len();
        let both_ways = |&Arc { ends, .. }| [ends, Ends { tail: ends.head, head: ends.tail }];
        let arcs = problem.arcs.iter().flat_map(both_ways).collect();
        Self {
            arcs: &problem.arcs,
            amounts: IdVec::filled(0, problem.arcs.len()),
            excess: problem.excess.clone(),
            potentials: start.unwrap_or_else(|| IdVec::filled(0, vertex_count)),
            residual: Shape::of(Digraph { vertex_count, arcs }),
            tight: Dinic::default(),
            direction: Direction::Forward,
        }
    }

    /// Tells whether it sent anything. `None` on overflow, or if the time is up.
    pub(super) fn phase(&mut self, unit: i64, means: Means<'_>) -> Option<bool> {
        means.goes_on().then_some(())?;
        let can_send = self.move_potentials(unit, self.direction)?;
        if can_send {
            means.goes_on().then(|| self.send(unit, means))??;
        }
        self.direction = match self.direction {
            Direction::Forward => Direction::Backward,
            Direction::Backward => Direction::Forward,
        };
        Some(can_send)
    }

    /// `None` unless every vertex is balanced.
    pub(super) fn finish(self) -> Option<(Amounts, Potentials)> {
        self.excess.iter().all(|&excess| excess == 0).then_some((self.amounts, self.potentials))
    }

    fn reduced_cost(&self, id: ArcId) -> i128 {
        let Arc { ends, cost, .. } = self.arcs[id];
        i128::from(cost) + self.potentials[ends.tail] - self.potentials[ends.head]
    }

    /// Fills or empties each arc that has room for a `unit` at a negative reduced cost.
    pub(super) fn restore_optimality(&mut self, unit: i64) -> Option<()> {
        let mut excess: IdVec<VertexId, i128> = self.excess.iter().map(|&e| e.into()).collect();
        for (id, arc) in self.arcs.enumerated() {
            let change = match self.reduced_cost(id) {
                ..0 => arc.capacity() - self.amounts[id],
                0 => 0,
                1.. => -self.amounts[id],
            } / unit
                * unit;
            self.amounts[id] += change;
            excess[arc.ends.tail] -= i128::from(change);
            excess[arc.ends.head] += i128::from(change);
        }
        self.excess = narrow(&excess).ok()?;
        Some(())
    }

    /// Tells whether a `unit` can get from an excess to a deficit. `None` on overflow.
    fn move_potentials(&mut self, unit: i64, direction: Direction) -> Option<bool> {
        let sign = if direction == Direction::Forward { 1 } else { -1 };
        let excess = &self.excess;
        let holding = |sign: i64| excess.ids().filter(move |&vertex| sign * excess[vertex] >= unit);
        let roots: Vec<_> = holding(sign).collect();
        let goals: Vec<VertexId> = holding(-sign).collect();
        if roots.is_empty() || goals.is_empty() {
            return Some(false);
        }
        let lengths = self.residual_lengths(unit, direction);
        let distances = shortest_paths(&self.residual, Direction::Forward, lengths, roots);
        let Some(farthest) = goals.iter().filter_map(|&goal| distances[goal].finite()).max() else {
            return goals.iter().all(|&goal| !distances[goal].is_reachable()).then_some(false);
        };
        for (vertex, potential) in self.residual.vertex_ids().zip(self.potentials.iter_mut()) {
            let distance =
                distances[vertex].finite().map_or(farthest, |distance| distance.min(farthest));
            *potential += i128::from(sign) * i128::from(distance);
        }
        Some(true)
    }

    /// The residual graph is its own reverse, so going backward only swaps lengths.
    fn residual_lengths(&self, unit: i64, direction: Direction) -> Vec<Distance<u64>> {
        let length = |room: i64, cost: i128| match u64::try_from(cost) {
            _ if room < unit => Distance::Unreachable,
            Ok(cost) => Distance::Finite(cost),
            Err(_) => Distance::Overflow(Overflow::Above),
        };
        let mut lengths = Vec::with_capacity(2 * self.arcs.len());
        for (id, arc) in self.arcs.enumerated() {
            let (cost, amount) = (self.reduced_cost(id), self.amounts[id]);
            let (along, against) = (length(arc.capacity() - amount, cost), length(amount, -cost));
            lengths.extend(match direction {
                Direction::Forward => [along, against],
                Direction::Backward => [against, along],
            });
        }
        lengths
    }

    /// Sends as many units as fit over the arcs of reduced cost zero.
    fn send(&mut self, unit: i64, means: Means<'_>) -> Option<()> {
        let shift = unit.ilog2();
        let tight: Vec<ArcId> = self.arcs.ids().filter(|&a| self.reduced_cost(a) == 0).collect();
        let units = |amount: i64| amount as u64 >> shift;
        let in_units = |&id: &ArcId| {
            let (arc, amount) = (self.arcs[id], self.amounts[id]);
            (arc.ends, units(amount) + units(arc.capacity() - amount))
        };
        self.tight.load(self.excess.len(), tight.iter().map(in_units));
        for (place, &id) in tight.iter().enumerate() {
            self.tight.add_flow(ArcId::new(place), units(self.amounts[id]));
        }
        let mut left: IdVec<VertexId, i64> = self.excess.iter().map(|e| e / unit).collect();
        self.tight.balance(&mut left, &|| means.goes_on())?;
        for (excess, left) in self.excess.iter_mut().zip(left.iter()) {
            *excess = *excess % unit + left * unit;
        }
        for (place, &id) in tight.iter().enumerate() {
            self.amounts[id] = (self.tight.flow(ArcId::new(place)) << shift) as i64;
        }
        Some(())
    }
}
