//! Numeric elimination, one column at a time from the columns before it.

use alloc::vec::Vec;

use super::{Block, Column, Tags};
use crate::algebras::{ClosedSemiring, Laws};
use crate::graph::Position;
use crate::support::{Id, ids};

impl Block {
    /// Appends this block's tags to `all`. `star` is given each column's cycles in turn.
    #[inline(always)]
    pub(in crate::engine) fn factor<A: ClosedSemiring>(
        &self,
        algebra: &A,
        all: &mut Vec<A::Value>,
        scratch: &mut Vec<u32>,
        mut star: impl FnMut(&A::Value, Position) -> A::Value,
    ) {
        let pattern = &self.pattern;
        all.resize(self.first_slot + self.slot_count(), algebra.zero());
        let (inputs, own) = all.split_at_mut(self.first_slot);
        for &(slot, offset) in &self.inputs {
            algebra.add_assign(&mut own[offset as usize], &inputs[slot.index()]);
        }
        let (stars, rest) = own.split_at_mut(pattern.column_count());
        let (ups, downs) = rest.split_at_mut(pattern.entry_count());
        let mut tags = Tags { stars, ups, downs };
        scratch.resize(scratch.len().max(pattern.column_count()), 0);

        for column in ids::<Column>(pattern.column_count()) {
            self.gather(algebra, &mut tags, column, scratch);
            let closed = star(&tags.stars[column.index()], self.position(column));
            if !A::LAWS.contains(Laws::ABSORPTIVE) {
                for down in &mut tags.downs[pattern.later.range(column)] {
                    *down = algebra.mul(down, &closed);
                }
            }
            tags.stars[column.index()] = closed;
        }
    }

    /// Adds to the tags of `column` the paths through each earlier column, in order.
    #[inline(always)]
    fn gather<A: ClosedSemiring>(
        &self,
        algebra: &A,
        tags: &mut Tags<&mut [A::Value]>,
        column: Column,
        offset_of: &mut [u32],
    ) {
        let pattern = &self.pattern;
        let highs = pattern.later.items();
        let own = pattern.later.range(column);
        for (offset, high) in highs[own.clone()].iter().enumerate() {
            offset_of[high.index()] = offset as u32;
        }
        let (done_ups, own_ups) = tags.ups[..own.end].split_at_mut(own.start);
        let (done_downs, own_downs) = tags.downs[..own.end].split_at_mut(own.start);

        for &entry in &pattern.earlier[column] {
            let (to_pivot, from_pivot) = (&done_downs[entry.index()], &done_ups[entry.index()]);
            if !A::LAWS.contains(Laws::ABSORPTIVE) {
                algebra.add_product(&mut tags.stars[column.index()], to_pivot, from_pivot);
            }
            let beyond = entry.index() + 1..pattern.later.range(pattern.low(entry)).end;
            let (ups, downs) = (&done_ups[beyond.clone()], &done_downs[beyond.clone()]);
            if beyond.len() == own.len() {
                // The pivot has the same later neighbours, so no index is needed.
                for (sum, up) in own_ups.iter_mut().zip(ups) {
                    algebra.add_product(sum, to_pivot, up);
                }
                for (sum, down) in own_downs.iter_mut().zip(downs) {
                    algebra.add_product(sum, down, from_pivot);
                }
            } else {
                for ((high, up), down) in highs[beyond].iter().zip(ups).zip(downs) {
                    let offset = offset_of[high.index()] as usize;
                    algebra.add_product(&mut own_ups[offset], to_pivot, up);
                    algebra.add_product(&mut own_downs[offset], down, from_pivot);
                }
            }
        }
    }
}
