//! The plan stage.

use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt;

use crate::engine::eliminate::{Ordering, Planned, Program, Settings, Strategy};
use crate::graph::{EdgeId, EdgeIds, Error, GraphView, Indexed, Numbering, Vertex};
use crate::support::{IdVec, ids};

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
        self.plan_indexed(Indexed::new(graph)?)
    }

    pub(crate) fn plan_indexed(&self, graph: Indexed<V>) -> Result<Plan<V>, Error<V>> {
        let ordering = match &self.order {
            Order::MinimumDegree => Ordering::MinimumDegree,
            Order::NestedDissection => Ordering::NestedDissection,
            Order::Given(order) => ranked(order, &graph.numbering)?,
        };
        let root = self.root.map(|root| graph.id(root)).transpose()?;
        let (strategy, fill_limit) = (self.strategy, self.fill_limit);
        let settings = Settings { strategy, ordering, root, fill_limit, ..Settings::default() };
        let planned = Planned::new(&graph.digraph, &settings)?;
        Ok(Plan { graph, planned })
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
    pub(crate) graph: Indexed<V>,
    /// Its shape is that of `graph`, or else one on the same vertices that stands in for it while
    /// every weight is one.
    pub(crate) planned: Arc<Planned>,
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
        EdgeIds::new(&self.graph, graph, id)
    }

    #[inline]
    pub(super) fn stands_in(&self) -> bool {
        !self.planned.shape.is_shared_with(&self.graph.digraph)
    }

    /// A plan that serves any weights on the caller's edges.
    #[inline]
    pub(super) fn for_any_weights(&self) -> Result<Self, Error<V>> {
        if self.stands_in() {
            Planner::new().plan_indexed(self.graph.clone())
        } else {
            Ok(self.clone())
        }
    }

    #[inline]
    pub(crate) fn program(&self) -> &Program {
        &self.planned.program
    }
}

impl<V: Vertex> fmt::Debug for Plan<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.planned.fmt(f)
    }
}
