//! The exact search for a small component, however dense. There the linear program is far from tight.
//!
//! It seeks the costliest vertices that can be kept: among the first vertex alone, then among the first
//! two, and so on. Each optimum bounds the later searches (Russian doll search, as Östergård 2002 uses
//! it for cliques). A kept vertex is bypassed, so a vertex that would close a cycle shows by a loop.

use alloc::vec;
use alloc::vec::Vec;

use super::record::TaskBest;
use crate::feedback::problem::{VertexProblem, total_cost};
use crate::graph::VertexId;
use crate::search::Effort;
use crate::support::IdVec;

/// A bit for each place in the order of the search.
type Set = u64;

pub(super) const MAX_VERTICES: usize = Set::BITS as usize;

/// For each place, those that it leads to directly or through kept vertices.
type Successors = [Set; MAX_VERTICES];

pub(super) struct Dolls<'a> {
    problem: &'a VertexProblem,
    /// By place. The uncuttable vertices come last, and are kept from the start.
    vertices: Vec<VertexId>,
    /// Of the cuttable places.
    costs: Vec<u64>,
    successors: Successors,
    /// The cuttable places without a loop.
    candidates: Set,
    /// For each number of first places that is solved, the most that can be kept of them.
    optima: Vec<u64>,
    /// The best kept set so far, and the sum of its costs.
    best: (Set, u64),
}

impl<'a> Dolls<'a> {
    pub(super) fn new(problem: &'a VertexProblem) -> Self {
        let degree = |vertex| problem.successors[vertex].len() * problem.predecessors[vertex].len();
        let mut vertices = Vec::from_iter(problem.costs.ids());
        vertices.sort_by_key(|&vertex| (!problem.is_cuttable(vertex), degree(vertex)));
        let mut places = IdVec::filled(0, vertices.len());
        for (place, &vertex) in vertices.iter().enumerate() {
            places[vertex] = place;
        }
        let mut successors = [0; MAX_VERTICES];
        for arc in problem.arcs() {
            successors[places[arc.tail]] |= 1 << places[arc.head];
        }

        let cuttable = vertices.partition_point(|&vertex| problem.is_cuttable(vertex));
        let mut candidates = 0;
        for (place, set) in successors.iter().enumerate().take(vertices.len()) {
            candidates |= !set & 1 << place;
        }
        for place in (cuttable..vertices.len()).rev() {
            candidates = bypass(&mut successors, place, candidates & before(place));
        }
        let costs = vertices[..cuttable].iter().map(|&vertex| problem.costs[vertex]).collect();
        Self { problem, vertices, costs, successors, candidates, optima: vec![0], best: (0, 0) }
    }

    /// Goes on from the last number of places that was solved.
    pub(super) fn run(&mut self, record: &mut TaskBest<'_>, effort: &mut Effort) {
        while self.optima.len() <= self.costs.len() && !record.is_final() {
            let place = self.optima.len() - 1;
            if self.candidates >> place & 1 == 1 {
                let (successors, candidates) = (self.successors, self.candidates & before(place));
                if !self.keep(place, (0, 0), &successors, candidates, effort) {
                    return;
                }
            }
            self.optima.push(self.best.1);
            record.raise_bound(self.costs[..=place].iter().sum::<u64>() - self.best.1);
        }
        let mut cut = IdVec::filled(false, self.vertices.len());
        for (place, &vertex) in self.vertices[..self.costs.len()].iter().enumerate() {
            cut[vertex] = self.best.0 >> place & 1 == 0;
        }
        let cost = total_cost(&self.problem.costs, &cut);
        record.improve(cut, cost);
    }

