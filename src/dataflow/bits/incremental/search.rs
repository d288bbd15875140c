//! The search against the flow for the support of facts that a change has put in doubt.

use alloc::vec::Vec;
use core::mem;

use super::graph::Port;
use super::layer::Cell;
use super::repair::LayerRepair;
use crate::graph::VertexId;
use crate::support::IdVec;

/// A shorter search does not stop to look for a way round the cut.
const VISITS_BEFORE_BYPASS: usize = 4;

/// All that a change has taken away. A path that carried a fact and is now broken either began with a
/// `withdrawn` fact, or is whole as far as one of the `sources`.
#[derive(Clone, Copy)]
pub(super) struct Cut<'a> {
    pub(super) sources: &'a [VertexId],
    pub(super) withdrawn: u64,
}

/// A junction whose sources a search has yet to look at.
#[derive(Clone, Copy)]
struct Closed {
    junction: VertexId,
    parent: VertexId,
    wanted: u64,
}

#[derive(Clone, Default)]
pub(super) struct SearchScratch {
    /// The facts that the search looks for at each node, in the order of its visits.
    queue: Vec<(VertexId, u64)>,
    closed: Vec<Closed>,
    /// The facts that would get from each node's arrival to where the search began.
    sought: IdVec<VertexId, u64>,
    /// As `queue` and `sought`, for the walk back from the cut.
    behind: Vec<(VertexId, u64)>,
    walked: IdVec<VertexId, u64>,
    /// The facts that a search of this repair has found to arrive at each node, and where that is any.
    confirmed: IdVec<VertexId, u64>,
    confirmed_at: Vec<VertexId>,
    /// The junction that was last opened among each node's sources. It outlasts the repair, and only
    /// guides the order of later searches, so it may be stale.
    last_opened: IdVec<VertexId, VertexId>,
}

impl SearchScratch {
    pub(super) fn grow_to(&mut self, node_count: usize) {
        for _ in self.sought.len()..node_count {
            let node = self.sought.push(0);
            self.walked.push(0);
            self.confirmed.push(0);
            self.last_opened.push(node);
        }
    }

    #[inline]
    pub(super) fn confirmed(&self, node: VertexId) -> u64 {
        self.confirmed[node]
    }

    pub(super) fn forget_confirmed(&mut self) {
        for node in self.confirmed_at.drain(..) {
            self.confirmed[node] = 0;
        }
    }

    /// Queues the next junction. Returns whether one was left.
    fn open_junction(&mut self) -> bool {
        let Some(Closed { junction, parent, wanted }) = self.closed.pop() else { return false };
        self.last_opened[parent] = junction;
        self.queue.push((junction, wanted));
        true
    }

    fn walk_to(&mut self, nodes: &[VertexId], facts: u64) {
        for &node in nodes {
            let new = facts & !self.walked[node];
            if new != 0 {
                self.walked[node] |= new;
                self.behind.push((node, new));
            }
        }
    }

    /// Turns the junctions of `parent`, which are `closed[first..]`, to go on where the last search
    /// ended. A run of edits would otherwise pass the same fruitless ones each time.
    fn resume(&mut self, parent: VertexId, first: usize) {
        let junctions = &mut self.closed[first..];
        let last_opened = self.last_opened[parent];
        if let Some(place) = junctions.iter().position(|closed| closed.junction == last_opened) {
            junctions.rotate_left(place + 1);
        }
    }
}

impl LayerRepair<'_> {
    /// Searches back from `start` for where the `doubted` facts are generated. The old solution shows
    /// where to look. Those that it does not find arrive nowhere that it looked, and are deleted there.
    /// Returns the number of its visits.
    ///
    /// It goes breadth first, but opens a junction only when it has nothing else to visit. So it follows
    /// a few of a hub's sources to their end before it looks at the rest.
    pub(super) fn delete_unsupported(
        &mut self,
        start: VertexId,
        doubted: u64,
        cut: Cut<'_>,
    ) -> usize {
        let mut missing = doubted;
        let mut visits = 0;
        self.work.search.sought[start] = doubted;
        self.work.search.queue.push((start, doubted));
        while missing != 0 {
            if visits == self.work.search.queue.len() && !self.work.search.open_junction() {
                break;
            }
            let (node, wanted) = self.work.search.queue[visits];
            visits += 1;
            if visits >= VISITS_BEFORE_BYPASS && visits.is_power_of_two() {
                missing &= self.not_bypassed(cut, missing, visits);
            }
            missing = self.visit(node, wanted, missing);
        }

        let mut queue = mem::take(&mut self.work.search.queue);
        for (node, wanted) in queue.drain(..) {
            self.work.search.sought[node] = 0;
            self.delete(node, wanted & missing);
        }
        let search = &mut self.work.search;
        search.queue = queue;
        for closed in search.closed.drain(..) {
            search.sought[closed.junction] = 0;
        }
        search.confirmed[start] |= doubted & !missing;
        search.confirmed_at.push(start);
        visits
    }

    /// Looks for the `wanted` facts among the sources of `node`. Returns those that are still `missing`.
    #[inline(always)]
    fn visit(&mut self, node: VertexId, wanted: u64, mut missing: u64) -> u64 {
        missing &= !(wanted & (self.assumed(node) | self.work.search.confirmed[node]));
        if wanted & missing == 0 {
            return missing;
        }
        let first_closed = self.work.search.closed.len();
        for &source in &self.graph.sources[node] {
            let Cell { arriving, passed } = self.layer.cells[source];
            if wanted & !passed != 0 {
                missing &= !(wanted & self.generated(source));
            }
            let search = &mut self.work.search;
            let further = wanted & missing & arriving & passed & !search.sought[source];
            if further == 0 {
                continue;
            }
            search.sought[source] |= further;
            if self.graph.height(source, Port::In) == 0 {
                search.queue.push((source, further));
            } else {
                search.closed.push(Closed { junction: source, parent: node, wanted: further });
            }
        }
        if self.work.search.closed.len() > first_closed {
            self.work.search.resume(node, first_closed);
        }
        missing
    }

    /// Those of `facts` that may get to the cut without passing a node that the search has seen. Every
    /// other one that came through the cut has a way round it. Gives up after `limit` arcs.
    fn not_bypassed(&mut self, cut: Cut<'_>, facts: u64, limit: usize) -> u64 {
        let mut in_doubt = facts & cut.withdrawn;
        let mut arcs = cut.sources.len();
        if in_doubt == facts || arcs > limit {
            return facts;
        }
        self.work.search.walk_to(cut.sources, facts);
        let mut done = 0;
        while let Some(&(node, wanted)) = self.work.search.behind.get(done) {
            done += 1;
            in_doubt |= wanted & self.generated(node);
            let Cell { arriving, passed } = self.layer.cells[node];
            let further = wanted & !in_doubt & arriving & passed & !self.work.search.sought[node];
            if further == 0 {
                continue;
            }
            let sources = &self.graph.sources[node];
            arcs += sources.len();
            if arcs > limit {
                in_doubt |= further;
                continue;
            }
            in_doubt |= further & self.assumed(node);
            self.work.search.walk_to(sources, further);
        }
        let search = &mut self.work.search;
        for (node, _) in search.behind.drain(..) {
            search.walked[node] = 0;
        }
        in_doubt
    }
}
