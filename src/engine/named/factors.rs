//! A plan with its tags, and the queries that it answers.

use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt;

use super::{Plan, SparseMap};
use crate::algebras::{Action, ClosedSemiring, Direction};
use crate::engine::eliminate::{Factored, LANES};
use crate::graph::{Error, GraphView, Vertex, VertexId, VertexMap, first_error};
use crate::support::prefetch;

impl<V: Vertex> Plan<V> {
    /// Computes the tags for one algebra and one set of weights. `weight` is called once for each
    /// edge, in order. Takes one operation or two for each step, and for each eliminated vertex the
    /// square of its degree after fill.
    ///
    /// A star that fails is no error yet: it is reported by the queries that it spoils.
    ///
    /// # Errors
    /// [`Error::DifferentGraph`] unless `graph` lists the vertices and edges that were planned
    /// for; [`Error::InvalidWeight`]; [`Error::Interrupted`].
    pub fn factor<G: GraphView<Vertex = V>, A: ClosedSemiring>(
        &self,
        graph: G,
        algebra: A,
        weight: impl FnMut(G::Edge) -> A::Value,
    ) -> Result<Factors<V, A>, Error<V>> {
        prefetch(&self.graph.digraph.arcs);
        prefetch(self.graph.numbering.vertices());
        self.planned.prefetch();
        let plan = self.for_any_weights()?;
        let mut weights = Vec::with_capacity(plan.program().slot_count);
        plan.graph.read_weights(graph, weight, &mut weights)?;
        Factors::new(plan, algebra, weights)
    }

    /// As [`factor`](Self::factor), with a `weight` that can fail. It is not called again after that.
    ///
    /// # Errors
    /// The error of `weight`, or one of [`factor`](Self::factor) converted to its type.
    pub fn try_factor<G: GraphView<Vertex = V>, A: ClosedSemiring, E: From<Error<V>>>(
        &self,
        graph: G,
        algebra: A,
        weight: impl FnMut(G::Edge) -> Result<A::Value, E>,
    ) -> Result<Factors<V, A>, E> {
        let plan = self.for_any_weights()?;
        let (mut weights, mut failure) = (Vec::with_capacity(plan.program().slot_count), Ok(()));
        let weight = first_error(weight, || algebra.zero(), &mut failure);
        let read = plan.graph.read_weights(graph, weight, &mut weights);
        failure?;
        read?;
        Ok(Factors::new(plan, algebra, weights)?)
    }
}

/// A propagation sequence with its tags: everything about a path problem but its initial values.
///
/// A solve takes at most one operation for each [step](Plan::step_count). Every query fails with
/// [`Error::UnknownVertex`] for a vertex outside the graph, and with [`Error::StarFailed`] if its
/// paths meet a cycle that the algebra could not sum. Edges of weight zero are no part of a path.
/// It fails with [`Error::Overflow`] if a result [has overflowed](crate::algebras::Semiring::has_overflowed),
/// and with [`Error::Interrupted`] if the algebra ends it.
#[derive(Clone)]
pub struct Factors<V, A: ClosedSemiring> {
    pub(super) plan: Plan<V>,
    pub(super) algebra: A,
    pub(super) factored: Factored<A::Value>,
}

/// One step of a propagation sequence: `x(to) ⊕= x(from) ⊙ tag`, or `x(to) = x(to) ⊙ tag` if the
/// two vertices are one.
#[derive(Debug, PartialEq, Eq)]
pub struct Step<'a, V, T> {
    /// The vertex that is read.
    pub from: V,
    /// The vertex that is changed.
    pub to: V,
    /// The sum over a set of paths between them.
    pub tag: &'a T,
}

impl<V: Vertex, A: ClosedSemiring> Factors<V, A> {
    /// `weights` are by arc.
    #[inline]
    pub(crate) fn new(plan: Plan<V>, algebra: A, weights: Vec<A::Value>) -> Result<Self, Error<V>> {
        match Factored::new(&plan.planned, &algebra, weights) {
            Ok(factored) => Ok(Self { plan, algebra, factored }),
            Err(error) => Err(plan.graph.name(error)),
        }
    }

    /// The plan that these factors follow.
    pub fn plan(&self) -> &Plan<V> {
        &self.plan
    }

    /// The algebra of the tags.
    pub fn algebra(&self) -> &A {
        &self.algebra
    }

    /// For each vertex, the sum over the paths to it from `source`.
    ///
    /// # Errors
    /// See [`Factors`].
    pub fn from(&self, source: V) -> Result<VertexMap<V, A::Value>, Error<V>> {
        self.solve([(source, self.algebra.one())])
    }

