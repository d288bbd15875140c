//! Orders of state elimination that promise a short expression.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cmp::Reverse;

use super::sizes::Sizes;
use crate::graph::VertexId;
use crate::support::ids;

const BEAM_WIDTH: usize = 96;
/// The estimates ignore simplification, so several orders are tried in earnest.
const FINALISTS: usize = 24;
/// Past this estimate no text could be printed, and a better order is not worth finding.
const HOPELESS: i128 = 1 << 32;

/// The error is the limit on work, if the greedy order passes it.
pub(super) fn candidates(sizes: Sizes) -> Result<Vec<Vec<VertexId>>, usize> {
    let small = (sizes.state_count() <= u64::BITS as usize).then(|| sizes.clone());
    let (first, total) = greedy(sizes)?;
    Ok(core::iter::once(first)
        .chain(small.filter(|_| total < HOPELESS).into_iter().flat_map(beam))
        .collect())
}

/// Always the state that adds least. Also gives the estimated size.
fn greedy(mut sizes: Sizes) -> Result<(Vec<VertexId>, i128), usize> {
    let count = sizes.state_count();
    let limit = sizes.arc_count().saturating_mul(8).saturating_add(1 << 22);
    let priority = |sizes: &Sizes, state| Reverse((sizes.growth(state), sizes.work(state), state));
    let mut heap: BinaryHeap<_> = ids(count).map(|state| priority(&sizes, state)).collect();
    let mut is_waiting = alloc::vec![true; count];
    let (mut order, mut work) = (Vec::with_capacity(count), 0usize);
    while let Some(entry @ Reverse((_, step_work, state))) = heap.pop() {
        if entry != priority(&sizes, state) || !core::mem::take(&mut is_waiting[state.index()]) {
            continue;
        }
        work = work.checked_add(step_work).filter(|&work| work <= limit).ok_or(limit)?;
        order.push(state);
        let neighbours = sizes.eliminate(state);
        heap.extend(
            neighbours
                .into_iter()
                .filter(|other| other.index() < count)
                .map(|other| priority(&sizes, other)),
        );
    }
    Ok((order, sizes.total))
}

#[derive(Clone)]
struct Partial {
    sizes: Sizes,
    order: Vec<VertexId>,
    eliminated: u64,
}

/// Keeps the partial orders with the smallest totals at each length. At most 64 states.
fn beam(sizes: Sizes) -> Vec<Vec<VertexId>> {
    let count = sizes.state_count();
    let mut partials = alloc::vec![Partial { sizes, order: Vec::new(), eliminated: 0 }];
    for _ in 0..count {
        let mut moves = Vec::new();
        for (index, Partial { sizes, eliminated, .. }) in partials.iter().enumerate() {
            let waiting =
                ids::<VertexId>(count).filter(|state| eliminated >> state.index() & 1 == 0);
            moves.extend(waiting.map(|state| {
                (sizes.total + sizes.growth(state), eliminated | 1 << state.index(), index, state)
            }));
        }
        moves.sort_unstable();
        moves.dedup_by_key(|&mut (total, eliminated, ..)| (total, eliminated));
        let extend = |&(_, eliminated, index, state): &(i128, u64, usize, VertexId)| {
            let mut partial = Partial { eliminated, ..partials[index].clone() };
            partial.sizes.eliminate(state);
            partial.order.push(state);
            partial
        };
        partials = moves.iter().take(BEAM_WIDTH).map(extend).collect();
    }
    partials.into_iter().take(FINALISTS).map(|partial| partial.order).collect()
}
