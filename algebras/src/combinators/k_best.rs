use alloc::vec::Vec;

use super::bounded::sum_of_powers;
use crate::{ClosedSemiring, Interruption, Laws, Semiring, Undefined};

/// The values of the `k` best paths in a [selective](Laws::SELECTIVE) algebra, best first.
///
/// Paths may repeat vertices, and different paths of equal value each count. An edge's weight is a
/// list of one value. Over [`Witnessed`](crate::Witnessed) values it gives the paths as well. A
/// product takes O(k log k) operations of the inner algebra.
#[derive(Clone, Copy, Debug)]
pub struct KBest<A> {
    algebra: A,
    k: usize,
}

impl<A: Semiring> KBest<A> {
    /// Fails to compile unless `algebra` is selective.
    pub const fn new(algebra: A, k: usize) -> Self {
        const { assert!(A::LAWS.contains(Laws::SELECTIVE), "KBest needs a selective algebra") };
        Self { algebra, k }
    }
}

impl<A: Semiring<Value: PartialEq>> KBest<A> {
    fn best_of(&self, values: impl Iterator<Item = A::Value>) -> Vec<A::Value> {
        let zero = self.algebra.zero();
        let mut values: Vec<_> = values.filter(|value| *value != zero).collect();
        values.sort_by(|a, b| self.algebra.prefers(b, a).cmp(&self.algebra.prefers(a, b)));
        values.truncate(self.k);
        values
    }
}

impl<A: Semiring<Value: PartialEq>> Semiring for KBest<A> {
    type Value = Vec<A::Value>;
    const LAWS: Laws = A::LAWS.shared_with(Laws::COMMUTATIVE);
    const EQUALITY_IS_COMPLETE: bool = A::EQUALITY_IS_COMPLETE;

    fn zero(&self) -> Self::Value {
        Vec::new()
    }

    fn one(&self) -> Self::Value {
        self.best_of([self.algebra.one()].into_iter())
    }

    fn add(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        self.best_of(a.iter().chain(b).cloned())
    }

    fn mul(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        // The product of the ith and the jth is no better than i × j - 1 others.
        let pairs = (1..).zip(a).flat_map(|(i, a)| b.iter().take(self.k / i).map(move |b| (a, b)));
        self.best_of(pairs.map(|(a, b)| self.algebra.mul(a, b)))
    }

    fn is_zero(&self, value: &Self::Value) -> bool {
        value.is_empty()
    }

    fn checkpoint(&self) -> Result<(), Interruption> {
        self.algebra.checkpoint()
    }

    #[inline]
    fn has_overflowed(&self, value: &Self::Value) -> bool {
        value.iter().any(|value| self.algebra.has_overflowed(value))
    }

    fn validate(&self, value: &Self::Value) -> Result<(), Undefined> {
        value.iter().try_for_each(|value| self.algebra.validate(value))?;
        let is_sorted = value.is_sorted_by(|a, b| !self.algebra.prefers(b, a));
        if is_sorted {
            Ok(())
        } else {
            Err(Undefined::new("the values are not in order, best first"))
        }
    }
}

impl<A: ClosedSemiring<Value: PartialEq>> ClosedSemiring for KBest<A> {
    fn star(&self, a: &Self::Value) -> Result<Self::Value, Undefined> {
        match a.first() {
            Some(best) if self.algebra.prefers(best, &self.algebra.one()) => {
                Ok(alloc::vec![self.algebra.star(best)?; self.k])
            }
            _ => Ok(sum_of_powers(self, a, self.k)),
        }
    }
}
