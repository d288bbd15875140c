//! The worst-case cost of a reducible function, by a collapse of loops that is written for nothing else.
//!
//! One depth-first search gives the order. Headers are then taken from the last to the first, and each finds
//! its body by going back from its latches. A union-find holds the cost from each header to its members.

use semipath_testkit::cfg::Function;

const UNSEEN: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Block {
    first_out: u32,
    first_in: u32,
    /// Its place in postorder.
    finish: u32,
    /// The header that it has been merged into, or itself.
    leader: u32,
    /// The header whose body it was last found in.
    seen_by: u32,
    /// From the end of `leader` to its own end. For a leader, its own cost with all its rounds.
    cost: u64,
}

pub fn worst_case(
    function: &Function,
    cost: impl Fn(u32) -> u64,
    bound: impl Fn(u32) -> u64,
) -> Option<u64> {
    let edges = &function.edges;
    let new = |id| Block {
        first_out: UNSEEN,
        first_in: UNSEEN,
        finish: UNSEEN,
        leader: id,
        seen_by: UNSEEN,
        cost: cost(id),
    };
    let mut blocks: Vec<Block> = (0..function.blocks as u32).map(new).collect();
    // For each edge, the next with the same tail and the next with the same head.
    let link = |(edge, &(from, to)): (u32, &(u32, u32))| {
        let next_out = std::mem::replace(&mut blocks[from as usize].first_out, edge);
        (next_out, std::mem::replace(&mut blocks[to as usize].first_in, edge))
    };
    let next: Vec<(u32, u32)> = (0..).zip(edges).map(link).collect();

    let mut postorder = Vec::with_capacity(blocks.len());
    let mut headers = Vec::new();
    let mut stack = Vec::with_capacity(blocks.len());
    stack.push((function.entry, blocks[function.entry as usize].first_out));
    blocks[function.entry as usize].finish = UNSEEN - 1;
    while let Some((block, edge)) = stack.last_mut() {
        let Some(&(_, to)) = edges.get(*edge as usize) else {
            blocks[*block as usize].finish = postorder.len() as u32;
            postorder.push(*block);
            stack.pop();
            continue;
        };
        *edge = next[*edge as usize].0;
        let head = &mut blocks[to as usize];
        if head.finish == UNSEEN {
            head.finish = UNSEEN - 1;
            stack.push((to, head.first_out));
        } else if head.finish == UNSEEN - 1 {
            headers.push(to);
        }
    }
    headers.sort_unstable_by_key(|&header| blocks[header as usize].finish);
    headers.dedup();

    let predecessors = |first: u32| {
        let listed = std::iter::successors(Some(first), |&edge| Some(next.get(edge as usize)?.1));
        listed.map_while(|edge| Some(edges.get(edge as usize)?.0))
    };
    // The greatest cost on arriving at `block`, by its back edges or by the others.
    let arriving = |blocks: &mut [Block], block: u32, by_back_edge: bool| {
        let Block { finish, first_in, .. } = blocks[block as usize];
        let mut most = 0;
        for from in predecessors(first_in) {
            let before = blocks[from as usize].finish;
            if before != UNSEEN && (before <= finish) == by_back_edge {
                most = most.max(find(blocks, from).1);
            }
        }
        most
    };

    let mut body = Vec::new();
    for header in headers {
        body.clear();
        body.push(header);
        blocks[header as usize].seen_by = header;
        let mut done = 0;
        while let Some(&member) = body.get(done) {
            for from in predecessors(blocks[member as usize].first_in) {
                if blocks[from as usize].finish <= blocks[header as usize].finish {
                    let leader = find(&mut blocks, from).0;
                    if std::mem::replace(&mut blocks[leader as usize].seen_by, header) != header {
                        body.push(leader);
                    }
                }
            }
            done += 1;
        }
        body[1..].sort_unstable_by_key(|&member| blocks[member as usize].finish);
        for &member in body[1..].iter().rev() {
            let before = arriving(&mut blocks, member, false);
            let member = &mut blocks[member as usize];
            (member.leader, member.cost) = (header, before.checked_add(member.cost)?);
        }
        let own = blocks[header as usize].cost;
        let round = arriving(&mut blocks, header, true).checked_add(own)?;
        blocks[header as usize].cost = round.checked_mul(bound(header))?.checked_add(own)?;
    }

    let entry = function.entry;
    let mut most = (blocks[entry as usize].first_out == UNSEEN).then_some(0);
    for &block in postorder.iter().rev().skip(1) {
        if blocks[block as usize].leader == block {
            let before = arriving(&mut blocks, block, false);
            let block = &mut blocks[block as usize];
            (block.leader, block.cost) = (entry, before.checked_add(block.cost)?);
            if block.first_out == UNSEEN {
                most = most.max(Some(block.cost));
            }
        }
    }
    most?.checked_add(blocks[entry as usize].cost)
}

/// The outermost leader of `block`, and the cost from its end to that of `block`.
#[inline]
fn find(blocks: &mut [Block], mut block: u32) -> (u32, u64) {
    let mut total = 0;
    while blocks[block as usize].leader != block {
        let above = blocks[blocks[block as usize].leader as usize];
        let own = &mut blocks[block as usize];
        if above.leader != own.leader {
            (own.leader, own.cost) = (above.leader, own.cost + above.cost);
        }
        total += own.cost;
        block = own.leader;
    }
    (block, total)
}
