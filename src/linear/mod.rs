//! Sparse linear systems in double precision, and two calls of [`markov`](crate::markov).
//!
//! For exact answers, factor with [`Field`](crate::algebras::Field) over rationals.

mod dense_lu;
mod factored;
mod matching;
mod matrix;
mod system;

pub use crate::markov::shortcuts::{expected_visits, reach_probability};
pub use system::{Solution, System, solve};
