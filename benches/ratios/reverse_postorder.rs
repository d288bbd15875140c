//! The plain reverse-postorder worklist that the author of an analysis or an algebra would write.

/// The successor lists of a function, and its blocks in postorder from block 0.
pub struct Order {
    starts: Vec<u32>,
    /// The head and the index of each edge.
    edges: Vec<(u32, u32)>,
    postorder: Vec<usize>,
}

impl Order {
    /// Also marks the blocks that are reached, which [`sweep`](Self::sweep) takes as those that wait.
    #[inline]
    pub fn new<E>(
        blocks: usize,
        listed: &[E],
        ends: impl Fn(&E) -> (u32, u32),
    ) -> (Self, Vec<bool>) {
        let mut starts = vec![0u32; blocks + 1];
        for edge in listed {
            starts[ends(edge).0 as usize] += 1;
        }
        for block in 0..blocks {
            starts[block + 1] += starts[block];
        }
        let mut edges = vec![(0, 0); listed.len()];
        for (index, edge) in listed.iter().enumerate() {
            let (from, to) = ends(edge);
            starts[from as usize] -= 1;
            edges[starts[from as usize] as usize] = (to, index as u32);
        }

        let mut is_reached = vec![false; blocks];
        let mut postorder = Vec::with_capacity(blocks);
        let mut stack = vec![(0, starts[0])];
        is_reached[0] = true;
        while let Some((block, next)) = stack.last_mut() {
            if *next == starts[*block + 1] {
                postorder.push(*block);
                stack.pop();
                continue;
            }
            let head = edges[*next as usize].0 as usize;
            *next += 1;
            if !std::mem::replace(&mut is_reached[head], true) {
                stack.push((head, starts[head]));
            }
        }
        (Self { starts, edges, postorder }, is_reached)
    }

    /// Shows `visit` each waiting block with its edges, until none waits. `visit` names the blocks that
    /// it changes to its last argument.
    #[inline(always)]
    pub fn sweep(
        &self,
        is_waiting: Vec<bool>,
        mut visit: impl FnMut(usize, &[(u32, u32)], &mut Waiting),
    ) {
        let mut waiting = Waiting { is_waiting, count: self.postorder.len() };
        while waiting.count > 0 {
            for &block in self.postorder.iter().rev() {
                if std::mem::take(&mut waiting.is_waiting[block]) {
                    waiting.count -= 1;
                    let edges = self.starts[block] as usize..self.starts[block + 1] as usize;
                    visit(block, &self.edges[edges], &mut waiting);
                }
            }
        }
    }
}

pub struct Waiting {
    is_waiting: Vec<bool>,
    count: usize,
}

impl Waiting {
    #[inline(always)]
    pub fn add(&mut self, block: u32) {
        self.count += usize::from(!std::mem::replace(&mut self.is_waiting[block as usize], true));
    }
}
