//! Covering paths and postman tours.

use alloc::rc::Rc;
use alloc::vec::Vec;

use super::euler::closed_walk;
use super::model::Model;
use super::statement::{Statement, ValidTerms};
use super::trees::Trees;
use super::units::CostUnits;
use super::vast::solve_past_vast_costs;
use super::{Error, Objective, Solver, Targets, Terms, Uncovered};
use crate::graph::{self, ArcId, Edge, GraphView, Vertex, VertexId};
use crate::network::min_cost::Arc;
use crate::search::{Budget, Cost};
use crate::support::IdVec;

/// The most steps of a suite or tour, whose edges then take a few gigabytes.
const MAX_STEPS: usize = 1 << 27;

/// Walks from one source that together cover what is required.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Suite<V, T> {
    /// The edges of each walk, in order. There is at least one, which may be empty, unless no
    /// target can be reached.
    pub paths: Vec<Vec<Edge<V>>>,
    /// No suite has fewer paths.
    pub count_lower_bound: usize,
    /// The total cost.
    pub cost: T,
    /// No suite costs less, or if the count comes first, none of so many paths or fewer.
    pub lower_bound: T,
    /// What was minimised.
    pub objective: Objective,
    /// What [`Solver::skip_uncoverable`] left out.
    pub skipped: Uncovered<V>,
}

/// A closed walk that covers what is required.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tour<V, T> {
    /// Its edges, in order from the origin.
    pub edges: Vec<Edge<V>>,
    /// How often it leaves the origin. A loop at the origin counts.
    pub repetitions: usize,
    /// No tour has fewer repetitions.
    pub repetitions_lower_bound: usize,
    /// The total cost.
    pub cost: T,
    /// No tour costs less, or if repetitions come first, none of so many or fewer.
    pub lower_bound: T,
    /// What was minimised.
    pub objective: Objective,
    /// What [`Solver::skip_uncoverable`] left out.
    pub skipped: Uncovered<V>,
}

impl<V, T: Cost> Suite<V, T> {
    /// Whether the suite is proved optimal for its objective.
    pub fn is_optimal(&self) -> bool {
        self.objective
            .is_met(self.paths.len() == self.count_lower_bound, self.cost == self.lower_bound)
    }
}

impl<V, T: Cost> Tour<V, T> {
    /// Whether the tour is proved optimal for its objective.
    pub fn is_optimal(&self) -> bool {
        let is_least = self.repetitions == self.repetitions_lower_bound;
        self.objective.is_met(is_least, self.cost == self.lower_bound)
    }
}

/// The fewest walks from `source` that together take every edge, and of those the cheapest. A walk
/// may end anywhere.
///
/// # Errors
/// As [`Solver::cover`].
pub fn cover<V: Vertex, G: GraphView<Vertex = V>, T: Cost>(
    graph: G,
    mut cost: impl FnMut(G::Edge) -> T,
    source: V,
) -> Result<Suite<V, T>, Error<V>> {
    let terms = |edge| Terms::required(cost(edge));
    Solver::new().cover(graph, terms, |_| Terms::FREE, source, Targets::Anywhere)
}

/// The cheapest closed walk from `origin` that takes every edge: a Chinese postman tour.
///
/// # Errors
/// As [`Solver::tour`].
pub fn tour<V: Vertex, G: GraphView<Vertex = V>, T: Cost>(
    graph: G,
    mut cost: impl FnMut(G::Edge) -> T,
    origin: V,
) -> Result<Tour<V, T>, Error<V>> {
    Solver::new().tour(graph, |edge| Terms::required(cost(edge)), |_| Terms::FREE, origin)
}

