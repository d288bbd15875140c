//! What the solvers of hard problems share: limits on time, seeds, cancelling, progress and costs.

// Each client uses a part of this, and may be the only one that is compiled.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod costs;
mod effort;
pub(crate) mod evidence;
pub(crate) mod ilp;
mod incumbent;
mod options;
mod paths;

pub use costs::Cost;
pub use options::{Budget, Cancel, Progress, SearchOptions};

pub(crate) use costs::{Total, WholeCosts, precision_of};
pub(crate) use effort::Effort;
pub(crate) use incumbent::Incumbent;
pub(crate) use paths::{BIT_PARALLEL, Sources, shortest_paths};
