//! How often each block runs on the worst path.

use core::mem::replace;

use super::Costs;
use super::amount::Amount;
use crate::engine::structured::{Collapse, Step, Tag};
use crate::graph::{Error, Vertex, VertexId};
use crate::support::IdVec;

const NEVER: Amount = Amount::Finite(0);
const ONCE: Amount = Amount::Finite(1);

impl<V: Vertex> Costs<V> {
    /// The counts on the worst of the paths that `run` stands for.
    ///
    /// Going through the steps in reverse, each tag hands the times that it is taken to the parts of one term
    /// that has its value. Its readers come after its writers, so it has all its times by then.
    pub(super) fn counts_along(&self, run: Tag) -> Result<IdVec<VertexId, u64>, Error<VertexId>> {
        let worst = &self.worst;
        let mut taken: IdVec<Tag, Amount> = IdVec::filled(NEVER, self.plan.tag_count);
        taken[run] = ONCE;
        for &step in self.plan.steps.iter().rev() {
            match step {
                Step::Start { sum, weight } if worst[weight] == worst[sum] => {
                    taken[weight] = replace(&mut taken[sum], NEVER);
                }
                Step::Extend { sum, path, rest, .. }
                    if worst[path].plus(worst[rest]) == worst[sum] =>
                {
                    let times = replace(&mut taken[sum], NEVER);
                    taken[path] = taken[path].plus(times);
                    taken[rest] = taken[rest].plus(times);
                }
                Step::Close(place) => {
                    let closed = self.plan.loops[place as usize];
                    let rounds = self.bounds[place as usize].most.unwrap_or(0);
                    taken[closed.entry] = taken[closed.path];
                    taken[closed.round] = taken[closed.path].times(rounds);
                }
                Step::Start { .. } | Step::Extend { .. } => {}
            }
        }

        let mut entered = IdVec::filled(NEVER, self.costs.len());
        entered[self.plan.root] = ONCE;
        for (arc, ends) in self.graph.shape().arcs.enumerated() {
            entered[ends.head] = entered[ends.head].plus(taken[Collapse::weight(arc)]);
        }
        let count = |(block, &times): (VertexId, &Amount)| match times {
            Amount::Finite(times) => Ok(times),
            Amount::NoPath | Amount::TooLarge => Err(Error::Overflow(block)),
        };
        entered.enumerated().map(count).collect()
    }
}
