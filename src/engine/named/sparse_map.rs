//! The result of a local query, which is also its workspace.

use alloc::vec::Vec;
use core::fmt;

use crate::algebras::Direction;
use crate::engine::iterate::{SparseLabels, TurnSet};
use crate::graph::{Edge, Error, Indexed, Vertex};

/// A value for each vertex that a query reached.
///
/// It is also the workspace of [`Searcher`](crate::iterate::Searcher) and
/// [`Factors::solve_sparse`](crate::Factors::solve_sparse). The first query takes four bytes for each
/// vertex of the graph. Pass the same map again, and a query costs only what it touches. A query
/// that fails leaves it empty.
#[derive(Clone)]
pub struct SparseMap<V, T> {
    /// `None` before the first query.
    graph: Option<Indexed<V>>,
    direction: Direction,
    pub(super) labels: SparseLabels<T>,
    /// The memory of the last worklist, in which nothing waits.
    pub(super) waiting: TurnSet,
}

impl<V: Vertex, T> SparseMap<V, T> {
    /// An empty map, for any graph.
    pub fn new() -> Self {
        Self {
            graph: None,
            direction: Direction::Forward,
            labels: SparseLabels::new(),
            waiting: TurnSet::default(),
        }
    }

    /// The value of `vertex`, in O(1). `None` if it was not reached, or is not in the graph.
    #[inline]
    pub fn get(&self, vertex: V) -> Option<&T> {
        self.labels.values.get(self.graph.as_ref()?.numbering.find(vertex)?)
    }

    /// Each vertex that was reached, with its value. After a best-first search the best come first.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = (V, &T)> {
        let entries = self.labels.values.entries().iter();
        entries.filter_map(|(id, value)| Some((self.graph.as_ref()?.vertex(*id), value)))
    }

    /// The number of vertices that were reached.
    pub fn len(&self) -> usize {
        self.labels.values.entries().len()
    }

    /// Whether no vertex was reached.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The edges, in order, of the best path for `vertex`. `None` unless a best-first search reached
    /// it. Takes O(1) for each edge.
    pub fn path(&self, vertex: V) -> Option<Vec<Edge<V>>> {
        let graph = self.graph.as_ref()?;
        let (mut end, mut edges) = (graph.numbering.find(vertex)?, Vec::new());
        while let Some(arc) = *self.labels.parents.get(self.labels.values.place(end)?)? {
            edges.push(graph.edge(arc));
            end = graph.digraph.arcs[arc].along(self.direction).0;
        }
        if self.direction == Direction::Forward {
            edges.reverse();
        }
        Some(edges)
    }

    /// Empties the map, and has `query` fill it.
    pub(super) fn fill(
        &mut self,
        graph: &Indexed<V>,
        direction: Direction,
        query: impl FnOnce(&mut Self) -> Result<(), Error<V>>,
    ) -> Result<(), Error<V>> {
        if self.graph.as_ref().is_none_or(|own| !own.digraph.is_shared_with(&graph.digraph)) {
            self.graph = Some(graph.clone());
        }
        self.direction = direction;
        self.labels.reset(graph.digraph.vertex_count);
        query(self).inspect_err(|_| self.labels.values.truncate(0))
    }
}

impl<V: Vertex, T> Default for SparseMap<V, T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<V: Vertex, T: fmt::Debug> fmt::Debug for SparseMap<V, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}
