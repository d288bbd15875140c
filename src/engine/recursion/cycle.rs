//! Iterating one strong component of a system of equations.

use alloc::vec::Vec;
use core::mem::replace;
use core::ops::Range;

use super::schedule::{Schedule, Unknown};
use super::solver::{Equations, Values};
use crate::graph::{Error, VertexId};
use crate::support::Id;

const NO_WORDS: (usize, usize) = (usize::MAX, 0);

/// A strong component with a cycle, while it is solved. All that it reads outside itself is final.
pub(crate) struct Cycle<'a, T> {
    schedule: &'a Schedule,
    members: Range<usize>,
    pub(crate) values: &'a mut Values<T>,
    /// After the first sweep, a bit for each member whose equation may not hold.
    waiting: &'a mut Vec<u64>,
    /// The first and the last word that may have such a bit.
    unswept: (usize, usize),
    /// The equations and terms that have been evaluated. It is 0 before the first sweep.
    work: u64,
}

impl<'a, T> Cycle<'a, T> {
    /// `waiting` is only memory to work in.
    pub(super) fn new(
        schedule: &'a Schedule,
        members: Range<usize>,
        values: &'a mut Values<T>,
        waiting: &'a mut Vec<u64>,
    ) -> Self {
        Self { schedule, members, values, waiting, unswept: NO_WORDS, work: 0 }
    }

    pub(crate) fn members(&self) -> impl ExactSizeIterator<Item = Unknown> + Clone + use<T> {
        self.members.clone().map(Unknown::new)
    }

    pub(crate) fn first(&self) -> Unknown {
        Unknown::new(self.members.start)
    }

    /// The place of `unknown` among the members, if it is one.
    #[inline]
    pub(crate) fn place(&self, unknown: Unknown) -> Option<VertexId> {
        let place = unknown.index().wrapping_sub(self.members.start);
        (place < self.members.end - self.members.start).then(|| VertexId::new(place))
    }

    pub(crate) fn member(&self, place: VertexId) -> Unknown {
        Unknown::new(self.members.start + place.index())
    }

    #[inline]
    pub(crate) fn reset(&mut self, least: impl Fn() -> T) {
        (**self.values)[self.members.clone()].fill_with(least);
        self.restart();
    }

    /// Makes the next sweep a first one, as it must be after values have been set from outside.
    pub(crate) fn restart(&mut self) {
        self.work = 0;
    }

    /// Evaluates the waiting members in order, again and again, and tells whether all have settled. It stops once
    /// the work since the start is that of so many whole `sweeps`, and can then go on.
    #[inline]
    pub(crate) fn iterate<E: Equations<Value = T>>(
        &mut self,
        equations: &mut E,
        sweeps: u64,
    ) -> Result<bool, Error<VertexId>> {
        let Range { start, end } = self.members;
        let reads = &self.schedule.reads;
        let term_count = reads.range(Unknown::new(end - 1)).end - reads.range(self.first()).start;
        let whole_sweep = (end - start + term_count) as u64;
        if self.work == 0 {
            self.sweep_all(equations)?;
            self.work = whole_sweep;
        }
        while self.unswept != NO_WORDS {
            if self.work >= sweeps.saturating_mul(whole_sweep) {
                let (first, last) = self.unswept;
                return Ok(self.waiting[first..=last].iter().all(|&bits| bits == 0));
            }
            self.sweep_waiting(equations)?;
        }
        Ok(true)
    }

    /// Nothing needs comparing. Afterwards only a member that reads itself or a later one can be out of date.
    #[inline]
    fn sweep_all<E: Equations<Value = T>>(
        &mut self,
        equations: &mut E,
    ) -> Result<(), Error<VertexId>> {
        for member in self.members() {
            self.values[member] = equations.evaluate(member, self.values)?;
        }
        self.waiting.clear();
        self.waiting.resize(self.members.len().div_ceil(64), 0);
        self.unswept = NO_WORDS;
        for &member in self.schedule.reading_ahead(self.first()) {
            self.wake(member);
        }
        Ok(())
    }

    #[inline]
    fn sweep_waiting<E: Equations<Value = T>>(
        &mut self,
        equations: &mut E,
    ) -> Result<(), Error<VertexId>> {
        let (mut word, last) = replace(&mut self.unswept, NO_WORDS);
        while word <= last.max(self.unswept.1) {
            // The bits that this sweep has passed. A member that wakes among them waits for the next.
            let mut passed = 0;
            while let bits @ 1.. = self.waiting[word] & !passed {
                let bit = bits.trailing_zeros();
                self.waiting[word] &= !(1 << bit);
                passed = u64::MAX >> (63 - bit);

                let member = Unknown::new(self.members.start + 64 * word + bit as usize);
                let value = equations.evaluate(member, self.values)?;
                self.work += 1 + self.schedule.reads.range(member).len() as u64;
                if !equations.has_settled(&self.values[member], &value) {
                    for &reader in &self.schedule.readers[member] {
                        self.wake(reader);
                    }
                }
                self.values[member] = value;
            }
            word += 1;
        }
        Ok(())
    }

    /// Does nothing unless `unknown` is a member.
    #[inline(always)]
    fn wake(&mut self, unknown: Unknown) {
        if let Some(place) = self.place(unknown) {
            let word = place.index() / 64;
            self.waiting[word] |= 1 << (place.index() % 64);
            self.unswept = (self.unswept.0.min(word), self.unswept.1.max(word));
        }
    }
}
