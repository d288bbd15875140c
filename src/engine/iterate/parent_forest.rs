//! The paths of a label-correcting search, in a form that can list a subtree.

use crate::graph::VertexId;
use crate::support::{Id, IdVec, ids};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum LabelState {
    Unreached,
    Attached,
    Detached,
}

#[derive(Clone, Copy)]
struct LabelNode {
    previous: VertexId,
    next: VertexId,
    depth: u32,
    state: LabelState,
}

/// The attached vertices as a ring in preorder, under one extra vertex of depth 0.
pub(super) struct ParentForest {
    nodes: IdVec<VertexId, LabelNode>,
}

impl ParentForest {
    pub(super) fn new(count: usize) -> Self {
        Self {
            nodes: ids(count + 1)
                .map(|own| LabelNode {
                    previous: own,
                    next: own,
                    depth: 0,
                    state: LabelState::Unreached,
                })
                .collect(),
        }
    }

    #[inline]
    pub(super) fn state(&self, vertex: VertexId) -> LabelState {
        self.nodes[vertex].state
    }

    pub(super) fn is_within(&self, vertex: VertexId, top: VertexId) -> bool {
        let LabelNode { next, depth, state, .. } = self.nodes[top];
        let after = core::iter::successors(Some(next), |&other| Some(self.nodes[other].next));
        let mut below = after.take_while(|&other| self.nodes[other].depth > depth);
        vertex == top
            || (state == LabelState::Attached
                && depth < self.nodes[vertex].depth
                && below.any(|other| other == vertex))
    }

    /// Moves `vertex` under `parent`, and detaches everything that was below it.
    pub(super) fn attach(&mut self, vertex: VertexId, parent: Option<VertexId>) {
        let LabelNode { previous, mut next, depth, state } = self.nodes[vertex];
        if state == LabelState::Attached {
            while self.nodes[next].depth > depth {
                self.nodes[next].state = LabelState::Detached;
                next = self.nodes[next].next;
            }
            self.nodes[previous].next = next;
            self.nodes[next].previous = previous;
        }
        let parent = parent.unwrap_or(VertexId::new(self.nodes.len() - 1));
        let next = core::mem::replace(&mut self.nodes[parent].next, vertex);
        self.nodes[next].previous = vertex;
        self.nodes[vertex] = LabelNode {
            previous: parent,
            next,
            depth: self.nodes[parent].depth + 1,
            state: LabelState::Attached,
        };
    }
}
