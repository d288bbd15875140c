use core::fmt;

use crate::{Interruption, Laws};

/// How the weights of edges combine along a path (`mul`, ⊙) and across paths (`add`, ⊕).
///
/// An algebra is a value, so it can carry a width, a modulus or an arena. The solvers assume only
/// this:
///
/// - `add` is associative and commutative, with identity `zero`;
/// - `mul` is associative, with identity `one`, and `zero` annihilates it from both sides;
/// - `mul` distributes over `add`. Where `add` is idempotent, it is enough that
///   `x ⊙ (y ⊕ z) = x ⊙ y ⊕ x ⊙ z` and that `x ⊙ z` is monotone in `x`.
///
/// Anything further goes in [`LAWS`](Self::LAWS). The provided methods are optional.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an algebra",
    note = "implement `Semiring` for it; if it implements `WithoutZero`, pass `AdjoinZero(algebra)`"
)]
pub trait Semiring {
    /// The worth of an edge, a path or a set of paths.
    type Value: Clone;

    /// The further laws that hold, which the solvers use to skip work.
    const LAWS: Laws = Laws::NONE;

    /// Whether `==` compares the whole of a value. Set it to `false` if equal values can differ in a
    /// part that matters, such as a path beside its length. An update then goes on past them.
    const EQUALITY_IS_COMPLETE: bool = true;

    /// The worth of no path at all.
    fn zero(&self) -> Self::Value;

    /// The worth of the empty path.
    fn one(&self) -> Self::Value;

    /// `a ⊕ b`: either `a` or `b`.
    fn add(&self, a: &Self::Value, b: &Self::Value) -> Self::Value;

    /// `a ⊙ b`: first `a`, then `b`.
    fn mul(&self, a: &Self::Value, b: &Self::Value) -> Self::Value;

    /// `sum = sum ⊕ term`. Override it to reuse the memory of `sum`.
    #[inline]
    fn add_assign(&self, sum: &mut Self::Value, term: &Self::Value) {
        *sum = self.add(sum, term);
    }

    /// `sum = sum ⊕ a ⊙ b`, the inner loop of every solver. Override it to avoid the temporary.
    #[inline]
    fn add_product(&self, sum: &mut Self::Value, a: &Self::Value, b: &Self::Value) {
        self.add_assign(sum, &self.mul(a, b));
    }

    /// `product = product ⊙ last`. Override it to reuse the memory of `product`.
    #[inline]
    fn mul_assign(&self, product: &mut Self::Value, last: &Self::Value) {
        *product = self.mul(product, last);
    }

    /// `product = first ⊙ product`, which is what going backward needs. Override it to reuse the
    /// memory of `product`.
    #[inline]
    fn premul_assign(&self, product: &mut Self::Value, first: &Self::Value) {
        *product = self.mul(first, product);
    }

    /// `sum = sum ⊕ term`, and whether that changed `sum`. The default adds and returns `None`, for
    /// "cannot tell". If it tells for `1 ⊕ 1`, it must tell for every sum.
    ///
    /// Override it in an [idempotent](Laws::IDEMPOTENT) algebra. Iteration then needs no copy to
    /// compare with, and the calls that do not ask for `PartialEq`, such as `semipath::solve`, can
    /// search or iterate on a graph that is too tangled to eliminate.
    #[inline]
    fn add_and_compare(&self, sum: &mut Self::Value, term: &Self::Value) -> Option<bool> {
        self.add_assign(sum, term);
        None
    }

    /// Whether `value` is known to be zero, so that work on it can be skipped. `false` is always
    /// a safe answer.
    #[inline]
    fn is_zero(&self, _value: &Self::Value) -> bool {
        false
    }

    /// Rejects an input that is no element of the algebra, such as NaN.
    ///
    /// # Errors
    /// Why `value` cannot be a weight or an initial value.
    #[inline]
    fn validate(&self, _value: &Self::Value) -> Result<(), Undefined> {
        Ok(())
    }

    /// Whether `value` is what a sum or product leaves when its type cannot hold it, such as a float
    /// that is not finite. A query with such a result is refused.
    #[inline]
    fn has_overflowed(&self, _value: &Self::Value) -> bool {
        false
    }

    /// Whether the work may go on. Every solver asks after each operation or short row of them, so
    /// this is the place for a budget of size or time, or a flag that cancels a request.
    ///
    /// An operation that cannot be completed may return any value, provided that this then fails:
    /// the solver asks again before it gives an answer.
    ///
    /// # Errors
    /// Your own error, by `?` or `.into()`. The call that was under way returns it.
    #[inline]
    fn checkpoint(&self) -> Result<(), Interruption> {
        Ok(())
    }

