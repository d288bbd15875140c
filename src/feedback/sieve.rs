//! Tells for many cut vertices at once which would close a cycle, with a bit for each in a sweep
//! over the topological order. That takes O(m / 512) for a vertex, however far its paths spread.

use alloc::vec::Vec;

use rayon::prelude::*;

use super::acyclic::Acyclic;
use crate::graph::VertexId;
use crate::search::Budget;
use crate::support::{Groups, Id, IdVec, define_id};

const WORDS: usize = 8;
const LANES: usize = 64 * WORDS;
/// Queries that begin in the same share of the order are batched by where they end.
const BANDS: usize = 12;

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Lanes([u64; WORDS]);

define_id! {
    /// A place in the sweep. A vertex that can only repeat its one predecessor shares that one's.
    struct Slot;
}

#[derive(Clone, Copy)]
struct Query {
    member: VertexId,
    first: Slot,
    last: Slot,
}

struct Sieve<'a> {
    kept: &'a Acyclic<'a>,
    slots: IdVec<VertexId, Option<Slot>>,
    inputs: Groups<Slot, Slot>,
}

/// Removes from `members` some or all of those that `kept` cannot take back.
pub(super) fn drop_needed(kept: &Acyclic<'_>, members: &mut Vec<VertexId>, budget: &Budget) {
    let sieve = Sieve::new(kept);
    let mut queries: Vec<Query> =
        members.iter().filter_map(|&member| sieve.query(member)).collect();
    let band = sieve.inputs.key_count() / BANDS + 1;
    queries.sort_unstable_by_key(|query| (query.first.index() / band, query.last));
    let needed: Vec<Vec<VertexId>> = queries
        .par_chunks(LANES)
        .filter(|_| !budget.is_over())
        .map_init(Vec::new, |rows, batch| sieve.sweep(batch, rows))
        .collect();
    let mut is_needed = IdVec::filled(false, sieve.slots.len());
    needed.into_iter().flatten().for_each(|member| is_needed[member] = true);
    members.retain(|&member| !is_needed[member]);
}

impl<'a> Sieve<'a> {
    fn new(kept: &'a Acyclic<'a>) -> Self {
        let mut slots = IdVec::filled(None, kept.problem.costs.len());
        let (mut starts, mut inputs) = (alloc::vec![0], Vec::new());
        for vertex in kept.order.iter() {
            slots[vertex] = match kept.problem.predecessors[vertex] {
                [only] if slots[only].is_some() => slots[only],
                ref predecessors => {
                    inputs.extend(predecessors.iter().filter_map(|&other| slots[other]));
                    starts.push(inputs.len() as u32);
                    Some(Slot::new(starts.len() - 2))
                }
            };
        }
        Self { kept, slots, inputs: Groups::from_parts(starts, inputs) }
    }

    fn slots_of<'s>(&'s self, vertices: &'s [VertexId]) -> impl Iterator<Item = Slot> + 's {
        vertices.iter().filter_map(|&vertex| self.slots[vertex])
    }

    fn query(&self, member: VertexId) -> Option<Query> {
        let first = self.slots_of(&self.kept.problem.successors[member]).min()?;
        let last = self.slots_of(&self.kept.problem.predecessors[member]).max()?;
        (first <= last).then_some(Query { member, first, last })
    }

    /// The members of `batch` whose successors reach their predecessors.
    fn sweep(&self, batch: &[Query], rows: &mut Vec<Lanes>) -> Vec<VertexId> {
        let problem = self.kept.problem;
        let start = batch.iter().map(|query| query.first.index()).min().unwrap_or(0);
        let end = batch.iter().map(|query| query.last.index() + 1).max().unwrap_or(0);
        let row = |slot: Slot| slot.index().wrapping_sub(start);
        rows.clear();
        rows.resize(end - start, Lanes::default());
        for (lane, query) in batch.iter().enumerate() {
            for slot in
                self.slots_of(&problem.successors[query.member]).filter(|it| it.index() < end)
            {
                rows[row(slot)].0[lane / 64] |= 1 << (lane % 64);
            }
        }
        for slot in (start..end).map(Slot::new) {
            let mut reached = rows[row(slot)];
            for input in self.inputs[slot].iter().filter_map(|&input| rows.get(row(input))) {
                (0..WORDS).for_each(|word| reached.0[word] |= input.0[word]);
            }
            rows[row(slot)] = reached;
        }
        let closes_cycle = |&(lane, query): &(usize, &Query)| {
            let mut ends = self
                .slots_of(&problem.predecessors[query.member])
                .filter_map(|it| rows.get(row(it)));
            ends.any(|reached| reached.0[lane / 64] >> (lane % 64) & 1 == 1)
        };
        batch.iter().enumerate().filter(closes_cycle).map(|(_, query)| query.member).collect()
    }
}
