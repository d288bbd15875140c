//! The k best walks, by the recursive enumeration algorithm (Jiménez and Marzal 1999) with an
//! explicit stack.
//!
//! A walk to a vertex is a walk to one of its neighbours and an arc. So the next best is among one
//! candidate for each arc, and taking one needs only that neighbour's next walk to replace it.

use alloc::collections::BinaryHeap;
use alloc::vec;
use alloc::vec::Vec;

use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

use crate::algebras::{Direction, Semiring};
use crate::engine::Walk;
use crate::engine::iterate::{Preferred, Trails};
use crate::graph::{ArcId, Digraph, Links, VertexId};

/// The last arc of a walk, and the rank of the rest among the walks to where that arc starts. `None`
/// for the empty walk.
type Last = Option<(ArcId, usize)>;

/// What is known of the walks to one vertex.
struct WalksToVertex<'a, M: Semiring> {
    found: Vec<(M::Value, Last)>,
    candidates: BinaryHeap<Preferred<'a, M, Last>>,
    is_exhausted: bool,
}

/// The best walks of a search, and the graph on which it ran.
pub(super) struct BestWalks<'a> {
    pub(super) digraph: &'a Digraph,
    /// Against the direction of the search.
    pub(super) arriving: &'a Links,
    pub(super) roots: Vec<VertexId>,
    pub(super) trails: &'a Trails,
}

pub(super) struct RankedWalks<'a, M: Semiring, W, F> {
    best: BestWalks<'a>,
    algebra: &'a M,
    weight: W,
    best_value: F,
    walks: HashMap<VertexId, WalksToVertex<'a, M>, FxBuildHasher>,
}

impl<'a, M, W, F> RankedWalks<'a, M, W, F>
where
    M: Semiring<Value: PartialEq>,
    W: Fn(ArcId) -> M::Value,
    F: Fn(VertexId) -> M::Value,
{
    pub(super) fn new(mut best: BestWalks<'a>, algebra: &'a M, weight: W, best_value: F) -> Self {
        best.roots.sort_unstable();
        Self { best, algebra, weight, best_value, walks: HashMap::default() }
    }

    /// The walk of this rank to `end`. Ranks are asked for in order, from 1.
    pub(super) fn walk(&mut self, end: VertexId, rank: usize) -> Option<(M::Value, Walk)> {
        self.find_next(end);
        let (value, mut last) = self.walks[&end].found.get(rank)?.clone();
        let mut walk = Walk { start: end, arcs: Vec::new(), cycle: Vec::new() };
        while let Some((arc, rank)) = last {
            walk.arcs.push(arc);
            walk.start = self.start_of(arc);
            last = if rank == 0 {
                self.best_last(walk.start)
            } else {
                self.walks[&walk.start].found[rank].1
            };
        }
        walk.arcs.reverse();
        Some((value, walk))
    }

    fn find_next(&mut self, end: VertexId) {
        let mut stack = vec![end];
        while let Some(&vertex) = stack.last() {
            let mut replacement = None;
            if let Some((arc, rank)) = self.walks_to(vertex).found.last().and_then(|walk| walk.1) {
                let before = self.start_of(arc);
                let walks = self.walks_to(before);
                match walks.found.get(rank + 1).map(|walk| walk.0.clone()) {
                    Some(value) => replacement = self.candidate(&value, arc, rank + 1),
                    None if walks.is_exhausted => {}
                    None => {
                        stack.push(before);
                        continue;
                    }
                }
            }
            let walks = self.walks_to(vertex);
            walks.candidates.extend(replacement);
            match walks.candidates.pop() {
                Some(next) => walks.found.push((next.value, next.item)),
                None => walks.is_exhausted = true,
            }
            stack.pop();
        }
    }

    fn walks_to(&mut self, vertex: VertexId) -> &mut WalksToVertex<'a, M> {
        if !self.walks.contains_key(&vertex) {
            let (best, algebra) = (self.best_last(vertex), self.algebra);
            let by_arcs = self.best.arriving.leaving[vertex]
                .iter()
                .filter_map(|&(before, arc)| self.candidate(&(self.best_value)(before), arc, 0));
            let empty = self
                .best
                .roots
                .binary_search(&vertex)
                .ok()
                .map(|_| Preferred::new(algebra, algebra.one(), None));
            let candidates =
                by_arcs.chain(empty).filter(|candidate| candidate.item != best).collect();
            self.walks.insert(
                vertex,
                WalksToVertex {
                    found: vec![((self.best_value)(vertex), best)],
                    candidates,
                    is_exhausted: false,
                },
            );
        }
        self.walks.get_mut(&vertex).expect("it was just inserted")
    }

    fn candidate(
        &self,
        before: &M::Value,
        arc: ArcId,
        rank: usize,
    ) -> Option<Preferred<'a, M, Last>> {
        let (algebra, weight) = (self.algebra, (self.weight)(arc));
        let value = if self.best.arriving.direction == Direction::Backward {
            algebra.mul(before, &weight)
        } else {
            algebra.mul(&weight, before)
        };
        (value != algebra.zero()).then_some(Preferred::new(algebra, value, Some((arc, rank))))
    }

    fn best_last(&self, vertex: VertexId) -> Last {
        self.best.trails.parent(vertex).map(|arc| (arc, 0))
    }

    fn start_of(&self, arc: ArcId) -> VertexId {
        self.best.digraph.arcs[arc].along(self.best.arriving.direction).1
    }
}
