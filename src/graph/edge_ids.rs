//! The caller's own ids for edges.

use alloc::format;
use alloc::vec::Vec;
use core::fmt::{self, Debug};
use core::hash::Hash;

use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

use super::{Error, GraphView, Indexed, Vertex};

/// The caller's name for an edge: an `EdgeIndex`, an instruction, a pair of vertices.
pub trait EdgeId: Clone + Eq + Hash + Debug {}

impl<K: Clone + Eq + Hash + Debug> EdgeId for K {}

/// Your own id of each edge, for updates. [`Plan::edge_ids`](crate::Plan::edge_ids) and
/// [`BestPaths::edge_ids`](crate::paths::BestPaths::edge_ids) make one. It borrows nothing.
///
/// ```
/// use petgraph::{stable_graph::StableGraph, visit::EdgeRef};
/// use semipath::Plan;
/// use semipath::algebras::{Distance, MinPlus};
///
/// let mut graph = StableGraph::<(), u32>::from_edges([(0, 1, 9), (0, 1, 5), (1, 2, 1)]);
/// graph.remove_edge(0.into()); // Ids and places in the listing now differ.
///
/// let plan = Plan::new(&graph)?;
/// let ids = plan.edge_ids(&graph, |edge| edge.id())?;
/// let mut lengths = plan.factor(&graph, MinPlus::new(), |edge| (*edge.weight()).into())?;
/// lengths.update_edges(&ids, [(1.into(), Distance::Finite(2))])?;
/// assert_eq!(lengths.between(0.into(), 2.into())?, Distance::Finite(3));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct EdgeIds<V, K> {
    graph: Indexed<V>,
    indices: HashMap<K, u32, FxBuildHasher>,
}

impl<V: Vertex, K: EdgeId> EdgeIds<V, K> {
    pub(crate) fn new<G: GraphView<Vertex = V>>(
        indexed: &Indexed<V>,
        graph: G,
        id: impl FnMut(G::Edge) -> K,
    ) -> Result<Self, Error<V>> {
        let mut ids = Vec::new();
        indexed.read_edges(graph, id, &mut ids)?;
        let mut indices = HashMap::with_capacity_and_hasher(ids.len(), FxBuildHasher);
        for (index, id) in (0..).zip(ids) {
            if let Some((id, _)) = indices.get_key_value(&id) {
                return Err(Error::RepeatedEdgeId(format!("{id:?}")));
            }
            indices.insert(id, index);
        }
        Ok(Self { graph: indexed.clone(), indices })
    }

    /// The [place](super::Edge::index) of an edge in the graph's listing, in O(1).
    ///
    /// # Errors
    /// [`Error::UnknownEdgeId`].
    pub fn index(&self, id: &K) -> Result<usize, Error<V>> {
        let index = self.indices.get(id).ok_or_else(|| Error::UnknownEdgeId(format!("{id:?}")))?;
        Ok(*index as usize)
    }

    /// `changes` to `graph`, by their places in its listing.
    pub(crate) fn by_index<W>(
        &self,
        graph: &Indexed<V>,
        changes: impl IntoIterator<Item = (K, W)>,
    ) -> Result<Vec<(usize, W)>, Error<V>> {
        self.graph.check_same(graph)?;
        changes.into_iter().map(|(id, weight)| Ok((self.index(&id)?, weight))).collect()
    }
}

impl<V, K> Debug for EdgeIds<V, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("EdgeIds").field("edges", &self.indices.len()).finish()
    }
}
