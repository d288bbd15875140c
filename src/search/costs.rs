use alloc::vec::Vec;

use num_traits::{FromPrimitive, ToPrimitive};

use crate::algebras::{Length, Undefined};
use crate::units::{self, Decimal, LongDecimal, Precision};

/// The cost of choosing an edge or a vertex: any primitive integer or float.
///
/// Searches work in whole [units](crate::units). They are exact for integers and decimals while the total
/// stays below 2⁵² units. Past that, costs are rounded down to about twelve digits of their total, so a
/// lower bound stays true but may fall just short of proving an optimum.
pub trait Cost: Length + ToPrimitive + FromPrimitive + Send + Sync {}

impl<T: Length + ToPrimitive + FromPrimitive + Send + Sync> Cost for T {}

/// Sums up to this are exact in a float.
const MAX_EXACT_TOTAL: u128 = 1 << 52;
const MAX_ROUNDED_TOTAL: u128 = 1 << 43;

/// How the numbers of a type of cost print. `None` for integers.
pub(crate) fn precision_of<T: Cost>() -> Option<Precision> {
    if T::ZERO.to_whole().is_some() {
        return None;
    }
    let tenth = T::from_f64(0.1).and_then(|tenth| tenth.to_f64());
    Some(tenth.and_then(Precision::of_tenth).unwrap_or(Precision::Double))
}

/// The decimal that a finite cost stands for.
fn decimal<T: Cost>(cost: T) -> Decimal {
    match precision_of::<T>() {
        None => Decimal::new(cost.to_i128().unwrap_or(i128::MAX), 0),
        Some(precision) => {
            cost.to_f64().and_then(|cost| precision.decimal(cost)).unwrap_or(Decimal::ZERO)
        }
    }
}

/// Costs as whole units. `None` marks an item that cannot be chosen.
#[derive(Clone, Debug)]
pub(crate) struct WholeCosts<T> {
    pub(crate) units: Vec<Option<u64>>,
    pub(crate) given: Vec<Option<T>>,
    /// The cost of a unit is ten to this power.
    unit: i32,
    is_exact: bool,
}

/// What some items cost together.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Total<T> {
    /// In the caller's type, which is used for integers. `None` once that overflows.
    given: Option<T>,
    decimal: LongDecimal,
}

impl<T: Cost> Total<T> {
    pub(crate) const ZERO: Self = Self { given: Some(T::ZERO), decimal: LongDecimal::ZERO };
}

impl<T: Cost> WholeCosts<T> {
    /// The error is the index of a cost that is negative or not finite.
    pub(crate) fn new(given: Vec<Option<T>>) -> Result<Self, (usize, Undefined)> {
        if let Some(index) = given
            .iter()
            .position(|cost| cost.is_some_and(|cost| !cost.is_finite() || cost < T::ZERO))
        {
            return Err((index, Undefined::new("a cost must be a finite number and not negative")));
        }
        let decimals: Vec<Decimal> =
            given.iter().map(|cost| cost.map_or(Decimal::ZERO, decimal)).collect();
        let total = decimals.iter().fold(LongDecimal::ZERO, |sum, &cost| sum.plus(cost.into()));
        let total = Decimal::new(total.digits(), total.exponent());
        let fit = |limit| units::fit(decimals.iter().copied(), total, limit);
        let finest = fit(MAX_EXACT_TOTAL);
        let is_exact =
            decimals.iter().all(|&cost| cost == Decimal::ZERO || cost.exponent() >= finest);
        let unit = if is_exact { finest } else { fit(MAX_ROUNDED_TOTAL) };
        let mut units = Vec::with_capacity(given.len());
        for (cost, decimal) in given.iter().zip(decimals) {
            let (down, _) = decimal.count(unit).expect("the total fits");
            units.push(cost.map(|_| down as u64));
        }
        Ok(Self { units, given, unit, is_exact })
    }

