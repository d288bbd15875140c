//! Changing a few weights, and recomputing only the tags that depend on them.
//!
//! Every tag is a sum of terms over earlier tags. One that may have changed is summed afresh, in the
//! order that factoring uses, so no inverse is needed and even floats come out the same.

use alloc::boxed::Box;
use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cmp::Reverse;

use super::block::TermCache;
use super::evaluate::{FailedStar, star};
use super::failures::Failures;
use super::program::{Operation, Slot};
use super::{Factors, Plan, Program};
use crate::algebras::{ClosedSemiring, Laws};
use crate::graph::{Error, Vertex, VertexId};
use crate::support::{Groups, Id, IdVec};

#[derive(Debug)]
pub(super) struct Dependencies {
    /// The first operation of each slot.
    operations: IdVec<Slot, u32>,
    /// The tags that each one is a term of, other than within its own block.
    readers: Groups<Slot, Due>,
}

/// A tag to recompute. Every tag that it depends on has an earlier time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Due(u64);

impl Due {
    /// One number, so that the heap compares without a branch.
    pub(super) fn new(time: usize, slot: Slot) -> Self {
        Self((time as u64) << 32 | slot.index() as u64)
    }

    fn slot(self) -> Slot {
        Slot::new(self.0 as u32 as usize)
    }
}

/// Kept between updates, so that they seldom allocate.
#[derive(Clone)]
pub(super) struct Scratch<T> {
    due: BinaryHeap<Reverse<Due>>,
    /// Each tag that was written, with its value before.
    undo: Vec<(Slot, T)>,
    cache: TermCache,
}

impl<T> Default for Scratch<T> {
    fn default() -> Self {
        Self { due: BinaryHeap::new(), undo: Vec::new(), cache: TermCache::default() }
    }
}

impl<V: Vertex, A: ClosedSemiring> Factors<V, A> {
    /// Gives new weights to some edges, each named by its [index](crate::graph::Edge::index). The
    /// result is the same as factoring afresh.
    ///
    /// It recomputes the tags that depend on those edges, and goes no further from a tag that comes
    /// out unchanged. A plan by [`Strategy::Elimination`](crate::Strategy::Elimination) has the
    /// fewest such tags. The first update on a plan indexes it, in O(steps).
    ///
    /// # Errors
    /// [`Error::UnknownEdge`], [`Error::InvalidWeight`]; [`Error::StarFailed`] if a star fails that
    /// did not before. Nothing is then changed.
    pub fn update(
        &mut self,
        changes: impl IntoIterator<Item = (usize, A::Value)>,
    ) -> Result<(), Error<V>>
    where
        A::Value: PartialEq,
    {
        self.update_by(changes, |a, b| a == b)
    }

    /// As [`update`](Self::update), with `is_same` for `==`. For values that cannot be compared,
    /// give `|_, _| false`.
    ///
    /// # Errors
    /// As [`update`](Self::update).
    pub fn update_by(
        &mut self,
        changes: impl IntoIterator<Item = (usize, A::Value)>,
        is_same: impl Fn(&A::Value, &A::Value) -> bool,
    ) -> Result<(), Error<V>> {
        let outcome = self.try_update(changes, &is_same);
        self.scratch.due.clear();
        if outcome.is_err() {
            self.scratch
                .undo
                .drain(..)
                .rev()
                .for_each(|(slot, before)| self.tags[slot.index()] = before);
        }
        self.scratch.undo.clear();
        outcome
    }

