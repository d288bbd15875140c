//! Closed semirings: the traits that describe a path problem, and ready algebras.
//!
//! An algebra says what a path is worth ([`Semiring::mul`]), how alternative paths combine
//! ([`Semiring::add`]) and what going round a cycle any number of times is worth
//! ([`ClosedSemiring::star`]). This crate knows no graph: `semipath` solves the problems, and
//! re-exports this crate as `semipath::algebras`.

#![no_std]

extern crate alloc;

mod action;
mod bit_set;
mod boolean;
mod gen_kill;
mod laws;
mod length;
mod opposite;
mod reals;
mod semiring;
mod tropical;

pub use action::{Action, Direction, Multiply};
pub use bit_set::BitSet;
pub use boolean::Boolean;
pub use gen_kill::{GenKill, Meet, Transfer};
pub use laws::Laws;
pub use length::Length;
pub use opposite::Opposite;
pub use reals::Reals;
pub use semiring::{ClosedSemiring, Semiring, Undefined};
pub use tropical::{Distance, MaxPlus, MinPlus, Overflow};
