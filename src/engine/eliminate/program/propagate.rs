//! The solve stage: running the propagation sequence, forward or reversed (Tarjan 1975, section 4).

use alloc::vec::Vec;

use super::{Program, ProgramStage};
use crate::algebras::{Action, Direction, Interruption, Laws, Semiring};
use crate::engine::eliminate::instruction::Move;
use crate::engine::eliminate::states::{Starts, States};
use crate::support::{Id, vectorized};

impl Program {
    /// Turns the initial `values`, by position, into the solution. `algebra` computed `tags`.
    pub(crate) fn propagate<A: Semiring, X: Action<Weight = A::Value>>(
        &self,
        algebra: &A,
        action: &X,
        tags: &[A::Value],
        values: &mut [X::State],
        starts: Starts,
    ) -> Result<(), Interruption> {
        let span = starts.span();
        vectorized::<X::State, _>(
            #[inline(always)]
            move || {
                let mut marks = Vec::new();
                let mut states = States::new(action, values, starts, &mut marks);
                let mut stages = self.stages.iter();
                while let Some(stage) = next(&mut stages, X::DIRECTION) {
                    match stage {
                        ProgramStage::Block(index) => {
                            self.blocks[*index as usize].propagate(algebra, tags, &mut states)?
                        }
                        ProgramStage::Interior(_, inside)
                            if X::DIRECTION == Direction::Forward
                                && (span.end <= inside.range().start
                                    || inside.range().end <= span.start) => {}
                        ProgramStage::Moves(moves) | ProgramStage::Interior(moves, _) => {
                            let mut moves = self.moves[moves.range()].iter();
                            while let Some(step) = next(&mut moves, X::DIRECTION) {
                                run::<A, X>(step.along(X::DIRECTION), tags, &mut states);
                                algebra.checkpoint()?;
                            }
                        }
                    }
                }
                algebra.checkpoint()
            },
        )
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
fn run<A: Semiring, X: Action>(step: Move, tags: &[X::Weight], states: &mut States<X>) {
    let (from, to, tag) = (step.from.index(), step.to.index(), &tags[step.tag.index()]);
    if states.is_bottom(from) {
        return;
    }
    if from != to {
        states.pass(from, to, tag);
    } else if !A::LAWS.contains(Laws::ABSORPTIVE) {
        states.scale(to, tag);
    }
}
