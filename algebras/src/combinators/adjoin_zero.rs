use crate::{ClosedSemiring, Interruption, Laws, Semiring, Undefined};

/// A closed semiring but for its zero, as is usual where every value describes at least one path.
/// [`AdjoinZero`] completes it. The methods are those of [`Semiring`] and [`ClosedSemiring`].
#[diagnostic::on_unimplemented(
    message = "`{Self}` does not say how its functions compose",
    note = "implement `WithoutZero` for it: `one`, `add`, `mul` and `star`"
)]
pub trait WithoutZero {
    /// The worth of a set of paths that is not empty.
    type Value: Clone;

    /// The further laws that hold.
    const LAWS: Laws = Laws::NONE;

    /// As [`Semiring::EQUALITY_IS_COMPLETE`].
    const EQUALITY_IS_COMPLETE: bool = true;

    /// The worth of the empty path.
    fn one(&self) -> Self::Value;

    /// Either `a` or `b`.
    fn add(&self, a: &Self::Value, b: &Self::Value) -> Self::Value;

    /// First `a`, then `b`.
    fn mul(&self, a: &Self::Value, b: &Self::Value) -> Self::Value;

    /// `a`, any number of times.
    ///
    /// # Errors
    /// Why there is no such value.
    fn star(&self, a: &Self::Value) -> Result<Self::Value, Undefined>;

    /// As [`Semiring::add_assign`].
    #[inline]
    fn add_assign(&self, sum: &mut Self::Value, term: &Self::Value) {
        *sum = self.add(sum, term);
    }

    /// As [`Semiring::add_product`].
    #[inline]
    fn add_product(&self, sum: &mut Self::Value, a: &Self::Value, b: &Self::Value) {
        self.add_assign(sum, &self.mul(a, b));
    }

    /// As [`Semiring::mul_assign`].
    #[inline]
    fn mul_assign(&self, product: &mut Self::Value, last: &Self::Value) {
        *product = self.mul(product, last);
    }

    /// As [`Semiring::premul_assign`].
    #[inline]
    fn premul_assign(&self, product: &mut Self::Value, first: &Self::Value) {
        *product = self.mul(first, product);
    }

    /// As [`Semiring::add_and_compare`].
    #[inline]
    fn add_and_compare(&self, sum: &mut Self::Value, term: &Self::Value) -> Option<bool> {
        self.add_assign(sum, term);
        None
    }

    /// Whether the work may go on: see [`Semiring::checkpoint`].
    ///
    /// # Errors
    /// Your own error.
    #[inline]
    fn checkpoint(&self) -> Result<(), Interruption> {
        Ok(())
    }
}

impl<A: WithoutZero + ?Sized> WithoutZero for &A {
    type Value = A::Value;
    const LAWS: Laws = A::LAWS;
    const EQUALITY_IS_COMPLETE: bool = A::EQUALITY_IS_COMPLETE;

    fn one(&self) -> A::Value {
        (**self).one()
    }
    fn add(&self, a: &A::Value, b: &A::Value) -> A::Value {
        (**self).add(a, b)
    }
    fn mul(&self, a: &A::Value, b: &A::Value) -> A::Value {
        (**self).mul(a, b)
    }
    fn star(&self, a: &A::Value) -> Result<A::Value, Undefined> {
        (**self).star(a)
    }
    fn add_assign(&self, sum: &mut A::Value, term: &A::Value) {
        (**self).add_assign(sum, term);
    }
    fn add_product(&self, sum: &mut A::Value, a: &A::Value, b: &A::Value) {
        (**self).add_product(sum, a, b);
    }
    fn mul_assign(&self, product: &mut A::Value, last: &A::Value) {
        (**self).mul_assign(product, last);
    }
    fn premul_assign(&self, product: &mut A::Value, first: &A::Value) {
        (**self).premul_assign(product, first);
    }
    fn add_and_compare(&self, sum: &mut A::Value, term: &A::Value) -> Option<bool> {
        (**self).add_and_compare(sum, term)
    }
    fn checkpoint(&self) -> Result<(), Interruption> {
        (**self).checkpoint()
    }
}

/// Adds `None` as the zero that an algebra lacks.
#[derive(Clone, Copy, Debug, Default)]
pub struct AdjoinZero<A>(pub A);

impl<A: WithoutZero> Semiring for AdjoinZero<A> {
    type Value = Option<A::Value>;
    const LAWS: Laws = A::LAWS;
    const EQUALITY_IS_COMPLETE: bool = A::EQUALITY_IS_COMPLETE;

    #[inline]
    fn zero(&self) -> Self::Value {
        None
    }
    #[inline]
    fn one(&self) -> Self::Value {
        Some(self.0.one())
    }
    #[inline]
    fn add(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        match (a, b) {
            (Some(a), Some(b)) => Some(self.0.add(a, b)),
            (only, None) | (None, only) => only.clone(),
        }
    }
    #[inline]
    fn mul(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        Some(self.0.mul(a.as_ref()?, b.as_ref()?))
    }
    #[inline]
    fn add_assign(&self, sum: &mut Self::Value, term: &Self::Value) {
        match (sum.as_mut(), term) {
            (_, None) => {}
            (None, _) => sum.clone_from(term),
            (Some(sum), Some(term)) => self.0.add_assign(sum, term),
        }
    }
    #[inline]
    fn add_product(&self, sum: &mut Self::Value, a: &Self::Value, b: &Self::Value) {
        let (Some(a), Some(b)) = (a, b) else { return };
        match sum {
            Some(sum) => self.0.add_product(sum, a, b),
            None => *sum = Some(self.0.mul(a, b)),
        }
    }
    #[inline]
    fn mul_assign(&self, product: &mut Self::Value, last: &Self::Value) {
        match (product.as_mut(), last) {
            (Some(product), Some(last)) => self.0.mul_assign(product, last),
            _ => *product = None,
        }
    }
    #[inline]
    fn premul_assign(&self, product: &mut Self::Value, first: &Self::Value) {
        match (product.as_mut(), first) {
            (Some(product), Some(first)) => self.0.premul_assign(product, first),
            _ => *product = None,
        }
    }
    #[inline]
    fn add_and_compare(&self, sum: &mut Self::Value, term: &Self::Value) -> Option<bool> {
        match (sum.as_mut(), term) {
            (_, None) => Some(false),
            (None, _) => {
                sum.clone_from(term);
                Some(true)
            }
            (Some(sum), Some(term)) => self.0.add_and_compare(sum, term),
        }
    }
    #[inline]
    fn checkpoint(&self) -> Result<(), Interruption> {
        self.0.checkpoint()
    }
    #[inline]
    fn is_zero(&self, value: &Self::Value) -> bool {
        value.is_none()
    }
}

impl<A: WithoutZero> ClosedSemiring for AdjoinZero<A> {
    fn star(&self, a: &Self::Value) -> Result<Self::Value, Undefined> {
        a.as_ref().map_or_else(|| Ok(self.0.one()), |a| self.0.star(a)).map(Some)
    }
}
