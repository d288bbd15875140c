//! The best paths of a selective algebra, as lists of arcs.

use alloc::vec::Vec;

use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

use super::iterate::Trails;
use super::{Problem, Solved};
use crate::algebras::{ClosedSemiring, Direction};
use crate::graph::{ArcId, Error, VertexId};

/// A best path and any cycle that makes it unbounded, in the order of travel.
pub(crate) struct Walk {
    pub(crate) start: VertexId,
    pub(crate) arcs: Vec<ArcId>,
    pub(crate) cycle: Vec<ArcId>,
}

impl<A: ClosedSemiring<Value: PartialEq>> Problem<A> {
    /// The best paths from `roots`: by the factors if there are any, and otherwise by a search, which
    /// finds the paths on its way.
    pub(crate) fn best_from(
        &self,
        direction: Direction,
        roots: &[VertexId],
    ) -> Result<Solved<A::Value>, Error<VertexId>> {
        let initial = roots.iter().map(|&root| (root, self.algebra.one()));
        match self.factored() {
            Some(factored) => {
                let values = factored.solve(&self.algebra, direction, &mut { initial })?;
                Ok(Solved::new(values, super::Method::Elimination))
            }
            None => self.search(direction, initial, None),
        }
    }

    /// The paths that [`best_from`](Self::best_from) may not have found.
    pub(crate) fn trails_from(
        &self,
        direction: Direction,
        roots: &[VertexId],
    ) -> Result<Trails, Error<VertexId>> {
        let initial = roots.iter().map(|&root| (root, self.algebra.one()));
        Ok(self.search(direction, initial, None)?.trails.expect("a search leaves its paths"))
    }

    pub(crate) fn walk_between(
        &self,
        source: VertexId,
        target: VertexId,
    ) -> Result<Option<(A::Value, Walk)>, Error<VertexId>> {
        let algebra = &self.algebra;
        if let Some(factored) = self.factored().filter(|_| self.only_worsens()) {
            if let Some((value, arcs)) = factored.best_walk(algebra, source, target)? {
                let arcs = self.without_cycles(source, arcs);
                return Ok(Some((value, Walk { start: source, arcs, cycle: Vec::new() })));
            }
            if factored.between(algebra, source, target)? == algebra.zero() {
                return Ok(None);
            }
        }
        let solved = self.search(Direction::Forward, [(source, algebra.one())], Some(target))?;
        if solved[target] == algebra.zero() {
            return Ok(None);
        }
        let trails = solved.trails.as_ref().expect("a search leaves its paths");
        Ok(Some((solved[target].clone(), self.walk(trails, &[source], target))))
    }

    /// The walk to `end`, which the search from `roots` reached.
    pub(crate) fn walk(&self, trails: &Trails, roots: &[VertexId], end: VertexId) -> Walk {
        let (top, arcs) = trails.trace(end);
        let cycle = trails.cycles.get(&top).cloned().unwrap_or_default();
        if roots.contains(&top) {
            return Walk { start: top, arcs, cycle };
        }
        // The trail ends at a cycle, and any way there will do.
        let zero = self.algebra.zero();
        let is_open = |arc: ArcId| self.weights[arc.index()] != zero;
        let approach = self.shape.fewest_arcs(trails.direction, roots, top, is_open);
        let approach = approach.unwrap_or_default();
        let start =
            approach.first().map_or(top, |&arc| self.shape.arcs[arc].along(trails.direction).0);
        Walk { start, arcs: [approach, arcs].concat(), cycle }
    }

    /// Rounding can favour a walk with a cycle that costs nothing.
    fn without_cycles(&self, source: VertexId, walk: Vec<ArcId>) -> Vec<ArcId> {
        let head = |arc: ArcId| self.shape.arcs[arc].head;
        let mut last_visits = HashMap::with_capacity_and_hasher(walk.len() + 1, FxBuildHasher);
        last_visits.insert(source, 0);
        last_visits.extend(walk.iter().map(|&arc| head(arc)).zip(1u32..));
        if last_visits.len() > walk.len() {
            return walk;
        }
        let leaves = |vertex: VertexId| walk.get(last_visits[&vertex] as usize).copied();
        core::iter::successors(leaves(source), |&arc| leaves(head(arc))).collect()
    }
}
