//! Bellman and Ford's method with Tarjan's subtree disassembly, for a selective algebra in which
//! weights may improve a path.
//!
//! When a vertex improves, the paths through it are out of date, so its subtree leaves the forest
//! until the improvement reaches it. If the improvement came from that subtree, it closes a cycle,
//! and the star of the cycle settles the vertex at once.

use alloc::vec::Vec;
use core::borrow::Borrow;

use super::{Comparison, DenseLabels, Equations, Trails, Worklist};
use crate::algebras::ClosedSemiring;
use crate::graph::{ArcId, Error, VertexId};
use crate::support::{Id, IdVec, ids};

impl<A: ClosedSemiring, W: Borrow<A::Value>, C: Comparison<A>> Equations<'_, A, W, C> {
    /// O(m) on an acyclic graph and O(nm) at worst.
    pub(in crate::engine) fn label_correcting(
        &self,
        initial: &[(VertexId, A::Value)],
    ) -> Result<DenseLabels<A::Value>, Error<VertexId>> {
        let algebra = self.algebra;
        let links = self.shape.links(self.direction);
        let mut values = IdVec::filled(algebra.zero(), self.shape.vertex_count);
        for (root, value) in initial {
            algebra.add_assign(&mut values[*root], value);
        }
        let mut trails = Trails::new(self.shape, self.direction);
        let mut forest = ParentForest::new(values.len());
        let mut worklist = Worklist::new(self.shape.visit_order(), self.direction);
        let mut roots: Vec<VertexId> = initial.iter().map(|start| start.0).collect();

        while !roots.is_empty() {
            for root in roots {
                trails.set_parent(root, None);
                forest.attach(root, None);
                worklist.push(root);
            }
            while let Some(vertex) = worklist.pop() {
                for &(next, arc) in &links.leaving[vertex] {
                    if forest.state(vertex) != LabelState::Attached {
                        break;
                    }
                    let candidate = self.extend(&values[vertex], arc);
                    algebra.checkpoint()?;
                    // Rounding can swallow an improvement, so a vertex returns on a tie as well.
                    let returns = forest.state(next) == LabelState::Detached
                        && self.is_same(&candidate, &values[next]);
                    if !returns && !self.prefers(&candidate, &values[next]) {
                        continue;
                    }
                    if forest.is_within(vertex, next) {
                        let cycle = self.cycle_closed_by(arc, &trails);
                        let once = cycle
                            .iter()
                            .fold(algebra.one(), |value, &arc| self.extend(&value, arc));
                        let star = algebra.star(&once);
                        let star =
                            star.map_err(|cause| Error::StarFailed { vertex: next, cause })?;
                        let value = self.followed_by(&values[next], &star);
                        if self.prefers(&value, &values[next]) {
                            values[next] = value;
                            trails.cycles.insert(next, cycle);
                        } else if self.is_indefinite(&candidate) {
                            values[next] = candidate;
                        } else {
                            // The gain was only rounding.
                            continue;
                        }
                        trails.set_parent(next, None);
                        forest.attach(next, None);
                        worklist.push(next);
                    } else {
                        values[next] = candidate;
                        trails.set_parent(next, Some(arc));
                        forest.attach(next, Some(vertex));
                        worklist.push(next);
                    }
                }
            }
            // A value that overflowed may not be improved on again, yet must still be passed on.
            roots = values
                .ids()
                .filter(|&vertex| forest.state(vertex) == LabelState::Detached)
                .collect();
        }
        algebra.checkpoint()?;
        Ok(DenseLabels { values, trails: Some(trails) })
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

#[derive(Clone, Copy, PartialEq)]
enum LabelState {
    Unreached,
    Attached,
    Detached,
}

#[derive(Clone, Copy)]
struct LabelNode {
    previous: VertexId,
    next: VertexId,
    depth: u32,
    state: LabelState,
}

/// The attached vertices as a ring in preorder, under one extra vertex of depth 0.
struct ParentForest {
    nodes: IdVec<VertexId, LabelNode>,
}

impl ParentForest {
    fn new(count: usize) -> Self {
        Self {
            nodes: ids(count + 1)
                .map(|own| LabelNode {
                    previous: own,
                    next: own,
                    depth: 0,
                    state: LabelState::Unreached,
                })
                .collect(),
        }
    }

    #[inline]
    fn state(&self, vertex: VertexId) -> LabelState {
        self.nodes[vertex].state
    }

    fn is_within(&self, vertex: VertexId, top: VertexId) -> bool {
        let LabelNode { next, depth, state, .. } = self.nodes[top];
        let after = core::iter::successors(Some(next), |&other| Some(self.nodes[other].next));
        let mut below = after.take_while(|&other| self.nodes[other].depth > depth);
        vertex == top
            || (state == LabelState::Attached
                && depth < self.nodes[vertex].depth
                && below.any(|other| other == vertex))
    }

    /// Moves `vertex` under `parent`, and detaches everything that was below it.
    fn attach(&mut self, vertex: VertexId, parent: Option<VertexId>) {
        let LabelNode { previous, mut next, depth, state } = self.nodes[vertex];
        if state == LabelState::Attached {
            while self.nodes[next].depth > depth {
                self.nodes[next].state = LabelState::Detached;
                next = self.nodes[next].next;
            }
            self.nodes[previous].next = next;
            self.nodes[next].previous = previous;
        }
        let parent = parent.unwrap_or(VertexId::new(self.nodes.len() - 1));
        let next = core::mem::replace(&mut self.nodes[parent].next, vertex);
        self.nodes[next].previous = vertex;
        self.nodes[vertex] = LabelNode {
            previous: parent,
            next,
            depth: self.nodes[parent].depth + 1,
            state: LabelState::Attached,
        };
    }
}
