//! Algebras made from other algebras.

mod adjoin_zero;
mod bounded;
mod expectation;
mod k_best;
mod lanes;
mod matrices;
mod opposite;
mod product;
mod witness;

pub use adjoin_zero::{AdjoinZero, WithoutZero};
pub use bounded::Bounded;
pub use expectation::Expectation;
pub use k_best::KBest;
pub use lanes::Lanes;
pub use matrices::{Matrices, Matrix};
pub use opposite::Opposite;
pub use product::Product;
pub use witness::{Witness, Witnessed};
