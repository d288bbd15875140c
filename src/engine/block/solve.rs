//! Running the moves of a block without writing them out.

use super::{Block, Column};
use crate::algebras::{Action, Direction, Laws};
use crate::engine::propagate::pass;
use crate::support::{Id, ids};

impl Block {
    /// Equal to running [`Block::moves`] on `states`, in the direction of the action.
    #[inline(always)]
    pub(in crate::engine) fn propagate<X: Action>(
        &self,
        action: &X,
        laws: Laws,
        all: &[X::Weight],
        states: &mut [X::State],
    ) {
        let pattern = &self.pattern;
        let tags = self.tags(all);
        let states = &mut states[self.first_position.index()..][..pattern.column_count()];
        let highs = pattern.later.items();
        let has_stars = !laws.contains(Laws::ABSORPTIVE);
        let (rising, falling) = match X::DIRECTION {
            Direction::Forward => (tags.ups, tags.downs),
            Direction::Backward => (tags.downs, tags.ups),
        };

        for column in ids::<Column>(pattern.column_count()) {
            let low = column.index();
            if action.is_bottom(&states[low]) {
                continue;
            }
            if has_stars && X::DIRECTION == Direction::Forward {
                states[low] = action.apply(&states[low], &tags.stars[low]);
            }
            let entries = pattern.later.range(column);
            for (high, tag) in highs[entries.clone()].iter().zip(&rising[entries]) {
                pass(action, states, low, high.index(), tag);
            }
        }

        if has_stars && X::DIRECTION == Direction::Backward {
            for column in ids::<Column>(pattern.column_count()).rev() {
                let (low, entries) = (column.index(), pattern.later.range(column));
                for (high, tag) in highs[entries.clone()].iter().zip(&falling[entries]).rev() {
                    pass(action, states, high.index(), low, tag);
                }
                states[low] = action.apply(&states[low], &tags.stars[low]);
            }
        } else {
            // One flat loop: a loop per column would mispredict a branch at each.
            for ((low, high), tag) in pattern.lows.iter().zip(highs).zip(falling).rev() {
                pass(action, states, high.index(), low.index(), tag);
            }
        }
    }
}
