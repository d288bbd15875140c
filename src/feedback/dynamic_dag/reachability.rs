//! Tells for many cut vertices at once which would close a cycle, with a bit for each in a sweep
//! over the topological order. That takes O(m / 512) for a vertex, however far its paths spread.

use alloc::vec::Vec;

use rayon::prelude::*;

use super::DynamicDag;
use crate::engine::pass_in_order;
use crate::graph::VertexId;
use crate::search::{BIT_PARALLEL, Budget, Sources};
use crate::support::{Groups, Id, IdVec, define_id};

/// Queries that begin in the same share of the order are batched by where they end.
const BANDS: usize = 12;

define_id! {
    /// A place in the sweep. A vertex that can only repeat its one predecessor shares that one's.
    struct SweepSlot;
}

#[derive(Clone, Copy)]
struct ReachQuery {
    member: VertexId,
    first: SweepSlot,
    last: SweepSlot,
}

struct CompactDag<'a> {
    kept: &'a DynamicDag<'a>,
    slots: IdVec<VertexId, Option<SweepSlot>>,
    inputs: Groups<SweepSlot, SweepSlot>,
}

/// Removes from `members` some or all of those that `kept` cannot take back.
pub(super) fn drop_needed(kept: &DynamicDag<'_>, members: &mut Vec<VertexId>, budget: &Budget) {
    let dag = CompactDag::new(kept);
    let mut queries: Vec<ReachQuery> =
        members.iter().filter_map(|&member| dag.query(member)).collect();
    let band = dag.inputs.key_count() / BANDS + 1;
    queries.sort_unstable_by_key(|query| (query.first.index() / band, query.last));
    let needed: Vec<Vec<VertexId>> = queries
        .par_chunks(Sources::CAPACITY)
        .filter(|_| !budget.is_over())
        .map_init(Vec::new, |rows, batch| dag.sweep(batch, rows))
        .collect();
    let mut is_needed = IdVec::filled(false, dag.slots.len());
    needed.into_iter().flatten().for_each(|member| is_needed[member] = true);
    members.retain(|&member| !is_needed[member]);
}

impl<'a> CompactDag<'a> {
    fn new(kept: &'a DynamicDag<'a>) -> Self {
        let mut slots = IdVec::filled(None, kept.problem.costs.len());
        let (mut starts, mut inputs) = (alloc::vec![0], Vec::new());
        for vertex in kept.order.iter() {
            slots[vertex] = match kept.problem.predecessors[vertex] {
                [only] if slots[only].is_some() => slots[only],
                ref predecessors => {
                    inputs.extend(predecessors.iter().filter_map(|&other| slots[other]));
                    starts.push(inputs.len() as u32);
                    Some(SweepSlot::new(starts.len() - 2))
                }
            };
        }
        Self { kept, slots, inputs: Groups::from_parts(starts, inputs) }
    }

    fn slots_of<'s>(&'s self, vertices: &'s [VertexId]) -> impl Iterator<Item = SweepSlot> + 's {
        vertices.iter().filter_map(|&vertex| self.slots[vertex])
    }

    fn query(&self, member: VertexId) -> Option<ReachQuery> {
        let first = self.slots_of(&self.kept.problem.successors[member]).min()?;
        let last = self.slots_of(&self.kept.problem.predecessors[member]).max()?;
        (first <= last).then_some(ReachQuery { member, first, last })
    }

    /// The members of `batch` whose successors reach their predecessors.
    fn sweep(&self, batch: &[ReachQuery], rows: &mut Vec<Sources>) -> Vec<VertexId> {
        let problem = self.kept.problem;
        let start = batch.iter().map(|query| query.first.index()).min().unwrap_or(0);
        let end = batch.iter().map(|query| query.last.index() + 1).max().unwrap_or(0);
        rows.clear();
        rows.resize(end - start, Sources::NONE);
        for (lane, query) in batch.iter().enumerate() {
            for slot in
                self.slots_of(&problem.successors[query.member]).filter(|it| it.index() < end)
            {
                rows[slot.index() - start].insert(lane);
            }
        }
        let row_of = |slot: SweepSlot| slot.index().wrapping_sub(start);
        let entering = |row| {
            let inputs = self.inputs[SweepSlot::new(start + row)].iter();
            inputs.map(|&input| (row_of(input), Sources::ALL))
        };
        pass_in_order(&BIT_PARALLEL, rows, 0..end - start, entering, |_, _| {})
            .expect("masks have no checkpoint");
        let closes_cycle = |&(lane, query): &(usize, &ReachQuery)| {
            let ends = self.slots_of(&problem.predecessors[query.member]);
            ends.filter_map(|end| rows.get(row_of(end))).any(|sources| sources.contains(lane))
        };
        batch.iter().enumerate().filter(closes_cycle).map(|(_, query)| query.member).collect()
    }
}
