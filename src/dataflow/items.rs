//! The caller's items, as facts.

use alloc::vec::Vec;
use core::hash::Hash;

use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

/// Numbers items in the order in which they first come.
#[derive(Clone, Debug)]
pub(super) struct Items<T> {
    pub(super) by_number: Vec<T>,
    pub(super) numbers: HashMap<T, usize, FxBuildHasher>,
}

impl<T: Copy + Eq + Hash> Items<T> {
    pub(super) fn new() -> Self {
        Self { by_number: Vec::new(), numbers: HashMap::default() }
    }

    /// Out of line, so that a working set's path for plain numbers is small enough to inline.
    #[inline(never)]
    pub(super) fn find(&self, item: T) -> Option<usize> {
        self.numbers.get(&item).copied()
    }

    pub(super) fn number(&mut self, item: T) -> usize {
        *self.numbers.entry(item).or_insert_with(|| {
            self.by_number.push(item);
            self.by_number.len() - 1
        })
    }
}
