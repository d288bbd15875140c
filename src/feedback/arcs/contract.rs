//! Exact reductions of an arc problem, seen as the search for a best order of the vertices.
//!
//! - Loops are paid for, and parallel arcs merge.
//! - Of two opposite arcs, one leads backward in any order. The cheaper cost is paid, and taken off
//!   both.
//! - Sources go first and sinks last. Strong components keep their topological order.
//! - A vertex with one entering arc that outweighs all its leaving arcs goes right after that arc's
//!   tail, so the two merge. Likewise with the directions reversed.

use alloc::vec::Vec;

use rustc_hash::FxBuildHasher;

use crate::algebras::Direction;
use crate::feedback::dynamic_dag::OrderedList;
use crate::feedback::problem::{ArcProblem, UNCUTTABLE};
use crate::graph::{Components, Ends, VertexId};
use crate::search::{Budget, Effort};
use crate::support::IdVec;

/// Components can fall apart one vertex at a time, and each pass over them is linear.
const MAX_PASSES: usize = 12;

/// A smaller problem, whose optimum is `paid` less.
pub(super) struct ArcKernel {
    /// Its arcs lie within strong components. Vertices keep their numbers, though most lose their arcs.
    pub(super) kernel: ArcProblem,
    pub(super) paid: u64,
    passes: Vec<KernelPass>,
}

struct KernelPass {
    placements: Vec<(VertexId, Placement)>,
    /// The topological number of each vertex's component, after the placements.
    components: IdVec<VertexId, u32>,
}

#[derive(Clone, Copy)]
enum Placement {
    First,
    Last,
    After(VertexId),
    Before(VertexId),
}

impl ArcKernel {
    pub(super) fn new(problem: &ArcProblem, budget: &Budget) -> Self {
        let mut contraction = Self { kernel: problem.clone(), paid: 0, passes: Vec::new() };
        contraction.separate_components(Vec::new());
        while contraction.passes.len() < MAX_PASSES && budget.affords(2.0) {
            let mut graph = Shrinking::new(&contraction.kernel);
            graph.shrink(&mut Effort::new(budget, u64::MAX));
            contraction.paid += graph.paid;
            contraction.kernel = graph.to_problem();
            let arc_count = contraction.kernel.costs.len();
            contraction.separate_components(graph.placements);
            // Next to nothing is not worth a pass over a large graph.
            if arc_count - contraction.kernel.costs.len() <= arc_count / 4096 {
                break;
            }
        }
        contraction
    }

    fn separate_components(&mut self, placements: Vec<(VertexId, Placement)>) {
        let ArcProblem { digraph, costs } = &mut self.kernel;
        let components = Components::new(&digraph.neighbours(Direction::Forward)).labels();
        let arcs = digraph.arcs.iter().copied().zip(costs.iter().copied());
        let (arcs, inner_costs): (Vec<_>, Vec<_>) =
            arcs.filter(|(arc, _)| components[arc.tail] == components[arc.head]).unzip();
        (digraph.arcs, *costs) = (arcs.into(), inner_costs.into());
        self.passes.push(KernelPass { placements, components });
    }

    /// Turns an order for the kernel into one for the problem that costs `paid` more at most.
    pub(super) fn lift(&self, mut order: Vec<VertexId>) -> Vec<VertexId> {
        for KernelPass { placements, components } in self.passes.iter().rev() {
            order.sort_by_key(|&vertex| components[vertex]);
            let mut sequence = OrderedList::new(order.len(), order.into_iter());
            for &(vertex, place) in placements.iter().rev() {
                sequence.remove(vertex);
                let anchor = match place {
                    Placement::First => sequence.front(),
                    Placement::Last => sequence.previous(sequence.front()),
                    Placement::After(other) => other,
                    Placement::Before(other) => sequence.previous(other),
                };
                sequence.insert_after(anchor, vertex);
            }
            order = sequence.iter().collect();
        }
        order
    }
}

/// The arcs on one side of a vertex.
#[derive(Clone, Default)]
struct ArcSide {
    costs: hashbrown::HashMap<VertexId, u64, FxBuildHasher>,
    total: u128,
}

impl ArcSide {
    fn insert(&mut self, other: VertexId, cost: u64) {
        self.costs.insert(other, cost);
        self.total += u128::from(cost);
    }

    fn remove(&mut self, other: VertexId) -> u64 {
        let cost = self.costs.remove(&other).unwrap_or(0);
        self.total -= u128::from(cost);
        // Iteration takes time in proportion to the capacity.
        if self.costs.capacity() > 16 * self.costs.len() + 16 {
            self.costs.shrink_to_fit();
        }
        cost
    }

