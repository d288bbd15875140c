//! The searches on one strong component, and what they learn from each other.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::StoppingRule;
use super::anneal::anneal;
use super::dolls::{self, Dolls};
use super::prove::Prover;
use super::record::TaskBest;
use super::weighting::Weighting;
use crate::feedback::packing;
use crate::feedback::problem::VertexProblem;
use crate::search::{Budget, Effort};

/// In a component with more vertices and arcs, the cycles are too many to collect.
pub(super) const LARGE: u64 = 400_000;
/// How much of the cores a search gets if it pays, and if it does not.
const FAVOURED: f64 = 1.5;
const SLIGHTED: f64 = 0.3;
/// On a small component the others soon have nothing more to find, and its steps are the quickest.
const DOLLS: f64 = 8.0;

pub(super) struct Component<'a> {
    pub(super) problem: &'a VertexProblem,
    pub(super) record: TaskBest<'a>,
    pub(super) tasks: Vec<Task<'a>>,
}

pub(super) struct Task<'a> {
    problem: &'a VertexProblem,
    search: Technique<'a>,
    record: TaskBest<'a>,
    random: fastrand::Rng,
    favour: f64,
}

enum Technique<'a> {
    Annealing,
    Weighting(Box<Weighting<'a>>),
    Proving(Prover<'a>),
    Dolls(Box<Dolls<'a>>),
    Packing,
}

impl<'a> Component<'a> {
    /// Any `cores` beyond one for each search go to more runs of annealing.
    pub(super) fn new(
        problem: &'a VertexProblem,
        mut record: TaskBest<'a>,
        (goal, cores): (StoppingRule, usize),
        budget: &Budget,
        mut random: fastrand::Rng,
    ) -> Self {
        let mut searches = Vec::new();
        if budget.is_over() {
            return Self { problem, record, tasks: Vec::new() };
        } else if problem.size() > LARGE && goal != StoppingRule::Proof {
            searches.extend([Technique::Annealing, Technique::Packing]);
        } else {
            let prover = Prover::new(problem, goal, &mut record, budget);
            let weighting = Box::new(Weighting::new(problem, &record.best.solution));
            searches.extend([
                Technique::Annealing,
                Technique::Weighting(weighting),
                Technique::Proving(prover),
            ]);
            if problem.costs.len() <= dolls::MAX_VERTICES {
                searches.push(Technique::Dolls(Box::new(Dolls::new(problem))));
            }
        }
        searches.resize_with(searches.len().max(cores), || Technique::Annealing);
        let task = |search| Task {
            problem,
            search,
            record: record.clone(),
            random: random.fork(),
            favour: 1.0,
        };
        let tasks = searches.into_iter().map(task).collect();
        Self { problem, record, tasks }
    }

    /// Hands every task the best of all, and favours those that found it.
    pub(super) fn pool(&mut self) {
        let former_cost = self.record.best.cost;
        for task in &self.tasks {
            self.record.improve(task.record.best.solution.clone(), task.record.best.cost);
            self.record.raise_bound(task.record.best.lower_bound);
        }
        if self.record.is_final() {
            return self.tasks.clear();
        }
        if let [
            _,
            Task { search: Technique::Weighting(weighting), .. },
            Task { search: Technique::Proving(prover), .. },
            ..,
        ] = &mut self.tasks[..]
        {
            weighting.news().for_each(|cycle| prover.add_cycle(cycle));
        }
        for task in &mut self.tasks {
            let is_behind = task.record.best.cost > self.record.best.cost;
            task.favour = match &mut task.search {
                Technique::Proving(prover) if prover.is_in_reach(&self.record) => 1.0,
                Technique::Proving(_) => SLIGHTED,
                Technique::Dolls(_) => DOLLS,
                Technique::Packing => 1.0,
                Technique::Weighting(weighting) if is_behind => {
                    weighting.move_to(&self.record.best.solution);
                    SLIGHTED
                }
                _ if is_behind => SLIGHTED,
                _ if self.record.best.cost < former_cost => FAVOURED,
                _ => 1.0,
            };
            task.record.clone_from(&self.record);
        }
    }
}

impl Task<'_> {
    /// Its claim to the cores.
    pub(super) fn weight(&self) -> f64 {
        self.favour * self.problem.size() as f64
    }

    /// Uses the time of `budget`, or else `steps`.
    pub(super) fn run(&mut self, steps: u64, budget: &Budget) {
        let Self { problem, search, record, random, .. } = self;
        let effort = &mut Effort::timed_or(budget, steps);
        if !effort.spend(0) {
            return;
        }
        match search {
            Technique::Annealing => anneal(problem, record, effort, random),
            Technique::Weighting(weighting) => weighting.run(record, effort, random),
            Technique::Proving(prover) => prover.run(record, budget, steps),
            Technique::Dolls(dolls) => dolls.run(record, effort),
            Technique::Packing => {
                record.raise_bound(packing::vertex_bound(
                    problem,
                    &record.best.solution,
                    effort,
                    |_| (),
                ));
            }
        }
    }
}
