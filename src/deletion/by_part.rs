//! Choosing a method for each part, and sharing the effort among the parts.

use alloc::vec::Vec;
use core::cell::Cell;

use fastrand::Rng;

use super::anneal::anneal;
use super::enumeration::{self, enumerate};
use super::lazy_paths::{first_answer, search};
use super::paper::{solve_by_shape, solve_forest};
use super::parts::{Part, parts};
use super::problem::{Cuts, DeletionAnswer, DeletionProblem};
use super::relaxation::raise_bound;
use super::{Method, Shape};
use crate::algebras::Direction;
use crate::search::{Budget, Effort};

/// The most steps of each phase, for all parts together.
const ANNEALING_STEPS: u64 = 100_000_000;
const RELAXATION_STEPS: u64 = 300_000_000;
const ENUMERATION_STEPS: u64 = 300_000_000;
const SEARCH_STEPS: u64 = 200_000_000;
/// The steps of the integer program on a small part before it is enumerated. A sparse one needs no more.
const TRIAL_STEPS: u64 = 1_000_000;
/// The steps of annealing for each vertex and arc, before and after a proof is attempted.
const BRIEF: u64 = 2_000;
const THOROUGH: u64 = 16_000;
/// A fixed effort will not close a gap of more than so many cuts.
const HOPELESS_GAP: u64 = 8;

/// Solves a problem that has an answer. `report` is told the cost and the bound as they improve.
pub(super) fn solve(
    whole: &DeletionProblem,
    method: Method,
    budget: &Budget,
    report: &dyn Fn(u64, u64),
) -> (DeletionAnswer, Option<Shape>) {
    let uses_shape = matches!(method, Method::Auto | Method::Exact);
    // A forest needs no taking apart.
    if let Some(cuts) = uses_shape.then(|| solve_forest(whole)).flatten() {
        let shape = cuts.contains(&true).then_some(Shape::Tree);
        let answer = whole.optimal(cuts);
        report(answer.cost, answer.lower_bound);
        return (answer, shape);
    }

    let mut total = DeletionAnswer { solution: whole.no_cuts(), cost: 0, lower_bound: 0 };
    let mut hardest = None;
    let mut random = budget.random(0);
    let (mut open, opening) = (Vec::new(), budget.with_grace());
    for part in parts(whole) {
        let solved = uses_shape.then(|| solve_by_shape(&part.problem, budget)).flatten();
        let (answer, shape) = match solved {
            Some((cuts, shape)) => (part.problem.optimal(cuts), shape),
            None => (first_answer(&part.problem, &opening, &mut random), Shape::General),
        };
        hardest = hardest.max(Some(shape));
        total.cost += answer.cost;
        total.lower_bound += answer.lower_bound;
        if answer.is_optimal() {
            copy_cuts(&part, &answer.solution, &mut total.solution);
        } else {
            open.push((part, answer));
        }
    }
    report(total.cost, total.lower_bound);

    // Small parts first: the time that they leave goes to the large ones.
    open.sort_by_key(|(part, _)| part.problem.size());
    let mut search = OpenParts { parts: open, total, random, report };
    search.run(method, budget);
    let OpenParts { parts, mut total, .. } = search;
    parts.iter().for_each(|(part, answer)| copy_cuts(part, &answer.solution, &mut total.solution));
    // A vertex that costs nothing may have been cut for nothing.
    if whole.costs.contains(&Some(0)) {
        whole.undo_needless(&mut total.solution, Direction::Forward, |_| true);
    }
    (total, hardest)
}

fn copy_cuts(part: &Part, own: &Cuts, whole: &mut Cuts) {
    part.originals.enumerated().for_each(|(vertex, &original)| whole[original] = own[vertex]);
}

#[derive(Clone, Copy)]
enum Phase {
    Anneal { steps: u64, steps_per_item: u64 },
    Relax { steps: u64 },
    Enumerate { steps: u64 },
    Search { steps: u64 },
    SearchUntilProved,
}

impl Phase {
    fn suits(self, problem: &DeletionProblem) -> bool {
        !matches!(self, Self::Enumerate { .. }) || problem.order.len() <= enumeration::MAX_VERTICES
    }
}

