//! The default method for vertex sets, to which arc sets come down as well.

mod anneal;
mod component;
mod dolls;
mod prove;
mod record;
mod reduce;
mod rounds;
mod sparse_set;
mod weighting;

use alloc::vec::Vec;

use rayon::prelude::*;

pub(super) use record::Report;
pub(super) use rounds::TRIAL_STEPS;

use super::greedy;
use super::problem::{FeedbackAnswer, VertexProblem, cyclic_parts, priced};
use crate::graph::VertexId;
use crate::search::Budget;
use crate::support::IdVec;
use reduce::Reduction;

/// When to stop if there is no time limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum StoppingRule {
    /// After a few rounds, even if there is a time limit.
    Trial,
    FixedEffort,
    Proof,
}

/// Reduces the problem and searches its components. `hint` is a set to start from, valid or not.
pub(super) fn solve(
    problem: &VertexProblem,
    mut hint: IdVec<VertexId, bool>,
    goal: StoppingRule,
    budget: &Budget,
    report: Report<'_>,
) -> FeedbackAnswer<VertexId> {
    // Half of the time is kept for what must follow, whatever the reductions achieve.
    let Some(reduction) = Reduction::new(problem, &hint, &budget.share(0.5).with_grace()) else {
        greedy::cut_vertices(problem, &mut hint);
        return priced(&problem.costs, hint, 0);
    };
    let parts = cyclic_parts(&reduction.digraph, |_| true);
    let (problems, hints): (Vec<_>, Vec<_>) = (parts.par_iter())
        .map(|part| {
            let costs = part.vertices.iter().map(|&vertex| reduction.costs[vertex]).collect();
            let hint = part.vertices.iter().map(|&vertex| reduction.hint[vertex]).collect();
            (VertexProblem::new(&part.problem, costs), hint)
        })
        .unzip();
    let paid = reduction.paid;
    let answers = rounds::search(&problems, hints, goal, budget, &|cost, bound| {
        report(paid + cost, paid + bound)
    });

    let (mut cut, mut lower_bound) = (IdVec::filled(false, problem.costs.len()), paid);
    for (part, answer) in parts.iter().zip(answers) {
        answer.solution.enumerated().for_each(|(id, &is_cut)| cut[part.vertices[id]] = is_cut);
        lower_bound += answer.lower_bound;
    }
    reduction.lift(&mut cut);
    priced(&problem.costs, cut, lower_bound)
}
