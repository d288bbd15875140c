//! Closed semirings: the traits that describe a path problem, and ready algebras.
//!
//! An algebra says what a path is worth ([`Semiring::mul`]), how alternative paths combine
//! ([`Semiring::add`]) and what going round a cycle any number of times is worth
//! ([`ClosedSemiring::star`]). This crate knows no graph: `semipath` solves the problems, and
//! re-exports this crate as `semipath::algebras`.
//!
//! | for | use |
//! | --- | --- |
//! | best paths | [`MinPlus`], [`MaxPlus`], [`Widest`], [`Reliability`]; [`KBest`], [`Witnessed`], [`Pareto`] |
//! | sums over paths | [`Series`], [`Log`], [`Expectation`] |
//! | reachability and counting | [`Boolean`], [`Counts`] |
//! | linear equations | [`Reals`], [`Field`] |
//! | languages and symbolic answers | [`Regexes`], [`PathExpressions`] |
//! | dataflow | [`GenKill`], [`Counters`] |
//! | loops as a whole | [`LoopAlgebra`], [`Omega`], [`ByStar`] |
//! | building your own | [`Product`], [`Opposite`], [`AdjoinZero`], [`Bounded`], [`Matrices`], [`Lanes`] |
//!
//! With the feature `check`, `check::LawChecker` tests an algebra of your own.

#![no_std]

extern crate alloc;

mod action;
mod bit_set;
mod boolean;
#[cfg(feature = "check")]
pub mod check;
mod combinators;
mod counters;
mod counts;
mod expressions;
mod field;
mod gen_kill;
mod interruption;
mod laws;
mod length;
mod loops;
mod marker;
mod pareto;
mod reals;
mod reliability;
mod semiring;
mod series;
mod tropical;
mod widest;

pub use action::{Action, Direction, Multiply};
pub use bit_set::BitSet;
pub use boolean::Boolean;
pub use combinators::{
    AdjoinZero, Bounded, Expectation, KBest, Lanes, Matrices, Matrix, Opposite, Product,
    WithoutZero, Witness, Witnessed,
};
pub use counters::{Changes, Counters, Interval};
pub use counts::{Count, Counts};
pub use expressions::{Expression, PathExpressions, PathNode, Regex, Regexes, TextTooLong};
pub use field::Field;
pub use gen_kill::{GenKill, Meet, Transfer};
pub use interruption::Interruption;
pub use laws::Laws;
pub use length::Length;
pub use loops::{ByStar, LoopAlgebra, Omega};
pub use pareto::{Front, Pareto};
pub use reals::Reals;
pub use reliability::Reliability;
pub use semiring::{ClosedSemiring, Semiring, Undefined};
pub use series::{Log, Series};
pub use tropical::{Distance, MaxPlus, MinPlus, Overflow};
pub use widest::{Widest, Width};
