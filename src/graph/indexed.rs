//! Reading the caller's graph into a [`Digraph`], and naming its parts again.

use alloc::sync::Arc;
use alloc::vec::Vec;

use super::{ArcId, Digraph, Edge, Ends, Error, GraphView, Numbering, Vertex, VertexId};
use crate::algebras::Semiring;
use crate::support::{Id, IdVec, MAX_IDS};

/// A copy of the shape of the caller's graph.
#[derive(Clone, Debug)]
pub(crate) struct Indexed<V> {
    pub(crate) numbering: Arc<Numbering<V>>,
    pub(crate) digraph: Digraph,
    /// For an undirected graph, the edge of each arc. An edge is two adjacent arcs, a loop one.
    edge_of_arc: Option<IdVec<ArcId, u32>>,
}

impl<V: Vertex> Indexed<V> {
    pub(crate) fn new(graph: impl GraphView<Vertex = V>) -> Result<Self, Error<V>> {
        Ok(Self::with_weights(graph, |_| ())?.0)
    }

    /// Also gives the weight of each arc. `weight` is called once for each edge, in order.
    pub(crate) fn with_weights<G: GraphView<Vertex = V>, W: Clone>(
        graph: G,
        mut weight: impl FnMut(G::Edge) -> W,
    ) -> Result<(Self, IdVec<ArcId, W>), Error<V>> {
        let numbering = Numbering::new(graph.vertices())?;
        let edges = graph.edges();
        let expected = edges.size_hint().1.unwrap_or(2 * numbering.len()).min(MAX_IDS);
        let (mut arcs, mut weights) = (Vec::with_capacity(expected), Vec::with_capacity(expected));
        let mut edge_of_arc = (!graph.is_directed()).then(IdVec::default);
        for (index, (from, to, edge)) in edges.enumerate() {
            let (tail, head) = (numbering.id(from)?, numbering.id(to)?);
            if arcs.len() >= MAX_IDS {
                return Err(Error::TooLarge { what: "edges", limit: MAX_IDS });
            }
            let weight = weight(edge);
            arcs.push(Ends { tail, head });
            if let Some(edge_of_arc) = &mut edge_of_arc {
                edge_of_arc.push(index as u32);
                if tail != head {
                    edge_of_arc.push(index as u32);
                    arcs.push(Ends { tail: head, head: tail });
                    weights.push(weight.clone());
                }
            }
            weights.push(weight);
        }
        let digraph = Digraph { vertex_count: numbering.len(), arcs: arcs.into() };
        Ok((Self { numbering: Arc::new(numbering), digraph, edge_of_arc }, weights.into()))
    }

    /// Appends the weight of each arc to `weights`, checking that `graph` still has this shape.
    pub(crate) fn read_weights<G: GraphView<Vertex = V>, W: Clone>(
        &self,
        graph: G,
        mut weight: impl FnMut(G::Edge) -> W,
        weights: &mut Vec<W>,
    ) -> Result<(), Error<V>> {
        if !graph.vertices().eq(self.numbering.vertices().iter().copied()) {
            return Err(Error::DifferentGraph { edge: None });
        }
        let undirected = !graph.is_directed();
        let mut arcs = self.digraph.arcs.iter();
        let mut next_is = |from, to| {
            arcs.next()
                .is_some_and(|arc| self.vertex(arc.tail) == from && self.vertex(arc.head) == to)
        };
        let mut index = 0;
        for (from, to, edge) in graph.edges() {
            let two_arcs = undirected && from != to;
            if undirected == self.is_directed()
                || !next_is(from, to)
                || (two_arcs && !next_is(to, from))
            {
                return Err(Error::DifferentGraph { edge: Some(index) });
            }
            let weight = weight(edge);
            if two_arcs {
                weights.push(weight.clone());
            }
            weights.push(weight);
            index += 1;
        }
        arcs.next().map_or(Ok(()), |_| Err(Error::DifferentGraph { edge: Some(index) }))
    }

    pub(crate) fn validate_weights<A: Semiring>(
        &self,
        algebra: &A,
        weights: &[A::Value],
    ) -> Result<(), Error<V>> {
        weights.iter().enumerate().try_for_each(|(arc, weight)| {
            algebra
                .validate(weight)
                .map_err(|cause| Error::InvalidWeight { edge: self.edge(ArcId::new(arc)), cause })
        })
    }

    pub(crate) fn is_directed(&self) -> bool {
        self.edge_of_arc.is_none()
    }

    #[inline(always)]
    pub(crate) fn id(&self, vertex: V) -> Result<VertexId, Error<V>> {
        self.numbering.id(vertex)
    }

    #[inline(always)]
    pub(crate) fn vertex(&self, id: VertexId) -> V {
        self.numbering.vertex(id)
    }

    /// The caller's name for an arc.
    pub(crate) fn edge(&self, arc: ArcId) -> Edge<V> {
        let Ends { tail, head } = self.digraph.arcs[arc];
        let index = self.edge_of_arc.as_ref().map_or(arc.index(), |edges| edges[arc] as usize);
        Edge { index, from: self.vertex(tail), to: self.vertex(head), weight: () }
    }
}
