//! The definition of a valid marking, which shares no code with the methods.

use alloc::vec::Vec;

use super::Error;
use super::answer::MarkingInput;
use super::problem::{Kind, shortest_paths};
use crate::algebras::Direction;
use crate::graph::{ArcId, Edge, Ends, GraphView, Indexed, Vertex, VertexId, mark_reached};
use crate::search::Cost;
use crate::support::{Groups, Id, IdVec};

/// Checks that the marks `take` and `avoid` force a run from `source` to `target`, and returns
/// their cost. A vertex may have several T marks; the run then takes any one of them. Takes O(m).
///
/// # Errors
/// [`Error::Escapes`] with a shortest run that goes astray; [`Error::UnknownEdge`],
/// [`Error::Unmarkable`] or [`Error::MarkedTwice`] for a faulty mark; [`Error::Input`] as for
/// [`Solver::mark`](super::Solver::mark).
pub fn check<V: Vertex, G: GraphView<Vertex = V>, T: Cost>(
    graph: G,
    cost: impl FnMut(G::Edge) -> Option<T>,
    source: V,
    target: V,
    take: &[Edge<V>],
    avoid: &[Edge<V>],
) -> Result<T, Error<V>> {
    let MarkingInput { graph, costs, source } = MarkingInput::read(graph, cost, source, None)?;
    let (digraph, goal) = (&graph.digraph, graph.id(target)?);
    let arcs_of_edge: Groups<ArcId, ArcId> = Groups::new(
        graph.edge_count(),
        digraph.arcs.ids().map(|arc| (ArcId::new(graph.edge(arc).index), arc)),
    );
    let mut marks = IdVec::filled(None, digraph.arcs.len());
    let mut must_take = IdVec::filled(false, digraph.vertex_count);
    for (edges, kind) in [(take, Kind::Take), (avoid, Kind::Avoid)] {
        for &edge in edges {
            let arc = find(&graph, &arcs_of_edge, edge).ok_or(Error::UnknownEdge(edge))?;
            costs.units[arc.index()].ok_or(Error::Unmarkable(edge))?;
            if marks[arc].replace(kind).is_some() {
                return Err(Error::MarkedTwice(edge));
            }
            must_take[digraph.arcs[arc].tail] |= kind == Kind::Take;
        }
    }

    let is_open = |(arc, ends): (ArcId, &Ends)| {
        ends.tail != goal && marks[arc].map_or(!must_take[ends.tail], |kind| kind == Kind::Take)
    };
    let open = digraph.arcs.enumerated().filter(|&arc| is_open(arc));
    let predecessors = Groups::new(digraph.vertex_count, open.map(|(_, e)| (e.head, e.tail)));
    let reaches_goal = mark_reached(&predecessors, [goal]);
    let lengths = digraph.arcs.enumerated().map(|arc| is_open(arc).then_some(1));
    let steps = shortest_paths(digraph, Direction::Forward, lengths, source);
    let astray = |vertex: VertexId| {
        Some((steps[vertex].finite().filter(|_| !reaches_goal[vertex])?, vertex))
    };
    if let Some((_, stranded)) = digraph.vertex_ids().filter_map(astray).min() {
        let arcs = steps.path(stranded).unwrap_or_default();
        let path: Vec<_> = arcs.into_iter().map(|arc| graph.edge(arc)).collect();
        return Err(Error::Escapes { target, stranded: graph.vertex(stranded), path });
    }
    let marked = marks.enumerated().filter_map(|(arc, mark)| mark.map(|_| arc.index()));
    Ok(costs.cost_and_bound(marked, 0).ok_or(crate::Error::TotalOverflow)?.0)
}

fn find<V: Vertex>(
    graph: &Indexed<V>,
    arcs_of_edge: &Groups<ArcId, ArcId>,
    edge: Edge<V>,
) -> Option<ArcId> {
    let arcs =
        (edge.index < arcs_of_edge.key_count()).then(|| &arcs_of_edge[ArcId::new(edge.index)])?;
    arcs.iter().copied().find(|&arc| graph.edge(arc) == edge)
}
