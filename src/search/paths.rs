//! The path problems that several clients pose.

use alloc::vec::Vec;

use crate::algebras::{Direction, Distance, MinPlus};
use crate::engine::{Problem, Solved};
use crate::graph::{Shape, VertexId};
use crate::paths::{CacheLine, Mask, Masks};

/// Shortest paths from any of `roots`, which must be in `shape`. There is a length for each arc.
pub(crate) fn shortest_paths(
    shape: &Shape,
    direction: Direction,
    lengths: Vec<Distance<u64>>,
    roots: impl IntoIterator<Item = VertexId>,
) -> Solved<Distance<u64>> {
    let roots = roots.into_iter().map(|root| (root, Distance::Finite(0)));
    Problem::new(shape, MinPlus::new(), lengths)
        .and_then(|problem| problem.search(direction, roots, None))
        .expect("any whole length is valid, and min-plus has no checkpoint")
}

/// A set of sources, for reachability from many at once. It fills one cache line.
pub(crate) type Sources = Mask<8, CacheLine>;

/// The algebra of [`Sources`].
pub(crate) const BIT_PARALLEL: Masks<8, CacheLine> = Masks::new();

impl Sources {
    pub(crate) const CAPACITY: usize = 512;

    #[inline(always)]
    pub(crate) fn insert(&mut self, source: usize) {
        self.0[source / 64] |= 1 << (source % 64);
    }

    #[inline(always)]
    pub(crate) fn contains(&self, source: usize) -> bool {
        self.0[source / 64] >> (source % 64) & 1 == 1
    }
}
