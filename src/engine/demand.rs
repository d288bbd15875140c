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
use crate::algebras::{Direction, Laws, Opposite, Semiring};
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
        let [source, target] = [source, target].map(|end| self.positions[end]);
        if let Some(block) = self.sole_block() {
            return block.between(
                algebra,
                tags,
                [source, target].map(|end| Column::new(end.index())),
                |_, _, _| {},
            );
        }
        let index = self.demand.get_or_init(|| Box::new(self.demand_index()));
        let ahead = index.backward.reach(&Opposite(algebra), tags, target);
        let mut sum = algebra.zero();
        for (position, behind) in index.forward.reach(algebra, tags, source) {
            if let Some(ahead) = ahead.get(&position) {
                algebra.add_product(&mut sum, &behind, ahead);
            }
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
    /// The values that are not known to be zero after these steps, from one at `start`.
    fn reach<A: Semiring>(
        &self,
        algebra: &A,
        tags: &[A::Value],
        start: Position,
    ) -> BTreeMap<Position, A::Value> {
        let steps = self.0.items();
        // The next step of each reached vertex, as its time and its index.
        let next = |position: Position, index: usize| {
            self.0.range(position).contains(&index).then(|| Reverse((steps[index].0, index)))
        };
        let mut waiting: BinaryHeap<_> =
            next(start, self.0.range(start).start).into_iter().collect();
        let mut values = BTreeMap::from([(start, algebra.one())]);
        while let Some(Reverse((time, index))) = waiting.pop() {
            let Move { from, to, tag } = steps[index].1;
            waiting.extend(next(from, index + 1));
            if from == to && A::LAWS.contains(Laws::ABSORPTIVE) {
                continue;
            }
            let product = algebra.mul(&values[&from], &tags[tag.index()]);
            match values.get_mut(&to) {
                Some(value) if from == to => *value = product,
                Some(value) => algebra.add_assign(value, &product),
                None if algebra.is_zero(&product) => {}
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
