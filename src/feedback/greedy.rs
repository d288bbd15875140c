//! Greedy removal, in O(m log n).

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cmp::Reverse;

use super::problem::{ArcProblem, UNCUTTABLE, VertexProblem, subgraph};
use crate::algebras::Direction;
use crate::graph::Shape;
use crate::graph::{ArcId, Components, VertexId};
use crate::search::{Budget, Effort};
use crate::support::IdVec;

/// Greedy removal on each strong component.
pub(super) fn cut_arcs(problem: &ArcProblem, budget: &Budget) -> IdVec<ArcId, bool> {
    let mut cut = problem.nothing();
    for part in problem.cyclic_parts(&problem.nothing()) {
        let backward = part.problem.backward_arcs(&order(&part.problem, budget));
        backward.enumerated().for_each(|(arc, &is_cut)| cut[part.arcs[arc]] = is_cut);
    }
    cut
}

/// The arcs between a vertex and those not yet placed.
#[derive(Clone, Copy, Default)]
struct Balance {
    entering: u32,
    leaving: u32,
    uncuttable_entering: u32,
    /// The cost of those that leave, less that of those that enter.
    surplus: i64,
}

/// The rule of Eades, Lin and Smyth: sinks go last, sources first, and failing those the vertex
/// with the greatest surplus goes first. No uncuttable arc leads backward. If `budget` runs out, the
/// rest go in the order of a depth-first search.
pub(super) fn order(problem: &ArcProblem, budget: &Budget) -> Vec<VertexId> {
    let mut effort = Effort::new(&budget.with_grace(), u64::MAX);
    let ArcProblem { digraph, costs } = problem;
    let dearest = costs.iter().copied().filter(|&cost| cost != UNCUTTABLE).max().unwrap_or(1);
    let weight =
        |arc: ArcId| costs[arc].min(dearest).min(i64::MAX as u64 / costs.len() as u64) as i64;
    let mut balances = IdVec::filled(Balance::default(), digraph.vertex_count);
    for (arc, ends) in digraph.arcs.enumerated().filter(|(_, ends)| ends.tail != ends.head) {
        balances[ends.tail].leaving += 1;
        balances[ends.tail].surplus += weight(arc);
        balances[ends.head].entering += 1;
        balances[ends.head].surplus -= weight(arc);
        balances[ends.head].uncuttable_entering += u32::from(costs[arc] == UNCUTTABLE);
    }
    let urgency = |balance: Balance| match balance {
        Balance { entering: 0, .. } | Balance { leaving: 0, .. } => Some(i64::MAX),
        Balance { uncuttable_entering: 0, surplus, .. } => Some(surplus),
        _ => None,
    };

    let shape = Shape::of(digraph.clone());
    let mut queue: BinaryHeap<_> =
        balances.enumerated().map(|(vertex, &it)| (urgency(it), Reverse(vertex))).collect();
    let mut is_placed = IdVec::filled(false, digraph.vertex_count);
    let (mut first, mut last) = (Vec::new(), Vec::new());
    while let Some((queued, Reverse(vertex))) = queue.pop().filter(|_| effort.spend(1)) {
        if first.len() + last.len() == digraph.vertex_count {
            break;
        }
        let balance = balances[vertex];
        if is_placed[vertex] {
            continue;
        } else if queued != urgency(balance) {
            queue.push((urgency(balance), Reverse(vertex)));
            continue;
        }
        is_placed[vertex] = true;
        if balance.leaving == 0 && balance.entering > 0 { &mut last } else { &mut first }
            .push(vertex);
        for side in [Direction::Forward, Direction::Backward] {
            for &(other, arc) in
                shape.leaving(vertex, side).iter().filter(|link| !is_placed[link.0])
            {
                let balance = &mut balances[other];
                let before = urgency(*balance);
                if side == Direction::Forward {
                    balance.entering -= 1;
                    balance.surplus += weight(arc);
                    balance.uncuttable_entering -= u32::from(costs[arc] == UNCUTTABLE);
                } else {
                    balance.leaving -= 1;
                    balance.surplus -= weight(arc);
                }
                if urgency(*balance) > before {
                    queue.push((urgency(*balance), Reverse(other)));
                }
            }
        }
    }
    if first.len() + last.len() < digraph.vertex_count {
        // The arcs that cannot be cut are put right by a search of their own.
        let open = &shape.components().postorder;
        let fixed =
            subgraph(digraph, |arc| costs[arc] == UNCUTTABLE).neighbours(Direction::Forward);
        let rest = Components::reached_from(&fixed, open.iter().copied()).postorder;
        first.extend(rest.into_iter().rev().filter(|&vertex| !is_placed[vertex]));
    }
    first.extend(last.into_iter().rev());
    first
}

/// Adds to `cut` until it meets every cycle. Sources and sinks are dropped, and failing those the
/// vertex is cut that has the most pairs of an entering and a leaving arc for its cost.
pub(super) fn cut_vertices(problem: &VertexProblem, cut: &mut IdVec<VertexId, bool>) {
    let VertexProblem { successors, predecessors, costs } = problem;
    let mut degrees: IdVec<VertexId, [usize; 2]> =
        costs.ids().map(|vertex| [predecessors[vertex].len(), successors[vertex].len()]).collect();
    let urgency = |vertex, [entering, leaving]: [usize; 2]| {
        // Floats that are not negative are ordered like their bits.
        (entering as f64 * leaving as f64 / (costs[vertex] as f64).max(0.5)).to_bits()
    };
    costs.ids().for_each(|vertex| cut[vertex] |= successors[vertex].contains(&vertex));
    let mut is_gone: IdVec<VertexId, bool> =
        costs.ids().map(|vertex| cut[vertex] || degrees[vertex].contains(&0)).collect();
    let mut leaving: Vec<VertexId> = costs.ids().filter(|&vertex| is_gone[vertex]).collect();
    let mut queue: BinaryHeap<_> = (costs.ids())
        .filter(|&vertex| !is_gone[vertex] && problem.is_cuttable(vertex))
        .map(|vertex| (urgency(vertex, degrees[vertex]), vertex))
        .collect();
    loop {
        while let Some(vertex) = leaving.pop() {
            for (side, neighbours) in [successors, predecessors].into_iter().enumerate() {
                for &other in &neighbours[vertex] {
                    degrees[other][side] -= 1;
                    if degrees[other][side] == 0 && !core::mem::replace(&mut is_gone[other], true) {
                        leaving.push(other);
                    }
                }
            }
        }
        let Some((queued, vertex)) = queue.pop() else { return };
        if !is_gone[vertex] && queued == urgency(vertex, degrees[vertex]) {
            (cut[vertex], is_gone[vertex]) = (true, true);
            leaving.push(vertex);
        } else if !is_gone[vertex] {
            queue.push((urgency(vertex, degrees[vertex]), vertex));
        }
    }
}
