//! Which tags are computed from which: the index that an update follows.

use alloc::vec::Vec;

use super::instruction::{Due, Slot, TagOperation};
use super::program::Program;
use crate::support::{Groups, Id, IdVec};

#[derive(Debug)]
pub(super) struct Dependencies {
    /// The first operation of each slot.
    pub(super) operations: IdVec<Slot, u32>,
    /// The tags that each one is a term of, other than within its own block.
    pub(super) readers: Groups<Slot, Due>,
}

impl Dependencies {
    pub(super) fn new(program: &Program) -> Self {
        let computed = |operation: &TagOperation| match operation {
            TagOperation::Eliminate(block) => program.blocks[*block as usize].slot_count(),
            TagOperation::Add(_) | TagOperation::AddProduct(..) => 0,
            _ => 1,
        };
        let mut operations = alloc::vec![0; program.slot_count - program.operations.iter().map(computed).sum::<usize>()];
        let mut reads = Vec::new();
        for (index, operation) in (0..).zip(&program.operations) {
            operations.resize(operations.len() + computed(operation), index);
            let last = operations.len().saturating_sub(1);
            let reader = Due::new(last, Slot::new(last));
            match *operation {
                TagOperation::Copy(a) | TagOperation::Add(a) | TagOperation::Star(a, _) => {
                    reads.push((a, reader))
                }
                TagOperation::Product(a, b) | TagOperation::AddProduct(a, b) => {
                    reads.extend([(a, reader), (b, reader)])
                }
                TagOperation::Eliminate(block) => {
                    let block = &program.blocks[block as usize];
                    reads.extend(
                        block
                            .inputs
                            .iter()
                            .map(|&(input, offset)| (input, block.due(offset as usize))),
                    );
                }
            }
        }
        Self {
            operations: operations.into(),
            readers: Groups::new(program.slot_count, reads.iter().copied()),
        }
    }
}
