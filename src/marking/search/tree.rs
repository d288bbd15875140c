//! Branch and bound on obstacles.

use alloc::vec::Vec;

use super::ascent::{Ascent, Summit};
use super::minimality::{Choices, consider};
use crate::marking::arena::{Choice, GameArena};
use crate::marking::game::{Game, LosingOrder};
use crate::marking::problem::Kind;
use crate::search::Effort;
use crate::support::IdVec;

/// A depth-first search that can be resumed. Each child of a node chooses one mark of an obstacle,
/// and rules out those that its elder siblings chose.
pub(super) struct ObstacleTree {
    /// Only markings that are cheaper than this are sought.
    pub(super) limit: u64,
    chosen: Vec<Choice>,
    possible: IdVec<Choice, bool>,
    /// The marks that are no longer possible, in the order in which they were ruled out.
    ruled_out: Vec<Choice>,
    path: Vec<BranchNode>,
    /// Whether the node that `chosen` leads to is yet to be looked at.
    is_pending: bool,
}

struct BranchNode {
    /// The marks that are left to try, the most promising last.
    untried: Vec<Choice>,
    /// Whether the last of the chosen marks is that of a child.
    has_child: bool,
    /// How many marks are ruled out for every child that is left.
    ruled_out: usize,
    /// They hold for the children too, and save them most of their games.
    obstacles: Vec<Vec<Choice>>,
}

impl ObstacleTree {
    /// Searches the markings that have all the `chosen` marks.
    pub(super) fn new(arena: &GameArena, chosen: Vec<Choice>, limit: u64) -> Self {
        let possible = arena.every_choice();
        Self { limit, chosen, possible, ruled_out: Vec::new(), path: Vec::new(), is_pending: true }
    }

    /// Whether the search came to its end. No marking is then cheaper than both `best` and the limit.
    pub(super) fn explore(
        &mut self,
        arena: &GameArena,
        best: &mut Choices,
        effort: &mut Effort,
    ) -> bool {
        while self.is_pending || self.advance(arena) {
            self.is_pending = !self.expand(arena, best, effort);
            if self.is_pending {
                return false;
            }
        }
        true
    }

    /// Bounds the current node, and adds it to the path if it needs children. `false` if stopped.
    fn expand(&mut self, arena: &GameArena, best: &mut Choices, effort: &mut Effort) -> bool {
        if !effort.reserve(arena.game_steps()) {
            return false;
        }
        let limit = self.limit.min(best.cost);
        let mut ascent = Ascent::new(arena, &self.possible, &self.chosen);
        let start = ascent.allowed.clone();
        for obstacle in self.path.last().map_or(&[][..], |parent| &parent.obstacles) {
            if obstacle.iter().all(|&choice| !start[choice]) {
                ascent.pay(self.still_possible(obstacle));
            }
        }
        match ascent.climb(limit, effort) {
            Summit::Stopped => return false,
            Summit::TooDear => return true,
            Summit::Won => {}
        }

        let Ascent { unpaid, bound, obstacles, .. } = ascent;
        for (choice, _) in unpaid.enumerated().filter(|(_, unpaid)| bound + **unpaid >= limit) {
            self.rule_out(choice);
        }
        let game = Game::play_in(LosingOrder::Soonest, arena, &start);
        let Some(soonest) = game.obstacle(|choice| self.possible[choice]) else {
            consider(best, arena, &start, 0, effort);
            return true;
        };
        let others = obstacles.iter().map(|obstacle| self.still_possible(obstacle));
        let mut untried = others.fold(soonest, |a, b| if b.len() <= a.len() { b } else { a });
        untried.sort_by_key(|&choice| unpaid[choice]);
        untried.reverse();
        let ruled_out = self.ruled_out.len();
        self.path.push(BranchNode { untried, has_child: false, ruled_out, obstacles });
        true
    }

    /// Moves to the next node, if there is one.
    fn advance(&mut self, arena: &GameArena) -> bool {
        while let Some(mut node) = self.path.pop() {
            self.ruled_out.drain(node.ruled_out..).for_each(|choice| self.possible[choice] = true);
            if let Some(tried) = self.chosen.pop_if(|_| node.has_child) {
                self.rule_out(tried);
            }
            if let Some(choice) = node.untried.pop() {
                self.path.push(BranchNode {
                    has_child: true,
                    ruled_out: self.ruled_out.len(),
                    ..node
                });
                self.choose(arena, choice);
                return true;
            }
        }
        false
    }

    /// A vertex never needs a T mark beside another mark.
    fn choose(&mut self, arena: &GameArena, choice: Choice) {
        self.chosen.push(choice);
        for &(_, arc) in arena.leaving(arena.digraph.arcs[choice.arc()].tail) {
            if Choice::take(arc) != choice {
                self.rule_out(Choice::take(arc));
            }
            if choice.kind() == Kind::Take {
                self.rule_out(Choice::avoid(arc));
            }
        }
    }

    fn rule_out(&mut self, choice: Choice) {
        if core::mem::take(&mut self.possible[choice]) {
            self.ruled_out.push(choice);
        }
    }

    fn still_possible(&self, obstacle: &[Choice]) -> Vec<Choice> {
        obstacle.iter().copied().filter(|&choice| self.possible[choice]).collect()
    }
}
