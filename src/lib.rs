#![doc = include_str!("../README.md")]
#![no_std]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

pub mod automata;
pub mod dataflow;
#[cfg(feature = "deletion")]
pub mod deletion;
mod engine;
#[cfg(feature = "feedback")]
pub mod feedback;
#[cfg(feature = "flow")]
pub mod flow;
pub mod graph;
#[cfg(feature = "search")]
mod ilp;
#[cfg(feature = "io")]
pub mod io;
#[cfg(feature = "std")]
pub mod linear;
#[cfg(feature = "marking")]
pub mod marking;
pub mod paths;
#[cfg(feature = "search")]
pub mod search;
mod support;

pub use engine::{Factors, Order, Plan, Planner, Step, Strategy, closure, iterate, solve};
pub use graph::Error;
pub use semipath_algebras as algebras;
