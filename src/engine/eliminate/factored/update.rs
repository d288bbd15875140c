//! Changing a few weights, and recomputing only the tags that depend on them.
//!
//! Every tag is a sum of terms over earlier tags. One that may have changed is summed afresh, in the
//! order that factoring uses, so no inverse is needed and even floats come out the same.

use core::cmp::Reverse;

use super::Factored;
use super::caches::Scratch;
use crate::algebras::ClosedSemiring;
use crate::engine::eliminate::failures::{FailedStar, Failures, star};
use crate::engine::eliminate::instruction::{Slot, TagOperation};
use crate::graph::{ArcId, Error, VertexId};
use crate::support::Id;

impl<T: Clone> Factored<T> {
    /// The `changes` must be valid weights of arcs of the shape. After an error nothing has changed.
    pub(crate) fn update<A: ClosedSemiring<Value = T>>(
        &mut self,
        algebra: &A,
        changes: &[(ArcId, T)],
        is_same: &impl Fn(&T, &T) -> bool,
    ) -> Result<(), Error<VertexId>> {
        let outcome = self.try_update(algebra, changes, is_same);
        self.scratch.due.clear();
        if outcome.is_err() {
            for (slot, before) in self.scratch.undo.drain(..).rev() {
                self.tags[slot.index()] = before;
            }
        }
        self.scratch.undo.clear();
        outcome
    }

    fn try_update<A: ClosedSemiring<Value = T>>(
        &mut self,
        algebra: &A,
        changes: &[(ArcId, T)],
        is_same: &impl Fn(&T, &T) -> bool,
    ) -> Result<(), Error<VertexId>> {
        let Self { planned, tags, failures, triangles, scratch } = self;
        let Scratch { due, undo, cache } = scratch;
        let program = &planned.program;
        let dependencies = planned.dependencies();
        let differs = |a: &T, b: &T| !A::EQUALITY_IS_COMPLETE || !is_same(a, b);
        for (arc, weight) in changes {
            let slot = Slot::from(*arc);
            if differs(weight, &tags[slot.index()]) {
                due.extend(dependencies.readers[slot].iter().copied().map(Reverse));
            }
            undo.push((slot, core::mem::replace(&mut tags[slot.index()], weight.clone())));
        }

        let failed_before = failures.as_ref().map_or(&[][..], Failures::stars);
        let mut failed = failed_before.to_vec();
        while let Some(Reverse(next)) = due.pop() {
            let slot = next.slot();
            if due.peek() == Some(&Reverse(next)) {
                continue;
            }
            let mut close = |cycles: &A::Value, vertex: VertexId| {
                failed.retain(|failure| failure.vertex != vertex);
                star(algebra, cycles, vertex, &mut failed)
            };
            let operations = &program.operations[dependencies.operations[slot] as usize..];
            let block = if let TagOperation::Eliminate(block) = operations[0] {
                Some(&program.blocks[block as usize])
            } else {
                None
            };
            let value = match block {
                Some(block) => block.recompute(algebra, tags, slot, cache, |cycles, position| {
                    close(cycles, program.vertex_at(position))
                }),
                None => recompute(algebra, tags, operations, close),
            };
            let before = core::mem::replace(&mut tags[slot.index()], value);
            triangles.forget(slot);
            if differs(&before, &tags[slot.index()]) {
                due.extend(dependencies.readers[slot].iter().copied().map(Reverse));
                block.inspect(|block| {
                    block.for_each_affected(algebra, tags, slot, &before, is_same, |next| {
                        due.push(Reverse(next))
                    })
                });
            }
            undo.push((slot, before));
            algebra.checkpoint()?;
        }
        algebra.checkpoint()?;

        if let Some(failure) =
            failures.as_ref().map_or(failed.first(), |old| old.first_new(&failed))
        {
            return Err(failure.to_error());
        }
        sort_like(&mut failed, failed_before);
        *failures =
            Failures::new(failed, &planned.shape, |arc| algebra.is_zero(&tags[arc.index()]));
        Ok(())
    }
}

fn sort_like(failed: &mut [FailedStar], before: &[FailedStar]) {
    failed.sort_by_key(|failure| before.iter().position(|old| old.vertex == failure.vertex));
}

/// The value of the slot that `operations` starts.
#[inline]
fn recompute<A: ClosedSemiring>(
    algebra: &A,
    tags: &[A::Value],
    operations: &[TagOperation],
    close: impl FnOnce(&A::Value, VertexId) -> A::Value,
) -> A::Value {
    let mut sum = match operations[0] {
        TagOperation::Copy(a) => tags[a.index()].clone(),
        TagOperation::Product(a, b) => algebra.mul(&tags[a.index()], &tags[b.index()]),
        TagOperation::Star(a, vertex) => close(&tags[a.index()], vertex),
        _ => unreachable!("no other operation starts a single slot"),
    };
    for operation in &operations[1..] {
        match *operation {
            TagOperation::Add(a) => algebra.add_assign(&mut sum, &tags[a.index()]),
            TagOperation::AddProduct(a, b) => {
                algebra.add_product(&mut sum, &tags[a.index()], &tags[b.index()])
            }
            _ => break,
        }
    }
    sum
}
