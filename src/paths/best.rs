use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt;

use super::Metric;
use super::exact::{Exact, ExactLength, Unit};
use super::min_plus_u32::{self, Extent, MinPlusU32};
use crate::algebras::{ClosedSemiring, Direction, Laws};
use crate::engine::{Method, Problem, Walk};
use crate::graph::{ArcId, Edge, Error, GraphView, Indexed, Shape, Vertex, VertexId};
use crate::support::Private;
use crate::{Order, Plan, Planner, Strategy};

/// A path and its value.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Route<V, T> {
    /// Where it starts.
    pub from: V,
    /// Where it ends.
    pub to: V,
    /// Its value, or what going round `cycle` without end makes of that.
    pub value: T,
    /// Its edges, in order.
    pub edges: Vec<Edge<V>>,
    /// A cycle through one of its vertices that improves it without bound. Usually empty.
    pub cycle: Vec<Edge<V>>,
}

/// A weighted graph, ready for queries about its best paths. It borrows nothing, and cloning is O(1).
///
/// As it comes, each query is a search: best first in O(m), or O(m log m) for a metric without a
/// rank; with weights that improve a path, Bellman-Ford, which is about as quick if they are few and
/// takes O(nm log n) at worst. For many queries on a road-like graph, [`prepare`](Self::prepare) it first.
///
/// Every query fails with [`Error::UnknownVertex`] for a vertex outside the graph.
#[derive(Clone)]
pub struct BestPaths<V, M: Metric> {
    pub(super) graph: Indexed<V>,
    pub(super) metric: M,
    /// Of the lengths, if the solver is the one for whole numbers. Updates may leave it too large.
    pub(super) extent: Extent,
    pub(super) plan: Option<Plan<V>>,
    pub(super) solver: Arc<AnySolver<M>>,
}

/// The problem, in the algebra that holds its weights best.
#[derive(Clone)]
pub(super) enum AnySolver<M: Metric> {
    General(Problem<M>),
    Whole(Problem<MinPlusU32>),
    Exact(Problem<Exact>, Unit),
}

impl<M: Metric> AnySolver<M> {
    /// For weights that are not small whole lengths.
    pub(super) fn new(
        shape: &Shape,
        metric: &M,
        weights: Vec<M::Value>,
    ) -> Result<Self, Error<VertexId>> {
        let one = metric.one();
        let needs_exact = M::to_binary(&one, Private).is_some()
            && weights.iter().any(|weight| metric.prefers(weight, &one));
        if needs_exact && let Some((unit, lengths)) = Unit::fit::<M>(&weights) {
            // Where lengths are too far apart to add exactly, an elimination might contradict a search.
            let method = if unit.is_exact() { Method::Auto } else { Method::Search };
            return Ok(Self::Exact(Problem::new(shape, Exact::new(), lengths)?.by(method), unit));
        }
        let method = if needs_exact { Method::Search } else { Method::Auto };
        Ok(Self::General(Problem::new(shape, metric.clone(), weights)?.by(method)))
    }

    pub(super) fn along<V>(mut self, plan: Option<&Plan<V>>) -> Result<Self, Error<VertexId>> {
        fn prepare<A: ClosedSemiring, V>(
            problem: &mut Problem<A>,
            plan: Option<&Plan<V>>,
        ) -> Result<(), Error<VertexId>> {
            match plan {
                Some(plan) if problem.method() == Method::Auto => {
                    problem.prepare_along(&plan.planned)
                }
                _ => Ok(()),
            }
        }
        match &mut self {
            Self::General(problem) => prepare(problem, plan)?,
            Self::Whole(problem) => prepare(problem, plan)?,
            Self::Exact(problem, _) => prepare(problem, plan)?,
        }
        Ok(self)
    }
}

/// Runs the same code on any kind of solver.
macro_rules! with_solver {
    ($paths:expr, $solver:ident => $body:expr) => {
        match &*$paths.solver {
            $crate::paths::best::AnySolver::General($solver) => $body,
            $crate::paths::best::AnySolver::Whole($solver) => $body,
            $crate::paths::best::AnySolver::Exact($solver, _) => $body,
        }
    };
}
pub(super) use with_solver;

impl<V: Vertex, M: Metric> BestPaths<V, M> {
    /// Copies the graph and its weights, in O(n + m).
    ///
    /// # Errors
    /// [`Error::InvalidWeight`], as for NaN; [`Error::MissingLaw`] unless the metric is selective;
    /// [`Error::UnknownVertex`] if an edge leaves the graph.
    pub fn new<G: GraphView<Vertex = V>>(
        graph: G,
        metric: M,
        weight: impl FnMut(G::Edge) -> M::Weight,
    ) -> Result<Self, Error<V>> {
        if !M::LAWS.contains(Laws::SELECTIVE) {
            return Err(Error::MissingLaw(Laws::SELECTIVE));
        }
        let (graph, weights) = Indexed::with_weights(graph, weight)?;
        Self::build(graph, metric, weights.into(), None)
    }

    fn build(
        graph: Indexed<V>,
        metric: M,
        weights: Vec<M::Weight>,
        plan: Option<Plan<V>>,
    ) -> Result<Self, Error<V>> {
        let extent = Extent::of::<M>(&weights);
        let solver = if extent.fits(graph.digraph.vertex_count) {
            let lengths =
                weights.into_iter().map(|length| min_plus_u32::encode::<M>(&length)).collect();
            Problem::new(graph.shape(), MinPlusU32, lengths).map(AnySolver::Whole)
        } else {
            let weights = weights.into_iter().map(|weight| metric.edge(weight)).collect();
            AnySolver::new(graph.shape(), &metric, weights)
        };
        let solver = solver.and_then(|solver| solver.along(plan.as_ref()));
        let solver = solver.map_err(|error| graph.name(error))?;
        Ok(Self { graph, metric, extent, plan, solver: Arc::new(solver) })
    }

