use crate::algebras::{
    ClosedSemiring, Distance, Length, MaxPlus, MinPlus, Overflow, Reliability, Widest, Width,
};

/// A [selective](crate::algebras::Laws::SELECTIVE) algebra, as a way to compare paths. Implement it
/// for an algebra of your own to get every query of [`BestPaths`](super::BestPaths).
pub trait Metric: ClosedSemiring<Value: PartialEq> + Clone {
    /// What the caller gives for an edge.
    type Weight: Clone;

    /// The value of a path of one edge.
    fn edge(&self, weight: Self::Weight) -> Self::Value;

    /// The weight as a whole length, if this is min-plus. Other crates cannot name the argument, so
    /// they can neither call nor override it.
    #[doc(hidden)]
    #[inline]
    fn to_whole(_: &Self::Weight, _: Private) -> Option<u64> {
        None
    }

    #[doc(hidden)]
    #[inline]
    fn from_whole(_: u64, _: Private) -> Option<Self::Value> {
        None
    }
}

#[derive(Debug)]
pub struct Private;

impl<T: Length> Metric for MinPlus<T> {
    type Weight = T;

    #[inline]
    fn to_whole(length: &T, _: Private) -> Option<u64> {
        length.to_whole()
    }

    #[inline]
    fn from_whole(whole: u64, _: Private) -> Option<Distance<T>> {
        Some(T::from_whole(whole).map_or(Distance::Overflow(Overflow::Above), Distance::Finite))
    }

    #[inline]
    fn edge(&self, length: T) -> Distance<T> {
        Distance::Finite(length)
    }
}

impl<T: Length> Metric for MaxPlus<T> {
    type Weight = T;

    #[inline]
    fn edge(&self, length: T) -> Distance<T> {
        Distance::Finite(length)
    }
}

impl<T: PartialOrd + Clone> Metric for Widest<T> {
    type Weight = T;

    #[inline]
    fn edge(&self, capacity: T) -> Width<T> {
        Width::Finite(capacity)
    }
}

impl Metric for Reliability {
    type Weight = f64;

    #[inline]
    fn edge(&self, probability: f64) -> f64 {
        probability
    }
}
