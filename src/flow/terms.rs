//! How a problem is stated.

use alloc::vec::Vec;

use super::Error;
use crate::algebras::{Length, Undefined};
use crate::graph::{self, GraphView, Indexed, Vertex, VertexId};
use crate::support::{IdVec, MAX_IDS};

/// How often an edge or a vertex must and may be used, and what each use costs.
///
/// A vertex is used by all that enters it or starts there. The two directions of an undirected edge
/// count together.
///
/// ```
/// use semipath::flow::Terms;
///
/// let once_or_twice = Terms::required(5).at_most(2);
/// assert_eq!((once_or_twice.lower, once_or_twice.upper), (1, Some(2)));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
#[non_exhaustive]
pub struct Terms<T> {
    /// The least number of uses.
    pub lower: u64,
    /// The greatest number of uses. One of `i64::MAX` or more is no bound.
    pub upper: Option<u64>,
    /// The cost of each use.
    pub cost: T,
    /// Whether this edge can be taken both ways even in a directed graph. A vertex ignores it.
    pub is_undirected: bool,
}

impl<T: Length> Terms<T> {
    /// No bounds and no cost.
    pub const FREE: Self = Self::optional(T::ZERO);

    /// Any number of uses.
    pub const fn optional(cost: T) -> Self {
        Self { lower: 0, upper: None, cost, is_undirected: false }
    }

    /// At least one use.
    pub const fn required(cost: T) -> Self {
        Self::optional(cost).at_least(1)
    }

    /// Sets the lower bound.
    pub const fn at_least(self, lower: u64) -> Self {
        Self { lower, ..self }
    }

    /// Sets the upper bound.
    pub const fn at_most(self, upper: u64) -> Self {
        Self { upper: Some(upper), ..self }
    }

    /// Lets an edge of a directed graph be taken both ways, which makes the graph mixed.
    pub const fn undirected(self) -> Self {
        Self { is_undirected: true, ..self }
    }

    /// The upper bound, if it is one.
    pub(super) fn limit(&self) -> Option<u64> {
        self.upper.filter(|&upper| upper < i64::MAX as u64)
    }

    fn flaw(&self) -> Option<Undefined> {
        match self.upper {
            Some(upper) if upper < self.lower => Some("its lower bound is above its upper bound"),
            _ if self.lower >= i64::MAX as u64 => Some("its lower bound must be below 2^63 - 1"),
            _ if !self.cost.is_finite() => Some("its cost is NaN or infinite"),
            _ => None,
        }
        .map(Undefined::new)
    }
}

/// Where a flow enters and leaves, which also says what its value is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Terminals<'a, V> {
    /// So much enters at each vertex, or leaves if it is negative. Repeats add up. The value is
    /// fixed: it is all that enters.
    Supplies(&'a [(V, i64)]),
    /// The value, which is not negative, enters at `source` and leaves at `target`. Either may have
    /// edges both in and out.
    Between {
        /// Where the flow enters.
        source: V,
        /// Where it leaves.
        target: V,
    },
    /// A circulation. Its value is what passes through this vertex.
    Origin(V),
}

/// Where a covering path may end. It may pass such a vertex and go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Targets<'a, V> {
    /// At any vertex.
    Anywhere,
    /// At one of these.
    Among(&'a [V]),
}

/// A graph with valid terms. Arc `i` is edge `i` the way that it is listed.
pub(super) struct Statement<V, T> {
    pub(super) graph: Indexed<V>,
    /// A loop is never undirected.
    pub(super) edges: Vec<Terms<T>>,
    pub(super) vertices: IdVec<VertexId, Terms<T>>,
}

/// The largest network made from a graph has some ten arcs for each edge and vertex.
const MAX_PARTS: usize = MAX_IDS / 16;

impl<V: Vertex, T: Length> Statement<V, T> {
    pub(super) fn read<G: GraphView<Vertex = V>>(
        graph: G,
        edge_terms: impl FnMut(G::Edge) -> Terms<T>,
        vertex_terms: impl FnMut(V) -> Terms<T>,
    ) -> Result<Self, Error<V>> {
        let is_undirected = !graph.is_directed();
        let (graph, mut edges) = Indexed::with_weights(AsListed(graph), edge_terms)?;
        if edges.len() + graph.digraph.vertex_count > MAX_PARTS {
            let what = "edges and vertices";
            return Err(graph::Error::TooLarge { what, limit: MAX_PARTS }.into());
        }
        for ((arc, ends), terms) in graph.digraph.arcs.enumerated().zip(edges.iter_mut()) {
            if let Some(cause) = terms.flaw() {
                return Err(graph::Error::InvalidWeight { edge: graph.edge(arc), cause }.into());
            }
            terms.is_undirected = (terms.is_undirected || is_undirected) && ends.tail != ends.head;
        }
        let vertices: IdVec<VertexId, _> =
            graph.numbering.vertices().iter().copied().map(vertex_terms).collect();
        if let Some((id, cause)) = vertices.ids().find_map(|id| Some((id, vertices[id].flaw()?))) {
            return Err(graph::Error::InvalidValue { vertex: graph.vertex(id), cause }.into());
        }
        Ok(Self { graph, edges: edges.into(), vertices })
    }
}

/// A graph with each edge once, whether or not it is directed.
#[derive(Clone, Copy)]
struct AsListed<G>(G);

impl<G: GraphView> GraphView for AsListed<G> {
    type Vertex = G::Vertex;
    type Edge = G::Edge;

    fn vertices(self) -> impl Iterator<Item = G::Vertex> {
        self.0.vertices()
    }

    fn edges(self) -> impl Iterator<Item = (G::Vertex, G::Vertex, G::Edge)> {
        self.0.edges()
    }
}
