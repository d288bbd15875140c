//! What most programs need, in one line: `use semipath::prelude::*;`.
//!
//! For an algebra of your own it has [`Semiring`] and [`ClosedSemiring`], and for an analysis
//! [`Lattice`] and [`Analysis`]. It leaves out [`WithoutZero`](crate::algebras::WithoutZero), whose
//! methods have the same names as those of [`Semiring`].

pub use crate::algebras::{ClosedSemiring, Direction, Laws, Semiring, Undefined};
pub use crate::dataflow::{Analysis, ControlFlow, Lattice};
pub use crate::graph::{Edge, EdgeList, GraphView, Successors};
pub use crate::{Method, Plan, solve, solve_by};
