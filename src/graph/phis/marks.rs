//! Sets of small numbers, for a search to mark where it has been.

use alloc::vec;
use alloc::vec::Vec;

use hashbrown::HashSet;
use rustc_hash::FxBuildHasher;

pub(super) trait Marks {
    /// Empties the set. The function adds a number to it, and tells whether that was new.
    fn start(&mut self) -> impl FnMut(usize) -> bool;
}

/// For one search: it takes no time to make.
#[derive(Debug)]
pub(super) struct HashedMarks(HashSet<usize, FxBuildHasher>);

impl Default for HashedMarks {
    /// With room for a usual search, which then never rehashes.
    fn default() -> Self {
        Self(HashSet::with_capacity_and_hasher(32, FxBuildHasher))
    }
}

impl Marks for HashedMarks {
    fn start(&mut self) -> impl FnMut(usize) -> bool {
        self.0.clear();
        |index| self.0.insert(index)
    }
}

/// For many searches: it takes no time to clear.
#[derive(Clone, Debug)]
pub(super) struct Stamps {
    /// A number is in the set if its stamp is `current`. No stamp is greater.
    stamps: Vec<u32>,
    current: u32,
}

impl Stamps {
    pub(super) fn new(count: usize) -> Self {
        Self { stamps: vec![0; count], current: 0 }
    }
}

impl Marks for Stamps {
    #[inline]
    fn start(&mut self) -> impl FnMut(usize) -> bool {
        if self.current == u32::MAX {
            self.stamps.fill(0);
            self.current = 0;
        }
        self.current += 1;
        // Copied out of `self`, these stay in registers.
        let current = self.current;
        let stamps = self.stamps.as_mut_slice();
        move |index| core::mem::replace(&mut stamps[index], current) != current
    }
}

#[cfg(test)]
mod tests {
    use super::{Marks, Stamps};

    #[test]
    fn old_marks_do_not_return_when_the_stamps_run_out() {
        let mut marks = Stamps::new(2);
        assert!(marks.start()(0));
        marks.current = u32::MAX;
        let mut is_new = marks.start();
        assert!(is_new(0));
        assert!(is_new(1));
        assert!(!is_new(0));
    }
}
