//! The arcs of any network, as a list that is priced in blocks.
//!
//! An arc outside the tree is stored the way that it has room: a full arc is turned round, and its
//! cost negated. Pricing then needs no state, only the least of `cost + π(from) - π(to)`.
//!
//! Keeping a block's other candidates for later pivots did not pay: the pivots got worse.

use alloc::vec::Vec;

use num_traits::AsPrimitive;

use super::sifting::Sifter;
use super::spread::dealt;
use super::{CostWord, OrientedArc};
use crate::algebras::{Direction, Distance};
use crate::engine::Solved;
use crate::graph::Shape;
use crate::graph::{ArcId, Digraph, Ends, VertexId};
use crate::network::min_cost::{Arc, Balancing};
use crate::search::shortest_paths;
use crate::support::{Id, IdVec};

/// Below this, vector instructions do not pay.
const FEW_ARCS: usize = 32;
/// From here on, a search for a good first tree pays.
const MANY_ARCS: usize = 64;
/// So many arcs are priced in about the time of one step through the tree, while the potentials are
/// few enough to stay in cache. Past that each arc is a step.
const PRICES_PER_STEP: u64 = 6;
const CACHED_VERTICES: usize = 1 << 17;

/// What a pivot needs of an arc, and pricing does not.
#[derive(Clone, Copy)]
struct ArcOrigin {
    id: ArcId,
    is_turned: bool,
    capacity: i64,
}

pub(super) struct ArcList<W> {
    from: Vec<VertexId>,
    to: Vec<VertexId>,
    costs: Vec<W>,
    origins: Vec<ArcOrigin>,
    /// The reduced costs of one block. Empty if the arcs are too few for blocks.
    block: Vec<W>,
    next_block: usize,
    /// The arcs in all blocks so far.
    priced: u64,
    is_cached: bool,
    sifter: Option<Sifter>,
}

