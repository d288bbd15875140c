use alloc::sync::Arc;
use alloc::vec::Vec;

use crate::algebras::{Direction, Reals, Reliability};
use crate::graph::{
    ArcId, Components, Digraph, Ends, Error, GraphView, Indexed, Vertex, VertexId, VertexMap,
    mark_reached,
};
use crate::support::IdVec;
use crate::{Factors, Planner};

/// Probabilities printed to six places can sum to this much more than 1.
const EXCESS_TOLERANCE: f64 = 1e-5;
/// A smaller chance of stopping is taken for the rounding of a sum that should be 1.
const LEAK_TOLERANCE: f64 = 1e-12;

/// The expected number of visits to each vertex, for a walk from `start`. On a control-flow graph
/// with branch probabilities, these are the block frequencies.
///
/// Where the probabilities out of a vertex sum to less than 1, the walk may stop. A vertex of a closed
/// class, which the walk can enter but never leave, has infinitely many visits. A reducible graph
/// takes O(m α(m, n)) operations.
///
/// # Errors
/// [`Error::InvalidWeight`] or [`Error::ExcessProbability`] unless the weights are probabilities;
/// [`Error::StarFailed`] if the chance of leaving a cycle is lost in rounding; [`Error::Overflow`],
/// [`Error::FillLimit`], [`Error::UnknownVertex`].
pub fn expected_visits<V: Vertex, G: GraphView<Vertex = V>>(
    graph: G,
    probability: impl FnMut(G::Edge) -> f64,
    start: V,
) -> Result<VertexMap<V, f64>, Error<V>> {
    let chain = Chain::read(graph, probability)?;
    let successors = chain.digraph.neighbours(Direction::Forward);
    let reached = mark_reached(&successors, [chain.graph.id(start)?]);
    let closed = chain.closed_classes(&Components::new(&successors));
    let visits = chain
        .factor(Planner::new().root(start), |arc| reached[arc.tail] && !closed[arc.tail])?
        .from(start)?;
    let visits = chain.digraph.vertex_ids().map(|vertex| match *visits.at(vertex) {
        _ if reached[vertex] && closed[vertex] => Ok(f64::INFINITY),
        visits if visits.is_finite() => Ok(visits),
        _ => Err(Error::Overflow(chain.graph.vertex(vertex))),
    });
    Ok(VertexMap::in_order(&chain.graph.numbering, visits.collect::<Result<_, _>>()?))
}

/// For each vertex, the probability that a walk from it ever arrives at one of `targets`. Closed
/// classes are allowed.
///
/// # Errors
/// As [`expected_visits`].
pub fn reach_probability<V: Vertex, G: GraphView<Vertex = V>>(
    graph: G,
    probability: impl FnMut(G::Edge) -> f64,
    targets: impl IntoIterator<Item = V>,
) -> Result<VertexMap<V, f64>, Error<V>> {
    let chain = Chain::read(graph, probability)?;
    let mut is_target = IdVec::filled(false, chain.digraph.vertex_count);
    for target in targets {
        is_target[chain.graph.id(target)?] = true;
    }
    let targets = chain.digraph.vertex_ids().filter(|&vertex| is_target[vertex]);
    let hopeful = mark_reached(&chain.digraph.neighbours(Direction::Backward), targets.clone());
    let factors = chain.factor(Planner::new(), |arc| hopeful[arc.head] && !is_target[arc.tail])?;
    Ok(factors
        .solve_backward(targets.map(|target| (chain.graph.vertex(target), 1.0)))?
        .map(|chance| chance.min(1.0)))
}

struct Chain<V> {
    graph: Indexed<V>,
    /// The arcs that can be taken, and their probabilities.
    digraph: Digraph,
    probabilities: IdVec<ArcId, f64>,
    totals: IdVec<VertexId, f64>,
}

impl<V: Vertex> Chain<V> {
    fn read<G: GraphView<Vertex = V>>(
        graph: G,
        probability: impl FnMut(G::Edge) -> f64,
    ) -> Result<Self, Error<V>> {
        let (graph, weights) = Indexed::with_weights(graph, probability)?;
        graph.validate_weights(&Reliability, &weights)?;
        let arcs = graph
            .digraph
            .arcs
            .iter()
            .copied()
            .zip(weights.iter().copied())
            .filter(|arc| arc.1 > 0.0);
        let mut totals = IdVec::filled(0.0, graph.digraph.vertex_count);
        arcs.clone().for_each(|(arc, probability)| totals[arc.tail] += probability);
        if let Some((vertex, _)) =
            totals.enumerated().find(|&(_, &total)| total > 1.0 + EXCESS_TOLERANCE)
        {
            return Err(Error::ExcessProbability(graph.vertex(vertex)));
        }
        let (arcs, probabilities): (Vec<_>, Vec<_>) =
            arcs.map(|(arc, probability)| (arc, probability / totals[arc.tail].max(1.0))).unzip();
        Ok(Self {
            digraph: Digraph { vertex_count: totals.len(), arcs: arcs.into() },
            probabilities: probabilities.into(),
            totals,
            graph,
        })
    }

    /// Marks the strong components that no arc leaves and in which the walk never stops.
    fn closed_classes(&self, components: &Components) -> IdVec<VertexId, bool> {
        let labels = components.labels();
        let mut is_closed = alloc::vec![true; labels.len()];
        let leaving = self
            .digraph
            .arcs
            .iter()
            .filter(|arc| labels[arc.tail] != labels[arc.head])
            .map(|arc| arc.tail);
        let stopping =
            self.totals.ids().filter(|&vertex| self.totals[vertex] < 1.0 - LEAK_TOLERANCE);
        leaving.chain(stopping).for_each(|vertex| is_closed[labels[vertex] as usize] = false);
        labels.iter().map(|&label| is_closed[label as usize]).collect()
    }

    fn factor(
        &self,
        planner: Planner<V>,
        keep: impl Fn(Ends) -> bool,
    ) -> Result<Factors<V, Reals>, Error<V>> {
        let kept =
            self.digraph.arcs.iter().zip(self.probabilities.iter()).filter(|(arc, _)| keep(**arc));
        let (arcs, weights): (Vec<Ends>, Vec<f64>) = kept.unzip();
        let graph = self
            .graph
            .with_arcs(Digraph { vertex_count: self.digraph.vertex_count, arcs: arcs.into() });
        Factors::new(planner.plan_indexed(Arc::new(graph))?, Reals::new(), weights)
    }
}
