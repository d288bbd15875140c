//! The caller's graph as the source sees it, and the regions between a vertex and its dominators.

use alloc::vec;
use alloc::vec::Vec;

use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

use crate::algebras::{Direction, Distance};
use crate::engine::Solved;
use crate::graph::dominator_forest::Subtrees;
use crate::graph::{ArcId, Digraph, DominatorForest, Ends, Shape, VertexId, Visit};
use crate::support::{Id, IdVec};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Take,
    Avoid,
}

/// A mark on an arc of the caller's graph.
pub(super) type ArcMark = (ArcId, Kind);

pub(super) struct FlowGraph<'a> {
    pub(super) digraph: &'a Shape,
    pub(super) costs: &'a [Option<u64>],
    pub(super) source: VertexId,
    pub(super) dominators: DominatorForest,
    subtrees: Subtrees,
}

/// Some vertices of a [`FlowGraph`], numbered afresh, and the arcs that a run may take among them.
pub(super) struct Region {
    /// In depth-first postorder, so a vertex comes before its dominators and the entry is last.
    pub(super) members: IdVec<VertexId, VertexId>,
    pub(super) goal: VertexId,
    pub(super) digraph: Digraph,
    /// The caller's arc behind each arc.
    pub(super) origins: IdVec<ArcId, ArcId>,
}

/// Some arcs out of one vertex, summed, so that a wide switch is not read again for each region.
#[derive(Clone, Copy, Default)]
pub(super) struct Bundle {
    count: u32,
    unmarkable: u32,
    cost: u64,
}

impl Bundle {
    pub(super) fn is_empty(self) -> bool {
        self.count == 0
    }

    /// The cost of avoiding them all.
    pub(super) fn cost(self) -> Option<u64> {
        (self.unmarkable == 0).then_some(self.cost)
    }

    pub(super) fn insert(&mut self, cost: Option<u64>) {
        self.count += 1;
        self.unmarkable += u32::from(cost.is_none());
        self.cost += cost.unwrap_or(0);
    }

    pub(super) fn remove(&mut self, cost: Option<u64>) {
        self.count -= 1;
        self.unmarkable -= u32::from(cost.is_none());
        self.cost -= cost.unwrap_or(0);
    }
}

impl<'a> FlowGraph<'a> {
    pub(super) fn new(digraph: &'a Shape, costs: &'a [Option<u64>], source: VertexId) -> Self {
        let dominators = DominatorForest::from_root(digraph, source);
        Self { digraph, costs, source, subtrees: dominators.subtrees(), dominators }
    }

    pub(super) fn cost(&self, arc: ArcId) -> Option<u64> {
        self.costs[arc.index()]
    }

    pub(super) fn total(&self, marks: &[ArcMark]) -> u64 {
        marks.iter().filter_map(|&(arc, _)| self.cost(arc)).sum()
    }

    pub(super) fn dominates(&self, dominator: VertexId, vertex: VertexId) -> bool {
        self.subtrees.dominates(dominator, vertex)
    }

    /// For each vertex, the arcs out of it that `counts`.
    pub(super) fn bundles(&self, counts: impl Fn(Ends) -> bool) -> IdVec<VertexId, Bundle> {
        let mut bundles = IdVec::filled(Bundle::default(), self.digraph.vertex_count);
        for (arc, ends) in self.digraph.arcs.enumerated().filter(|(_, ends)| counts(**ends)) {
            bundles[ends.tail].insert(self.cost(arc));
        }
        bundles
    }

    /// For each vertex, its nearest dominator beyond which a run has nothing to do with what came
    /// before: the source, or one that is the only way into its strong component.
    pub(super) fn anchors(&self) -> IdVec<VertexId, VertexId> {
        let components = self.digraph.components();
        let mut is_anchor = IdVec::filled(false, self.digraph.vertex_count);
        for members in components.topological() {
            let finish = |member: &VertexId| self.dominators.finish[*member];
            let first = members.iter().copied().max_by_key(finish).expect("it has a member");
            is_anchor[first] = members.iter().all(|&member| self.dominates(first, member));
        }
        let mut anchors = IdVec::filled(self.source, self.digraph.vertex_count);
        for &vertex in self.dominators.postorder.iter().rev() {
            let parent = self.dominators.idom[vertex];
            anchors[vertex] = if is_anchor[parent] { parent } else { anchors[parent] };
        }
        anchors
    }

