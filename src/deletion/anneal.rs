//! Local improvement by annealing, among valid answers only.
//!
//! A move undoes one cut, mends the paths that this leaves too long with cuts nearby, and then
//! undoes the cuts that have become needless. Delays are updated only where they change.

use alloc::vec::Vec;

use fastrand::Rng;

use super::Operation;
use super::problem::{Cuts, Delays, DeletionAnswer, DeletionProblem};
use crate::algebras::Direction;
use crate::engine::iterate::Worklist;
use crate::graph::VertexId;
use crate::search::Effort;

/// The temperatures at the start and at the end, in mean costs of a cut.
const HOT: f64 = 0.22;
const COLD: f64 = 0.08;
/// How much dearer a move may get before the cuts that it makes needless are known, in mean costs.
const CREDIT: f64 = 1.0;

/// Improves `answer`. A step is a visit of an arc or a vertex.
pub(super) fn anneal(
    problem: &DeletionProblem,
    answer: &mut DeletionAnswer,
    mut effort: Effort,
    random: &mut Rng,
) {
    if answer.is_optimal() || effort.is_spent() {
        return;
    }
    let mut state = Annealer::new(problem, answer.solution.clone());
    let mean_cost = answer.cost as f64 / state.movable.len() as f64;
    // The cuts flipped since the best answer. Copying that at each improvement would be quadratic.
    let mut since_best = Vec::new();
    while effort.spend(core::mem::take(&mut state.steps)) && !answer.is_optimal() {
        let temperature = mean_cost * (HOT + (COLD - HOT) * effort.used());
        let allowed_rise = -temperature * (1.0 - random.f64()).ln();
        state.try_move(allowed_rise, CREDIT * mean_cost, random);
        since_best.extend_from_slice(&state.flipped);
        if state.cost <= answer.cost {
            since_best.drain(..).for_each(|vertex| answer.solution[vertex] = state.cuts[vertex]);
            answer.cost = state.cost;
        } else if since_best.len() > 2 * state.cuts.len() {
            since_best.clear();
            since_best.extend(state.cuts.ids().filter(|&v| state.cuts[v] != answer.solution[v]));
        }
    }
}

/// The delays from one side.
struct DelaySide<'a> {
    direction: Direction,
    delays: Delays,
    worklist: Worklist<'a>,
    /// The delays that this move has overwritten, oldest first.
    overwritten: Vec<(VertexId, u64)>,
}

impl<'a> DelaySide<'a> {
    fn new(problem: &'a DeletionProblem, cuts: &Cuts, direction: Direction) -> Self {
        let worklist = Worklist::new(problem.digraph.visit_order(), direction);
        Self {
            direction,
            delays: problem.delays(cuts, direction),
            worklist,
            overwritten: Vec::new(),
        }
    }

    /// Passes on that `flipped` was cut or restored. Returns the steps that it took.
    fn update(&mut self, problem: &DeletionProblem, cuts: &Cuts, flipped: VertexId) -> u64 {
        let direction = self.direction;
        let leaving = |vertex| problem.leaving(vertex, direction);
        let mut steps = leaving(flipped).len();
        leaving(flipped).iter().for_each(|&(next, _)| self.worklist.push(next));
        while let Some(vertex) = self.worklist.pop() {
            steps += 1 + problem.entering(vertex, self.direction).len();
            let delay = problem.delay(vertex, self.direction, cuts, &self.delays);
            let old = core::mem::replace(&mut self.delays[vertex], delay);
            if old != delay {
                self.overwritten.push((vertex, old));
                if !cuts[vertex] {
                    steps += leaving(vertex).len();
                    leaving(vertex).iter().for_each(|&(next, _)| self.worklist.push(next));
                }
            }
        }
        steps as u64
    }
}

struct Annealer<'a> {
    problem: &'a DeletionProblem,
    cuts: Cuts,
    cost: u64,
    sides: [DelaySide<'a>; 2],
    /// Every cut vertex, once, among some that no longer are.
    movable: Vec<VertexId>,
    is_listed: Cuts,
    /// The vertices that the last move cut or restored.
    flipped: Vec<VertexId>,
    candidates: Vec<VertexId>,
    steps: u64,
}

impl<'a> Annealer<'a> {
    fn new(problem: &'a DeletionProblem, cuts: Cuts) -> Self {
        Self {
            problem,
            cost: problem.cost(&cuts),
            sides: [Direction::Forward, Direction::Backward]
                .map(|d| DelaySide::new(problem, &cuts, d)),
            movable: cuts.ids().filter(|&vertex| cuts[vertex]).collect(),
            is_listed: cuts.clone(),
            cuts,
            flipped: Vec::new(),
            candidates: Vec::new(),
            steps: 0,
        }
    }

