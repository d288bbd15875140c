use crate::semiring::replace_and_compare;
use crate::{ClosedSemiring, Laws, Semiring, Undefined};

/// Most reliable paths, over probabilities: `⊕` is the maximum and `⊙` the product.
///
/// Zero means no path, so a product never underflows to it: it stops at `f64::MIN_POSITIVE`, about
/// 10⁻³⁰⁸. To tell such paths apart, use [`MinPlus`](crate::MinPlus) on negative logarithms.
#[derive(Clone, Copy, Debug, Default)]
pub struct Reliability;

impl Semiring for Reliability {
    type Value = f64;
    const LAWS: Laws = Laws::SELECTIVE.and(Laws::ABSORPTIVE).and(Laws::COMMUTATIVE);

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
        if b > a { *b } else { *a }
    }
    #[inline]
    fn mul(&self, a: &f64, b: &f64) -> f64 {
        (a * b).max(a.min(*b).min(f64::MIN_POSITIVE))
    }
    #[inline]
    fn add_and_compare(&self, sum: &mut Self::Value, term: &Self::Value) -> Option<bool> {
        Some(replace_and_compare(sum, self.add(sum, term)))
    }
    #[inline]
    fn is_zero(&self, value: &f64) -> bool {
        *value == 0.0
    }
    #[inline]
    fn validate(&self, value: &f64) -> Result<(), Undefined> {
        if (0.0..=1.0).contains(value) {
            Ok(())
        } else {
            Err(Undefined::new("a probability must be from 0 to 1"))
        }
    }
    #[inline]
    fn rank(&self, value: &f64) -> Option<u64> {
        1f64.to_bits().checked_sub((value + 0.0).to_bits())
    }
}

impl ClosedSemiring for Reliability {
    #[inline]
    fn star(&self, _: &f64) -> Result<f64, Undefined> {
        Ok(1.0)
    }
}
