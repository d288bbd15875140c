//! Euler's walk from many trails that are followed at the same time, so that their cache misses overlap.
//!
//! The trails are cut wherever two first meet. The pieces are then the arcs of a far smaller graph,
//! which is balanced and hangs together as the flow does. Hierholzer's method puts them in order.

use alloc::vec::Vec;

use super::exits::Exits;
use super::hierholzer;
use crate::graph::{ArcId, Ends, VertexId};
use crate::support::{IdVec, ids, prefetch};

const TRAILS_AT_A_TIME: usize = 32;
const NO_TRAIL: u32 = u32::MAX;

/// A place on a trail: before the arc with this index, at this vertex.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    trail: u32,
    step: u32,
    vertex: VertexId,
}

struct Trails {
    arcs: Vec<Vec<ArcId>>,
    /// Both ends of each trail, and enough meetings to join all trails.
    cuts: Vec<Place>,
    /// A forest of the trails, in which those that are joined have the same root.
    parents: Vec<u32>,
}

/// Appends a walk from `start` that takes all `exits`.
pub(super) fn walk(exits: Exits, start: VertexId, walk: &mut Vec<ArcId>) {
    let vertex_count = exits.vertex_count();
    let Trails { arcs, mut cuts, .. } = Trails::follow(exits, start);
    cuts.sort_unstable();
    cuts.dedup();
    let pieces: IdVec<ArcId, &[Place]> =
        cuts.windows(2).filter(|ends| ends[0].trail == ends[1].trail).collect();
    let once = |(piece, ends): (ArcId, &&[Place])| {
        (piece, Ends { tail: ends[0].vertex, head: ends[1].vertex }, 1)
    };
    let mut order = Vec::new();
    hierholzer(Exits::new(vertex_count, pieces.enumerated().map(once)), start, &mut order);
    for piece in order {
        let (from, to) = (pieces[piece][0], pieces[piece][1]);
        walk.extend_from_slice(&arcs[from.trail as usize][from.step as usize..to.step as usize]);
    }
}

impl Trails {
    /// Follows trails until they are stuck, from `start` and then from wherever an exit is left.
    fn follow(mut exits: Exits, start: VertexId) -> Self {
        let mut trails = Self { arcs: Vec::new(), cuts: Vec::new(), parents: Vec::new() };
        let mut first_visits = IdVec::filled((NO_TRAIL, 0), exits.vertex_count());
        let mut beginnings = core::iter::once(start).chain(ids(exits.vertex_count())).peekable();
        let mut walkers: Vec<Place> = Vec::new();
        loop {
            // A vertex stays in turn until it has no exit, and each new walker takes one at once.
            while beginnings.next_if(|&vertex| !exits.has_any(vertex)).is_some() {}
            if walkers.len() < TRAILS_AT_A_TIME
                && let Some(&vertex) = beginnings.peek()
            {
                walkers.insert(0, trails.begin(vertex));
            }
            if walkers.is_empty() {
                return trails;
            }
            for walker in &walkers {
                exits.prefetch_next_exit(walker.vertex);
            }
            walkers.retain_mut(|place| {
                trails.visit(*place, &mut first_visits[place.vertex]);
                let Some((arc, head)) = exits.take(place.vertex) else {
                    trails.cuts.push(*place);
                    return false;
                };
                exits.prefetch(head);
                prefetch(core::slice::from_ref(&first_visits[head]));
                trails.arcs[place.trail as usize].push(arc);
                place.step += 1;
                place.vertex = head;
                true
            });
        }
    }

    fn begin(&mut self, vertex: VertexId) -> Place {
        let place = Place { trail: self.arcs.len() as u32, step: 0, vertex };
        self.arcs.push(Vec::new());
        self.parents.push(place.trail);
        self.cuts.push(place);
        place
    }

    /// `first` is the trail and the step of the first visit to the vertex of `place`.
    #[inline]
    fn visit(&mut self, place: Place, first: &mut (u32, u32)) {
        let (trail, step) = *first;
        if trail == NO_TRAIL {
            *first = (place.trail, place.step);
            return;
        }
        let roots = [self.root(trail), self.root(place.trail)];
        if roots[0] != roots[1] {
            self.parents[roots[0].max(roots[1]) as usize] = roots[0].min(roots[1]);
            self.cuts.extend([place, Place { trail, step, vertex: place.vertex }]);
        }
    }

    #[inline]
    fn root(&mut self, mut trail: u32) -> u32 {
        while self.parents[trail as usize] != trail {
            let grandparent = self.parents[self.parents[trail as usize] as usize];
            self.parents[trail as usize] = grandparent;
            trail = grandparent;
        }
        trail
    }
}
