//! What the solvers of hard problems share: limits on time, seeds, cancelling, progress and costs.

mod costs;
pub(crate) mod evidence;
mod options;

pub use costs::Cost;
pub use options::{Cancel, Progress, SearchOptions};

pub(crate) use costs::WholeCosts;
pub(crate) use options::Budget;
