//! Running the moves of a block without writing them out.

use super::{Block, TreeColumn};
use crate::algebras::{Action, Direction, Interruption, Laws, Semiring};
use crate::engine::eliminate::states::States;
use crate::support::{Id, ids};

/// Columns are long if they have more entries than this, in the mean.
const LONG: usize = 8;

impl Block {
    /// Equal to running [`Block::moves`] on `states`, in the direction of the action.
    #[inline(always)]
    pub(in crate::engine::eliminate) fn propagate<A: Semiring, X: Action<Weight = A::Value>>(
        &self,
        algebra: &A,
        all: &[A::Value],
        states: &mut States<X>,
    ) -> Result<(), Interruption> {
        let pattern = &self.pattern;
        let tags = self.tags(all);
        let first = self.first_position.index();
        let mut states = states.window(first..first + pattern.column_count());
        let highs = pattern.later.items();
        let has_stars = !A::LAWS.contains(Laws::ABSORPTIVE);
        let (rising, falling) = match X::DIRECTION {
            Direction::Forward => (tags.ups, tags.downs),
            Direction::Backward => (tags.downs, tags.ups),
        };

        for column in ids::<TreeColumn>(pattern.column_count()) {
            let low = column.index();
            if states.is_bottom(low) {
                continue;
            }
            if has_stars && X::DIRECTION == Direction::Forward {
                states.scale(low, &tags.stars[low]);
            }
            let entries = pattern.later.range(column);
            for (high, tag) in highs[entries.clone()].iter().zip(&rising[entries]) {
                states.pass(low, high.index(), tag);
            }
            algebra.checkpoint()?;
        }

        let ends_with_star = has_stars && X::DIRECTION == Direction::Backward;
        if ends_with_star || pattern.entry_count() > LONG * pattern.column_count() {
            for column in ids::<TreeColumn>(pattern.column_count()).rev() {
                let (low, entries) = (column.index(), pattern.later.range(column));
                let sources = highs[entries.clone()].iter().map(|high| high.index());
                states.gather(low, sources.zip(&falling[entries]).rev());
                if ends_with_star {
                    states.scale(low, &tags.stars[low]);
                }
                algebra.checkpoint()?;
            }
        } else {
            // One flat loop: a loop for each short column would mispredict a branch at each.
            for ((low, high), tag) in pattern.lows.iter().zip(highs).zip(falling).rev() {
                states.pass(high.index(), low.index(), tag);
                algebra.checkpoint()?;
            }
        }
        Ok(())
    }
}
