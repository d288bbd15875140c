//! Markov chains in discrete and continuous time, right to the last digits.
//!
//! ```
//! use semipath::graph::EdgeList;
//! use semipath::markov::Chain;
//!
//! // A machine fails once in 10¹³ steps, and is then repaired or lost.
//! let steps = [(0, 0, 1.0 - 1e-13), (0, 1, 1e-13), (1, 0, 0.75), (1, 2, 0.25)];
//! let chain = Chain::discrete(EdgeList::new(3, &steps), |edge| edge.weight)?;
//! assert_eq!(chain.reach_from(0, [2])?.value, 1.0);
//! assert!((chain.steps_from(0, [2])?.value / (4e13 + 4.0) - 1.0).abs() < 1e-15);
//! # Ok::<(), semipath::Error<i32>>(())
//! ```
//!
//! The graph alone settles which values are 0, 1 or infinite. What is left of each question is a path
//! problem among the states that the walk is sure to leave, in an algebra that never subtracts.

mod algebra;
mod arrival;
mod chain;
mod frequencies;
mod iteration;
mod krylov;
mod occupancy;
mod scaled;
pub(crate) mod shortcuts;
mod transient;

pub use chain::{Chain, Estimate};
pub use frequencies::Frequencies;
