//! The loop nesting forest of any graph (Tarjan 1974; Havlak 1997; Ramalingam 1999).
//!
//! The outermost loops are the strong components with a cycle. The header of a loop is the vertex that
//! a depth-first search finds first, and the loops inside it are those that remain without the header.
//! [`Loops`](super::Loops) finds the same faster, where it does not give up.

use alloc::vec::Vec;
use core::ops::Range;

use super::depth_first::{DepthFirstForest, Preorder};
use super::{Adjacency, VertexId};
use crate::support::{DisjointSets, Id, IdVec};

#[derive(Clone, Debug)]
pub(crate) struct Nesting {
    /// `None` for a vertex that no root reaches.
    pub(crate) places: IdVec<VertexId, Option<Place>>,
    /// A weak topological order (Bourdoncle 1993): each loop is a stretch that starts with its header,
    /// and the only arcs that lead back are those to the header of a loop around their tail.
    pub(crate) order: Vec<VertexId>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Place {
    /// The header of the innermost loop around the vertex, other than its own.
    pub(crate) parent: Option<VertexId>,
    /// The loops around it, its own included.
    pub(crate) depth: u32,
    pub(crate) is_header: bool,
    /// Whether an arc enters its loop elsewhere.
    pub(crate) is_side_entered: bool,
    start: u32,
    len: u32,
}

impl Place {
    /// Where the vertex, and its loop if it heads one, lie in the order.
    #[inline]
    pub(crate) fn stretch(self) -> Range<usize> {
        self.start as usize..(self.start + self.len) as usize
    }
}

/// Lists of arcs, as `(tail, head)`, from which an arc can move to another in O(1).
struct Lists {
    first: IdVec<Preorder, Option<u32>>,
}

type Arcs = Vec<(Preorder, Preorder, Option<u32>)>;

impl Lists {
    fn push(&mut self, list: Preorder, arc: u32, arcs: &mut Arcs) {
        arcs[arc as usize].2 = self.first[list].replace(arc);
    }

    fn pop(&mut self, list: Preorder, arcs: &Arcs) -> Option<u32> {
        self.first[list].inspect(|&arc| self.first[list] = arcs[arc as usize].2)
    }
}

impl Nesting {
    /// Takes O(m log n) at worst.
    pub(crate) fn new(successors: &Adjacency, roots: impl Iterator<Item = VertexId>) -> Self {
        let forest = DepthFirstForest::new(successors, roots);
        let count = forest.vertex.len();
        let number = |vertex| forest.number[vertex].expect("it is reached");
        let mut places = IdVec::filled(Place { len: 1, ..Place::default() }, count);
        // An arc waits at the nearest common ancestor of its ends, since no smaller loop can hold it.
        let [mut waiting, mut entering] =
            [(); 2].map(|()| Lists { first: IdVec::filled(None, count) });
        let (mut finished, mut loops) = (DisjointSets::new(count), DisjointSets::new(count));
        // The outermost header whose loop is known to be entered elsewhere, along with this one's.
        let mut side_entered_up_to = IdVec::filled(Preorder::new(count), count);
        let (mut arcs, mut tails, mut is_finished) =
            (Arcs::new(), Vec::new(), IdVec::filled(false, count));
        let mut parents: IdVec<Preorder, Option<Preorder>> = IdVec::filled(None, count);

        for &vertex in &forest.postorder {
            let own = number(vertex);
            for head in successors[vertex].iter().map(|&head| number(head)) {
                // The set of a finished vertex is named for its nearest ancestor that is not.
                let ancestor = finished.find(head);
                // An arc to an earlier tree is on no cycle.
                if !is_finished[ancestor] {
                    arcs.push((own, head, None));
                    waiting.push(ancestor, arcs.len() as u32 - 1, &mut arcs);
                }
            }
            while let Some(arc) = waiting.pop(own, &arcs) {
                let (tail, head, _) = arcs[arc as usize];
                if head == own {
                    places[own].is_header = true;
                    tails.push(tail);
                    continue;
                }
                let outermost = loops.find(head);
                entering.push(outermost, arc, &mut arcs);
                if let Some(inner) = parents[head] {
                    side_entered_up_to[inner] = outermost.min(side_entered_up_to[inner]);
                }
            }
            while let Some(member) = tails.pop().map(|tail| loops.find(tail)) {
                if member != own {
                    loops.link(member, own);
                    parents[member] = Some(own);
                    places[own].len += places[member].len;
                    tails.extend(
                        core::iter::from_fn(|| entering.pop(member, &arcs))
                            .map(|arc| arcs[arc as usize].0),
                    );
                }
            }
            finished.link(own, forest.parent[own]);
            is_finished[own] = true;
        }

        for own in forest.postorder.iter().map(|&vertex| number(vertex)) {
            places[own].is_side_entered = side_entered_up_to[own] <= own;
            if let Some(parent) = parents[own] {
                side_entered_up_to[parent] =
                    side_entered_up_to[parent].min(side_entered_up_to[own]);
            }
        }
        let mut nesting = Self {
            places: IdVec::filled(None, successors.key_count()),
            order: forest.postorder.clone(),
        };
        // The next free place within each loop, and outside all.
        let (mut free, mut free_outside) = (IdVec::filled(0, count), 0);
        for &vertex in forest.postorder.iter().rev() {
            let (own, parent) = (number(vertex), parents[number(vertex)]);
            let depth =
                parent.map_or(0, |parent| places[parent].depth) + u32::from(places[own].is_header);
            let next = parent.map_or(&mut free_outside, |parent| &mut free[parent]);
            let start = core::mem::replace(next, *next + places[own].len);
            free[own] = start + 1;
            places[own] =
                Place { parent: parent.map(|it| forest.vertex[it]), depth, start, ..places[own] };
            (nesting.places[vertex], nesting.order[start as usize]) = (Some(places[own]), vertex);
        }
        nesting
    }
}
