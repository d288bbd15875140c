//! Min-plus in bare 32-bit numbers, for lengths that are proved not to overflow them.

use alloc::vec::Vec;

use super::metric::{Metric, Private};
use crate::algebras::{ClosedSemiring, Laws, Semiring, Undefined};
use crate::support::vectorized;

/// Every length from here up is one value, "no path". Any two values add without wrapping.
pub(super) const NO_PATH: u32 = u32::MAX / 2;

#[inline(always)]
fn encode<M: Metric>(length: &M::Weight) -> u32 {
    M::to_whole(length, Private).map_or(NO_PATH, |whole| whole.min(NO_PATH.into()) as u32)
}

#[inline]
pub(super) fn decode<M: Metric>(metric: &M, length: u32) -> M::Value {
    M::from_whole(length.into(), Private)
        .filter(|_| length != NO_PATH)
        .unwrap_or_else(|| metric.zero())
}

/// The lengths in 32 bits, if they are whole, not negative, and keep every simple path below
/// [`NO_PATH`]. Otherwise they are handed back.
pub(super) fn narrow<M: Metric>(
    lengths: Vec<M::Weight>,
    vertex_count: usize,
) -> Result<Vec<u32>, Vec<M::Weight>> {
    if lengths.first().is_none_or(|first| encode::<M>(first) == NO_PATH) {
        return Err(lengths);
    }
    let (total, longest) = vectorized::<M::Weight, _>(
        #[inline(always)]
        || {
            let (mut total, mut longest) = (0, 0);
            for length in &lengths {
                total += u64::from(encode::<M>(length));
                longest = longest.max(encode::<M>(length));
            }
            (total, longest)
        },
    );
    if total.min(u64::from(longest) * vertex_count as u64) >= NO_PATH.into() {
        return Err(lengths);
    }
    Ok(lengths
        .into_iter()
        .map(|length| M::to_whole(&length, Private).unwrap_or_default() as u32)
        .collect())
}

/// An addition and a minimum for each step, with no branch, which is what vectors need.
#[derive(Clone, Copy, Debug)]
pub(super) struct Whole;

impl Semiring for Whole {
    type Value = u32;
    const LAWS: Laws = Laws::SELECTIVE.and(Laws::ABSORPTIVE).and(Laws::COMMUTATIVE);

    #[inline(always)]
    fn zero(&self) -> u32 {
        NO_PATH
    }
    #[inline(always)]
    fn one(&self) -> u32 {
        0
    }
    #[inline(always)]
    fn add(&self, a: &u32, b: &u32) -> u32 {
        (*a).min(*b)
    }
    #[inline(always)]
    fn mul(&self, a: &u32, b: &u32) -> u32 {
        (a + b).min(NO_PATH)
    }
    #[inline(always)]
    fn add_product(&self, sum: &mut u32, a: &u32, b: &u32) {
        *sum = (a + b).min(*sum);
    }
    #[inline(always)]
    fn is_zero(&self, value: &u32) -> bool {
        *value == NO_PATH
    }
    #[inline(always)]
    fn rank(&self, value: &u32) -> Option<u64> {
        Some((*value).into())
    }
    #[inline(always)]
    fn prefers(&self, a: &u32, b: &u32) -> bool {
        a < b
    }
}

impl ClosedSemiring for Whole {
    fn star(&self, _: &u32) -> Result<u32, Undefined> {
        Ok(0)
    }
}
