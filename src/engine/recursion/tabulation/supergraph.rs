//! The points of all procedures, in the direction in which facts travel.

use alloc::vec::Vec;
use core::ops::Range;

use crate::engine::recursion::{Schedule, Unknown};
use crate::graph::{Components, VertexId};
use crate::support::{Groups, Id, IdVec, define_id};

/// A procedure, numbered by the schedule of the call graph: callees first.
pub(crate) type Procedure = Unknown;

define_id! {
    /// Points are in the order of their procedures, and within each in reverse postorder.
    pub(crate) struct Point;
}

define_id! {
    pub(crate) struct CallId;
}

define_id! {
    /// One callee of one call.
    pub(crate) struct LinkId;
}

define_id! {
    /// The facts of a point that keeps them.
    pub(super) struct RowId;
}

/// What a point does to the facts that arrive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Operation {
    Pass,
    /// The flow function with this label.
    Flow(VertexId),
    Call(CallId),
    /// Facts leave the procedure here.
    End,
}

/// The points `P` between which facts pass through a callee.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Link<P = Point> {
    pub(crate) call: CallId,
    pub(crate) callee: Procedure,
    /// `None` if no fact goes in.
    pub(crate) start: Option<P>,
    /// `None` if no fact comes out.
    pub(crate) end: Option<P>,
}

/// A supergraph whose points have the caller's names.
#[derive(Default)]
pub(crate) struct Draft {
    pub(crate) points: IdVec<VertexId, (Procedure, Operation)>,
    pub(crate) arcs: Vec<(VertexId, VertexId)>,
    /// In the order of their calls.
    pub(crate) links: IdVec<LinkId, Link<VertexId>>,
    /// Where facts can come in from outside the program.
    pub(crate) roots: Vec<VertexId>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    pub(super) operation: Operation,
    /// Most points keep nothing. Their facts follow from those of their one predecessor, which makes no call.
    pub(super) row: Option<RowId>,
}

/// The most points in a line that keep no facts, which bounds the cost of reading one.
const LONGEST_REPLAY: u8 = 12;

#[derive(Clone, Debug)]
pub(crate) struct Supergraph {
    pub(super) calls: Schedule,
    pub(super) places: IdVec<Point, Place>,
    pub(super) owners: IdVec<Point, Procedure>,
    pub(super) successors: Groups<Point, Point>,
    pub(super) predecessors: Groups<Point, Point>,
    pub(super) row_count: usize,
    pub(super) links: IdVec<LinkId, Link>,
    pub(super) call_points: IdVec<CallId, Point>,
    pub(super) incoming: Groups<Procedure, LinkId>,
    pub(super) roots: Groups<Procedure, Point>,
    /// One more than the procedures, and than the calls.
    first_points: Vec<usize>,
    first_links: Vec<usize>,
}

impl Supergraph {
    /// Also gives the point for each of the caller's names.
    pub(crate) fn new(draft: Draft, calls: Schedule) -> (Self, IdVec<VertexId, Point>) {
        let count = draft.points.len();
        let mut is_start = IdVec::filled(false, count);
        for start in
            draft.links.iter().filter_map(|link| link.start).chain(draft.roots.iter().copied())
        {
            is_start[start] = true;
        }
        let searched = is_start.ids().filter(|&name| is_start[name]).chain(is_start.ids());
        let postorder =
            Components::reached_from(&Groups::new(count, draft.arcs.iter().copied()), searched)
                .postorder;
        let by_procedure = Groups::new(
            calls.len(),
            postorder.iter().rev().map(|&name| (draft.points[name].0, name)),
        );
        let names: IdVec<Point, VertexId> = by_procedure.items().iter().copied().collect();
        let point_of = names.inverse();

        let arcs = draft.arcs.iter().map(|&(tail, head)| (point_of[tail], point_of[head]));
        let predecessors = Groups::new(count, arcs.clone().map(|(tail, head)| (head, tail)));
        let mut places: IdVec<Point, Place> = IdVec::default();
        let mut replays: IdVec<Point, u8> = IdVec::default();
        let mut row_count = 0;
        let mut call_points = Vec::new();
        for (point, &name) in names.enumerated() {
            let operation = draft.points[name].1;
            let replay = match predecessors[point] {
                _ if is_start[name] || operation == Operation::End => None,
                [] => Some(0),
                [only] if only < point && !matches!(places[only].operation, Operation::Call(_)) => {
                    Some(replays[only] + 1).filter(|&replay| replay <= LONGEST_REPLAY)
                }
                _ => None,
            };
            replays.push(replay.unwrap_or(0));
            places.push(Place { operation, row: replay.is_none().then(|| RowId::new(row_count)) });
            row_count += usize::from(replay.is_none());
            if let Operation::Call(call) = operation {
                call_points.push((call, point));
            }
        }
        call_points.sort_unstable();

        let rename = |link: &Link<VertexId>| {
            let [start, end] = [link.start, link.end].map(|name| Some(point_of[name?]));
            Link { call: link.call, callee: link.callee, start, end }
        };
        let links: IdVec<LinkId, Link> = draft.links.iter().map(rename).collect();
        let first_link = |call| links.partition_point(|link| link.call.index() < call);
        let ends_of_procedures =
            calls.names.ids().map(|procedure| by_procedure.range(procedure).end);
        let graph = Self {
            places,
            owners: names.iter().map(|&name| draft.points[name].0).collect(),
            successors: Groups::new(count, arcs),
            predecessors,
            row_count,
            incoming: Groups::new(
                calls.len(),
                links.enumerated().map(|(id, link)| (link.callee, id)),
            ),
            roots: Groups::new(
                calls.len(),
                draft.roots.iter().map(|&it| (draft.points[it].0, point_of[it])),
            ),
            first_points: [0].into_iter().chain(ends_of_procedures).collect(),
            first_links: (0..=call_points.len()).map(first_link).collect(),
            call_points: call_points.into_iter().map(|(_, point)| point).collect(),
            links,
            calls,
        };
        (graph, point_of)
    }

    /// The points of a stretch of procedures.
    pub(super) fn points_of(&self, procedures: Range<usize>) -> Range<usize> {
        self.first_points[procedures.start]..self.first_points[procedures.end]
    }

    /// None unless `point` is a call.
    #[inline]
    pub(super) fn links_at(&self, point: Point) -> impl Iterator<Item = LinkId> + Clone + use<> {
        let places = match self.places[point].operation {
            Operation::Call(call) => {
                self.first_links[call.index()]..self.first_links[call.index() + 1]
            }
            _ => 0..0,
        };
        places.map(LinkId::new)
    }

    /// The point that makes the call.
    #[inline]
    pub(super) fn site(&self, link: LinkId) -> Point {
        self.call_points[self.links[link].call]
    }
}
