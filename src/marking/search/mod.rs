//! Closes the gap between the marking of a stage and its lower bound.
//!
//! Allowing more marks never turns a won game into a lost one. So the valid markings are the sets
//! that have a mark from every obstacle, and each lost game shows one more obstacle. Branching on
//! obstacles is far the quicker on flow graphs, and integer programming where the problem is a
//! hitting set in disguise, so they take turns.

mod ascent;
mod best;
mod program;
#[cfg(test)]
mod tests;
mod tree;

use alloc::vec::Vec;

use super::arena::{Arena, Choice};
use super::game::{Game, Strategy};
use crate::ilp::Effort;
use crate::search::Budget;
use crate::support::IdVec;
use ascent::Ascent;
use best::Best;
use tree::Tree;

/// The steps of the first round, which double from one to the next. A game takes a step for each arc.
const FIRST_ROUND_STEPS: u64 = 1 << 19;
/// The steps for finding a first bound, and for tidying a first marking.
const OPENING_STEPS: u64 = 1 << 24;
/// What a game takes however small it is.
const STEPS_PER_GAME: u64 = 64;

pub(super) struct Search {
    pub(super) arena: Arena,
    pub(super) best: Best,
    pub(super) bound: u64,
    round_steps: u64,
    /// The search for a marking just above the bound, as the last round left it.
    tree: Option<Tree>,
    /// The marks of the best marking that are to be replaced next.
    window: Window,
    /// The rows of the integer program.
    obstacles: Vec<Vec<Choice>>,
    /// Whether the integer program has the best bound, which earns it more of the next round.
    program_leads: bool,
}

#[derive(Clone, Copy)]
struct Window {
    start: usize,
    width: usize,
}

/// Limits the games that are played.
struct Allowance<'a> {
    budget: &'a Budget,
    games: u64,
}

impl<'a> Allowance<'a> {
    fn new(budget: &'a Budget, arena: &Arena, steps: u64) -> Self {
        Self { budget, games: steps / (arena.digraph.arcs.len() as u64 + STEPS_PER_GAME) }
    }

    fn is_spent(&self) -> bool {
        self.games == 0 || self.budget.is_over()
    }

    /// Whether one more game may be played.
    fn spend(&mut self) -> bool {
        let is_spent = self.is_spent();
        self.games = self.games.saturating_sub(1);
        !is_spent
    }
}

impl Search {
    /// Starts from the marks that the whole game suggests. `arena` must have a valid marking.
    pub(super) fn new(mut arena: Arena) -> Self {
        arena.drop_dominated_choices();
        let Strategy { choices, bound } = Game::play(&arena, &arena.every_choice()).strategy();
        Self {
            best: Best::new(&arena, choices),
            arena,
            bound,
            round_steps: FIRST_ROUND_STEPS,
            tree: None,
            window: Window { start: 0, width: 2 },
            obstacles: Vec::new(),
            program_leads: false,
        }
    }

    fn is_proved(&self) -> bool {
        self.best.cost <= self.bound
    }

    /// Raises the bound by dual ascent, which leaves a marking too.
    pub(super) fn ascend(&mut self, budget: &Budget) {
        let (arena, possible) = (&self.arena, self.arena.every_choice());
        let mut allowance = Allowance::new(budget, arena, OPENING_STEPS);
        let mut ascent = Ascent::new(arena, &possible, &[]);
        ascent.climb(self.best.cost, &mut allowance);
        self.bound = self.bound.max(ascent.bound);
        let Ascent { allowed, obstacles, .. } = ascent;
        self.obstacles = obstacles;
        if !self.is_proved() && !budget.is_over() {
            self.start_from(&allowed, budget);
        }
    }

    /// Looks for a better marking among the `allowed` marks.
    pub(super) fn start_from(&mut self, allowed: &IdVec<Choice, bool>, budget: &Budget) {
        let mut allowance = Allowance::new(budget, &self.arena, OPENING_STEPS);
        self.best.consider(&self.arena, allowed, self.bound, &mut allowance);
    }

    /// Searches twice as hard as the last time.
    pub(super) fn round(&mut self, budget: &Budget) {
        let (steps, time_before) = (self.round_steps, budget.remaining());
        self.round_steps = steps.saturating_mul(2);
        self.polish(&mut Allowance::new(budget, &self.arena, steps / 4));
        self.prove(&mut Allowance::new(budget, &self.arena, steps));
        if self.is_proved() || budget.is_over() {
            return;
        }
        let weight = if self.program_leads { 2.0 } else { 0.25 };
        // Under a time limit the integer program heeds only the clock.
        let share = time_before.zip(budget.remaining()).map_or(1.0, |(before, left)| {
            weight * (before - left).as_secs_f64() / left.as_secs_f64().max(f64::MIN_POSITIVE)
        });
        let (budget, steps) = (budget.share(share), (weight * steps as f64) as u64);
        let mut allowance = Allowance::new(&budget, &self.arena, steps);
        let bound = self.hit_obstacles(Effort::Steps(steps / 2), &mut allowance);
        self.program_leads = bound > self.bound || self.program_leads && bound == self.bound;
        self.bound = self.bound.max(bound);
    }

    /// Keeps all but a few neighbouring marks of the best marking, and looks for cheaper ones in
    /// their place. The window widens each time that it has passed over all the marks.
    fn polish(&mut self, allowance: &mut Allowance<'_>) {
        while self.window.width < self.best.choices.len()
            && !self.is_proved()
            && !allowance.is_spent()
        {
            let (Window { start, width }, mut kept) = (self.window, self.best.choices.clone());
            if start + width > kept.len() {
                self.window = Window { start: 0, width: width + width.div_ceil(2) };
                continue;
            }
            kept.drain(start..start + width);
            let games = allowance.games.min(16 * (width * width) as u64);
            let mut share = Allowance { games, ..*allowance };
            Tree::new(&self.arena, kept, u64::MAX).explore(&self.arena, &mut self.best, &mut share);
            allowance.games -= (games - share.games).max(1);
            self.window.start += width / 2;
        }
    }

    /// Raises the bound step by step, by showing that no marking is cheaper than the next step.
    fn prove(&mut self, allowance: &mut Allowance<'_>) {
        while !self.is_proved() {
            let step = self.bound + 1 + (self.best.cost - self.bound) / 4;
            let tree = self.tree.take().filter(|tree| tree.limit > self.bound);
            let mut tree = tree.unwrap_or_else(|| Tree::new(&self.arena, Vec::new(), step));
            if !tree.explore(&self.arena, &mut self.best, allowance) {
                self.tree = Some(tree);
                return;
            }
            self.bound = tree.limit.min(self.best.cost);
        }
    }
}
