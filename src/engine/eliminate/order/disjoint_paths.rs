//! The most paths that share no vertex between the two ends of an axis, and the cut that stops them
//! (Menger's theorem).
//!
//! A vertex is an entrance and an exit, joined by an arc of capacity one. In the residual graph each
//! entrance leads to one exit, so the search marks only entrances. It goes depth first along the axis,
//! and keeps its marks from one path to the next, as in Pothen and Fan's matching (1990).

use alloc::vec::Vec;
use core::ops::Range;

use crate::graph::{Adjacency, VertexId};
use crate::support::IdVec;

pub(super) struct VertexCut {
    pub(super) vertices: Vec<VertexId>,
    pub(super) smaller_side: usize,
}

#[derive(Clone, Copy, Default)]
struct SplitNode {
    /// Its place on the axis.
    rank: u32,
    /// The last phase in which its entrance was reached, and from which entrance.
    entered: u32,
    parent: VertexId,
    /// The last phase in which its exit was reached.
    left: u32,
    /// The vertex before it on its path. The first of a path has itself.
    before: Option<VertexId>,
}

pub(super) struct DisjointPaths<'a> {
    neighbours: &'a Adjacency,
    nodes: IdVec<VertexId, SplitNode>,
    /// The ranks that are neither source nor sink.
    middle: Range<u32>,
    phase: u32,
    stack: Vec<VertexId>,
    /// Every vertex that a path has taken. Some have been given up since.
    taken: Vec<VertexId>,
    /// The exits in the middle that this phase has reached.
    exit_count: usize,
}

impl<'a> DisjointPaths<'a> {
    pub(super) fn new(neighbours: &'a Adjacency) -> Self {
        Self {
            neighbours,
            nodes: IdVec::filled(SplitNode::default(), neighbours.key_count()),
            middle: 0..0,
            phase: 0,
            stack: Vec::new(),
            taken: Vec::new(),
            exit_count: 0,
        }
    }

    pub(super) fn set_axis(&mut self, axis: &[VertexId]) {
        (0..).zip(axis).for_each(|(rank, &vertex)| self.nodes[vertex].rank = rank);
    }

    /// The least cut between the first and the last `end` vertices of the axis, unless it is wider than
    /// `widest`. `rim` holds every source that has a neighbour which is none.
    pub(super) fn cut(&mut self, rim: &[VertexId], end: usize, widest: usize) -> Option<VertexCut> {
        self.middle = end as u32..(self.nodes.len() - end) as u32;
        self.taken.drain(..).for_each(|vertex| self.nodes[vertex].before = None);
        let mut path_count = 0;
        loop {
            self.phase += 1;
            self.exit_count = 0;
            let earlier = path_count;
            for &root in rim.iter().rev() {
                if self.nodes[root].before.is_none()
                    && let Some(sink) = self.search(root)
                {
                    self.augment(root, sink);
                    path_count += 1;
                    if path_count > widest {
                        return None;
                    }
                }
            }
            if path_count == earlier {
                return Some(self.blocked());
            }
        }
    }

    /// A free sink that `root` reaches through entrances which this phase has not tried.
    fn search(&mut self, root: VertexId) -> Option<VertexId> {
        let Self { neighbours, nodes, stack, .. } = self;
        let (phase, middle) = (self.phase, self.middle.clone());
        stack.push(root);
        while let Some(entrance) = stack.pop() {
            let exit = nodes[entrance].before.unwrap_or(entrance);
            if nodes[exit].rank >= middle.end {
                stack.drain(..).for_each(|untried| nodes[untried].entered = 0);
                return Some(exit);
            }
            nodes[exit].left = phase;
            self.exit_count += usize::from(nodes[exit].rank >= middle.start);
            let mut farthest = 0;
            let mut enter = |next: VertexId| {
                let node = &mut nodes[next];
                if node.entered != phase && node.rank >= middle.start {
                    (node.entered, node.parent) = (phase, entrance);
                    stack.push(next);
                    if node.rank < farthest {
                        let top = stack.len() - 1;
                        stack.swap(top, top - 1);
                    }
                    farthest = farthest.max(node.rank);
                }
            };
            if exit != entrance {
                enter(exit);
            }
            neighbours[exit].iter().copied().for_each(enter);
        }
        None
    }

    fn augment(&mut self, root: VertexId, sink: VertexId) {
        let mut entrance = sink;
        while entrance != root {
            let parent = self.nodes[entrance].parent;
            let exit = self.nodes[parent].before.unwrap_or(parent);
            self.nodes[entrance].before = Some(exit).filter(|&exit| exit != entrance);
            self.taken.push(entrance);
            entrance = parent;
        }
        self.nodes[root].before = Some(root);
        self.taken.push(root);
    }

    /// After a phase that found no path, the vertices that it entered and could not leave.
    fn blocked(&self) -> VertexCut {
        let is_source = |vertex: &VertexId| self.nodes[*vertex].rank < self.middle.start;
        let is_blocked = |vertex: &VertexId| {
            let node = &self.nodes[*vertex];
            node.left != self.phase && (node.entered == self.phase || is_source(vertex))
        };
        let mut vertices: Vec<VertexId> = self.taken.iter().copied().filter(is_blocked).collect();
        vertices.sort_unstable_by_key(|vertex| vertex.index());
        vertices.dedup();
        let sources = self.middle.start as usize - vertices.iter().filter(|v| is_source(v)).count();
        let near = sources + self.exit_count;
        VertexCut { smaller_side: near.min(self.nodes.len() - near - vertices.len()), vertices }
    }
}
