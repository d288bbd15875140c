//! A file's flow problem in whole units, as the library takes it.
//!
//! A number that is too large for the unit is eased: an upper bound is dropped, and a cost is lowered.
//! An answer that uses no lowered cost is then an answer to the file's own problem, since no amount
//! can come up to a dropped bound.

use semipath::flow::{Flow, Terms};
use semipath::units::Decimal;

use super::quantity::{Number, Quantity};
use super::scale::{Count, MAX_UNITS, Scale};
use super::supplies::Supplies;
use super::terms::{BoundColumns, FileTerms};
use crate::failure::Failure;
use crate::input::Input;

/// An upper bound from here up says "no limit", so a flow that nothing else limits is unbounded.
const NO_LIMIT: f64 = i64::MAX as f64;

/// The numbers of a flow problem. A *part* is an edge, or after those a vertex.
pub struct Columns<'a> {
    pub input: &'a Input,
    pub costs: [Quantity<'a>; 2],
    pub bounds: BoundColumns<'a>,
    /// The supply and the demand of each vertex, if the problem has any.
    pub supplies: Option<[Quantity<'a>; 2]>,
}

/// How to count a problem.
#[derive(Clone, Copy)]
pub struct Counting {
    pub amounts: Scale,
    pub costs: Scale,
    pub amount_leeway: Leeway,
    pub cost_leeway: Leeway,
}

/// What is made of the last digits of computed and rounded numbers.
#[derive(Clone, Copy, PartialEq)]
pub enum Leeway {
    /// They hold. A bound is rounded inward, and a cost up, so that no cycle becomes negative.
    Strict,
    /// They give way: a bound outward, and a cost further up.
    Loose,
}

pub struct Counted {
    pub terms: FileTerms<i64>,
    pub supplies: Supplies,
    pub notes: Notes,
}

/// Where counting has departed from the file.
#[derive(Default)]
pub struct Notes {
    /// The parts whose upper bound was dropped, in order, each with that bound.
    pub dropped: Vec<(usize, Decimal)>,
    /// Likewise for the costs that were lowered.
    pub lowered: Vec<(usize, Decimal)>,
    /// The sum of the sizes of all other costs, in units.
    pub kept_costs: u128,
    /// The first number that was rounded.
    pub rounded: Option<String>,
    /// Whether leeway would change any.
    pub has_doubtful_amounts: bool,
    pub has_doubtful_costs: bool,
}

impl Notes {
    /// The first part with a lowered cost that has any `uses`.
    pub fn lowered_in(&self, uses: &[u128]) -> Option<usize> {
        self.lowered.iter().map(|&(part, _)| part).find(|&part| uses[part] > 0)
    }

    /// Notes that `number`, at `place` in `column`, is taken as `units`.
    fn take(&mut self, (column, place): Cell<'_>, number: Number, count: Count, units: i64) -> i64 {
        let is_exact = number.is_as_written && count.down == units && count.up == units;
        if !is_exact && self.rounded.is_none() {
            self.rounded = Some(column.describe(place));
        }
        units
    }
}

/// How often `flow` uses each part.
pub fn uses(input: &Input, flow: &Flow<u32, i128>) -> Vec<u128> {
    let mut uses = Vec::new();
    let mut entering = vec![0; input.file.vertex_count()];
    let mut leaving = entering.clone();
    for (edge, &(from, to)) in input.file.ends().iter().enumerate() {
        let along = u128::from(flow.amounts[edge]);
        let back = u128::from(flow.reverse_amounts.get(edge).copied().unwrap_or(0));
        uses.push(along + back);
        for (tail, head, amount) in [(from, to, along), (to, from, back)] {
            leaving[tail as usize] += amount;
            entering[head as usize] += amount;
        }
    }
    uses.extend(entering.into_iter().zip(leaving).map(|(entering, leaving)| entering.max(leaving)));
    uses
}

type Cell<'a> = (&'a Quantity<'a>, usize);

fn cells<'a>(columns: &'a [Quantity<'a>]) -> impl Iterator<Item = Cell<'a>> {
    columns.iter().flat_map(|column| (0..column.len()).map(move |place| (column, place)))
}

/// To a float's precision, which is enough to choose a unit.
fn total_size(numbers: impl Iterator<Item = Decimal>) -> Decimal {
    let total: f64 = numbers.map(|number| number.to_f64().abs()).sum();
    Decimal::from_f64(total.min(f64::MAX)).unwrap_or(Decimal::ZERO)
}

impl Columns<'_> {
    /// The counting to try first. Every supply, lower bound and negative cost fits its units.
    pub fn first_counting(&self) -> Result<Counting, Failure> {
        let mut amounts = Vec::new();
        let supplies = self.supplies.as_ref().map_or(&[][..], |both| both);
        for (column, place) in cells(supplies).chain(cells(&self.bounds.lower)) {
            let amount = column.finite(place)?.value;
            if amount != Decimal::ZERO {
                amounts.push(amount);
            }
        }
        let needed = total_size(amounts.iter().copied());
        for (column, place) in cells(&self.bounds.upper) {
            if let Some(bound) = column.upper_bound(place)?
                && bound.value.to_f64() < NO_LIMIT
            {
                amounts.push(bound.value);
            }
        }
        let amounts = Scale::for_numbers(&amounts, needed);

        let costs = cells(&self.costs).map(|(column, place)| Ok(column.finite(place)?.value));
        let costs = costs.collect::<Result<Vec<_>, Failure>>()?;
        // A lowered cost then outweighs all gains, so it is on no negative cycle.
        let gains = total_size(costs.iter().copied().filter(|cost| cost.digits() < 0));
        let costs = Scale::for_numbers(&costs, gains);
        Ok(Counting { amounts, costs, amount_leeway: Leeway::Strict, cost_leeway: Leeway::Strict })
    }

    pub fn count(&self, counting: Counting) -> Result<Counted, Failure> {
        let mut notes = Notes::default();
        let costs = self.count_costs(counting, &mut notes)?;
        let terms = self.count_bounds(&costs, counting, &mut notes)?;
        let supplies = self.count_supplies(counting.amounts, &mut notes)?;
        Ok(Counted { terms: FileTerms::new(self.input, terms), supplies, notes })
    }

    pub fn describe_cost(&self, part: usize) -> Option<String> {
        cells(&self.costs).nth(part).map(|(column, place)| column.describe(place))
    }

    /// What so many `uses` of each part cost by the file's own numbers.
    pub fn cost_of(&self, uses: &[u128], amounts: Scale) -> Result<f64, Failure> {
        let mut total = 0.0;
        for ((column, place), &uses) in cells(&self.costs).zip(uses).filter(|it| *it.1 > 0) {
            let amount = Decimal::new(uses as i128, amounts.0);
            total += column.finite(place)?.value.to_f64() * amount.to_f64();
        }
        Ok(total)
    }

    fn count_costs(&self, counting: Counting, notes: &mut Notes) -> Result<Vec<i64>, Failure> {
        let mut costs = Vec::new();
        for (part, cell @ (column, place)) in cells(&self.costs).enumerate() {
            let cost = column.finite(place)?;
            let Some(count) = counting.costs.count(cost) else {
                notes.lowered.push((part, cost.value));
                costs.push(MAX_UNITS);
                continue;
            };
            notes.has_doubtful_costs |= count.slack > 0;
            let units = match counting.cost_leeway {
                Leeway::Strict => count.up,
                Leeway::Loose => count.up.saturating_add(count.slack),
            };
            notes.kept_costs += u128::from(units.unsigned_abs());
            costs.push(notes.take(cell, cost, count, units));
        }
        Ok(costs)
    }

    fn count_bounds(
        &self,
        costs: &[i64],
        counting: Counting,
        notes: &mut Notes,
    ) -> Result<Vec<Terms<i64>>, Failure> {
        let is_loose = counting.amount_leeway == Leeway::Loose;
        let mut terms = Vec::with_capacity(costs.len());
        let pairs = cells(&self.bounds.lower).zip(cells(&self.bounds.upper));
        for (part, (lower_cell, upper_cell)) in pairs.enumerate() {
            let lower = lower_cell.0.lower_bound(lower_cell.1)?;
            let floor = counting.amounts.count(lower).expect("the unit holds every lower bound");
            notes.has_doubtful_amounts |= !floor.is_certain();
            let loose_lower = (floor.down - floor.slack).max(0);
            let least = if is_loose { loose_lower } else { floor.up };
            notes.take(lower_cell, lower, floor, least);

            let mut most = i64::MAX;
            if let Some(upper) = upper_cell.0.upper_bound(upper_cell.1)? {
                if let Some(ceiling) = counting.amounts.count(upper) {
                    notes.has_doubtful_amounts |= !ceiling.is_certain();
                    let loose_upper = ceiling.up.saturating_add(ceiling.slack).min(MAX_UNITS);
                    most = if is_loose { loose_upper } else { ceiling.down };
                    // Bounds that are meant to be equal must not cross.
                    if loose_lower <= loose_upper {
                        most = most.max(least);
                    }
                    notes.take(upper_cell, upper, ceiling, most);
                } else if upper.value.to_f64() < NO_LIMIT {
                    notes.dropped.push((part, upper.value));
                }
            }
            terms.push(Terms::optional(costs[part]).at_least(least as u64).at_most(most as u64));
        }
        Ok(terms)
    }

    /// A demand is minus a supply, as in NetworkX.
    fn count_supplies(&self, scale: Scale, notes: &mut Notes) -> Result<Supplies, Failure> {
        let mut supplies = Supplies::default();
        let Some([supply, demand]) = &self.supplies else { return Ok(supplies) };
        let mut first_doubtful = None;
        for place in 0..supply.len() {
            let mut is_doubtful = false;
            let mut net = 0i64;
            for (column, sign) in [(supply, 1), (demand, -1)] {
                let number = column.finite(place)?;
                let count = scale.count(number).expect("the unit holds every supply");
                if !count.is_certain() {
                    is_doubtful = true;
                    first_doubtful.get_or_insert((column, place));
                }
                // Towards zero, so that a supply and its equal demand stay equal.
                let units = if count.up > 0 { count.down } else { count.up };
                let units = notes.take((column, place), number, count, units);
                net = net.checked_add(sign * units).ok_or_else(|| {
                    self.input.refuse(None, "a supply less its demand does not fit in 64 bits")
                })?;
            }
            supplies.add(place as u32, net, is_doubtful);
        }
        if let Some((column, place)) = first_doubtful {
            notes.has_doubtful_amounts = true;
            if supplies.even_out() {
                notes.rounded.get_or_insert_with(|| column.describe(place));
            }
        }
        Ok(supplies)
    }
}
