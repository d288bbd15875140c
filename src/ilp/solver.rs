//! Runs microlp in slices, between which the budget is checked.

use alloc::vec::Vec;
use core::time::Duration;
use std::panic::{AssertUnwindSafe, catch_unwind};

use microlp::{
    ComparisonOp, OptimizationDirection, Problem, ResumeOptions, SolveOptions, SolveOutcome,
};

use super::{Effort, Outcome, Program, Relation, Variable};
use crate::search::Budget;
use crate::support::IdVec;

const TIME_SLICE: Duration = Duration::from_millis(200);
/// A slice of time could end anywhere and change the course of the search. One of nodes cannot.
const NODE_SLICE: u64 = 8;

/// Improves the solution and the bound in `outcome`, as far as `budget` and `effort` allow.
pub(super) fn branch_and_bound(
    program: &Program,
    budget: &Budget,
    effort: &mut Effort,
    outcome: &mut Outcome<IdVec<Variable, u32>>,
) {
    let is_counted = budget.remaining().is_none();
    let pivot_steps = (program.rows.len() + program.columns.len()) as u64;
    // The first linear program cannot be stopped by count, so its pivots are estimated.
    let root_steps = pivot_steps * program.rows.len().min(program.columns.len()) as u64;
    if budget.is_over() || is_counted && !effort.allows(root_steps) {
        return;
    }
    let is_cut_off = program.columns.iter().any(|column| *column.range.end() > i32::MAX as u32);
    let (problem, variables) = translate(program);
    let mut time_slice = TIME_SLICE;
    let mut options = SolveOptions::default();
    options.time_limit = budget.remaining().map(|left| left.min(time_slice));
    options.node_limit = is_counted.then_some(NODE_SLICE);
    // The default is relative, and would take large costs that differ by one for equal.
    options.tolerances.prune_epsilon = 1e-15;
    options.warm_start = outcome.best.as_ref().map(|start| {
        variables.iter().copied().zip(start.values.iter().map(|&value| value.into())).collect()
    });

    let mut result = shielded(|| problem.solve_with(options));
    let (mut nodes, mut work) = (0, 0);
    loop {
        let state = match result {
            Ok(state) => state,
            Err(failure) => {
                outcome.is_infeasible =
                    failure == Failure::Infeasible && outcome.best.is_none() && !is_cut_off;
                return;
            }
        };
        if let Some(solution) = state.solution() {
            let values = variables.iter().map(|&variable| solution[variable].round() as u32);
            program.offer(values.collect(), outcome);
        }
        let stats = state.stats();
        if let Some(bound) = stats.best_bound.filter(|_| !is_cut_off) {
            // A finished search has allowed for round-off itself.
            let is_final = state.is_optimal();
            outcome.raise_bound(if is_final { bound.round() as u64 } else { whole_bound(bound) });
        }
        // Setting up a node is as much work as some pivots.
        let work_so_far = stats.lp_iterations + 10 * (stats.nodes_solved + 1);
        effort.spend(work_so_far.saturating_sub(work) * pivot_steps);
        let is_spent = budget.is_over() || is_counted && !effort.allows(0);
        if state.is_optimal() || outcome.is_optimal() || is_spent {
            return;
        }
        // A node that is interrupted starts again, so it must get longer the next time.
        if stats.nodes_solved == nodes && stats.best_bound.is_some() {
            time_slice = time_slice.saturating_mul(2);
        }
        (nodes, work) = (stats.nodes_solved, work_so_far);
        let mut options = ResumeOptions::default();
        options.time_limit = budget.remaining().map(|left| left.min(time_slice));
        options.node_limit = is_counted.then_some(NODE_SLICE);
        result = shielded(|| state.resume_with(options));
    }
}

fn translate(program: &Program) -> (Problem, IdVec<Variable, microlp::Variable>) {
    let mut problem = Problem::new(OptimizationDirection::Minimize);
    let narrow = |value: &u32| i32::try_from(*value).unwrap_or(i32::MAX);
    let variables: IdVec<Variable, _> = (program.columns.iter())
        .map(|column| {
            let range = (narrow(column.range.start()), narrow(column.range.end()));
            problem.add_integer_var(column.cost as f64, range)
        })
        .collect();
    for row in program.rows.iter().filter(|row| !row.terms.is_empty()) {
        let terms: Vec<_> = (row.terms.iter())
            .map(|&(variable, factor)| (variables[variable], factor as f64))
            .collect();
        let comparison = match row.relation {
            Relation::AtMost => ComparisonOp::Le,
            Relation::AtLeast => ComparisonOp::Ge,
            Relation::Equal => ComparisonOp::Eq,
        };
        problem.add_constraint(terms, comparison, row.right as f64);
    }
    (problem, variables)
}

/// The least whole cost that `bound` allows, after a margin for the solver's tolerances.
fn whole_bound(bound: f64) -> u64 {
    (bound - 1e-4 - 1e-7 * bound.abs()).ceil() as u64
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Failure {
    Infeasible,
    Numerical,
}

/// The solver asserts some of its numerical invariants. What was found before one fails still holds.
fn shielded(
    solve: impl FnOnce() -> Result<SolveOutcome, microlp::Error>,
) -> Result<SolveOutcome, Failure> {
    match catch_unwind(AssertUnwindSafe(solve)) {
        Ok(Ok(state)) => Ok(state),
        Ok(Err(microlp::Error::Infeasible)) => Err(Failure::Infeasible),
        Ok(Err(_)) | Err(_) => Err(Failure::Numerical),
    }
}
