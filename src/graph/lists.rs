//! Graphs for callers who use no graph library.

use core::fmt;
use core::marker::PhantomData;

use super::{Edge, GraphView, Vertex};

/// An integer type that can number the vertices of an [`EdgeList`].
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an integer, so it cannot number the vertices",
    note = "if your vertices are a newtype such as `Block(u32)`, pass `EdgeList::with_ids(vertex_count, Block, &edges)`"
)]
pub trait VertexNumber: Vertex + TryFrom<usize> {}

#[diagnostic::do_not_recommend]
impl<V: Vertex + TryFrom<usize>> VertexNumber for V {}

/// A tuple `(from, to)` or `(from, to, weight)`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an edge `(from, to)` or `(from, to, weight)` between integers",
    note = "if your vertices are a newtype such as `Block(u32)`, pass `EdgeList::with_ids(vertex_count, Block, &edges)`"
)]
pub trait EdgeTuple {
    /// The type of the two ends.
    type Vertex: VertexNumber;
    /// The type of the third field, or `()`.
    type Weight;

    /// The fields.
    fn parts(&self) -> (Self::Vertex, Self::Vertex, Self::Weight);
}

impl<V: VertexNumber> EdgeTuple for (V, V) {
    type Vertex = V;
    type Weight = ();

    #[inline]
    fn parts(&self) -> (V, V, ()) {
        (self.0, self.1, ())
    }
}

impl<V: VertexNumber, W: Clone> EdgeTuple for (V, V, W) {
    type Vertex = V;
    type Weight = W;

    #[inline]
    fn parts(&self) -> (V, V, W) {
        self.clone()
    }
}

/// A slice of edges between the vertices `0..vertex_count`, or between ids of
/// [your own type](Self::with_ids).
///
/// ```
/// use semipath::algebras::{Distance, MinPlus};
/// use semipath::graph::EdgeList;
///
/// let graph = EdgeList::new(3, &[(0, 1, 4), (1, 2, -1)]);
/// let x = semipath::solve(graph, MinPlus::new(), |e| e.weight.into(), [(0, 0.into())])?;
/// assert_eq!(x[2], Distance::Finite(3));
/// # Ok::<(), semipath::Error<i32>>(())
/// ```
#[derive(Debug)]
pub struct EdgeList<'a, E, Ids = ()> {
    vertex_count: usize,
    ids: Ids,
    edges: &'a [E],
    directed: bool,
}

impl<'a, E: EdgeTuple> EdgeList<'a, E> {
    /// A directed graph. Its vertices end where their integer type does, if that comes first.
    pub fn new(vertex_count: usize, edges: &'a [E]) -> Self {
        Self { vertex_count, ids: (), edges, directed: true }
    }
}

/// How an [`EdgeList`] turns the numbers `N` into vertices.
#[derive(Clone, Copy)]
pub struct VertexIds<N, F>(F, PhantomData<fn(N)>);

impl<N, F> fmt::Debug for VertexIds<N, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("VertexIds").finish_non_exhaustive()
    }
}

impl<'a, E, N: VertexNumber, F: Copy> EdgeList<'a, E, VertexIds<N, F>> {
    /// A directed graph on the vertices `id(0)`, `id(1)`, …. For a newtype, `id` is its constructor.
    /// The edges are tuples `(from, to)` or `(from, to, weight)`.
    ///
    /// ```
    /// use semipath::graph::{EdgeList, dominators};
    ///
    /// #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    /// struct Block(u32);
    ///
    /// let jumps = [(Block(0), Block(1)), (Block(1), Block(2))];
    /// let tree = dominators(EdgeList::with_ids(3, Block, &jumps), Block(0))?;
    /// assert_eq!(tree.immediate(Block(2))?, Some(Block(1)));
    /// # Ok::<(), semipath::Error<Block>>(())
    /// ```
    pub fn with_ids<V: Vertex>(vertex_count: usize, id: F, edges: &'a [E]) -> Self
    where
        F: Fn(N) -> V,
    {
        Self { vertex_count, ids: VertexIds(id, PhantomData), edges, directed: true }
    }
}

impl<E, Ids> EdgeList<'_, E, Ids> {
    /// The same edges, each to be taken both ways.
    #[must_use]
    pub fn undirected(self) -> Self {
        Self { directed: false, ..self }
    }
}

