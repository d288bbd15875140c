//! The paper's methods, for trees and series-parallel graphs.
//!
//! The paper sums up a choice of cuts in a piece by a triple: the longest path from its source, the
//! longest to its sink, and the cost. Its series rule takes any piece with a cut to be cut through,
//! which is false where a parallel branch goes round the cut. Both methods here allow for that.

mod equal_costs;
mod profiles;
mod terminals;

use super::problem::{Cuts, DeletionProblem};
use crate::deletion::Shape;
use crate::graph::Decomposition;
use crate::search::Budget;
use terminals::TwoTerminal;

/// Optimal cuts, if the problem has a shape that gives them away.
pub(super) fn solve_by_shape(problem: &DeletionProblem, budget: &Budget) -> Option<(Cuts, Shape)> {
    match solve_forest(problem) {
        Some(cuts) => Some((cuts, Shape::Tree)),
        None if budget.is_over() => None,
        None => Some((solve_series_parallel(problem, budget)?, Shape::SeriesParallel)),
    }
}

pub(super) fn solve_forest(problem: &DeletionProblem) -> Option<Cuts> {
    Some(problem.greedy(problem.towards_roots().filter(|_| problem.has_equal_costs())?))
}

/// Optimal cuts; `None` if the graph is not series-parallel, or the work had to be given up.
fn solve_series_parallel(problem: &DeletionProblem, budget: &Budget) -> Option<Cuts> {
    let graph = TwoTerminal::new(problem);
    if problem.has_equal_costs() {
        let decomposition = Decomposition::new(&graph.shape, graph.source, graph.sink)?;
        equal_costs::solve(problem, &graph, &decomposition, budget)
    } else {
        profiles::solve(problem, &graph, budget)
    }
}
