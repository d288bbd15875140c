//! The classic analyses, over the caller's own blocks, variables and expressions.

mod constants;
mod counters;
mod sets;

pub use constants::{Constants, constant_propagation};
pub use counters::CounterRanges;
pub use sets::{
    Access, Computation, Sets, available_expressions, liveness, reaching_definitions,
    very_busy_expressions,
};
