//! Series-parallel graphs.
//!
//! The paper sums up a choice of cuts in a piece by a triple: the longest path from its source, the
//! longest to its sink, and the cost. Its series rule takes any piece with a cut to be cut through,
//! which is false where a parallel branch goes round the cut. Both methods here allow for that.

mod decompose;
mod equal_costs;
mod profiles;

use super::problem::{Cuts, Problem};
use crate::search::Budget;
use decompose::Decomposition;

/// Optimal cuts; `None` if the graph is not series-parallel, or the work had to be given up.
pub(super) fn solve(problem: &Problem, budget: &Budget) -> Option<Cuts> {
    let decomposition = Decomposition::new(problem)?;
    match problem.has_equal_costs() {
        true => equal_costs::solve(problem, &decomposition, budget),
        false => profiles::solve(problem, &decomposition, budget),
    }
}
