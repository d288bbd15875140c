//! Post-dominators and control dependence (Ferrante, Ottenstein and Warren 1987).

use alloc::vec::Vec;

use super::dominator_tree::DominatorTree;
use super::{
    Components, Digraph, Ends, Error, Frontiers, GraphView, Indexed, Vertex, VertexId, mark_reached,
};
use crate::algebras::Direction;
use crate::support::{Id, IdVec};

/// The post-dominator tree. Its root is one virtual exit, which follows every vertex without out-edges.
///
/// One vertex of each endless loop stands for an exit too. [`EndlessLoops`] says for which vertices.
///
/// A query takes O(1) unless it says otherwise, and fails with [`Error::UnknownVertex`] for a vertex
/// outside the graph.
#[derive(Clone, Debug)]
pub struct PostDominators<V> {
    graph: Indexed<V>,
    /// Its last vertex is the virtual exit.
    tree: DominatorTree,
    reaches_exit: IdVec<VertexId, bool>,
}

/// Whether a path into an endless loop is a way out, for a vertex that can also reach a real exit.
///
/// An endless loop is a strong component with a cycle, which no edge leaves. The vertex that stands for
/// its exit is the first of it that a depth-first search finishes, which is usually a latch.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum EndlessLoops {
    /// It is not: a post-dominator runs if the function ends. Only the vertices that reach no real exit
    /// count such paths.
    #[default]
    Ignore,
    /// It is, as in LLVM: what follows a branch into an endless loop depends on that branch. LLVM may
    /// choose another vertex of the loop to stand for the exit.
    Exit,
}

/// Finds the post-dominators in O(m log n), with any number of exits and endless loops. A path into an
/// endless loop does not count for a vertex that has another way; [`post_dominators_with`] can count it.
///
/// ```
/// use semipath::graph::{EdgeList, post_dominators};
///
/// // if (0) { 1 }  2
/// let tree = post_dominators(EdgeList::new(3, &[(0, 1), (1, 2), (0, 2)]))?;
/// assert_eq!((tree.immediate(0)?, tree.immediate(2)?), (Some(2), None));
/// assert!(tree.control_dependences()?.of(1)?.eq([0]));
/// # Ok::<(), semipath::Error<i32>>(())
/// ```
///
/// # Errors
/// [`Error::UnknownVertex`] if an edge leaves the graph.
pub fn post_dominators<V: Vertex>(
    graph: impl GraphView<Vertex = V>,
) -> Result<PostDominators<V>, Error<V>> {
    post_dominators_with(graph, EndlessLoops::Ignore)
}

/// As [`post_dominators`], with a choice of how endless loops count.
///
/// ```
/// use semipath::graph::{EdgeList, EndlessLoops, post_dominators_with};
///
/// // if (0) { for (;;) 1 }  2
/// let graph = EdgeList::new(3, &[(0, 1), (1, 1), (0, 2)]);
/// assert_eq!(post_dominators_with(graph, EndlessLoops::Ignore)?.immediate(0)?, Some(2));
/// assert_eq!(post_dominators_with(graph, EndlessLoops::Exit)?.immediate(0)?, None);
/// # Ok::<(), semipath::Error<i32>>(())
/// ```
///
/// # Errors
/// [`Error::UnknownVertex`] if an edge leaves the graph.
pub fn post_dominators_with<V: Vertex>(
    graph: impl GraphView<Vertex = V>,
    endless: EndlessLoops,
) -> Result<PostDominators<V>, Error<V>> {
    let graph = Indexed::new(graph)?;
    let digraph = &graph.digraph;
    let successors = digraph.neighbours(Direction::Forward);
    let sinks = digraph.vertex_ids().filter(|&vertex| successors[vertex].is_empty());
    let reaches_exit = mark_reached(&digraph.neighbours(Direction::Backward), sinks);

    let mut arcs = Vec::with_capacity(digraph.arcs.len() + 1);
    for &Ends { tail, head } in digraph.arcs.iter() {
        let loses_the_exit = reaches_exit[tail] && !reaches_exit[head];
        if !loses_the_exit || endless == EndlessLoops::Exit {
            arcs.push(Ends { tail: head, head: tail });
        }
    }
    // A closed component is a real exit or an endless loop, and every vertex reaches one.
    let exit = VertexId::new(digraph.vertex_count);
    for members in Components::new(&successors).closed(&successors) {
        // The first of a component to finish lies deep in it, and is usually a latch.
        arcs.push(Ends { tail: exit, head: members[0] });
    }
    let reversed = Digraph { vertex_count: exit.index() + 1, arcs: arcs.into() };
    Ok(PostDominators { tree: DominatorTree::new(&reversed, exit), reaches_exit, graph })
}

