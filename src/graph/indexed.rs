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
        let limit = if graph.is_directed() { MAX_IDS } else { MAX_IDS / 2 };
        let (least, most) = edges.size_hint();
        if least > limit {
            return Err(Error::TooLarge { what: "edges", limit });
        }
        let expected = most.unwrap_or(2 * numbering.len()).min(limit);
        let (mut arcs, mut weights) = (Vec::with_capacity(expected), Vec::with_capacity(expected));
        // Without an early exit the loop is tight, and an error is rare.
        let mut stranger = None;
        let mut id = |vertex| {
            numbering.find(vertex).unwrap_or_else(|| {
                stranger.get_or_insert(vertex);
                VertexId::default()
            })
        };
        arcs.extend(edges.take(limit + 1).map(|(from, to, edge)| {
            weights.push(weight(edge));
            Ends { tail: id(from), head: id(to) }
        }));
        if let Some(vertex) = stranger {
            return Err(Error::UnknownVertex(vertex));
        }
        if arcs.len() > limit {
            return Err(Error::TooLarge { what: "edges", limit });
        }
        let digraph = Digraph { vertex_count: numbering.len(), arcs: arcs.into() };
        let mut indexed = Self { numbering: Arc::new(numbering), digraph, edge_of_arc: None };
        let weights =
            if graph.is_directed() { weights.into() } else { indexed.add_reverse_arcs(&weights) };
        Ok((indexed, weights))
    }

    fn add_reverse_arcs<W: Clone>(&mut self, edge_weights: &[W]) -> IdVec<ArcId, W> {
        let edge_of_arc = self.edge_of_arc.insert(IdVec::default());
        for (edge, &Ends { tail, head }) in
            (0..).zip(core::mem::take(&mut self.digraph.arcs).iter())
        {
            for ends in &[Ends { tail, head }, Ends { tail: head, head: tail }]
                [..1 + usize::from(tail != head)]
            {
                self.digraph.arcs.push(*ends);
                edge_of_arc.push(edge);
            }
        }
        edge_of_arc.iter().map(|&edge| edge_weights[edge as usize].clone()).collect()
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
