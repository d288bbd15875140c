//! The factor stage: from the weights to all the tags of a program.

use alloc::vec::Vec;

use super::Program;
use super::program::Operation;
use crate::algebras::{ClosedSemiring, Laws, Undefined};
use crate::graph::VertexId;
use crate::support::{Id, vectorized};

/// A star that the algebra could not take. Its tag is zero, which drops the paths that need it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FailedStar {
    pub(crate) vertex: VertexId,
    pub(super) cause: Undefined,
}

impl Program {
    /// Appends the other tags to the weights in `tags`. Allocates nothing if no star fails and both
    /// vectors have been used for this program before.
    pub(crate) fn evaluate<A: ClosedSemiring>(
        &self,
        algebra: &A,
        tags: &mut Vec<A::Value>,
        scratch: &mut Vec<u32>,
    ) -> Vec<FailedStar> {
        tags.reserve_exact(self.slot_count - tags.len());
        let mut failures = Vec::new();
        vectorized::<A::Value, _>(
            #[inline(always)]
            || {
                for &operation in &self.operations {
                    match operation {
                        Operation::Copy(a) => tags.push(tags[a.index()].clone()),
                        Operation::Product(a, b) => {
                            tags.push(algebra.mul(&tags[a.index()], &tags[b.index()]))
                        }
                        Operation::Star(a, vertex) => {
                            tags.push(star(algebra, &tags[a.index()], vertex, &mut failures))
                        }
                        Operation::Add(a) => {
                            let (sum, earlier) = tags.split_last_mut().expect("a slot was started");
                            algebra.add_assign(sum, &earlier[a.index()]);
                        }
                        Operation::AddProduct(a, b) => {
                            let (sum, earlier) = tags.split_last_mut().expect("a slot was started");
                            algebra.add_product(sum, &earlier[a.index()], &earlier[b.index()]);
                        }
                        Operation::Eliminate(block) => {
                            self.blocks[block as usize].factor(
                                algebra,
                                tags,
                                scratch,
                                |cycles, position| {
                                    star(algebra, cycles, self.vertex_at[position], &mut failures)
                                },
                            );
                        }
                    }
                }
            },
        );
        failures
    }
}

#[inline(always)]
pub(super) fn star<A: ClosedSemiring>(
    algebra: &A,
    cycles: &A::Value,
    vertex: VertexId,
    failures: &mut Vec<FailedStar>,
) -> A::Value {
    if A::LAWS.contains(Laws::ABSORPTIVE) {
        return algebra.one();
    }
    algebra.star(cycles).unwrap_or_else(|cause| {
        failures.push(FailedStar { vertex, cause });
        algebra.zero()
    })
}
