//! Flows and circulations.

use alloc::vec::Vec;

use super::model::Model;
use super::problem::BoundedFlow;
use super::statement::Statement;
use super::{Error, Objective, Solver, Terminals, Terms};
use crate::graph::{GraphView, Vertex, VertexId, VertexMap};
use crate::network::min_cost::{Arc, NoFlow, Potentials};
use crate::search::Budget;
use crate::support::IdVec;

/// A flow, and what is known of how good it is. `C` is the type of its total cost.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Flow<V: Vertex, C = i64> {
    /// What each edge carries from `from` to `to`, by index.
    pub amounts: Vec<u64>,
    /// What each edge carries the other way. It is empty if no edge is undirected.
    pub reverse_amounts: Vec<u64>,
    /// What leaves the source, the origin or the supplies.
    pub value: u64,
    /// No flow has a smaller value.
    pub value_lower_bound: u64,
    /// The total cost.
    pub cost: C,
    /// No flow costs less, or if the value comes first, none of this value or less. Where the cost
    /// was not minimised it is `None`.
    pub lower_bound: Option<C>,
    /// What was minimised.
    pub objective: Objective,
    /// The proof that the value is least: potentials for a cost of 1 on each unit of value and 0
    /// elsewhere. They are 0 on one side of a cut and 1 on the other. `None` if the value was not
    /// minimised, or if undirected edges needed a search.
    pub value_potentials: Option<VertexMap<V, Potential>>,
    /// The proof that the cost is least, or `None` likewise.
    pub cost_potentials: Option<VertexMap<V, Potential>>,
}

/// The prices at a vertex that prove a flow optimal. They differ only if it has terms of its own.
///
/// An edge has the reduced cost `cost + from.leaving - to.entering`, and a vertex has
/// `cost + entering - leaving`. Where that is positive the flow is at the lower bound, and where it
/// is negative at the upper bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Potential {
    /// The price for the edges that enter the vertex.
    pub entering: i128,
    /// The price for the edges that leave it.
    pub leaving: i128,
}

impl<V: Vertex, C: Copy + PartialEq> Flow<V, C> {
    /// Whether the flow is proved optimal, as it always is on a directed graph.
    pub fn is_optimal(&self) -> bool {
        self.objective
            .is_met(self.value == self.value_lower_bound, self.lower_bound == Some(self.cost))
    }
}

impl<V: Vertex> Flow<V, i128> {
    pub(super) fn narrowed(self) -> Result<Flow<V>, Error<V>> {
        let narrow = |total| i64::try_from(total).map_err(|_| crate::Error::TotalOverflow);
        Ok(Flow {
            amounts: self.amounts,
            reverse_amounts: self.reverse_amounts,
            value: self.value,
            value_lower_bound: self.value_lower_bound,
            cost: narrow(self.cost)?,
            lower_bound: self.lower_bound.map(narrow).transpose()?,
            objective: self.objective,
            value_potentials: self.value_potentials,
            cost_potentials: self.cost_potentials,
        })
    }
}

/// The cheapest flow that meets `supplies`, in which a demand is negative. Costs may be negative.
///
/// ```
/// use semipath::flow::{Terms, min_cost_flow};
/// use semipath::graph::EdgeList;
///
/// let edges = [(0, 1, Terms::optional(1).at_most(3)), (0, 1, Terms::optional(4))];
/// let flow = min_cost_flow(EdgeList::new(2, &edges), |edge| edge.weight, &[(0, 5), (1, -5)])?;
/// assert_eq!((flow.amounts, flow.cost), (vec![3, 2], 11));
/// # Ok::<(), semipath::flow::Error<i32>>(())
/// ```
///
/// # Errors
/// As [`Solver::flow`].
pub fn min_cost_flow<V: Vertex, G: GraphView<Vertex = V>>(
    graph: G,
    terms: impl FnMut(G::Edge) -> Terms<i64>,
    supplies: &[(V, i64)],
) -> Result<Flow<V>, Error<V>> {
    let solver = Solver::new().minimize(Objective::Cost);
    solver.flow(graph, terms, |_| Terms::FREE, Terminals::Supplies(supplies))
}

/// The least flow from `source` to `target` that meets the lower bounds, and of those the cheapest.
///
/// # Errors
/// As [`Solver::flow`].
pub fn min_flow<V: Vertex, G: GraphView<Vertex = V>>(
    graph: G,
    terms: impl FnMut(G::Edge) -> Terms<i64>,
    source: V,
    target: V,
) -> Result<Flow<V>, Error<V>> {
    Solver::new().flow(graph, terms, |_| Terms::FREE, Terminals::Between { source, target })
}

