use core::fmt::{self, Debug};
use core::hash::Hash;

/// The caller's name for a vertex: a node index, a block id, a number or a `&str`.
///
/// Ids that wrap a small integer are looked up without hashing.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot name a vertex",
    note = "add `#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]` to it"
)]
pub trait Vertex: Copy + Eq + Hash + Debug {}

#[diagnostic::do_not_recommend]
impl<V: Copy + Eq + Hash + Debug> Vertex for V {}

/// A cheap handle to a graph, usually a reference. It must list the same vertices and edges in the
/// same order each time.
///
/// ```
/// use semipath::graph::{GraphView, dominators};
///
/// struct Function {
///     jumps: Vec<Vec<usize>>,
/// }
///
/// impl GraphView for &Function {
///     type Vertex = usize;
///     type Edge = ();
///
///     fn vertices(self) -> impl Iterator<Item = usize> {
///         0..self.jumps.len()
///     }
///     fn edges(self) -> impl Iterator<Item = (usize, usize, ())> {
///         let blocks = self.jumps.iter().enumerate();
///         blocks.flat_map(|(from, targets)| targets.iter().map(move |&to| (from, to, ())))
///     }
/// }
///
/// let function = Function { jumps: vec![vec![1, 2], vec![2], vec![]] };
/// assert_eq!(dominators(&function, 0)?.immediate(2)?, Some(0));
/// # Ok::<(), semipath::Error<usize>>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a graph that semipath can read",
    note = "pass a reference to a petgraph container, `EdgeList::new(vertex_count, &edges)` or `&Successors::new(vertices, successors)`",
    note = "if your vertices are a newtype such as `Block(u32)`, pass `EdgeList::with_ids(vertex_count, Block, &edges)`"
)]
pub trait GraphView: Copy {
    /// The id by which results are indexed.
    type Vertex: Vertex;
    /// What a weight function is shown of an edge.
    type Edge;

    /// Every vertex, once.
    fn vertices(self) -> impl Iterator<Item = Self::Vertex>;

    /// Every edge as `(from, to, edge)`, an undirected edge once.
    fn edges(self) -> impl Iterator<Item = (Self::Vertex, Self::Vertex, Self::Edge)>;

    /// `false` if every edge can be taken both ways.
    fn is_directed(self) -> bool {
        true
    }
}

/// An edge, as results and errors name it and as the plain inputs show it to a weight function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Edge<V, W = ()> {
    /// Its place in [`GraphView::edges`], from 0.
    pub index: usize,
    /// The vertex that it leaves. An undirected edge is named the way it was taken.
    pub from: V,
    /// The vertex that it enters.
    pub to: V,
    /// The third field of its tuple in an [`EdgeList`](super::EdgeList).
    pub weight: W,
}

impl<V, W> Edge<V, W> {
    /// The same edge under other names for its ends.
    pub fn map_vertices<U>(self, mut name: impl FnMut(V) -> U) -> Edge<U, W> {
        Edge { index: self.index, from: name(self.from), to: name(self.to), weight: self.weight }
    }
}

impl<V: Debug, W> fmt::Display for Edge<V, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "edge {} ({:?} -> {:?})", self.index, self.from, self.to)
    }
}
