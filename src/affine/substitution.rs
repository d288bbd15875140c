//! A coarse and quick algebra for induction variables: each variable ends as one expression, or is unknown.
//!
//! It is only monotone, since two different expressions join to an unknown one.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::linear::{CONSTANT, Coordinate, LAST_VARIABLE};
use super::transformer::{Transformer, changed_rows, reads_no_variable};
use super::vector::Vector;
use crate::algebras::{Laws, Semiring};
use crate::dataflow::{Access, Sets};
use crate::graph::VertexId;

/// In the variables as they were at the start, and in *symbols*. A symbol is a coordinate past the variables,
/// for the unknown value that one place in the code last made. So `end = p + 16` is not lost on a loaded `p`.
///
/// A path passes that place twice only in a loop, and closing a loop forgets all that it assigns.
pub(super) type Expression = Vector<Coordinate>;

pub(super) fn has_symbol(expression: &Expression) -> bool {
    expression.entries().last().is_some_and(|entry| entry.0 > LAST_VARIABLE)
}

pub(super) fn reads(expression: &Expression) -> impl Iterator<Item = Access<Coordinate>> {
    let coordinates = expression.entries().iter().map(|entry| entry.0);
    coordinates.filter(|&it| it != CONSTANT && it <= LAST_VARIABLE).map(Access::Read)
}

/// The variables that some paths may change, with their new values.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Substitution {
    /// It may be wrong about a variable that is not live where the paths end.
    values: BTreeMap<Coordinate, Option<Expression>>,
    /// The block at which they do, if they have an edge.
    pub(super) end: Option<VertexId>,
}

impl Substitution {
    /// `None` if `transformer` has no path. Its unknown values get the symbols after `last_symbol`.
    pub(super) fn new(transformer: &Transformer, last_symbol: &mut Coordinate) -> Option<Self> {
        let (path, differences) = transformer.matrices().split_first()?;
        let mut sums: BTreeMap<Coordinate, Vec<(Coordinate, i64)>> = BTreeMap::new();
        let mut add = |row, column, value| {
            sums.entry(row).or_insert_with(|| alloc::vec![(row, 1)]).push((column, value));
        };
        for &((row, column), value) in changed_rows(path).flatten() {
            add(row, column, value);
        }
        let mut varying = Vec::new();
        for difference in differences {
            if reads_no_variable(difference) {
                *last_symbol += 1;
                for &((row, _), value) in difference.entries() {
                    add(row, *last_symbol, value);
                }
            } else {
                varying.extend(changed_rows(difference).map(|row| row[0].0.0));
            }
        }
        let mut substitution = Self::default();
        for (variable, terms) in sums {
            substitution.set(variable, Some(Expression::sum_of(terms)));
        }
        for variable in varying {
            substitution.set(variable, None);
        }
        Some(substitution)
    }

    /// The value that `expression` has after the paths, in terms of the state before them.
    pub(super) fn before(&self, expression: &Expression) -> Option<Expression> {
        let mut terms = Vec::new();
        for &(coordinate, factor) in expression.entries() {
            match self.values.get(&coordinate) {
                Some(value) => {
                    let value = value.as_ref()?.entries();
                    terms.extend(value.iter().map(|&(key, it)| (key, it.wrapping_mul(factor))));
                }
                None => terms.push((coordinate, factor)),
            }
        }
        Some(Expression::sum_of(terms))
    }

    /// What the paths add to `expression`, if that is the same each time they are repeated.
    pub(super) fn step(&self, expression: &Expression) -> Option<Expression> {
        let step = self.before(expression)?.plus_multiple(-1, expression);
        let is_invariant = !has_symbol(&step) && self.before(&step).as_ref() == Some(&step);
        is_invariant.then_some(step)
    }

    pub(super) fn changed(&self) -> impl Iterator<Item = Coordinate> {
        self.values.keys().copied()
    }

    /// This, and then `next`.
    pub(super) fn then(&self, next: &Self) -> Self {
        let mut product = Self { values: self.values.clone(), end: next.end.or(self.end) };
        for (&variable, value) in &next.values {
            product.set(variable, value.as_ref().and_then(|value| self.before(value)));
        }
        product
    }

    /// What it reads, and then what it writes.
    pub(super) fn accesses(&self) -> impl Iterator<Item = Access<Coordinate>> {
        let read = self.values.values().flatten().flat_map(reads);
        read.chain(self.changed().map(Access::Write))
    }

    /// The paths, any number of times.
    pub(super) fn repeated(&self) -> Self {
        Self { values: self.changed().map(|variable| (variable, None)).collect(), end: self.end }
    }

    fn set(&mut self, variable: Coordinate, value: Option<Expression>) {
        if value.as_ref().is_some_and(|value| value.entries() == [(variable, 1)]) {
            self.values.remove(&variable);
        } else {
            self.values.insert(variable, value);
        }
    }
}

/// `None` is no path.
pub(super) struct Substitutions {
    /// A product forgets the other variables. Otherwise a long function would carry all of its own to every block.
    pub(super) live: Sets<VertexId, Coordinate>,
}

impl Semiring for Substitutions {
    type Value = Option<Substitution>;
    const LAWS: Laws = Laws::IDEMPOTENT;

    fn zero(&self) -> Self::Value {
        None
    }

    fn one(&self) -> Self::Value {
        Some(Substitution::default())
    }

    fn add(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        let (Some(a), Some(b)) = (a, b) else { return a.as_ref().or(b.as_ref()).cloned() };
        let mut sum = a.clone();
        for variable in a.changed().chain(b.changed()) {
            if a.values.get(&variable) != b.values.get(&variable) {
                sum.set(variable, None);
            }
        }
        Some(sum)
    }

    fn mul(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        let mut product = a.as_ref()?.then(b.as_ref()?);
        if let Some(end) = product.end {
            product.values.retain(|&variable, _| self.live.entry_has(end, variable) == Ok(true));
        }
        Some(product)
    }

    fn add_product(&self, sum: &mut Self::Value, a: &Self::Value, b: &Self::Value) {
        let product = self.mul(a, b);
        *sum = if sum.is_none() { product } else { self.add(sum, &product) };
    }
}
