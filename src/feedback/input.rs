//! Reads and checks the caller's graph and costs.

use alloc::vec::Vec;

use super::Error;
use super::problem::{ArcProblem, UNCUTTABLE, VertexProblem};
use crate::graph::{ArcId, Edge, GraphView, Indexed, Vertex, VertexId};
use crate::search::{Cost, WholeCosts};
use crate::support::{Id, IdVec, MAX_IDS};

pub(super) struct FeedbackInput<V, T, P> {
    pub(super) graph: Indexed<V>,
    pub(super) costs: WholeCosts<T>,
    pub(super) problem: P,
}

pub(super) fn read_edges<V: Vertex, G: GraphView<Vertex = V>, T: Cost>(
    graph: G,
    cost: impl FnMut(G::Edge) -> Option<T>,
) -> Result<FeedbackInput<V, T, ArcProblem>, Error<V>> {
    let (graph, costs) = read_graph(graph, cost)?;
    let has_cycle = |is_kept: &dyn Fn(usize) -> bool| {
        graph.shape().find_cycle(|arc| is_kept(arc.index())).is_some()
    };
    let costs = WholeCosts::without_vast(costs.into(), has_cycle).map_err(|(arc, cause)| {
        crate::Error::InvalidWeight { edge: graph.edge(ArcId::new(arc)), cause }
    })?;
    let problem =
        ArcProblem { digraph: crate::graph::Digraph::clone(graph.shape()), costs: units(&costs) };
    match cycle_among(&graph, |arc| problem.costs[arc] == UNCUTTABLE) {
        Some(cycle) => Err(Error::UncuttableCycle(cycle)),
        None => Ok(FeedbackInput { graph, costs, problem }),
    }
}

pub(super) fn read_vertices<V: Vertex, T: Cost>(
    graph: impl GraphView<Vertex = V>,
    cost: impl FnMut(V) -> Option<T>,
) -> Result<FeedbackInput<V, T, VertexProblem>, Error<V>> {
    let (graph, _) = read_graph(graph, |_| ())?;
    let costs = graph.digraph.vertex_ids().map(|id| graph.vertex(id)).map(cost).collect();
    let has_cycle = |is_kept: &dyn Fn(usize) -> bool| {
        graph.shape().find_cycle(|arc| is_kept(graph.digraph.arcs[arc].tail.index())).is_some()
    };
    let costs = WholeCosts::without_vast(costs, has_cycle).map_err(|(id, cause)| {
        crate::Error::InvalidValue { vertex: graph.vertex(VertexId::new(id)), cause }
    })?;
    let problem = VertexProblem::new(&graph.digraph, units(&costs));
    match cycle_among(&graph, |arc| !problem.is_cuttable(graph.digraph.arcs[arc].tail)) {
        Some(cycle) => Err(Error::UncuttableCycle(cycle)),
        None => Ok(FeedbackInput { graph, costs, problem }),
    }
}

pub(super) fn read_graph<V: Vertex, G: GraphView<Vertex = V>, W: Clone>(
    graph: G,
    weight: impl FnMut(G::Edge) -> W,
) -> Result<(Indexed<V>, IdVec<ArcId, W>), Error<V>> {
    // A graph may be split and then subdivided.
    const LIMIT: usize = MAX_IDS / 4;
    if !graph.is_directed() {
        return Err(Error::Undirected);
    }
    let (graph, weights) = Indexed::with_weights(graph, weight)?;
    if graph.digraph.vertex_count + weights.len() > LIMIT {
        return Err(crate::Error::TooLarge { what: "vertices and edges", limit: LIMIT }.into());
    }
    Ok((graph, weights))
}

pub(super) fn cycle_among<V: Vertex>(
    graph: &Indexed<V>,
    keep: impl Fn(ArcId) -> bool,
) -> Option<Vec<Edge<V>>> {
    Some(graph.shape().find_cycle(keep)?.into_iter().map(|arc| graph.edge(arc)).collect())
}

fn units<I, T>(costs: &WholeCosts<T>) -> IdVec<I, u64> {
    costs.units.iter().map(|units| units.unwrap_or(UNCUTTABLE)).collect()
}
