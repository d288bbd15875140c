//! The plan stage.

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt;

use once_cell::race::OnceBox;

use super::demand::{PairIndex, StepIndex};
use super::dependencies::Dependencies;
use super::order::Ordering;
use super::program::Program;
use super::strategy::{Settings, Strategy};
use crate::algebras::Direction;
use crate::graph::{EdgeId, EdgeIds, Error, GraphView, Indexed, Layout, Numbering, Vertex};
use crate::support::{IdVec, ids, prefetch};

/// The order in which to eliminate vertices. It decides the fill, and so the time and memory.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order<V> {
    /// Approximate minimum degree: quick to find, and good on most sparse graphs.
    #[default]
    MinimumDegree,
    /// Nested dissection by small vertex cuts. It takes about five times as long to find. On roads
    /// and meshes it gives a shallow elimination tree, which makes factoring and pair queries faster.
    NestedDissection,
    /// Every vertex once, the first to be eliminated first. A strategy that eliminates only some
    /// vertices takes them in this order. [`Plan::order`] gives that of an earlier plan.
    Given(Vec<V>),
}

/// The options of planning.
///
/// ```
/// use semipath::graph::EdgeList;
/// use semipath::{Planner, Strategy};
///
/// let graph = EdgeList::new(3, &[(0, 1), (1, 2), (2, 1)]);
/// let plan = Planner::new().strategy(Strategy::Dominators).root(0).plan(graph)?;
/// assert_eq!(plan.fill(), 0);
/// # Ok::<(), semipath::Error<i32>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Planner<V> {
    strategy: Strategy,
    order: Order<V>,
    root: Option<V>,
    fill_limit: usize,
}

impl<V: Vertex> Default for Planner<V> {
    fn default() -> Self {
        let Settings { strategy, fill_limit, .. } = Settings::default();
        Self { strategy, order: Order::default(), root: None, fill_limit }
    }
}

impl<V: Vertex> Planner<V> {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the strategy. The default is [`Strategy::Auto`].
    pub fn strategy(self, strategy: Strategy) -> Self {
        Self { strategy, ..self }
    }

    /// Sets the elimination order. The default is [`Order::MinimumDegree`].
    pub fn order(self, order: Order<V>) -> Self {
        Self { order, ..self }
    }

    /// Roots the dominator tree at `root`, such as the entry of a function. It affects only speed.
    /// The default is the first vertex without in-edges, or else the first vertex.
    pub fn root(self, root: V) -> Self {
        Self { root: Some(root), ..self }
    }

    /// Sets the most [fill](Plan::fill) to accept. The default is 2²⁵, about 33 million.
    pub fn fill_limit(self, fill_limit: usize) -> Self {
        Self { fill_limit, ..self }
    }

    /// Plans for `graph`. See [`Strategy`] for the cost.
    ///
    /// # Errors
    /// [`Error::FillLimit`]; [`Error::UnknownVertex`], [`Error::RepeatedVertex`] or
    /// [`Error::MissingFromOrder`] for a faulty graph, root or order.
    pub fn plan(&self, graph: impl GraphView<Vertex = V>) -> Result<Plan<V>, Error<V>> {
        self.plan_indexed(Arc::new(Indexed::new(graph)?))
    }

    pub(crate) fn plan_indexed(&self, graph: Arc<Indexed<V>>) -> Result<Plan<V>, Error<V>> {
        let ordering = match &self.order {
            Order::MinimumDegree => Ordering::MinimumDegree,
            Order::NestedDissection => Ordering::NestedDissection,
            Order::Given(order) => ranked(order, &graph.numbering)?,
        };
        let root = self.root.map(|root| graph.id(root)).transpose()?;
        let (strategy, fill_limit) = (self.strategy, self.fill_limit);
        let settings = Settings { strategy, ordering, root, fill_limit, ..Settings::default() };
        let planned = settings.plan(&graph.digraph)?;
        Ok(Plan::from_parts(graph, planned))
    }
}

fn ranked<V: Vertex>(order: &[V], numbering: &Numbering<V>) -> Result<Ordering, Error<V>> {
    let mut ranks = IdVec::filled(None, numbering.len());
    for (rank, &vertex) in order.iter().enumerate() {
        if ranks[numbering.id(vertex)?].replace(rank as u32).is_some() {
            return Err(Error::RepeatedVertex(vertex));
        }
    }
    let ranks = ranks
        .enumerated()
        .map(|(id, rank)| rank.ok_or(Error::MissingFromOrder(numbering.vertex(id))));
    Ok(Ordering::Ranked(ranks.collect::<Result<_, _>>()?))
}

/// An order of operations that solves every path problem on one graph, in any algebra and both
/// directions.
///
/// A plan borrows nothing and is cheap to clone. The graph's weights may change while it is kept.
///
/// ```
/// use semipath::Plan;
/// use semipath::algebras::{Boolean, Distance, MinPlus};
///
/// let graph = petgraph::Graph::<(), i32>::from_edges([(0, 1, 5), (1, 2, -2), (2, 1, 3)]);
/// let plan = Plan::new(&graph)?;
///
/// let lengths = plan.factor(&graph, MinPlus::new(), |e| Distance::Finite(*e.weight()))?;
/// assert_eq!(lengths.from(0.into())?[2.into()], Distance::Finite(3));
///
/// let cheap = plan.factor(&graph, Boolean, |e| *e.weight() < 5)?;
/// assert!(!cheap.to(2.into())?[0.into()]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Plan<V> {
    pub(crate) graph: Arc<Indexed<V>>,
    planned: Arc<Planned>,
    /// The caller's graph, if `graph` only stands in for it while every weight is one.
    pub(crate) original: Option<Arc<Indexed<V>>>,
}

