//! A quick lower bound: cycles that share out the costs of their vertices.

use super::problem::{ArcProblem, VertexProblem};
use crate::feedback::bidirectional::{BidirectionalSearch, Finding};
use crate::graph::{ArcId, VertexId};
use crate::search::Effort;
use crate::support::IdVec;

/// Packs short cycles through the members of the valid set `cut`, and shows `on_cycle` the cuttable
/// vertices of each.
pub(super) fn vertex_bound(
    problem: &VertexProblem,
    cut: &IdVec<VertexId, bool>,
    effort: &mut Effort,
    mut on_cycle: impl FnMut(&[VertexId]),
) -> u64 {
    let mut search = BidirectionalSearch::new(cut.len());
    let (mut bound, mut unspent) = (0, problem.costs.clone());
    let members = || cut.ids().filter(|&vertex| cut[vertex]);
    let mut is_open: IdVec<VertexId, bool> =
        cut.ids().map(|it| !cut[it] && unspent[it] > 0).collect();
    // A bound that meets the set has one member on each cycle, so such cycles get the first turn.
    for (is_first_turn, allowance) in [(true, 0.25), (false, 1.0)] {
        for member in members() {
            while unspent[member] > 0
                && effort.spend(core::mem::take(&mut search.steps))
                && effort.used() < allowance
            {
                let Finding::Cycle(cycle) =
                    problem.shortest_cycle(&mut search, member, |it| is_open[it])
                else {
                    is_open[member] = false;
                    break;
                };
                on_cycle(cycle);
                let share = cycle.iter().map(|&vertex| unspent[vertex]).min().unwrap_or(0);
                bound += share;
                for &vertex in cycle.iter() {
                    unspent[vertex] -= share;
                    is_open[vertex] &= unspent[vertex] > 0;
                }
            }
        }
        if is_first_turn {
            members().for_each(|member| is_open[member] = unspent[member] > 0);
        }
    }
    bound
}

pub(super) fn arc_bound(
    problem: &ArcProblem,
    cut: &IdVec<ArcId, bool>,
    effort: &mut Effort,
) -> u64 {
    if !effort.spend(0) {
        return 0;
    }
    vertex_bound(&problem.subdivided(), &problem.middles(cut), effort, |_| ())
}
