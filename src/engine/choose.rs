//! The choice of a method, by laws, shape and the number of queries. Every threshold of that choice is
//! here. [`Method::Auto`] tells users the outcome.

use alloc::sync::Arc;

use super::eliminate::{Planned, Settings};
use super::iterate::{Comparison, Patience, ScanOrder};
use super::{Method, Plans};
use crate::algebras::{Laws, Semiring};
use crate::graph::{Digraph, Error, Loops, Shape, VertexId};

/// For one forward query on a graph that has [`Loops`].
///
/// Back arcs add nothing in an absorptive algebra, if every path enters each loop by its header.
#[inline]
pub(super) fn for_loops<A: Semiring>(
    algebra: &A,
    loops: &Loops,
    initial: &[(VertexId, A::Value)],
) -> Method {
    let starts_inside = |(vertex, value): &(VertexId, A::Value)| {
        loops.header(*vertex) != loops.top() && !algebra.is_zero(value)
    };
    let back_arcs_add_nothing = A::LAWS.contains(Laws::ABSORPTIVE)
        && !loops.has_side_entry()
        && !initial.iter().any(starts_inside);
    if loops.count() == 0 || back_arcs_add_nothing { Method::Pass } else { Method::Elimination }
}

/// For one query on a tangled graph. Iteration is then the first step of [`iterate_or_plan`].
pub(super) fn for_tangle<A: Semiring, C: Comparison<A>>(algebra: &A) -> Method {
    if !A::LAWS.contains(Laws::IDEMPOTENT) || !C::is_possible(algebra) {
        Method::Elimination
    } else if A::LAWS.contains(Laws::SELECTIVE) {
        Method::Search
    } else {
        Method::Iteration
    }
}

/// For facts whose functions also compose, with these `laws`. Iteration is then the first step of
/// [`iterate_or_plan`].
///
/// To apply a function costs a fraction of composing two, so this eliminates only where it must.
#[inline]
pub(crate) fn for_facts(laws: Laws, shape: &Shape) -> Method {
    if shape.visit_order().is_topological() {
        Method::Pass
    } else if laws.contains(Laws::IDEMPOTENT) {
        Method::Iteration
    } else {
        Method::Elimination
    }
}

/// Whole sweeps of a loop before a plan is sought. Real functions seldom need more than four.
pub(super) const USUAL_SWEEPS: u64 = 8;
/// The same for flat sweeps of bit vectors, which visit every block each time.
pub(crate) const BIT_VECTOR_SWEEPS: usize = 6;
/// The same on a tangled graph, where to seek even a cheap plan costs about as much.
const TANGLED_SWEEPS: u64 = 64;
/// Whole sweeps before a plan that is not cheap is sought.
const LONG_SWEEPS: u64 = 512;
/// Whole sweeps of a recursion in an idempotent algebra, before it is solved by rounds of path problems.
pub(super) const RECURSION_SWEEPS: u64 = 32;
/// Those between two such rounds.
pub(super) const SWEEPS_BETWEEN_ROUNDS: u64 = 4;
/// A recursion that has not settled after so many rounds is given up.
pub(super) const RECURSION_ROUNDS: u64 = 1024;
/// The operations of iteration where there is no plan at all: some seconds' worth.
const LAST_RESORT: u64 = 1 << 28;

/// Iterates for about as long as the next step towards elimination would take, and so costs a small
/// multiple of the better method. `iterate` goes on where it stopped, and tells whether all has settled.
/// Then the result is `None`, and otherwise the plan to eliminate by.
pub(crate) fn iterate_or_plan<'a>(
    shape: &Shape,
    plans: &'a Plans,
    iterate: &mut dyn FnMut(Patience) -> Result<bool, Error<VertexId>>,
) -> Result<Option<&'a Arc<Planned>>, Error<VertexId>> {
    if iterate(Patience::Sweeps(USUAL_SWEEPS))? {
        return Ok(None);
    }
    if shape.loops().is_none() && iterate(Patience::Sweeps(TANGLED_SWEEPS))? {
        return Ok(None);
    }
    let plan = match plans.cheap(shape) {
        Some(cheap) => Ok(cheap),
        None if iterate(Patience::Sweeps(LONG_SWEEPS))? => return Ok(None),
        None => plans.any(shape),
    };
    let operations = plan.map_or(LAST_RESORT, |plan| plan.program.operation_count());
    let sweep = (shape.vertex_count + shape.arc_count()) as u64;
    if iterate(Patience::Sweeps(operations / sweep))? {
        return Ok(None);
    }
    Ok(Some(plan?))
}

/// A search in rounds pays from this many vertices on.
const LEAST_VERTICES_FOR_ROUNDS: usize = 512;

