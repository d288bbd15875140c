//! Solving `y = c + y W` with delayed pivots.
//!
//! A star whose pivot is small is made to fail. The engine then drops every path through that
//! vertex, which leaves an exact factoring of the other vertices. What remains among the delayed
//! ones is a small dense system, solved with row exchanges.

use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;

use super::dense_lu::DenseLu;
use crate::algebras::{Action, ClosedSemiring, Multiply, Semiring, Undefined};
use crate::engine::eliminate::{Planned, Program, Starts};
use crate::graph::{Error, VertexId};
use crate::support::{Id, IdVec};

/// The dense system then takes 128 MiB.
const MAX_DELAYED: usize = 4096;

/// The graph of `W` with its plan.
#[derive(Debug)]
pub(super) struct PlannedEquations {
    pub(super) planned: Arc<Planned>,
    pub(super) weights: Vec<f64>,
}

#[derive(Debug)]
pub(super) struct Factored {
    tags: Vec<f64>,
    delayed: Vec<Delayed>,
    remainder: DenseLu,
}

/// A vertex whose pivot is small, with the other end and the weight of each of its arcs.
#[derive(Debug)]
struct Delayed {
    vertex: VertexId,
    leaving: Vec<(VertexId, f64)>,
    entering: Vec<(VertexId, f64)>,
}

impl Delayed {
    fn all(equations: &PlannedEquations, vertices: impl Iterator<Item = VertexId>) -> Vec<Self> {
        let mut all: Vec<_> =
            vertices.map(|vertex| Self { vertex, leaving: vec![], entering: vec![] }).collect();
        if !all.is_empty() {
            let mut place = IdVec::filled(None, equations.planned.shape.vertex_count);
            all.iter().enumerate().for_each(|(index, late)| place[late.vertex] = Some(index));
            for (arc, &weight) in equations.planned.shape.arcs.iter().zip(&equations.weights) {
                place[arc.tail].into_iter().for_each(|at| all[at].leaving.push((arc.head, weight)));
                place[arc.head]
                    .into_iter()
                    .for_each(|at| all[at].entering.push((arc.tail, weight)));
            }
        }
        all
    }

    fn send(&self, value: f64, constants: &mut Vector) {
        self.leaving.iter().for_each(|&(head, weight)| constants[head] += value * weight);
    }
}

type Vector = IdVec<VertexId, f64>;

impl Factored {
    /// Delays the pivots below `least_pivot`.
    pub(super) fn new(
        equations: &PlannedEquations,
        least_pivot: f64,
    ) -> Result<Self, Error<usize>> {
        let mut tags = Vec::with_capacity(equations.planned.program.slot_count);
        tags.extend_from_slice(&equations.weights);
        let failed = equations.planned.program.evaluate(
            &Pivots { least_pivot },
            &mut tags,
            &mut Vec::new(),
        )?;
        if failed.len() > MAX_DELAYED {
            return Err(Error::TooLarge { what: "small pivots", limit: MAX_DELAYED });
        }
        let mut factored = Self {
            tags,
            delayed: Delayed::all(equations, failed.iter().map(|star| star.vertex)),
            remainder: DenseLu::default(),
        };
        let batches = (0..factored.delayed.len()).step_by(LANES);
        let columns = batches.flat_map(|first| factored.remainder_columns(equations, first));
        factored.remainder = DenseLu::new(columns).ok_or(Error::Singular)?;
        Ok(factored)
    }

    pub(super) fn solve(&self, equations: &PlannedEquations, mut constants: Vector) -> Vector {
        let mut late =
            if self.delayed.is_empty() { Vec::new() } else { self.arriving(equations, &constants) };
        self.remainder.solve(&mut late);
        self.delayed
            .iter()
            .zip(&late)
            .for_each(|(delayed, &value)| delayed.send(value, &mut constants));
        let mut solution = self.solve_others(&equations.planned.program, &constants);
        self.delayed.iter().zip(late).for_each(|(delayed, value)| solution[delayed.vertex] = value);
        solution
    }

