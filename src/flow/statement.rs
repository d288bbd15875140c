//! Reading a graph and its terms, and refusing terms that make no sense.

use alloc::vec::Vec;

use super::{Error, Terms};
use crate::algebras::{Length, Undefined};
use crate::graph::{self, ArcId, GraphView, Indexed, Vertex, VertexId};
use crate::network::min_cost::UNLIMITED;
use crate::support::{Id, IdVec, MAX_IDS};

/// [`Terms`] with `0 <= lower <= upper` and a finite cost.
#[derive(Clone, Copy)]
pub(super) struct ValidTerms<T> {
    pub(super) lower: i64,
    /// [`UNLIMITED`] if there is no bound.
    pub(super) upper: i64,
    pub(super) cost: T,
    pub(super) is_undirected: bool,
}

impl<T: Length> ValidTerms<T> {
    pub(super) const FREE: Self =
        Self { lower: 0, upper: UNLIMITED, cost: T::ZERO, is_undirected: false };

    #[inline(always)]
    fn new(Terms { lower, upper, cost, is_undirected }: Terms<T>) -> Result<Self, Undefined> {
        let upper = upper.unwrap_or(u64::MAX);
        if upper < lower {
            Err(Undefined::new("its lower bound is above its upper bound"))
        } else if lower >= UNLIMITED as u64 {
            Err(Undefined::new("its lower bound must be below 2^63 - 1"))
        } else if !cost.is_finite() {
            Err(Undefined::new("its cost is NaN or infinite"))
        } else {
            let upper = upper.try_into().unwrap_or(UNLIMITED);
            Ok(Self { lower: lower as i64, upper, cost, is_undirected })
        }
    }

    /// The upper bound, if it is one.
    pub(super) fn limit(&self) -> Option<u128> {
        (self.upper != UNLIMITED).then_some(self.upper as u128)
    }
}

/// A graph with valid terms. Arc `i` is edge `i` the way that it is listed.
#[derive(Clone)]
pub(super) struct Statement<V, T> {
    pub(super) graph: Indexed<V>,
    /// A loop is never undirected.
    pub(super) edges: Vec<ValidTerms<T>>,
    pub(super) vertices: IdVec<VertexId, ValidTerms<T>>,
}

/// The largest network made from a graph has some ten arcs for each edge and vertex.
const MAX_PARTS: usize = MAX_IDS / 16;

impl<V: Vertex, T: Length> Statement<V, T> {
    pub(super) fn read<G: GraphView<Vertex = V>>(
        graph: G,
        mut edge_terms: impl FnMut(G::Edge) -> Terms<T>,
        mut vertex_terms: impl FnMut(V) -> Terms<T>,
    ) -> Result<Self, Error<V>> {
        let is_directed = graph.is_directed();
        let (mut count, mut flaw, mut has_undirected) = (0, None, !is_directed);
        // Checking each edge as it is read spares a pass over all of them.
        let (graph, mut edges) = Indexed::with_weights(AsListed(graph), |edge| {
            let terms = ValidTerms::new(edge_terms(edge)).unwrap_or_else(|cause| {
                flaw.get_or_insert((count, cause));
                ValidTerms::FREE
            });
            count += 1;
            has_undirected |= terms.is_undirected;
            terms
        })?;
        if edges.len() + graph.digraph.vertex_count > MAX_PARTS {
            let what = "edges and vertices";
            return Err(graph::Error::TooLarge { what, limit: MAX_PARTS }.into());
        }
        if let Some((index, cause)) = flaw {
            let edge = graph.edge(ArcId::new(index));
            return Err(graph::Error::InvalidWeight { edge, cause }.into());
        }
        if has_undirected {
            for (ends, terms) in graph.digraph.arcs.iter().zip(edges.iter_mut()) {
                terms.is_undirected =
                    (terms.is_undirected || !is_directed) && ends.tail != ends.head;
            }
        }
        let mut vertices = Vec::with_capacity(graph.digraph.vertex_count);
        for &vertex in graph.numbering.vertices() {
            let terms = ValidTerms::new(vertex_terms(vertex));
            vertices.push(terms.map_err(|cause| graph::Error::InvalidValue { vertex, cause })?);
        }
        Ok(Self { graph, edges: edges.into(), vertices: vertices.into() })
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
