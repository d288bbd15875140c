//! Solving a cycle of equations whose terms are products of up to two unknowns.
//!
//! Iteration is tried first if the algebra is idempotent. Otherwise each round is an ordinary path problem. With a
//! commutative algebra the rounds are those of Newton's method (Hopkins and Kozen 1999; Esparza, Kiefer and
//! Luttenberger 2010). With any other, each round takes the summaries of the last as constants.

use alloc::vec::Vec;

use super::cycle::Cycle;
use super::schedule::Unknown;
use super::solver::{Equations, Values};
use crate::algebras::{ClosedSemiring, Direction, Laws, Semiring};
use crate::engine::{Problem, Solved, choose};
use crate::graph::{Digraph, Edge, Ends, Error, Shape, VertexId};
use crate::support::{IdVec, ids};

/// `coefficient ⊙ summary ⊙ rest`, where a factor that is `None` is left out.
pub(crate) struct Monomial<T, U = Unknown> {
    pub(crate) coefficient: T,
    /// The paths that an arc stands for. It is given only if the algebra is commutative.
    pub(crate) summary: Option<U>,
    pub(crate) rest: Option<U>,
}

/// Equations that can show their terms.
pub(crate) trait Polynomial: Equations {
    /// The vertex that errors name for `unknown`.
    fn origin(&self, unknown: Unknown) -> VertexId;

    /// Lists the terms of an equation, the same each time. A summary that `is_open` is left as a factor, and any
    /// other goes into the coefficient with its present value. Returns false if an open one is no factor.
    fn terms(
        &self,
        unknown: Unknown,
        values: &Values<Self::Value>,
        is_open: &dyn Fn(Unknown) -> bool,
        terms: &mut Vec<Monomial<Self::Value>>,
    ) -> bool;
}

/// [`Equations::solve_cycle`] for a polynomial in `algebra`.
#[inline]
pub(crate) fn solve_polynomial<
    A: ClosedSemiring<Value: PartialEq>,
    E: Polynomial<Value = A::Value>,
>(
    algebra: &A,
    equations: &mut E,
    cycle: &mut Cycle<'_, A::Value>,
) -> Result<(), Error<VertexId>> {
    if A::LAWS.contains(Laws::IDEMPOTENT) && cycle.iterate(equations, choose::RECURSION_SWEEPS)? {
        return Ok(());
    }
    solve_in_rounds(algebra, equations, cycle)
}

#[cold]
fn solve_in_rounds<A: ClosedSemiring<Value: PartialEq>, E: Polynomial<Value = A::Value>>(
    algebra: &A,
    equations: &mut E,
    cycle: &mut Cycle<'_, A::Value>,
) -> Result<(), Error<VertexId>> {
    if A::LAWS.contains(Laws::COMMUTATIVE)
        && let Some(terms) = list_terms(algebra, equations, cycle, Summaries::Open)
    {
        match newton(algebra, equations, cycle, &terms) {
            // Without the arcs into summaries the graph is far less tangled.
            Err(Error::FillLimit { .. }) => cycle.reset(|| algebra.zero()),
            outcome => return outcome,
        }
    }
    kleene(algebra, equations, cycle)
}

#[derive(Clone, Copy, PartialEq)]
enum Summaries {
    Open,
    Constant,
}

/// A term over the places of a cycle's members, after the place whose equation it is in.
type Term<T> = (VertexId, Monomial<T, VertexId>);

fn list_terms<A: Semiring, E: Polynomial<Value = A::Value>>(
    algebra: &A,
    equations: &E,
    cycle: &Cycle<'_, A::Value>,
    summaries: Summaries,
) -> Option<Vec<Term<A::Value>>> {
    let is_open = |unknown| summaries == Summaries::Open && cycle.place(unknown).is_some();
    let mut all = Vec::new();
    let mut own = Vec::new();
    for (place, member) in ids(cycle.members().len()).zip(cycle.members()) {
        if !equations.terms(member, cycle.values, &is_open, &mut own) {
            return None;
        }
        for Monomial { mut coefficient, summary, rest } in own.drain(..) {
            if let Some(outside) = rest.filter(|&rest| cycle.place(rest).is_none()) {
                algebra.mul_assign(&mut coefficient, &cycle.values[outside]);
            }
            let [summary, rest] = [summary, rest].map(|factor| cycle.place(factor?));
            all.push((place, Monomial { coefficient, summary, rest }));
        }
    }
    Some(all)
}

