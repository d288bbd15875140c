//! Costs that stand for "never".
//!
//! Costs are rounded in proportion to their total, so a vast one blurs the rest. But once there is an
//! answer, any cost above that of the whole answer is as good as any other, and can be lowered.

use super::statement::Statement;
use super::walks::Walked;
use super::{Error, Objective};
use crate::graph::Vertex;
use crate::search::Cost;

/// A cost is vast beside one that is less by this factor.
const VAST: f64 = (1 << 16) as f64;

/// Solves `statement`, and does so again with lower costs if a vast one may have spoilt the answer.
pub(super) fn solve_past_vast_costs<V: Vertex, T: Cost>(
    statement: Statement<V, T>,
    solve: impl Fn(Statement<V, T>) -> Result<Walked<V, T>, Error<V>>,
) -> Result<Walked<V, T>, Error<V>> {
    let size = |cost: T| cost.to_f64().unwrap_or(0.0);
    let sizes = statement.edges.iter().chain(statement.vertices.iter()).map(|it| size(it.cost));
    let largest = sizes.clone().fold(0.0, f64::max);
    if !sizes.clone().any(|size| size > 0.0 && largest > VAST * size) {
        return solve(statement);
    }
    let first = solve(statement.clone())?;
    let Some(ceiling) = first.suite.cost.checked_sum(first.suite.cost) else { return Ok(first) };
    if first.is_optimal() || largest <= VAST * size(ceiling) {
        return Ok(first);
    }
    let mut lowered = statement;
    for terms in lowered.edges.iter_mut().chain(lowered.vertices.iter_mut()) {
        if terms.cost > ceiling {
            terms.cost = ceiling;
        }
    }
    // If it costs no more than the first, it uses no lowered cost.
    let is_as_good = |second: &Walked<V, T>| {
        second.suite.cost <= first.suite.cost
            && (first.suite.objective == Objective::Cost || second.count <= first.count)
    };
    Ok(solve(lowered).ok().filter(is_as_good).unwrap_or(first))
}
