//! The best order of a few vertices, by dynamic programming over the sets that can come first
//! (Lawler 1964).
//!
//! The *lead* of a vertex over a set is the cost of its arcs into the set, less that of the arcs back. The
//! best order has the greatest sum of the leads of each vertex over the later ones. In that order no vertex
//! would do better in the first place or in the last, which rules most sets out.

use alloc::vec;
use alloc::vec::Vec;

use crate::feedback::problem::{ArcProblem, UNCUTTABLE};
use crate::graph::VertexId;
use crate::search::Effort;
use crate::support::Id;

/// The table then takes 128 MiB.
pub(super) const MAX_VERTICES: usize = 24;

/// An order whose backward arcs cost the least, in O(2ⁿ n). `None` if `effort` runs out.
pub(super) fn best_order(problem: &ArcProblem, effort: &mut Effort) -> Option<Vec<VertexId>> {
    let count = problem.digraph.vertex_count;
    debug_assert!(count <= MAX_VERTICES);
    let leads = Leads::new(problem);
    let all = (1usize << count) - 1;
    let least_leads = Vec::from_iter((0..count).map(|vertex| leads.over(vertex, all).max(0)));

    // For each set that can come first, one more than the greatest sum of its leads. Otherwise 0.
    let mut sums = vec![0i64; all + 1];
    sums[0] = 1;
    for first in 0..all {
        let sum = sums[first];
        if !effort.spend(if sum == 0 { 1 } else { count as u64 }) {
            return None;
        }
        let rest = all ^ first;
        let mut untried = if sum == 0 { 0 } else { rest };
        while untried != 0 {
            let vertex = untried.trailing_zeros() as usize;
            untried &= untried - 1;
            let lead = leads.over(vertex, rest);
            if lead >= least_leads[vertex] {
                let longer = &mut sums[first | 1 << vertex];
                *longer = (sum + lead).max(*longer);
            }
        }
    }

    let mut order = Vec::with_capacity(count);
    let mut first = all;
    while first != 0 {
        let is_last = |&vertex: &usize| {
            let before = sums[first ^ 1 << vertex];
            before > 0 && before + leads.over(vertex, all ^ first) == sums[first]
        };
        let mut members = (0..count).filter(|vertex| first >> vertex & 1 == 1);
        let last = members.find(is_last).expect("each sum comes from a smaller set");
        order.push(VertexId::new(last));
        first ^= 1 << last;
    }
    order.reverse();
    Some(order)
}

/// The lead of each vertex over every set of the low vertices, and over every set of the high ones.
struct Leads {
    count: usize,
    low_count: usize,
    /// Each has a row for each set.
    tables: [Vec<i64>; 2],
}

impl Leads {
    fn new(problem: &ArcProblem) -> Self {
        let count = problem.digraph.vertex_count;
        // More than any valid set costs, and small enough for every sum.
        let too_much = 1 + problem.costs.iter().filter(|&&cost| cost != UNCUTTABLE).sum::<u64>();
        let mut costs = vec![vec![0; count]; count];
        for (ends, &cost) in problem.digraph.arcs.iter().zip(problem.costs.iter()) {
            let sum = &mut costs[ends.tail.index()][ends.head.index()];
            *sum = cost.saturating_add(*sum).min(too_much);
        }
        let low_count = count / 2;
        let tables = [0..low_count, low_count..count].map(|others| {
            let mut table = vec![0; count];
            for other in others {
                for index in 0..table.len() {
                    let vertex = index % count;
                    let lead = costs[vertex][other] as i64 - costs[other][vertex] as i64;
                    table.push(table[index] + lead);
                }
            }
            table
        });
        Self { count, low_count, tables }
    }

    #[inline]
    fn over(&self, vertex: usize, set: usize) -> i64 {
        let low = set & ((1 << self.low_count) - 1);
        let high = set >> self.low_count;
        self.tables[0][low * self.count + vertex] + self.tables[1][high * self.count + vertex]
    }
}