/// With `x` so far and `f(x) = x ⊕ δ`, a step adds the solution of `Δ = f'(x) Δ ⊕ δ`. Since `f` is quadratic, the
/// next `δ` is its quadratic part at `Δ`, so nothing is ever subtracted.
fn newton<A: ClosedSemiring<Value: PartialEq>, E: Polynomial<Value = A::Value>>(
    algebra: &A,
    equations: &E,
    cycle: &mut Cycle<'_, A::Value>,
    terms: &[Term<A::Value>],
) -> Result<(), Error<VertexId>> {
    let count = cycle.members().len();
    let mut rounds = Rounds { algebra, count, problem: None };
    let mut known: IdVec<VertexId, _> = IdVec::filled(algebra.zero(), count);
    let mut residues = known.clone();
    for (place, term) in terms.iter().filter(|(_, term)| term.summary.or(term.rest).is_none()) {
        algebra.add_assign(&mut residues[*place], &term.coefficient);
    }
    for _ in 0..choose::RECURSION_ROUNDS {
        let mut derivative = Vec::new();
        for (tail, Monomial { coefficient, summary, rest }) in terms {
            for (varied, other) in [(summary, rest), (rest, summary)] {
                let Some(head) = *varied else { continue };
                let weight = other
                    .map_or_else(|| coefficient.clone(), |it| algebra.mul(coefficient, &known[it]));
                derivative.push((Ends { tail: *tail, head }, weight));
            }
        }
        let initial = ids(count).zip(Vec::from(residues)).collect();
        let step = rounds
            .solve(derivative, initial)
            .map_err(|it| restore(it, |it| equations.origin(cycle.member(it))))?;

        residues = IdVec::filled(algebra.zero(), count);
        for (place, Monomial { coefficient, summary, rest }) in terms {
            if let Some((summary, rest)) = summary.zip(*rest) {
                let square = algebra.mul(&step[summary], &step[rest]);
                algebra.add_product(&mut residues[*place], coefficient, &square);
            }
        }
        let mut has_settled = true;
        for place in known.ids() {
            algebra.add_assign(&mut known[place], &step[place]);
            has_settled &=
                equations.has_settled(&known[place], &algebra.add(&known[place], &residues[place]));
        }
        if has_settled {
            for (member, value) in cycle.members().zip(Vec::from(known)) {
                cycle.values[member] = value;
            }
            return Ok(());
        }
    }
    Err(Error::NoConvergence(equations.origin(cycle.first())))
}

/// A path problem closes the loops, and a few sweeps then carry summaries along chains of calls.
fn kleene<A: ClosedSemiring<Value: PartialEq>, E: Polynomial<Value = A::Value>>(
    algebra: &A,
    equations: &mut E,
    cycle: &mut Cycle<'_, A::Value>,
) -> Result<(), Error<VertexId>> {
    let mut rounds = Rounds { algebra, count: cycle.members().len(), problem: None };
    let mut last_coefficients = Vec::new();
    for _ in 0..choose::RECURSION_ROUNDS {
        let terms =
            list_terms(algebra, equations, cycle, Summaries::Constant).expect("none is open");
        let coefficients: Vec<_> = terms.iter().map(|(_, term)| term.coefficient.clone()).collect();
        let mut arcs = Vec::new();
        let mut initial = Vec::new();
        for (tail, Monomial { coefficient, rest, .. }) in terms {
            match rest {
                Some(head) => arcs.push((Ends { tail, head }, coefficient)),
                None => initial.push((tail, coefficient)),
            }
        }
        let solved = rounds
            .solve(arcs, initial)
            .map_err(|it| restore(it, |it| equations.origin(cycle.member(it))))?;
        for (place, member) in ids::<VertexId>(rounds.count).zip(cycle.members()) {
            cycle.values[member] = solved[place].clone();
        }
        // Sweeps need not settle even then, if they round or if the star is not exact.
        if coefficients == last_coefficients {
            return Ok(());
        }
        last_coefficients = coefficients;
        cycle.restart();
        if cycle.iterate(equations, choose::SWEEPS_BETWEEN_ROUNDS)? {
            return Ok(());
        }
    }
    Err(Error::NoConvergence(equations.origin(cycle.first())))
}

/// Path problems that have the same arcs, and so share their plan.
struct Rounds<'a, A: Semiring> {
    algebra: &'a A,
    count: usize,
    problem: Option<Problem<&'a A>>,
}

impl<A: ClosedSemiring<Value: PartialEq>> Rounds<'_, A> {
    fn solve(
        &mut self,
        arcs: Vec<(Ends, A::Value)>,
        initial: Vec<(VertexId, A::Value)>,
    ) -> Result<Solved<A::Value>, Error<VertexId>> {
        let (ends, weights): (Vec<Ends>, Vec<A::Value>) = arcs.into_iter().unzip();
        let problem = match &mut self.problem {
            Some(problem) => {
                problem.update(ids(weights.len()).zip(weights))?;
                problem
            }
            None => {
                let shape = Shape::of(Digraph { vertex_count: self.count, arcs: ends.into() });
                self.problem.insert(Problem::new(&shape, self.algebra, weights)?)
            }
        };
        problem.solve(Direction::Backward, initial)
    }
}

/// An error about the graph of a cycle, whose weights are computed and so can be invalid only by overflow.
pub(super) fn restore(
    error: Error<VertexId>,
    origin: impl FnMut(VertexId) -> VertexId,
) -> Error<VertexId> {
    match error.map_vertices(origin) {
        Error::InvalidWeight { edge: Edge { from: vertex, .. }, .. }
        | Error::InvalidValue { vertex, .. } => Error::Overflow(vertex),
        error => error,
    }
}
