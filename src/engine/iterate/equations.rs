//! What searches and iteration read.

use core::borrow::Borrow;
use core::marker::PhantomData;

use super::Comparison;
use crate::algebras::{Direction, Laws, Semiring};
use crate::graph::{ArcId, Shape};

/// A path problem in one direction, but for its initial values. `C` is a [`Comparison`].
pub(in crate::engine) struct Equations<'a, A, W, C> {
    pub(in crate::engine) algebra: &'a A,
    pub(in crate::engine) shape: &'a Shape,
    pub(in crate::engine) direction: Direction,
    /// By arc.
    pub(in crate::engine) weights: &'a [W],
    pub(in crate::engine) comparison: PhantomData<C>,
}

impl<A: Semiring, W: Borrow<A::Value>, C: Comparison<A>> Equations<'_, A, W, C> {
    /// `value`, taken across `arc`.
    #[inline(always)]
    pub(super) fn extend(&self, value: &A::Value, arc: ArcId) -> A::Value {
        self.followed_by(value, self.weights[arc.index()].borrow())
    }

    /// The product in the order of travel.
    #[inline(always)]
    pub(super) fn followed_by(&self, first: &A::Value, second: &A::Value) -> A::Value {
        if A::LAWS.contains(Laws::COMMUTATIVE) || self.direction == Direction::Forward {
            self.algebra.mul(first, second)
        } else {
            self.algebra.mul(second, first)
        }
    }

    #[inline(always)]
    pub(super) fn prefers(&self, a: &A::Value, b: &A::Value) -> bool {
        C::prefers(self.algebra, a, b)
    }

    #[inline(always)]
    pub(super) fn is_same(&self, a: &A::Value, b: &A::Value) -> bool {
        C::is_same(self.algebra, a, b)
    }
}
