//! The postman problems that one flow does not solve: undirected edges, and required parts that do not
//! hang together. A tour of a whole undirected graph takes a T-join, and the others are NP-hard.
//!
//! Fixing the direction of each required use, and forcing enough arcs to join everything to the
//! start, leaves a plain flow problem. Relaxations suggest those choices and give lower bounds, a
//! local search varies them, and an integer program settles what is small enough.

mod bounds;
mod condense;
mod crossover;
mod exact;
mod orient;
mod parity;
mod repair;

use self::bounds::ReducedCosts;
use self::orient::Relaxed;
use self::parity::Join;
use super::paper::ProvedFlow;
use super::problem::{BoundedFlow, FlowProblem};
use super::{Method, Objective};
use crate::algebras::Direction;
use crate::graph::{ArcId, VertexId};
use crate::network::min_cost::{Amounts, Means, NoFlow};
use crate::search::{Budget, Effort, Incumbent};
use crate::support::IdVec;

/// Without a time limit, local search stops after about so many arcs times rounds.
const LOCAL_EFFORT: usize = 500_000;
/// Or after so many steps of the simplex method, which take some ten seconds.
const MAX_STEPS: u64 = 1 << 30;
const MAX_ROUNDS: usize = 500;
/// With more arcs, a hasty answer comes first, since it would come too late after a stop.
const LARGE: usize = 100_000;
/// For each bound from connectivity or parity, but the first join.
const BOUND_STEPS: u64 = 1 << 27;
/// A few rounds give the integer program something to beat.
const EARLY_ROUNDS: usize = 20;

/// Answers compare by value, and then by cost. Where the value does not count, all have the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    value: i64,
    cost: i128,
}

/// The bound on the cost until one is known.
const UNKNOWN: i128 = i128::MIN;

pub(super) struct PostmanSearch<'a> {
    problem: &'a FlowProblem,
    objective: Objective,
    method: Method,
    budget: Budget,
    /// For the relaxations and a first answer, which a small problem gets even if it is stopped.
    opening: Budget,
    effort: Effort,
    unit: f64,
    random: fastrand::Rng,
    needed: IdVec<VertexId, bool>,
    /// Where the number of walks counts, the arcs that might add to it.
    is_crossing: IdVec<ArcId, bool>,
    best: Incumbent<Option<Amounts>, Rank>,
    /// Whether there has been one but the hasty one.
    has_searched_answer: bool,
    /// The bounds of the counter for which the cost was last bounded.
    bounded_for: Option<(i64, i64)>,
}

impl<'a> PostmanSearch<'a> {
    pub(super) fn new(
        problem: &'a FlowProblem,
        objective: Objective,
        method: Method,
        budget: &Budget,
        unit: f64,
    ) -> Self {
        Self {
            problem,
            objective,
            method,
            random: budget.random(0),
            effort: Effort::timed_or(budget, MAX_STEPS),
            budget: budget.clone(),
            opening: budget.with_grace(),
            unit,
            needed: problem.needed(),
            is_crossing: IdVec::filled(false, problem.network.arcs.len()),
            best: Incumbent {
                solution: None,
                cost: Rank { value: i64::MAX, cost: i128::MAX },
                lower_bound: Rank { value: problem.network.least_value(), cost: UNKNOWN },
            },
            has_searched_answer: false,
            bounded_for: None,
        }
    }

    pub(super) fn run(mut self) -> Result<BoundedFlow, NoFlow> {
        if self.problem.network.arcs.len() > LARGE {
            self.answer_hastily()?;
        }
        match self.search() {
            Ok(()) | Err(NoFlow::Undecided) => {}
            Err(failure) => return Err(failure),
        }
        if self.best.solution.is_none() {
            self.answer_hastily()?;
        }
        let amounts = self.best.solution.take().ok_or(NoFlow::Undecided)?;
        let least = || self.problem.least_cost().filter(|_| self.objective != Objective::Value);
        Ok(BoundedFlow {
            solution: ProvedFlow { amounts, value_potentials: None, cost_potentials: None },
            value_bound: self.best.lower_bound.value,
            cost_bound: self.cost_bound().or_else(least),
        })
    }

    fn search(&mut self) -> Result<(), NoFlow> {
        let rounds = (LOCAL_EFFORT / self.problem.network.arcs.len()).min(MAX_ROUNDS);
        let first_floors = self.begin()?;
        self.improve(&first_floors, rounds.min(EARLY_ROUNDS));
        self.bound_cost()?;
        self.solve_exactly()?;
        self.improve(&first_floors, self.budget.remaining().map_or(rounds, |_| usize::MAX));
        self.bound_cost()
    }

