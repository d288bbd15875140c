//! Many reachability problems at once, with a bit for each.

use core::marker::PhantomData;

use crate::algebras::{ClosedSemiring, Laws, Semiring, Undefined};

/// `W` words with the alignment of `Align`.
#[derive(Clone, Copy)]
pub(crate) struct Mask<const W: usize, Align>(pub(crate) [u64; W], pub(crate) [Align; 0]);

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(crate) struct CacheLine;

impl<const W: usize, Align> Mask<W, Align> {
    pub(crate) const NONE: Self = Self([0; W], []);
    pub(crate) const ALL: Self = Self([u64::MAX; W], []);
}

/// The Boolean algebra in each bit. An arc weighs the bits that it lets pass.
pub(crate) struct Masks<const W: usize, Align>(PhantomData<Align>);

impl<const W: usize, Align> Masks<W, Align> {
    pub(crate) const fn new() -> Self {
        Self(PhantomData)
    }
}

impl<const W: usize, Align: Copy> Semiring for Masks<W, Align> {
    type Value = Mask<W, Align>;
    const LAWS: Laws = Laws::ABSORPTIVE.and(Laws::COMMUTATIVE);

    #[inline(always)]
    fn zero(&self) -> Self::Value {
        Mask::NONE
    }
    #[inline(always)]
    fn one(&self) -> Self::Value {
        Mask::ALL
    }
    #[inline(always)]
    fn add(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        let mut sum = *a;
        for word in 0..W {
            sum.0[word] |= b.0[word];
        }
        sum
    }
    #[inline(always)]
    fn mul(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        let mut product = *a;
        for word in 0..W {
            product.0[word] &= b.0[word];
        }
        product
    }
}

impl<const W: usize, Align: Copy> ClosedSemiring for Masks<W, Align> {
    fn star(&self, _: &Self::Value) -> Result<Self::Value, Undefined> {
        Ok(self.one())
    }
}
