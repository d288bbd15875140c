//! Small balanced vertex cuts, by maximum flow between the two ends of a few axes.
//!
//! This is inertial flow (Schild and Sommer 2015) without coordinates: an axis sorts the vertices by
//! how much nearer they are to one far-off vertex than to another.

use alloc::vec::Vec;

use crate::graph::{Adjacency, VertexId};
use crate::support::{Groups, Id, IdVec, define_id, ids};

/// Every two of them make an axis.
const LANDMARKS: usize = 4;
/// The share of the vertices that each end takes, in turn. The flow is kept as they grow.
const END_PERCENTS: [usize; 3] = [18, 30, 43];

/// Fills `queue` with the vertices reached from `root`, entering those that `enters(from, to)`.
#[inline]
pub(super) fn breadth_first(
    neighbours: &Adjacency,
    root: VertexId,
    queue: &mut Vec<VertexId>,
    mut enters: impl FnMut(VertexId, VertexId) -> bool,
) {
    queue.clear();
    queue.push(root);
    let mut done = 0;
    while let Some(&vertex) = queue.get(done) {
        done += 1;
        queue.extend(neighbours[vertex].iter().filter(|&&next| enters(vertex, next)));
    }
}

/// A cut of a connected graph with few vertices for the size of its smaller side. `None` if no cut
/// of at most `widest` vertices was found that leaves two sides.
pub(super) fn find(neighbours: &Adjacency, widest: usize) -> Option<Vec<VertexId>> {
    let count = neighbours.key_count();
    let hops = hops_from_landmarks(neighbours, LANDMARKS);
    let mut flow = Flow::new(neighbours);
    let mut best: Option<Cut> = None;
    for (first, second) in
        (0..hops.len()).flat_map(|second| (0..second).map(move |first| (first, second)))
    {
        let (near, far) = (&hops[first], &hops[second]);
        let span = near.iter().chain(far.iter()).max().map_or(0, |&hops| hops as usize);
        let key = |vertex| VertexId::new(span + near[vertex] as usize - far[vertex] as usize);
        let axis =
            Groups::new(2 * span + 1, ids(count).map(|vertex: VertexId| (key(vertex), vertex)));
        flow.clear();
        for percent in END_PERCENTS {
            // A wider cut could not win even by halving the graph.
            let widest = best.as_ref().map_or(widest, |best| {
                widest.min(best.vertices.len() * (count / 2) / best.smaller_side)
            });
            let end = (count * percent / 100).max(1);
            let Some(cut) = flow.cut(&axis.items()[..end], &axis.items()[count - end..], widest)
            else {
                break;
            };
            if cut.smaller_side > 0
                && best.as_ref().is_none_or(|best| {
                    cut.vertices.len() * best.smaller_side < best.vertices.len() * cut.smaller_side
                })
            {
                best = Some(cut);
            }
        }
    }
    best.map(|cut| cut.vertices)
}

/// Each landmark is as far as can be from those before it.
fn hops_from_landmarks(neighbours: &Adjacency, landmarks: usize) -> Vec<IdVec<VertexId, u32>> {
    let count = neighbours.key_count();
    let mut all: Vec<IdVec<VertexId, u32>> = Vec::new();
    let mut queue = Vec::with_capacity(count);
    // Parts are numbered breadth first, so the last vertex is on the rim.
    let mut landmark = VertexId::new(count - 1);
    let mut nearest = IdVec::filled(u32::MAX, count);
    for _ in 0..landmarks {
        let mut hops = IdVec::filled(u32::MAX, count);
        hops[landmark] = 0;
        breadth_first(neighbours, landmark, &mut queue, |from, to| {
            let is_new = hops[to] == u32::MAX;
            hops[to] = hops[to].min(hops[from] + 1);
            is_new
        });
        nearest
            .iter_mut()
            .zip(hops.iter())
            .for_each(|(nearest, &hops)| *nearest = hops.min(*nearest));
        landmark = ids(count).max_by_key(|&vertex: &VertexId| nearest[vertex]).unwrap_or(landmark);
        all.push(hops);
    }
    all
}

struct Cut {
    vertices: Vec<VertexId>,
    smaller_side: usize,
}

define_id! {
    /// A vertex is an entrance and an exit, joined by an arc of capacity one.
    struct Half;
}

