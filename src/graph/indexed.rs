//! The caller's graph over ids, and the way back to the caller's names.

use alloc::sync::Arc;
use alloc::vec::Vec;

use super::listing::{self, Listing};
use super::{ArcId, Edge, Ends, Error, GraphView, Numbering, Shape, Vertex, VertexId};
use crate::algebras::Semiring;
use crate::support::{Id, IdVec};

/// A copy of your graph as a [`Shape`], with the names that its ids stand for. Vertices and edges are
/// numbered as the graph lists them. It borrows nothing, and cloning is O(1).
///
/// The [`engine`](crate::engine) has an example.
#[derive(Clone, Debug)]
pub struct Indexed<V> {
    pub(crate) numbering: Numbering<V>,
    pub(crate) digraph: Shape,
    /// As in a [`Listing`].
    pub(super) edge_of_arc: Option<Arc<IdVec<ArcId, u32>>>,
}

impl<V: Vertex> Indexed<V> {
    /// Copies `graph` in O(n + m).
    ///
    /// # Errors
    /// [`Error::UnknownVertex`], [`Error::RepeatedVertex`], [`Error::TooLarge`].
    pub fn new(graph: impl GraphView<Vertex = V>) -> Result<Self, Error<V>> {
        Ok(Self::with_weights(graph, |_| ())?.0)
    }

    /// Also gives the weight of each arc. `weight` is called once for each edge, in order.
    ///
    /// # Errors
    /// As [`new`](Self::new).
    pub fn weighted<G: GraphView<Vertex = V>, W: Clone>(
        graph: G,
        weight: impl FnMut(G::Edge) -> W,
    ) -> Result<(Self, Vec<W>), Error<V>> {
        let (indexed, weights) = Self::with_weights(graph, weight)?;
        Ok((indexed, weights.into()))
    }

    /// The graph over ids.
    #[inline]
    pub fn shape(&self) -> &Shape {
        &self.digraph
    }

    /// The id of `vertex`, in O(1).
    ///
    /// # Errors
    /// [`Error::UnknownVertex`].
    #[inline(always)]
    pub fn id(&self, vertex: V) -> Result<VertexId, Error<V>> {
        self.numbering.id(vertex)
    }

    /// Your name for a vertex.
    ///
    /// # Panics
    /// If `id` is out of range.
    #[inline(always)]
    pub fn vertex(&self, id: VertexId) -> V {
        self.numbering.vertex(id)
    }

    /// Your edge behind an arc.
    ///
    /// # Panics
    /// If `arc` is out of range.
    #[inline]
    pub fn edge(&self, arc: ArcId) -> Edge<V> {
        self.find_edge(arc).expect("the arc is in the graph")
    }

    /// An error about the [`shape`](Self::shape), in your names.
    ///
    /// # Panics
    /// If it names an id that is out of range.
    pub fn name(&self, error: Error<VertexId>) -> Error<V> {
        listing::name(&self.numbering, self.edge_of_arc.as_deref(), error)
    }

    #[inline]
    pub(crate) fn with_weights<G: GraphView<Vertex = V>, W: Clone>(
        graph: G,
        weight: impl FnMut(G::Edge) -> W,
    ) -> Result<(Self, IdVec<ArcId, W>), Error<V>> {
        let (listing, weights) = Listing::read(graph, weight)?;
        Ok((listing.into_indexed(None), weights))
    }

    /// As [`edge`](Self::edge), but it cannot panic. So where the edge goes unused it costs nothing.
    #[inline(always)]
    pub(crate) fn find_edge(&self, arc: ArcId) -> Option<Edge<V>> {
        let Ends { tail, head } = *self.digraph.arcs.get(arc.index())?;
        let index = match &self.edge_of_arc {
            Some(edges) => *edges.get(arc.index())? as usize,
            None => arc.index(),
        };
        let vertices = self.numbering.vertices();
        let from = *vertices.get(tail.index())?;
        let to = *vertices.get(head.index())?;
        Some(Edge { index, from, to, weight: () })
    }

    /// Has `work` read `items` by their ids, without copying them, and names its error. An unknown
    /// vertex ends the items, and is then the error.
    #[inline]
    pub(crate) fn by_ids<T, R>(
        &self,
        items: impl IntoIterator<Item = (V, T)>,
        work: impl FnOnce(&mut dyn Iterator<Item = (VertexId, T)>) -> Result<R, Error<VertexId>>,
    ) -> Result<R, Error<V>> {
        let mut stranger = None;
        let mut numbered = items.into_iter().map_while(|(vertex, item)| {
            let id = self.numbering.find(vertex);
            if id.is_none() {
                stranger = Some(vertex);
            }
            Some((id?, item))
        });
        let outcome = work(&mut numbered);
        match stranger {
            Some(vertex) => Err(Error::UnknownVertex(vertex)),
            None => outcome.map_err(|error| self.name(error)),
        }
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
        if self.digraph.is_shared_with(&other.digraph) {
            return Ok(());
        }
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
        self.digraph.check_weights(algebra, weights).map_err(|error| self.name(error))
    }

    pub(crate) fn checked_initial<A: Semiring>(
        &self,
        algebra: &A,
        initial: impl IntoIterator<Item = (V, A::Value)>,
    ) -> Result<Vec<(VertexId, A::Value)>, Error<V>> {
        let mut checked = Vec::new();
        for (vertex, value) in initial {
            algebra.validate(&value).map_err(|cause| Error::InvalidValue { vertex, cause })?;
            checked.push((self.id(vertex)?, value));
        }
        Ok(checked)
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

    /// The number of edges in the caller's graph.
    pub(crate) fn edge_count(&self) -> usize {
        self.digraph.arcs.ids().next_back().map_or(0, |last| self.edge(last).index + 1)
    }

    pub(crate) fn is_directed(&self) -> bool {
        self.edge_of_arc.is_none()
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
