//! A composable analysis as an algebra and an action for the engine. `None` is no path.

use super::Composable;
use crate::algebras::{
    Action, AdjoinZero, ClosedSemiring, Direction, Interruption, Laws, Semiring, Undefined,
};

/// Products are in the order of the graph's edges, whichever way facts travel.
pub(crate) struct Functions<'a, C>(pub(crate) AdjoinZero<&'a C>);

impl<C: Composable> Semiring for Functions<'_, C> {
    type Value = Option<C::Value>;
    const LAWS: Laws = C::LAWS;
    const EQUALITY_IS_COMPLETE: bool = C::EQUALITY_IS_COMPLETE;

    fn zero(&self) -> Self::Value {
        None
    }
    fn one(&self) -> Self::Value {
        self.0.one()
    }
    fn add(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        self.0.add(a, b)
    }
    fn mul(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        if C::DIRECTION == Direction::Forward { self.0.mul(a, b) } else { self.0.mul(b, a) }
    }
    fn add_assign(&self, sum: &mut Self::Value, term: &Self::Value) {
        self.0.add_assign(sum, term);
    }
    fn add_product(&self, sum: &mut Self::Value, a: &Self::Value, b: &Self::Value) {
        match C::DIRECTION {
            Direction::Forward => self.0.add_product(sum, a, b),
            Direction::Backward => self.0.add_product(sum, b, a),
        }
    }
    fn mul_assign(&self, product: &mut Self::Value, last: &Self::Value) {
        match C::DIRECTION {
            Direction::Forward => self.0.mul_assign(product, last),
            Direction::Backward => self.0.premul_assign(product, last),
        }
    }
    fn premul_assign(&self, product: &mut Self::Value, first: &Self::Value) {
        match C::DIRECTION {
            Direction::Forward => self.0.premul_assign(product, first),
            Direction::Backward => self.0.mul_assign(product, first),
        }
    }
    fn add_and_compare(&self, sum: &mut Self::Value, term: &Self::Value) -> Option<bool> {
        self.0.add_and_compare(sum, term)
    }
    fn checkpoint(&self) -> Result<(), Interruption> {
        self.0.checkpoint()
    }
    fn is_zero(&self, value: &Self::Value) -> bool {
        value.is_none()
    }
}

impl<C: Composable> ClosedSemiring for Functions<'_, C> {
    fn star(&self, a: &Self::Value) -> Result<Self::Value, Undefined> {
        self.0.star(a)
    }
}

impl<C: Composable> Action for Functions<'_, C> {
    type Weight = Option<C::Value>;
    type State = Option<C::Fact>;
    const DIRECTION: Direction = C::DIRECTION;

    fn bottom(&self) -> Self::State {
        None
    }

    fn join(&self, state: &mut Self::State, other: &Self::State) {
        match (state.as_mut(), other) {
            (Some(fact), Some(other)) => self.0.0.join(fact, other),
            (None, _) => state.clone_from(other),
            (_, None) => {}
        }
    }

    fn apply(&self, state: &Self::State, function: &Self::Weight) -> Self::State {
        let (function, mut fact) = (function.as_ref()?, state.clone()?);
        self.0.0.apply(function, &mut fact);
        Some(fact)
    }

    fn apply_assign(&self, state: &mut Self::State, function: &Self::Weight) {
        match (state.as_mut(), function) {
            (Some(fact), Some(function)) => self.0.0.apply(function, fact),
            _ => *state = None,
        }
    }

    fn is_bottom(&self, state: &Self::State) -> bool {
        state.is_none()
    }
}
