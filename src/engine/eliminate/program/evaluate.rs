//! The factor stage: from the weights to all the tags of a program.

use alloc::vec::Vec;

use super::Program;
use crate::algebras::{ClosedSemiring, Interruption};
use crate::engine::eliminate::failures::{FailedStar, star};
use crate::engine::eliminate::instruction::TagOperation;
use crate::support::{Id, vectorized};

impl Program {
    /// Appends the other tags to the weights in `tags`. Allocates nothing if no star fails and both
    /// vectors have been used for this program before.
    pub(crate) fn evaluate<A: ClosedSemiring>(
        &self,
        algebra: &A,
        tags: &mut Vec<A::Value>,
        scratch: &mut Vec<u32>,
    ) -> Result<Vec<FailedStar>, Interruption> {
        tags.reserve_exact(self.slot_count - tags.len());
        let mut failures = Vec::new();
        vectorized::<A::Value, _>(
            #[inline(always)]
            || {
                for &operation in &self.operations {
                    match operation {
                        TagOperation::Copy(a) => tags.push(tags[a.index()].clone()),
                        TagOperation::Product(a, b) => {
                            tags.push(algebra.mul(&tags[a.index()], &tags[b.index()]))
                        }
                        TagOperation::Star(a, vertex) => {
                            tags.push(star(algebra, &tags[a.index()], vertex, &mut failures))
                        }
                        TagOperation::Add(a) => {
                            let (sum, earlier) = tags.split_last_mut().expect("a slot was started");
                            algebra.add_assign(sum, &earlier[a.index()]);
                        }
                        TagOperation::AddProduct(a, b) => {
                            let (sum, earlier) = tags.split_last_mut().expect("a slot was started");
                            algebra.add_product(sum, &earlier[a.index()], &earlier[b.index()]);
                        }
                        TagOperation::Eliminate(block) => {
                            self.blocks[block as usize].factor(
                                algebra,
                                tags,
                                scratch,
                                |cycles, position| {
                                    star(algebra, cycles, self.vertex_at(position), &mut failures)
                                },
                            )?;
                        }
                    }
                    algebra.checkpoint()?;
                }
                algebra.checkpoint()
            },
        )?;
        Ok(failures)
    }
}
