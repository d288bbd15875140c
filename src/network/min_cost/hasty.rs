//! Some flow that balances every vertex, for when the time is up.

use alloc::vec::Vec;
use core::cell::Cell;
use core::mem::replace;

use super::{Amounts, Balancing, NoFlow, UNLIMITED};
use crate::algebras::Direction;
use crate::graph::{Digraph, VertexId};
use crate::graph::{Shape, Visit};
use crate::search::Budget;
use crate::support::IdVec;

/// For each arc. A flow that is to be walked takes time for each unit on each arc.
const MAX_DETOURS: i128 = 4;

impl Balancing<'_> {
    /// Balances neighbours for a small share of `budget`, and sends the rest through `hub`, in O(n + m).
    /// Only if capacities are in the way of that does it take a whole maximum flow, in overtime.
    pub(crate) fn hasty(&self, hub: Option<VertexId>, budget: &Budget) -> Result<Amounts, NoFlow> {
        let (mut flow, mut excess) = (self.empty_flow(), self.excess.clone());
        let (moment, overtime) = (budget.share(0.05).with_grace(), budget.with_overtime());
        flow.balance(&mut excess, &|| !moment.is_over());
        let is_walked = hub.is_some();
        let hub = hub.or_else(|| excess.ids().find(|&vertex| excess[vertex] != 0));
        for rounds in (2..).map(|power| Cell::new(1 << power)) {
            let Some(routed) =
                hub.and_then(|hub| self.through(hub, excess.clone(), self.amounts(&flow)))
            else {
                break;
            };
            let detours =
                routed.enumerated().map(|(id, &all)| i128::from(all) - i128::from(flow.flow(id)));
            let detours: i128 = detours.sum();
            if !is_walked || detours <= MAX_DETOURS * self.arcs.len() as i128 {
                return Ok(routed);
            }
            if flow.balance(&mut excess, &|| rounds.replace(rounds.get() - 1) > 1).is_some() {
                break;
            }
        }
        match flow.balance(&mut excess, &|| !overtime.is_over()) {
            Some(0) => Ok(self.amounts(&flow)),
            Some(_) => Err(NoFlow::Cut(self.stuck(&flow))),
            None => Err(NoFlow::Undecided),
        }
    }

    /// Takes each excess up a tree of unlimited arcs to `hub`, and serves the deficits down another.
    fn through(
        &self,
        hub: VertexId,
        mut excess: IdVec<VertexId, i64>,
        mut amounts: Amounts,
    ) -> Option<Amounts> {
        let arcs = self.arcs.iter().map(|arc| arc.ends).collect();
        let shape = Shape::of(Digraph { vertex_count: excess.len(), arcs });
        for (direction, sign) in [(Direction::Backward, 1), (Direction::Forward, -1)] {
            let mut is_seen = IdVec::filled(false, excess.len());
            is_seen[hub] = true;
            let mut tree = Vec::new();
            let _ = shape.breadth_first(direction, [hub], |near, id, far| {
                if self.arcs[id].capacity() != UNLIMITED || replace(&mut is_seen[far], true) {
                    return Visit::Prune;
                }
                tree.push((far, near, id));
                Visit::Expand
            });
            for &(far, near, id) in tree.iter().rev() {
                let moved = (sign * excess[far]).max(0);
                amounts[id] = amounts[id].checked_add(moved)?;
                excess[far] -= sign * moved;
                excess[near] += sign * moved;
            }
        }
        excess.iter().all(|&excess| excess == 0).then_some(amounts)
    }
}
