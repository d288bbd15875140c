//! The default method for arc sets.
//!
//! After contraction, each component gets a good order. That order then seeds the search for a
//! vertex set of the subdivided graph, unless the component is too large to gain from it, or so small
//! that it is solved at once.

mod contract;
mod positions;
mod subsets;

use alloc::vec::Vec;

use rayon::prelude::*;

use super::problem::{ArcProblem, FeedbackAnswer, StrongPart, priced, subgraph, total_cost};
use super::vertices::{self, Report, StoppingRule};
use super::{greedy, packing};
use crate::graph::{ArcId, earliest_first};
use crate::search::{Budget, Effort};
use contract::ArcKernel;

/// A component with more arcs is only annealed, unless a proof is asked for.
const MAX_SEARCHED_ARCS: usize = 200_000;
/// From so many arcs for each vertex, annealing the order is the stronger search.
const DENSE: usize = 10;
/// Without a time limit, for all components together.
const MAX_ANNEALING_STEPS: u64 = 600_000_000;
const MAX_PACKING_STEPS: u64 = 100_000_000;
const MAX_SMALL_PART_STEPS: u64 = 1_000_000_000;
/// With more vertices, a trial of the search takes less time than going through all their sets.
const TINY: usize = 16;

/// The search keeps to `budget`, which is a share of the `whole`.
pub(super) fn solve(
    problem: &ArcProblem,
    goal: StoppingRule,
    [whole, budget]: [&Budget; 2],
    report: Report<'_>,
) -> FeedbackAnswer<ArcId> {
    let contraction = ArcKernel::new(problem, &budget.sparing(8.0).share(0.5));
    let (kernel, paid) = (&contraction.kernel, contraction.paid);
    let parts = kernel.cyclic_parts(&kernel.nothing());
    let is_searched =
        |part: &ArcProblem| goal == StoppingRule::Proof || part.costs.len() <= MAX_SEARCHED_ARCS;
    let mut answers = anneal_parts(&parts, is_searched, [whole, budget], &|cost, bound| {
        report(paid + cost, paid + bound)
    });
    let mut effort = match goal {
        StoppingRule::Proof => Effort::new(&budget.share(0.5), u64::MAX),
        _ => Effort::timed_or(&budget.share(0.5), MAX_SMALL_PART_STEPS),
    };
    solve_small_parts(&parts, &mut answers, &mut effort);

    let (mut cut, mut is_settled) = (kernel.nothing(), kernel.nothing());
    let (mut settled_cost, mut settled_bound) = (paid, paid);
    for (part, answer) in parts.iter().zip(&answers) {
        answer.solution.enumerated().for_each(|(arc, &is_cut)| cut[part.arcs[arc]] = is_cut);
        if answer.is_optimal() || !is_searched(&part.problem) {
            part.arcs.iter().for_each(|&arc| is_settled[arc] = true);
            settled_cost += answer.cost;
            settled_bound += answer.lower_bound;
        }
    }

    let open: Vec<ArcId> = cut.ids().filter(|&arc| !is_settled[arc]).collect();
    let mut lower_bound = settled_bound;
    if !open.is_empty() && budget.affords(6.0) {
        let rest = ArcProblem {
            digraph: subgraph(&kernel.digraph, |arc| !is_settled[arc]),
            costs: open.iter().map(|&arc| kernel.costs[arc]).collect(),
        };
        let hint = open.iter().map(|&arc| cut[arc]).collect();
        let report = |cost, bound| report(settled_cost + cost, settled_bound + bound);
        let answer =
            vertices::solve(&rest.subdivided(), rest.middles(&hint), goal, budget, &report);
        let found = rest.arcs_of(&answer.solution);
        if total_cost(&rest.costs, &found) < total_cost(&rest.costs, &hint) {
            open.iter().zip(found.iter()).for_each(|(&arc, &is_cut)| cut[arc] = is_cut);
        }
        lower_bound += answer.lower_bound;
    }

    let order = earliest_first(&subgraph(&kernel.digraph, |arc| !cut[arc]));
    let order = contraction.lift(order.expect("a feedback set leaves no cycle"));
    priced(&problem.costs, problem.backward_arcs(&order), lower_bound)
}

