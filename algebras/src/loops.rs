//! Algebras that are told which loop they close.

use crate::semiring::forward_to;
use crate::{ClosedSemiring, Laws, Semiring, Undefined};

/// An algebra for `semipath::loops`, which closes each loop exactly once and says which loop it is. `L`
/// names a loop, by its header.
///
/// It need not obey the law of the star, so [`close`](Self::close) may use a bound, solve a recurrence
/// or widen. That is why it is no [`ClosedSemiring`]: the other solvers put stars where they like.
///
/// It must obey only this:
///
/// - `add` is associative and commutative, with identity `zero`;
/// - `mul` has the identity `one`, and `zero` annihilates it;
/// - if it is [idempotent](Laws::IDEMPOTENT), `mul` and `close` are monotone.
///
/// An answer is then the value of a regular expression that has each path once, and whose stars are the
/// loops. If `mul` is also associative and distributes over `add`, every such expression has that value.
/// Otherwise a sound algebra gives a sound answer, whose precision may depend on the brackets.
///
/// `check::LawChecker::for_loop` tests these laws.
#[diagnostic::on_unimplemented(
    message = "`{Self}` does not say how to close a loop that is named by a `{L}`",
    note = "implement `LoopAlgebra<{L}>` for it; if it has a star, pass `ByStar(algebra)`"
)]
pub trait LoopAlgebra<L>: Semiring {
    /// The worth of all the rounds of a loop, given that of one `round`: the paths from `header` back to
    /// it, with the inner loops closed. The way out of the loop is no part of either.
    ///
    /// # Errors
    /// Why there is no such value.
    fn close(&self, header: L, round: &Self::Value) -> Result<Self::Value, Undefined>;
}

/// A [`LoopAlgebra`] that also gives a worth to the paths that never end (Zhu and Kincaid 2021).
///
/// `either` must be associative and commutative, and `prefix` monotone.
pub trait Omega<L>: LoopAlgebra<L> {
    /// The worth of a set of endless paths, such as the states from which one can be taken.
    type Endless;

    /// The worth of going round the loop of `header` for ever.
    ///
    /// # Errors
    /// Why there is no such value.
    fn omega(&self, header: L, round: &Self::Value) -> Result<Self::Endless, Undefined>;

    /// First `path`, then `rest`.
    fn prefix(&self, path: &Self::Value, rest: Self::Endless) -> Self::Endless;

    /// Either `a` or `b`.
    fn either(&self, a: Self::Endless, b: Self::Endless) -> Self::Endless;
}

impl<L, A: LoopAlgebra<L> + ?Sized> LoopAlgebra<L> for &A {
    #[inline]
    fn close(&self, header: L, round: &A::Value) -> Result<A::Value, Undefined> {
        (**self).close(header, round)
    }
}

impl<L, A: Omega<L> + ?Sized> Omega<L> for &A {
    type Endless = A::Endless;

    fn omega(&self, header: L, round: &A::Value) -> Result<A::Endless, Undefined> {
        (**self).omega(header, round)
    }
    fn prefix(&self, path: &A::Value, rest: A::Endless) -> A::Endless {
        (**self).prefix(path, rest)
    }
    fn either(&self, a: A::Endless, b: A::Endless) -> A::Endless {
        (**self).either(a, b)
    }
}

/// A [`ClosedSemiring`] as a [`LoopAlgebra`], which closes every loop by its star.
#[derive(Clone, Copy, Debug, Default)]
pub struct ByStar<A>(pub A);

impl<A: Semiring> Semiring for ByStar<A> {
    type Value = A::Value;
    const LAWS: Laws = A::LAWS;
    const EQUALITY_IS_COMPLETE: bool = A::EQUALITY_IS_COMPLETE;

    forward_to!(self => self.0);
}

impl<L, A: ClosedSemiring> LoopAlgebra<L> for ByStar<A> {
    #[inline]
    fn close(&self, _header: L, round: &A::Value) -> Result<A::Value, Undefined> {
        self.0.star(round)
    }
}
