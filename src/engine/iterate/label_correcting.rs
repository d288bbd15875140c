//! Bellman and Ford's method with Tarjan's subtree disassembly, for a selective algebra in which
//! weights may improve a path.
//!
//! When a vertex improves, the paths through it are out of date, so its subtree leaves the forest
//! until the improvement reaches it. If the improvement came from that subtree, it closes a cycle,
//! and the star of the cycle settles the vertex at once.
//!
//! That holds whatever the order of the scans. Sweeps bound the work by O(nm), but take hundreds of
//! passes over a large grid. Best first takes about one where few weights improve a path, but
//! exponentially many at worst. So the two take turns, each on labels of its own, and the first to
//! finish gives the answer.

use alloc::vec::Vec;
use core::borrow::Borrow;

use super::parent_forest::{LabelState, ParentForest};
use super::scan_queue::{ScanOrder, ScanQueue};
use super::{Comparison, DenseLabels, Equations, Trails};
use crate::algebras::ClosedSemiring;
use crate::graph::{ArcId, Error, VertexId};
use crate::support::{IdVec, ids};

/// One run of the method, which can pause between two scans.
struct Correction<'a, A: ClosedSemiring, W, C> {
    equations: &'a Equations<'a, A, W, C>,
    values: IdVec<VertexId, A::Value>,
    trails: Trails,
    forest: ParentForest,
    queue: ScanQueue<'a, A, C>,
}

impl<'a, A: ClosedSemiring, W: Borrow<A::Value>, C: Comparison<A>> Correction<'a, A, W, C> {
    fn new(
        equations: &'a Equations<'a, A, W, C>,
        order: ScanOrder,
        initial: &[(VertexId, A::Value)],
    ) -> Self {
        let &Equations { algebra, shape, direction, .. } = equations;
        let mut correction = Self {
            equations,
            values: IdVec::filled(algebra.zero(), shape.vertex_count),
            trails: Trails::new(shape, direction),
            forest: ParentForest::new(shape.vertex_count),
            queue: ScanQueue::new(order, algebra, shape, direction),
        };
        for (root, value) in initial {
            algebra.add_assign(&mut correction.values[*root], value);
            correction.make_root(*root);
        }
        correction
    }

    /// Goes on for about so many vertices and arcs, and tells whether every value is final.
    fn run(&mut self, steps: u64) -> Result<bool, Error<VertexId>> {
        let links = self.equations.shape.links(self.equations.direction);
        let mut spent = 0;
        while spent < steps {
            let Some(vertex) = self.queue.pop() else {
                if !self.root_the_detached() {
                    return Ok(true);
                }
                spent += self.values.len() as u64;
                continue;
            };
            spent += 1;
            for &(next, arc) in &links.leaving[vertex] {
                if self.forest.state(vertex) != LabelState::Attached {
                    break;
                }
                spent += 1;
                self.relax(vertex, arc, next)?;
            }
        }
        Ok(false)
    }

    #[inline(always)]
    fn relax(
        &mut self,
        vertex: VertexId,
        arc: ArcId,
        next: VertexId,
    ) -> Result<(), Error<VertexId>> {
        let equations = self.equations;
        let candidate = equations.extend(&self.values[vertex], arc);
        equations.algebra.checkpoint()?;
        // Rounding can swallow an improvement, so a vertex returns on a tie as well.
        let returns = self.forest.state(next) == LabelState::Detached
            && equations.is_same(&candidate, &self.values[next]);
        if !returns && !equations.prefers(&candidate, &self.values[next]) {
            return Ok(());
        }
        if self.forest.is_within(vertex, next) {
            return self.close_cycle(arc, next, candidate);
        }
        self.queue.push(next, &candidate);
        self.values[next] = candidate;
        self.trails.set_parent(next, Some(arc));
        self.forest.attach(next, Some(vertex));
        Ok(())
    }

    /// `arc` brings `top` a better `candidate` from its own subtree.
    #[cold]
    fn close_cycle(
        &mut self,
        arc: ArcId,
        top: VertexId,
        candidate: A::Value,
    ) -> Result<(), Error<VertexId>> {
        let equations = self.equations;
        let algebra = equations.algebra;
        let cycle = equations.cycle_closed_by(arc, &self.trails);
        let once = cycle.iter().fold(algebra.one(), |value, &arc| equations.extend(&value, arc));
        let star = algebra.star(&once).map_err(|cause| Error::StarFailed { vertex: top, cause })?;
        let value = equations.followed_by(&self.values[top], &star);
        if equations.prefers(&value, &self.values[top]) {
            self.values[top] = value;
            self.trails.cycles.insert(top, cycle);
        } else if equations.is_indefinite(&candidate) {
            self.values[top] = candidate;
        } else {
            // The gain was only rounding.
            return Ok(());
        }
        self.make_root(top);
        Ok(())
    }

    /// A value that overflowed may not be improved on again, yet must still be passed on. Tells whether
    /// there was any.
    fn root_the_detached(&mut self) -> bool {
        let mut is_any = false;
        for vertex in ids(self.values.len()) {
            if self.forest.state(vertex) == LabelState::Detached {
                self.make_root(vertex);
                is_any = true;
            }
        }
        is_any
    }

    fn make_root(&mut self, vertex: VertexId) {
        self.trails.set_parent(vertex, None);
        self.forest.attach(vertex, None);
        self.queue.push(vertex, &self.values[vertex]);
    }
}

impl<A: ClosedSemiring, W: Borrow<A::Value>, C: Comparison<A>> Equations<'_, A, W, C> {
    /// Each of the endless `turns` is an order, and the steps for which it goes on.
    pub(in crate::engine) fn label_correcting(
        &self,
        initial: &[(VertexId, A::Value)],
        mut turns: impl Iterator<Item = (ScanOrder, u64)>,
    ) -> Result<DenseLabels<A::Value>, Error<VertexId>> {
        let mut paused = [None, None];
        loop {
            let (order, steps) = turns.next().expect("the turns have no end");
            let place = &mut paused[order as usize];
            let mut correction =
                place.take().unwrap_or_else(|| Correction::new(self, order, initial));
            if correction.run(steps)? {
                self.algebra.checkpoint()?;
                let Correction { values, trails, .. } = correction;
                return Ok(DenseLabels { values, trails: Some(trails) });
            }
            *place = Some(correction);
        }
    }

    /// Whether `value` is its own star, as a sum that overflowed beyond knowing is. It may hide a
    /// cycle that was never detected, so it must be passed on.
    fn is_indefinite(&self, value: &A::Value) -> bool {
        !self.is_same(value, &self.algebra.one())
            && self.algebra.star(value).is_ok_and(|star| self.is_same(&star, value))
    }

    /// The arcs down the forest from where `closing` leads, and then `closing`.
    fn cycle_closed_by(&self, closing: ArcId, trails: &Trails) -> Vec<ArcId> {
        let ends = |arc: ArcId| self.shape.arcs[arc].along(self.direction);
        let before =
            |&arc: &ArcId| trails.parent(ends(arc).0).filter(|_| ends(arc).0 != ends(closing).1);
        let mut cycle: Vec<ArcId> = core::iter::successors(Some(closing), before).collect();
        cycle.reverse();
        cycle
    }
}
