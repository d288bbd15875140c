//! The plan stage.

use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt;

use super::order::Ordering;
use super::{Factors, Program, Settings, Strategy};
use crate::algebras::ClosedSemiring;
use crate::graph::{Error, GraphView, Indexed, Layout, Numbering, Vertex};
use crate::support::IdVec;

/// The order in which to eliminate vertices. It decides the fill, and so the time and memory.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order<V> {
    /// Approximate minimum degree: quick to find, and good on most sparse graphs.
    #[default]
    MinimumDegree,
    /// Nested dissection by small vertex cuts. It takes about ten times as long to find. On roads
    /// and meshes it gives a shallow elimination tree, which makes factoring and pair queries faster.
    NestedDissection,
    /// Every vertex once, the first to be eliminated first. A strategy that eliminates only some
    /// vertices takes them in this order.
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
        let settings =
            Settings { strategy: self.strategy, ordering, root, fill_limit: self.fill_limit };
        Ok(Plan { program: Arc::new(Program::new(&graph.digraph, &settings)?), graph })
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
    pub(crate) program: Arc<Program>,
}

impl<V: Vertex> Plan<V> {
    /// Plans with the default options of a [`Planner`].
    ///
    /// # Errors
    /// As [`Planner::plan`].
    pub fn new(graph: impl GraphView<Vertex = V>) -> Result<Self, Error<V>> {
        Planner::new().plan(graph)
    }

    /// Computes the tags for one algebra and one set of weights. `weight` is called once for each
    /// edge, in order. Takes one operation or two for each step, and for each eliminated vertex the
    /// square of its degree after fill.
    ///
    /// A star that fails is no error yet: it is reported by the queries that it spoils.
    ///
    /// # Errors
    /// [`Error::DifferentGraph`] unless `graph` lists the vertices and edges that were planned
    /// for; [`Error::InvalidWeight`].
    pub fn factor<G: GraphView<Vertex = V>, A: ClosedSemiring>(
        &self,
        graph: G,
        algebra: A,
        weight: impl FnMut(G::Edge) -> A::Value,
    ) -> Result<Factors<V, A>, Error<V>> {
        let mut weights = Vec::with_capacity(self.program.slot_count);
        self.graph.read_weights(graph, weight, &mut weights)?;
        Factors::new(self.clone(), algebra, weights)
    }

    /// The strategy that was used, never [`Strategy::Auto`].
    pub fn strategy(&self) -> Strategy {
        self.program.strategy
    }

    /// The length of the propagation sequence, which bounds the operations of a solve.
    pub fn step_count(&self) -> usize {
        self.program.step_count()
    }

    /// The number of pairs of vertices that elimination joins, by an edge or by fill. Each pair
    /// takes 12 to 42 bytes in the plan, and two tags in the factors.
    pub fn fill(&self) -> usize {
        self.program.fill()
    }

    pub(crate) fn layout(&self) -> Layout<V> {
        Layout {
            positions: Some(Arc::clone(&self.program.positions)),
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