    /// Up to [`LANES`] columns of the system among the delayed vertices, from one solve.
    fn remainder_columns(&self, equations: &PlannedEquations, first: usize) -> Vec<Vec<f64>> {
        let program = &equations.planned.program;
        let place = |vertex| program.position(vertex).index();
        let batch = &self.delayed[first..self.delayed.len().min(first + LANES)];
        let mut states = vec![[0.0; LANES]; program.vertex_count];
        for (lane, delayed) in batch.iter().enumerate() {
            delayed.leaving.iter().for_each(|&(head, weight)| states[place(head)][lane] -= weight);
        }
        let mut rows: Vec<_> = self.delayed.iter().map(|late| states[place(late.vertex)]).collect();
        let reals = Pivots { least_pivot: 0.0 };
        let outcome =
            program.propagate(&reals, &Columns, &self.tags, &mut states, Starts::Anywhere);
        outcome.expect("pivots have no checkpoint");
        for (row, delayed) in rows.iter_mut().zip(&self.delayed) {
            for (tail, weight) in &delayed.entering {
                Columns.join_applied(row, &states[place(*tail)], weight);
            }
        }
        (0..batch.len()).for_each(|lane| rows[first + lane][lane] += 1.0);
        (0..batch.len()).map(|lane| rows.iter().map(|row| row[lane]).collect()).collect()
    }

    /// What reaches each delayed vertex from `constants`, without passing through one.
    fn arriving(&self, equations: &PlannedEquations, constants: &Vector) -> Vec<f64> {
        let others = self.solve_others(&equations.planned.program, constants);
        let inflow = |delayed: &Delayed| {
            delayed.entering.iter().map(|&(tail, weight)| others[tail] * weight).sum::<f64>()
        };
        self.delayed.iter().map(|delayed| constants[delayed.vertex] + inflow(delayed)).collect()
    }

    fn solve_others(&self, program: &Program, constants: &Vector) -> Vector {
        let mut states = vec![0.0; constants.len()];
        constants
            .enumerated()
            .for_each(|(vertex, &value)| states[program.position(vertex).index()] = value);
        let reals = Pivots { least_pivot: 0.0 };
        let outcome =
            program.propagate(&reals, &Multiply(&reals), &self.tags, &mut states, Starts::Anywhere);
        outcome.expect("pivots have no checkpoint");
        constants.ids().map(|vertex| states[program.position(vertex).index()]).collect()
    }
}

const LANES: usize = 16;

/// The reals, acting on several right-hand sides at once.
struct Columns;

impl Action for Columns {
    type Weight = f64;
    type State = [f64; LANES];

    fn bottom(&self) -> Self::State {
        [0.0; LANES]
    }
    #[inline(always)]
    fn join(&self, state: &mut Self::State, other: &Self::State) {
        (0..LANES).for_each(|lane| state[lane] += other[lane]);
    }
    #[inline(always)]
    fn apply(&self, state: &Self::State, weight: &f64) -> Self::State {
        let mut product = *state;
        product.iter_mut().for_each(|lane| *lane *= weight);
        product
    }
}

/// The reals, with a star that refuses small pivots.
struct Pivots {
    least_pivot: f64,
}

impl Semiring for Pivots {
    type Value = f64;

    #[inline]
    fn zero(&self) -> f64 {
        0.0
    }
    #[inline]
    fn one(&self) -> f64 {
        1.0
    }
    #[inline]
    fn add(&self, a: &f64, b: &f64) -> f64 {
        a + b
    }
    #[inline]
    fn mul(&self, a: &f64, b: &f64) -> f64 {
        a * b
    }
}

impl ClosedSemiring for Pivots {
    fn star(&self, a: &f64) -> Result<f64, Undefined> {
        let pivot = 1.0 - a;
        // A huge pivot shows that an earlier one let the entries grow.
        let is_safe = (self.least_pivot..1.0 / self.least_pivot.powi(2)).contains(&pivot.abs());
        if is_safe { Ok(pivot.recip()) } else { Err(Undefined::new("the pivot is delayed")) }
    }
}
