//! Lengths, which may be binary fractions as well as decimals.
//!
//! Multiples of 2⁻⁴⁰ print as long decimals that do not add up as they do. So a float whose bits are
//! plainly shorter than its digits stands for itself. That too depends on the one float alone.

use super::decimal::rescale;
use super::{Decimal, fit};
use crate::algebras::Length;

/// A float of more digits than this and at most [`SHORT_BITS`] bits is a binary fraction. Only one
/// decimal in a hundred million leaves so many bits unused by chance.
const SHORT_DIGITS: i128 = 999_999_999;
const SHORT_BITS: u32 = 26;

/// The kind of float that a number was given as, which decides how it prints.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Precision {
    Single,
    Double,
}

impl Precision {
    /// That of a type which holds 0.1 as `tenth`. `None` if it is no float.
    pub(crate) fn of_tenth(tenth: f64) -> Option<Self> {
        if tenth == f64::from(0.1f32) {
            return Some(Self::Single);
        }
        (tenth == 0.1).then_some(Self::Double)
    }

    /// `None` unless `number` is finite.
    pub(crate) fn decimal(self, number: f64) -> Option<Decimal> {
        match self {
            Self::Single => Decimal::printed(number as f32),
            Self::Double => Decimal::from_f64(number),
        }
    }

    /// `None` unless `number` is finite.
    pub(crate) fn read(self, number: f64) -> Option<Reading> {
        let decimal = self.decimal(number)?;
        if decimal.digits().abs() > SHORT_DIGITS {
            let (mantissa, exponent) = number.to_binary()?;
            let zeros = mantissa.trailing_zeros();
            if zeros >= f64::MANTISSA_DIGITS - SHORT_BITS {
                return Some(Reading::binary(mantissa >> zeros, exponent + zeros as i32));
            }
        }
        Some(Reading { decimal, twos: 0 })
    }
}

/// What a length stands for: `decimal × 2^twos`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reading {
    decimal: Decimal,
    twos: i32,
}

impl Reading {
    /// `mantissa × 2^exponent`.
    pub(crate) fn binary(mantissa: i128, exponent: i32) -> Self {
        Self { decimal: Decimal::new(mantissa, 0), twos: exponent }
    }

    /// The length as a decimal. A binary fraction of more than 38 digits is taken as it prints.
    pub(crate) fn to_decimal(self) -> Option<Decimal> {
        let exact = if self.twos >= 0 { self.over(0) } else { self.by_fives() };
        exact.or_else(|| Decimal::from_f64(f64::from_binary(self.decimal.count(0)?.0, self.twos)?))
    }

    /// A half is five tenths.
    fn by_fives(self) -> Option<Decimal> {
        let fives = 5i128.checked_pow(self.twos.unsigned_abs())?;
        let digits = self.decimal.digits().checked_mul(fives)?;
        Some(Decimal::new(digits, self.decimal.exponent() + self.twos))
    }

    /// The length divided by `2^twos`, if that takes no more than a shift.
    fn over(self, twos: i32) -> Option<Decimal> {
        if self.twos == twos || self.decimal == Decimal::ZERO {
            return Some(self.decimal);
        }
        let shift = u32::try_from(self.twos.checked_sub(twos)?).ok()?;
        let digits = self.decimal.digits().checked_mul(2i128.checked_pow(shift)?)?;
        Some(Decimal::new(digits, self.decimal.exponent()))
    }
}

/// A unit of length, `10^tens × 2^twos`, and the most units that one length may have.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scale {
    tens: i32,
    twos: i32,
    limit: u128,
}

impl Scale {
    /// The unit 1.
    pub(crate) fn whole(limit: u128) -> Self {
        Self { tens: 0, twos: 0, limit }
    }

    /// One that [counts](Self::count) all of `lengths`, if there is any.
    pub(crate) fn exact(lengths: &[Reading], limit: u128) -> Option<Self> {
        let nonzero = lengths.iter().filter(|length| length.decimal != Decimal::ZERO);
        let twos = nonzero.map(|length| length.twos).min().unwrap_or(0);
        Self::exact_over(lengths, twos.min(0), limit)
            .or_else(|| Self::exact_over(lengths, twos, limit))
    }

    fn exact_over(lengths: &[Reading], twos: i32, limit: u128) -> Option<Self> {
        let mut largest = Decimal::ZERO;
        let mut finest = i32::MAX;
        for length in lengths {
            let decimal = length.over(twos)?;
            if decimal != Decimal::ZERO {
                let size = Decimal::new(decimal.digits().checked_abs()?, decimal.exponent());
                largest = largest.max(size);
                finest = finest.min(decimal.exponent());
            }
        }
        let tens = fit([Decimal::new(1, finest)], largest, limit);
        (tens <= finest).then_some(Self { tens, twos, limit })
    }

    /// With the decimal places rounded up to a multiple of three, so that it will count other
    /// lengths of the same kind.
    pub(crate) fn roomier(self) -> Self {
        Self { tens: self.tens.div_euclid(3) * 3, ..self }
    }

    /// `None` unless `length` is a whole number of units, within the limit.
    pub(crate) fn count(self, length: Reading) -> Option<i128> {
        let (down, up) = length.over(self.twos)?.count(self.tens)?;
        (down == up && down.unsigned_abs() <= self.limit).then_some(down)
    }

    /// `digits × 10^exponent` units, as a mantissa and a power of two. A decimal is rounded to a float.
    pub(crate) fn to_binary(self, digits: i128, exponent: i32) -> (i128, i32) {
        /// A power of two past the range of every float.
        const VAST: i32 = 2048;
        let tens = self.tens + exponent;
        if tens >= 0
            && let Some((whole, _)) = rescale(digits, tens, 0)
        {
            return (whole, self.twos);
        }
        let nearest = Decimal::new(digits, tens).to_f64();
        let (mantissa, twos) = nearest.to_binary().unwrap_or((digits.signum(), VAST));
        (mantissa, twos + self.twos)
    }
}