    /// Tries every way to add `place`, and any of the earlier `candidates`, to the `kept` set. Tells whether
    /// the effort sufficed. It recurses at most [`MAX_VERTICES`] deep.
    fn keep(
        &mut self,
        place: usize,
        kept: (Set, u64),
        successors: &Successors,
        candidates: Set,
        effort: &mut Effort,
    ) -> bool {
        let kept = (kept.0 | 1 << place, kept.1 + self.costs[place]);
        if kept.1 > self.best.1 {
            self.best = kept;
        }
        if !effort.spend(8 + u64::from(candidates.count_ones())) {
            return false;
        }
        let mut successors = *successors;
        let mut candidates = bypass(&mut successors, place, candidates);
        let mut in_reach: u64 = members(candidates).map(|other| self.costs[other]).sum();
        while let Some(last) = candidates.checked_ilog2() {
            let last = last as usize;
            if kept.1 + in_reach.min(self.optima[last + 1]) <= self.best.1 {
                break;
            }
            candidates ^= 1 << last;
            in_reach -= self.costs[last];
            if !self.keep(last, kept, &successors, candidates, effort) {
                return false;
            }
        }
        true
    }
}

/// Joins the `candidates` that lead to `place` to its successors. Returns those that get no loop.
fn bypass(successors: &mut Successors, place: usize, candidates: Set) -> Set {
    let onward = successors[place];
    let mut loops = 0;
    for other in members(candidates) {
        let leads_there = successors[other] >> place & 1 == 1;
        successors[other] |= if leads_there { onward } else { 0 };
        loops |= successors[other] & 1 << other;
    }
    candidates & !loops
}

fn before(place: usize) -> Set {
    (1 << place) - 1
}

fn members(mut set: Set) -> impl Iterator<Item = usize> {
    core::iter::from_fn(move || {
        let place = set.trailing_zeros() as usize;
        set &= set.checked_sub(1)?;
        Some(place)
    })
}

/// The other searches nearly always find the optimum of a small component, which would hide a branch that
/// is cut wrongly. So this one runs alone.
#[cfg(test)]
mod tests {
    use super::*;
    use crate::feedback::problem::UNCUTTABLE;
    use crate::feedback::vertices::record::{Standing, Totals};
    use crate::graph::{Digraph, Ends, earliest_first};
    use crate::search::{Budget, SearchOptions};
    use crate::support::Id;

    fn random_problem(random: &mut fastrand::Rng) -> VertexProblem {
        let vertex_count = random.usize(1..10);
        let arc_count = random.usize(..4 * vertex_count);
        let mut vertex = || VertexId::new(random.usize(..vertex_count));
        let arcs = (0..arc_count).map(|_| Ends { tail: vertex(), head: vertex() }).collect();
        let cost = |_| if random.u32(..8) == 0 { UNCUTTABLE } else { random.u64(..6) };
        VertexProblem::new(&Digraph { vertex_count, arcs }, (0..vertex_count).map(cost).collect())
    }

    #[test]
    fn it_finds_the_cheapest_of_all_sets_however_often_it_is_stopped() {
        let budget = Budget::start(&SearchOptions::new());
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..1000 {
            let problem = random_problem(&mut random);
            let count = problem.costs.len();
            let is_valid = |cut: &IdVec<_, _>| earliest_first(&problem.without(cut)).is_some();
            let sets = (0..1 << count).map(|set| (0..count).map(|it| set >> it & 1 == 1).collect());
            let costs = sets.filter(is_valid).map(|cut| total_cost(&problem.costs, &cut));
            let Some(optimum) = costs.min().filter(|&cost| cost < UNCUTTABLE) else { continue };

            let all: IdVec<_, _> = problem.costs.ids().map(|it| problem.is_cuttable(it)).collect();
            let cost = total_cost(&problem.costs, &all);
            let totals = Totals::new(cost, 0, &|_, _| ());
            let standing = Standing::new(cost, 0, &totals);
            let mut record = TaskBest::new(all, &standing, false);
            let mut dolls = Dolls::new(&problem);
            for steps in [10, 40, 160, u64::MAX] {
                dolls.run(&mut record, &mut Effort::new(&budget, steps));
                assert!(is_valid(&record.best.solution) && record.best.lower_bound <= optimum);
            }
            assert!(record.best.is_optimal());
        }
    }
}
