//! The arcs that close each loop, and those that leave it.

use alloc::vec::Vec;
use core::ops::Range;

use super::min_tree::MinTree;
use super::nesting::Nesting;
use super::{Adjacency, ArcId, Digraph, VertexId};
use crate::algebras::Direction;
use crate::support::Groups;

/// One arc can leave every loop of a nest, so a list of exits for each loop could take quadratic space.
/// Each arc is kept once, and a loop searches for its own.
#[derive(Clone, Debug)]
pub(super) struct LoopArcs {
    /// For each header, in ascending order and without repeats.
    latches: Adjacency,
    /// The arcs that leave some loop, in the weak topological order of their tails.
    exits: Vec<ArcId>,
    /// For each place in that order, and for its end, the number of exits whose tails come before it.
    exits_before: Vec<u32>,
    /// For each exit, the number of loops that have both its ends.
    common_depths: MinTree,
}

impl LoopArcs {
    /// Takes O(n + m log m).
    pub(super) fn new(digraph: &Digraph, nesting: &Nesting) -> Self {
        let stretch = |vertex: VertexId| nesting.places[vertex].expect("it is reached").stretch();
        let out_arcs = digraph.incident_arcs(Direction::Forward);
        let mut back_arcs = Vec::new();
        let mut exits = Vec::new();
        let mut exits_before = alloc::vec![0];
        let mut common_depths = Vec::new();
        // The stretches of the loops that have the current vertex, outermost first.
        let mut around: Vec<Range<usize>> = Vec::new();
        for (place, &tail) in nesting.order.iter().enumerate() {
            while around.last().is_some_and(|innermost| innermost.end <= place) {
                around.pop();
            }
            if nesting.places[tail].is_some_and(|own| own.is_header) {
                around.push(stretch(tail));
            }
            for &arc in &out_arcs[tail] {
                let head = digraph.arcs[arc].head;
                let target = stretch(head).start;
                // In this order, only an arc to the header of a loop around its tail leads back.
                if target <= place {
                    back_arcs.push((head, tail));
                }
                let common_depth = around.partition_point(|body| body.contains(&target));
                if common_depth < around.len() {
                    exits.push(arc);
                    common_depths.push(common_depth as u32);
                }
            }
            exits_before.push(exits.len() as u32);
        }
        back_arcs.sort_unstable();
        back_arcs.dedup();
        Self {
            latches: Groups::new(digraph.vertex_count, back_arcs.iter().copied()),
            exits,
            exits_before,
            common_depths: MinTree::new(&common_depths),
        }
    }

    pub(super) fn latches(&self, header: VertexId) -> &[VertexId] {
        &self.latches[header]
    }

    /// In ascending order. Empty if `header` heads no loop.
    pub(super) fn exits(&self, nesting: &Nesting, header: VertexId) -> Vec<ArcId> {
        let Some(place) = nesting.places[header].filter(|place| place.is_header) else {
            return Vec::new();
        };
        let body = place.stretch();
        let first = self.exits_before[body.start] as usize;
        let end = self.exits_before[body.end] as usize;
        let mut found = Vec::new();
        self.common_depths.search(first..end, place.depth - 1, |_| true, &mut found);
        let mut arcs: Vec<ArcId> = found.into_iter().map(|exit| self.exits[exit]).collect();
        arcs.sort_unstable();
        arcs
    }
}