/// The parts whose first answers were not proved optimal.
struct OpenParts<'a> {
    parts: Vec<(Part, DeletionAnswer)>,
    /// The cost and the bound of all parts, open or not.
    total: DeletionAnswer,
    random: Rng,
    report: &'a dyn Fn(u64, u64),
}

impl OpenParts<'_> {
    fn run(&mut self, method: Method, budget: &Budget) {
        let anneal = |steps, steps_per_item| Phase::Anneal { steps, steps_per_item };
        self.run_phase(anneal(ANNEALING_STEPS, BRIEF), &budget.share(0.4));
        self.run_phase(Phase::Relax { steps: RELAXATION_STEPS }, &budget.share(0.5));
        if matches!(method, Method::Auto | Method::Exact) {
            self.run_phase(Phase::Enumerate { steps: ENUMERATION_STEPS }, &budget.share(0.5));
        }
        match method {
            Method::Heuristic => {}
            // On a graph too hard for a proof, the rest of the time does more good in annealing.
            Method::Auto => {
                self.run_phase(Phase::Search { steps: SEARCH_STEPS }, &budget.share(0.6))
            }
            Method::Exact | Method::LazyPaths => self.run_phase(Phase::SearchUntilProved, budget),
        }
        self.run_phase(anneal(ANNEALING_STEPS, THOROUGH), budget);

        let mut factor: u64 = 1;
        while budget.remaining().is_some() && !budget.is_over() && !self.total.is_optimal() {
            factor = factor.saturating_mul(4);
            let more = |steps: u64| steps.saturating_mul(factor);
            self.run_phase(Phase::Relax { steps: more(RELAXATION_STEPS) }, &budget.share(0.3));
            self.run_phase(anneal(more(ANNEALING_STEPS), more(THOROUGH)), budget);
        }
    }

    /// Gives each open part a share of the effort in proportion to its size.
    fn run_phase(&mut self, phase: Phase, budget: &Budget) {
        let Self { parts, total, random, report } = self;
        let mut open = Vec::from_iter(parts.iter_mut());
        open.retain(|(part, answer)| !answer.is_optimal() && phase.suits(&part.problem));
        let total_size: u64 = open.iter().map(|(part, _)| part.problem.size()).sum();
        let mut size_left = total_size;
        for (Part { problem, .. }, answer) in open {
            let budget = budget.share(problem.size() as f64 / size_left as f64);
            size_left -= problem.size();
            if budget.is_over() {
                continue;
            }
            let share_of = |steps: u64| (steps / total_size).max(1) * problem.size();
            let other_cost = total.cost - answer.cost;
            let other_bound = total.lower_bound - answer.lower_bound;
            let last_reported = Cell::new((answer.cost, answer.lower_bound));
            let report = |cost, bound| {
                if last_reported.replace((cost, bound)) != (cost, bound) {
                    report(other_cost + cost, other_bound + bound);
                }
            };
            match phase {
                Phase::Anneal { steps, steps_per_item } => {
                    let steps = share_of(steps).min(steps_per_item.saturating_mul(problem.size()));
                    anneal(problem, answer, Effort::new(&budget, steps), random);
                }
                Phase::Relax { steps } => {
                    raise_bound(problem, answer, Effort::new(&budget, share_of(steps)))
                }
                Phase::Enumerate { steps } => {
                    let steps = share_of(steps);
                    let trial = Effort::new(&budget.share(0.5), TRIAL_STEPS.min(steps / 16));
                    search(problem, answer, trial, random, &report);
                    if !answer.is_optimal() {
                        enumerate(problem, answer, Effort::new(&budget, steps));
                    }
                }
                Phase::Search { .. } if budget.remaining().is_none() && is_hopeless(answer) => {}
                Phase::Search { steps } => {
                    let effort = Effort::timed_or(&budget, share_of(steps));
                    search(problem, answer, effort, random, &report);
                }
                Phase::SearchUntilProved => {
                    search(problem, answer, Effort::new(&budget, u64::MAX), random, &report);
                }
            }
            report(answer.cost, answer.lower_bound);
            total.cost = other_cost + answer.cost;
            total.lower_bound = other_bound + answer.lower_bound;
        }
    }
}

fn is_hopeless(answer: &DeletionAnswer) -> bool {
    let count = answer.solution.iter().filter(|&&is_cut| is_cut).count() as u64;
    answer.cost - answer.lower_bound > HOPELESS_GAP * answer.cost.div_ceil(count)
}