impl Solver {
    /// An optimal flow or circulation. The value takes O(n²m) at worst, and the cost what the
    /// [`Method`](super::Method) does. Undirected edges with lower bounds make it NP-hard.
    ///
    /// # Errors
    /// [`Error::Unbalanced`] and [`Error::UnequalSupplies`] if there is no flow, or with undirected
    /// edges also [`Error::Infeasible`] and [`Error::Undecided`]; [`Error::Unbounded`];
    /// [`Error::SameTerminals`]; [`Error::Input`] for invalid terms, an unknown vertex, or a total
    /// cost or amount past 63 bits.
    pub fn flow<V: Vertex, G: GraphView<Vertex = V>>(
        &self,
        graph: G,
        edge_terms: impl FnMut(G::Edge) -> Terms<i64>,
        vertex_terms: impl FnMut(V) -> Terms<i64>,
        terminals: Terminals<'_, V>,
    ) -> Result<Flow<V>, Error<V>> {
        self.wide_flow(graph, edge_terms, vertex_terms, terminals)?.narrowed()
    }

    /// As [`flow`](Self::flow), with a total cost of 128 bits. That leaves room to count both amounts
    /// and costs in fine [units](crate::units).
    ///
    /// # Errors
    /// As [`flow`](Self::flow).
    pub fn wide_flow<V: Vertex, G: GraphView<Vertex = V>>(
        &self,
        graph: G,
        edge_terms: impl FnMut(G::Edge) -> Terms<i64>,
        vertex_terms: impl FnMut(V) -> Terms<i64>,
        terminals: Terminals<'_, V>,
    ) -> Result<Flow<V, i128>, Error<V>> {
        let budget = Budget::start(&self.search);
        let model = Model::for_flow(Statement::read(graph, edge_terms, vertex_terms)?, terminals)?;
        let objective = self.objective.unwrap_or(Objective::ValueThenCost);
        let answer = model.problem.solve(objective, self.method, &budget, 1.0);
        answer.and_then(|answer| model.flow(answer, objective)).map_err(|why| model.explain(why))
    }
}

impl<V: Vertex, T> Statement<V, T> {
    /// The net supply of each vertex.
    pub(super) fn supplies(&self, listed: &[(V, i64)]) -> Result<IdVec<VertexId, i128>, Error<V>> {
        let mut supplies = IdVec::filled(0, self.vertices.len());
        for &(vertex, supply) in listed {
            supplies[self.graph.id(vertex)?] += i128::from(supply);
        }
        let supply = supplies.iter().map(|&supply| supply.max(0)).sum();
        let demand = supply - supplies.iter().sum::<i128>();
        if supply == demand { Ok(supplies) } else { Err(Error::UnequalSupplies { supply, demand }) }
    }

    pub(super) fn terminals(&self, source: V, target: V) -> Result<[VertexId; 2], Error<V>> {
        let ends = [self.graph.id(source)?, self.graph.id(target)?];
        if source == target { Err(Error::SameTerminals(source)) } else { Ok(ends) }
    }
}

impl<V: Vertex> Model<V> {
    pub(super) fn for_flow(
        statement: Statement<V, i64>,
        ends: Terminals<'_, V>,
    ) -> Result<Self, Error<V>> {
        Ok(match ends {
            Terminals::Supplies(listed) => {
                let supplies = statement.supplies(listed)?;
                let mut model = Self::new(statement, None);
                for (vertex, &supply) in supplies.enumerated() {
                    let half = if supply < 0 { model.exits[vertex] } else { vertex };
                    model.problem.network.supplies[half] = supply;
                }
                model
            }
            Terminals::Between { source, target } => {
                let [source, target] = statement.terminals(source, target)?;
                let mut model = Self::new(statement, None);
                let network = &mut model.problem.network;
                network.counter = Some(network.arcs.push(Arc::free(model.exits[target], source)));
                model
            }
            Terminals::Origin(origin) => {
                let origin = statement.graph.id(origin)?;
                Self::new(statement, Some(origin))
            }
        })
    }

    pub(super) fn flow(
        &self,
        answer: BoundedFlow,
        objective: Objective,
    ) -> Result<Flow<V, i128>, NoFlow> {
        let BoundedFlow { solution, value_bound, cost_bound } = answer;
        let (network, edge_count) = (&self.problem.network, self.graph.digraph.arcs.len());
        let supplied: i128 = network.supplies.iter().map(|&supply| supply.max(0)).sum();
        let value = |counted: i64| u64::try_from(supplied + i128::from(counted));
        let mut reverse_amounts = Vec::new();
        for pair in &self.problem.pairs {
            reverse_amounts.resize(edge_count, 0);
            reverse_amounts[pair.arcs[0].index()] = solution.amounts[pair.arcs[1]] as u64;
        }
        let by_vertex = |potentials: Potentials| {
            let potential = |(vertex, &exit): (VertexId, &VertexId)| Potential {
                entering: potentials[vertex],
                leaving: potentials[exit],
            };
            let potentials = self.exits.enumerated().map(potential).collect();
            VertexMap::in_order(&self.graph.numbering, potentials)
        };
        Ok(Flow {
            reverse_amounts,
            value: value(network.value(&solution.amounts))?,
            value_lower_bound: value(value_bound)?,
            cost: network.cost(&solution.amounts)?,
            lower_bound: cost_bound,
            amounts: Vec::from(solution.amounts)
                .into_iter()
                .take(edge_count)
                .map(|sent| sent as u64)
                .collect(),
            objective,
            value_potentials: solution.value_potentials.map(by_vertex),
            cost_potentials: solution.cost_potentials.map(by_vertex),
        })
    }
}
