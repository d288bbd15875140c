//! Closes the gap between a marking and its lower bound, by hitting obstacles.
//!
//! Allowing more marks never turns a won game into a lost one. So the valid markings are the sets
//! that have a mark from every obstacle, and each lost game shows one more obstacle.

use alloc::vec::Vec;
use core::cmp::Reverse;

use super::arena::{Arena, Choice};
use super::game::{Game, Strategy};
use crate::ilp::{Effort, HittingSet, Verdict};
use crate::search::Budget;
use crate::support::{Id, IdVec};

/// The games that a fixed effort allows on a stage, times the arcs of the stage.
const GAME_STEPS: usize = 1 << 24;

pub(super) struct Search {
    pub(super) arena: Arena,
    /// The best marking so far.
    pub(super) choices: Vec<Choice>,
    pub(super) bound: u64,
    obstacles: Vec<Vec<Choice>>,
}

/// Limits the games that are played.
pub(super) struct Allowance<'a> {
    budget: &'a Budget,
    games: usize,
}

impl Allowance<'_> {
    fn spend(&mut self) -> bool {
        self.games = self.games.saturating_sub(1);
        self.games > 0 && !self.budget.is_over()
    }
}

impl Search {
    /// Starts from the marks that the whole game suggests. `arena` must have a valid marking.
    pub(super) fn new(mut arena: Arena) -> Self {
        arena.drop_dominated_choices();
        let Strategy { choices, bound } = Game::play(&arena, &arena.every_choice()).strategy();
        Self { arena, choices, bound, obstacles: Vec::new() }
    }

    pub(super) fn cost(&self) -> u64 {
        self.arena.total(&self.choices)
    }

    pub(super) fn fixed_allowance<'a>(&self, budget: &'a Budget) -> Allowance<'a> {
        Allowance { budget, games: GAME_STEPS / (self.arena.digraph.arcs.len() + 1024) }
    }

    /// Raises the bound by dual ascent, which leaves a marking too.
    pub(super) fn ascend(&mut self, allowance: &mut Allowance<'_>) {
        let mut allowed = self.arena.only(&[]);
        let Ascent { obstacles, gain, is_won } = ascend(&self.arena, &mut allowed, allowance);
        self.obstacles.extend(obstacles);
        self.bound = self.bound.max(gain);
        if is_won && self.bound < self.cost() {
            self.consider(&allowed, allowance);
        }
    }

    /// Looks for a better marking among the `allowed` marks.
    pub(super) fn consider(
        &mut self,
        allowed: &IdVec<Choice, bool>,
        allowance: &mut Allowance<'_>,
    ) {
        let found = minimal_marking(&self.arena, allowed, self.bound, allowance);
        if let Some(choices) = found.filter(|choices| self.arena.total(choices) < self.cost()) {
            self.choices = choices;
        }
    }

    /// Finds the cheapest marks that hit the known obstacles, and more obstacles while those marks
    /// lose. `report` gets the cost and the bound after each round.
    pub(super) fn hit_obstacles(
        &mut self,
        effort: Effort,
        allowance: &mut Allowance<'_>,
        mut report: impl FnMut(u64, u64),
    ) {
        let (arena, budget) = (&self.arena, allowance.budget);
        let indices =
            |obstacle: &Vec<Choice>| obstacle.iter().map(|c| c.index()).collect::<Vec<_>>();
        let mut hitting_set = HittingSet::new(&arena.costs);
        self.obstacles.iter().for_each(|obstacle| hitting_set.require(indices(obstacle), 1));
        hitting_set.offer(arena.only(&self.choices).into());
        let mut cost = arena.total(&self.choices);
        let outcome = hitting_set.solve(budget, effort, |chosen, bound| {
            let mut allowed = IdVec::from(chosen.to_vec());
            let Ascent { obstacles, is_won, .. } = ascend(arena, &mut allowed, allowance);
            let repaired =
                is_won.then(|| minimal_marking(arena, &allowed, bound, allowance)).flatten();
            cost = repaired.as_ref().map_or(cost, |choices| arena.total(choices).min(cost));
            report(cost, bound.max(self.bound));
            let missed = obstacles.iter().map(indices).collect();
            self.obstacles.extend(obstacles);
            Verdict { missed, repaired: repaired.map(|choices| arena.only(&choices).into()) }
        });
        self.bound = self.bound.max(outcome.lower_bound);
        if let Some(best) = outcome.best {
            let mut allowed = best.values.into();
            self.arena.allow_free_choices(&mut allowed);
            self.consider(&allowed, allowance);
        }
    }
}

impl<'a> Allowance<'a> {
    pub(super) fn unlimited(budget: &'a Budget) -> Self {
        Self { budget, games: usize::MAX }
    }
}

struct Ascent {
    obstacles: Vec<Vec<Choice>>,
    /// What hitting them all must cost, beyond the marks that were allowed at first.
    gain: u64,
    is_won: bool,
}

/// Pays off one obstacle after another, and allows each mark once its cost is paid, until the game
/// is won. It plays at least once.
fn ascend(
    arena: &Arena,
    allowed: &mut IdVec<Choice, bool>,
    allowance: &mut Allowance<'_>,
) -> Ascent {
    let mut unpaid: IdVec<Choice, u64> = arena.costs.iter().map(|cost| cost.unwrap_or(0)).collect();
    arena.allow_free_choices(allowed);
    let mut ascent = Ascent { obstacles: Vec::new(), gain: 0, is_won: false };
    loop {
        let Some(obstacle) = Game::play(arena, allowed).obstacle(|c| arena.costs[c].is_some())
        else {
            return Ascent { is_won: true, ..ascent };
        };
        let payment = obstacle.iter().map(|&choice| unpaid[choice]).min();
        let payment = payment.expect("the stage has a valid marking");
        for &choice in &obstacle {
            unpaid[choice] -= payment;
            allowed[choice] = unpaid[choice] == 0;
        }
        ascent.gain += payment;
        ascent.obstacles.push(obstacle);
        if !allowance.spend() {
            return ascent;
        }
    }
}

/// A valid marking among the `allowed` marks. It drops those that it can do without, the dearest
/// first, until its cost is down to `bound`.
fn minimal_marking(
    arena: &Arena,
    allowed: &IdVec<Choice, bool>,
    bound: u64,
    allowance: &mut Allowance<'_>,
) -> Option<Vec<Choice>> {
    let marking = |allowed: &IdVec<Choice, bool>| {
        Some(Game::play(arena, allowed)).filter(Game::is_won).map(|game| game.strategy().choices)
    };
    let mut choices = marking(allowed)?;
    let mut allowed = arena.only(&choices);
    let mut candidates = choices.clone();
    candidates.sort_by_key(|&choice| Reverse(arena.costs[choice]));
    for choice in candidates {
        if !allowed[choice] {
            continue;
        }
        if arena.total(&choices) <= bound || !allowance.spend() {
            break;
        }
        allowed[choice] = false;
        choices = marking(&allowed).unwrap_or(choices);
        allowed = arena.only(&choices);
    }
    Some(choices)
}