impl<W: CostWord> ArcList<W>
where
    i128: AsPrimitive<W>,
{
    pub(super) fn new(problem: &Balancing<'_>) -> Self {
        let mut list = Self {
            from: Vec::new(),
            to: Vec::new(),
            costs: Vec::new(),
            origins: Vec::new(),
            block: Vec::new(),
            next_block: 0,
            priced: 0,
            is_cached: problem.excess.len() <= CACHED_VERTICES,
            sifter: Sifter::if_dense(problem),
        };
        if list.sifter.is_none() {
            let count = problem.arcs.len();
            list.take_in(problem, count, dealt(count).map(ArcId::new));
        }
        list
    }

    /// Appends those of the `count` arcs that have room.
    fn take_in(&mut self, problem: &Balancing<'_>, count: usize, ids: impl Iterator<Item = ArcId>) {
        self.origins.reserve(count);
        self.from.reserve(count);
        self.to.reserve(count);
        self.costs.reserve(count);
        let arcs: &[Arc] = &problem.arcs;
        ids.for_each(|id| {
            let arc = &arcs[id.index()];
            if let capacity @ 1.. = arc.capacity() {
                self.origins.push(ArcOrigin { id, is_turned: false, capacity });
                self.from.push(arc.ends.tail);
                self.to.push(arc.ends.head);
                self.costs.push(i128::from(arc.cost).as_());
            }
        });
        self.block.resize(block_len(self.origins.len()), W::zero());
    }

    /// Shortest paths to the deficits, by place. A first tree made of them saves about a pivot for
    /// each vertex without an excess.
    pub(super) fn ways_to_deficits(
        &self,
        excess: &IdVec<VertexId, i64>,
    ) -> Option<Solved<Distance<u64>>> {
        if self.origins.len() < MANY_ARCS || !excess.contains(&0) {
            return None;
        }
        let arcs =
            self.from.iter().zip(&self.to).map(|(&tail, &head)| Ends { tail, head }).collect();
        let shape = Shape::of(Digraph { vertex_count: excess.len(), arcs });
        let lengths = self.costs.iter().map(|&cost| Distance::Finite(cost.into().max(0) as u64));
        let deficits = excess.ids().filter(|&vertex| excess[vertex] < 0);
        Some(shortest_paths(&shape, Direction::Backward, lengths.collect(), deficits))
    }

    #[inline(always)]
    pub(super) fn get(&self, place: usize) -> OrientedArc {
        let ArcOrigin { id, capacity, .. } = self.origins[place];
        OrientedArc { id, ends: Ends { tail: self.from[place], head: self.to[place] }, capacity }
    }

    pub(super) fn turned(&self) -> impl Iterator<Item = ArcId> {
        self.origins.iter().filter(|origin| origin.is_turned).map(|origin| origin.id)
    }

    pub(super) fn steps(&self) -> u64 {
        if self.is_cached { self.priced / PRICES_PER_STEP } else { self.priced }
    }

    #[inline(always)]
    pub(super) fn price(
        &mut self,
        problem: &Balancing<'_>,
        potentials: &[W],
    ) -> Option<(usize, W)> {
        self.price_blocks(potentials).or_else(|| self.sift(problem, potentials))
    }

    /// The arc of least reduced cost in the next block that has a negative one, and that cost.
    fn price_blocks(&mut self, potentials: &[W]) -> Option<(usize, W)> {
        let count = self.costs.len();
        if self.block.is_empty() {
            let potential = |end: &VertexId| &potentials[end.index()];
            let reduced =
                self.from.iter().zip(&self.to).zip(&self.costs).map(|((from, to), cost)| {
                    cost.wrapping_add(potential(from)).wrapping_sub(potential(to))
                });
            return reduced.enumerate().min_by_key(|it| it.1).filter(|it| it.1 < W::zero());
        }
        for _ in 0..count.div_ceil(self.block.len()) {
            let places = self.next_block..count.min(self.next_block + self.block.len());
            self.next_block = if places.end == count { 0 } else { places.end };
            self.priced += places.len() as u64;
            let (from, to) = (&self.from[places.clone()], &self.to[places.clone()]);
            let (costs, block) = (&self.costs[places.clone()], &mut self.block[..places.len()]);
            if let Some((place, cost)) = cheapest_in_block(from, to, costs, potentials, block) {
                return Some((places.start + place, cost));
            }
        }
        None
    }

    /// Takes in more arcs, and prices again.
    #[cold]
    fn sift(&mut self, problem: &Balancing<'_>, potentials: &[W]) -> Option<(usize, W)> {
        let sifter = self.sifter.as_mut()?;
        let arcs = sifter.next_arcs(problem, |arc| {
            let [from, to] = [arc.ends.tail, arc.ends.head].map(|end| potentials[end.index()]);
            let cost: W = i128::from(arc.cost).as_();
            cost.wrapping_add(&from).wrapping_sub(&to).into()
        });
        self.priced += problem.arcs.len() as u64;
        if arcs.len() == problem.arcs.len() {
            self.sifter = None;
        }
        self.take_in(problem, arcs.len(), arcs.into_iter());
        self.price_blocks(potentials)
    }

    pub(super) fn turn(&mut self, place: usize) {
        core::mem::swap(&mut self.from[place], &mut self.to[place]);
        self.costs[place] = -self.costs[place];
        self.origins[place].is_turned ^= true;
    }
}

fn block_len(arc_count: usize) -> usize {
    if arc_count < FEW_ARCS { 0 } else { (arc_count.isqrt() * 3 / 2 + 1).next_multiple_of(32) }
}

/// The place and the reduced cost of the arc where that is least, if it is negative.
///
/// It is vectorized only if the slices are arguments, which cannot overlap, and if indices are
/// clamped instead of checked. So it cannot be a closure for `support::vectorized`.
#[multiversion::multiversion(targets("x86_64+avx512f+avx512bw+avx512dq+avx512vl", "x86_64+avx2"))]
fn cheapest_in_block<W: CostWord>(
    from: &[VertexId],
    to: &[VertexId],
    costs: &[W],
    potentials: &[W],
    block: &mut [W],
) -> Option<(usize, W)> {
    let last = potentials.len().checked_sub(1)?;
    let mut least = W::zero();
    for (((reduced, from), to), cost) in block.iter_mut().zip(from).zip(to).zip(costs) {
        let [from, to] = [from, to].map(|end| potentials[end.index().min(last)]);
        *reduced = cost.wrapping_add(&from).wrapping_sub(&to);
        least = least.min(*reduced);
    }
    if least.is_zero() {
        return None;
    }
    let places = block.iter().enumerate();
    let first = places.map(|(place, &cost)| if cost == least { place as u32 } else { u32::MAX });
    Some((first.min()? as usize, least))
}
