//! The cheapest vertices to delete, or to split, so that no path of a DAG is longer than a limit
//! (Paik, Reddy and Sahni, *Deleting vertices to bound path length*).
//!
//! It poses these path problems: the longest path to and from each vertex, in
//! [`MaxPlus`](crate::algebras::MaxPlus); and on a series-parallel graph with costs, elimination in an
//! algebra of Pareto frontiers.
//!
//! ```
//! use semipath::deletion::{delete_vertices, split_vertices};
//! use semipath::graph::EdgeList;
//!
//! let chain = EdgeList::new(5, &[(0, 1, 3), (1, 2, 3), (2, 3, 3), (3, 4, 3)]);
//! let deleted = delete_vertices(chain, |edge| edge.weight, 3)?;
//! assert_eq!(deleted.vertices, [2]);
//!
//! let split = split_vertices(chain, |edge| edge.weight, 3)?;
//! assert_eq!(split.vertices, [1, 2, 3]);
//! assert!(split.is_optimal());
//! # Ok::<(), semipath::deletion::Error<i32>>(())
//! ```
//!
//! [`Solver`] adds costs, vertices that must stay, and limits on the search. [`check`] tests an
//! answer from any source.
//!
//! # Lengths
//!
//! A path may be exactly as long as the limit. Integers are exact, and a float is the decimal that it
//! prints as: edges of 0.1 and 0.2 fit a limit of 0.3. Digits past the 18th of the limit are dropped.

// Inside, to "cut" a vertex is to delete it or to split it, whichever was asked for.

mod anneal;
mod by_part;
mod check;
mod enumeration;
mod error;
mod input;
mod lazy_paths;
mod lengths;
mod long_paths;
mod options;
mod packing;
mod paper;
mod parts;
mod pricing;
mod problem;
mod relaxation;
mod solver;

pub use check::check;
pub use error::Error;
pub use options::{Method, Operation, Shape};
pub use solver::{Solver, VertexSet, delete_vertices, split_vertices};
