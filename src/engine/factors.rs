//! A plan with its tags, and the queries that it answers.

use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt;

use super::failures::Failures;
use super::update::Scratch;
use super::{Plan, Planner};
use crate::algebras::{Action, ClosedSemiring, Direction, Multiply, Opposite};
use crate::graph::{Error, GraphView, Indexed, Vertex, VertexId, VertexMap, reclaim};
use crate::support::Id;

/// Plans, factors and solves `x(v) = initial(v) ⊕ Σ x(tail e) ⊙ weight(e)`, summing over the edges
/// `e` into `v`. Keep a [`Plan`] or its [`Factors`] to solve more than once.
///
/// # Errors
/// Those of [`Plan::new`], [`Plan::factor`] and [`Factors::solve`].
pub fn solve<V: Vertex, G: GraphView<Vertex = V>, A: ClosedSemiring>(
    graph: G,
    algebra: A,
    weight: impl FnMut(G::Edge) -> A::Value,
    initial: impl IntoIterator<Item = (V, A::Value)>,
) -> Result<VertexMap<V, A::Value>, Error<V>> {
    let (graph, weights) = Indexed::with_weights(graph, weight)?;
    Factors::new(Planner::new().plan_indexed(Arc::new(graph))?, algebra, weights.into())?
        .solve(initial)
}

/// A propagation sequence with its tags: everything about a path problem but its initial values.
///
/// A solve takes at most one operation for each [step](Plan::step_count). Every query fails with
/// [`Error::UnknownVertex`] for a vertex outside the graph, and with [`Error::StarFailed`] if its
/// paths meet a cycle that the algebra could not sum. Edges of weight zero are no part of a path.
#[derive(Clone)]
pub struct Factors<V, A: ClosedSemiring> {
    pub(super) plan: Plan<V>,
    pub(super) algebra: A,
    pub(super) tags: Vec<A::Value>,
    pub(super) failures: Option<Failures>,
    pub(super) scratch: Scratch<A::Value>,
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
    /// `tags` holds the weight of each arc.
    pub(crate) fn new(
        plan: Plan<V>,
        algebra: A,
        mut tags: Vec<A::Value>,
    ) -> Result<Self, Error<V>> {
        plan.graph.validate_weights(&algebra, &tags)?;
        let failed = plan.program.evaluate(&algebra, &mut tags, &mut Vec::new());
        let failures =
            Failures::new(failed, &plan.graph.digraph, |arc| algebra.is_zero(&tags[arc.index()]));
        Ok(Self { plan, algebra, tags, failures, scratch: Scratch::default() })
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
        let Plan { graph, program } = &self.plan;
        let (source, target) = (graph.id(source)?, graph.id(target)?);
        self.check_stars(Direction::Forward, [source], Some(target))?;
        Ok(program.between(&self.algebra, &self.tags, source, target))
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
        let mut solution = self.empty_solution();
        self.solve_into(Direction::Forward, initial, &mut solution).map(|()| solution)
    }

    /// Solves `x(v) = initial(v) ⊕ Σ weight(e) ⊙ x(head e)` over the edges `e` out of `v`.
    ///
    /// # Errors
    /// As [`solve`](Self::solve).
    pub fn solve_backward(
        &self,
        initial: impl IntoIterator<Item = (V, A::Value)>,
    ) -> Result<VertexMap<V, A::Value>, Error<V>> {
        let mut solution = self.empty_solution();
        self.solve_into(Direction::Backward, initial, &mut solution).map(|()| solution)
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
        let initial =
            initial.into_iter().map(|(vertex, value)| match self.algebra.validate(&value) {
                Ok(()) => Ok((vertex, value)),
                Err(cause) => Err(Error::InvalidValue { vertex, cause }),
            });
        match direction {
            Direction::Forward => self.run(&Multiply(&self.algebra), initial, solution),
            Direction::Backward => {
                self.run(&Opposite(Multiply(Opposite(&self.algebra))), initial, solution)
            }
        }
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
        let mut solution = self.empty_solution();
        self.propagate_into(action, initial, &mut solution).map(|()| solution)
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
        self.run(&action, initial.into_iter().map(Ok), solution)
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
        let Plan { graph, program } = &self.plan;
        let mut initial = initial
            .into_iter()
            .map(|(start, state)| Ok((graph.id(start)?, state)))
            .collect::<Result<Vec<_>, Error<V>>>()?;
        initial.retain(|(_, state)| !action.is_bottom(state));
        let vertex = graph.id(vertex)?;
        self.check_stars(X::DIRECTION, initial.iter().map(|start| start.0), Some(vertex))?;
        Ok(program.state_at(&self.algebra, &action, &self.tags, initial, vertex))
    }

    /// The propagation sequence. Running it backward, with the ends and the operands of each step
    /// swapped, solves the backward problem.
    pub fn steps(&self) -> impl Iterator<Item = Step<'_, V, A::Value>> {
        let Plan { graph, program } = &self.plan;
        program.sequence().map(|step| {
            let step = step.map(|position| graph.vertex(program.vertex_at[position]));
            Step { from: step.from, to: step.to, tag: &self.tags[step.tag.index()] }
        })
    }

    fn empty_solution<T>(&self) -> VertexMap<V, T> {
        VertexMap { layout: self.plan.layout(), values: Arc::default() }
    }

    fn run<X: Action<Weight = A::Value>>(
        &self,
        action: &X,
        initial: impl Iterator<Item = Result<(V, X::State), Error<V>>>,
        solution: &mut VertexMap<V, X::State>,
    ) -> Result<(), Error<V>> {
        let states = reclaim(&mut solution.values);
        if let Err(error) = self.load(action, initial, states) {
            *solution = VertexMap::default();
            return Err(error);
        }
        self.plan.program.propagate(action, A::LAWS, &self.tags, states);
        solution.layout = self.plan.layout();
        Ok(())
    }

    fn load<X: Action>(
        &self,
        action: &X,
        initial: impl Iterator<Item = Result<(V, X::State), Error<V>>>,
        states: &mut Vec<X::State>,
    ) -> Result<(), Error<V>> {
        let Plan { graph, program } = &self.plan;
        states.clear();
        states.resize(graph.digraph.vertex_count, action.bottom());
        let mut starts = Vec::new();
        for item in initial {
            let (vertex, state) = item?;
            let id = graph.id(vertex)?;
            action.join(&mut states[program.positions[id].index()], &state);
            if self.failures.is_some() && !action.is_bottom(&state) {
                starts.push(id);
            }
        }
        self.check_stars(X::DIRECTION, starts, None)
    }

    pub(super) fn check_stars(
        &self,
        direction: Direction,
        starts: impl IntoIterator<Item = VertexId>,
        target: Option<VertexId>,
    ) -> Result<(), Error<V>> {
        self.failures.as_ref().map_or(Ok(()), |failures| {
            failures.check(&self.plan.graph, direction, starts.into_iter(), target)
        })
    }

    /// The weight of each arc.
    pub(crate) fn weights(&self) -> &[A::Value] {
        &self.tags[..self.plan.graph.digraph.arcs.len()]
    }
}

impl<V: Vertex, A: ClosedSemiring> fmt::Debug for Factors<V, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Factors").field("plan", &self.plan).finish_non_exhaustive()
    }
}