    /// As [`new`](Self::new), but costs are rounded in proportion to their total, so a vast one that
    /// stands for "never" would blur the rest. Whatever costs far more than a whole valid answer is
    /// therefore ruled out. `has_no_answer` is told which items would be.
    pub(crate) fn without_vast(
        given: Vec<Option<T>>,
        has_no_answer: impl Fn(&dyn Fn(usize) -> bool) -> bool,
    ) -> Result<Self, (usize, Undefined)> {
        const VAST: f64 = 1024.0;
        let whole = Self::new(given)?;
        let size = |cost: Option<T>| cost.and_then(|cost| cost.to_f64()).unwrap_or(f64::INFINITY);
        let mut sizes: Vec<f64> =
            whole.given.iter().map(|&cost| size(cost)).filter(|it| it.is_finite()).collect();
        sizes.sort_unstable_by(f64::total_cmp);
        let largest = sizes.last().copied().unwrap_or(0.0);
        // Each is a size, and the sum of all that are less. An answer of those costs no more.
        let (mut limits, mut cheaper) = (Vec::new(), 0.0);
        for same in sizes.chunk_by(|a, b| a == b) {
            let is_gap = cheaper > 0.0 && same[0] > VAST * cheaper;
            if is_gap || !whole.is_exact && largest > VAST * cheaper {
                limits.push((same[0], cheaper));
            }
            cheaper += same[0] * same.len() as f64;
        }
        let is_too_low =
            |&(limit, _): &(f64, f64)| has_no_answer(&|index| size(whole.given[index]) >= limit);
        // Most often there is no answer even below the highest.
        if limits.last().is_none_or(is_too_low) {
            return Ok(whole);
        }
        let (_, ceiling) = limits[limits.partition_point(is_too_low)];
        let is_near = |cost: &T| size(Some(*cost)) <= VAST * ceiling;
        Self::new(whole.given.iter().map(|cost| cost.filter(is_near)).collect())
    }

    /// So many units, in the caller's measure.
    pub(crate) fn to_float(&self, units: u64) -> f64 {
        Decimal::new(units.into(), self.unit).to_f64()
    }

    /// `total` with one more item.
    #[inline]
    pub(crate) fn add(&self, total: Total<T>, index: usize) -> Total<T> {
        let (Some(cost), Some(units)) = (self.given[index], self.units[index]) else {
            return total;
        };
        let term = match self.is_exact {
            true => LongDecimal::new(units.into(), self.unit),
            false => decimal(cost).into(),
        };
        let given = total.given.and_then(|sum| sum.checked_sum(cost));
        Total { given, decimal: total.decimal.plus(term) }
    }

    /// A cost, and a lower bound of `bound` units, in the caller's type. The two are equal exactly when
    /// that proves the choice optimal. `None` if the cost overflows.
    pub(crate) fn appraise(&self, total: Total<T>, bound: u64) -> Option<(T, T)> {
        let sum = Decimal::new(total.decimal.digits(), total.decimal.exponent());
        let bound = Decimal::new(bound.into(), self.unit);
        if precision_of::<T>().is_none() {
            return Some((total.given?, T::from_i128(bound.count(0)?.0)?));
        }
        let cost = T::from_f64(sum.to_f64()).filter(|cost| cost.is_finite())?;
        let mut shown = T::from_f64(bound.to_f64())?;
        if shown == cost && bound != sum {
            // The type has rounded the gap away.
            let below = |gap: f64| T::from_f64(bound.to_f64() * (1.0 - gap));
            shown = below(f64::EPSILON).filter(|&it| it < cost).or(below(f32::EPSILON.into()))?;
        }
        Some((cost, shown))
    }

    /// [`appraise`](Self::appraise) for the total of the `chosen` items.
    pub(crate) fn cost_and_bound(
        &self,
        chosen: impl Iterator<Item = usize>,
        bound: u64,
    ) -> Option<(T, T)> {
        self.appraise(chosen.fold(Total::ZERO, |total, index| self.add(total, index)), bound)
    }
}
