//! A cycle of the fewest arcs through one vertex, by two breadth-first searches that grow towards each
//! other. It allocates and clears nothing, for callers that ask millions of small questions.

use alloc::vec::Vec;

use crate::algebras::Direction;
use crate::graph::{Adjacency, VertexId};
use crate::support::IdVec;

/// For each vertex, the stamp of the search that last saw it, and where that came from.
type Visits = IdVec<VertexId, (u64, VertexId)>;

#[derive(Clone, Debug)]
pub(super) struct BidirectionalSearch {
    visits: Visits,
    ahead: SearchFront,
    behind: SearchFront,
    cycle: Vec<VertexId>,
    /// The work done, for the caller to take.
    pub(super) steps: u64,
}

pub(super) enum Finding<'a> {
    /// The vertices of a shortest cycle.
    Cycle(&'a mut Vec<VertexId>),
    /// There is none. These are the vertex, and then all that it reaches in this direction.
    Closure(Direction, &'a mut [VertexId]),
}

impl BidirectionalSearch {
    pub(super) fn new(vertex_count: usize) -> Self {
        Self {
            visits: IdVec::filled(Default::default(), vertex_count),
            ahead: SearchFront::default(),
            behind: SearchFront::default(),
            cycle: Vec::new(),
            steps: 0,
        }
    }

    /// Searches among the vertices that `is_open` accepts.
    pub(super) fn around(
        &mut self,
        [successors, predecessors]: [&Adjacency; 2],
        vertex: VertexId,
        is_open: impl Fn(VertexId) -> bool,
    ) -> Finding<'_> {
        let Self { visits, ahead, behind, cycle, steps } = self;
        cycle.clear();
        cycle.push(vertex);
        if successors[vertex].contains(&vertex) {
            return Finding::Cycle(cycle);
        }
        ahead.restart(behind.stamp + 1, vertex);
        behind.restart(behind.stamp + 2, vertex);
        let is_open = |other| other != vertex && is_open(other);
        // Both must have begun before either can conclude that there is no path.
        ahead.expand(successors, is_open, visits, behind.stamp);
        let mut meeting = behind.expand(predecessors, is_open, visits, ahead.stamp);
        while meeting.is_none() && !ahead.is_done() && !behind.is_done() {
            meeting = match ahead.work <= behind.work {
                true => ahead.expand(successors, is_open, visits, behind.stamp),
                false => behind.expand(predecessors, is_open, visits, ahead.stamp),
            };
        }
        *steps += ahead.steps + behind.steps;
        match meeting {
            None if ahead.is_done() => Finding::Closure(Direction::Forward, &mut ahead.seen),
            None => Finding::Closure(Direction::Backward, &mut behind.seen),
            Some(ends) => {
                for end in ends {
                    let trail = core::iter::successors(Some(end), |&step| Some(visits[step].1));
                    cycle.extend(trail.take_while(|&step| step != vertex));
                }
                Finding::Cycle(cycle)
            }
        }
    }
}

#[derive(Clone, Debug, Default)]
struct SearchFront {
    stamp: u64,
    seen: Vec<VertexId>,
    expanded: usize,
    steps: u64,
    /// The steps so far and those of the next layer.
    work: usize,
}

impl SearchFront {
    fn restart(&mut self, stamp: u64, origin: VertexId) {
        self.seen.clear();
        self.seen.push(origin);
        (self.stamp, self.expanded, self.steps, self.work) = (stamp, 0, 0, 0);
    }

    fn is_done(&self) -> bool {
        self.expanded == self.seen.len()
    }

    /// Takes one more layer, or returns the ends of an arc that joins this search to the other.
    #[inline]
    fn expand(
        &mut self,
        neighbours: &Adjacency,
        is_open: impl Fn(VertexId) -> bool,
        visits: &mut Visits,
        other_stamp: u64,
    ) -> Option<[VertexId; 2]> {
        let layer = self.expanded..self.seen.len();
        self.expanded = layer.end;
        for index in layer {
            let vertex = self.seen[index];
            self.steps += 4 + neighbours[vertex].len() as u64;
            for &next in neighbours[vertex].iter().filter(|&&next| is_open(next)) {
                if visits[next].0 == other_stamp {
                    return Some([vertex, next]);
                } else if visits[next].0 != self.stamp {
                    visits[next] = (self.stamp, vertex);
                    self.seen.push(next);
                    self.work += 4 + neighbours[next].len();
                }
            }
        }
        None
    }
}
