use alloc::vec::Vec;

const DIGIT_BITS: u32 = 6;
const BUCKETS: usize = 1 << DIGIT_BITS;
const LEVELS: usize = u64::BITS.div_ceil(DIGIT_BITS) as usize;
const END: u32 = u32::MAX;

/// A priority queue for keys that are never below the last one taken. An item is filed under the
/// first digit in which its key differs from that one, so it moves only a few times and is never
/// compared on the way in.
pub(crate) struct RadixHeap<T> {
    last: u64,
    /// For each level, a bit for each bucket that has items.
    occupied: [u64; LEVELS],
    /// The buckets and the free list are linked lists of `nodes`.
    heads: [[u32; BUCKETS]; LEVELS],
    free: u32,
    nodes: Vec<HeapNode<T>>,
}

struct HeapNode<T> {
    key: u64,
    item: T,
    next: u32,
}

impl<T: Copy> RadixHeap<T> {
    pub(crate) fn new() -> Self {
        Self {
            last: 0,
            occupied: [0; LEVELS],
            heads: [[END; BUCKETS]; LEVELS],
            free: END,
            nodes: Vec::new(),
        }
    }

    /// A key below the last one taken counts as equal to it.
    #[inline(always)]
    pub(crate) fn push(&mut self, key: u64, item: T) {
        let node = HeapNode { key: key.max(self.last), item, next: END };
        let mut index = self.free;
        if let Some(free) = self.nodes.get_mut(index as usize) {
            self.free = core::mem::replace(free, node).next;
        } else {
            index = self.nodes.len() as u32;
            self.nodes.push(node);
        }
        self.file(index);
    }

    /// Another item with the key that was taken last.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub(crate) fn pop_tie(&mut self) -> Option<T> {
        let has_tie = self.occupied[0] >> (self.last as usize % BUCKETS) & 1 == 1;
        has_tie.then(|| self.pop()).flatten().map(|(_, item)| item)
    }

    /// An item with the least key.
    #[inline(always)]
    pub(crate) fn pop(&mut self) -> Option<(u64, T)> {
        if self.occupied[0] == 0 {
            self.refile_first_bucket()?;
        }
        let bucket = self.occupied[0].trailing_zeros() as usize % BUCKETS;
        let index = self.heads[0][bucket];
        let node = &mut self.nodes[index as usize];
        self.heads[0][bucket] = node.next;
        self.occupied[0] ^= u64::from(node.next == END) << bucket;
        node.next = core::mem::replace(&mut self.free, index);
        self.last = node.key;
        Some((node.key, node.item))
    }

    #[inline(always)]
    fn file(&mut self, index: u32) {
        let node = &mut self.nodes[index as usize];
        let level = ((node.key ^ self.last) | 1).ilog2() / DIGIT_BITS;
        let bucket = (node.key >> (level * DIGIT_BITS)) as usize % BUCKETS;
        node.next = core::mem::replace(&mut self.heads[level as usize][bucket], index);
        self.occupied[level as usize] |= 1 << bucket;
    }

    fn refile_first_bucket(&mut self) -> Option<()> {
        let level = self.occupied.iter().position(|&buckets| buckets != 0)?;
        let bucket = self.occupied[level].trailing_zeros() as usize;
        self.occupied[level] ^= 1 << bucket;
        let mut index = core::mem::replace(&mut self.heads[level][bucket], END);
        let first = &self.nodes[index as usize];
        self.last = if level == 1 {
            first.key >> DIGIT_BITS << DIGIT_BITS
        } else {
            // Starting from the least key saves passing through the empty levels one by one.
            core::iter::successors(Some(first), |node| self.nodes.get(node.next as usize))
                .map(|node| node.key)
                .min()?
        };
        while index != END {
            let next = self.nodes[index as usize].next;
            self.file(index);
            index = next;
        }
        Some(())
    }
}