    /// The same paths, eliminated in nested-dissection order: what route planners call a
    /// customizable contraction hierarchy. On a road network that takes as long as a few hundred
    /// searches, and makes a pair query hundreds of times faster than one.
    ///
    /// # Errors
    /// [`Error::FillLimit`] on a graph without small cuts. `self` can still answer by searching.
    pub fn prepare(&self) -> Result<Self, Error<V>> {
        self.prepare_with(
            &Planner::new().strategy(Strategy::Elimination).order(Order::NestedDissection),
        )
    }

    /// As [`prepare`](Self::prepare), by any strategy and order.
    ///
    /// # Errors
    /// As [`Planner::plan`].
    pub fn prepare_with(&self, planner: &Planner<V>) -> Result<Self, Error<V>> {
        let plan = planner.plan_indexed(self.graph.clone())?;
        let solver = AnySolver::clone(&self.solver).along(Some(&plan));
        let solver = solver.map_err(|error| self.graph.name(error))?;
        Ok(Self { plan: Some(plan), solver: Arc::new(solver), ..self.clone() })
    }

    /// The same graph with other weights. If `self` is prepared so is the result, at the cost of
    /// factoring alone.
    ///
    /// # Errors
    /// [`Error::DifferentGraph`], [`Error::InvalidWeight`].
    pub fn reweighted<G: GraphView<Vertex = V>>(
        &self,
        graph: G,
        weight: impl FnMut(G::Edge) -> M::Weight,
    ) -> Result<Self, Error<V>> {
        let mut weights = Vec::with_capacity(self.graph.digraph.arcs.len());
        self.graph.read_weights(graph, weight, &mut weights)?;
        Self::build(self.graph.clone(), self.metric.clone(), weights, self.plan.clone())
    }

    /// The plan, if the paths are prepared. It serves any other algebra on the same graph.
    pub fn plan(&self) -> Option<&Plan<V>> {
        self.plan.as_ref()
    }

    /// The value of the best path from `source` to `target`.
    ///
    /// # Errors
    /// See [`BestPaths`].
    pub fn between(&self, source: V, target: V) -> Result<M::Value, Error<V>> {
        let (source, target) = (self.graph.id(source)?, self.graph.id(target)?);
        let value = match &*self.solver {
            AnySolver::General(solver) => solver.between(source, target),
            AnySolver::Whole(solver) => solver.between(source, target).map(|it| self.decode(it)),
            AnySolver::Exact(solver, _) => solver.between(source, target).map(|it| self.round(it)),
        };
        value.map_err(|error| self.graph.name(error))
    }

    /// The best path from `source` to `target`, if there is any. It repeats no vertex. Once prepared,
    /// it takes a query like [`between`](Self::between) and a step for each edge, however many paths tie.
    ///
    /// # Errors
    /// See [`BestPaths`].
    pub fn route(&self, source: V, target: V) -> Result<Option<Route<V, M::Value>>, Error<V>> {
        let (source, target) = (self.graph.id(source)?, self.graph.id(target)?);
        let name = |error| self.graph.name(error);
        let found = match &*self.solver {
            AnySolver::General(solver) => solver.walk_between(source, target).map_err(name)?,
            AnySolver::Whole(solver) => {
                let found = solver.walk_between(source, target).map_err(name)?;
                found.map(|(value, walk)| (self.decode(value), walk))
            }
            AnySolver::Exact(solver, _) => {
                let found = solver.walk_between(source, target).map_err(name)?;
                found.map(|(value, walk)| (self.round(value), walk))
            }
        };
        Ok(found.map(|(value, walk)| self.name(Direction::Forward, value, walk, target)))
    }

    #[inline]
    pub(super) fn decode(&self, length: u32) -> M::Value {
        min_plus_u32::decode(&self.metric, length)
    }

    /// An exact length, as near as the metric can hold it.
    pub(super) fn round(&self, length: ExactLength) -> M::Value {
        let AnySolver::Exact(_, unit) = &*self.solver else {
            unreachable!("it came from that solver")
        };
        unit.decode::<M>(length).unwrap_or_else(|| self.metric.zero())
    }

    /// The weight of an arc in the metric.
    pub(super) fn weight(&self, arc: ArcId) -> M::Value {
        match &*self.solver {
            AnySolver::General(solver) => solver.weights()[arc.index()].clone(),
            AnySolver::Whole(solver) => self.decode(solver.weights()[arc.index()]),
            AnySolver::Exact(solver, _) => self.round(solver.weights()[arc.index()]),
        }
    }

    /// A walk that a search in `direction` took to `end`, in the caller's terms.
    pub(super) fn name(
        &self,
        direction: Direction,
        value: M::Value,
        walk: Walk,
        end: VertexId,
    ) -> Route<V, M::Value> {
        let graph = &self.graph;
        let [mut edges, mut cycle] = [walk.arcs, walk.cycle]
            .map(|arcs| arcs.into_iter().map(|arc| graph.edge(arc)).collect::<Vec<_>>());
        let (mut from, mut to) = (graph.vertex(walk.start), graph.vertex(end));
        if direction == Direction::Backward {
            edges.reverse();
            cycle.reverse();
            (from, to) = (to, from);
        }
        Route { from, to, value, edges, cycle }
    }
}

impl<V: Vertex, M: Metric> fmt::Debug for BestPaths<V, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("BestPaths")
            .field("vertices", &self.graph.digraph.vertex_count)
            .field("plan", &self.plan())
            .finish()
    }
}
