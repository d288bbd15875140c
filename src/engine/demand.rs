//! Pair queries on any program.
//!
//! The sequence is a product of matrices, so it can be cut anywhere: run the first part forward from
//! the source and the rest backward from the target, and multiply where they meet. Each side visits
//! only the steps that leave a vertex which it has reached.

use alloc::boxed::Box;
use alloc::collections::{BTreeMap, BinaryHeap};
use alloc::vec::Vec;
use core::cmp::Reverse;

use super::Program;
use super::block::Column;
use super::program::Move;
use crate::algebras::{Action, Direction, Laws, Multiply, Opposite, Semiring};
use crate::graph::{Position, VertexId};
use crate::support::{Groups, Id};

#[derive(Debug)]
pub(super) struct DemandIndex {
    forward: Half,
    backward: Half,
}

/// The steps of one side, grouped by the vertex that they read, each with its time.
#[derive(Debug)]
struct Half(Groups<Position, (u32, Move)>);

impl Program {
    pub(super) fn between<A: Semiring>(
        &self,
        algebra: &A,
        tags: &[A::Value],
        source: VertexId,
        target: VertexId,
    ) -> A::Value {
        match self.sole_block() {
            Some(block) => block.between(
                algebra,
                tags,
                [source, target].map(|end| Column::new(self.positions[end].index())),
                |_, _, _| {},
            ),
            None => self.state_at(
                algebra,
                &Multiply(algebra),
                tags,
                alloc::vec![(source, algebra.one())],
                target,
            ),
        }
    }

    pub(super) fn state_at<A: Semiring, X: Action<Weight = A::Value>>(
        &self,
        algebra: &A,
        action: &X,
        tags: &[A::Value],
        initial: Vec<(VertexId, X::State)>,
        vertex: VertexId,
    ) -> X::State {
        let DemandIndex { forward, backward } =
            self.demand.get_or_init(|| Box::new(self.demand_index()));
        let end = [(self.positions[vertex], algebra.one())];
        let (near, paths) = match X::DIRECTION {
            Direction::Forward => {
                (forward, backward.reach(&Multiply(Opposite(algebra)), A::LAWS, tags, end))
            }
            Direction::Backward => {
                (backward, forward.reach(&Multiply(algebra), A::LAWS, tags, end))
            }
        };
        let mut sum = action.bottom();
        for (position, state) in near.reach(
            action,
            A::LAWS,
            tags,
            initial.into_iter().map(|(start, state)| (self.positions[start], state)),
        ) {
            paths.get(&position).inspect(|path| action.join_applied(&mut sum, &state, path));
        }
        sum
    }

    fn demand_index(&self) -> DemandIndex {
        let mut steps: Vec<Move> = self.sequence().collect();
        let (first, rest) = steps.split_at_mut(self.turn);
        rest.reverse();
        let half = |steps: &[Move], direction| {
            let timed = (0..).zip(steps.iter().map(|step| step.along(direction)));
            Half(Groups::new(
                self.positions.len(),
                timed.map(|(time, step)| (step.from, (time, step))),
            ))
        };
        DemandIndex {
            forward: half(first, Direction::Forward),
            backward: half(rest, Direction::Backward),
        }
    }
}

impl Half {
    /// The states that are not known to be bottom after these steps.
    fn reach<X: Action>(
        &self,
        action: &X,
        laws: Laws,
        tags: &[X::Weight],
        initial: impl IntoIterator<Item = (Position, X::State)>,
    ) -> BTreeMap<Position, X::State> {
        let steps = self.0.items();
        // The next step of each reached vertex, as its time and its index.
        let next = |position: Position, index: usize| {
            self.0.range(position).contains(&index).then(|| Reverse((steps[index].0, index)))
        };
        let mut values = BTreeMap::new();
        for (start, state) in initial {
            action.join(values.entry(start).or_insert_with(|| action.bottom()), &state);
        }
        let mut waiting: BinaryHeap<_> =
            values.keys().filter_map(|&start| next(start, self.0.range(start).start)).collect();
        while let Some(Reverse((time, index))) = waiting.pop() {
            let Move { from, to, tag } = steps[index].1;
            waiting.extend(next(from, index + 1));
            if from == to && laws.contains(Laws::ABSORPTIVE) {
                continue;
            }
            let product = action.apply(&values[&from], &tags[tag.index()]);
            match values.get_mut(&to) {
                Some(value) if from == to => *value = product,
                Some(value) => action.join(value, &product),
                None if action.is_bottom(&product) => {}
                None => {
                    values.insert(to, product);
                    let passed = self.0[to].partition_point(|step| step.0 < time);
                    waiting.extend(next(to, self.0.range(to).start + passed));
                }
            }
        }
        values
    }
}
