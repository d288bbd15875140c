//! What factors keep between calls only to save time.

use alloc::boxed::Box;
use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cmp::Reverse;
use core::sync::atomic::{AtomicU32, Ordering::Relaxed};

use once_cell::race::OnceBox;

use crate::engine::eliminate::block::TermCache;
use crate::engine::eliminate::instruction::{Due, Slot};
use crate::support::Id;

/// The origin of each tag that has been traced, in four bytes for each tag from the first walk on.
/// Finding one takes a search, and the long shortcuts recur in most walks.
#[derive(Default)]
pub(super) struct Triangles(OnceBox<Vec<AtomicU32>>);

impl Clone for Triangles {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Triangles {
    #[inline]
    pub(super) fn cells(&self, tag_count: usize) -> &[AtomicU32] {
        self.0.get_or_init(|| {
            Box::new(core::iter::repeat_with(AtomicU32::default).take(tag_count).collect())
        })
    }

    #[inline]
    pub(super) fn forget(&self, slot: Slot) {
        self.0.get().inspect(|cells| cells[slot.index()].store(0, Relaxed));
    }
}

/// Kept between updates, so that they seldom allocate.
#[derive(Clone)]
pub(super) struct Scratch<T> {
    pub(super) due: BinaryHeap<Reverse<Due>>,
    /// Each tag that was written, with its value before.
    pub(super) undo: Vec<(Slot, T)>,
    pub(super) cache: TermCache,
}

impl<T> Default for Scratch<T> {
    fn default() -> Self {
        Self { due: BinaryHeap::new(), undo: Vec::new(), cache: TermCache::default() }
    }
}
