//! Small balanced vertex cuts, by maximum flow between the two ends of a few axes.
//!
//! This is inertial flow (Schild and Sommer 2015) without coordinates: an axis sorts the vertices by
//! how much nearer they are to one far-off vertex than to another.

use alloc::vec::Vec;

use super::disjoint_paths::{DisjointPaths, VertexCut};
use crate::graph::{Adjacency, VertexId};
use crate::support::{Groups, Id, IdVec, ids};

/// Every two of them make an axis.
const LANDMARKS: usize = 4;
/// The share of the vertices that each end takes, in turn.
const END_PERCENTS: [usize; 2] = [25, 40];
/// The cut of a smaller part matters little, and has one landmark less.
const SMALL: usize = 3000;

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
    let hops =
        hops_from_landmarks(neighbours, if count < SMALL { LANDMARKS - 1 } else { LANDMARKS });
    let mut paths = DisjointPaths::new(neighbours);
    let mut best: Option<VertexCut> = None;
    for (first, second) in
        (0..hops.len()).flat_map(|second| (0..second).map(move |first| (first, second)))
    {
        let (near, far) = (&hops[first], &hops[second]);
        let span = near.iter().chain(far.iter()).max().map_or(0, |&hops| hops as usize);
        let key = |vertex| VertexId::new(span + near[vertex] as usize - far[vertex] as usize);
        let axis =
            Groups::new(2 * span + 1, ids(count).map(|vertex: VertexId| (key(vertex), vertex)));
        paths.set_axis(axis.items());
        for percent in END_PERCENTS {
            // A wider cut could not win even by halving the graph.
            let widest = best.as_ref().map_or(widest, |best| {
                widest.min(best.vertices.len() * (count / 2) / best.smaller_side)
            });
            let end = (count * percent / 100).max(1);
            // The keys of two neighbours differ by at most two.
            let rim_key = VertexId::new(key(axis.items()[end]).index().saturating_sub(2));
            let rim = &axis.items()[axis.range(rim_key).start..end];
            let Some(cut) = paths.cut(rim, end, widest) else { break };
            let balance = 100 * cut.smaller_side / count;
            if cut.smaller_side > 0
                && best.as_ref().is_none_or(|best| {
                    cut.vertices.len() * best.smaller_side < best.vertices.len() * cut.smaller_side
                })
            {
                best = Some(cut);
            }
            if balance >= END_PERCENTS[1] {
                break;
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
