use alloc::collections::VecDeque;

use super::{Adjacency, VertexId};
use crate::support::IdVec;

/// Marks the vertices that `starts` reach, themselves included, in O(n + m).
pub(crate) fn mark_reached(
    neighbours: &Adjacency,
    starts: impl IntoIterator<Item = VertexId>,
) -> IdVec<VertexId, bool> {
    let mut reached = IdVec::filled(false, neighbours.key_count());
    let mut is_new = |vertex: &VertexId| !core::mem::replace(&mut reached[*vertex], true);
    // Breadth first, so that the cache misses of several vertices overlap.
    let mut queue: VecDeque<VertexId> = starts.into_iter().filter(&mut is_new).collect();
    while let Some(vertex) = queue.pop_front() {
        neighbours[vertex]
            .iter()
            .filter(|next| is_new(next))
            .for_each(|&next| queue.push_back(next));
    }
    reached
}
