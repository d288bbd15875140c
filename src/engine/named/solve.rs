//! A path problem in one call.

use alloc::vec::Vec;
use core::borrow::Borrow;

use crate::algebras::{ClosedSemiring, Direction};
use crate::engine::eliminate::at_once;
use crate::engine::iterate::ByHook;
use crate::engine::problem::Initial;
use crate::engine::{Method, Problem, choose};
use crate::graph::{Error, GraphView, Indexed, Listing, Loops, Vertex, VertexMap, first_error};

/// Solves `x(v) = initial(v) ⊕ Σ x(tail e) ⊙ weight(e)`, summing over the edges `e` into `v`. Keep a
/// [`Plan`](crate::Plan) or its [`Factors`](crate::Factors) to solve more than once.
///
/// It takes [`Method::Auto`]. On an acyclic graph or an ordinary function that is one depth-first search
/// and a few operations for each edge. A tangled graph is searched or iterated if the algebra's laws
/// allow it and it has [`add_and_compare`](crate::algebras::Semiring::add_and_compare). For an algebra
/// that has only `==`, [`solve_by`] does the same.
///
/// # Errors
/// Those of [`Indexed::new`], [`Problem::new`] and [`Problem::solve`].
pub fn solve<V: Vertex, G: GraphView<Vertex = V>, A: ClosedSemiring>(
    graph: G,
    algebra: A,
    weight: impl FnMut(G::Edge) -> A::Value,
    initial: impl IntoIterator<Item = (V, A::Value)>,
) -> Result<VertexMap<V, A::Value>, Error<V>> {
    let (graph, weights) = Listing::read(graph, weight)?;
    solve_listed(graph, algebra, weights.into(), initial)
}

/// As [`solve`], with a `weight` that can fail. It is not called again after that.
///
/// ```
/// use semipath::algebras::{Distance, MinPlus};
/// use semipath::graph::{Edge, EdgeList};
///
/// let graph = EdgeList::new(3, &[(0, 1, "4"), (1, 2, "far")]);
/// let parse = |edge: Edge<u32, &str>| -> Result<Distance<u32>, Box<dyn std::error::Error>> {
///     Ok(Distance::Finite(edge.weight.parse()?))
/// };
/// let failed = semipath::try_solve(graph, MinPlus::new(), parse, [(0, 0.into())]);
/// assert!(failed.is_err_and(|error| error.is::<std::num::ParseIntError>()));
/// ```
///
/// # Errors
/// The error of `weight`, or one of [`solve`] converted to its type.
pub fn try_solve<V: Vertex, G: GraphView<Vertex = V>, A: ClosedSemiring, E: From<Error<V>>>(
    graph: G,
    algebra: A,
    weight: impl FnMut(G::Edge) -> Result<A::Value, E>,
    initial: impl IntoIterator<Item = (V, A::Value)>,
) -> Result<VertexMap<V, A::Value>, E> {
    let mut failure = Ok(());
    let read = Listing::read(graph, first_error(weight, || algebra.zero(), &mut failure));
    failure?;
    let (graph, weights) = read?;
    Ok(solve_listed(graph, algebra, weights.into(), initial)?)
}

/// As [`solve`], in either direction and by a [`Method`] that you name. It also tells which method
/// was taken. `weight` may return a value or lend one.
///
/// ```
/// use semipath::algebras::{Direction, Distance, MinPlus};
/// use semipath::graph::EdgeList;
/// use semipath::{Method, solve_by};
///
/// let graph = EdgeList::new(3, &[(0, 1), (1, 2)]);
/// let lengths = [Distance::Finite(4), Distance::Finite(1)];
/// let (to_end, method) = solve_by(
///     Method::Auto,
///     graph,
///     MinPlus::new(),
///     |edge| &lengths[edge.index],
///     Direction::Backward,
///     [(2, Distance::Finite(0))],
/// )?;
/// assert_eq!((to_end[0], method), (Distance::Finite(5), Method::Pass));
/// # Ok::<(), semipath::Error<i32>>(())
/// ```
///
/// # Errors
/// As [`solve`].
pub fn solve_by<V, G, A, W>(
    method: Method,
    graph: G,
    algebra: A,
    weight: impl FnMut(G::Edge) -> W,
    direction: Direction,
    initial: impl IntoIterator<Item = (V, A::Value)>,
) -> Result<(VertexMap<V, A::Value>, Method), Error<V>>
where
    V: Vertex,
    G: GraphView<Vertex = V>,
    A: ClosedSemiring<Value: PartialEq>,
    W: Borrow<A::Value> + Clone,
{
    let (graph, weights) = Indexed::weighted(graph, weight)?;
    let solved = graph.by_ids(initial, |initial| {
        Problem::new(graph.shape(), algebra, weights)?.by(method).solve(direction, initial)
    })?;
    let method = solved.method();
    Ok((VertexMap { numbering: graph.numbering, by_id: solved.values }, method))
}

/// What a [`Problem`] would do, without its allocations unless the graph is tangled. They would be a
/// tenth of the time on a small function.
fn solve_listed<V: Vertex, A: ClosedSemiring>(
    graph: Listing<V>,
    algebra: A,
    weights: Vec<A::Value>,
    initial: impl IntoIterator<Item = (V, A::Value)>,
) -> Result<VertexMap<V, A::Value>, Error<V>> {
    graph.digraph.check_weights(&algebra, &weights).map_err(|error| graph.name(error))?;
    let mut starts = Initial::new();
    for (vertex, value) in initial {
        algebra.validate(&value).map_err(|cause| Error::InvalidValue { vertex, cause })?;
        starts.push((graph.numbering.id(vertex)?, value));
    }
    if let Some(loops) = Loops::new(&graph.digraph, None) {
        let method = choose::for_loops(&algebra, &loops, &starts);
        let solved = at_once::solve(method, &graph.digraph, &loops, &algebra, &weights, &starts);
        if let Some(values) = solved.map_err(|error| graph.name(error))? {
            return Ok(VertexMap { numbering: graph.numbering, by_id: values.into() });
        }
    }
    solve_tangled(graph.into_indexed(None), algebra, weights, &starts)
}

#[cold]
fn solve_tangled<V: Vertex, A: ClosedSemiring>(
    graph: Indexed<V>,
    algebra: A,
    weights: Vec<A::Value>,
    initial: &Initial<A::Value>,
) -> Result<VertexMap<V, A::Value>, Error<V>> {
    let problem = Problem::of_valid(graph.shape(), algebra, weights);
    match problem.solve_tangled::<ByHook>(Direction::Forward, initial) {
        Ok(solved) => Ok(VertexMap::new(&graph.numbering, solved.values)),
        Err(error) => Err(graph.name(error)),
    }
}
