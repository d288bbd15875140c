//! Liveness as compilers compute it. Both solvers visit blocks in reverse postorder of the reversed
//! graph, and revisit only those whose input changed.

use std::collections::VecDeque;

use semipath_testkit::cfg::Function;

/// Gen and kill as dense bit sets: for each block, `words` of one and then of the other.
pub struct Transfers {
    words: usize,
    bits: Vec<u64>,
}

impl Transfers {
    pub fn new(function: &Function) -> Self {
        let words = function.facts.div_ceil(64);
        let mut bits = vec![0; 2 * words * function.blocks];
        let lists = function
            .generated
            .iter()
            .zip(&function.killed)
            .flat_map(|(generated, killed)| [generated, killed]);
        for (row, facts) in lists.enumerate() {
            facts.iter().for_each(|fact| bits[row * words + fact / 64] |= 1 << (fact % 64));
        }
        Self { words, bits }
    }

    #[inline]
    pub fn apply(&self, block: usize, live_out: &[u64], live_in: &mut [u64]) {
        let (generated, killed) =
            self.bits[2 * self.words * block..][..2 * self.words].split_at(self.words);
        for (((live_in, live_out), generated), killed) in
            live_in.iter_mut().zip(live_out).zip(generated).zip(killed)
        {
            *live_in = generated | live_out & !killed;
        }
    }
}

/// The predecessors and the order of visits. Its buffers are reused from function to function.
#[derive(Default)]
pub struct Order {
    starts: Vec<u32>,
    predecessors: Vec<u32>,
    blocks: Vec<u32>,
    has_successor: Vec<bool>,
    seen: Vec<bool>,
    stack: Vec<(u32, u32)>,
}

fn refill<T: Clone>(buffer: &mut Vec<T>, len: usize, value: T) {
    buffer.clear();
    buffer.resize(len, value);
}

impl Order {
    pub fn analyse(&mut self, function: &Function) {
        let Self { starts, predecessors, blocks, has_successor, seen, stack } = self;
        let count = function.blocks;
        refill(starts, count + 1, 0);
        refill(has_successor, count, false);
        refill(seen, count, false);
        refill(predecessors, function.edges.len(), 0);
        for &(tail, head) in &function.edges {
            starts[head as usize] += 1;
            has_successor[tail as usize] = true;
        }
        (0..count).for_each(|block| starts[block + 1] += starts[block]);
        for &(tail, head) in &function.edges {
            starts[head as usize] -= 1;
            predecessors[starts[head as usize] as usize] = tail;
        }

        blocks.clear();
        for root in (0..count).filter(|&block| !has_successor[block]).chain(0..count) {
            if blocks.len() == count {
                break;
            }
            if std::mem::replace(&mut seen[root], true) {
                continue;
            }
            let (mut block, mut next) = (root as u32, starts[root]);
            loop {
                while next < starts[block as usize + 1] {
                    let predecessor = predecessors[next as usize];
                    next += 1;
                    if !std::mem::replace(&mut seen[predecessor as usize], true) {
                        stack.push((block, next));
                        (block, next) = (predecessor, starts[predecessor as usize]);
                    }
                }
                blocks.push(block);
                let Some(parent) = stack.pop() else { break };
                (block, next) = parent;
            }
        }
        blocks.reverse();
    }

    #[inline]
    fn predecessors(&self, block: usize) -> impl Iterator<Item = usize> {
        self.predecessors[self.starts[block] as usize..self.starts[block + 1] as usize]
            .iter()
            .map(|&block| block as usize)
    }
}

/// Returns whether `set` grew.
#[inline]
fn union(set: &mut [u64], other: &[u64]) -> bool {
    let mut grown = 0;
    for (word, other) in set.iter_mut().zip(other) {
        grown |= other & !*word;
        *word |= other;
    }
    grown != 0
}

/// A queue and a bit set for each block, as in rustc. Like rustc it keeps only the live-out sets.
pub fn with_bit_sets(order: &Order, transfers: &Transfers) -> Vec<Vec<u64>> {
    let mut live_out = vec![vec![0; transfers.words]; order.blocks.len()];
    let mut live_in = vec![0; transfers.words];
    let mut queue: VecDeque<u32> = order.blocks.clone().into();
    let mut queued = vec![true; order.blocks.len()];
    while let Some(block) = queue.pop_front() {
        queued[block as usize] = false;
        transfers.apply(block as usize, &live_out[block as usize], &mut live_in);
        for predecessor in order.predecessors(block as usize) {
            if union(&mut live_out[predecessor], &live_in)
                && !std::mem::replace(&mut queued[predecessor], true)
            {
                queue.push_back(predecessor as u32);
            }
        }
    }
    live_out
}

/// Every set in one reused arena.
#[derive(Default)]
pub struct Flat {
    pub live_in: Vec<u64>,
    pub live_out: Vec<u64>,
    dirty: Vec<bool>,
}

impl Flat {
    pub fn solve(&mut self, order: &Order, transfers: &Transfers) {
        let (count, words) = (order.blocks.len(), transfers.words);
        self.live_in.resize(count * words, 0);
        refill(&mut self.live_out, count * words, 0);
        refill(&mut self.dirty, count, true);
        let mut waiting = count;
        while waiting > 0 {
            for block in order.blocks.iter().map(|&block| block as usize) {
                if !std::mem::take(&mut self.dirty[block]) {
                    continue;
                }
                waiting -= 1;
                let live_in = &mut self.live_in[block * words..][..words];
                transfers.apply(block, &self.live_out[block * words..][..words], live_in);
                for predecessor in order.predecessors(block) {
                    let wakes = union(&mut self.live_out[predecessor * words..][..words], live_in)
                        & !self.dirty[predecessor];
                    self.dirty[predecessor] |= wakes;
                    waiting += usize::from(wakes);
                }
            }
        }
    }
}
