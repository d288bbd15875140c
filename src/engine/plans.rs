//! The plans that the choice of a method may ask for, each made on first use.

use alloc::boxed::Box;
use alloc::sync::Arc;

use once_cell::race::OnceBox;

use super::eliminate::{Planned, Refusal, Settings, Strategy};
use crate::graph::Shape;

/// A plan is cheap while it joins at most this many pairs for each arc.
const FILL_PER_ARC: usize = 8;

/// Every call must be given the same shape.
#[derive(Clone, Default)]
pub(crate) struct Plans {
    cheap: OnceBox<Option<Arc<Planned>>>,
    any: OnceBox<Result<Arc<Planned>, Refusal>>,
}

impl Plans {
    /// Always `planned`, whatever it costs.
    pub(crate) fn only(planned: Arc<Planned>) -> Self {
        Self {
            cheap: OnceBox::with_value(Box::new(Some(Arc::clone(&planned)))),
            any: OnceBox::with_value(Box::new(Ok(planned))),
        }
    }

    /// `None` if the graph is too tangled. Either is found in about linear time.
    pub(crate) fn cheap(&self, shape: &Shape) -> Option<&Arc<Planned>> {
        let plan = || {
            let usual = Settings::default();
            let fill_limit = FILL_PER_ARC.saturating_mul(shape.arc_count()).min(usual.fill_limit);
            let strategy = Strategy::Dominators;
            Planned::new(shape, &Settings { strategy, root: shape.root(), fill_limit, ..usual })
        };
        self.cheap.get_or_init(|| Box::new(plan().ok())).as_ref()
    }

    /// Within the usual fill limit.
    pub(crate) fn any(&self, shape: &Shape) -> Result<&Arc<Planned>, Refusal> {
        let plan = || Planned::new(shape, &Settings { root: shape.root(), ..Settings::default() });
        self.any.get_or_init(|| Box::new(plan())).as_ref().map_err(|&refusal| refusal)
    }
}
