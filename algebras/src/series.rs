//! Sums of series: unlike [`Reals`](crate::Reals), these refuse one that diverges.

use crate::{ClosedSemiring, Laws, Semiring, Undefined};

/// Rounding may leave a sum that should be 1 so far short of it.
const ROUNDING_SLACK: f64 = crate::reals::ROUNDING_SLACK as f64 * f64::EPSILON;
const DIVERGES: Undefined =
    Undefined::new("their weights sum to 1 or more, so the series diverges");

/// Numbers that are not negative, under `+` and `×`. The star `1 / (1 − a)` exists only below 1.
///
/// Products below 10⁻³⁰⁸ are lost. [`Log`] keeps them.
#[derive(Clone, Copy, Debug, Default)]
pub struct Series;

impl Semiring for Series {
    type Value = f64;
    const LAWS: Laws = Laws::COMMUTATIVE;

    #[inline]
    fn zero(&self) -> f64 {
        0.0
    }
    #[inline]
    fn one(&self) -> f64 {
        1.0
    }
    #[inline]
    fn add(&self, a: &f64, b: &f64) -> f64 {
        a + b
    }
    #[inline]
    fn mul(&self, a: &f64, b: &f64) -> f64 {
        // Zero times a value that has overflowed is NaN, and must be zero.
        let product = a * b;
        if product > 0.0 { product } else { 0.0 }
    }
    #[inline]
    fn is_zero(&self, value: &f64) -> bool {
        *value == 0.0
    }
    #[inline]
    fn has_overflowed(&self, value: &f64) -> bool {
        value.is_infinite()
    }
    fn validate(&self, value: &f64) -> Result<(), Undefined> {
        match (0.0..f64::INFINITY).contains(value) {
            true => Ok(()),
            false => Err(Undefined::new("the number must be finite and not negative")),
        }
    }
}

impl ClosedSemiring for Series {
    #[inline]
    fn star(&self, a: &f64) -> Result<f64, Undefined> {
        if 1.0 - a > ROUNDING_SLACK { Ok(1.0 / (1.0 - a)) } else { Err(DIVERGES) }
    }
}

/// The log semiring: [`Series`] on `−ln` of each number, as in OpenFst. `⊙` is `+`, and no path is `+∞`.
///
/// ```
/// use semipath_algebras::{Log, Semiring};
///
/// // Twice e⁻¹⁰⁰⁰⁰, which no float can hold.
/// assert_eq!(Log.add(&10_000.0, &10_000.0), 10_000.0 - 2f64.ln());
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Log;

impl Semiring for Log {
    type Value = f64;
    const LAWS: Laws = Laws::COMMUTATIVE;

    #[inline]
    fn zero(&self) -> f64 {
        f64::INFINITY
    }
    #[inline]
    fn one(&self) -> f64 {
        0.0
    }
    #[inline]
    fn add(&self, a: &f64, b: &f64) -> f64 {
        let (least, gap) = (a.min(*b), (a - b).abs());
        // The gap is NaN between two zeros.
        if gap < 745.0 { least - libm::log1p(libm::exp(-gap)) } else { least }
    }
    #[inline]
    fn mul(&self, a: &f64, b: &f64) -> f64 {
        a + b
    }
    #[inline]
    fn is_zero(&self, value: &f64) -> bool {
        *value == f64::INFINITY
    }
    fn validate(&self, value: &f64) -> Result<(), Undefined> {
        match value.abs() <= 1e290 || self.is_zero(value) {
            true => Ok(()),
            false => Err(Undefined::new("a logarithm must be +∞ or a number within ±1e290")),
        }
    }
}

impl ClosedSemiring for Log {
    #[inline]
    fn star(&self, a: &f64) -> Result<f64, Undefined> {
        match *a {
            a if a > 1.0 => Ok(libm::log1p(-libm::exp(-a))),
            a if a > ROUNDING_SLACK => Ok(libm::log(-libm::expm1(-a))),
            _ => Err(DIVERGES),
        }
    }
}
