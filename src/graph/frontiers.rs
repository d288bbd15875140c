//! Dominance frontiers (Cytron, Ferrante, Rosen, Wegman and Zadeck 1991), and their iteration.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;

use hashbrown::HashSet;
use rustc_hash::FxBuildHasher;

use super::{Adjacency, Digraph, DominatorForest, Error, Numbering, Vertex, VertexId};
use crate::algebras::Direction;
use crate::support::{Groups, IdVec, MAX_IDS};

/// A list of vertices for each vertex: its [dominance frontier](super::Dominators::frontiers), or the
/// branches on which it is [control dependent](super::PostDominators::control_dependences).
#[derive(Clone, Debug)]
pub struct Frontiers<V> {
    numbering: Numbering<V>,
    lists: Adjacency,
}

/// The lists then take 1 GiB.
const MAX_PAIRS: usize = MAX_IDS / 8;

impl<V: Vertex> Frontiers<V> {
    /// Walks up the tree from the predecessors of each vertex, as Cooper, Harvey and Kennedy (2001) do,
    /// but not past an earlier walk. `parent` is `None` at a root.
    pub(super) fn new(
        numbering: &Numbering<V>,
        predecessors: &Adjacency,
        is_reached: impl Fn(VertexId) -> bool,
        parent: impl Fn(VertexId) -> Option<VertexId>,
    ) -> Result<Self, Error<V>> {
        let (mut pairs, mut latest) = (Vec::new(), IdVec::filled(None, numbering.len()));
        for join in latest.ids() {
            for &start in predecessors[join].iter().filter(|&&start| is_reached(start)) {
                let above = core::iter::successors(Some(start), |&vertex| parent(vertex));
                let new = |&at: &VertexId| {
                    Some(at) != parent(join) && latest[at].replace(join) != Some(join)
                };
                pairs.extend(above.take_while(new).map(|vertex| (vertex, join)));
            }
            if pairs.len() > MAX_PAIRS {
                return Err(Error::TooLarge { what: "members of frontiers", limit: MAX_PAIRS });
            }
        }
        Ok(Self {
            numbering: numbering.clone(),
            lists: Groups::new(numbering.len(), pairs.iter().copied()),
        })
    }

    /// The list of `vertex`, in the graph's order of vertices.
    ///
    /// # Errors
    /// [`Error::UnknownVertex`].
    pub fn of(&self, vertex: V) -> Result<impl ExactSizeIterator<Item = V>, Error<V>> {
        Ok(self.list(self.numbering.id(vertex)?))
    }

    /// Each vertex with its list.
    pub fn iter(&self) -> impl Iterator<Item = (V, impl ExactSizeIterator<Item = V>)> {
        self.numbering.enumerated().map(|(id, &vertex)| (vertex, self.list(id)))
    }

    fn list(&self, vertex: VertexId) -> impl ExactSizeIterator<Item = V> {
        self.lists[vertex].iter().map(|&id| self.numbering.vertex(id))
    }
}

/// A dominator tree with the other arcs, on which iterated frontiers need no frontiers (Sreedhar and
/// Gao 1995).
#[derive(Clone, Debug)]
pub(super) struct JoinGraph {
    children: Adjacency,
    successors: Adjacency,
    levels: IdVec<VertexId, u32>,
    /// The least level to which an arc leads from each subtree.
    lowest: IdVec<VertexId, u32>,
}

impl JoinGraph {
    pub(super) fn new(digraph: &Digraph, forest: &DominatorForest) -> Self {
        let count = digraph.vertex_count;
        let below = forest
            .postorder
            .iter()
            .map(|&child| (forest.idom[child], child))
            .filter(|it| it.0 != it.1);
        let successors = digraph.neighbours(Direction::Forward);
        let (mut levels, mut lowest) = (IdVec::filled(0, count), IdVec::filled(u32::MAX, count));
        below.clone().rev().for_each(|(parent, child)| levels[child] = levels[parent] + 1);
        for &vertex in &forest.postorder {
            lowest[vertex] =
                successors[vertex].iter().map(|&head| levels[head]).fold(lowest[vertex], u32::min);
            lowest[forest.idom[vertex]] = lowest[vertex].min(lowest[forest.idom[vertex]]);
        }
        Self { children: Groups::new(count, below), successors, levels, lowest }
    }

    /// In ascending order. `starts` must be reached.
    pub(super) fn iterated_frontier(&self, starts: Vec<VertexId>) -> Vec<VertexId> {
        let mut deepest: BinaryHeap<_> =
            starts.into_iter().map(|it| (self.levels[it], it)).collect();
        let [mut found, mut visited] = [(); 2].map(|()| HashSet::with_hasher(FxBuildHasher));
        let mut stack = Vec::new();
        while let Some((level, root)) = deepest.pop() {
            stack.push(root);
            while let Some(vertex) = stack.pop() {
                if self.lowest[vertex] <= level && visited.insert(vertex) {
                    let joins =
                        self.successors[vertex].iter().map(|&head| (self.levels[head], head));
                    deepest.extend(joins.filter(|join| join.0 <= level && found.insert(join.1)));
                    stack.extend(&self.children[vertex]);
                }
            }
        }
        let mut frontier = Vec::from_iter(found);
        frontier.sort_unstable();
        frontier
    }
}
