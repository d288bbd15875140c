//! Adjacency lists that name the arcs, and breadth-first search over them.

use alloc::collections::VecDeque;
use core::ops::ControlFlow;

use super::{ArcId, Digraph, VertexId};
use crate::algebras::Direction;
use crate::support::Groups;

/// What a search does with a vertex that it has found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Visit {
    /// Go on through its edges.
    Expand,
    /// Keep it, but take no path through it.
    Prune,
    /// Keep it, and end the search.
    Stop,
}

/// For each vertex, the arcs by which a value leaves it, each with its other end.
#[derive(Clone, Debug)]
pub(crate) struct Links {
    pub(crate) direction: Direction,
    pub(crate) leaving: Groups<VertexId, (VertexId, ArcId)>,
}

impl Links {
    pub(super) fn new(digraph: &Digraph, direction: Direction) -> Self {
        let arcs = digraph.arcs.enumerated();
        let count = digraph.vertex_count;
        let leaving = match direction {
            Direction::Forward => {
                Groups::new(count, arcs.map(|(arc, it)| (it.tail, (it.head, arc))))
            }
            Direction::Backward => {
                Groups::new(count, arcs.map(|(arc, it)| (it.head, (it.tail, arc))))
            }
        };
        Self { direction, leaving }
    }

    /// See [`Shape::breadth_first`](super::Shape::breadth_first).
    #[inline]
    pub(super) fn breadth_first(
        &self,
        roots: impl IntoIterator<Item = VertexId>,
        mut visit: impl FnMut(VertexId, ArcId, VertexId) -> Visit,
    ) -> ControlFlow<()> {
        let mut queue = VecDeque::from_iter(roots);
        while let Some(near) = queue.pop_front() {
            for &(far, arc) in &self.leaving[near] {
                match visit(near, arc, far) {
                    Visit::Expand => queue.push_back(far),
                    Visit::Prune => {}
                    Visit::Stop => return ControlFlow::Break(()),
                }
            }
        }
        ControlFlow::Continue(())
    }
}