/// Whether to try a best-first search in rounds, before one with a heap. Rounds need their own copy of
/// the weights, which does not pay for a search that `is_brief`: one to a target, between updates.
pub(super) fn searches_in_rounds<A: Semiring>(
    algebra: &A,
    digraph: &Digraph,
    is_brief: bool,
) -> bool {
    let is_large = digraph.vertex_count >= LEAST_VERTICES_FOR_ROUNDS;
    is_large && !is_brief && algebra.rank(&algebra.one()).is_some()
}

/// The passes over the graph that make one turn of a label-correcting search, best first.
const BEST_FIRST_PASSES: u64 = 3;
/// The same for the first turn of sweeps, which need no heap and so take about as long.
const SWEEP_PASSES: u64 = 12;
/// Best first has the first turn if at most one weight in so many improves a path.
const FEW_IMPROVING: usize = 8;

/// The endless turns of a label-correcting search, each an order and its steps. Best first usually wins
/// soon or never, so the turns of sweeps grow, and it adds an ever smaller share to their time.
pub(super) fn turns_of_correction(
    shape: &Shape,
    improving_count: usize,
) -> impl Iterator<Item = (ScanOrder, u64)> + use<> {
    let pass = (shape.vertex_count + shape.arc_count()).max(1) as u64;
    let few_improve = improving_count <= shape.arc_count() / FEW_IMPROVING;
    let sweeps_begin = !few_improve || shape.visit_order().is_topological();
    let turns = (1..).flat_map(move |round| {
        [
            (ScanOrder::BestFirst, BEST_FIRST_PASSES * pass),
            (ScanOrder::Sweeps, round * SWEEP_PASSES * pass),
        ]
    });
    turns.skip(usize::from(sweeps_begin))
}

/// Planning takes about as long as this many searches.
const LEAST_QUERIES_TO_PLAN: usize = 32;
/// Past this fill for each vertex and arc, factoring may cost more than the searches.
const FILL_PER_ITEM: usize = 4;
/// Operations of the dense kernel that take as long as a search takes over one arc.
const DENSE_ADVANTAGE: u128 = 32;

/// Whether one dense elimination is the quickest way to solve from so many sources.
pub(super) fn is_dense(digraph: &Digraph, source_count: usize) -> bool {
    let searches = source_count as u128 * digraph.arcs.len() as u128;
    source_count >= LEAST_QUERIES_TO_PLAN
        && (digraph.vertex_count as u128).pow(3) <= DENSE_ADVANTAGE.saturating_mul(searches)
}

/// A plan that so many queries would repay, in an algebra that can also do without one.
pub(super) fn plan_for_queries(shape: &Shape, query_count: usize) -> Option<Arc<Planned>> {
    if query_count < LEAST_QUERIES_TO_PLAN {
        return None;
    }
    let fill_limit = (shape.vertex_count + shape.arc_count()).saturating_mul(FILL_PER_ITEM);
    Planned::new(shape, &Settings { root: shape.root(), fill_limit, ..Settings::default() }).ok()
}

/// The plan for a sparse matrix. Few have dominators to speak of, so those are sought only if the fill
/// is great.
#[cfg(feature = "std")]
pub(crate) fn plan_for_matrix(shape: &Shape) -> Result<Arc<Planned>, super::eliminate::Refusal> {
    const MODEST_FILL_PER_ARC: usize = 16;
    let usual = Settings::default();
    let fill_limit = (MODEST_FILL_PER_ARC * shape.arc_count()).min(usual.fill_limit);
    let plain = Settings { strategy: crate::Strategy::Components, fill_limit, ..usual.clone() };
    Planned::new(shape, &plain).or_else(|_| Planned::new(shape, &usual))
}

/// For real numbers, where iteration is the caller's own and gives only an `estimate`, or nothing.
/// Eliminates if that is cheap, or else estimates, or else eliminates up to `fill_limit`.
#[cfg(feature = "std")]
pub(crate) fn eliminate_or_estimate<T, V>(
    arc_count: usize,
    fill_limit: usize,
    eliminate: impl Fn(usize) -> Result<T, Error<V>>,
    estimate: impl FnOnce() -> Option<T>,
) -> Result<T, Error<V>> {
    // Up to so much fill, elimination is not far slower than iteration.
    const CHEAP_FILL: usize = 1 << 19;
    const CHEAP_FILL_PER_ARC: usize = 12;
    let cheap = fill_limit.min(CHEAP_FILL + CHEAP_FILL_PER_ARC * arc_count);
    match eliminate(cheap) {
        Err(Error::FillLimit { .. }) => {}
        outcome => return outcome,
    }
    if let Some(estimate) = estimate() {
        return Ok(estimate);
    }
    if cheap < fill_limit {
        match eliminate(fill_limit) {
            Err(Error::FillLimit { .. }) => {}
            outcome => return outcome,
        }
    }
    Err(Error::NoErrorBound { limit: fill_limit })
}
