//! The classic analyses, over the caller's own blocks, variables and expressions.

mod constants;
mod counters;
mod intervals;
mod sets;

pub use constants::{Constants, constant_propagation};
pub use counters::CounterRanges;
pub use intervals::{Bounds, Comparison, Intervals, intervals};
pub use sets::{
    Access, Computation, Sets, available_expressions, liveness, liveness_with_edges,
    reaching_definitions, very_busy_expressions,
};
