//! The exact method for a small part, however dense. There the linear program is far from tight.
//!
//! The vertices are decided in topological order. All that the earlier ones mean to the rest is the
//! delay that they bring to each, so of the choices that bring the same delays only the cheapest is
//! kept. The suffixes of the order are solved first, the shortest first, and each optimum bounds what is
//! still to pay from there on (Russian doll search: Verfaillie, Lemaître and Schiex 1996).

use alloc::vec;
use alloc::vec::Vec;

use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

use super::Operation;
use super::problem::{Delays, DeletionAnswer, DeletionProblem};
use crate::algebras::Direction;
use crate::graph::VertexId;
use crate::search::Effort;
use crate::support::Id;

/// A set of vertices is one word.
pub(super) const MAX_VERTICES: usize = u64::BITS as usize;
/// What it takes to keep a choice, beside its delays: in words of memory, and in steps.
const OVERHEAD: usize = 16;
/// The memory of one layer: 64 MiB.
const MAX_WORDS: usize = 1 << 23;

/// Some cuts. The order settles ties, so that no result depends on that of a hash table.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Choice {
    cost: u64,
    cuts: u64,
}

/// The cheapest choice for each list of delays that it brings to the undecided vertices.
type Layer = HashMap<Vec<u64>, Choice, FxBuildHasher>;

/// Proves `answer` or a better one optimal, or raises its bound if `effort` or the memory runs out. The
/// vertices must be numbered in topological order.
pub(super) fn enumerate(problem: &DeletionProblem, answer: &mut DeletionAnswer, effort: Effort) {
    let count = problem.order.len();
    debug_assert!(count <= MAX_VERTICES && problem.order.is_sorted());
    let mut search = Enumeration {
        problem,
        ahead: problem.delays(&problem.no_cuts(), Direction::Backward),
        optima: vec![0; count + 1],
        effort,
    };
    // Both are valid for the suffix from `first` on.
    let mut known = Choice::default();
    let mut best = Choice::default();
    for first in (0..count).rev() {
        let vertex = VertexId::new(first);
        if answer.solution[vertex] {
            known = search.with_cut(known, vertex).expect("an answer cuts only what it may");
        }
        let extended = match problem.operation {
            Operation::Delete => search.with_cut(best, vertex),
            Operation::Split => None,
        };
        let to_beat = extended.map_or(known, |extended| extended.min(known));
        let Some(optimum) = search.solve_suffix(first, to_beat) else { return };
        best = optimum;
        search.optima[first] = best.cost;
        answer.raise_bound(best.cost);
        if answer.is_optimal() {
            return;
        }
    }
    problem.offer(answer, (0..count).map(|index| best.cuts >> index & 1 == 1).collect());
}

struct Enumeration<'a> {
    problem: &'a DeletionProblem,
    /// The longest path from each vertex, if nothing is cut.
    ahead: Delays,
    /// The least cost for the graph of the vertices from each on, once that is solved.
    optima: Vec<u64>,
    effort: Effort,
}

