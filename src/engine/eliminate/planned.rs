//! A program with its shape, and indexes of it that are each built on first use.

use alloc::boxed::Box;
use alloc::sync::Arc;
use core::fmt;

use once_cell::race::OnceBox;

use super::demand::{PairIndex, StepIndex};
use super::dependencies::Dependencies;
use super::program::Program;
use super::strategy::{Refusal, Settings, Stars, Strategy};
use crate::algebras::Direction;
use crate::graph::{Layout, Shape};
use crate::support::prefetch;

/// A [`Plan`](crate::Plan) over ids.
pub(crate) struct Planned {
    pub(crate) shape: Shape,
    pub(crate) program: Program,
    /// Never [`Strategy::Auto`].
    pub(crate) strategy: Strategy,
    pub(super) stars: Stars,
    pairs: OnceBox<PairIndex>,
    /// By direction.
    steps: [OnceBox<StepIndex>; 2],
    dependencies: OnceBox<Dependencies>,
}

impl Planned {
    pub(crate) fn new(shape: &Shape, settings: &Settings) -> Result<Arc<Self>, Refusal> {
        let (program, strategy) = settings.plan(shape)?;
        Ok(Arc::new(Self {
            shape: shape.clone(),
            program,
            strategy,
            stars: settings.stars,
            pairs: OnceBox::new(),
            steps: Default::default(),
            dependencies: OnceBox::new(),
        }))
    }

    /// A kept plan of a small graph is usually out of the cache, and waiting for its parts one by one
    /// takes longer than running it.
    #[inline]
    pub(crate) fn prefetch(&self) {
        prefetch(&self.program.operations);
        prefetch(&self.program.moves);
        prefetch(&self.program.stages);
    }

    pub(super) fn pair_index(&self) -> &PairIndex {
        self.pairs.get_or_init(|| Box::new(PairIndex::new(&self.program)))
    }

    pub(super) fn step_index(&self, direction: Direction) -> &StepIndex {
        self.steps[direction as usize]
            .get_or_init(|| Box::new(StepIndex::new(&self.program, direction)))
    }

    #[inline]
    pub(super) fn dependencies(&self) -> &Dependencies {
        self.dependencies.get_or_init(|| Box::new(Dependencies::new(&self.program)))
    }

    #[inline]
    pub(super) fn layout(&self) -> Layout {
        Layout { positions: self.program.positions.clone(), offset: 0, stride: 1 }
    }
}

impl fmt::Debug for Planned {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Plan")
            .field("strategy", &self.strategy)
            .field("steps", &self.program.step_count())
            .field("fill", &self.program.fill())
            .finish()
    }
}
