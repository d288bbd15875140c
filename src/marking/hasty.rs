//! Markings for when the time is up: a T mark at each branch of some path.

use alloc::vec;

use super::by_stage::{Ending, Submarking, SubmarkingId};
use super::problem::Kind;
use crate::algebras::Direction;
use crate::graph::{Shape, VertexId, Visit};
use crate::search::Incumbent;
use crate::support::IdVec;

/// In O(n + m), the ending of each vertex to which a path of T marks leads. If there is a `target`, the
/// search ends there.
pub(super) fn take_any_paths(
    shape: &Shape,
    costs: &[Option<u64>],
    source: VertexId,
    target: Option<VertexId>,
    submarkings: &mut IdVec<SubmarkingId, Submarking>,
) -> IdVec<VertexId, Option<Ending>> {
    let mut lasts = IdVec::filled(None, shape.vertex_count);
    lasts[source] = Some(None);
    let _ = shape.breadth_first(Direction::Forward, [source], |tail, arc, head| {
        if lasts[head].is_some() {
            return Visit::Prune;
        }
        let mut last = lasts[tail].flatten();
        if shape.leaving(tail, Direction::Forward).len() > 1 {
            let Some(cost) = costs[arc.index()] else { return Visit::Prune };
            let marks = Incumbent { solution: vec![(arc, Kind::Take)], cost, lower_bound: 0 };
            last = Some(submarkings.push(Submarking { previous: last, marks }));
        }
        lasts[head] = Some(last);
        if Some(head) == target { Visit::Stop } else { Visit::Expand }
    });
    lasts.iter().map(|last| last.map(Ok)).collect()
}
