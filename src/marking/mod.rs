//! Which branches must a test force, so that its run cannot miss a target?
//!
//! It poses these path problems: the dominators of the target, which split the work into stages; the
//! cheapest chain of marks, in [`MinPlus`](crate::algebras::MinPlus); and which marks a run can come
//! to, in the [`Boolean`](crate::algebras::Boolean) algebra with 512 of them at a time.
//!
//! A run starts at the source and picks any edge that the marks leave it. An edge marked *take*
//! (T) rules out its unmarked siblings, and one marked *avoid* (F) rules out itself. A marking is
//! valid if every vertex that the run can visit before the target can still reach the target.
//! Finding the cheapest is NP-hard. The problem is from Valizadeh, Tadayon and Bagheri (2018).
//!
//! ```
//! use semipath::graph::EdgeList;
//!
//! // An `if` whose arms join at 3, and then a test that leads to the target 4 or to the exit 5.
//! let graph = EdgeList::new(6, &[(0, 1), (0, 2), (1, 3), (2, 3), (3, 4), (3, 5)]);
//! let marking = semipath::marking::mark(graph, |_| Some(1), 0, 4)?;
//! assert!(marking.take.iter().map(|edge| (edge.from, edge.to)).eq([(3, 4)]));
//! assert!(marking.cost == 1 && marking.is_optimal());
//! # Ok::<(), semipath::marking::Error<i32>>(())
//! ```
//!
//! # How the search works
//!
//! 1. **Stages.** Every run passes the dominators of the target, so the problem splits there. Two
//!    stretches stay together only if an edge leads back from one to a vertex of the other that may
//!    need a mark. The optima of the stages add up to the optimum.
//! 2. **The game.** Whether a given set of marks is enough is decided by repeated reachability. A
//!    lost game yields an *obstacle*: marks of which every valid marking has at least one.
//! 3. **Bounds.** A shortest path, and then dual ascent over obstacles, bound the cost from below.
//!    That proves most stages of real programs at once.
//! 4. **Search.** The rest start from the paper's marking, and go through rounds of local
//!    improvement, branch and bound on obstacles, and an integer program that hits them.

mod answer;
mod arena;
mod by_stage;
mod check;
mod error;
mod game;
mod hasty;
mod method;
mod obstacle;
mod paper;
mod problem;
mod search;
mod solver;
mod stages;

pub use answer::{Marking, Markings};
pub use check::check;
pub use error::Error;
pub use method::Method;
pub use solver::Solver;

use crate::graph::{GraphView, Vertex};
use crate::search::Cost;

/// Finds a cheap marking that forces a run from `source` to `target`, with [`Method::Auto`] and a
/// fixed effort. `cost` gives the cost of either mark on an edge, or `None` if it cannot be marked.
///
/// # Errors
/// As [`Solver::mark`].
pub fn mark<V: Vertex, G: GraphView<Vertex = V>, T: Cost>(
    graph: G,
    cost: impl FnMut(G::Edge) -> Option<T>,
    source: V,
    target: V,
) -> Result<Marking<V, T>, Error<V>> {
    Solver::new().mark(graph, cost, source, target)
}

/// As [`mark`], for every vertex as the target, sharing the work.
///
/// # Errors
/// As [`Solver::mark_all`].
pub fn mark_all<V: Vertex, G: GraphView<Vertex = V>, T: Cost>(
    graph: G,
    cost: impl FnMut(G::Edge) -> Option<T>,
    source: V,
) -> Result<Markings<V, T>, Error<V>> {
    Solver::new().mark_all(graph, cost, source)
}