impl Solver {
    /// Walks from `source` to `targets` that together meet the terms. Costs must not be negative.
    ///
    /// If the graph is directed and the required edges hang together with `source`, it takes one
    /// [flow](Self::flow) and is optimal. So is one walk over a connected undirected graph, which
    /// takes a matching. With upper bounds or costs on vertices that is [searched](Self::search) for,
    /// as are the other cases, which are NP-hard.
    ///
    /// # Errors
    /// [`Error::Uncoverable`]; with upper bounds also [`Error::Unbalanced`], [`Error::Infeasible`]
    /// and [`Error::Undecided`]; [`Error::Input`] for invalid terms, an unknown vertex, a cost
    /// that overflows `T`, or more than 2²⁷ steps.
    pub fn cover<V: Vertex, G: GraphView<Vertex = V>, T: Cost>(
        &self,
        graph: G,
        edge_terms: impl FnMut(G::Edge) -> Terms<T>,
        vertex_terms: impl FnMut(V) -> Terms<T>,
        source: V,
        targets: Targets<'_, V>,
    ) -> Result<Suite<V, T>, Error<V>> {
        let budget = Budget::start(&self.search);
        let statement = Statement::read(graph, edge_terms, vertex_terms)?;
        let source = statement.graph.id(source)?;
        let targets: Vec<VertexId> = match targets {
            Targets::Anywhere => statement.vertices.ids().collect(),
            Targets::Among(targets) => targets
                .iter()
                .map(|&target| statement.graph.id(target))
                .collect::<Result<_, _>>()?,
        };
        let objective = self.objective.unwrap_or(Objective::ValueThenCost);
        let walked = solve_past_vast_costs(without_idle_loops(statement), |statement| {
            let (units, statement) = CostUnits::convert(statement)?;
            let mut model = Model::new(statement, None);
            let (owners, network) = (&mut model.problem.owners, &mut model.problem.network);
            let sink = network.supplies.push(0);
            owners.push(sink);
            for &target in &targets {
                network.arcs.push(Arc::free(model.exits[target], sink));
            }
            network.counter = Some(network.arcs.push(Arc::free(sink, source)));
            self.walks(model, &units, objective, &budget, Form::Paths)
        })?;
        Ok(walked.suite)
    }

    /// A closed walk from `origin` that meets the terms. Costs must not be negative.
    ///
    /// The origin is used each time that the tour leaves it, but an empty tour visits it too. The
    /// work is as for [`cover`](Self::cover).
    ///
    /// # Errors
    /// As [`cover`](Self::cover).
    pub fn tour<V: Vertex, G: GraphView<Vertex = V>, T: Cost>(
        &self,
        graph: G,
        edge_terms: impl FnMut(G::Edge) -> Terms<T>,
        vertex_terms: impl FnMut(V) -> Terms<T>,
        origin: V,
    ) -> Result<Tour<V, T>, Error<V>> {
        let budget = Budget::start(&self.search);
        let mut statement = Statement::read(graph, edge_terms, vertex_terms)?;
        let origin = statement.graph.id(origin)?;
        statement.vertices[origin] = statement.vertices[origin].at_origin();
        let objective = self.objective.unwrap_or(Objective::Cost);
        let walked = solve_past_vast_costs(without_idle_loops(statement), |statement| {
            let (units, statement) = CostUnits::convert(statement)?;
            let model = Model::new(statement, Some(origin));
            self.walks(model, &units, objective, &budget, Form::Tour)
        })?;
        let Walked { suite: mut rounds, count } = walked;
        Ok(Tour {
            repetitions: count,
            edges: rounds.paths.pop().unwrap_or_default(),
            repetitions_lower_bound: rounds.count_lower_bound,
            cost: rounds.cost,
            lower_bound: rounds.lower_bound,
            objective,
            skipped: rounds.skipped,
        })
    }

    /// The walks between one pass of the counter and the next.
    fn walks<V: Vertex, T: Cost>(
        &self,
        mut model: Model<V>,
        units: &CostUnits<T>,
        objective: Objective,
        budget: &Budget,
        form: Form,
    ) -> Result<Walked<V, T>, Error<V>> {
        let counter = model.problem.network.counter.expect("walks are counted");
        let start = model.problem.network.arcs[counter].ends.head;
        model.problem.start = Some(start);
        let skipped = model.close_uncoverable(counter);
        if !skipped.is_empty() && !self.skips_uncoverable {
            return Err(Error::Uncoverable(skipped));
        }
        let is_needed = form == Form::Paths || model.problem.requires_anything();
        let counting = &mut model.problem.network.arcs[counter];
        counting.lower = counting.lower.max((is_needed && counting.upper > 0).into());

        let (problem, network) = (&model.problem, &model.problem.network);
        let explain = |failure| model.explain(failure);
        let answer =
            problem.solve(objective, self.method, budget, units.unit()).map_err(explain)?;
        let amounts = answer.solution.amounts;
        if amounts.iter().map(|&amount| i128::from(amount)).sum::<i128>() > MAX_STEPS as i128 {
            return Err(graph::Error::TooLarge { what: "steps", limit: MAX_STEPS }.into());
        }
        let cost = network.cost(&amounts).map_err(explain)?;
        let least = || network.cost(&problem.lower_bounds());
        let bound = answer.cost_bound.map_or_else(least, Ok).map_err(explain)?;
        let walk = closed_walk(network, amounts, start);
        let used = walk.iter().filter_map(|&arc| model.part(arc));
        let (cost, lower_bound) =
            units.totals(used, cost, bound).ok_or(graph::Error::TotalOverflow)?;
        // The edges are the largest thing of all, so the network makes way for them.
        model.problem.network.arcs = IdVec::default();
        model.problem.trees = None;
        let rounds = walk.split_inclusive(|&arc| arc == counter);
        let count = rounds.clone().count();
        let paths = match form {
            Form::Paths => rounds.map(|arcs| model.edges(arcs)).collect(),
            Form::Tour => alloc::vec![model.edges(&walk)],
        };
        let count_lower_bound = answer.value_bound as usize;
        let suite = Suite { paths, count_lower_bound, cost, lower_bound, objective, skipped };
        Ok(Walked { suite, count })
    }
}

