//! Reading the caller's graph into a [`Digraph`], and naming its parts again.

use alloc::vec::Vec;

use super::{ArcId, Digraph, Edge, Ends, Error, GraphView, Numbering, Vertex, VertexId};
use crate::algebras::Semiring;
use crate::support::{Id, IdVec, MAX_IDS};

/// A copy of the shape of the caller's graph.
#[derive(Clone, Debug)]
pub(crate) struct Indexed<V> {
    pub(crate) numbering: Numbering<V>,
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
        lists.extend(
            edges
                .take(limit + 1)
                .map(move |(from, to, edge)| (Ends { tail: id(from), head: id(to) }, weight(edge))),
        );
        let (arcs, weights): (Vec<Ends>, Vec<W>) = lists;
        if let Some(vertex) = stranger {
            return Err(Error::UnknownVertex(vertex));
        }
        if arcs.len() > limit {
            return Err(Error::TooLarge { what: "edges", limit });
        }
        let digraph = Digraph { vertex_count: numbering.len(), arcs: arcs.into() };
        let mut indexed = Self { numbering, digraph, edge_of_arc: None };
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
    #[inline]
    pub(crate) fn read_weights<G: GraphView<Vertex = V>, W: Clone>(
        &self,
        graph: G,
        weight: impl FnMut(G::Edge) -> W,
        weights: &mut Vec<W>,
    ) -> Result<(), Error<V>> {
        let start = weights.len();
        self.read_edges(graph, weight, weights)?;
        if let Some(edge_of_arc) = &self.edge_of_arc {
            let by_edge = weights.split_off(start);
            weights.extend(edge_of_arc.iter().map(|&edge| by_edge[edge as usize].clone()));
        }
        Ok(())
    }

    /// As [`read_weights`](Self::read_weights), once for each edge.
    #[inline]
    pub(super) fn read_edges<G: GraphView<Vertex = V>, W>(
        &self,
        graph: G,
        mut weight: impl FnMut(G::Edge) -> W,
        weights: &mut Vec<W>,
    ) -> Result<(), Error<V>> {
        let (vertices, arcs): (&[V], &[Ends]) = (self.numbering.vertices(), &self.digraph.arcs);
        let (undirected, start) = (!graph.is_directed(), weights.len());
        let mut differs = (undirected == self.is_directed()).then_some(0);
        let (mut next, first_difference) = (0, &mut differs);
        weights.extend(graph.edges().enumerate().map(move |(index, (from, to, edge))| {
            if !arcs.get(next).is_some_and(|arc| {
                vertices[arc.tail.index()] == from && vertices[arc.head.index()] == to
            }) {
                first_difference.get_or_insert(index);
            }
            next += 1 + usize::from(undirected && from != to);
            weight(edge)
        }));
        // After the edges, so that the cache misses of the two overlap.
        if !graph.vertices().eq(self.numbering.vertices().iter().copied()) {
            return Err(Error::DifferentGraph { edge: None });
        }
        let (found, expected) = (weights.len() - start, self.edge_count());
        if let Some(index) = differs.or((found != expected).then_some(found)) {
            return Err(Error::DifferentGraph { edge: Some(index) });
        }
        Ok(())
    }

    /// Checks that the two list the same vertices and edges.
    pub(super) fn check_same(&self, other: &Self) -> Result<(), Error<V>> {
        if !self.numbering.agrees_with(&other.numbering) {
            return Err(Error::DifferentGraph { edge: None });
        }
        let [own, others] =
            [self, other].map(|graph| graph.digraph.arcs.ids().map(|arc| graph.edge(arc)));
        let differing = own.zip(others).find(|(own, other)| own != other).map(|pair| pair.0.index);
        let counts = [self.edge_count(), other.edge_count()];
        let is_longer = self.digraph.arcs.len() != other.digraph.arcs.len();
        match differing.or(is_longer.then(|| counts[0].min(counts[1]))) {
            Some(index) => Err(Error::DifferentGraph { edge: Some(index) }),
            None => Ok(()),
        }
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

    /// Refuses a result in which a value `has_overflowed`.
    #[inline]
    pub(crate) fn check_range<'a, T: 'a>(
        &self,
        mut values: impl Iterator<Item = (VertexId, &'a T)>,
        has_overflowed: impl Fn(&T) -> bool,
    ) -> Result<(), Error<V>> {
        let first = values.find(|(_, value)| has_overflowed(value));
        first.map_or(Ok(()), |(id, _)| Err(Error::Overflow(self.vertex(id))))
    }

    pub(crate) fn checked_start<A: Semiring>(
        &self,
        algebra: &A,
        vertex: V,
        value: &A::Value,
    ) -> Result<VertexId, Error<V>> {
        algebra.validate(value).map_err(|cause| Error::InvalidValue { vertex, cause })?;
        self.id(vertex)
    }

    pub(crate) fn checked_initial<A: Semiring>(
        &self,
        algebra: &A,
        initial: impl IntoIterator<Item = (V, A::Value)>,
    ) -> Result<Vec<(VertexId, A::Value)>, Error<V>> {
        initial
            .into_iter()
            .map(|(vertex, value)| Ok((self.checked_start(algebra, vertex, &value)?, value)))
            .collect()
    }

    /// The one or two arcs of the caller's edge `index`, if `weight` would be valid for it.
    pub(crate) fn checked_arcs<A: Semiring>(
        &self,
        index: usize,
        algebra: &A,
        weight: &A::Value,
    ) -> Result<impl Iterator<Item = ArcId> + use<V, A>, Error<V>> {
        let arcs = self.arcs_of(index).ok_or(Error::UnknownEdge(index))?;
        if let (Err(cause), Some(first)) = (algebra.validate(weight), arcs.clone().next()) {
            return Err(Error::InvalidWeight { edge: self.edge(first), cause });
        }
        Ok(arcs)
    }

    /// The one or two arcs of the caller's edge `index`, if there is one.
    pub(crate) fn arcs_of(
        &self,
        index: usize,
    ) -> Option<impl Iterator<Item = ArcId> + Clone + use<V>> {
        let first_of = |index| {
            self.edge_of_arc
                .as_ref()
                .map_or(index, |edges| edges.partition_point(|&edge| (edge as usize) < index))
        };
        (index < self.edge_count()).then(|| (first_of(index)..first_of(index + 1)).map(ArcId::new))
    }

    /// A directed graph on the same vertices.
    pub(crate) fn with_arcs(&self, digraph: Digraph) -> Self {
        Self { numbering: self.numbering.clone(), digraph, edge_of_arc: None }
    }

    /// The number of edges in the caller's graph.
    pub(crate) fn edge_count(&self) -> usize {
        self.digraph.arcs.ids().next_back().map_or(0, |last| self.edge(last).index + 1)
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

/// A weight function that cannot fail, which keeps the loops that read a graph tight. Once `weight`
/// has failed it is not called again: its error is in `outcome`, and `filler` gives the other weights.
pub(crate) fn first_error<Edge, W, E>(
    mut weight: impl FnMut(Edge) -> Result<W, E>,
    filler: impl Fn() -> W,
    outcome: &mut Result<(), E>,
) -> impl FnMut(Edge) -> W {
    move |edge| match outcome.is_ok().then(|| weight(edge)) {
        Some(Ok(weight)) => weight,
        Some(Err(error)) => {
            *outcome = Err(error);
            filler()
        }
        None => filler(),
    }
}