impl Enumeration<'_> {
    fn with_cut(&self, choice: Choice, vertex: VertexId) -> Option<Choice> {
        let cost = choice.cost + self.problem.costs[vertex]?;
        Some(Choice { cost, cuts: choice.cuts | 1 << vertex.index() })
    }

    /// The best choice among the vertices from `first` on. `None` if it gives up.
    fn solve_suffix(&mut self, first: usize, to_beat: Choice) -> Option<Choice> {
        let count = self.problem.order.len();
        let mut layer = Layer::default();
        layer.insert(vec![0; count - first], Choice::default());
        for index in first..count {
            layer = self.decide(VertexId::new(index), &layer, to_beat.cost)?;
        }
        Some(layer.into_values().next().unwrap_or(to_beat))
    }

    /// The choices that decide `vertex` too, and may still come to less than `bound`.
    fn decide(&mut self, vertex: VertexId, layer: &Layer, bound: u64) -> Option<Layer> {
        let problem = self.problem;
        let mut next = Layer::default();
        let mut later = Vec::new();
        for (delays, &choice) in layer {
            let words = delays.len() + OVERHEAD;
            if !self.effort.spend(2 * words as u64) || next.len() * words > MAX_WORDS {
                return None;
            }
            let kept = (delays[0] <= problem.limit).then_some((choice, Some(delays[0])));
            let restart = (problem.operation == Operation::Split).then_some(0);
            let cut = self.with_cut(choice, vertex).map(|choice| (choice, restart));
            for (choice, departure) in kept.into_iter().chain(cut) {
                later.clear();
                later.extend_from_slice(&delays[1..]);
                if let Some(departure) = departure {
                    self.pass_on(vertex, departure, &mut later);
                }
                let rest = self.least_cost(vertex.index() + 1, &later);
                if rest.is_some_and(|rest| choice.cost + rest < bound) {
                    let cheapest = next.entry_ref(&later[..]).or_insert(choice);
                    *cheapest = choice.min(*cheapest);
                }
            }
        }
        Some(next)
    }

    /// Takes the paths that leave `vertex` with a delay of `departure` to the `later` vertices. A delay
    /// that can do no harm is left out, so that more choices agree.
    fn pass_on(&self, vertex: VertexId, departure: u64, later: &mut [u64]) {
        let DeletionProblem { lengths, limit, .. } = self.problem;
        for &(head, arc) in self.problem.leaving(vertex, Direction::Forward) {
            let arrival = (departure + lengths[arc]).min(limit + 1);
            if arrival + self.ahead[head] > *limit {
                let delay = &mut later[head.index() - vertex.index() - 1];
                *delay = arrival.max(*delay);
            }
        }
    }

    /// A lower bound for the vertices from `first` on, which have these `delays`. `None` if no choice will do.
    fn least_cost(&self, first: usize, delays: &[u64]) -> Option<u64> {
        let problem = self.problem;
        let mut least = self.optima[first];
        let mut forced = 0;
        for (index, &delay) in (first..).zip(delays) {
            if delay > problem.limit {
                if problem.operation == Operation::Split {
                    return None;
                }
                forced += problem.costs[VertexId::new(index)]?;
                least = least.max(forced + self.optima[index + 1]);
            }
        }
        Some(least)
    }
}

/// Annealing nearly always finds the optimum of a small part, which would hide a choice that is dropped
/// wrongly. So these start from a poor answer.
#[cfg(test)]
mod tests {
    use super::*;
    use crate::deletion::lengths::WholeLengths;
    use crate::deletion::long_paths::any_long_path;
    use crate::deletion::problem::Cuts;
    use crate::graph::Shape;
    use crate::search::{Budget, SearchOptions};
    use crate::support::ids;

    fn random_problem(operation: Operation, random: &mut fastrand::Rng) -> DeletionProblem {
        let count = random.usize(1..9);
        let percent = random.u32(20..=100);
        let pairs = (0..count).flat_map(|head| (0..head).map(move |tail| (tail, head)));
        let arcs = pairs.filter(|_| random.u32(..100) < percent);
        let arcs = arcs.map(|(tail, head)| (VertexId::new(tail), VertexId::new(head)));
        let shape = Shape::new(count, arcs).unwrap();
        let lengths = shape.arcs.iter().map(|_| random.u64(..4)).collect();
        let lengths = WholeLengths { lengths, limit: random.u64(2..8) };
        let costs = (0..count).map(|_| (random.u32(..8) > 0).then(|| random.u64(..6))).collect();
        DeletionProblem::new(shape, ids(count).collect(), lengths, costs, operation)
    }

    #[test]
    fn it_finds_the_cheapest_of_all_sets() {
        let budget = Budget::start(&SearchOptions::new());
        let mut random = fastrand::Rng::with_seed(1);
        for operation in [Operation::Delete, Operation::Split].repeat(500) {
            let problem = random_problem(operation, &mut random);
            let count = problem.order.len();
            let is_valid = |cuts: &Cuts| {
                let is_allowed = cuts.ids().all(|it| !cuts[it] || problem.costs[it].is_some());
                is_allowed && any_long_path(&problem, cuts).is_none()
            };
            let sets = (0..1 << count).map(|set| (0..count).map(|it| set >> it & 1 == 1).collect());
            let costs = sets.filter(is_valid).map(|cuts| problem.cost(&cuts));
            let Some(optimum) = costs.min() else { continue };

            for steps in [300, u64::MAX] {
                let solution = problem.all_cuts();
                let cost = problem.cost(&solution);
                let mut answer = DeletionAnswer { solution, cost, lower_bound: 0 };
                enumerate(&problem, &mut answer, Effort::new(&budget, steps));
                assert!(is_valid(&answer.solution) && answer.lower_bound <= optimum);
                assert!(steps < u64::MAX || answer.is_optimal());
            }
        }
    }
}
