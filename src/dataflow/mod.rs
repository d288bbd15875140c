//! Dataflow analysis of control-flow graphs.
//!
//! Analyse the graph once as a [`ControlFlow`], then solve any number of problems on it:
//!
//! | you have | use |
//! | --- | --- |
//! | instructions | [`liveness`], [`reaching_definitions`], [`available_expressions`], [`very_busy_expressions`], [`constant_propagation`], [`intervals`], [`CounterRanges`] |
//! | gen and kill sets | [`Effects`] and [`ControlFlow::solve`], the fastest path |
//! | a lattice and transfer functions | [`Analysis`] and [`ControlFlow::analyse`] |
//! | functions that compose | [`Composable`], which adds [`Summaries`] and queries on demand |
//! | facts that can rise without end | [`Widening`] |
//! | a question about one instruction, or all | [`Cursor`] |
//! | a pass that edits the function | [`Editor`] |
//! | calls, recursive or not | [`calls`](crate::calls), or [`CallGraph`] if they pass nothing |
//!
//! ```
//! use semipath::dataflow::{self, Effects, Problem};
//! use semipath::graph::EdgeList;
//!
//! // 0: x = …    1: loop { use(x) }    2: return
//! let graph = EdgeList::new(3, &[(0, 1), (1, 1), (1, 2)]);
//! let x = 0;
//! let mut effects = Effects::new(graph, 1)?;
//! effects.kill(0, x)?;
//! effects.generate(1, x)?;
//!
//! let live = dataflow::solve(graph, 0, Problem::LIVENESS, &effects)?;
//! assert!(live.exit(0)?.contains(x) && live.exit(1)?.contains(x));
//! assert!(live.entry(0)?.is_empty() && live.entry(2)?.is_empty());
//! # Ok::<(), semipath::Error<i32>>(())
//! ```

mod bits;
mod control_flow;
mod cursor;
mod general;
mod items;
mod order;
mod ready;
mod working_set;

#[cfg(feature = "rayon")]
pub use bits::solve_all;
pub use bits::{Editor, Effect, Effects, FactSet, Facts, Problem, solve};
pub use control_flow::ControlFlow;
pub use cursor::{Cursor, Side};
pub use general::{Analysis, Composable, Lattice, Solution, Summaries, Widening, Widens};
pub use ready::{
    Access, Bounds, Comparison, Computation, Constants, CounterRanges, Intervals, Sets,
    available_expressions, constant_propagation, intervals, liveness, liveness_with_edges,
    reaching_definitions, very_busy_expressions,
};
pub use working_set::WorkingSet;

pub use crate::calls::call_graph::CallGraph;

pub(crate) use general::{Functions, joins_idempotently};
