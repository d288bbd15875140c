//! Loops as a whole: each is closed exactly once, at its header, inner loops first.
//!
//! | for | use |
//! | --- | --- |
//! | the worst-case and best-case cost of a function | [`Costs`] |
//! | induction variables and trip counts | [`affine::induction`](crate::affine::induction) |
//! | an analysis of your own | [`LoopAlgebra`](crate::algebras::LoopAlgebra) and [`summarise`] |
//!
//! The loops are the natural loops of the part of the graph that the entry reaches, with those of one header
//! merged, as [`loop_forest`](crate::graph::loop_forest) finds them. Dead code has no effect. A *round* of a
//! loop is a path from its header back to its header. A loop with two entries is refused with
//! [`Error::IrreducibleLoop`](crate::Error::IrreducibleLoop).
//!
//! No other solver promises where it takes its stars, or how many.

mod cost;
mod summaries;

pub use cost::{Bound, Cost, Costs, Formula};
pub use summaries::{LoopSummaries, LoopSummary, summarise};
