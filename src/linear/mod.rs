//! Markov chains, block frequencies and sparse linear systems, in double precision.
//!
//! For exact answers, factor with [`Field`](crate::algebras::Field) over rationals.

mod dense_lu;
mod factored;
mod markov;
mod matching;
mod matrix;
mod system;

pub use markov::{expected_visits, reach_probability};
pub use system::{Solution, System, solve};
