//! Floats with an exponent of their own. The states of a long queue differ by thousands of digits.

use core::iter::Sum;
use core::ops::{Add, Div, Mul};

const FRACTION_BITS: u32 = 52;
const BIAS: i64 = 1023;

/// `mantissa × 2^exponent`, not negative. The mantissa is from 1 to below 2, or else 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Scaled {
    mantissa: f64,
    exponent: i64,
}

/// 0 below the range of normal floats.
#[inline(always)]
fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent + BIAS).max(0) as u64) << FRACTION_BITS)
}

impl Scaled {
    pub(super) const ZERO: Self = Self { mantissa: 0.0, exponent: i64::MIN / 4 };

    /// `value` is zero or normal.
    #[inline(always)]
    fn new(value: f64, exponent: i64) -> Self {
        let bits = value.to_bits();
        let mantissa = f64::from_bits(bits & ((1 << FRACTION_BITS) - 1) | 1f64.to_bits());
        let exponent = exponent + (bits >> FRACTION_BITS) as i64 - BIAS;
        if value == 0.0 { Self::ZERO } else { Self { mantissa, exponent } }
    }

    /// The mantissa for an `exponent` that is no smaller.
    #[inline(always)]
    fn aligned(self, exponent: i64) -> f64 {
        self.mantissa * power_of_two(self.exponent - exponent)
    }

    /// The nearest float, which may be 0 or infinite.
    pub(super) fn to_float(self) -> f64 {
        let exponent = self.exponent.clamp(-2000, 2000);
        self.mantissa * power_of_two(exponent / 2) * power_of_two(exponent - exponent / 2)
    }
}

impl From<f64> for Scaled {
    #[inline(always)]
    fn from(value: f64) -> Self {
        if value < f64::MIN_POSITIVE {
            Self::new(value * power_of_two(64), -64)
        } else {
            Self::new(value, 0)
        }
    }
}

impl Add for Scaled {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let exponent = self.exponent.max(other.exponent);
        Self::new(self.aligned(exponent) + other.aligned(exponent), exponent)
    }
}

impl Mul for Scaled {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self::new(self.mantissa * other.mantissa, self.exponent + other.exponent)
    }
}

impl Div for Scaled {
    type Output = Self;

    #[inline]
    fn div(self, other: Self) -> Self {
        Self::new(self.mantissa / other.mantissa, self.exponent - other.exponent)
    }
}

impl Sum for Scaled {
    /// In pairs, so that the error grows with the logarithm of the count.
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        let mut partial = smallvec::SmallVec::<[Self; 32]>::new();
        for (index, term) in terms.enumerate() {
            let complete = partial.len() - index.trailing_ones() as usize;
            let sum = partial.drain(complete..).rev().fold(term, Add::add);
            partial.push(sum);
        }
        partial.into_iter().rev().fold(Self::ZERO, Add::add)
    }
}

/// A sum in twice the precision of a float (Ogita, Rump and Oishi 2005).
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Compensated {
    pub(super) high: f64,
    pub(super) low: f64,
}

impl Compensated {
    #[inline]
    pub(super) fn add(&mut self, term: f64) {
        let sum = self.high + term;
        let taken = sum - self.high;
        (self.high, self.low) = (sum, self.low + ((self.high - (sum - taken)) + (term - taken)));
    }

    #[inline]
    pub(super) fn add_product(&mut self, factor: f64, other: Self) {
        let product = factor * other.high;
        self.add(product);
        self.low += factor.mul_add(other.high, -product) + factor * other.low;
    }

    pub(super) fn to_float(self) -> f64 {
        self.high + self.low
    }
}

impl From<f64> for Compensated {
    fn from(high: f64) -> Self {
        Self { high, low: 0.0 }
    }
}
