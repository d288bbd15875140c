use crate::{Action, ClosedSemiring, Direction, Interruption, Laws, Semiring, Undefined};

/// An algebra with its products taken in the other order, or an action run the other way.
///
/// The two go together: to solve a backward problem with transfer functions `F`, factor with
/// `Opposite(F)` and propagate with `Opposite(F)`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Opposite<A>(pub A);

impl<A: Semiring> Semiring for Opposite<A> {
    type Value = A::Value;
    const LAWS: Laws = A::LAWS;
    const EQUALITY_IS_COMPLETE: bool = A::EQUALITY_IS_COMPLETE;

    #[inline]
    fn zero(&self) -> A::Value {
        self.0.zero()
    }
    #[inline]
    fn one(&self) -> A::Value {
        self.0.one()
    }
    #[inline]
    fn add(&self, a: &A::Value, b: &A::Value) -> A::Value {
        self.0.add(a, b)
    }
    #[inline]
    fn mul(&self, a: &A::Value, b: &A::Value) -> A::Value {
        self.0.mul(b, a)
    }
    #[inline]
    fn add_assign(&self, sum: &mut A::Value, term: &A::Value) {
        self.0.add_assign(sum, term);
    }
    #[inline]
    fn add_product(&self, sum: &mut A::Value, a: &A::Value, b: &A::Value) {
        self.0.add_product(sum, b, a);
    }
    #[inline]
    fn mul_assign(&self, product: &mut A::Value, last: &A::Value) {
        self.0.premul_assign(product, last);
    }
    #[inline]
    fn premul_assign(&self, product: &mut A::Value, first: &A::Value) {
        self.0.mul_assign(product, first);
    }
    #[inline]
    fn add_and_compare(&self, sum: &mut A::Value, term: &A::Value) -> Option<bool> {
        self.0.add_and_compare(sum, term)
    }
    #[inline]
    fn is_zero(&self, value: &A::Value) -> bool {
        self.0.is_zero(value)
    }
    #[inline]
    fn has_overflowed(&self, value: &A::Value) -> bool {
        self.0.has_overflowed(value)
    }
    #[inline]
    fn validate(&self, value: &A::Value) -> Result<(), Undefined> {
        self.0.validate(value)
    }
    #[inline]
    fn checkpoint(&self) -> Result<(), Interruption> {
        self.0.checkpoint()
    }
    #[inline]
    fn rank(&self, value: &A::Value) -> Option<u64> {
        self.0.rank(value)
    }
    #[inline]
    fn prefers(&self, a: &A::Value, b: &A::Value) -> bool
    where
        A::Value: PartialEq,
    {
        self.0.prefers(a, b)
    }
}

impl<A: ClosedSemiring> ClosedSemiring for Opposite<A> {
    #[inline]
    fn star(&self, a: &A::Value) -> Result<A::Value, Undefined> {
        self.0.star(a)
    }
}

impl<X: Action> Action for Opposite<X> {
    type Weight = X::Weight;
    type State = X::State;
    const DIRECTION: Direction = X::DIRECTION.reversed();

    #[inline]
    fn bottom(&self) -> X::State {
        self.0.bottom()
    }
    #[inline]
    fn join(&self, state: &mut X::State, other: &X::State) {
        self.0.join(state, other);
    }
    #[inline]
    fn apply(&self, state: &X::State, weight: &X::Weight) -> X::State {
        self.0.apply(state, weight)
    }
    #[inline]
    fn apply_assign(&self, state: &mut X::State, weight: &X::Weight) {
        self.0.apply_assign(state, weight);
    }
    #[inline]
    fn join_applied(&self, target: &mut X::State, source: &X::State, weight: &X::Weight) {
        self.0.join_applied(target, source, weight);
    }
    #[inline]
    fn is_bottom(&self, state: &X::State) -> bool {
        self.0.is_bottom(state)
    }
    #[inline]
    fn state_has_overflowed(&self, state: &X::State) -> bool {
        self.0.state_has_overflowed(state)
    }
}