/// A program, and indexes of it that are each built on first use.
struct Planned {
    program: Program,
    strategy: Strategy,
    pairs: OnceBox<PairIndex>,
    /// By direction.
    steps: [OnceBox<StepIndex>; 2],
    dependencies: OnceBox<Dependencies>,
}

impl<V: Vertex> Plan<V> {
    /// Plans with the default options of a [`Planner`].
    ///
    /// # Errors
    /// As [`Planner::plan`].
    pub fn new(graph: impl GraphView<Vertex = V>) -> Result<Self, Error<V>> {
        Planner::new().plan(graph)
    }

    /// The strategy that was used, never [`Strategy::Auto`].
    pub fn strategy(&self) -> Strategy {
        self.planned.strategy
    }

    /// The length of the propagation sequence, which bounds the operations of a solve.
    pub fn step_count(&self) -> usize {
        self.program().step_count()
    }

    /// The number of pairs of vertices that elimination joins, by an edge or by fill. Each pair
    /// takes 12 to 42 bytes in the plan, and two tags in the factors.
    pub fn fill(&self) -> usize {
        self.program().fill()
    }

    /// Every vertex, with those that are eliminated in the order of their elimination. Give it
    /// back as [`Order::Given`], with the same other options, to get the same plan without the search for an order.
    ///
    /// ```
    /// use semipath::graph::EdgeList;
    /// use semipath::{Order, Planner, Strategy};
    ///
    /// let graph = EdgeList::new(4, &[(0, 1), (1, 2), (2, 3), (3, 0)]);
    /// let planner = Planner::new().strategy(Strategy::Elimination);
    /// let slow = planner.clone().order(Order::NestedDissection).plan(graph)?;
    /// let quick = planner.order(Order::Given(slow.order())).plan(graph)?;
    /// assert_eq!((quick.order(), quick.fill()), (slow.order(), slow.fill()));
    /// # Ok::<(), semipath::Error<i32>>(())
    /// ```
    pub fn order(&self) -> Vec<V> {
        let program = self.program();
        ids(program.vertex_count)
            .map(|position| self.graph.vertex(program.vertex_at(position)))
            .collect()
    }

    /// Reads your own id of each edge, for [`Factors::update_edges`](crate::Factors::update_edges).
    /// Takes O(n + m).
    ///
    /// # Errors
    /// [`Error::DifferentGraph`], [`Error::RepeatedEdgeId`].
    pub fn edge_ids<G: GraphView<Vertex = V>, K: EdgeId>(
        &self,
        graph: G,
        id: impl FnMut(G::Edge) -> K,
    ) -> Result<EdgeIds<V, K>, Error<V>> {
        EdgeIds::new(self.callers_graph(), graph, id)
    }

    pub(super) fn callers_graph(&self) -> &Arc<Indexed<V>> {
        self.original.as_ref().unwrap_or(&self.graph)
    }

    /// A plan that serves any weights on the caller's edges.
    #[inline]
    pub(super) fn for_callers_graph(&self) -> Result<Self, Error<V>> {
        match &self.original {
            None => Ok(self.clone()),
            Some(original) => Planner::new().plan_indexed(Arc::clone(original)),
        }
    }
}

impl<V> Plan<V> {
    pub(crate) fn from_parts(
        graph: Arc<Indexed<V>>,
        (program, strategy): (Program, Strategy),
    ) -> Self {
        let (pairs, steps, dependencies) = Default::default();
        let planned = Arc::new(Planned { program, strategy, pairs, steps, dependencies });
        Self { graph, planned, original: None }
    }

    #[inline]
    pub(crate) fn program(&self) -> &Program {
        &self.planned.program
    }

    /// A kept plan of a small graph is usually out of the cache, and waiting for its parts one by one
    /// takes longer than running it.
    #[inline]
    pub(super) fn prefetch(&self)
    where
        V: Vertex,
    {
        let Program { operations, moves, stages, .. } = self.program();
        prefetch(&self.graph.digraph.arcs);
        prefetch(operations);
        prefetch(moves);
        prefetch(stages);
        prefetch(self.graph.numbering.vertices());
    }

    pub(super) fn pair_index(&self) -> &PairIndex {
        self.planned.pairs.get_or_init(|| Box::new(PairIndex::new(self.program())))
    }

    pub(super) fn step_index(&self, direction: Direction) -> &StepIndex {
        self.planned.steps[direction as usize]
            .get_or_init(|| Box::new(StepIndex::new(self.program(), direction)))
    }

    #[inline]
    pub(super) fn dependencies(&self) -> &Dependencies {
        self.planned.dependencies.get_or_init(|| Box::new(Dependencies::new(self.program())))
    }

    #[inline]
    pub(crate) fn layout(&self) -> Layout<V>
    where
        V: Vertex,
    {
        Layout {
            positions: self.program().positions.clone(),
            ..Layout::in_order(&self.graph.numbering)
        }
    }
}

impl<V: Vertex> fmt::Debug for Plan<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Plan")
            .field("strategy", &self.strategy())
            .field("steps", &self.step_count())
            .field("fill", &self.fill())
            .finish()
    }
}