    fn try_update(
        &mut self,
        changes: impl IntoIterator<Item = (usize, A::Value)>,
        is_same: &impl Fn(&A::Value, &A::Value) -> bool,
    ) -> Result<(), Error<V>> {
        let Self {
            plan: Plan { graph, program },
            algebra,
            tags,
            failures,
            scratch: Scratch { due, undo, cache },
        } = self;
        let dependencies =
            program.dependencies.get_or_init(|| Box::new(program.index_dependencies()));
        for (edge, weight) in changes {
            for slot in graph.checked_arcs(edge, algebra, &weight)?.map(Slot::from) {
                if !is_same(&weight, &tags[slot.index()]) {
                    due.extend(dependencies.readers[slot].iter().copied().map(Reverse));
                }
                undo.push((slot, core::mem::replace(&mut tags[slot.index()], weight.clone())));
            }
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
            let block = if let Operation::Eliminate(block) = operations[0] {
                Some(&program.blocks[block as usize])
            } else {
                None
            };
            let value = match block {
                Some(block) => block.recompute(algebra, tags, slot, cache, |cycles, position| {
                    close(cycles, program.vertex_at[position])
                }),
                None => recompute(algebra, tags, operations, close),
            };
            let before = core::mem::replace(&mut tags[slot.index()], value);
            if !is_same(&before, &tags[slot.index()]) {
                due.extend(dependencies.readers[slot].iter().copied().map(Reverse));
                block.inspect(|block| {
                    block.for_each_affected(algebra, tags, slot, &before, is_same, |next| {
                        due.push(Reverse(next))
                    })
                });
            }
            undo.push((slot, before));
        }

        let is_new =
            |failure: &&FailedStar| failed_before.iter().all(|old| old.vertex != failure.vertex);
        if let Some(failure) = failed.iter().find(is_new) {
            return Err(Error::StarFailed {
                vertex: graph.vertex(failure.vertex),
                cause: failure.cause,
            });
        }
        failed.sort_by_key(|failure| {
            failed_before.iter().position(|old| old.vertex == failure.vertex)
        });
        *failures =
            Failures::new(failed, &graph.digraph, |arc| algebra.is_zero(&tags[arc.index()]));
        Ok(())
    }
}

/// The value of the slot that `operations` starts.
#[inline]
fn recompute<A: ClosedSemiring>(
    algebra: &A,
    tags: &[A::Value],
    operations: &[Operation],
    close: impl FnOnce(&A::Value, VertexId) -> A::Value,
) -> A::Value {
    let mut sum = match operations[0] {
        Operation::Copy(a) => tags[a.index()].clone(),
        Operation::Product(a, b) => algebra.mul(&tags[a.index()], &tags[b.index()]),
        Operation::Star(a, vertex) => close(&tags[a.index()], vertex),
        _ => unreachable!("no other operation starts a single slot"),
    };
    for operation in &operations[1..] {
        match *operation {
            Operation::Add(a) => algebra.add_assign(&mut sum, &tags[a.index()]),
            Operation::AddProduct(a, b) => {
                algebra.add_product(&mut sum, &tags[a.index()], &tags[b.index()])
            }
            _ => break,
        }
    }
    sum
}

/// Whether a sum may change when one of its terms does.
#[inline]
pub(super) fn may_change<A: ClosedSemiring>(
    algebra: &A,
    sum: &A::Value,
    [before, after]: [A::Value; 2],
    is_same: impl Fn(&A::Value, &A::Value) -> bool,
) -> bool {
    // A sum that picks one term ignores any that was not picked and still would not be.
    let is_ignored = || {
        A::LAWS.contains(Laws::SELECTIVE)
            && is_same(&algebra.add(sum, &after), sum)
            && !is_same(&before, sum)
    };
    !is_same(&before, &after) && !is_ignored()
}

impl Program {
    fn index_dependencies(&self) -> Dependencies {
        let computed = |operation: &Operation| match operation {
            Operation::Eliminate(block) => self.blocks[*block as usize].slot_count(),
            Operation::Add(_) | Operation::AddProduct(..) => 0,
            _ => 1,
        };
        let mut operations =
            alloc::vec![0; self.slot_count - self.operations.iter().map(computed).sum::<usize>()];
        let mut reads = Vec::new();
        for (index, operation) in (0..).zip(&self.operations) {
            operations.resize(operations.len() + computed(operation), index);
            let last = operations.len().saturating_sub(1);
            let reader = Due::new(last, Slot::new(last));
            match *operation {
                Operation::Copy(a) | Operation::Add(a) | Operation::Star(a, _) => {
                    reads.push((a, reader))
                }
                Operation::Product(a, b) | Operation::AddProduct(a, b) => {
                    reads.extend([(a, reader), (b, reader)])
                }
                Operation::Eliminate(block) => {
                    let block = &self.blocks[block as usize];
                    reads.extend(
                        block
                            .inputs
                            .iter()
                            .map(|&(input, offset)| (input, block.due(offset as usize))),
                    );
                }
            }
        }
        Dependencies {
            operations: operations.into(),
            readers: Groups::new(self.slot_count, reads.iter().copied()),
        }
    }
}
