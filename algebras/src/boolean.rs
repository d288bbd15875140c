use crate::semiring::replace_and_compare;
use crate::{ClosedSemiring, Laws, Semiring, Undefined};

/// Reachability: `⊕` is or, `⊙` is and.
#[derive(Clone, Copy, Debug, Default)]
pub struct Boolean;

impl Semiring for Boolean {
    type Value = bool;
    const LAWS: Laws = Laws::ABSORPTIVE.and(Laws::SELECTIVE).and(Laws::COMMUTATIVE);

    #[inline]
    fn zero(&self) -> bool {
        false
    }
    #[inline]
    fn one(&self) -> bool {
        true
    }
    #[inline]
    fn add(&self, a: &bool, b: &bool) -> bool {
        a | b
    }
    #[inline]
    fn mul(&self, a: &bool, b: &bool) -> bool {
        a & b
    }
    #[inline]
    fn add_and_compare(&self, sum: &mut Self::Value, term: &Self::Value) -> Option<bool> {
        Some(replace_and_compare(sum, self.add(sum, term)))
    }
    #[inline]
    fn is_zero(&self, value: &bool) -> bool {
        !value
    }
    #[inline]
    fn rank(&self, value: &bool) -> Option<u64> {
        Some(u64::from(!value))
    }
}

impl ClosedSemiring for Boolean {
    #[inline]
    fn star(&self, _: &bool) -> Result<bool, Undefined> {
        Ok(true)
    }
}
