use alloc::vec::Vec;
use core::ops::Range;

use super::{Adjacency, VertexId};
use crate::support::{Id, IdVec, define_id};

define_id! {
    /// The number of a vertex in the order of discovery.
    pub(crate) struct Preorder;
}

/// A depth-first spanning forest. An arc between two trees leads to the one that was found first.
#[derive(Debug)]
pub(crate) struct DepthFirstForest {
    pub(crate) vertex: IdVec<Preorder, VertexId>,
    /// `None` for a vertex that no root reaches.
    pub(crate) number: IdVec<VertexId, Option<Preorder>>,
    /// A root is its own parent.
    pub(crate) parent: IdVec<Preorder, Preorder>,
    pub(crate) postorder: Vec<VertexId>,
    /// The stretch of each tree, which is the same in preorder and in postorder.
    pub(crate) trees: Vec<Range<usize>>,
}

impl DepthFirstForest {
    pub(crate) fn new(successors: &Adjacency, roots: impl Iterator<Item = VertexId>) -> Self {
        let count = successors.key_count();
        let mut forest = Self {
            vertex: Vec::with_capacity(count).into(),
            number: IdVec::filled(None, count),
            parent: Vec::with_capacity(count).into(),
            postorder: Vec::with_capacity(count),
            trees: Vec::new(),
        };
        let mut path = Vec::new();
        for root in roots {
            if forest.number[root].is_some() {
                continue;
            }
            let start = forest.vertex.len();
            path.push((forest.discover(root, Preorder::new(start)), successors[root].iter()));
            while let Some((number, rest)) = path.last_mut() {
                let number = *number;
                if let Some(&child) = rest.find(|&&head| forest.number[head].is_none()) {
                    path.push((forest.discover(child, number), successors[child].iter()));
                } else {
                    forest.postorder.push(forest.vertex[number]);
                    path.pop();
                }
            }
            forest.trees.push(start..forest.vertex.len());
        }
        forest
    }

    #[inline]
    fn discover(&mut self, vertex: VertexId, parent: Preorder) -> Preorder {
        let number = self.vertex.push(vertex);
        self.number[vertex] = Some(number);
        self.parent.push(parent);
        number
    }
}