impl Half {
    fn entrance(vertex: VertexId) -> Self {
        Self::new(2 * vertex.index())
    }

    fn exit(vertex: VertexId) -> Self {
        Self::new(2 * vertex.index() + 1)
    }

    fn vertex(self) -> VertexId {
        VertexId::new(self.index() / 2)
    }

    fn is_exit(self) -> bool {
        self.index() % 2 == 1
    }
}

/// Paths that share no vertex.
struct Flow<'a> {
    neighbours: &'a Adjacency,
    /// The vertex before each one on its path. The first of a path has itself.
    before: IdVec<VertexId, Option<VertexId>>,
    path_count: usize,
    is_sink: IdVec<VertexId, bool>,
    /// The search in which each half was last reached, and from where. A root has itself.
    reached: IdVec<Half, (u32, Half)>,
    search: u32,
    queue: Vec<Half>,
}

impl<'a> Flow<'a> {
    fn new(neighbours: &'a Adjacency) -> Self {
        let count = neighbours.key_count();
        Self {
            neighbours,
            before: IdVec::filled(None, count),
            path_count: 0,
            is_sink: IdVec::filled(false, count),
            reached: IdVec::filled((0, Half::new(0)), 2 * count),
            search: 0,
            queue: Vec::with_capacity(2 * count),
        }
    }

    fn clear(&mut self) {
        self.before.fill(None);
        self.is_sink.fill(false);
        self.path_count = 0;
    }

    /// The least cut between the two sets, which include those of earlier calls.
    fn cut(&mut self, sources: &[VertexId], sinks: &[VertexId], widest: usize) -> Option<Cut> {
        sinks.iter().for_each(|&sink| self.is_sink[sink] = true);
        loop {
            let arrivals = self.explore(sources);
            if arrivals.is_empty() {
                break;
            }
            arrivals.into_iter().for_each(|arrival| self.augment(arrival));
            if self.path_count > widest {
                return None;
            }
        }
        let is_blocked = |half: &&Half| {
            !half.is_exit() && self.reached[Half::exit(half.vertex())].0 != self.search
        };
        let vertices: Vec<VertexId> =
            self.queue.iter().filter(is_blocked).map(|half| half.vertex()).collect();
        let source_side = self.queue.iter().filter(|half| half.is_exit()).count();
        Some(Cut {
            smaller_side: source_side.min(self.before.len() - source_side - vertices.len()),
            vertices,
        })
    }

    /// Searches the residual graph breadth first, and returns the exits of the sinks that it meets.
    fn explore(&mut self, sources: &[VertexId]) -> Vec<Half> {
        self.search += 1;
        self.queue.clear();
        sources
            .iter()
            .for_each(|&source| self.reach(Half::entrance(source), Half::entrance(source)));
        let (mut arrivals, mut done) = (Vec::new(), 0);
        while let Some(&half) = self.queue.get(done) {
            done += 1;
            let vertex = half.vertex();
            match (half.is_exit(), self.before[vertex]) {
                (false, None) => self.reach(Half::exit(vertex), half),
                (false, Some(before)) if before != vertex => self.reach(Half::exit(before), half),
                (false, Some(_)) => {}
                (true, _) if self.is_sink[vertex] => arrivals.push(half),
                (true, _) => {
                    self.reach(Half::entrance(vertex), half);
                    self.neighbours[vertex]
                        .iter()
                        .for_each(|&next| self.reach(Half::entrance(next), half));
                }
            }
        }
        arrivals
    }

    #[inline(always)]
    fn reach(&mut self, half: Half, from: Half) {
        if self.reached[half].0 != self.search {
            self.reached[half] = (self.search, from);
            self.queue.push(half);
        }
    }

    /// Adds the path to `arrival`, unless it meets one that was tried since the last search.
    fn augment(&mut self, arrival: Half) {
        let mut half = arrival;
        loop {
            let (search, from) = &mut self.reached[half];
            if core::mem::take(search) != self.search {
                return;
            }
            if *from == half {
                break;
            }
            half = *from;
        }
        self.before[half.vertex()] = Some(half.vertex());
        self.path_count += 1;
        half = arrival;
        while self.reached[half].1 != half {
            let from = self.reached[half].1;
            if !half.is_exit() {
                self.before[half.vertex()] =
                    Some(from.vertex()).filter(|&before| before != half.vertex());
            }
            half = from;
        }
    }
}
