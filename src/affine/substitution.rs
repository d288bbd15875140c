//! A coarse and quick algebra for induction variables: each variable ends as one expression, or is unknown.
//!
//! It is only monotone, since two different expressions join to an unknown one.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::linear::{Coordinate, LAST_VARIABLE};
use super::transformer::{Transformer, changed_rows, reads_no_variable};
use super::vector::Vector;
use crate::algebras::{Laws, Semiring};

/// In the variables as they were at the start, and in *symbols*. A symbol is a coordinate past the variables,
/// for the unknown value that one place in the code last made. So `end = p + 16` is not lost on a loaded `p`.
///
/// A path passes that place twice only in a loop, and closing a loop forgets all that it assigns.
pub(super) type Expression = Vector<Coordinate>;

pub(super) fn has_symbol(expression: &Expression) -> bool {
    expression.entries().last().is_some_and(|entry| entry.0 > LAST_VARIABLE)
}

/// The variables that some paths may change, with their new values.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Substitution(BTreeMap<Coordinate, Option<Expression>>);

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
            match self.0.get(&coordinate) {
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
        self.0.keys().copied()
    }

    /// The paths, any number of times.
    pub(super) fn repeated(&self) -> Self {
        Self(self.changed().map(|variable| (variable, None)).collect())
    }

    fn set(&mut self, variable: Coordinate, value: Option<Expression>) {
        if value.as_ref().is_some_and(|value| value.entries() == [(variable, 1)]) {
            self.0.remove(&variable);
        } else {
            self.0.insert(variable, value);
        }
    }
}

/// `None` is no path.
pub(super) struct Substitutions;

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
            if a.0.get(&variable) != b.0.get(&variable) {
                sum.set(variable, None);
            }
        }
        Some(sum)
    }

    fn mul(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        let (first, second) = (a.as_ref()?, b.as_ref()?);
        let mut product = first.clone();
        for (&variable, value) in &second.0 {
            product.set(variable, value.as_ref().and_then(|value| first.before(value)));
        }
        Some(product)
    }

    fn add_product(&self, sum: &mut Self::Value, a: &Self::Value, b: &Self::Value) {
        let product = self.mul(a, b);
        *sum = if sum.is_none() { product } else { self.add(sum, &product) };
    }
}