    fn means(&self) -> Means<'_> {
        Means::new(self.method, &self.opening)
    }

    /// Rounds the relaxations, and returns the lower bounds on arcs that the plain one suggests.
    fn begin(&mut self) -> Result<Amounts, NoFlow> {
        let problem =
            Some(self.problem).filter(|_| self.opening.affords(0.5)).ok_or(NoFlow::Undecided)?;
        let mut guided = problem.clone();
        if problem.start.is_some() && self.objective != Objective::Cost {
            let skeleton = condense::skeleton(problem, &self.opening)?;
            (self.best.lower_bound.value, self.is_crossing) =
                (skeleton.value, skeleton.is_crossing);
            for (arc, &floor) in guided.network.arcs.iter_mut().zip(skeleton.floors.iter()) {
                arc.lower = arc.lower.max(floor);
            }
        }
        let is_symmetric = problem.is_symmetric();
        if is_symmetric {
            self.pair_off(&guided);
            if self.is_proved() {
                return Ok(problem.lower_bounds());
            }
        }
        let relaxed = orient::relax(problem, self.objective, self.means())?;
        if self.objective != Objective::Cost {
            self.best.lower_bound.value = self.best.lower_bound.value.max(relaxed.value);
        }
        let floors = relaxed.floors(problem, Some(&mut self.random));
        self.try_floors(&floors);
        if self.is_crossing.contains(&true) && !self.must_stop() {
            self.try_problem(&guided);
        }
        self.bound_cost()?;
        if !is_symmetric && !self.must_stop() {
            self.pair_off(&guided);
        }
        Ok(floors)
    }

    /// Adds the cheapest join to the problem, and to `guided`, whose walks cross between components.
    fn pair_off(&mut self, guided: &FlowProblem) {
        if self.problem.pairs.is_empty() {
            return;
        }
        let least = self.with_value_up_to(self.best.lower_bound.value);
        let effort = &mut Effort::new(&self.opening, u64::MAX);
        let Some(join) =
            ReducedCosts::plain(&least).and_then(|costs| Join::new(&least, &costs, effort))
        else {
            return;
        };
        self.try_even(&self.problem.with_lower_bounds(join.added_to(&least).lower_bounds()));
        if self.objective == Objective::Cost
            || self.objective == Objective::ValueThenCost && self.has_least_value()
        {
            self.raise_cost_bound(join.bound);
        }
        if self.is_crossing.contains(&true) && !self.must_stop() {
            self.try_join(guided);
        }
    }

    /// Keeps a tree that holds the best answer together, and completes it by the cheapest join.
    fn pair_off_again(&mut self) {
        let tree = self.loosen_best(0.0).map(|floors| self.problem.with_lower_bounds(floors));
        if let Some(tree) = tree.filter(|tree| *tree.lower_bounds() != *self.problem.lower_bounds())
        {
            self.try_join(&tree);
        }
    }

    fn try_join(&mut self, stricter: &FlowProblem) {
        let costs = ReducedCosts::plain(stricter);
        if let Some(join) = costs.and_then(|costs| Join::new(stricter, &costs, &mut self.effort)) {
            self.try_even(&join.added_to(stricter));
        }
    }

    /// If all edges are undirected, closed trails direct them, and no relaxation need.
    fn try_even(&mut self, even: &FlowProblem) {
        match even.is_symmetric() {
            true => self.try_floors(&Relaxed::unsolved(even).floors(even, None)),
            false => self.try_problem(even),
        }
    }

    /// Rounds the relaxation of a problem with higher lower bounds, which may have no answer.
    fn try_problem(&mut self, stricter: &FlowProblem) {
        if let Ok(relaxed) = orient::relax(stricter, self.objective, self.means()) {
            let floors = relaxed.floors(stricter, Some(&mut self.random));
            self.try_floors(&floors);
        }
    }

    fn try_floors(&mut self, floors: &Amounts) {
        let Some(amounts) = self.complete(floors) else { return };
        let former = self.best.solution.clone();
        self.offer(amounts.clone());
        if let Some((former, mut child)) = former.zip(self.best.solution.clone()) {
            let donor = if *child == *amounts { former } else { amounts };
            crossover::cross_over(self.problem, &mut child, &donor, &mut self.effort);
            self.offer(child);
        }
    }

    fn improve(&mut self, first_floors: &Amounts, rounds: usize) {
        for round in 0..rounds {
            if self.is_proved() || self.effort.is_spent() {
                break;
            }
            if round % 3 == 0 && !self.problem.pairs.is_empty() {
                self.pair_off_again();
            }
            let floors = self.vary(first_floors);
            self.try_floors(&floors);
        }
    }

    fn offer(&mut self, amounts: Amounts) {
        let Ok(cost) = self.problem.network.cost(&amounts) else { return };
        let value = match self.objective {
            Objective::Cost => self.best.lower_bound.value,
            _ => self.problem.network.value(&amounts),
        };
        if self.best.offer_or_tie(Some(amounts), Rank { value, cost }) {
            self.report();
        }
    }

    /// Bounds the cost of the answers that could replace the best one.
    fn bound_cost(&mut self) -> Result<(), NoFlow> {
        let is_late =
            if self.cost_bound().is_some() { &self.budget } else { &self.opening }.is_over();
        if self.objective == Objective::Value || self.is_proved() || is_late {
            return Ok(());
        }
        let Some(rivals) = self.rivals() else { return Ok(()) };
        let counting = rivals.network.counter.map(|counter| rivals.network.arcs[counter]);
        let range = counting.map_or((0, 0), |arc| (arc.lower, arc.upper));
        if self.bounded_for.replace(range) == Some(range) {
            return Ok(());
        }
        let relaxed = orient::relax(&rivals, Objective::Cost, self.means())?;
        self.raise_cost_bound(relaxed.cost);
        let Some(potentials) = relaxed.potentials else { return Ok(()) };
        // Whole potentials suit one-way streets, and none suit two-way ones.
        for halves in [2, 1, 0].into_iter().take(if rivals.pairs.is_empty() { 1 } else { 3 }) {
            if !self.must_stop()
                && let Some(reduced) =
                    ReducedCosts::new(&rivals, |id| (potentials[id] * halves) >> 1)
            {
                self.bound_additively(&rivals, reduced);
            }
        }
        Ok(())
    }

    fn bound_additively(&mut self, rivals: &FlowProblem, mut reduced: ReducedCosts) {
        let effort = |search: &Self| Effort::new(&search.budget.share(0.1), BOUND_STEPS);
        for direction in [Direction::Backward, Direction::Forward] {
            reduced.connect(rivals, direction, &mut effort(self));
        }
        self.raise_cost_bound(reduced.paid);
        if !rivals.pairs.is_empty()
            && let Some(join) = Join::new(rivals, &reduced, &mut effort(self))
        {
            self.raise_cost_bound(join.bound);
            // It leans towards the arcs that a flow wants anyway.
            if !self.must_stop() {
                self.try_even(&join.added_to(self.problem));
            }
        }
    }

    /// The problem with the value held to what the objective still allows, if that is known.
    fn rivals(&self) -> Option<FlowProblem> {
        let is_known = self.best.solution.is_some()
            || self.objective != Objective::ValueThenCost
            || self.problem.network.counter.is_none();
        is_known.then(|| self.with_value_up_to(self.best.cost.value))
    }

    /// The limit holds only where the value comes before the cost.
    fn with_value_up_to(&self, most: i64) -> FlowProblem {
        let mut problem = self.problem.clone();
        if let (Objective::ValueThenCost, Some(counter)) = (self.objective, problem.network.counter)
        {
            let counting = &mut problem.network.arcs[counter];
            (counting.lower, counting.upper) = (self.best.lower_bound.value, most);
        }
        problem
    }

    fn cost_bound(&self) -> Option<i128> {
        Some(self.best.lower_bound.cost).filter(|&bound| bound != UNKNOWN)
    }

    fn raise_cost_bound(&mut self, bound: i128) {
        if self.best.lower_bound.cost < bound {
            self.best.lower_bound.cost = bound;
            self.report();
        }
    }

    fn must_stop(&self) -> bool {
        self.is_proved() || self.best.solution.is_some() && self.effort.is_spent()
    }

    fn has_least_value(&self) -> bool {
        self.best.cost.value == self.best.lower_bound.value
    }

    fn is_proved(&self) -> bool {
        self.best.is_optimal() || self.objective == Objective::Value && self.has_least_value()
    }

    fn report(&self) {
        let Incumbent { solution: Some(_), cost: rank, lower_bound } = &self.best else { return };
        if self.objective == Objective::Value {
            self.budget.report(rank.value as f64, lower_bound.value as f64);
        } else {
            let bound = self.cost_bound().or_else(|| self.problem.least_cost());
            let bound = bound.map_or(f64::NEG_INFINITY, |bound| bound as f64 * self.unit);
            self.budget.report(rank.cost as f64 * self.unit, bound);
        }
    }
}
