//! Comparisons of machine integers, and the round in which one first holds.

use super::Linear;
use super::vector::inverse;
use crate::dataflow::Comparison;

/// A comparison of the low bits of two expressions, as a branch makes it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Condition {
    pub(super) left: Linear,
    pub(super) comparison: Comparison,
    pub(super) right: Linear,
    pub(super) bits: u32,
    is_signed: bool,
}

impl Condition {
    /// Compares the two as signed integers of 1 to 64 `bits`.
    pub fn signed(left: Linear, comparison: Comparison, right: Linear, bits: u32) -> Self {
        Self { left, comparison, right, bits, is_signed: true }
    }

    /// Compares the two as unsigned integers of 1 to 64 `bits`.
    pub fn unsigned(left: Linear, comparison: Comparison, right: Linear, bits: u32) -> Self {
        Self { left, comparison, right, bits, is_signed: false }
    }

    /// The condition of the other way out of the branch.
    #[must_use]
    pub fn negated(self) -> Self {
        Self { comparison: self.comparison.negated(), ..self }
    }

    /// The first round, from 0, in which `start + round * step` is zero in the low bits.
    pub(super) fn first_zero(&self, start: i64, step: i64) -> Option<u64> {
        let distance = self.low_bits(start.wrapping_neg());
        let step = self.low_bits(step);
        if distance == 0 {
            return Some(0);
        }
        let twos = step.trailing_zeros();
        if twos > distance.trailing_zeros() {
            return None;
        }
        let round = ((distance >> twos) as i64).wrapping_mul(inverse((step >> twos) as i64));
        Some(self.low_bits(round) & (self.low_bits(-1) >> twos))
    }

    /// The first round in which `start + round * step` stands in `comparison` to `limit`. `None` if there is
    /// none, or if the counter steps over all the values that do, and wraps round.
    pub(super) fn first_round(
        &self,
        start: i64,
        step: i64,
        comparison: Comparison,
        limit: i64,
    ) -> Option<u64> {
        // Adding half the range makes signed numbers compare as unsigned ones.
        let range = 1i128 << self.bits;
        let shift = if self.is_signed { range / 2 } else { 0 };
        let ordered = |value: i64| (i128::from(self.low_bits(value)) + shift) % range;
        let limit_place = ordered(limit);
        // The loop goes on while the counter is one of `count` values from `lowest`.
        let (lowest, count) = match comparison {
            Comparison::Equal => return self.first_zero(start.wrapping_sub(limit), step),
            Comparison::NotEqual => (limit_place, 1),
            Comparison::Less => (limit_place, range - limit_place),
            Comparison::AtMost => (limit_place + 1, range - limit_place - 1),
            Comparison::AtLeast => (0, limit_place),
            Comparison::Greater => (0, limit_place + 1),
        };
        let offset = (ordered(start) - lowest).rem_euclid(range);
        if offset >= count {
            return Some(0);
        }
        let step = (i128::from(self.low_bits(step)) + range / 2) % range - range / 2;
        let room = if step > 0 { count - 1 - offset } else { offset };
        let round = room.checked_div(step.abs())? + 1;
        let has_left = (offset + round * step).rem_euclid(range) >= count;
        u64::try_from(round).ok().filter(|_| has_left)
    }

    pub(super) fn low_bits(&self, value: i64) -> u64 {
        value as u64 & (u64::MAX >> (u64::BITS - self.bits))
    }
}
