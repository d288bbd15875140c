//! How searches and iteration compare values. [`Semiring`] does not ask for `PartialEq`, so a call that
//! has no such bound must go by the algebra's own word.

use crate::algebras::Semiring;

/// For an idempotent algebra.
pub(crate) trait Comparison<A: Semiring> {
    /// Whether the others may be called.
    fn is_possible(algebra: &A) -> bool;

    /// For a selective algebra, whether `a` is strictly better than `b`.
    fn prefers(algebra: &A, a: &A::Value, b: &A::Value) -> bool;

    fn is_same(algebra: &A, a: &A::Value, b: &A::Value) -> bool;
}

/// By `==`.
pub(crate) struct ByEq;

impl<A: Semiring<Value: PartialEq>> Comparison<A> for ByEq {
    #[inline(always)]
    fn is_possible(_: &A) -> bool {
        true
    }

    #[inline(always)]
    fn prefers(algebra: &A, a: &A::Value, b: &A::Value) -> bool {
        algebra.prefers(a, b)
    }

    #[inline(always)]
    fn is_same(_: &A, a: &A::Value, b: &A::Value) -> bool {
        a == b
    }
}

/// By [`Semiring::add_and_compare`].
pub(crate) struct ByHook;

impl<A: Semiring> Comparison<A> for ByHook {
    fn is_possible(algebra: &A) -> bool {
        algebra.add_and_compare(&mut algebra.one(), &algebra.one()).is_some()
    }

    #[inline(always)]
    fn prefers(algebra: &A, a: &A::Value, b: &A::Value) -> bool {
        algebra.add_and_compare(&mut b.clone(), a) != Some(false)
    }

    /// Two values are the same if neither adds anything to the other.
    #[inline(always)]
    fn is_same(algebra: &A, a: &A::Value, b: &A::Value) -> bool {
        !Self::prefers(algebra, a, b) && !Self::prefers(algebra, b, a)
    }
}
