//! The only file that knows petgraph.

use core::any::type_name;

use petgraph::visit::{EdgeRef, GraphProp, IntoEdgeReferences, IntoNodeIdentifiers, NodeIndexable};

use super::{GraphView, Vertex};

impl<G> GraphView for G
where
    G: NodeIndexable + IntoNodeIdentifiers + IntoEdgeReferences + GraphProp,
    G::NodeId: Vertex,
{
    type Vertex = G::NodeId;
    type Edge = G::EdgeRef;

    #[inline]
    fn vertices(self) -> impl Iterator<Item = G::NodeId> {
        self.node_identifiers()
    }

    #[inline]
    fn edges(self) -> impl Iterator<Item = (G::NodeId, G::NodeId, G::EdgeRef)> {
        let doubled = !GraphProp::is_directed(&self) && is_undirected_csr::<G::EdgeRef>();
        self.edge_references()
            .map(|edge| (edge.source(), edge.target(), edge))
            .filter(move |&(from, to, _)| !doubled || self.to_index(from) <= self.to_index(to))
    }

    fn is_directed(self) -> bool {
        GraphProp::is_directed(&self)
    }
}

/// An undirected `Csr` lists each edge from both ends, and every other container lists it once. No
/// trait tells them apart, and the listing looks the same as that of two parallel edges. The name
/// of the edge type does, under any adaptor.
fn is_undirected_csr<E>() -> bool {
    let name = type_name::<E>();
    name.contains("petgraph::csr::EdgeReference") && name.contains("petgraph::Undirected")
}
