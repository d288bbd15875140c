//! Whole programs, in which each return goes back to its own call.
//!
//! Describe the functions once as a [`Program`], then solve any number of analyses on it:
//!
//! | your analysis | use |
//! | --- | --- |
//! | follows single facts, as taint does (IFDS) | [`Ifds`] and [`Program::tabulate`], which can also say why a fact holds |
//! | has transfer functions that compose: gen and kill, constants (IDE), relations, probabilities | [`Interprocedural`] and [`Program::analyse`] |
//! | closes each loop by a bound: worst-case cost, stack depth | [`Program::summarise_loops`] |
//!
//! Each solves only what its queries need, keeps that, and after a change to one function solves again only what
//! depends on it.
//!
//! A *run* starts at the entry of a root, and may stop anywhere. A block is *reached* if a run enters it, so the code
//! after a call is reached only if a callee can return. Facts are those of runs, in either direction: dead code adds
//! nothing, and what happens before a call that never returns still counts.

mod by_loops;
pub(crate) mod call_graph;
mod code;
mod composed;
mod ifds;
mod program;
mod structure;

pub use by_loops::FunctionSummaries;
pub use composed::{Analysed, Interprocedural};
pub use ifds::{Ifds, Step, StepKind, Tabulated};
pub use program::{Call, Callee, Exit, Program, Role};
