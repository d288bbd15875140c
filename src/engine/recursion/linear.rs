//! Solving a cycle of equations in which weights act on states: by iteration, or else by elimination.

use alloc::vec::Vec;

use super::cycle::Cycle;
use super::polynomial::restore;
use super::schedule::Unknown;
use super::solver::Equations;
use crate::algebras::{Action, ClosedSemiring, Laws};
use crate::engine::eliminate::Factored;
use crate::engine::iterate::Patience;
use crate::engine::{Plans, choose};
use crate::graph::{Digraph, Ends, Error, Shape, VertexId};
use crate::support::ids;

/// What a weight is applied to.
pub(crate) enum Operand<S> {
    Unknown(Unknown),
    Constant(S),
}

pub(crate) struct LinearTerm<W, S> {
    pub(crate) operand: Operand<S>,
    pub(crate) weight: W,
}

/// Equations each of whose terms is a weight of type `W`, applied to a state.
pub(crate) trait Linear<W>: Equations {
    /// The vertex that errors name for `unknown`.
    fn origin(&self, unknown: Unknown) -> VertexId;

    fn terms(
        &mut self,
        unknown: Unknown,
    ) -> Result<Vec<LinearTerm<W, Self::Value>>, Error<VertexId>>;

    /// Whether the states are idempotent, although the weights do not say so.
    fn seems_idempotent(&self) -> bool;
}

/// [`Equations::solve_cycle`] for the `algebra` that acts.
#[inline]
pub(crate) fn solve_linear<A, E>(
    algebra: &A,
    equations: &mut E,
    cycle: &mut Cycle<'_, E::Value>,
) -> Result<(), Error<VertexId>>
where
    A: ClosedSemiring + Action<Weight = A::Value, State = E::Value>,
    E: Linear<A::Value>,
{
    if A::LAWS.contains(Laws::IDEMPOTENT) && cycle.iterate(equations, choose::USUAL_SWEEPS)? {
        return Ok(());
    }
    iterate_or_eliminate(algebra, equations, cycle)
}

#[cold]
fn iterate_or_eliminate<A, E>(
    algebra: &A,
    equations: &mut E,
    cycle: &mut Cycle<'_, E::Value>,
) -> Result<(), Error<VertexId>>
where
    A: ClosedSemiring + Action<Weight = A::Value, State = E::Value>,
    E: Linear<A::Value>,
{
    let mut digraph = Digraph { vertex_count: cycle.members().len(), ..Digraph::default() };
    let mut weights = Vec::new();
    let mut initial = Vec::new();
    for (place, member) in ids(digraph.vertex_count).zip(cycle.members()) {
        for LinearTerm { operand, weight } in equations.terms(member)? {
            match operand {
                Operand::Constant(state) => initial.push((place, algebra.apply(&state, &weight))),
                Operand::Unknown(read) => match cycle.place(read) {
                    None => initial.push((place, algebra.apply(&cycle.values[read], &weight))),
                    Some(read) => {
                        let (tail, head) = Ends { tail: read, head: place }.along(A::DIRECTION);
                        digraph.arcs.push(Ends { tail, head });
                        weights.push(weight);
                    }
                },
            }
        }
    }
    let shape = Shape::of(digraph);
    let plans = Plans::default();

    let is_idempotent = A::LAWS.contains(Laws::IDEMPOTENT)
        || plans.cheap(&shape).is_none() && equations.seems_idempotent();
    let planned = if is_idempotent {
        let mut iterate = |patience| match patience {
            Patience::Sweeps(sweeps) => cycle.iterate(equations, sweeps),
            Patience::Utmost => cycle.iterate(equations, u64::MAX),
        };
        match choose::iterate_or_plan(&shape, &plans, &mut iterate)? {
            Some(planned) => planned,
            None => return Ok(()),
        }
    } else {
        plans.any(&shape)?
    };
    let states = Factored::new(planned, algebra, weights)
        .and_then(|factored| factored.propagate(algebra, algebra, &mut initial.into_iter()))
        .map_err(|error| restore(error, |place| equations.origin(cycle.member(place))))?;
    for (place, member) in shape.vertex_ids().zip(cycle.members()) {
        cycle.values[member] = states[place].clone();
    }
    Ok(())
}
