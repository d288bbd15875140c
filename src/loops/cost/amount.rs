//! The algebras of the greatest and the least cost.

use crate::algebras::{Laws, Semiring};

/// The cost of a path. The order is that of the variants.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Amount {
    NoPath,
    Finite(u64),
    /// It is no error yet, since the answer may not take this path.
    TooLarge,
}

impl Amount {
    #[inline]
    pub(super) fn plus(self, other: Self) -> Self {
        match (self, other) {
            (Self::Finite(a), Self::Finite(b)) => Self::of(a.checked_add(b)),
            (Self::NoPath, _) | (_, Self::NoPath) => Self::NoPath,
            _ => Self::TooLarge,
        }
    }

    #[inline]
    pub(super) fn times(self, count: u64) -> Self {
        match self {
            _ if count == 0 => Self::Finite(0),
            Self::Finite(amount) => Self::of(amount.checked_mul(count)),
            other => other,
        }
    }

    #[inline]
    fn of(amount: Option<u64>) -> Self {
        amount.map_or(Self::TooLarge, Self::Finite)
    }
}

/// The greatest cost if `IS_WORST`, and otherwise the least.
pub(super) struct Extreme<const IS_WORST: bool>;

pub(super) const WORST: Extreme<true> = Extreme;
pub(super) const BEST: Extreme<false> = Extreme;

impl<const IS_WORST: bool> Semiring for Extreme<IS_WORST> {
    type Value = Amount;
    const LAWS: Laws = Laws::SELECTIVE.and(Laws::COMMUTATIVE);

    #[inline]
    fn zero(&self) -> Amount {
        Amount::NoPath
    }

    #[inline]
    fn one(&self) -> Amount {
        Amount::Finite(0)
    }

    #[inline]
    fn add(&self, a: &Amount, b: &Amount) -> Amount {
        match (*a, *b) {
            (Amount::Finite(a), Amount::Finite(b)) if IS_WORST => Amount::Finite(a.max(b)),
            (Amount::NoPath, only) | (only, Amount::NoPath) => only,
            (a, b) if IS_WORST => a.max(b),
            (a, b) => a.min(b),
        }
    }

    #[inline]
    fn mul(&self, a: &Amount, b: &Amount) -> Amount {
        a.plus(*b)
    }
}
