//! The solve stage: running the propagation sequence, forward or reversed (Tarjan 1975, section 4).

use super::Program;
use super::program::{Move, Stage};
use crate::algebras::{Action, Direction, Laws};
use crate::support::{Id, vectorized, write_and_read};

impl Program {
    /// Turns the initial `states`, by position, into the solution. `laws` are those of the algebra
    /// that computed `tags`.
    pub(crate) fn propagate<X: Action>(
        &self,
        action: &X,
        laws: Laws,
        tags: &[X::Weight],
        states: &mut [X::State],
    ) {
        vectorized::<X::State, _>(
            #[inline(always)]
            || {
                let mut stages = self.stages.iter();
                while let Some(stage) = next(&mut stages, X::DIRECTION) {
                    match stage {
                        Stage::Block(index) => {
                            self.blocks[*index].propagate(action, laws, tags, states)
                        }
                        Stage::Moves(range) => {
                            let mut moves = self.moves[range.clone()].iter();
                            while let Some(step) = next(&mut moves, X::DIRECTION) {
                                run(action, laws, step.along(X::DIRECTION), tags, states);
                            }
                        }
                    }
                }
            },
        );
    }
}

impl Move {
    /// This move as a value travelling in `direction` takes it.
    #[inline(always)]
    pub(super) fn along(self, direction: Direction) -> Self {
        match direction {
            Direction::Forward => self,
            Direction::Backward => Self { from: self.to, to: self.from, tag: self.tag },
        }
    }
}

#[inline(always)]
fn next<I: DoubleEndedIterator>(items: &mut I, direction: Direction) -> Option<I::Item> {
    match direction {
        Direction::Forward => items.next(),
        Direction::Backward => items.next_back(),
    }
}

#[inline(always)]
fn run<X: Action>(action: &X, laws: Laws, step: Move, tags: &[X::Weight], states: &mut [X::State]) {
    let (from, to, tag) = (step.from.index(), step.to.index(), &tags[step.tag.index()]);
    if action.is_bottom(&states[from]) {
        return;
    }
    if from != to {
        pass(action, states, from, to, tag);
    } else if !laws.contains(Laws::ABSORPTIVE) {
        states[to] = action.apply(&states[to], tag);
    }
}

/// `x(to) ⊕= x(from) ⊙ tag`.
#[inline(always)]
pub(super) fn pass<X: Action>(
    action: &X,
    states: &mut [X::State],
    from: usize,
    to: usize,
    tag: &X::Weight,
) {
    if const { core::mem::needs_drop::<X::State>() } {
        let (target, source) = write_and_read(states, to, from);
        action.join_applied(target, source, tag);
    } else {
        // A copy cannot alias the target, which lets wide states be vectorised.
        let source = states[from].clone();
        action.join_applied(&mut states[to], &source, tag);
    }
}
