//! Solving `y = c + y W` with delayed pivots.
//!
//! A star whose pivot is small is made to fail. The engine then drops every path through that
//! vertex, which leaves an exact factoring of the other vertices. What remains among the delayed
//! ones is a small dense system, solved with row exchanges.

use alloc::vec;
use alloc::vec::Vec;

use super::dense_lu::DenseLu;
use crate::algebras::{ClosedSemiring, Direction, Multiply, Semiring, Undefined};
use crate::engine::iterate::Links;
use crate::engine::{Program, Starts};
use crate::graph::{Digraph, Error, VertexId};
use crate::support::{Id, IdVec};

/// The dense system then takes 128 MiB.
const MAX_DELAYED: usize = 4096;

/// The graph of `W` with its plan.
#[derive(Debug)]
pub(super) struct Equations {
    pub(super) program: Program,
    pub(super) weights: Vec<f64>,
    leaving: Links,
    entering: Links,
}

impl Equations {
    pub(super) fn new(digraph: &Digraph, program: Program, weights: Vec<f64>) -> Self {
        Self {
            program,
            weights,
            leaving: Links::new(digraph, Direction::Forward),
            entering: Links::new(digraph, Direction::Backward),
        }
    }
}

#[derive(Debug)]
pub(super) struct Factored {
    tags: Vec<f64>,
    delayed: Vec<VertexId>,
    remainder: DenseLu,
}

type Vector = IdVec<VertexId, f64>;

impl Factored {
    /// Delays the pivots below `least_pivot`.
    pub(super) fn new(equations: &Equations, least_pivot: f64) -> Result<Self, Error<usize>> {
        let mut tags = equations.weights.clone();
        let failed =
            equations.program.evaluate(&Pivots { least_pivot }, &mut tags, &mut Vec::new())?;
        if failed.len() > MAX_DELAYED {
            return Err(Error::TooLarge { what: "small pivots", limit: MAX_DELAYED });
        }
        let mut factored = Self {
            tags,
            delayed: failed.iter().map(|star| star.vertex).collect(),
            remainder: DenseLu::default(),
        };
        let columns = factored.delayed.iter().enumerate().map(|(index, &vertex)| {
            let mut sent = IdVec::filled(0.0, equations.program.vertex_count);
            send(equations, vertex, -1.0, &mut sent);
            let mut column = factored.arriving(equations, &sent);
            column[index] += 1.0;
            column
        });
        factored.remainder = DenseLu::new(columns).ok_or(Error::Singular)?;
        Ok(factored)
    }

    pub(super) fn solve(&self, equations: &Equations, mut constants: Vector) -> Vector {
        let mut late =
            if self.delayed.is_empty() { Vec::new() } else { self.arriving(equations, &constants) };
        self.remainder.solve(&mut late);
        self.delayed
            .iter()
            .zip(&late)
            .for_each(|(&vertex, &value)| send(equations, vertex, value, &mut constants));
        let mut solution = self.solve_others(&equations.program, &constants);
        self.delayed.iter().zip(late).for_each(|(&vertex, value)| solution[vertex] = value);
        solution
    }

    /// What reaches each delayed vertex from `constants`, without passing through one.
    fn arriving(&self, equations: &Equations, constants: &Vector) -> Vec<f64> {
        let others = self.solve_others(&equations.program, constants);
        let inflow = |vertex: VertexId| {
            equations.entering.leaving[vertex]
                .iter()
                .map(|&(tail, arc)| others[tail] * equations.weights[arc.index()])
                .sum::<f64>()
        };
        self.delayed.iter().map(|&vertex| constants[vertex] + inflow(vertex)).collect()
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

fn send(equations: &Equations, vertex: VertexId, value: f64, constants: &mut Vector) {
    for &(head, arc) in &equations.leaving.leaving[vertex] {
        constants[head] += value * equations.weights[arc.index()];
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