impl<E, Ids: Copy> Clone for EdgeList<'_, E, Ids> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<E, Ids: Copy> Copy for EdgeList<'_, E, Ids> {}

/// The first `count` numbers, or as many as the type has.
#[inline]
fn numbers<N: VertexNumber>(count: usize) -> impl Iterator<Item = N> {
    let number = |index: usize| N::try_from(index).ok();
    // Settling the count first keeps the iterator's length exact.
    let count = match count.checked_sub(1).map(number) {
        Some(None) => (0..).map_while(number).count(),
        _ => count,
    };
    (0..count).map(
        #[inline(always)]
        move |index| number(index).expect("a smaller number fits too"),
    )
}

#[inline]
fn numbered<V: Copy, W>(
    parts: impl Iterator<Item = (V, V, W)>,
) -> impl Iterator<Item = (V, V, Edge<V, W>)> {
    parts
        .enumerate()
        .map(|(index, (from, to, weight))| (from, to, Edge { index, from, to, weight }))
}

impl<E: EdgeTuple> GraphView for EdgeList<'_, E> {
    type Vertex = E::Vertex;
    type Edge = Edge<E::Vertex, E::Weight>;

    #[inline]
    fn vertices(self) -> impl Iterator<Item = E::Vertex> {
        numbers(self.vertex_count)
    }

    #[inline]
    fn edges(self) -> impl Iterator<Item = (E::Vertex, E::Vertex, Self::Edge)> {
        numbered(self.edges.iter().map(E::parts))
    }

    fn is_directed(self) -> bool {
        self.directed
    }
}

/// [`EdgeTuple`] asks for integers, so the two shapes of tuple are spelt out.
macro_rules! view_with_ids {
    ($($W:ident)?; $tuple:ty, $weight:ty, $parts:expr) => {
        impl<V: Vertex, $($W: Clone,)? N: VertexNumber, F: Fn(N) -> V + Copy> GraphView
            for EdgeList<'_, $tuple, VertexIds<N, F>>
        {
            type Vertex = V;
            type Edge = Edge<V, $weight>;

            #[inline]
            fn vertices(self) -> impl Iterator<Item = V> {
                numbers(self.vertex_count).map(self.ids.0)
            }

            #[inline]
            fn edges(self) -> impl Iterator<Item = (V, V, Self::Edge)> {
                numbered(self.edges.iter().map($parts))
            }

            fn is_directed(self) -> bool {
                self.directed
            }
        }
    };
}

view_with_ids!(; (V, V), (), |&(from, to)| (from, to, ()));
view_with_ids!(W; (V, V, W), W, Clone::clone);

/// A directed graph given by its vertices and a successor function. Pass it by reference.
///
/// ```
/// use semipath::graph::{Successors, is_reducible};
///
/// let jumps = [vec![1, 2], vec![2], vec![1]];
/// let graph = Successors::new(0..jumps.len(), |block| jumps[block].iter().copied());
/// assert!(!is_reducible(&graph, 0)?);
/// # Ok::<(), semipath::Error<usize>>(())
/// ```
#[derive(Clone)]
pub struct Successors<I, F> {
    vertices: I,
    successors: F,
}

impl<I, F> Successors<I, F> {
    /// `vertices` is cloned for each pass over the graph, so give a range or an iterator.
    pub fn new<S>(vertices: I, successors: F) -> Self
    where
        I: IntoIterator + Clone,
        F: Fn(I::Item) -> S,
        S: IntoIterator<Item = I::Item>,
    {
        Self { vertices, successors }
    }
}

impl<I, F> fmt::Debug for Successors<I, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Successors").finish_non_exhaustive()
    }
}

impl<V, I, F, S> GraphView for &Successors<I, F>
where
    V: Vertex,
    I: IntoIterator<Item = V> + Clone,
    F: Fn(V) -> S,
    S: IntoIterator<Item = V>,
{
    type Vertex = V;
    type Edge = Edge<V>;

    #[inline]
    fn vertices(self) -> impl Iterator<Item = V> {
        self.vertices.clone().into_iter()
    }

    #[inline]
    fn edges(self) -> impl Iterator<Item = (V, V, Edge<V>)> {
        let ends = self
            .vertices()
            .flat_map(move |from| (self.successors)(from).into_iter().map(move |to| (from, to)));
        numbered(ends.map(|(from, to)| (from, to, ())))
    }
}
