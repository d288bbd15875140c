use crate::{ClosedSemiring, Interruption, Laws, Semiring, Undefined};

/// The expectation semiring (Eisner 2002): pairs of a weight `p` and of `p` times a value that adds up
/// along a path. The second part of a sum over the first is the mean value of its paths.
///
/// ```
/// use semipath_algebras::{ClosedSemiring, Expectation, Series};
///
/// // A loop of length 3 that is taken with probability ½ adds 3 in the mean.
/// let algebra = Expectation(Series);
/// let (weight, weighted) = algebra.star(&algebra.edge(0.5, 3.0))?;
/// assert_eq!(weighted / weight, 3.0);
/// # Ok::<(), semipath_algebras::Undefined>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Expectation<A>(pub A);

impl<A: Semiring> Expectation<A> {
    /// An edge with this weight and this value.
    pub fn edge(&self, weight: A::Value, value: A::Value) -> (A::Value, A::Value) {
        let weighted = self.0.mul(&weight, &value);
        (weight, weighted)
    }
}

impl<A: Semiring> Semiring for Expectation<A> {
    type Value = (A::Value, A::Value);
    const LAWS: Laws = A::LAWS.shared_with(Laws::IDEMPOTENT.and(Laws::COMMUTATIVE));
    const EQUALITY_IS_COMPLETE: bool = A::EQUALITY_IS_COMPLETE;

    #[inline]
    fn zero(&self) -> Self::Value {
        (self.0.zero(), self.0.zero())
    }
    #[inline]
    fn one(&self) -> Self::Value {
        (self.0.one(), self.0.zero())
    }
    #[inline]
    fn add(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        (self.0.add(&a.0, &b.0), self.0.add(&a.1, &b.1))
    }
    #[inline]
    fn mul(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        (self.0.mul(&a.0, &b.0), self.0.add(&self.0.mul(&a.0, &b.1), &self.0.mul(&a.1, &b.0)))
    }
    #[inline]
    fn add_assign(&self, sum: &mut Self::Value, term: &Self::Value) {
        self.0.add_assign(&mut sum.0, &term.0);
        self.0.add_assign(&mut sum.1, &term.1);
    }
    #[inline]
    fn add_and_compare(&self, sum: &mut Self::Value, term: &Self::Value) -> Option<bool> {
        let first = self.0.add_and_compare(&mut sum.0, &term.0);
        let second = self.0.add_and_compare(&mut sum.1, &term.1);
        Some(first? | second?)
    }
    #[inline]
    fn add_product(&self, sum: &mut Self::Value, a: &Self::Value, b: &Self::Value) {
        self.0.add_product(&mut sum.0, &a.0, &b.0);
        let mut weighted = self.0.mul(&a.0, &b.1);
        self.0.add_product(&mut weighted, &a.1, &b.0);
        self.0.add_assign(&mut sum.1, &weighted);
    }
    #[inline]
    fn mul_assign(&self, product: &mut Self::Value, last: &Self::Value) {
        self.0.mul_assign(&mut product.1, &last.0);
        self.0.add_product(&mut product.1, &product.0, &last.1);
        self.0.mul_assign(&mut product.0, &last.0);
    }
    #[inline]
    fn premul_assign(&self, product: &mut Self::Value, first: &Self::Value) {
        self.0.premul_assign(&mut product.1, &first.0);
        self.0.add_product(&mut product.1, &first.1, &product.0);
        self.0.premul_assign(&mut product.0, &first.0);
    }
    #[inline]
    fn is_zero(&self, value: &Self::Value) -> bool {
        self.0.is_zero(&value.0) && self.0.is_zero(&value.1)
    }
    #[inline]
    fn has_overflowed(&self, value: &Self::Value) -> bool {
        self.0.has_overflowed(&value.0) || self.0.has_overflowed(&value.1)
    }
    #[inline]
    fn checkpoint(&self) -> Result<(), Interruption> {
        self.0.checkpoint()
    }
    fn validate(&self, value: &Self::Value) -> Result<(), Undefined> {
        self.0.validate(&value.0).and(self.0.validate(&value.1))
    }
}

impl<A: ClosedSemiring> ClosedSemiring for Expectation<A> {
    fn star(&self, a: &Self::Value) -> Result<Self::Value, Undefined> {
        let star = self.0.star(&a.0)?;
        let weighted = self.0.mul(&self.0.mul(&star, &a.1), &star);
        Ok((star, weighted))
    }
}