    /// For a [selective](Laws::SELECTIVE) algebra, a number that is smaller exactly when the value
    /// is preferred. Where there is one, searches use a radix heap and prune. `None` is always a
    /// safe answer.
    #[inline]
    fn rank(&self, _value: &Self::Value) -> Option<u64> {
        None
    }

    /// For a [selective](Laws::SELECTIVE) algebra, whether `a` is strictly better than `b`. The
    /// default asks `add`, and needs no overriding.
    #[inline]
    fn prefers(&self, a: &Self::Value, b: &Self::Value) -> bool
    where
        Self::Value: PartialEq,
    {
        self.add(b, a) != *b
    }
}

/// A semiring that can sum the ways of going round a cycle.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an algebra with a star",
    note = "implement `Semiring` and `ClosedSemiring` for it; if it implements `WithoutZero`, pass `AdjoinZero(algebra)`"
)]
pub trait ClosedSemiring: Semiring {
    /// `a* = 1 ⊕ a ⊕ a ⊙ a ⊕ …`, or in a field `(1 − a)⁻¹`.
    ///
    /// # Errors
    /// Why there is no such value, as for `1*` among the reals. The failure spoils only the
    /// queries whose paths meet the cycle.
    fn star(&self, a: &Self::Value) -> Result<Self::Value, Undefined>;
}

/// The reason why an algebra has no value to give.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Undefined {
    reason: &'static str,
}

impl Undefined {
    /// `reason` is a clause in lower case, such as "the series diverges".
    pub const fn new(reason: &'static str) -> Self {
        Self { reason }
    }
}

impl fmt::Display for Undefined {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.reason)
    }
}

impl core::error::Error for Undefined {}

/// Stores `new` in `place`, and tells whether that changed it.
#[inline]
pub(crate) fn replace_and_compare<T: PartialEq>(place: &mut T, new: T) -> bool {
    let differs = *place != new;
    *place = new;
    differs
}

/// The methods of a [`Semiring`] that passes every call on to another.
macro_rules! forward_to {
    ($this:ident => $inner:expr) => {
        #[inline]
        fn zero(&$this) -> Self::Value {
            $inner.zero()
        }
        #[inline]
        fn one(&$this) -> Self::Value {
            $inner.one()
        }
        #[inline]
        fn add(&$this, a: &Self::Value, b: &Self::Value) -> Self::Value {
            $inner.add(a, b)
        }
        #[inline]
        fn mul(&$this, a: &Self::Value, b: &Self::Value) -> Self::Value {
            $inner.mul(a, b)
        }
        #[inline]
        fn add_assign(&$this, sum: &mut Self::Value, term: &Self::Value) {
            $inner.add_assign(sum, term);
        }
        #[inline]
        fn add_product(&$this, sum: &mut Self::Value, a: &Self::Value, b: &Self::Value) {
            $inner.add_product(sum, a, b);
        }
        #[inline]
        fn mul_assign(&$this, product: &mut Self::Value, last: &Self::Value) {
            $inner.mul_assign(product, last);
        }
        #[inline]
        fn premul_assign(&$this, product: &mut Self::Value, first: &Self::Value) {
            $inner.premul_assign(product, first);
        }
        #[inline]
        fn add_and_compare(&$this, sum: &mut Self::Value, term: &Self::Value) -> Option<bool> {
            $inner.add_and_compare(sum, term)
        }
        #[inline]
        fn is_zero(&$this, value: &Self::Value) -> bool {
            $inner.is_zero(value)
        }
        #[inline]
        fn validate(&$this, value: &Self::Value) -> Result<(), Undefined> {
            $inner.validate(value)
        }
        #[inline]
        fn has_overflowed(&$this, value: &Self::Value) -> bool {
            $inner.has_overflowed(value)
        }
        #[inline]
        fn checkpoint(&$this) -> Result<(), $crate::Interruption> {
            $inner.checkpoint()
        }
        #[inline]
        fn rank(&$this, value: &Self::Value) -> Option<u64> {
            $inner.rank(value)
        }
        #[inline]
        fn prefers(&$this, a: &Self::Value, b: &Self::Value) -> bool
        where
            Self::Value: PartialEq,
        {
            $inner.prefers(a, b)
        }
    };
}
pub(crate) use forward_to;

impl<A: Semiring + ?Sized> Semiring for &A {
    type Value = A::Value;
    const LAWS: Laws = A::LAWS;
    const EQUALITY_IS_COMPLETE: bool = A::EQUALITY_IS_COMPLETE;

    forward_to!(self => (**self));
}

impl<A: ClosedSemiring + ?Sized> ClosedSemiring for &A {
    #[inline]
    fn star(&self, a: &A::Value) -> Result<A::Value, Undefined> {
        (**self).star(a)
    }
}
