//! Paths and cycles of the fewest arcs, to break or to show as evidence.

use alloc::vec::Vec;

use super::{ArcId, Shape, VertexId, Visit};
use crate::algebras::Direction;
use crate::support::IdVec;

impl Shape {
    /// Among the arcs that `keep` accepts, a shortest cycle through the first that is on any. Takes
    /// O(n + m).
    pub fn find_cycle(&self, keep: impl Fn(ArcId) -> bool) -> Option<Vec<ArcId>> {
        let labels = self.subgraph(&keep).shape().components().labels();
        let is_cyclic = |&arc: &ArcId| {
            let (tail, head) = self.ends(arc);
            labels[tail] == labels[head] && keep(arc)
        };
        let first = self.arcs.ids().find(is_cyclic)?;
        let (tail, head) = self.ends(first);
        let mut cycle = self.fewest_arcs(Direction::Forward, &[head], tail, keep)?;
        cycle.insert(0, first);
        Some(cycle)
    }

    /// A path of the fewest open arcs from any of `roots` to `goal`, in the order of travel.
    pub(crate) fn fewest_arcs(
        &self,
        direction: Direction,
        roots: &[VertexId],
        goal: VertexId,
        is_open: impl Fn(ArcId) -> bool,
    ) -> Option<Vec<ArcId>> {
        let mut is_seen = IdVec::filled(false, self.vertex_count);
        let mut parents = IdVec::filled(None, self.vertex_count);
        for &root in roots {
            is_seen[root] = true;
        }
        let _ = self.breadth_first(direction, roots.iter().copied(), |near, arc, far| {
            if is_seen[goal] {
                return Visit::Stop;
            }
            if is_seen[far] || !is_open(arc) {
                return Visit::Prune;
            }
            is_seen[far] = true;
            parents[far] = Some((near, arc));
            Visit::Expand
        });
        if !is_seen[goal] {
            return None;
        }
        let mut path = Vec::new();
        let mut vertex = goal;
        while let Some((before, arc)) = parents[vertex] {
            path.push(arc);
            vertex = before;
        }
        path.reverse();
        Some(path)
    }
}
