use super::Error;
use super::input::{cycle_among, read_graph};
use crate::graph::{ArcId, Edge, GraphView, Vertex};
use crate::support::{Id, IdVec};

/// Checks that no cycle is left without these edges, in O(n + m).
///
/// # Errors
/// [`Error::CycleRemains`] with such a cycle; [`Error::UnknownEdge`], [`Error::Undirected`];
/// [`Error::Input`] if an edge leaves the graph.
pub fn check_edge_set<V: Vertex>(
    graph: impl GraphView<Vertex = V>,
    edges: &[Edge<V>],
) -> Result<(), Error<V>> {
    let (graph, mut is_cut) = read_graph(graph, |_| false)?;
    for &edge in edges {
        if edge.index >= is_cut.len() || graph.edge(ArcId::new(edge.index)) != edge {
            return Err(Error::UnknownEdge(edge));
        }
        is_cut[ArcId::new(edge.index)] = true;
    }
    cycle_among(&graph, |arc| !is_cut[arc]).map_or(Ok(()), |cycle| Err(Error::CycleRemains(cycle)))
}

/// Checks that no cycle is left without these vertices, in O(n + m).
///
/// # Errors
/// [`Error::CycleRemains`] with such a cycle; [`Error::Undirected`]; [`Error::Input`] for a vertex
/// that is not in the graph.
pub fn check_vertex_set<V: Vertex>(
    graph: impl GraphView<Vertex = V>,
    vertices: &[V],
) -> Result<(), Error<V>> {
    let (graph, _) = read_graph(graph, |_| ())?;
    let mut is_cut = IdVec::filled(false, graph.digraph.vertex_count);
    for &vertex in vertices {
        is_cut[graph.id(vertex)?] = true;
    }
    let cycle = cycle_among(&graph, |arc| !is_cut[graph.digraph.arcs[arc].tail]);
    cycle.map_or(Ok(()), |cycle| Err(Error::CycleRemains(cycle)))
}
