//! The loops of a function, in the caller's terms.

use alloc::boxed::Box;
use alloc::vec::Vec;

use once_cell::race::OnceBox;

use super::loop_arcs::LoopArcs;
use super::nesting::Nesting;
use super::{Edge, Error, GraphView, Indexed, Vertex, VertexId};
use crate::algebras::Direction;
use crate::support::Groups;

/// The loops that a root reaches, and how they nest.
///
/// The outermost loops are the strong components with a cycle. The *header* of a loop is its first vertex
/// in a depth-first search from the root, and names it. The loops inside it are those that remain without
/// the header. In a reducible graph these are the natural loops, with those of one header merged.
///
/// A query takes O(1) unless it says otherwise, and fails with [`Error::UnknownVertex`] for a vertex
/// outside the graph.
#[derive(Clone, Debug)]
pub struct LoopForest<V> {
    graph: Indexed<V>,
    nesting: Nesting,
    /// Built on first use.
    arcs: OnceBox<LoopArcs>,
}

/// One loop of a [`LoopForest`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Loop<V> {
    /// The vertex that names it.
    pub header: V,
    /// The header of the loop around it.
    pub parent: Option<V>,
    /// 1 for an outermost loop.
    pub depth: usize,
    /// Whether it is entered only at its header.
    pub is_reducible: bool,
    /// The vertices whose innermost loop it is, the header included, in the graph's order.
    pub blocks: Vec<V>,
}

/// Finds the loops, reducible or not, in O(m log n).
///
/// ```
/// use semipath::graph::{EdgeList, loop_forest};
///
/// let loops = loop_forest(EdgeList::new(4, &[(0, 1), (1, 2), (2, 2), (2, 1), (1, 3)]), 0)?;
/// assert_eq!((loops.depth(2)?, loops.innermost(1)?, loops.innermost(3)?), (2, Some(1), None));
/// # Ok::<(), semipath::Error<i32>>(())
/// ```
///
/// # Errors
/// [`Error::UnknownVertex`].
pub fn loop_forest<V: Vertex>(
    graph: impl GraphView<Vertex = V>,
    root: V,
) -> Result<LoopForest<V>, Error<V>> {
    let graph = Indexed::new(graph)?;
    let roots = core::iter::once(graph.id(root)?);
    let nesting = Nesting::new(&graph.digraph.neighbours(Direction::Forward), roots);
    Ok(LoopForest { graph, nesting, arcs: OnceBox::new() })
}

impl<V: Vertex> LoopForest<V> {
    /// The header of the innermost loop that has `vertex`.
    ///
    /// # Errors
    /// See [`LoopForest`].
    pub fn innermost(&self, vertex: V) -> Result<Option<V>, Error<V>> {
        Ok(self.header_of(self.graph.id(vertex)?).map(|id| self.graph.vertex(id)))
    }

    /// The number of loops that have `vertex`.
    ///
    /// # Errors
    /// See [`LoopForest`].
    pub fn depth(&self, vertex: V) -> Result<usize, Error<V>> {
        Ok(self.nesting.places[self.graph.id(vertex)?].map_or(0, |place| place.depth as usize))
    }

    /// Whether `header` heads a loop that has `vertex`, at any depth.
    ///
    /// # Errors
    /// See [`LoopForest`].
    pub fn contains(&self, header: V, vertex: V) -> Result<bool, Error<V>> {
        let [outer, inner] =
            [self.graph.id(header)?, self.graph.id(vertex)?].map(|id| self.nesting.places[id]);
        Ok(outer.zip(inner).is_some_and(|(outer, inner)| {
            outer.is_header && outer.stretch().contains(&inner.stretch().start)
        }))
    }

    /// The vertices of the loop of `header`, at any depth, that have an edge to `header`. Each comes once,
    /// in the graph's order. An edge to another entry of an irreducible loop makes no latch of it, and a
    /// vertex that heads no loop has none.
    ///
    /// The first call of this or of [`exits`](Self::exits) takes O(n + m log m).
    ///
    /// # Errors
    /// See [`LoopForest`].
    pub fn latches(
        &self,
        header: V,
    ) -> Result<impl DoubleEndedIterator<Item = V> + ExactSizeIterator, Error<V>> {
        let header = self.graph.id(header)?;
        Ok(self.arcs().latches(header).iter().map(|&id| self.graph.vertex(id)))
    }

    /// The edges that leave the loop of `header`, from any depth, in the graph's order. An edge's `from`
    /// is an exiting block, and its `to` an exit block. A vertex that heads no loop has none.
    ///
    /// After the first call, it takes O(log m) and as much again for each edge, however large the loop.
    ///
    /// ```
    /// use semipath::graph::{EdgeList, loop_forest};
    ///
    /// // The inner loop, 2, can break out of both.
    /// let loops = loop_forest(EdgeList::new(4, &[(0, 1), (1, 2), (2, 2), (2, 1), (2, 3)]), 0)?;
    /// assert!(loops.latches(1)?.eq([2]));
    /// assert!(loops.exits(1)?.map(|edge| edge.to).eq([3]));
    /// assert!(loops.exits(2)?.map(|edge| edge.to).eq([1, 3]));
    /// # Ok::<(), semipath::Error<i32>>(())
    /// ```
    ///
    /// # Errors
    /// See [`LoopForest`].
    pub fn exits(
        &self,
        header: V,
    ) -> Result<impl DoubleEndedIterator<Item = Edge<V>> + ExactSizeIterator, Error<V>> {
        let header = self.graph.id(header)?;
        let exits = self.arcs().exits(&self.nesting, header);
        Ok(exits.into_iter().map(|arc| self.graph.edge(arc)))
    }

    /// Every loop, each before those inside it. Takes O(n).
    pub fn loops(&self) -> Vec<Loop<V>> {
        let Nesting { places, order } = &self.nesting;
        let name = |id: VertexId| self.graph.vertex(id);
        let blocks = Groups::new(
            places.len(),
            places.ids().filter_map(|id| Some((self.header_of(id)?, name(id)))),
        );
        let of_header = |&header: &VertexId| {
            let place = places[header].filter(|place| place.is_header)?;
            Some(Loop {
                header: name(header),
                parent: place.parent.map(name),
                depth: place.depth as usize,
                is_reducible: !place.is_side_entered,
                blocks: blocks[header].to_vec(),
            })
        };
        order.iter().filter_map(of_header).collect()
    }

    /// The reached vertices, with each loop in one stretch that its header starts. Only the edges to the
    /// header of a loop around their tail lead back.
    pub fn weak_topological_order(&self) -> impl ExactSizeIterator<Item = V> {
        self.nesting.order.iter().map(|&id| self.graph.vertex(id))
    }

    fn arcs(&self) -> &LoopArcs {
        self.arcs.get_or_init(|| Box::new(LoopArcs::new(&self.graph.digraph, &self.nesting)))
    }

    fn header_of(&self, vertex: VertexId) -> Option<VertexId> {
        let place = self.nesting.places[vertex]?;
        if place.is_header { Some(vertex) } else { place.parent }
    }
}
