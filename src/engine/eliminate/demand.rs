//! Running only those steps of a program that leave a vertex which has been reached.
//!
//! The sequence is a product of matrices, so a pair query can cut it anywhere: it runs the first part
//! forward from the source and the rest backward from the target, and multiplies where they meet.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cmp::Reverse;

use super::instruction::{Move, Slot};
use super::program::Program;
use crate::algebras::{Action, Direction, Interruption, Laws, Multiply, Opposite, Semiring};
use crate::graph::VertexId;
use crate::support::{Groups, Id, SparseValues};

/// Steps in one direction, grouped by the vertex that they read.
#[derive(Debug)]
pub(super) struct StepIndex(Groups<VertexId, TimedStep>);

#[derive(Clone, Copy, Debug)]
struct TimedStep {
    time: u32,
    to: VertexId,
    tag: Slot,
}

/// The two parts of the sequence, each in the direction that leads to the cut.
#[derive(Debug)]
pub(super) struct PairIndex {
    forward: StepIndex,
    backward: StepIndex,
}

impl PairIndex {
    pub(super) fn new(program: &Program) -> Self {
        let mut steps: Vec<Move> = program.sequence().collect();
        let (first, rest) = steps.split_at_mut(program.turn);
        Self {
            forward: StepIndex::of_steps(program, first, Direction::Forward),
            backward: StepIndex::of_steps(program, rest, Direction::Backward),
        }
    }

    /// The state of `vertex`, given the `initial` ones.
    pub(super) fn state_at<A: Semiring, X: Action<Weight = A::Value>>(
        &self,
        algebra: &A,
        action: &X,
        tags: &[A::Value],
        initial: Vec<(VertexId, X::State)>,
        vertex: VertexId,
    ) -> Result<X::State, Interruption> {
        let (mut paths, mut states) = (SparseValues::default(), SparseValues::default());
        let end = [(vertex, algebra.one())];
        let near = match X::DIRECTION {
            Direction::Forward => {
                self.backward.run(algebra, &Multiply(Opposite(algebra)), tags, end, &mut paths)?;
                &self.forward
            }
            Direction::Backward => {
                self.forward.run(algebra, &Multiply(algebra), tags, end, &mut paths)?;
                &self.backward
            }
        };
        near.run(algebra, action, tags, initial, &mut states)?;
        let mut sum = action.bottom();
        for (middle, state) in states.entries() {
            paths.get(*middle).inspect(|path| action.join_applied(&mut sum, state, path));
            algebra.checkpoint()?;
        }
        Ok(sum)
    }
}

impl StepIndex {
    pub(super) fn new(program: &Program, direction: Direction) -> Self {
        Self::of_steps(program, &mut program.sequence().collect::<Vec<_>>(), direction)
    }

    fn of_steps(program: &Program, steps: &mut [Move], direction: Direction) -> Self {
        if direction == Direction::Backward {
            steps.reverse();
        }
        let timed = (0..).zip(steps.iter()).map(|(time, step)| {
            let Move { from, to, tag } = step.along(direction).map(|end| program.vertex_at(end));
            (from, TimedStep { time, to, tag })
        });
        Self(Groups::new(program.vertex_count, timed))
    }

    /// Leaves in `values`, which must be empty, the states that are not known to be bottom.
    pub(super) fn run<A: Semiring, X: Action<Weight = A::Value>>(
        &self,
        algebra: &A,
        action: &X,
        tags: &[A::Value],
        initial: impl IntoIterator<Item = (VertexId, X::State)>,
        values: &mut SparseValues<VertexId, X::State>,
    ) -> Result<(), Interruption> {
        let steps = self.0.items();
        // The next step of each reached vertex: its time, its index, and the place of the vertex.
        let mut waiting = BinaryHeap::new();
        let turn = |vertex: VertexId, index: usize, place: usize| {
            let is_own = index < self.0.range(vertex).end;
            is_own.then(|| Reverse((steps[index].time, index as u32, place as u32)))
        };
        for (start, state) in initial {
            match values.place(start) {
                Some(place) => action.join(values.at_mut(place), &state),
                None if action.is_bottom(&state) => {}
                None => {
                    let place = values.push(start, state);
                    waiting.extend(turn(start, self.0.range(start).start, place));
                }
            }
        }
        while let Some(Reverse((time, index, place))) = waiting.pop() {
            let (from, state) = &values.entries()[place as usize];
            let (from, TimedStep { to, tag, .. }) = (*from, steps[index as usize]);
            waiting.extend(turn(from, index as usize + 1, place as usize));
            if from == to && A::LAWS.contains(Laws::ABSORPTIVE) {
                continue;
            }
            let product = action.apply(state, &tags[tag.index()]);
            match values.place(to) {
                Some(place) if from == to => *values.at_mut(place) = product,
                Some(place) => action.join(values.at_mut(place), &product),
                None if action.is_bottom(&product) => {}
                None => {
                    let passed = self.0[to].partition_point(|step| step.time < time);
                    waiting.extend(turn(
                        to,
                        self.0.range(to).start + passed,
                        values.push(to, product),
                    ));
                }
            }
            algebra.checkpoint()?;
        }
        algebra.checkpoint()
    }
}
