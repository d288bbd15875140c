//! Reading the caller's graph into a [`Digraph`].

use alloc::sync::Arc;
use alloc::vec::Vec;

use super::{
    ArcId, Digraph, Edge, Ends, Error, GraphView, Indexed, Numbering, Shape, Vertex, VertexId,
};
use crate::support::{Id, IdVec, MAX_IDS};

/// The caller's graph as it was read. A call that needs no [`Shape`] saves its allocation.
pub(crate) struct Listing<V> {
    pub(crate) numbering: Numbering<V>,
    pub(crate) digraph: Digraph,
    /// For an undirected graph, the edge of each arc. An edge is two adjacent arcs, a loop one.
    edge_of_arc: Option<IdVec<ArcId, u32>>,
}

impl<V: Vertex> Listing<V> {
    /// Gives the graph and the weight of each arc. `weight` is called once for each edge, in order.
    pub(crate) fn read<G: GraphView<Vertex = V>, W: Clone>(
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
        let mut lists = (Vec::with_capacity(expected), Vec::with_capacity(expected));
        // Without an early exit the loop is tight, and an error is rare.
        let mut stranger = None;
        let (find, first_stranger) = (numbering.finder(), &mut stranger);
        let mut id = move |vertex| {
            find(vertex).unwrap_or_else(|| {
                first_stranger.get_or_insert(vertex);
                VertexId::default()
            })
        };
        let ends_and_weight =
            move |(from, to, edge)| (Ends { tail: id(from), head: id(to) }, weight(edge));
        lists.extend(edges.take(limit + 1).map(ends_and_weight));
        let (arcs, weights): (Vec<Ends>, Vec<W>) = lists;
        if let Some(vertex) = stranger {
            return Err(Error::UnknownVertex(vertex));
        }
        if arcs.len() > limit {
            return Err(Error::TooLarge { what: "edges", limit });
        }
        let digraph = Digraph { vertex_count: numbering.len(), arcs: arcs.into() };
        let mut listing = Self { numbering, digraph, edge_of_arc: None };
        let weights =
            if graph.is_directed() { weights.into() } else { listing.add_reverse_arcs(&weights) };
        Ok((listing, weights))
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

    /// `root` is where searches for structure begin.
    #[inline]
    pub(crate) fn into_indexed(self, root: Option<VertexId>) -> Indexed<V> {
        Indexed {
            numbering: self.numbering,
            digraph: Shape::rooted(self.digraph, root),
            edge_of_arc: self.edge_of_arc.map(Arc::new),
        }
    }

    /// As [`Indexed::name`].
    #[cold]
    pub(crate) fn name(&self, error: Error<VertexId>) -> Error<V> {
        name(&self.numbering, self.edge_of_arc.as_ref(), error)
    }
}

#[cold]
pub(super) fn name<V: Vertex>(
    numbering: &Numbering<V>,
    edge_of_arc: Option<&IdVec<ArcId, u32>>,
    error: Error<VertexId>,
) -> Error<V> {
    match error.map_vertices(|id| numbering.vertex(id)) {
        Error::InvalidWeight { edge, cause } => {
            let index = edge_of_arc.map_or(edge.index, |it| it[ArcId::new(edge.index)] as usize);
            Error::InvalidWeight { edge: Edge { index, ..edge }, cause }
        }
        error => error,
    }
}
