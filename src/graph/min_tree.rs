//! Finding the small keys in a stretch of an array, without reading the others.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use smallvec::SmallVec;

/// A segment tree of minima. The keys are its leaves, and fill the second half of `nodes`. In the first
/// half, node `i` has the lesser of nodes `2i` and `2i + 1`. Node 0 is unused.
#[derive(Clone, Debug)]
pub(super) struct MinTree {
    nodes: Vec<u32>,
}

impl MinTree {
    pub(super) fn new(keys: &[u32]) -> Self {
        let mut nodes = vec![0; keys.len()];
        nodes.extend_from_slice(keys);
        for node in (1..keys.len()).rev() {
            nodes[node] = nodes[2 * node].min(nodes[2 * node + 1]);
        }
        Self { nodes }
    }

    pub(super) fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// Appends to `found` the places in `range` whose keys are at most `limit`. Takes O(log n), and as
    /// much again for each place.
    ///
    /// It skips the leaves under a node that `may_enter` refuses. It asks only about nodes whose
    /// leaves all lie in `range`.
    pub(super) fn search(
        &self,
        range: Range<usize>,
        limit: u32,
        mut may_enter: impl FnMut(usize) -> bool,
        found: &mut Vec<usize>,
    ) {
        let first_leaf = self.nodes.len() / 2;
        let mut stack: SmallVec<[usize; 64]> = SmallVec::new();
        // The nodes on the stack and those in `start..end` cover the range exactly.
        let mut start = first_leaf + range.start;
        let mut end = first_leaf + range.end;
        while start < end {
            if start % 2 == 1 {
                stack.push(start);
            }
            if end % 2 == 1 {
                stack.push(end - 1);
            }
            start = start.div_ceil(2);
            end /= 2;
        }
        while let Some(node) = stack.pop() {
            if self.nodes[node] > limit || !may_enter(node) {
                continue;
            }
            if node >= first_leaf {
                found.push(node - first_leaf);
            } else {
                stack.push(2 * node);
                stack.push(2 * node + 1);
            }
        }
    }
}
