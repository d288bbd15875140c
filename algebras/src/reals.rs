use num_traits::float::FloatCore;

use crate::marker::marker_algebra;
use crate::{ClosedSemiring, Laws, Semiring, Undefined};

marker_algebra! {
    /// Floating-point numbers under `+` and `×`, with `a* = 1 / (1 − a)`.
    ///
    /// The star fails when `a` is 1 to within rounding, since the quotient would then be noise. As
    /// in any field it is defined for `|a| > 1`, where it solves the equations but sums no series.
    ///
    /// A query is refused if a result, or a part of one, is too large for `T`.
    Reals<T = f64>
}

/// How many units of rounding may part a sum of probabilities from 1.
pub(crate) const ROUNDING_SLACK: u8 = 16;

impl<T: FloatCore + From<u8>> Semiring for Reals<T> {
    type Value = T;
    const LAWS: Laws = Laws::COMMUTATIVE;

    #[inline]
    fn zero(&self) -> T {
        T::zero()
    }
    #[inline]
    fn one(&self) -> T {
        T::one()
    }
    #[inline]
    fn add(&self, a: &T, b: &T) -> T {
        *a + *b
    }
    #[inline]
    fn mul(&self, a: &T, b: &T) -> T {
        // Zero means no path, so it must annihilate even a value that overflowed to infinity.
        if a.is_zero() | b.is_zero() { T::zero() } else { *a * *b }
    }
    #[inline]
    fn is_zero(&self, value: &T) -> bool {
        value.is_zero()
    }
    #[inline]
    fn has_overflowed(&self, value: &T) -> bool {
        !value.is_finite()
    }
    #[inline]
    fn validate(&self, value: &T) -> Result<(), Undefined> {
        if value.is_finite() {
            Ok(())
        } else {
            Err(Undefined::new("the number is NaN or infinite"))
        }
    }
}

impl<T: FloatCore + From<u8>> ClosedSemiring for Reals<T> {
    #[inline]
    fn star(&self, a: &T) -> Result<T, Undefined> {
        self.validate(a)?;
        let pivot = T::one() - *a;
        if pivot.abs() <= T::epsilon() * ROUNDING_SLACK.into() {
            return Err(Undefined::new("their weights sum to 1"));
        }
        Ok(pivot.recip())
    }
}
