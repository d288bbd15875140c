use crate::Semiring;

/// Which way values travel through a graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    /// Along the edges: a vertex gets the sum over the paths that end there.
    Forward,
    /// Against the edges: a vertex gets the sum over the paths that start there.
    Backward,
}

impl Direction {
    /// The other direction.
    #[must_use]
    pub const fn reversed(self) -> Self {
        match self {
            Self::Forward => Self::Backward,
            Self::Backward => Self::Forward,
        }
    }
}

/// Weights that act on values of another type, as transfer functions act on dataflow facts.
///
/// `join` is associative and commutative with identity `bottom`. Applying any weight to `bottom`,
/// or zero to any state, gives `bottom`; applying one changes nothing; applying `a ⊕ b` joins the
/// results of `a` and `b`. Going forward, applying `a ⊙ b` applies `a` first; going backward,
/// `b` first.
pub trait Action {
    /// The values of the algebra that acts.
    type Weight;
    /// What the weights act on.
    type State: Clone;

    /// The way in which states travel. [`Opposite`](crate::Opposite) turns it round.
    const DIRECTION: Direction = Direction::Forward;

    /// The state of a vertex that nothing reaches.
    fn bottom(&self) -> Self::State;

    /// `state = state ⊕ other`.
    fn join(&self, state: &mut Self::State, other: &Self::State);

    /// What `state` becomes across an edge or a path.
    fn apply(&self, state: &Self::State, weight: &Self::Weight) -> Self::State;

    /// Takes `state` across an edge or a path. Override it to reuse the memory of `state`.
    #[inline]
    fn apply_assign(&self, state: &mut Self::State, weight: &Self::Weight) {
        *state = self.apply(state, weight);
    }

    /// Joins `apply(source, weight)` into `target`. Override it to avoid the temporary.
    #[inline]
    fn join_applied(&self, target: &mut Self::State, source: &Self::State, weight: &Self::Weight) {
        self.join(target, &self.apply(source, weight));
    }

    /// Whether `state` is known to be `bottom`, so that work on it can be skipped. `false` is
    /// always a safe answer.
    #[inline]
    fn is_bottom(&self, _state: &Self::State) -> bool {
        false
    }

    /// As [`Semiring::has_overflowed`].
    #[inline]
    fn state_has_overflowed(&self, _state: &Self::State) -> bool {
        false
    }
}

/// An algebra acting on its own values, by multiplying them from the right.
#[derive(Clone, Copy, Debug, Default)]
pub struct Multiply<A>(pub A);

impl<A: Semiring> Action for Multiply<A> {
    type Weight = A::Value;
    type State = A::Value;

    #[inline]
    fn bottom(&self) -> A::Value {
        self.0.zero()
    }
    #[inline]
    fn join(&self, state: &mut A::Value, other: &A::Value) {
        self.0.add_assign(state, other);
    }
    #[inline]
    fn apply(&self, state: &A::Value, weight: &A::Value) -> A::Value {
        self.0.mul(state, weight)
    }
    #[inline]
    fn apply_assign(&self, state: &mut A::Value, weight: &A::Value) {
        self.0.mul_assign(state, weight);
    }
    #[inline]
    fn join_applied(&self, target: &mut A::Value, source: &A::Value, weight: &A::Value) {
        self.0.add_product(target, source, weight);
    }
    #[inline]
    fn is_bottom(&self, state: &A::Value) -> bool {
        self.0.is_zero(state)
    }
    #[inline]
    fn state_has_overflowed(&self, state: &A::Value) -> bool {
        self.0.has_overflowed(state)
    }
}

impl<X: Action + ?Sized> Action for &X {
    type Weight = X::Weight;
    type State = X::State;
    const DIRECTION: Direction = X::DIRECTION;

    #[inline]
    fn bottom(&self) -> X::State {
        (**self).bottom()
    }
    #[inline]
    fn join(&self, state: &mut X::State, other: &X::State) {
        (**self).join(state, other);
    }
    #[inline]
    fn apply(&self, state: &X::State, weight: &X::Weight) -> X::State {
        (**self).apply(state, weight)
    }
    #[inline]
    fn apply_assign(&self, state: &mut X::State, weight: &X::Weight) {
        (**self).apply_assign(state, weight);
    }
    #[inline]
    fn join_applied(&self, target: &mut X::State, source: &X::State, weight: &X::Weight) {
        (**self).join_applied(target, source, weight);
    }
    #[inline]
    fn is_bottom(&self, state: &X::State) -> bool {
        (**self).is_bottom(state)
    }
    #[inline]
    fn state_has_overflowed(&self, state: &X::State) -> bool {
        (**self).state_has_overflowed(state)
    }
}
