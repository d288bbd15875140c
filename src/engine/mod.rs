//! Plan, factor, solve.
//!
//! A strategy writes a [`Program`](program::Program): operations that compute tags from the
//! weights, and a propagation sequence that uses them. Everything after planning works on the
//! program alone, whichever strategy wrote it.

mod block;
mod builder;
mod demand;
mod dense;
mod evaluate;
mod factors;
mod failures;
pub mod iterate;
mod many;
mod order;
mod plan;
mod program;
mod propagate;
mod strategy;
mod unpack;
mod update;

pub use dense::closure;
pub use factors::{Factors, Step, solve};
pub use plan::{Order, Plan, Planner};
pub use strategy::Strategy;

pub(crate) use dense::closure_of;
pub(crate) use many::LANES;
pub(crate) use program::Program;
pub(crate) use strategy::Settings;