impl<V: Vertex> PostDominators<V> {
    /// The nearest other vertex on every path from `vertex` to an exit. `None` is the virtual exit.
    ///
    /// # Errors
    /// See [`PostDominators`].
    pub fn immediate(&self, vertex: V) -> Result<Option<V>, Error<V>> {
        Ok(self.parent(self.graph.id(vertex)?).map(|id| self.graph.vertex(id)))
    }

    /// The vertices whose [immediate](Self::immediate) post-dominator is `vertex`, in the graph's order.
    /// `None` is the virtual exit. The first call takes O(n).
    ///
    /// # Errors
    /// See [`PostDominators`].
    pub fn children(
        &self,
        vertex: Option<V>,
    ) -> Result<impl DoubleEndedIterator<Item = V> + ExactSizeIterator, Error<V>> {
        let parent = match vertex {
            Some(vertex) => self.graph.id(vertex)?,
            None => self.virtual_exit(),
        };
        Ok(self.tree.children(parent).iter().map(|&id| self.graph.vertex(id)))
    }

    /// The nearest vertex that post-dominates both `a` and `b`, which may be one of them. `None` is the
    /// virtual exit. The first call takes O(n), and each later one O(log n).
    ///
    /// # Errors
    /// See [`PostDominators`].
    pub fn nearest_common(&self, a: V, b: V) -> Result<Option<V>, Error<V>> {
        let common = self.tree.nearest_common_ancestor(self.graph.id(a)?, self.graph.id(b)?);
        Ok(common.filter(|&id| id != self.virtual_exit()).map(|id| self.graph.vertex(id)))
    }

    /// Whether every path from `vertex` to an exit passes `post_dominator`, which may be itself.
    ///
    /// # Errors
    /// See [`PostDominators`].
    pub fn post_dominates(&self, post_dominator: V, vertex: V) -> Result<bool, Error<V>> {
        Ok(self.tree.subtrees.dominates(self.graph.id(post_dominator)?, self.graph.id(vertex)?))
    }

    /// Whether some path leads from `vertex` to one without out-edges.
    ///
    /// # Errors
    /// See [`PostDominators`].
    pub fn reaches_exit(&self, vertex: V) -> Result<bool, Error<V>> {
        Ok(self.reaches_exit[self.graph.id(vertex)?])
    }

    /// Each vertex with its [immediate](Self::immediate) post-dominator, in the graph's order.
    pub fn iter(&self) -> impl Iterator<Item = (V, Option<V>)> {
        let name = |id| self.graph.vertex(id);
        self.graph.digraph.vertex_ids().map(move |id| (name(id), self.parent(id).map(name)))
    }

    /// For each vertex, the branches that decide whether it runs: it post-dominates one of their
    /// successors, and does not strictly post-dominate them. Takes O(n + m) and the size of the result.
    ///
    /// # Errors
    /// [`Error::TooLarge`] if the result would take more than 1 GiB.
    pub fn control_dependences(&self) -> Result<Frontiers<V>, Error<V>> {
        let successors = self.graph.digraph.neighbours(Direction::Forward);
        Frontiers::new(&self.graph.numbering, &successors, |_| true, |id| self.parent(id))
    }

    fn parent(&self, vertex: VertexId) -> Option<VertexId> {
        self.tree.parent(vertex).filter(|&parent| parent != self.virtual_exit())
    }

    fn virtual_exit(&self) -> VertexId {
        VertexId::new(self.graph.digraph.vertex_count)
    }
}
