//! Dataflow analysis of control-flow graphs.
//!
//! Analyse the graph once as a [`ControlFlow`], then solve any number of problems on it. For the
//! bit-vector problems, say what each block generates and kills in [`Effects`] and read the
//! [`Facts`] at each block's entry and exit.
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
mod order;

#[cfg(feature = "rayon")]
pub use bits::solve_all;
pub use bits::{Effects, FactSet, Facts, Problem, solve};
pub use control_flow::ControlFlow;