/// Walks, and their number. Those of a tour are joined into one path.
pub(super) struct Walked<V, T> {
    pub(super) suite: Suite<V, T>,
    pub(super) count: usize,
}

impl<V, T: Cost> Walked<V, T> {
    pub(super) fn is_optimal(&self) -> bool {
        let Suite { objective, count_lower_bound, cost, lower_bound, .. } = &self.suite;
        objective.is_met(self.count == *count_lower_bound, cost == lower_bound)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    /// At least one, even if nothing is required.
    Paths,
    /// It may be empty.
    Tour,
}

impl<T> ValidTerms<T> {
    /// Standing at the origin meets a lower bound of one.
    pub(super) fn at_origin(self) -> Self {
        Self { lower: if self.lower == 1 { 0 } else { self.lower }, ..self }
    }
}

/// A flow could meet the lower bound of a vertex by a loop alone, which no walk can.
fn without_idle_loops<V, T>(mut statement: Statement<V, T>) -> Statement<V, T> {
    for (ends, terms) in statement.graph.digraph.arcs.iter().zip(&mut statement.edges) {
        if ends.tail == ends.head && statement.vertices[ends.tail].lower == 1 {
            terms.upper = terms.lower;
        }
    }
    statement
}

impl<V: Vertex> Model<V> {
    /// Closes the arcs that are on no cycle with the counter, and lists those that were required.
    fn close_uncoverable(&mut self, counter: ArcId) -> Uncovered<V> {
        let network = &self.problem.network;
        let trees = Rc::new(Trees::new(network, counter));
        self.problem.trees = Some(trees.clone());
        let (reached, returns) = (&trees.outward.has, &trees.homeward.has);
        if !reached.contains(&false) && !returns.contains(&false) {
            return Uncovered { edges: Vec::new(), vertices: Vec::new() };
        }
        let is_lost: IdVec<ArcId, bool> = network
            .arcs
            .iter()
            .map(|arc| !reached[arc.ends.tail] || !returns[arc.ends.head])
            .collect();
        let mut is_missed: IdVec<ArcId, bool> =
            network.arcs.enumerated().map(|(id, arc)| arc.lower > 0 && is_lost[id]).collect();
        for pair in self.problem.pairs.iter_mut().filter(|p| p.arcs.iter().all(|&a| is_lost[a])) {
            is_missed[pair.arcs[0]] = pair.lower > 0;
            (pair.lower, pair.upper) = (0, 0);
        }
        for (arc, _) in self.problem.network.arcs.iter_mut().zip(is_lost.iter()).filter(|a| *a.1) {
            (arc.lower, arc.upper) = (0, 0);
        }
        let missed = is_missed.ids().filter(|&arc| is_missed[arc]);
        Uncovered {
            edges: missed.clone().filter_map(|arc| self.edge(arc)).collect(),
            vertices: missed.filter_map(|arc| Some(self.graph.vertex(self.vertex(arc)?))).collect(),
        }
    }

    /// The number by which [`CostUnits`] knows the edge or vertex of `arc`.
    fn part(&self, arc: ArcId) -> Option<usize> {
        let vertex = || Some(self.graph.digraph.arcs.len() + self.vertex(arc)?.index());
        self.edge(arc).map(|edge| edge.index).or_else(vertex)
    }
}
