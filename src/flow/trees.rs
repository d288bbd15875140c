//! Walks for when no time is left: whatever the required arcs leave unbalanced goes by way of the start.

use alloc::vec::Vec;
use core::mem::replace;

use super::paper::Network;
use super::problem::FlowProblem;
use crate::algebras::Direction;
use crate::graph::{ArcId, Digraph, Ends, Shape, VertexId, Visit};
use crate::network::min_cost::{Amounts, Arc};
use crate::support::IdVec;

/// The most steps for each arc. Past that, it is quicker to balance well than to walk the answer.
const MAX_STEPS_PER_ARC: i128 = 8;

#[derive(Clone, Copy, Debug)]
struct TreeArc {
    arc: ArcId,
    /// The end that is nearer to the root.
    parent: VertexId,
    child: VertexId,
}

/// A breadth-first tree of open arcs. A parent comes before its children.
#[derive(Debug)]
pub(super) struct Tree {
    arcs: Vec<TreeArc>,
    pub(super) has: IdVec<VertexId, bool>,
}

/// The ways from the counter to each vertex, and back.
#[derive(Debug)]
pub(super) struct Trees {
    pub(super) outward: Tree,
    pub(super) homeward: Tree,
}

impl Trees {
    pub(super) fn new(network: &Network, counter: ArcId) -> Self {
        let vertex_count = network.supplies.len();
        let arcs = network.arcs.iter().map(|arc| arc.ends).collect();
        let is_open: IdVec<ArcId, bool> = network.arcs.iter().map(|arc| arc.upper > 0).collect();
        let shape = Shape::of(Digraph { vertex_count, arcs });
        let grow = |direction| {
            let mut tree = Tree { arcs: Vec::new(), has: IdVec::filled(false, vertex_count) };
            if !is_open[counter] {
                return tree;
            }
            let (_, root) = network.arcs[counter].ends.along(direction);
            tree.has[root] = true;
            let _ = shape.breadth_first(direction, [root], |parent, arc, child| {
                if tree.has[child] || !is_open[arc] {
                    return Visit::Prune;
                }
                tree.has[child] = true;
                tree.arcs.push(TreeArc { arc, parent, child });
                Visit::Expand
            });
            tree
        };
        Self { outward: grow(Direction::Forward), homeward: grow(Direction::Backward) }
    }
}

/// Amounts on their way to being balanced.
struct Preflow<'a> {
    arcs: &'a IdVec<ArcId, Arc>,
    amounts: Amounts,
    excess: IdVec<VertexId, i64>,
}

impl Preflow<'_> {
    /// `None` if a number overflows.
    fn send(&mut self, arc: ArcId, Ends { tail, head }: Ends, amount: i64) -> Option<()> {
        self.amounts[arc] = self.amounts[arc].checked_add(amount)?;
        self.excess[tail] = self.excess[tail].checked_sub(amount)?;
        self.excess[head] = self.excess[head].checked_add(amount)?;
        Some(())
    }

    /// The uses of an undirected edge go half each way, and an odd one from the end with more excess.
    fn meet_lower_bounds(&mut self, problem: &FlowProblem) -> Option<()> {
        for (id, arc) in self.arcs.enumerated().filter(|(_, arc)| arc.lower > 0) {
            self.send(id, arc.ends, arc.lower)?;
        }
        for pair in &problem.pairs {
            let [along, against] = pair.arcs.map(|arc| self.arcs[arc].ends);
            let is_along = self.excess[along.tail] >= self.excess[against.tail];
            let share = (pair.lower + i64::from(is_along)) / 2;
            self.send(pair.arcs[0], along, share)?;
            self.send(pair.arcs[1], against, pair.lower - share)?;
        }
        Some(())
    }

    /// Takes each arc of `outward` that leads to something needed, unless its edge is taken already.
    fn join(&mut self, problem: &FlowProblem, outward: &Tree) -> Option<()> {
        let mut is_taken: IdVec<ArcId, bool> = self.amounts.iter().map(|&it| it > 0).collect();
        for pair in problem.pairs.iter().filter(|pair| pair.lower > 0) {
            is_taken[pair.arcs[0]] = true;
            is_taken[pair.arcs[1]] = true;
        }
        if outward.arcs.iter().all(|branch| is_taken[branch.arc]) {
            return Some(());
        }
        let mut needed = problem.needed();
        for &TreeArc { arc, parent, child } in outward.arcs.iter().rev() {
            if needed[child] {
                needed[parent] = true;
                if !replace(&mut is_taken[arc], true) {
                    self.send(arc, Ends { tail: parent, head: child }, 1)?;
                }
            }
        }
        Some(())
    }

    /// Cancels an excess against a deficit one edge away, which spares both the way to the start.
    fn balance_neighbours(&mut self, problem: &FlowProblem) -> Option<()> {
        // The arc through a split vertex is the only way out of its first half, and into its second.
        for (id, &Arc { ends, .. }) in self.arcs.enumerated() {
            if problem.owners[ends.head] == ends.tail && ends.tail != ends.head {
                let forced = self.excess[ends.tail].max(self.excess[ends.head].saturating_neg());
                self.send(id, ends, forced.max(0))?;
            }
        }
        for (id, &Arc { ends, upper, .. }) in self.arcs.enumerated() {
            let wanted = self.excess[ends.tail].min(self.excess[ends.head].saturating_neg());
            self.send(id, ends, wanted.min(upper - self.amounts[id]).max(0))?;
        }
        Some(())
    }

    fn balance_by_way_of(&mut self, counter: ArcId, trees: &Trees) -> Option<()> {
        for &TreeArc { arc, parent, child } in trees.homeward.arcs.iter().rev() {
            if self.excess[child] > 0 {
                self.send(arc, Ends { tail: child, head: parent }, self.excess[child])?;
            }
        }
        let ends = self.arcs[counter].ends;
        self.send(counter, ends, self.excess[ends.tail].max(0))?;
        for &TreeArc { arc, parent, child } in trees.outward.arcs.iter().rev() {
            if self.excess[child] < 0 {
                let deficit = self.excess[child].checked_neg()?;
                self.send(arc, Ends { tail: parent, head: child }, deficit)?;
            }
        }
        Some(())
    }
}

impl FlowProblem {
    /// Some answer for walks, in a few passes and without a search. `None` if it would break an upper
    /// bound, or be too long.
    pub(super) fn along_trees(&self) -> Option<Amounts> {
        let (trees, arcs) = (self.trees.as_deref()?, &self.network.arcs);
        let amounts = IdVec::filled(0, arcs.len());
        let mut flow = Preflow { arcs, amounts, excess: IdVec::filled(0, self.owners.len()) };
        flow.meet_lower_bounds(self)?;
        flow.join(self, &trees.outward)?;
        flow.balance_neighbours(self)?;
        flow.balance_by_way_of(self.network.counter?, trees)?;

        let Preflow { amounts, excess, .. } = flow;
        let steps: i128 = amounts.iter().map(|&amount| i128::from(amount)).sum();
        let is_answer = excess.iter().all(|&excess| excess == 0)
            && arcs.iter().zip(amounts.iter()).all(|(arc, &amount)| amount <= arc.upper)
            && self.pairs_hold(&amounts);
        (is_answer && steps <= MAX_STEPS_PER_ARC * arcs.len() as i128).then_some(amounts)
    }
}
