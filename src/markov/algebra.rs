//! Probabilities for a plan whose stars are taken of exits. Nothing is ever subtracted.

use alloc::sync::Arc;
use core::marker::PhantomData;
use core::ops::{Add, Div, Mul};

use super::scaled::Scaled;
use crate::algebras::{Action, ClosedSemiring, Direction, Laws, Semiring, Undefined};
use crate::engine::eliminate::{Planned, Refusal, Settings, Stars};
use crate::graph::Shape;

/// The only kind of plan that [`ByExits`] suits.
pub(super) fn plan(shape: &Shape, settings: Settings) -> Result<Arc<Planned>, Refusal> {
    Planned::new(shape, &Settings { stars: Stars::OfExits, root: shape.root(), ..settings })
}

pub(super) trait Real:
    Copy
    + PartialEq
    + From<f64>
    + Into<Scaled>
    + Add<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
{
}

impl Real for f64 {}
impl Real for Scaled {}

#[derive(Clone, Copy, Debug)]
pub(super) struct ByExits<T>(pub(super) PhantomData<T>);

impl<T: Real> Semiring for ByExits<T> {
    type Value = T;
    const LAWS: Laws = Laws::COMMUTATIVE;

    #[inline(always)]
    fn zero(&self) -> T {
        0.0.into()
    }
    #[inline(always)]
    fn one(&self) -> T {
        1.0.into()
    }
    #[inline(always)]
    fn add(&self, a: &T, b: &T) -> T {
        *a + *b
    }
    #[inline(always)]
    fn mul(&self, a: &T, b: &T) -> T {
        *a * *b
    }
    #[inline(always)]
    fn is_zero(&self, value: &T) -> bool {
        *value == self.zero()
    }
}

impl<T: Real> ClosedSemiring for ByExits<T> {
    fn star(&self, exits: &T) -> Result<T, Undefined> {
        if self.is_zero(exits) {
            Err(Undefined::new("the walk never leaves them"))
        } else {
            Ok(self.one() / *exits)
        }
    }
}

/// Takes scaled values forward through tags of either kind.
pub(super) struct Spread<T>(pub(super) PhantomData<T>);

impl<T: Real> Action for Spread<T> {
    type Weight = T;
    type State = Scaled;
    const DIRECTION: Direction = Direction::Forward;

    #[inline(always)]
    fn bottom(&self) -> Scaled {
        Scaled::ZERO
    }
    #[inline(always)]
    fn join(&self, state: &mut Scaled, other: &Scaled) {
        *state = *state + *other;
    }
    #[inline(always)]
    fn apply(&self, state: &Scaled, weight: &T) -> Scaled {
        *state * (*weight).into()
    }
}
