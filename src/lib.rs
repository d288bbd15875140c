#![doc = include_str!("../README.md")]
#![no_std]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

pub mod automata;
pub mod dataflow;
mod engine;
pub mod graph;
#[cfg(feature = "std")]
pub mod linear;
pub mod paths;
mod support;

pub use engine::{Factors, Order, Plan, Planner, Step, Strategy, closure, iterate, solve};
pub use graph::Error;
pub use semipath_algebras as algebras;
