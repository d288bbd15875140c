//! Algebraic path problems over any closed semiring, by Tarjan's elimination, strong-component and
//! dominator methods.
//!
//! A path problem is `x(v) = c(v) ⊕ Σ x(tail e) ⊙ a(e)`, summed over the edges `e` into `v`. An
//! [algebra](algebras) says what `⊕` and `⊙` are. [`solve`] does the rest in one call, by the
//! [method](Method) that suits the algebra and the graph. The three stages of elimination can also be
//! kept, each to serve many of the next:
//!
//! ```
//! use semipath::Plan;
//! use semipath::algebras::{Distance, MinPlus, Reliability};
//! use semipath::graph::EdgeList;
//!
//! // Each link has a delay, and a chance that it works.
//! let links = [(0, 1, (4, 0.5)), (1, 2, (1, 0.5)), (2, 0, (2, 1.0)), (0, 2, (9, 0.75))];
//! let graph = EdgeList::new(3, &links);
//!
//! let plan = Plan::new(graph)?;
//! let delays = plan.factor(graph, MinPlus::new(), |link| link.weight.0.into())?;
//! assert_eq!(delays.from(0)?[2], Distance::Finite(5));
//! assert_eq!(delays.between(1, 0)?, Distance::Finite(3));
//!
//! let chances = plan.factor(graph, Reliability, |link| link.weight.1)?;
//! assert_eq!(chances.to(2)?[0], 0.75);
//! # Ok::<(), semipath::Error<i32>>(())
//! ```
//!
//! # Where to look
//!
//! | job | start at | feature |
//! | --- | --- | --- |
//! | write an algebra | [`algebras::Semiring`], [`algebras::ClosedSemiring`] | `check` adds the law checker |
//! | solve it | [`solve`], [`solve_by`]; [`Planner`], [`Factors`]; [`closure`], [`iterate`]; [`SparseMap`] for local queries | |
//! | pass a graph; components and dominators | [`graph`] | `petgraph`, on by default |
//! | best paths, counts, reachability | [`paths`] | |
//! | liveness and other analyses of programs | [`dataflow`] | |
//! | whole programs: calls, recursion, IFDS | [`calls`] | |
//! | loops as a whole: summaries, worst-case cost | [`loops`] | |
//! | affine relations, induction variables, trip counts | [`affine`] | |
//! | regular expressions | [`automata`] | |
//! | Markov chains; sums over paths; `A x = b` | `markov`; `sums`; `linear` | `std`, on by default |
//! | flows, test suites, postman tours | `flow` | `flow` |
//! | break cycles | `feedback` | `feedback` |
//! | force a run to a target | `marking` | `marking` |
//! | bound the longest path of a DAG | `deletion` | `deletion` |
//! | build a solver of your own | [`engine`] | |
//! | read graph files | `io` | `io` |
//!
//! The [`prelude`] has what most programs import. The feature `rayon` adds calls that use all cores. Without `std` the crate is `no_std` + `alloc`.
//!
//! # Conventions
//!
//! - A function takes a [graph](graph::GraphView) first, and then a closure for the weight of an
//!   edge. Results and errors speak of your own vertex ids, and borrow nothing.
//! - Bad input is an [`Error`] that names the cause. Each of the four clients has its own error,
//!   with the evidence that a problem has no answer.
//! - A client's functions use default options, and its `Solver` takes others. An answer has a `cost`
//!   and a true `lower_bound`, and a `check` function verifies an answer from any source.
//! - Costs of time count algebra operations, on n vertices and m edges. Nothing recurses.

#![no_std]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

pub mod affine;
pub mod automata;
pub mod calls;
pub mod dataflow;
#[cfg(feature = "deletion")]
pub mod deletion;
pub mod engine;
#[cfg(feature = "feedback")]
pub mod feedback;
#[cfg(feature = "flow")]
pub mod flow;
pub mod graph;
#[cfg(feature = "io")]
pub mod io;
#[cfg(feature = "std")]
pub mod linear;
pub mod loops;
#[cfg(feature = "marking")]
pub mod marking;
#[cfg(feature = "std")]
pub mod markov;
#[cfg(feature = "flow")]
mod network;
pub mod paths;
pub mod prelude;
#[cfg(any(feature = "flow", feature = "marking", feature = "deletion"))]
pub mod search;
#[cfg(feature = "std")]
pub mod sums;
mod support;
pub mod units;

pub use engine::Method;
pub use engine::eliminate::Strategy;
pub use engine::named::{
    Factors, Order, Plan, Planner, SparseMap, Step, closure, iterate, solve, solve_by, try_solve,
};
pub use graph::Error;
pub use semipath_algebras as algebras;

/// Compiles and runs the Rust in the README and the manual.
#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../README.md")]
    mod readme {}
    #[cfg(feature = "check")]
    #[doc = include_str!("../docs/algebras.md")]
    mod algebras {}
    #[cfg(feature = "check")]
    #[doc = include_str!("../docs/tutorial.md")]
    mod tutorial {}
    #[doc = include_str!("../docs/strategies.md")]
    mod strategies {}
    #[doc = include_str!("../docs/compilers.md")]
    mod compilers {}
    #[cfg(feature = "check")]
    #[doc = include_str!("../docs/loops.md")]
    mod loops {}
    #[doc = include_str!("../docs/calls.md")]
    mod calls {}
    #[cfg(feature = "std")]
    #[doc = include_str!("../docs/probabilities.md")]
    mod probabilities {}
    #[cfg(feature = "flow")]
    #[doc = include_str!("../docs/flow.md")]
    mod flow {}
    #[cfg(feature = "feedback")]
    #[doc = include_str!("../docs/feedback.md")]
    mod feedback {}
    #[cfg(feature = "marking")]
    #[doc = include_str!("../docs/marking.md")]
    mod marking {}
    #[cfg(feature = "deletion")]
    #[doc = include_str!("../docs/deletion.md")]
    mod deletion {}
}
