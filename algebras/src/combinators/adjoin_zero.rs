use crate::{ClosedSemiring, Interruption, Laws, Semiring, Undefined};

/// A closed semiring but for its zero, as is usual where every value describes at least one path.
/// [`AdjoinZero`] completes it. The methods are those of [`Semiring`] and [`ClosedSemiring`].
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
    fn add_product(&self, sum: &mut Self::Value, a: &Self::Value, b: &Self::Value) {
        if let Some(product) = self.mul(a, b) {
            *sum = Some(match sum.take() {
                Some(sum) => self.0.add(&sum, &product),
                None => product,
            });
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
