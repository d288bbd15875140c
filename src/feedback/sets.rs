use alloc::vec::Vec;

use crate::graph::Edge;

/// Edges without which a graph has no cycle: a feedback arc set.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct EdgeSet<V, T> {
    /// The edges to cut, in the graph's order.
    pub edges: Vec<Edge<V>>,
    /// Their total cost.
    pub cost: T,
    /// No feedback set costs less.
    pub lower_bound: T,
    /// All vertices, so that every other edge leads forward. Of the vertices that could come next,
    /// it is always the one that the graph lists first.
    pub order: Vec<V>,
}

impl<V, T: PartialOrd> EdgeSet<V, T> {
    /// Whether the set is proved to be a cheapest one.
    pub fn is_optimal(&self) -> bool {
        self.lower_bound >= self.cost
    }
}

/// Vertices without which a graph has no cycle: a feedback vertex set.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct VertexSet<V, T> {
    /// The vertices to cut, in the graph's order.
    pub vertices: Vec<V>,
    /// Their total cost.
    pub cost: T,
    /// No feedback set costs less.
    pub lower_bound: T,
    /// The other vertices, so that every edge between them leads forward. Of the vertices that
    /// could come next, it is always the one that the graph lists first.
    pub order: Vec<V>,
}

impl<V, T: PartialOrd> VertexSet<V, T> {
    /// Whether the set is proved to be a cheapest one.
    pub fn is_optimal(&self) -> bool {
        self.lower_bound >= self.cost
    }
}
