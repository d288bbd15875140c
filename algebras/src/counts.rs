use num_traits::{CheckedAdd, CheckedMul, One, Unsigned, Zero};

use crate::marker::marker_algebra;
use crate::{ClosedSemiring, Laws, Semiring, Undefined};

/// A number of paths.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Count<T> {
    /// Exactly so many.
    Finite(T),
    /// Finitely many, but more than `T` can hold.
    Overflow,
    /// There is a cycle on the way.
    Infinite,
}

marker_algebra! {
    /// Counts paths in any unsigned `num-traits` integer, `BigUint` included. No count wraps.
    Counts<T = u64>
}

impl<T> Count<T> {
    #[inline]
    fn combine(&self, other: &Self, checked: impl FnOnce(&T, &T) -> Option<T>) -> Self {
        match (self, other) {
            (Self::Finite(a), Self::Finite(b)) => {
                checked(a, b).map_or(Self::Overflow, Self::Finite)
            }
            (Self::Infinite, _) | (_, Self::Infinite) => Self::Infinite,
            _ => Self::Overflow,
        }
    }
}

impl<T: Unsigned + CheckedAdd + CheckedMul + Clone> Semiring for Counts<T> {
    type Value = Count<T>;
    const LAWS: Laws = Laws::COMMUTATIVE;

    #[inline]
    fn zero(&self) -> Count<T> {
        Count::Finite(Zero::zero())
    }
    #[inline]
    fn one(&self) -> Count<T> {
        Count::Finite(One::one())
    }
    #[inline]
    fn add(&self, a: &Count<T>, b: &Count<T>) -> Count<T> {
        a.combine(b, T::checked_add)
    }
    #[inline]
    fn mul(&self, a: &Count<T>, b: &Count<T>) -> Count<T> {
        if self.is_zero(a) || self.is_zero(b) { self.zero() } else { a.combine(b, T::checked_mul) }
    }
    #[inline]
    fn is_zero(&self, value: &Count<T>) -> bool {
        matches!(value, Count::Finite(count) if count.is_zero())
    }
}

impl<T: Unsigned + CheckedAdd + CheckedMul + Clone> ClosedSemiring for Counts<T> {
    #[inline]
    fn star(&self, a: &Count<T>) -> Result<Count<T>, Undefined> {
        Ok(if self.is_zero(a) { self.one() } else { Count::Infinite })
    }
}