/// Makes the answers of small parts optimal, the smallest first, for as long as `effort` lasts.
fn solve_small_parts(
    parts: &[StrongPart<ArcProblem>],
    answers: &mut [FeedbackAnswer<ArcId>],
    effort: &mut Effort,
) {
    let mut small = Vec::from_iter(parts.iter().map(|part| &part.problem).zip(answers));
    small.retain(|(problem, _)| problem.digraph.vertex_count <= subsets::MAX_VERTICES);
    small.sort_by_key(|(problem, _)| problem.digraph.vertex_count);
    for (problem, answer) in small {
        if problem.digraph.vertex_count > TINY {
            let subdivided = problem.subdivided();
            if !effort.spend(vertices::TRIAL_STEPS * subdivided.size()) {
                return;
            }
            let hint = problem.middles(&answer.solution);
            let budget = effort.budget().share(0.5);
            let found =
                vertices::solve(&subdivided, hint, StoppingRule::Trial, &budget, &|_, _| ());
            answer.offer(problem.arcs_of(&found.solution), found.cost);
            answer.raise_bound(found.lower_bound);
        }
        if !answer.is_optimal() {
            let Some(order) = subsets::best_order(problem, effort) else { return };
            let cut = problem.backward_arcs(&order);
            let cost = total_cost(&problem.costs, &cut);
            answer.offer(cut, cost);
            answer.raise_bound(cost);
        }
    }
}

/// A set for each part, and a bound for those that are not searched further. The greedy start may take
/// the `whole` budget.
fn anneal_parts(
    parts: &[StrongPart<ArcProblem>],
    is_searched: impl Fn(&ArcProblem) -> bool + Sync,
    [whole, budget]: [&Budget; 2],
    report: Report<'_>,
) -> Vec<FeedbackAnswer<ArcId>> {
    let arc_count: usize = parts.iter().map(|part| part.arcs.len()).sum();
    let starts: Vec<_> = parts.par_iter().map(|part| greedy::order(&part.problem, whole)).collect();
    let cost = |(part, order): (&StrongPart<ArcProblem>, &Vec<_>)| {
        total_cost(&part.problem.costs, &part.problem.backward_arcs(order))
    };
    report(parts.iter().zip(&starts).map(cost).sum(), 0);
    let anneal = |(index, (part, start)): (usize, (&StrongPart<ArcProblem>, Vec<_>))| {
        let problem = &part.problem;
        let (arcs, vertices) = (problem.costs.len(), problem.digraph.vertex_count);
        let share = arcs as f64 / arc_count as f64;
        let (time, steps) = match (is_searched(problem), arcs >= DENSE * vertices) {
            (false, _) => (0.8, u64::MAX),
            (true, true) => (0.5, (arcs as u64).pow(2).saturating_mul(256)),
            (true, false) => (0.05, 1024 * arcs as u64),
        };
        let limit = if budget.remaining().is_some() {
            u64::MAX
        } else {
            (MAX_ANNEALING_STEPS as f64 * share) as u64
        };
        let start_cut = problem.backward_arcs(&start);
        let (order, lower_bound) = rayon::join(
            || {
                let mut effort = Effort::new(&budget.share(time * share), steps.min(limit));
                positions::anneal(problem, start, &mut effort, &mut budget.random(!(index as u64)))
            },
            || match is_searched(problem) {
                true => 0,
                false => packing::arc_bound(
                    problem,
                    &start_cut,
                    &mut Effort::new(budget, MAX_PACKING_STEPS),
                ),
            },
        );
        priced(&problem.costs, problem.backward_arcs(&order), lower_bound)
    };
    parts.par_iter().zip(starts).enumerate().map(anneal).collect()
}
