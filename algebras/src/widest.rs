use crate::marker::marker_algebra;
use crate::semiring::replace_and_compare;
use crate::{ClosedSemiring, Laws, Semiring, Undefined};

/// The capacity of a path: that of its narrowest edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Width<T> {
    /// There is no path.
    Unreachable,
    /// The narrowest edge has this capacity.
    Finite(T),
    /// The path has no edge to narrow it.
    Unlimited,
}

impl<T> From<T> for Width<T> {
    fn from(capacity: T) -> Self {
        Self::Finite(capacity)
    }
}

marker_algebra! {
    /// Widest or bottleneck paths over any ordered type: `⊕` is the maximum and `⊙` the minimum.
    Widest<T>
}

impl<T: PartialOrd + Clone> Semiring for Widest<T> {
    type Value = Width<T>;
    const LAWS: Laws = Laws::SELECTIVE.and(Laws::ABSORPTIVE).and(Laws::COMMUTATIVE);

    #[inline]
    fn zero(&self) -> Width<T> {
        Width::Unreachable
    }
    #[inline]
    fn one(&self) -> Width<T> {
        Width::Unlimited
    }
    #[inline]
    fn add(&self, a: &Width<T>, b: &Width<T>) -> Width<T> {
        if b > a { b.clone() } else { a.clone() }
    }
    #[inline]
    fn mul(&self, a: &Width<T>, b: &Width<T>) -> Width<T> {
        if b < a { b.clone() } else { a.clone() }
    }
    #[inline]
    fn add_and_compare(&self, sum: &mut Self::Value, term: &Self::Value) -> Option<bool> {
        Some(replace_and_compare(sum, self.add(sum, term)))
    }
    #[inline]
    fn is_zero(&self, value: &Width<T>) -> bool {
        matches!(value, Width::Unreachable)
    }
    #[inline]
    fn validate(&self, value: &Width<T>) -> Result<(), Undefined> {
        value.partial_cmp(value).map(drop).ok_or(Undefined::new("the capacity is NaN"))
    }
}

impl<T: PartialOrd + Clone> ClosedSemiring for Widest<T> {
    #[inline]
    fn star(&self, _: &Width<T>) -> Result<Width<T>, Undefined> {
        Ok(self.one())
    }
}
