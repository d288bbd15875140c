//! Flows, covering paths and postman tours, by the balancing of Aho and Lee, *Efficient Algorithms
//! for Constructing Testing Sets, Covering Paths, and Minimum Flows*.
//!
//! It poses these path problems: distances in the residual graph, and trees that join required parts to
//! the start, in [`MinPlus`](crate::algebras::MinPlus); and what a walk can reach, by
//! breadth-first search. Pivoting, augmenting and matching are no path problems.
//!
//! ```
//! use semipath::graph::EdgeList;
//!
//! // A login that can fail, and two ways to end: two tests take every transition.
//! let model = EdgeList::new(4, &[(0, 0), (0, 1), (1, 0), (1, 2), (0, 3)]);
//! let suite = semipath::flow::cover(model, |_| 1, 0)?;
//! assert_eq!((suite.paths.len(), suite.cost), (2, 6));
//! assert!(suite.is_optimal());
//! # Ok::<(), semipath::flow::Error<i32>>(())
//! ```
//!
//! [`cover`], [`tour`], [`min_flow`], [`max_flow`] and [`min_cost_flow`] use defaults. A [`Solver`]
//! takes an [`Objective`], and [`Terms`] for every edge and vertex: a lower bound, an upper bound and a cost.
//! So it also covers vertices, or a chosen part of the graph.
//!
//! A tour of all edges of an undirected graph is exact too, by a T-join. Required parts that do not hang
//! together with the start, and a mix of directed and undirected edges, make the cost NP-hard. They get
//! a valid answer and a true lower bound.

mod check;
mod error;
mod euler;
mod fault;
mod flows;
mod maximum;
mod model;
mod optimize;
mod paper;
mod postman;
mod problem;
mod solver;
mod statement;
mod terms;
mod trees;
mod units;
mod vast;
mod walks;

pub use check::{check_cover, check_flow, check_optimal, check_tour};
pub use error::{Cut, Error, Uncovered};
pub use fault::Fault;
pub use flows::{Flow, Potential, min_cost_flow, min_flow};
pub use maximum::{MaxFlow, max_flow};
pub use solver::{Objective, Solver};
pub use terms::{Targets, Terminals, Terms};
pub use walks::{Suite, Tour, cover, tour};

pub use crate::network::min_cost::Method;
