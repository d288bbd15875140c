//! Solvers without a plan, for the algebras whose laws allow them.
//!
//! They take linear memory, so they suit a single query, and graphs that elimination would fill. A
//! [`Searcher`] answers many local queries, each at the cost of what it touches.

pub use super::searcher::Searcher;
use crate::algebras::{Direction, Laws, Semiring};
use crate::engine::Problem;
use crate::engine::iterate::ByEq;
use crate::engine::problem::require;
pub use crate::graph::Visit;
use crate::graph::{Error, GraphView, Indexed, Vertex, VertexMap};

/// Solves by Dijkstra's method, in O(m log m) operations, or O(m) if the algebra has a
/// [`rank`](Semiring::rank). The equations are those of [`Factors::solve`](crate::Factors::solve)
/// and [`solve_backward`](crate::Factors::solve_backward).
///
/// # Errors
/// [`Error::MissingLaw`] unless the algebra is [selective](Laws::SELECTIVE);
/// [`Error::InvalidWeight`] for a weight that is better than one, such as a negative length;
/// [`Error::UnknownVertex`], [`Error::InvalidValue`], [`Error::Interrupted`].
pub fn best_first<V: Vertex, G: GraphView<Vertex = V>, A: Semiring<Value: PartialEq>>(
    graph: G,
    algebra: A,
    weight: impl FnMut(G::Edge) -> A::Value,
    direction: Direction,
    initial: impl IntoIterator<Item = (V, A::Value)>,
) -> Result<VertexMap<V, A::Value>, Error<V>> {
    require::<A, V>(Laws::SELECTIVE)?;
    let (graph, weights) = Indexed::weighted(graph, weight)?;
    let solved = graph.by_ids(initial, |initial| {
        let problem = Problem::new(graph.shape(), algebra, weights)?;
        let initial = problem.checked(initial)?;
        problem.check_only_worsens()?;
        problem.best_first::<ByEq>(direction, &initial, None)
    })?;
    Ok(VertexMap::new(&graph.numbering, solved.values))
}

/// Solves by passing each change on until nothing changes: one loop at a time, each in
/// about reverse postorder. It takes no star, and O(m) operations on an acyclic graph.
///
/// # Errors
/// [`Error::MissingLaw`] unless the algebra is [idempotent](Laws::IDEMPOTENT);
/// [`Error::NoConvergence`] if a loop of k vertices has not settled after 2k + 65,536 sweeps,
/// as with a negative cycle; [`Error::UnknownVertex`], [`Error::InvalidWeight`],
/// [`Error::InvalidValue`], [`Error::Interrupted`].
pub fn worklist<V: Vertex, G: GraphView<Vertex = V>, A: Semiring<Value: PartialEq>>(
    graph: G,
    algebra: A,
    weight: impl FnMut(G::Edge) -> A::Value,
    direction: Direction,
    initial: impl IntoIterator<Item = (V, A::Value)>,
) -> Result<VertexMap<V, A::Value>, Error<V>> {
    require::<A, V>(Laws::IDEMPOTENT)?;
    let (graph, weights) = Indexed::weighted(graph, weight)?;
    let solved = graph.by_ids(initial, |initial| {
        let problem = Problem::new(graph.shape(), algebra, weights)?;
        problem.iterate::<ByEq>(direction, &problem.checked(initial)?)
    })?;
    Ok(VertexMap::new(&graph.numbering, solved.values))
}
