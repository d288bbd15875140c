//! Elimination: plan, factor, solve.
//!
//! A strategy writes a [`Program`]: operations that compute tags from the weights, and a propagation
//! sequence that uses them. Everything after planning works on the program alone.
//!
//! Each module uses only those in the rows below it.
//!
//! | modules | job |
//! | --- | --- |
//! | `at_once` | all three stages together, without writing a program |
//! | `factored` | a plan with its tags: queries, updates, best walks |
//! | `planned` | a program with its shape and indexes |
//! | `strategy` | the methods that write a program |
//! | `demand`, `dependencies` | indexes of a program, for local queries and for updates |
//! | `program`, `order` | running a program; elimination orders |
//! | `block` | sparse elimination |
//! | `dense` | dense elimination |
//! | `instruction`, `states`, `failures` | what all of them speak of |

pub(super) mod at_once;
mod block;
mod demand;
mod dense;
mod dependencies;
mod factored;
mod failures;
mod instruction;
mod order;
mod planned;
mod program;
mod states;
mod strategy;

pub use strategy::Strategy;

pub(crate) use dense::Closure;
pub(crate) use factored::{Factored, LANES};
pub(crate) use order::Ordering;
pub(crate) use planned::Planned;
pub(crate) use program::Program;
pub(crate) use states::Starts;
#[cfg(feature = "std")]
pub(crate) use strategy::Stars;
pub(crate) use strategy::{Refusal, Settings};
