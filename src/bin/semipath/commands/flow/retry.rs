//! Whether an outcome is that of the file's problem, or only of the way in which it was counted.

use semipath::flow::{Error, Flow};
use semipath::graph::Edge;
use semipath::units::Decimal;

use super::counted::{Counting, Leeway, Notes};
use super::scale::Scale;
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
            Ok(flow) => {
                let cost = dearest_lowered_in(input, notes, flow)?;
                Some(Self { costs: self.costs.widened(cost), ..self })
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

fn dearest_lowered_in(input: &Input, notes: &Notes, flow: &Flow<u32, i128>) -> Option<Decimal> {
    if notes.lowered.is_empty() {
        return None;
    }
    let ends = input.file.ends();
    let mut is_used = vec![false; ends.len() + input.file.vertex_count()];
    for (edge, &(from, to)) in ends.iter().enumerate() {
        if flow.amounts[edge] > 0 || flow.reverse_amounts.get(edge).is_some_and(|&back| back > 0) {
            for part in parts(input, edge, from, to) {
                is_used[part] = true;
            }
        }
    }
    notes.lowered.iter().filter(|&&(part, _)| is_used[part]).map(|&(_, cost)| cost).max()
}

fn least_dropped_on(input: &Input, notes: &Notes, walk: &[Edge<u32>]) -> Option<Decimal> {
    let dropped = |part| {
        let place = notes.dropped.binary_search_by_key(&part, |&(part, _)| part).ok()?;
        Some(notes.dropped[place].1)
    };
    let parts = walk.iter().flat_map(|edge| parts(input, edge.index, edge.from, edge.to));
    parts.filter_map(dropped).min()
}

/// An edge and its ends.
fn parts(input: &Input, edge: usize, from: u32, to: u32) -> [usize; 3] {
    let edge_count = input.file.ends().len();
    [edge, edge_count + from as usize, edge_count + to as usize]
}
