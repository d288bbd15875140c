use alloc::vec::Vec;
use core::cmp::Ordering;
use core::marker::PhantomData;

use crate::semiring::replace_and_compare;
use crate::{ClosedSemiring, Laws, Length, Semiring, Undefined};

/// Paths with `N` costs that are not negative: the value is the Pareto front, those costs that no other
/// path matches in all and beats in one.
///
/// A front can be exponentially large. One past the limit is never cut short: it counts as an overflow,
/// as does a cost too large for `T`, and the query that needs it is refused.
///
/// ```
/// use semipath_algebras::{Front, Pareto, Semiring};
///
/// let fronts = Pareto::new(100);
/// let ways = [[1, 9], [5, 5], [6, 5]].map(Front::from);
/// assert_eq!(fronts.add(&fronts.add(&ways[0], &ways[1]), &ways[2]).costs(), Some(&[[1, 9], [5, 5]][..]));
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Pareto<T, const N: usize> {
    limit: usize,
    costs: PhantomData<T>,
}

/// A value of [`Pareto`]. That of an edge comes `from` its costs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Front<T, const N: usize>(Option<Vec<[T; N]>>);

impl<T, const N: usize> Front<T, N> {
    /// In lexicographic order, and empty for no path. `None` after an overflow.
    pub fn costs(&self) -> Option<&[[T; N]]> {
        self.0.as_deref()
    }
}

impl<T, const N: usize> From<[T; N]> for Front<T, N> {
    fn from(costs: [T; N]) -> Self {
        Self(Some(alloc::vec![costs]))
    }
}

impl<T: Length, const N: usize> Pareto<T, N> {
    /// No front may have more than `limit` points, those of parts of paths included.
    pub fn new(limit: usize) -> Self {
        Self { limit, costs: PhantomData }
    }

    fn undominated(&self, mut points: Vec<[T; N]>) -> Option<Vec<[T; N]>> {
        points.sort_by(|a, b| a.partial_cmp(b).unwrap_or(Ordering::Equal));
        let mut front: Vec<[T; N]> = Vec::new();
        for point in points {
            // With two costs, only the last point can dominate a later one.
            let mut rivals = front.iter().rev().take(if N <= 2 { 1 } else { usize::MAX });
            if !rivals.any(|rival| rival.iter().zip(&point).all(|(a, b)| a <= b)) {
                if front.len() == self.limit {
                    return None;
                }
                front.push(point);
            }
        }
        Some(front)
    }

    fn product(&self, a: &[[T; N]], b: &[[T; N]]) -> Option<Vec<[T; N]>> {
        let mut points = Vec::new();
        for (mut sum, other) in a.iter().flat_map(|&a| b.iter().map(move |b| (a, b))) {
            for (sum, &cost) in sum.iter_mut().zip(other) {
                *sum = sum.checked_sum(cost)?;
            }
            points.push(sum);
            // Memory stays in proportion to the limit.
            if points.len() / 1024 > self.limit {
                points = self.undominated(points)?;
            }
        }
        self.undominated(points)
    }
}

impl<T: Length, const N: usize> Semiring for Pareto<T, N> {
    type Value = Front<T, N>;
    const LAWS: Laws = Laws::ABSORPTIVE.and(Laws::COMMUTATIVE);

    fn zero(&self) -> Self::Value {
        Front(Some(Vec::new()))
    }
    fn one(&self) -> Self::Value {
        [T::ZERO; N].into()
    }
    fn add(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        Front(a.costs().zip(b.costs()).and_then(|(a, b)| self.undominated([a, b].concat())))
    }
    fn mul(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        if self.is_zero(a) || self.is_zero(b) {
            return self.zero();
        }
        Front(a.costs().zip(b.costs()).and_then(|(a, b)| self.product(a, b)))
    }
    fn add_and_compare(&self, sum: &mut Self::Value, term: &Self::Value) -> Option<bool> {
        Some(replace_and_compare(sum, self.add(sum, term)))
    }
    fn is_zero(&self, value: &Self::Value) -> bool {
        value.costs().is_some_and(<[_]>::is_empty)
    }
    fn has_overflowed(&self, value: &Self::Value) -> bool {
        value.0.is_none()
    }
    fn validate(&self, value: &Self::Value) -> Result<(), Undefined> {
        match value.0.iter().flatten().flatten().all(|cost| cost.is_finite() && *cost >= T::ZERO) {
            true => Ok(()),
            false => Err(Undefined::new("a cost must be finite and not negative")),
        }
    }
}

impl<T: Length, const N: usize> ClosedSemiring for Pareto<T, N> {
    fn star(&self, _: &Self::Value) -> Result<Self::Value, Undefined> {
        Ok(self.one())
    }
}
