//! Whether an outcome is that of the file's problem, or only of the way in which it was counted.

use semipath::flow::{Error, Flow};
use semipath::graph::Edge;
use semipath::units::Decimal;

use super::counted::{Counting, Leeway, Notes, uses};
use super::scale::{MAX_UNITS, Scale};
use crate::input::Input;

/// In this unit no float is more than one, so a coarser one would not help.
const COARSEST: i32 = 309;

impl Counting {
    /// The counting to try next, or `None` if `outcome` stands. Units only grow and leeway is never
    /// taken back, so the tries come to an end.
    pub fn after(
        self,
        input: &Input,
        notes: &Notes,
        outcome: Result<&Flow<u32, i128>, &Error<u32>>,
    ) -> Option<Self> {
        let holding = |bound| Self { amounts: self.amounts.widened(bound), ..self };
        match outcome {
            Ok(_) if notes.lowered.is_empty() => None,
            Ok(flow) => {
                notes.lowered_in(&uses(input, flow))?;
                Some(Self { costs: coarser_costs(self.costs, notes)?, ..self })
            }
            Err(Error::Unlimited { path }) => least_dropped_on(input, notes, path).map(holding),
            Err(Error::Unbounded { cycle }) => match least_dropped_on(input, notes, cycle) {
                Some(bound) => Some(holding(bound)),
                None if notes.has_doubtful_costs && self.cost_leeway == Leeway::Strict => {
                    Some(Self { cost_leeway: Leeway::Loose, ..self })
                }
                None => None,
            },
            Err(Error::Input(semipath::Error::TotalOverflow)) if self.amounts.0 < COARSEST => {
                Some(Self { amounts: Scale(self.amounts.0 + 1), ..self })
            }
            Err(Error::Unbalanced(_) | Error::Infeasible)
                if notes.has_doubtful_amounts && self.amount_leeway == Leeway::Strict =>
            {
                Some(Self { amount_leeway: Leeway::Loose, ..self })
            }
            Err(_) => None,
        }
    }
}

/// The next unit for costs, after an answer that uses a lowered one. `None` if that changed nothing.
fn coarser_costs(scale: Scale, notes: &Notes) -> Option<Scale> {
    // Until a lowered cost outweighs all the others, it may be used only because it was lowered.
    if notes.kept_costs >= MAX_UNITS as u128 {
        return Some(Scale(scale.0 + 2));
    }
    let lowered = notes.lowered.iter().map(|&(_, cost)| cost);
    let least = lowered.clone().min()?;
    // Equal ones still rank all flows as they did.
    (Some(least) != lowered.max()).then(|| scale.widened(least))
}

fn least_dropped_on(input: &Input, notes: &Notes, walk: &[Edge<u32>]) -> Option<Decimal> {
    let dropped = |part| {
        let place = notes.dropped.binary_search_by_key(&part, |&(part, _)| part).ok()?;
        Some(notes.dropped[place].1)
    };
    let edge_count = input.file.ends().len();
    let parts = walk.iter().flat_map(|edge| {
        [edge.index, edge_count + edge.from as usize, edge_count + edge.to as usize]
    });
    parts.filter_map(dropped).min()
}
