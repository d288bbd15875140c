//! A subgraph that stays acyclic while vertices come and go.
//!
//! A cycle through a new vertex lies between its neighbours in a topological order, so only that
//! stretch is searched, and mended if there is none.

mod minimality;
mod order_maintenance;
mod ordered_search;
mod reachability;

pub(super) use self::order_maintenance::OrderedList;
use self::ordered_search::OrderedSearch;
use crate::algebras::Direction;
use crate::feedback::bidirectional::{BidirectionalSearch, Finding};
use crate::feedback::problem::VertexProblem;
use crate::graph::{Components, VertexId};
use crate::support::IdVec;

#[derive(Clone, Debug)]
pub(super) struct DynamicDag<'a> {
    pub(super) problem: &'a VertexProblem,
    /// The vertices that are kept, in topological order.
    pub(super) order: OrderedList,
    search: BidirectionalSearch,
    quick_search: OrderedSearch,
}

impl<'a> DynamicDag<'a> {
    /// What is left without `cut`, which must meet every cycle.
    pub(super) fn new(problem: &'a VertexProblem, cut: &IdVec<VertexId, bool>) -> Self {
        let components = Components::new(&problem.without(cut).neighbours(Direction::Forward));
        assert!(components.cyclic.is_empty(), "a feedback set leaves no cycle");
        let kept = components.postorder.into_iter().rev().filter(|&vertex| !cut[vertex]);
        Self {
            problem,
            order: OrderedList::new(cut.len(), kept),
            search: BidirectionalSearch::new(cut.len()),
            quick_search: OrderedSearch::new(cut.len()),
        }
    }

    pub(super) fn cut(&self) -> IdVec<VertexId, bool> {
        self.problem.costs.ids().map(|vertex| !self.order.contains(vertex)).collect()
    }

    /// The work done since the last call.
    pub(super) fn take_steps(&mut self) -> u64 {
        core::mem::take(&mut self.search.steps) + core::mem::take(&mut self.quick_search.steps)
    }

    /// Adds `vertex`, unless it would close a cycle.
    pub(super) fn try_insert(&mut self, vertex: VertexId) -> bool {
        self.quick_search.insert(self.problem, &mut self.order, vertex)
    }

    /// Adds `vertex`, or gives the cuttable vertices of a shortest cycle that it would close.
    pub(super) fn insert(&mut self, vertex: VertexId) -> Result<(), &[VertexId]> {
        let (last, first) = (self.last_predecessor(vertex), self.first_successor(vertex));
        let Self { problem, order, search, .. } = self;
        let start = if first == order.front() { u64::MAX } else { order.label(first) };
        let between = start..=order.label(last);
        let (direction, moving) = match problem
            .shortest_cycle(search, vertex, |other| between.contains(&order.label(other)))
        {
            Finding::Cycle(cycle) => return Err(cycle),
            Finding::Closure(direction, closure) => (direction, closure),
        };
        // All that was found moves with the vertex, past the far end of the stretch.
        moving[1..].sort_unstable_by_key(|&member| order.label(member));
        moving[1..].iter().for_each(|&member| order.remove(member));
        let mut anchor = last;
        if direction == Direction::Backward {
            anchor = order.previous(first);
            moving.rotate_left(1);
        }
        for &member in moving.iter() {
            order.insert_after(anchor, member);
            anchor = member;
        }
        Ok(())
    }

    /// The front of the order if `vertex` has no predecessor in it.
    #[inline]
    pub(super) fn last_predecessor(&self, vertex: VertexId) -> VertexId {
        let mut last = (OrderedList::ABSENT, self.order.front());
        for &other in &self.problem.predecessors[vertex] {
            let label = self.order.label(other);
            last = if label > last.0 { (label, other) } else { last };
        }
        last.1
    }

    /// The front of the order if `vertex` has no successor in it.
    #[inline]
    pub(super) fn first_successor(&self, vertex: VertexId) -> VertexId {
        let mut first = (u64::MAX, self.order.front());
        for &other in &self.problem.successors[vertex] {
            // Absent vertices wrap around to the end.
            let label = self.order.label(other).wrapping_sub(1);
            first = if label < first.0 { (label, other) } else { first };
        }
        first.1
    }
}
