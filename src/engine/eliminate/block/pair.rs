//! Pair queries within one block: a climb up the elimination tree from each end.

use alloc::vec::Vec;

use super::{Block, Pattern, TreeColumn};
use crate::algebras::{Interruption, Laws, Opposite, Semiring};
use crate::engine::eliminate::dense::add_row;
use crate::support::{Id, vectorized};

/// One side of a query. Everything that it has reached is its column or a later neighbour of that,
/// so its values line up with the column's tags, and a step needs no index.
struct Climb<'a, T> {
    pattern: &'a Pattern,
    /// `None` past the root.
    column: Option<TreeColumn>,
    /// From `start`, the value of the column and then those of its later neighbours.
    values: Vec<T>,
    start: usize,
    spare: Vec<T>,
}

impl<'a, T: Clone> Climb<'a, T> {
    fn new(algebra: &impl Semiring<Value = T>, pattern: &'a Pattern, column: TreeColumn) -> Self {
        let mut values = Vec::with_capacity(pattern.later[column].len() + 256);
        values.push(algebra.one());
        values.resize(1 + pattern.later[column].len(), algebra.zero());
        Self {
            pattern,
            column: Some(column),
            spare: Vec::with_capacity(values.capacity()),
            values,
            start: 0,
        }
    }

    #[inline(always)]
    fn value(&mut self) -> &mut T {
        &mut self.values[self.start]
    }

    /// Passes the value of `column` on, unless it cannot beat `bound`, and moves to the parent.
    #[inline(always)]
    fn step<A: Semiring<Value = T>>(
        &mut self,
        algebra: &A,
        column: TreeColumn,
        tags: &[T],
        bound: Option<u64>,
    ) {
        let (value, ahead) =
            self.values[self.start..].split_first_mut().expect("the column has a value");
        let is_hopeless = bound.zip(algebra.rank(value)).is_some_and(|(bound, rank)| rank >= bound);
        if !is_hopeless && !algebra.is_zero(value) {
            add_row(algebra, ahead, &value.clone(), &tags[self.pattern.later.range(column)]);
        }
        self.start += 1;
        let reached = &self.pattern.later[column];
        self.column = reached.first().copied();
        let Some(parent) = self.column else { return };
        let wanted = &self.pattern.later[parent];
        if wanted.len() >= reached.len() {
            self.spare.clear();
            self.spare.resize(1 + wanted.len(), algebra.zero());
            core::mem::swap(&mut self.spare[0], &mut self.values[self.start]);
            let mut places = wanted.iter().zip(&mut self.spare[1..]);
            for (column, value) in reached.iter().zip(&mut self.values[self.start..]).skip(1) {
                core::mem::swap(
                    places
                        .find(|place| place.0 == column)
                        .expect("the parent is joined to it too")
                        .1,
                    value,
                );
            }
            core::mem::swap(&mut self.values, &mut self.spare);
            self.start = 0;
        }
    }
}

impl Block {
    /// The sum over the paths from `source` to `target`. `visit` is shown each column on the two
    /// climbs, in order, with the paths up to it from the source and down from it to the target.
    pub(in crate::engine::eliminate) fn between<A: Semiring>(
        &self,
        algebra: &A,
        all: &[A::Value],
        [source, target]: [TreeColumn; 2],
        mut visit: impl FnMut(TreeColumn, Option<&A::Value>, Option<&A::Value>),
    ) -> Result<A::Value, Interruption> {
        let tags = self.tags(all);
        let (mut rising, mut falling) = (
            Climb::new(algebra, &self.pattern, source),
            Climb::new(algebra, &self.pattern, target),
        );
        let mut sum = algebra.zero();
        vectorized::<A::Value, _>(
            #[inline(always)]
            || {
                while let (Some(first), Some(second)) = (rising.column, falling.column) {
                    if first <= second && !A::LAWS.contains(Laws::ABSORPTIVE) {
                        *rising.value() = algebra.mul(rising.value(), &tags.stars[first.index()]);
                    }
                    if first == second {
                        algebra.add_product(&mut sum, rising.value(), falling.value());
                    }
                    visit(
                        first.min(second),
                        (first <= second).then_some(rising.value()),
                        (second <= first).then_some(falling.value()),
                    );
                    // Where a path only gets worse as it grows, the best so far is a bound.
                    let bound = algebra
                        .rank(&sum)
                        .filter(|_| A::LAWS.contains(Laws::ABSORPTIVE.and(Laws::SELECTIVE)));
                    if first <= second {
                        rising.step(algebra, first, tags.ups, bound);
                    }
                    if second <= first {
                        falling.step(&Opposite(algebra), second, tags.downs, bound);
                    }
                    algebra.checkpoint()?;
                }
                algebra.checkpoint()
            },
        )?;
        Ok(sum)
    }
}
