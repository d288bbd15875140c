//! Best first in rounds (ρ-stepping: Dong, Gu, Sun and Zhang 2021), for an algebra with a rank.
//!
//! A heap settles one vertex at a time, and spends most of that time on mispredicted branches. Here
//! each round passes on the best third of the waiting values, in flat loops without branches. Some
//! vertices are then visited twice, so the work is capped, and the caller falls back on a heap.

use alloc::vec::Vec;
use core::borrow::Borrow;
use core::hint::select_unpredictable;

use super::{Comparison, DenseLabels, Equations, Trails};
use crate::algebras::{Direction, Interruption, Semiring};
use crate::graph::{ArcId, Digraph, VertexId};
use crate::support::{Id, IdVec};

/// The work allowed for each vertex and arc.
const BUDGET: usize = 4;
/// The values that are looked at to choose a round's threshold.
const SAMPLE: usize = 15;
const END: u32 = u32::MAX;

/// The arcs by which a value leaves each vertex, as linked lists, which take one pass to build.
#[derive(Clone, Debug)]
pub(in crate::engine) struct Chains<T> {
    first: IdVec<VertexId, u32>,
    /// By arc. All that a visit needs is in one place, since each visit is a cache miss.
    links: Vec<ChainLink<T>>,
}

#[derive(Clone, Debug)]
struct ChainLink<T> {
    to: VertexId,
    weight: T,
    next: u32,
}

/// A value that has not been passed on.
#[derive(Clone, Copy, Default)]
struct Waiting {
    rank: u64,
    vertex: VertexId,
    /// How it came, or [`END`].
    arc: u32,
}

impl<T: Clone> Chains<T> {
    pub(in crate::engine) fn new<W: Borrow<T>>(
        digraph: &Digraph,
        weights: &[W],
        direction: Direction,
    ) -> Self {
        let mut first = IdVec::filled(END, digraph.vertex_count);
        let heads: &mut [u32] = &mut first;
        let links =
            digraph.arcs.iter().zip(weights).enumerate().map(move |(arc, (ends, weight))| {
                let (from, to) = ends.along(direction);
                ChainLink {
                    to,
                    weight: weight.borrow().clone(),
                    next: core::mem::replace(&mut heads[from.index()], arc as u32),
                }
            });
        Self { links: links.collect(), first }
    }

    /// As [`Equations::best_first`], stopping once `target` is settled. `None` if some value has no
    /// rank or the budget runs out.
    pub(in crate::engine) fn search<A: Semiring<Value = T>, W: Borrow<T>, C: Comparison<A>>(
        &self,
        equations: &Equations<'_, A, W, C>,
        initial: &[(VertexId, T)],
        target: Option<VertexId>,
    ) -> Option<Result<DenseLabels<T>, Interruption>> {
        let algebra = equations.algebra;
        let mut values = IdVec::filled(algebra.zero(), self.first.len());
        let mut trails = Trails::new(equations.shape, equations.direction);
        let mut waiting = Vec::new();
        for (vertex, value) in initial {
            if equations.prefers(value, &values[*vertex]) {
                waiting.push(Waiting { rank: algebra.rank(value)?, vertex: *vertex, arc: END });
                values[*vertex] = value.clone();
            }
        }
        let (mut waiting_count, mut taken, mut arcs) = (waiting.len(), Vec::new(), Vec::new());
        let mut fetched = Vec::new();
        let mut budget = BUDGET.saturating_mul(values.len() + self.links.len());

        while waiting_count > 0 {
            let bound = target.and_then(|target| algebra.rank(&values[target])).unwrap_or(u64::MAX);
            let taken_count;
            (waiting_count, taken_count) =
                take_best(&mut waiting[..waiting_count], &mut taken, bound);
            budget = budget.checked_sub(waiting_count / 4)?;

            grow(&mut arcs, taken_count);
            let mut arc_count = 0;
            for &Waiting { rank, vertex, arc } in &taken[..taken_count] {
                let is_current = algebra.rank(&values[vertex]) == Some(rank);
                let parent = (arc != END).then(|| ArcId::new(arc as usize));
                trails.set_parent(
                    vertex,
                    select_unpredictable(is_current, parent, trails.parent(vertex)),
                );
                arcs[arc_count] = (vertex, self.first[vertex]);
                arc_count += usize::from((self.first[vertex] != END) & is_current);
            }
            // One arc of every list at a time, so that no loop depends on a degree.
            while arc_count > 0 {
                budget = budget.checked_sub(arc_count)?;
                grow(&mut waiting, waiting_count + arc_count);
                // A loop that only loads keeps many cache misses in flight.
                fetched.clear();
                fetched.extend(
                    arcs[..arc_count]
                        .iter()
                        .map(|&(from, arc)| (from, arc, self.links[arc as usize].clone())),
                );
                arc_count = 0;
                for &(from, arc, ChainLink { to, ref weight, next }) in &fetched {
                    let candidate = equations.followed_by(&values[from], weight);
                    let is_better = equations.prefers(&candidate, &values[to]);
                    let rank = algebra.rank(&candidate);
                    if rank.is_none() && is_better {
                        return None;
                    }
                    values[to] = select_unpredictable(is_better, candidate, values[to].clone());
                    waiting[waiting_count] =
                        Waiting { rank: rank.unwrap_or(u64::MAX), vertex: to, arc };
                    waiting_count += usize::from(is_better);
                    arcs[arc_count] = (from, next);
                    arc_count += usize::from(next != END);
                    if let Err(cause) = algebra.checkpoint() {
                        return Some(Err(cause));
                    }
                }
            }
        }
        Some(algebra.checkpoint().map(|()| DenseLabels { values, trails: Some(trails) }))
    }
}

/// Moves about the best third of `waiting` to `taken`, and drops what is worse than `bound`. Returns
/// how many are left and how many were taken.
fn take_best(waiting: &mut [Waiting], taken: &mut Vec<Waiting>, bound: u64) -> (usize, usize) {
    let mut sample: [u64; SAMPLE] =
        core::array::from_fn(|index| waiting[index * waiting.len() / SAMPLE].rank);
    let threshold = bound.min(*sample.select_nth_unstable(SAMPLE / 3).1);
    grow(taken, waiting.len());
    let (mut left, mut moved) = (0, 0);
    for index in 0..waiting.len() {
        let entry = waiting[index];
        (waiting[left], taken[moved]) = (entry, entry);
        left += usize::from((threshold < entry.rank) & (entry.rank <= bound));
        moved += usize::from(entry.rank <= threshold);
    }
    (left, moved)
}

fn grow<T: Clone + Default>(buffer: &mut Vec<T>, len: usize) {
    if buffer.len() < len {
        buffer.resize(len, T::default());
    }
}
