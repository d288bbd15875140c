use crate::{ClosedSemiring, Interruption, Laws, Semiring, Undefined};

/// Two algebras side by side, to solve two problems in one pass. The two sums may pick different
/// paths.
#[derive(Clone, Copy, Debug, Default)]
pub struct Product<A, B>(pub A, pub B);

impl<A: Semiring, B: Semiring> Semiring for Product<A, B> {
    type Value = (A::Value, B::Value);
    const LAWS: Laws =
        A::LAWS.shared_with(B::LAWS).shared_with(Laws::ABSORPTIVE.and(Laws::COMMUTATIVE));
    const EQUALITY_IS_COMPLETE: bool = A::EQUALITY_IS_COMPLETE && B::EQUALITY_IS_COMPLETE;

    #[inline]
    fn zero(&self) -> Self::Value {
        (self.0.zero(), self.1.zero())
    }
    #[inline]
    fn one(&self) -> Self::Value {
        (self.0.one(), self.1.one())
    }
    #[inline]
    fn add(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        (self.0.add(&a.0, &b.0), self.1.add(&a.1, &b.1))
    }
    #[inline]
    fn mul(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        (self.0.mul(&a.0, &b.0), self.1.mul(&a.1, &b.1))
    }
    #[inline]
    fn add_product(&self, sum: &mut Self::Value, a: &Self::Value, b: &Self::Value) {
        self.0.add_product(&mut sum.0, &a.0, &b.0);
        self.1.add_product(&mut sum.1, &a.1, &b.1);
    }
    #[inline]
    fn add_assign(&self, sum: &mut Self::Value, term: &Self::Value) {
        self.0.add_assign(&mut sum.0, &term.0);
        self.1.add_assign(&mut sum.1, &term.1);
    }
    #[inline]
    fn add_and_compare(&self, sum: &mut Self::Value, term: &Self::Value) -> Option<bool> {
        let first = self.0.add_and_compare(&mut sum.0, &term.0);
        let second = self.1.add_and_compare(&mut sum.1, &term.1);
        Some(first? | second?)
    }
    #[inline]
    fn mul_assign(&self, product: &mut Self::Value, last: &Self::Value) {
        self.0.mul_assign(&mut product.0, &last.0);
        self.1.mul_assign(&mut product.1, &last.1);
    }
    #[inline]
    fn premul_assign(&self, product: &mut Self::Value, first: &Self::Value) {
        self.0.premul_assign(&mut product.0, &first.0);
        self.1.premul_assign(&mut product.1, &first.1);
    }
    #[inline]
    fn is_zero(&self, value: &Self::Value) -> bool {
        self.0.is_zero(&value.0) && self.1.is_zero(&value.1)
    }
    #[inline]
    fn checkpoint(&self) -> Result<(), Interruption> {
        self.0.checkpoint().and_then(|()| self.1.checkpoint())
    }
    #[inline]
    fn has_overflowed(&self, value: &Self::Value) -> bool {
        self.0.has_overflowed(&value.0) || self.1.has_overflowed(&value.1)
    }
    fn validate(&self, value: &Self::Value) -> Result<(), Undefined> {
        self.0.validate(&value.0).and(self.1.validate(&value.1))
    }
}

impl<A: ClosedSemiring, B: ClosedSemiring> ClosedSemiring for Product<A, B> {
    fn star(&self, a: &Self::Value) -> Result<Self::Value, Undefined> {
        Ok((self.0.star(&a.0)?, self.1.star(&a.1)?))
    }
}
