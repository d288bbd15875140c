use super::{Id, IdVec, ids};

/// Union-find with path halving, in which the caller chooses the name of each union.
pub(crate) struct DisjointSets<I>(IdVec<I, I>);

impl<I: Id + PartialEq> DisjointSets<I> {
    pub(crate) fn new(count: usize) -> Self {
        Self(ids(count).collect())
    }

    #[inline]
    pub(crate) fn find(&mut self, mut item: I) -> I {
        while self.0[item] != item {
            self.0[item] = self.0[self.0[item]];
            item = self.0[item];
        }
        item
    }

    /// Puts the set named `root` into that of `other`.
    #[inline]
    pub(crate) fn link(&mut self, root: I, other: I) {
        self.0[root] = other;
    }
}
