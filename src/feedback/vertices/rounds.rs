//! Shares the cores among the components and the searches on each.
//!
//! The work goes in rounds that grow fourfold. Within one, every task runs on its own from the
//! best set so far. Between them the results are pooled, and solved components drop out.

use alloc::vec::Vec;
use core::time::Duration;

use rayon::prelude::*;

use super::StoppingRule;
use super::component::{Component, LARGE};
use super::record::{Report, Standing, TaskBest, Totals};
use crate::feedback::dynamic_dag::DynamicDag;
use crate::feedback::greedy;
use crate::feedback::problem::{FeedbackAnswer, VertexProblem, total_cost};
use crate::graph::VertexId;
use crate::search::{Budget, Effort};
use crate::support::IdVec;

const GROWTH: u64 = 4;
/// The steps of a task in the first round, for each vertex and arc of its component.
const FIRST_STEPS: u64 = 64;
/// About how long a step takes.
const STEP_TIME: Duration = Duration::from_nanos(2);
/// A fixed effort ends after so many rounds, or before one of so many steps for each search.
const FIXED_ROUNDS: u32 = 6;
const FIXED_STEPS: u64 = 400_000_000;
const TRIAL_ROUNDS: u32 = 3;
/// About the steps of a trial, for each vertex and arc.
pub(in crate::feedback) const TRIAL_STEPS: u64 = FIRST_STEPS * GROWTH.pow(TRIAL_ROUNDS);

pub(super) fn search(
    problems: &[VertexProblem],
    hints: Vec<IdVec<VertexId, bool>>,
    goal: StoppingRule,
    budget: &Budget,
    report: Report<'_>,
) -> Vec<FeedbackAnswer<VertexId>> {
    let cuts: Vec<_> = (problems.par_iter().zip(hints))
        .map(|(problem, hint)| first_set(problem, hint, budget))
        .collect();
    let costs = problems.iter().zip(&cuts).map(|(problem, cut)| total_cost(&problem.costs, cut));
    let totals = Totals::new(costs.clone().sum(), 0, report);
    let standings: Vec<_> = costs.map(|cost| Standing::new(cost, 0, &totals)).collect();
    let is_timed = budget.remaining().is_some();
    // The number of cores must not change a result that is due to be repeatable.
    let cores = if is_timed { rayon::current_num_threads() / problems.len().max(1) } else { 1 };
    let mut components: Vec<_> = (problems.par_iter().zip(cuts).zip(&standings).enumerate())
        .map(|(index, ((problem, cut), standing))| {
            let record = TaskBest::new(cut, standing, is_timed);
            Component::new(problem, record, (goal, cores), budget, budget.random(index as u64))
        })
        .collect();

    for round in 0.. {
        let mut open: Vec<_> = components.iter_mut().filter(|it| !it.record.is_final()).collect();
        let size: u64 = open.iter().map(|component| component.problem.size()).sum();
        let steps_each = FIRST_STEPS.saturating_mul(GROWTH.saturating_pow(round));
        let steps = steps_each.saturating_mul(size);
        let is_enough = match goal {
            StoppingRule::Trial => round == TRIAL_ROUNDS,
            StoppingRule::FixedEffort if is_timed => false,
            StoppingRule::FixedEffort => round == FIXED_ROUNDS || round > 0 && steps > FIXED_STEPS,
            StoppingRule::Proof => false,
        };
        if open.is_empty() || budget.is_over() || is_enough {
            break;
        }
        // A round that would leave too little for the next one takes all the time.
        let planned = STEP_TIME.as_secs_f64() * steps as f64;
        let share = budget.remaining().map(|left| planned / left.as_secs_f64());
        let round_budget = budget.share(share.filter(|&share| share < 0.25).unwrap_or(1.0));
        run_round(&mut open, steps_each, &round_budget);
    }
    components.into_iter().map(|component| component.record.best).collect()
}

fn first_set(
    problem: &VertexProblem,
    mut hint: IdVec<VertexId, bool>,
    budget: &Budget,
) -> IdVec<VertexId, bool> {
    greedy::cut_vertices(problem, &mut hint);
    if problem.size() > LARGE || budget.is_over() {
        return hint;
    }
    let mut kept = DynamicDag::new(problem, &hint);
    kept.put_back(|_| true, &mut Effort::new(budget, FIRST_STEPS * problem.size()));
    kept.cut()
}

fn run_round(components: &mut [&mut Component<'_>], steps_each: u64, budget: &Budget) {
    let mut tasks: Vec<_> =
        components.iter_mut().flat_map(|component| &mut component.tasks).collect();
    tasks.sort_by(|a, b| b.weight().total_cmp(&a.weight()));
    // A task can use only one core, so what the heaviest cannot use goes to the others.
    let mut cores = rayon::current_num_threads() as f64;
    let mut weight: f64 = tasks.iter().map(|task| task.weight()).sum();
    let time = budget.remaining();
    let with_slice = tasks.into_iter().map(|task| {
        let slice = (cores * task.weight() / weight).clamp(0.0, 1.0);
        (cores, weight) = (cores - slice, (weight - task.weight()).max(1.0));
        (task, slice)
    });
    with_slice.par_bridge().for_each(|(task, slice)| {
        let stretch =
            time.zip(budget.remaining()).map_or(1.0, |(all, left)| all.div_duration_f64(left));
        // An exhausted budget gives no number here, and `min` then takes the other.
        let share = (slice * stretch).min(1.0);
        task.run((task.weight() * steps_each as f64) as u64, &budget.share(share));
    });
    components.par_iter_mut().for_each(|component| component.pool());
}
