//! Sums of decimals that may be too far apart for one unit.

use core::cmp::Ordering;

use super::Decimal;
use super::decimal::{digit_count, rescale};
use crate::algebras::Length;

const MAX_DIGITS: i32 = 36;
const TOO_LONG: u128 = 10u128.pow(MAX_DIGITS as u32);

/// A decimal of up to 36 digits. A sum that needs more is rounded up, so rounding never makes a cycle
/// negative. With equal exponents, it adds and compares as an integer does.
#[derive(Clone, Copy, Debug)]
// So that a `Distance` of it is no larger than one of an `i128`.
#[repr(Rust, packed(8))]
pub(crate) struct LongDecimal {
    digits: i128,
    exponent: i32,
}

impl LongDecimal {
    /// `digits × 10^exponent`, rounded up.
    #[inline]
    pub(crate) fn new(digits: i128, exponent: i32) -> Self {
        let number = Self { digits, exponent };
        if digits.unsigned_abs() <= TOO_LONG { number } else { number.shortened() }
    }

    pub(crate) fn digits(self) -> i128 {
        self.digits
    }

    pub(crate) fn exponent(self) -> i32 {
        self.exponent
    }

    #[inline]
    pub(crate) fn plus(self, other: Self) -> Self {
        if self.exponent != other.exponent {
            return self.unaligned_sum(other);
        }
        Self::new(self.digits + other.digits, self.exponent)
    }

    #[cold]
    fn shortened(self) -> Self {
        let exponent = self.magnitude() - MAX_DIGITS;
        Self { digits: self.rounded_up(exponent), exponent }
    }

    /// The least power of ten that is above the size of a number other than zero.
    fn magnitude(self) -> i32 {
        self.exponent + digit_count(self.digits)
    }

    fn rounded_up(self, unit: i32) -> i128 {
        rescale(self.digits, self.exponent, unit).expect("it has at most 37 digits in that unit").1
    }

    /// The exact sum, rounded up once. So a smaller term never gives a greater sum.
    fn unaligned_sum(self, other: Self) -> Self {
        if self.digits == 0 || other.digits == 0 {
            return if self.digits == 0 { other } else { self };
        }
        // With one guard digit, a term is rounded only where the sum will be, and no more coarsely.
        let guard = self.magnitude().max(other.magnitude()) - MAX_DIGITS - 1;
        let unit = self.exponent.min(other.exponent).max(guard);
        Self::new(self.rounded_up(unit) + other.rounded_up(unit), unit)
    }

    fn unaligned_cmp(self, other: Self) -> Ordering {
        if self.exponent < other.exponent {
            return other.unaligned_cmp(self).reverse();
        }
        match rescale(self.digits, self.exponent, other.exponent) {
            Some((digits, _)) => digits.cmp(&other.digits()),
            None => self.digits().cmp(&0),
        }
    }
}

impl Length for LongDecimal {
    const ZERO: Self = Self { digits: 0, exponent: 0 };

    #[inline]
    fn checked_sum(self, other: Self) -> Option<Self> {
        Some(self.plus(other))
    }

    #[inline]
    fn rank(self) -> Option<u64> {
        if self.exponent == 0 { u64::try_from(self.digits).ok() } else { None }
    }
}

impl From<Decimal> for LongDecimal {
    fn from(decimal: Decimal) -> Self {
        Self::new(decimal.digits(), decimal.exponent())
    }
}

impl PartialOrd for LongDecimal {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(match self.exponent == other.exponent {
            true => self.digits().cmp(&other.digits()),
            false => self.unaligned_cmp(*other),
        })
    }
}

impl PartialEq for LongDecimal {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}
