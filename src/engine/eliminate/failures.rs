//! Stars that fail, and the queries that they spoil: exactly those with a path through their vertex.
//!
//! A failed star is taken as zero. That changes only sums over paths through its vertex, and so the
//! stars of its own strong component, all of whose queries are refused anyway.
//!
//! Stars of exits are different. The paths that are dropped were ways out of other cycles, whose stars
//! then come out too large. So such a plan gives no factors at all if a star fails.

use alloc::vec::Vec;

use crate::algebras::{ClosedSemiring, Direction, Laws, Undefined};
use crate::graph::{Adjacency, ArcId, Components, Digraph, Error, VertexId, mark_reached};
use crate::support::IdVec;

/// A star that the algebra could not take. Its tag is zero, which drops the paths that need it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FailedStar {
    pub(crate) vertex: VertexId,
    cause: Undefined,
}

impl FailedStar {
    pub(super) fn to_error(self) -> Error<VertexId> {
        Error::StarFailed { vertex: self.vertex, cause: self.cause }
    }
}

#[inline(always)]
pub(super) fn star<A: ClosedSemiring>(
    algebra: &A,
    cycles: &A::Value,
    vertex: VertexId,
    failures: &mut Vec<FailedStar>,
) -> A::Value {
    if A::LAWS.contains(Laws::ABSORPTIVE) {
        return algebra.one();
    }
    algebra.star(cycles).unwrap_or_else(|cause| {
        failures.push(FailedStar { vertex, cause });
        algebra.zero()
    })
}

#[derive(Clone, Debug)]
pub(super) struct Failures {
    stars: Vec<FailedStar>,
    successors: Adjacency,
    predecessors: Adjacency,
}

impl Failures {
    /// `None` if no star failed. No path takes an arc that `is_absent`.
    pub(super) fn new(
        stars: Vec<FailedStar>,
        digraph: &Digraph,
        is_absent: impl Fn(ArcId) -> bool,
    ) -> Option<Self> {
        if stars.is_empty() {
            return None;
        }
        let arcs =
            digraph.arcs.enumerated().filter(|&(arc, _)| !is_absent(arc)).map(|(_, &ends)| ends);
        let present = Digraph { vertex_count: digraph.vertex_count, arcs: arcs.collect() };
        Some(Self {
            stars,
            successors: present.neighbours(Direction::Forward),
            predecessors: present.neighbours(Direction::Backward),
        })
    }

    pub(super) fn stars(&self) -> &[FailedStar] {
        &self.stars
    }

    /// The first of `stars` that would spoil a query which these do not. Which vertex of a strong
    /// component fails is a matter of the order.
    pub(super) fn first_new<'a>(&self, stars: &'a [FailedStar]) -> Option<&'a FailedStar> {
        let labels = Components::new(&self.successors).labels();
        let mut is_spoiled = alloc::vec![false; labels.len()];
        self.stars.iter().for_each(|star| is_spoiled[labels[star.vertex] as usize] = true);
        stars.iter().find(|star| !is_spoiled[labels[star.vertex] as usize])
    }

    /// Checks the paths that start in `starts` and, if there is a `target`, end there. O(n + m).
    pub(super) fn check(
        &self,
        direction: Direction,
        starts: impl Iterator<Item = VertexId>,
        target: Option<VertexId>,
    ) -> Result<(), Error<VertexId>> {
        let (ahead, behind) = match direction {
            Direction::Forward => (&self.successors, &self.predecessors),
            Direction::Backward => (&self.predecessors, &self.successors),
        };
        let reached = mark_reached(ahead, starts);
        let reaching: Option<IdVec<VertexId, bool>> =
            target.map(|target| mark_reached(behind, [target]));
        let is_on_the_way = |star: &&FailedStar| {
            reached[star.vertex] && reaching.as_ref().is_none_or(|reaching| reaching[star.vertex])
        };
        match self.stars.iter().find(is_on_the_way) {
            Some(star) => Err(star.to_error()),
            None => Ok(()),
        }
    }
}
