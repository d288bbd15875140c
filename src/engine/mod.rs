//! Path problems over ids: what [`solve`](crate::solve), every front and every client stand on.
//!
//! Come here to build a solver of your own around path problems. Read the graph once into an
//! [`Indexed`](crate::graph::Indexed), pose each [`Problem`] on its [`Shape`](crate::graph::Shape) or on
//! one [`Derived`](crate::graph::Derived) from it, and name the answer at the end. The problem chooses
//! its [`Method`]. In a [`RecursiveProblem`], an arc may stand for all the paths between two other vertices.
//!
//! ```
//! use semipath::algebras::{Direction, Distance, MinPlus};
//! use semipath::engine::{Method, Problem};
//! use semipath::graph::{EdgeList, Indexed};
//!
//! let roads = [(0, 1, 4), (1, 2, 1), (0, 2, 9)];
//! let (graph, lengths) = Indexed::weighted(EdgeList::new(3, &roads), |e| Distance::Finite(e.weight))?;
//! let (home, work) = (graph.id(0)?, graph.id(2)?);
//!
//! let mut problem = Problem::new(graph.shape(), MinPlus::new(), lengths)?;
//! let start = [(home, Distance::Finite(0))];
//! assert_eq!(problem.solve(Direction::Forward, start)?.method(), Method::Pass);
//!
//! // Close the last road of the best route.
//! let last = problem.search(Direction::Forward, start, Some(work))?.last_arc(work).ok_or("no route")?;
//! problem.update([(last, Distance::Unreachable)])?;
//! assert_eq!((graph.edge(last).from, problem.between(home, work)?), (1, Distance::Finite(9)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// Each module uses only those in the rows below it.
//
// | named                     | the same calls in the caller's vertex type        |
// | recursion                 | arcs that stand for the paths between two vertices |
// | batch, walks              | many sources; best paths as lists of arcs         |
// | problem, methods, solved  | the problem, how it runs each method, the answer  |
// | choose, plans             | the choice of a method, and the plans it may take |
// | eliminate, iterate, pass  | the methods                                       |
// | structured                | the methods that promise an expression's form     |
pub(crate) mod batch;
pub(crate) mod choose;
pub(crate) mod eliminate;
pub(crate) mod iterate;
mod method;
mod methods;
pub(crate) mod named;
mod pass;
mod plans;
mod problem;
pub(crate) mod recursion;
mod solved;
pub(crate) mod structured;
mod walks;

pub use method::Method;
pub use pass::pass_in_order;
pub use problem::Problem;
pub use recursion::{RecursiveProblem, Weight};
pub use solved::Solved;

pub(crate) use plans::Plans;
pub(crate) use walks::Walk;
