use crate::{Action, Direction};

/// One action on `N` states at once, which solves `N` problems in one pass. For plain numbers the
/// lanes become vector instructions.
#[derive(Clone, Copy, Debug, Default)]
pub struct Lanes<X, const N: usize>(pub X);

impl<X: Action, const N: usize> Action for Lanes<X, N> {
    type Weight = X::Weight;
    type State = [X::State; N];
    const DIRECTION: Direction = X::DIRECTION;

    #[inline(always)]
    fn bottom(&self) -> Self::State {
        core::array::from_fn(|_| self.0.bottom())
    }

    #[inline(always)]
    fn join(&self, state: &mut Self::State, other: &Self::State) {
        for lane in 0..N {
            self.0.join(&mut state[lane], &other[lane]);
        }
    }

    #[inline(always)]
    fn apply(&self, state: &Self::State, weight: &X::Weight) -> Self::State {
        let mut result = state.clone();
        self.apply_assign(&mut result, weight);
        result
    }

    #[inline(always)]
    fn apply_assign(&self, state: &mut Self::State, weight: &X::Weight) {
        for lane in state {
            self.0.apply_assign(lane, weight);
        }
    }

    #[inline(always)]
    fn join_applied(&self, target: &mut Self::State, source: &Self::State, weight: &X::Weight) {
        for lane in 0..N {
            self.0.join_applied(&mut target[lane], &source[lane], weight);
        }
    }

    #[inline(always)]
    fn is_bottom(&self, state: &Self::State) -> bool {
        // No early exit, so that it is one vector comparison.
        state.iter().fold(true, |all, lane| all & self.0.is_bottom(lane))
    }

    #[inline]
    fn state_has_overflowed(&self, state: &Self::State) -> bool {
        state.iter().any(|lane| self.0.state_has_overflowed(lane))
    }
}