    /// For each vertex, the sum over the paths from it to `target`.
    ///
    /// # Errors
    /// See [`Factors`].
    pub fn to(&self, target: V) -> Result<VertexMap<V, A::Value>, Error<V>> {
        self.solve_backward([(target, self.algebra.one())])
    }

    /// The sum over the paths from `source` to `target`, touching only the steps that it needs.
    ///
    /// After [`Strategy::Elimination`](crate::Strategy::Elimination) those are two paths up the
    /// elimination tree. After the others, the first such query indexes the plan's steps.
    ///
    /// # Errors
    /// See [`Factors`].
    pub fn between(&self, source: V, target: V) -> Result<A::Value, Error<V>> {
        let graph = &self.plan.graph;
        let value = self.factored.between(&self.algebra, graph.id(source)?, graph.id(target)?);
        value.map_err(|error| graph.name(error))
    }

    /// Solves `x(v) = initial(v) ⊕ Σ x(tail e) ⊙ weight(e)` over the edges `e` into `v`. A vertex
    /// that is not listed starts at zero, and one that is listed twice at the sum.
    ///
    /// # Errors
    /// See [`Factors`]; also [`Error::InvalidValue`].
    pub fn solve(
        &self,
        initial: impl IntoIterator<Item = (V, A::Value)>,
    ) -> Result<VertexMap<V, A::Value>, Error<V>> {
        self.solve_in(Direction::Forward, initial)
    }

    /// Solves `x(v) = initial(v) ⊕ Σ weight(e) ⊙ x(head e)` over the edges `e` out of `v`.
    ///
    /// # Errors
    /// As [`solve`](Self::solve).
    pub fn solve_backward(
        &self,
        initial: impl IntoIterator<Item = (V, A::Value)>,
    ) -> Result<VertexMap<V, A::Value>, Error<V>> {
        self.solve_in(Direction::Backward, initial)
    }

    /// Solves in either direction, reusing the memory of `solution`.
    ///
    /// # Errors
    /// As [`solve`](Self::solve). `solution` is then left empty.
    pub fn solve_into(
        &self,
        direction: Direction,
        initial: impl IntoIterator<Item = (V, A::Value)>,
        solution: &mut VertexMap<V, A::Value>,
    ) -> Result<(), Error<V>> {
        let outcome = self.plan.graph.by_ids(initial, |initial| {
            self.factored.solve_into(&self.algebra, direction, initial, &mut solution.by_id)
        });
        self.finish_refill(solution, outcome)
    }

    /// As [`solve_into`](Self::solve_into), but runs only the steps that leave a vertex which has been
    /// reached, in O(log n) each. It suits initial values that reach a small part of the graph. The
    /// first such query in each direction indexes the plan's steps.
    ///
    /// A vertex that `solution` leaves out has the value zero. If the algebra cannot
    /// [tell a zero](crate::algebras::Semiring::is_zero), some vertices in it may have that value too.
    ///
    /// # Errors
    /// As [`solve`](Self::solve).
    pub fn solve_sparse(
        &self,
        direction: Direction,
        initial: impl IntoIterator<Item = (V, A::Value)>,
        solution: &mut SparseMap<V, A::Value>,
    ) -> Result<(), Error<V>> {
        let graph = &self.plan.graph;
        solution.fill(graph, direction, |solution| {
            let initial = graph.checked_initial(&self.algebra, initial)?;
            let values = &mut solution.labels.values;
            let outcome = self.factored.solve_sparse(&self.algebra, direction, initial, values);
            outcome.map_err(|error| graph.name(error))
        })
    }

    /// Solves for values of another type, on which the weights act, in the action's direction.
    ///
    /// # Errors
    /// See [`Factors`].
    pub fn propagate<X: Action<Weight = A::Value>>(
        &self,
        action: X,
        initial: impl IntoIterator<Item = (V, X::State)>,
    ) -> Result<VertexMap<V, X::State>, Error<V>> {
        let graph = &self.plan.graph;
        let states = graph
            .by_ids(initial, |initial| self.factored.propagate(&self.algebra, &action, initial))?;
        Ok(VertexMap::new(&graph.numbering, states))
    }

    /// As [`propagate`](Self::propagate), reusing the memory of `solution`.
    ///
    /// # Errors
    /// See [`Factors`]. `solution` is then left empty.
    pub fn propagate_into<X: Action<Weight = A::Value>>(
        &self,
        action: X,
        initial: impl IntoIterator<Item = (V, X::State)>,
        solution: &mut VertexMap<V, X::State>,
    ) -> Result<(), Error<V>> {
        let outcome = self.plan.graph.by_ids(initial, |initial| {
            self.factored.propagate_into(&self.algebra, &action, initial, &mut solution.by_id)
        });
        self.finish_refill(solution, outcome)
    }

