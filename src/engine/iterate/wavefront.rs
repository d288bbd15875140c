//! A worklist that costs nothing to set up, for the few vertices that one change reaches.

use alloc::collections::BinaryHeap;
use core::cmp::Reverse;

/// Hands out the least waiting item. One that is added again while it waits may come twice in a row.
pub(crate) struct Wavefront<T> {
    /// Along a straight run the item that was just added is the next, and need not enter the heap.
    latest: Option<T>,
    others: BinaryHeap<Reverse<T>>,
}

impl<T: Ord + Copy> Wavefront<T> {
    pub(crate) fn new() -> Self {
        Self { latest: None, others: BinaryHeap::new() }
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, item: T) {
        if let Some(earlier) = self.latest.replace(item) {
            self.others.push(Reverse(earlier));
        }
    }

    #[inline(always)]
    pub(crate) fn pop(&mut self) -> Option<T> {
        match (self.latest.take(), self.others.peek()) {
            (None, _) => self.others.pop().map(|least| least.0),
            (Some(latest), Some(least)) if least.0 < latest => {
                self.others.peek_mut().map(|mut least| core::mem::replace(&mut least.0, latest))
            }
            (latest, _) => latest,
        }
    }
}
