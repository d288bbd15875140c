use alloc::vec::Vec;
use core::cmp::Reverse;

use super::Allowance;
use crate::marking::arena::{Arena, Choice};
use crate::marking::game::Game;
use crate::support::IdVec;

/// The cheapest valid marking so far.
pub(in crate::marking) struct Best {
    /// In the order of their vertices.
    pub(in crate::marking) choices: Vec<Choice>,
    pub(in crate::marking) cost: u64,
}

impl Best {
    pub(super) fn new(arena: &Arena, mut choices: Vec<Choice>) -> Self {
        choices.sort_by_key(|choice| arena.digraph.arcs[choice.arc()].tail);
        Self { cost: arena.total(&choices), choices }
    }

    /// Makes a marking of the `allowed` marks, if they win, and keeps it if it is better. It drops
    /// the marks that it can do without, the dearest first, until its cost is down to `bound`.
    pub(super) fn consider(
        &mut self,
        arena: &Arena,
        allowed: &IdVec<Choice, bool>,
        bound: u64,
        allowance: &mut Allowance<'_>,
    ) {
        let marking = |allowed: &IdVec<Choice, bool>| {
            let game = Game::play(arena, allowed);
            game.is_won().then(|| Self::new(arena, game.strategy().choices))
        };
        let Some(mut found) = marking(allowed) else { return };
        let mut candidates = found.choices.clone();
        candidates.sort_by_key(|&choice| Reverse(arena.costs[choice]));
        for choice in candidates {
            if found.cost <= bound || !allowance.spend() {
                break;
            }
            let mut allowed = arena.only(&found.choices);
            if core::mem::take(&mut allowed[choice]) {
                found = marking(&allowed).unwrap_or(found);
            }
        }
        if found.cost < self.cost {
            *self = found;
        }
    }
}
