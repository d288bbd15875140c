//! Searches that cost only what they touch.

use core::fmt;
use core::mem::take;

use super::SparseMap;
use crate::algebras::{Direction, Laws, Semiring};
use crate::engine::Problem;
use crate::engine::iterate::{ByEq, Patience, Worklist};
use crate::engine::problem::require;
use crate::graph::{Error, GraphView, Indexed, Vertex, Visit};

/// A weighted graph, kept for many local searches. Each leaves its result in a [`SparseMap`], and
/// takes time only for the vertices that it reaches and their edges. It borrows nothing.
///
/// ```
/// use semipath::SparseMap;
/// use semipath::algebras::{Direction::Forward, Distance, MinPlus};
/// use semipath::graph::EdgeList;
/// use semipath::iterate::{Searcher, Visit};
///
/// let road: Vec<(u32, u32)> = (1..100_000).map(|town| (town - 1, town)).collect();
/// let searcher = Searcher::new(EdgeList::new(100_000, &road), MinPlus::new(), |_| 7.into())?;
///
/// let mut near = SparseMap::new();
/// let until_502 = |town, _: &_| if town == 502 { Visit::Stop } else { Visit::Expand };
/// searcher.best_first(Forward, [(500, 0.into())], until_502, &mut near)?;
/// assert_eq!((near.len(), near.get(502)), (3, Some(&Distance::Finite(14))));
/// # Ok::<(), semipath::Error<u32>>(())
/// ```
pub struct Searcher<V, A: Semiring> {
    graph: Indexed<V>,
    problem: Problem<A>,
}

impl<V: Vertex, A: Semiring<Value: PartialEq>> Searcher<V, A> {
    /// Copies the graph and its weights, in O(n + m).
    ///
    /// # Errors
    /// [`Error::MissingLaw`] unless the algebra is [idempotent](Laws::IDEMPOTENT);
    /// [`Error::UnknownVertex`], [`Error::InvalidWeight`].
    pub fn new<G: GraphView<Vertex = V>>(
        graph: G,
        algebra: A,
        weight: impl FnMut(G::Edge) -> A::Value,
    ) -> Result<Self, Error<V>> {
        require::<A, V>(Laws::IDEMPOTENT)?;
        let (graph, weights) = Indexed::weighted(graph, weight)?;
        let problem = Problem::new(graph.shape(), algebra, weights);
        Ok(Self { problem: problem.map_err(|error| graph.name(error))?, graph })
    }

    /// Shows `visit` each vertex with its final value, the best first, and leaves those that it was
    /// shown in `reached`, with their [paths](SparseMap::path). Takes O(log k) for each of the k edges
    /// that leave the expanded vertices.
    ///
    /// # Errors
    /// As [`best_first`](super::iterate::best_first).
    pub fn best_first(
        &self,
        direction: Direction,
        initial: impl IntoIterator<Item = (V, A::Value)>,
        mut visit: impl FnMut(V, &A::Value) -> Visit,
        reached: &mut SparseMap<V, A::Value>,
    ) -> Result<(), Error<V>> {
        let Self { graph, problem } = self;
        reached.fill(graph, direction, |reached| {
            require::<A, V>(Laws::SELECTIVE)?;
            problem.check_only_worsens().map_err(|error| graph.name(error))?;
            let initial = graph.checked_initial(problem.algebra(), initial)?;
            reached.labels.set_zero(problem.algebra().zero());
            let visit = |id, value: &A::Value| visit(graph.vertex(id), value);
            problem.equations::<ByEq>(direction).best_first(
                &mut reached.labels,
                &initial,
                visit,
            )?;
            reached.labels.keep_only_settled();
            Ok(())
        })
    }

    /// Passes each change on until nothing changes, and leaves in `reached` the vertices
    /// whose value is not zero.
    ///
    /// # Errors
    /// [`Error::NoConvergence`] if a loop of k vertices has not settled after 2k + 65,536 sweeps;
    /// [`Error::UnknownVertex`], [`Error::InvalidValue`], [`Error::Interrupted`].
    pub fn worklist(
        &self,
        direction: Direction,
        initial: impl IntoIterator<Item = (V, A::Value)>,
        reached: &mut SparseMap<V, A::Value>,
    ) -> Result<(), Error<V>> {
        let Self { graph, problem } = self;
        reached.fill(graph, direction, |SparseMap { labels, waiting, .. }| {
            let initial = graph.checked_initial(problem.algebra(), initial)?;
            labels.set_zero(problem.algebra().zero());
            let equations = problem.equations::<ByEq>(direction);
            let mut worklist =
                Worklist::reusing(graph.shape().visit_order(), direction, take(waiting));
            equations.start_iteration(labels, &mut worklist, &initial);
            let outcome = equations.iterate(labels, &mut worklist, Patience::Utmost);
            outcome.map_err(|error| graph.name(error))?;
            *waiting = worklist.into_memory();
            Ok(())
        })
    }
}

impl<V: Clone, A: Semiring + Clone> Clone for Searcher<V, A> {
    fn clone(&self) -> Self {
        Self { graph: self.graph.clone(), problem: self.problem.clone() }
    }
}

impl<V: Vertex, A: Semiring> fmt::Debug for Searcher<V, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let vertices = self.graph.digraph.vertex_count;
        f.debug_struct("Searcher").field("vertices", &vertices).finish_non_exhaustive()
    }
}