    /// The vertices below `entry`, a dominator of `goal`, that lead to `goal` by arcs that
    /// `counts`; `None` if they are more than `limit`. The time depends on them alone.
    pub(super) fn between(
        &self,
        entry: VertexId,
        goal: VertexId,
        counts: impl Fn(Ends) -> bool,
        limit: usize,
    ) -> Option<Region> {
        let mut places = HashMap::with_hasher(FxBuildHasher);
        places.insert(goal, VertexId::default());
        let (mut members, mut origins) = (vec![goal], Vec::new());
        let search = self.digraph.breadth_first(Direction::Backward, [goal], |head, arc, tail| {
            let is_between = self.dominates(entry, tail) && !self.dominates(goal, tail);
            if !is_between || !counts(Ends { tail, head }) {
                return Visit::Prune;
            }
            origins.push(arc);
            if places.insert(tail, VertexId::default()).is_some() {
                return Visit::Prune;
            }
            members.push(tail);
            if members.len() > limit { Visit::Stop } else { Visit::Expand }
        });
        if search.is_break() {
            return None;
        }
        members.sort_unstable_by_key(|&member| self.dominators.finish[member]);
        let members = IdVec::from(members);
        places.extend(members.enumerated().map(|(place, &member)| (member, place)));
        let local = |&arc: &ArcId| {
            let Ends { tail, head } = self.digraph.arcs[arc];
            Ends { tail: places[&tail], head: places[&head] }
        };
        let digraph =
            Digraph { vertex_count: members.len(), arcs: origins.iter().map(local).collect() };
        Some(Region { members, goal: places[&goal], digraph, origins: origins.into() })
    }

    /// The arcs out of `vertex` that `counts`, other than those `inside`.
    pub(super) fn exits(
        &self,
        vertex: VertexId,
        counts: impl Fn(Ends) -> bool,
        inside: impl Iterator<Item = ArcId>,
    ) -> impl Iterator<Item = ArcId> {
        let mut inside: Vec<ArcId> = inside.collect();
        inside.sort_unstable();
        let arcs = self.digraph.leaving(vertex, Direction::Forward).iter().map(|&(_, arc)| arc);
        arcs.filter(move |arc| {
            counts(self.digraph.arcs[*arc]) && inside.binary_search(arc).is_err()
        })
    }
}

impl Region {
    pub(super) fn entry(&self) -> VertexId {
        VertexId::new(self.members.len() - 1)
    }

    /// For each member, what is left of its bundle without the arcs of the region.
    pub(super) fn exits(
        &self,
        flow: &FlowGraph<'_>,
        bundles: &IdVec<VertexId, Bundle>,
    ) -> IdVec<VertexId, Bundle> {
        let mut exits: IdVec<VertexId, Bundle> =
            self.members.iter().map(|&member| bundles[member]).collect();
        for (ends, &origin) in self.digraph.arcs.iter().zip(self.origins.iter()) {
            exits[ends.tail].remove(flow.cost(origin));
        }
        exits[self.goal] = Bundle::default();
        exits
    }
}

/// Shortest paths from `start`, over the arcs that have a length.
pub(super) fn shortest_paths(
    shape: &Shape,
    direction: Direction,
    lengths: impl Iterator<Item = Option<u64>>,
    start: VertexId,
) -> Paths {
    let lengths = lengths.map(|length| length.map_or(Distance::Unreachable, Distance::Finite));
    crate::search::shortest_paths(shape, direction, lengths.collect(), [start])
}

pub(super) type Paths = Solved<Distance<u64>>;