    /// The far end of the only arc here, if it is worth no less than all of `opposite`.
    fn outweighing(&self, opposite: &Self) -> Option<VertexId> {
        let (&other, &cost) = self.costs.iter().next().filter(|_| self.costs.len() == 1)?;
        (cost == UNCUTTABLE || self.total >= opposite.total).then_some(other)
    }
}

struct Shrinking {
    entering: IdVec<VertexId, ArcSide>,
    leaving: IdVec<VertexId, ArcSide>,
    pending: Vec<VertexId>,
    placements: Vec<(VertexId, Placement)>,
    paid: u64,
}

impl Shrinking {
    fn new(problem: &ArcProblem) -> Self {
        let sides = IdVec::filled(ArcSide::default(), problem.digraph.vertex_count);
        let mut graph = Self {
            entering: sides.clone(),
            leaving: sides,
            pending: problem.digraph.vertex_ids().collect(),
            placements: Vec::new(),
            paid: 0,
        };
        for (ends, &cost) in problem.digraph.arcs.iter().zip(problem.costs.iter()) {
            graph.add(ends.tail, ends.head, cost);
        }
        graph
    }

    fn add(&mut self, tail: VertexId, head: VertexId, cost: u64) {
        if tail == head {
            self.paid += cost;
            return;
        }
        let (along, against) =
            (self.remove(tail, head).saturating_add(cost), self.remove(head, tail));
        let (tail, head) = if along >= against { (tail, head) } else { (head, tail) };
        let (more, less) = (along.max(against), along.min(against));
        self.paid += less;
        if more > less {
            let rest = if more == UNCUTTABLE { more } else { more - less };
            self.leaving[tail].insert(head, rest);
            self.entering[head].insert(tail, rest);
        }
    }

    /// Returns the cost of the arc, which is 0 if there is none.
    fn remove(&mut self, tail: VertexId, head: VertexId) -> u64 {
        let cost = self.leaving[tail].remove(head);
        if cost > 0 { self.entering[head].remove(tail) } else { 0 }
    }

    fn degree(&self, vertex: VertexId) -> usize {
        self.entering[vertex].costs.len() + self.leaving[vertex].costs.len()
    }

    fn shrink(&mut self, effort: &mut Effort) {
        while let Some(vertex) = self.pending.pop().filter(|_| effort.spend(4)) {
            let (entering, leaving) = (&self.entering[vertex], &self.leaving[vertex]);
            match (entering.costs.len(), leaving.costs.len()) {
                (0, 0) => {}
                (0, _) => self.place(vertex, Placement::First),
                (_, 0) => self.place(vertex, Placement::Last),
                _ => {
                    if let Some(tail) = entering.outweighing(leaving) {
                        self.merge(tail, vertex);
                    } else if let Some(head) = leaving.outweighing(entering) {
                        self.merge(vertex, head);
                    }
                }
            }
        }
    }

    /// The end with fewer arcs hands them over, so that each arc moves O(log m) times.
    fn merge(&mut self, tail: VertexId, head: VertexId) {
        self.remove(tail, head);
        if self.degree(head) <= self.degree(tail) {
            self.place(head, Placement::After(tail));
        } else {
            self.place(tail, Placement::Before(head));
        }
    }

    fn place(&mut self, vertex: VertexId, place: Placement) {
        self.placements.push((vertex, place));
        let heir = match place {
            Placement::After(other) | Placement::Before(other) => Some(other),
            Placement::First | Placement::Last => None,
        };
        for (tail, cost) in core::mem::take(&mut self.entering[vertex]).costs {
            self.leaving[tail].remove(vertex);
            heir.into_iter().for_each(|heir| self.add(tail, heir, cost));
            self.pending.push(tail);
        }
        for (head, cost) in core::mem::take(&mut self.leaving[vertex]).costs {
            self.entering[head].remove(vertex);
            heir.into_iter().for_each(|heir| self.add(heir, head, cost));
            self.pending.push(head);
        }
        self.pending.extend(heir);
    }

    fn to_problem(&self) -> ArcProblem {
        let mut problem = ArcProblem::default();
        problem.digraph.vertex_count = self.leaving.len();
        let mut arcs = Vec::new();
        for (tail, side) in self.leaving.enumerated() {
            arcs.extend(side.costs.iter().map(|(&head, &cost)| (head, cost)));
            arcs.sort_unstable_by_key(|&(head, _)| head.index());
            for (head, cost) in arcs.drain(..) {
                problem.digraph.arcs.push(Ends { tail, head });
                problem.costs.push(cost);
            }
        }
        problem
    }
}
