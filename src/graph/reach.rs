use alloc::vec::Vec;

use super::{Adjacency, VertexId};
use crate::support::IdVec;

/// Marks the vertices that `starts` reach, themselves included, in O(n + m).
pub(crate) fn mark_reached(
    neighbours: &Adjacency,
    starts: impl IntoIterator<Item = VertexId>,
) -> IdVec<VertexId, bool> {
    let mut reached = IdVec::filled(false, neighbours.key_count());
    let mut is_new = |vertex: &VertexId| !core::mem::replace(&mut reached[*vertex], true);
    let mut stack: Vec<VertexId> = starts.into_iter().filter(&mut is_new).collect();
    while let Some(vertex) = stack.pop() {
        stack.extend(neighbours[vertex].iter().copied().filter(&mut is_new));
    }
    reached
}