    fn try_move(&mut self, allowed_rise: f64, credit: f64, random: &mut Rng) {
        self.flipped.clear();
        self.sides.iter_mut().for_each(|side| side.overwritten.clear());
        self.steps += 1;
        let old_cost = self.cost;
        let rise = |cost: u64| cost as f64 - old_cost as f64;

        let restored = self.random_cut(random);
        self.flip(restored);
        // Mending on one side moves the cut along its paths, which is most often what helps.
        let side = random.usize(..2);
        while self.is_on_long_path(restored) {
            match self.choose_breaker(restored, side, random) {
                Some(vertex) if rise(self.cost) <= allowed_rise + credit => self.flip(vertex),
                _ => return self.take_back(old_cost),
            }
        }
        self.undo_needless(random);
        if rise(self.cost) > allowed_rise {
            return self.take_back(old_cost);
        }
        for &vertex in &self.flipped {
            if !core::mem::replace(&mut self.is_listed[vertex], true) {
                self.movable.push(vertex);
            }
        }
    }

    /// There is one, since the problem has a path over the limit.
    fn random_cut(&mut self, random: &mut Rng) -> VertexId {
        loop {
            let place = random.usize(..self.movable.len());
            if self.cuts[self.movable[place]] {
                return self.movable[place];
            }
            self.is_listed[self.movable.swap_remove(place)] = false;
        }
    }

    /// Whether a path through `vertex` is over the limit, or would be if it were not cut.
    fn is_on_long_path(&self, vertex: VertexId) -> bool {
        self.sides.iter().map(|side| side.delays[vertex]).sum::<u64>() > self.problem.limit
    }

    fn flip(&mut self, vertex: VertexId) {
        let cost = self.problem.costs[vertex].unwrap_or(0);
        self.cuts[vertex] ^= true;
        self.cost = if self.cuts[vertex] { self.cost + cost } else { self.cost - cost };
        self.flipped.push(vertex);
        for side in &mut self.sides {
            self.steps += side.update(self.problem, &self.cuts, vertex);
        }
    }

    /// A vertex that may be cut, on one side of `through`, that breaks a path over the limit.
    fn choose_breaker(
        &mut self,
        through: VertexId,
        side: usize,
        random: &mut Rng,
    ) -> Option<VertexId> {
        let (problem, DelaySide { direction, delays, .. }) = (self.problem, &self.sides[side]);
        let (mut vertex, mut length) = (through, self.sides[1 - side].delays[through]);
        self.candidates.clear();
        while length <= problem.limit {
            let entering = problem.entering(vertex, *direction);
            self.steps += entering.len() as u64;
            let (first, second) = entering.split_at(random.usize(..entering.len()));
            let &(from, arc) = (second.iter().chain(first))
                .find(|&&link| length + problem.across(link, &self.cuts, delays) > problem.limit)?;
            (vertex, length) = (from, length + problem.lengths[arc]);
            let is_breaker = length <= problem.limit || problem.operation == Operation::Delete;
            if is_breaker && problem.costs[vertex].is_some() {
                self.candidates.push(vertex);
            }
        }
        let &nearest = self.candidates.first()?;
        Some(if random.bool() {
            nearest
        } else {
            self.candidates[random.usize(..self.candidates.len())]
        })
    }

    /// Only a cut whose delays have changed can have become needless.
    fn undo_needless(&mut self, random: &mut Rng) {
        let mut candidates = core::mem::take(&mut self.candidates);
        candidates.clear();
        let changed = self.sides.iter().flat_map(|side| &side.overwritten).map(|change| change.0);
        let is_needless =
            |state: &Self, vertex| state.cuts[vertex] && !state.is_on_long_path(vertex);
        candidates.extend(changed.filter(|&vertex| is_needless(self, vertex)));
        random.shuffle(&mut candidates);
        for &vertex in &candidates {
            if is_needless(self, vertex) {
                self.flip(vertex);
            }
        }
        self.candidates = candidates;
    }

    fn take_back(&mut self, old_cost: u64) {
        self.cost = old_cost;
        self.flipped.drain(..).for_each(|vertex| self.cuts[vertex] ^= true);
        for DelaySide { delays, overwritten, .. } in &mut self.sides {
            overwritten.drain(..).rev().for_each(|(vertex, old)| delays[vertex] = old);
        }
    }
}
