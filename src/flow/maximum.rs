//! Maximum flow at the least cost, and its minimum cut.

use alloc::vec::Vec;

use super::model::Model;
use super::statement::{Statement, ValidTerms};
use super::{Cut, Error, Flow, Objective, Solver, Terminals, Terms};
use crate::algebras::Undefined;
use crate::graph::{self, ArcId, Digraph, Ends, GraphView, Vertex, VertexId};
use crate::network::min_cost::{Arc, Means, NoFlow, UNLIMITED};
use crate::search::Budget;
use crate::support::{Id, IdVec};

/// A flow of the greatest value, and the cut that proves it so.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct MaxFlow<V: Vertex, C = i64> {
    /// The cheapest flow of that value. Its bounds and potentials speak of such flows alone.
    pub flow: Flow<V, C>,
    /// The source's side of a minimum cut. The value is `can_leave - must_enter`.
    pub cut: Cut<V>,
}

/// The greatest flow from `source` to `target`, and of those the cheapest.
///
/// ```
/// use semipath::flow::{Terms, max_flow};
/// use semipath::graph::EdgeList;
///
/// let pipe = |cost, capacity| Terms::optional(cost).at_most(capacity);
/// let edges = [(0, 1, pipe(5, 4)), (0, 1, pipe(1, 2)), (1, 2, pipe(0, 3))];
/// let most = max_flow(EdgeList::new(3, &edges), |edge| edge.weight, 0, 2)?;
/// assert_eq!((most.flow.value, most.flow.cost), (3, 7));
/// assert_eq!((most.cut.vertices, most.cut.leaving[0].index), (vec![0, 1], 2));
/// # Ok::<(), semipath::flow::Error<i32>>(())
/// ```
///
/// # Errors
/// As [`Solver::max_flow`].
pub fn max_flow<V: Vertex, G: GraphView<Vertex = V>>(
    graph: G,
    terms: impl FnMut(G::Edge) -> Terms<i64>,
    source: V,
    target: V,
) -> Result<MaxFlow<V>, Error<V>> {
    Solver::new().max_flow(graph, terms, |_| Terms::FREE, source, target)
}

impl Solver {
    /// The greatest flow from `source` to `target`, and of those the cheapest, whatever the objective.
    /// It takes Dinic's method, and then a [flow](Self::flow) unless all costs are zero.
    ///
    /// # Errors
    /// [`Error::Unlimited`]; [`Error::Undecided`] if it is stopped well before it knows the value;
    /// [`Error::Input`] for a lower bound on or next to an undirected edge; and those of
    /// [`flow`](Self::flow).
    pub fn max_flow<V: Vertex, G: GraphView<Vertex = V>>(
        &self,
        graph: G,
        edge_terms: impl FnMut(G::Edge) -> Terms<i64>,
        vertex_terms: impl FnMut(V) -> Terms<i64>,
        source: V,
        target: V,
    ) -> Result<MaxFlow<V>, Error<V>> {
        let MaxFlow { flow, cut } =
            self.wide_max_flow(graph, edge_terms, vertex_terms, source, target)?;
        Ok(MaxFlow { flow: flow.narrowed()?, cut })
    }

    /// As [`max_flow`](Self::max_flow), with a total cost of 128 bits.
    ///
    /// # Errors
    /// As [`max_flow`](Self::max_flow).
    pub fn wide_max_flow<V: Vertex, G: GraphView<Vertex = V>>(
        &self,
        graph: G,
        edge_terms: impl FnMut(G::Edge) -> Terms<i64>,
        vertex_terms: impl FnMut(V) -> Terms<i64>,
        source: V,
        target: V,
    ) -> Result<MaxFlow<V, i128>, Error<V>> {
        let budget = Budget::start(&self.search);
        let statement = Statement::read(graph, edge_terms, vertex_terms)?;
        // Going there and back could meet such a bound, and choosing where is NP-hard.
        let is_required = |(ends, terms): (&Ends, &ValidTerms<i64>)| {
            let mut lowers =
                [ends.tail, ends.head].map(|end| statement.vertices[end].lower).into_iter();
            terms.is_undirected && (terms.lower > 0 || lowers.any(|lower| lower > 0))
        };
        if let Some(edge) =
            statement.graph.digraph.arcs.iter().zip(&statement.edges).position(is_required)
        {
            let cause = Undefined::new(
                "in a maximum flow, an undirected edge and its ends can have no lower bound",
            );
            let edge = statement.graph.edge(ArcId::new(edge));
            return Err(graph::Error::InvalidWeight { edge, cause }.into());
        }
        let mut model = Model::for_flow(statement, Terminals::Between { source, target })?;
        let counter =
            model.problem.network.counter.expect("a flow between two vertices is counted");
        let (value, inside) =
            model.minimum_cut(counter, &budget.paced().with_overtime()).map_err(|failure| {
                match failure {
                    NoFlow::Overflow => {
                        model.unlimited_path(counter).unwrap_or(model.explain(failure))
                    }
                    _ => model.explain(failure),
                }
            })?;
        let counting = &mut model.problem.network.arcs[counter];
        (counting.lower, counting.upper) = (value, value);
        let answer = model.problem.solve(Objective::Cost, self.method, &budget, 1.0);
        let flow = answer.and_then(|answer| model.flow(answer, Objective::Cost));
        let flow = flow.map_err(|failure| model.explain(failure))?;
        model.problem.network.arcs[counter].lower = 0;
        Ok(MaxFlow { flow, cut: model.cut(&inside) })
    }
}

impl<V: Vertex> Model<V> {
    /// The greatest value, and the source's side. The source is offered more than it can send: if any
    /// flow exists, what is left over is all of that offer.
    fn minimum_cut(
        &self,
        counter: ArcId,
        budget: &Budget,
    ) -> Result<(i64, IdVec<VertexId, bool>), NoFlow> {
        let means = Means::new(Default::default(), budget);
        let mut balancing = self.problem.network.balancing()?;
        balancing.feasible(means)?;
        let ends = balancing.arcs[counter].ends;
        let offer = UNLIMITED - 1 - balancing.excess.iter().map(|&it| it.max(0)).sum::<i64>();
        balancing.close(counter);
        balancing.excess[ends.head] += offer;
        balancing.excess[ends.tail] -= offer;
        let attempt = balancing.attempt(means)?;
        let inside = balancing.stuck(&attempt.flow);
        let is_cut = inside[ends.head] && !inside[ends.tail];
        is_cut.then_some((offer - attempt.left, inside)).ok_or(NoFlow::Overflow)
    }

    fn unlimited_path(&self, counter: ArcId) -> Option<Error<V>> {
        let network = &self.problem.network;
        let arcs = network.arcs.iter().map(|arc| arc.ends).collect();
        let digraph = Digraph { vertex_count: network.supplies.len(), arcs };
        let length = |arc: ArcId| if network.arcs[arc].upper == UNLIMITED { 0u32 } else { 1 };
        let Arc { ends, .. } = network.arcs[counter];
        let route =
            crate::paths::shortest(&digraph, length).ok()?.route(ends.head, ends.tail).ok()??;
        let path: Vec<_> =
            route.edges.iter().filter_map(|it| self.edge(ArcId::new(it.index))).collect();
        (route.value.finite() == Some(0)).then_some(Error::Unlimited { path })
    }
}
