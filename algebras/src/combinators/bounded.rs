use crate::{ClosedSemiring, Laws, Semiring, Undefined};

/// Gives a star to a semiring in which powers past the `k`th add nothing:
/// `1 ⊕ x ⊕ … ⊕ xᵏ⁺¹ = 1 ⊕ x ⊕ … ⊕ xᵏ` (Tarjan's axiom AB). The star takes O(log k) operations.
#[derive(Clone, Copy, Debug)]
pub struct Bounded<A> {
    algebra: A,
    k: usize,
}

impl<A> Bounded<A> {
    /// `k` may be larger than needed, but never smaller. The law checker can test it.
    pub const fn new(algebra: A, k: usize) -> Self {
        Self { algebra, k }
    }
}

/// The sum of the powers of `x` up to the `k`th at least, by repeated squaring.
pub(super) fn sum_of_powers<A: Semiring>(algebra: &A, x: &A::Value, k: usize) -> A::Value {
    let mut sum = algebra.add(&algebra.one(), x);
    let mut power = x.clone();
    for _ in 0..k.checked_ilog2().map_or(0, |log| log + 1) {
        if A::LAWS.contains(Laws::IDEMPOTENT) {
            sum = algebra.mul(&sum, &sum);
        } else {
            // Squaring the sum would count powers twice.
            power = algebra.mul(&power, &power);
            sum = algebra.add(&sum, &algebra.mul(&sum, &power));
        }
    }
    sum
}

impl<A: Semiring> Semiring for Bounded<A> {
    type Value = A::Value;
    const LAWS: Laws = A::LAWS;
    const EQUALITY_IS_COMPLETE: bool = A::EQUALITY_IS_COMPLETE;

    crate::semiring::forward_to!(self => self.algebra);
}

impl<A: Semiring> ClosedSemiring for Bounded<A> {
    fn star(&self, a: &A::Value) -> Result<A::Value, Undefined> {
        Ok(sum_of_powers(&self.algebra, a, self.k))
    }
}
