//! A graph without the edges that an infinite length closes.

use semipath::algebras::Length;
use semipath::graph::{Edge, GraphView};
use semipath::io::GraphFile;

/// A closed edge stays as a loop of length zero, which no best path takes. So the others keep their indices.
#[derive(Clone, Copy)]
pub struct OpenEdges<'a> {
    pub file: &'a GraphFile,
    pub is_closed: &'a dyn Fn(Edge<u32>) -> bool,
}

impl OpenEdges<'_> {
    pub fn lengths<T: Length>(self, length: impl Fn(Edge<u32>) -> T) -> impl Fn(Edge<u32>) -> T {
        move |edge| if (self.is_closed)(edge) { T::ZERO } else { length(edge) }
    }
}

impl GraphView for OpenEdges<'_> {
    type Vertex = u32;
    type Edge = Edge<u32>;

    fn vertices(self) -> impl Iterator<Item = u32> {
        self.file.vertices()
    }

    fn edges(self) -> impl Iterator<Item = (u32, u32, Edge<u32>)> {
        let edges = self.file.edges();
        edges.map(move |(from, to, edge)| {
            (from, if (self.is_closed)(edge) { from } else { to }, edge)
        })
    }

    fn is_directed(self) -> bool {
        self.file.is_directed()
    }
}
