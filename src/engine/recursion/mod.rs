//! Recursion: path problems in which an arc may stand for all the paths between two other vertices.
//!
//! Such a problem is a system of equations, with an unknown for the paths from each vertex to an end.
//!
//! | module | job |
//! | --- | --- |
//! | `schedule` | the strong components of the unknowns, which serve any algebra |
//! | `solver` | solves the components that a query needs, and those that a change reaches |
//! | `cycle` | iterates one component |
//! | `polynomial`, `linear` | solve a component that iteration does not settle, by path problems |
//! | `problem` | the public form |
//! | `tabulation` | reachability where the vertices are pairs of a point and a fact, found as it goes |

mod cycle;
mod linear;
mod polynomial;
mod problem;
mod schedule;
mod solver;
pub(crate) mod tabulation;

pub use problem::{RecursiveProblem, Weight};

pub(crate) use cycle::Cycle;
pub(crate) use linear::{Linear, LinearTerm, Operand, solve_linear};
pub(crate) use polynomial::{Monomial, Polynomial, solve_polynomial};
pub(crate) use schedule::{Schedule, Unknown};
pub(crate) use solver::{Equations, Solver, Values};
