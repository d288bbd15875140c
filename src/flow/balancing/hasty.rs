//! Some flow that balances every vertex, for when the time is up.

use core::cell::Cell;

use super::{Amounts, Balancing, Failure, UNLIMITED};
use crate::algebras::Direction;
use crate::graph::{ArcId, VertexId};
use crate::search::Budget;
use crate::support::{Groups, IdVec};

/// For each pipe. A flow that is to be walked takes time for each unit on each pipe.
const MAX_DETOURS: i128 = 4;

impl Balancing {
    /// Balances neighbours while `budget` lasts, and sends the rest through `hub`, in O(n + m). Only if
    /// capacities are in the way of that does it take a whole maximum flow.
    pub(in crate::flow) fn hasty(
        &self,
        hub: Option<VertexId>,
        budget: &Budget,
    ) -> Result<Amounts, Failure> {
        let (mut flow, mut excess) = (self.empty_flow(), self.excess.clone());
        let amounts =
            |flow: &super::MaxFlow| self.pipes.ids().map(|arc| flow.flow(arc) as i64).collect();
        flow.balance(&mut excess, &|| !budget.is_over());
        let is_walked = hub.is_some();
        let hub = hub.or_else(|| excess.ids().find(|&vertex| excess[vertex] != 0));
        for rounds in (2..).map(|power| Cell::new(1 << power)) {
            let Some(routed) =
                hub.and_then(|hub| self.through(hub, excess.clone(), amounts(&flow)))
            else {
                break;
            };
            let detours =
                routed.enumerated().map(|(arc, &all)| i128::from(all) - i128::from(flow.flow(arc)));
            let detours: i128 = detours.sum();
            if !is_walked || detours <= MAX_DETOURS * self.pipes.len() as i128 {
                return Ok(routed);
            }
            if flow.balance(&mut excess, &|| rounds.replace(rounds.get() - 1) > 1).is_some() {
                break;
            }
        }
        match flow.balance(&mut excess, &|| true) {
            Some(0) => Ok(amounts(&flow)),
            _ => Err(Failure::Cut(
                excess.ids().map(|vertex| flow.is_on_source_side(vertex)).collect(),
            )),
        }
    }

    /// Takes each excess up a tree of unlimited pipes to `hub`, and serves the deficits down another.
    fn through(
        &self,
        hub: VertexId,
        mut excess: IdVec<VertexId, i64>,
        mut amounts: Amounts,
    ) -> Option<Amounts> {
        for (direction, sign) in [(Direction::Backward, 1), (Direction::Forward, -1)] {
            let unlimited = self.pipes.enumerated().filter(|(_, pipe)| pipe.capacity == UNLIMITED);
            let links = unlimited.map(|(arc, pipe)| (pipe.ends.along(direction), arc));
            let leaving: Groups<VertexId, _> =
                Groups::new(excess.len(), links.map(|((near, far), arc)| (near, (far, arc))));
            let mut is_seen = IdVec::filled(false, excess.len());
            is_seen[hub] = true;
            let (mut tree, mut done) = (alloc::vec![(hub, hub, ArcId::default())], 0);
            while let Some(&(near, ..)) = tree.get(done) {
                done += 1;
                let new = leaving[near]
                    .iter()
                    .filter(|link| !core::mem::replace(&mut is_seen[link.0], true));
                tree.extend(new.map(|&(far, arc)| (far, near, arc)));
            }
            for &(far, near, arc) in tree[1..].iter().rev() {
                let moved = (sign * excess[far]).max(0);
                amounts[arc] = amounts[arc].checked_add(moved)?;
                excess[far] -= sign * moved;
                excess[near] += sign * moved;
            }
        }
        excess.iter().all(|&excess| excess == 0).then_some(amounts)
    }
}