    /// What [`propagate`](Self::propagate) gives for one vertex, touching only the steps that it
    /// needs. The first such query indexes the plan's steps.
    ///
    /// # Errors
    /// See [`Factors`].
    pub fn propagate_to<X: Action<Weight = A::Value>>(
        &self,
        action: X,
        initial: impl IntoIterator<Item = (V, X::State)>,
        vertex: V,
    ) -> Result<X::State, Error<V>> {
        let graph = &self.plan.graph;
        let initial = graph.by_ids(initial, |initial| Ok(initial.collect()))?;
        let state = self.factored.propagate_to(&self.algebra, &action, initial, graph.id(vertex)?);
        state.map_err(|error| graph.name(error))
    }

    /// The propagation sequence. Running it backward, with the ends and the operands of each step
    /// swapped, solves the backward problem.
    ///
    /// A star that failed has the tag zero. So the steps give a true answer only to the queries that
    /// these factors do not refuse.
    pub fn steps(&self) -> impl Iterator<Item = Step<'_, V, A::Value>> {
        let graph = &self.plan.graph;
        let steps = self.factored.steps();
        steps.map(|(from, to, tag)| Step { from: graph.vertex(from), to: graph.vertex(to), tag })
    }

    /// What [`from`](Self::from) gives for each source, computed as the iterator advances.
    ///
    /// Sixteen sources share each pass over the steps, and one array. Drop each result before taking
    /// the next, and all pairs can be streamed through the memory of sixteen.
    pub fn from_each<'a>(
        &'a self,
        sources: &'a [V],
    ) -> impl Iterator<Item = Row<V, A::Value>> + 'a {
        let mut buffer = Arc::default();
        sources.chunks(LANES).flat_map(move |sources| self.solve_lanes(sources, &mut buffer))
    }

    /// Gives `summarise` each source with what [`from`](Self::from) gives for it, on all cores, and
    /// collects its results in order.
    ///
    /// # Errors
    /// The first error of [`from`](Self::from), in the order of `sources`.
    #[cfg(feature = "rayon")]
    pub fn par_from_each<R: Send>(
        &self,
        sources: &[V],
        summarise: impl Fn(V, VertexMap<V, A::Value>) -> R + Sync,
    ) -> Result<Vec<R>, Error<V>>
    where
        V: Send + Sync,
        A: Sync,
        A::Value: Send + Sync,
    {
        use rayon::prelude::*;
        let batches = sources.par_chunks(LANES).map_init(Arc::default, |buffer, sources| {
            let rows = sources.iter().zip(self.solve_lanes(sources, buffer));
            rows.map(|(&source, row)| Ok(summarise(source, row?))).collect::<Vec<_>>()
        });
        batches.collect::<Vec<_>>().into_iter().flatten().collect()
    }

    /// Solves at most [`LANES`] sources into `buffer`.
    fn solve_lanes(&self, sources: &[V], buffer: &mut Arc<Vec<A::Value>>) -> Vec<Row<V, A::Value>> {
        let graph = &self.plan.graph;
        let known: Vec<VertexId> = sources.iter().filter_map(|&it| graph.id(it).ok()).collect();
        let mut rows = self.factored.solve_lanes(&self.algebra, &known, buffer).into_iter();
        let row_of = |&source: &V| {
            graph.id(source)?;
            let row = rows.next().expect("each known source has a row");
            Ok(VertexMap::new(&graph.numbering, row.map_err(|error| graph.name(error))?))
        };
        sources.iter().map(row_of).collect()
    }

    #[inline(always)]
    fn solve_in(
        &self,
        direction: Direction,
        initial: impl IntoIterator<Item = (V, A::Value)>,
    ) -> Result<VertexMap<V, A::Value>, Error<V>> {
        let graph = &self.plan.graph;
        let values = graph
            .by_ids(initial, |initial| self.factored.solve(&self.algebra, direction, initial))?;
        Ok(VertexMap::new(&graph.numbering, values))
    }

    fn finish_refill<T>(
        &self,
        solution: &mut VertexMap<V, T>,
        outcome: Result<(), Error<V>>,
    ) -> Result<(), Error<V>> {
        match outcome {
            Ok(()) => solution.numbering = self.plan.graph.numbering.clone(),
            Err(_) => *solution = VertexMap::default(),
        }
        outcome
    }
}

type Row<V, T> = Result<VertexMap<V, T>, Error<V>>;

impl<V: Vertex, A: ClosedSemiring> fmt::Debug for Factors<V, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Factors").field("plan", &self.plan).finish_non_exhaustive()
    }
}
