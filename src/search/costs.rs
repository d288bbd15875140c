use alloc::vec::Vec;

use num_traits::{FromPrimitive, ToPrimitive};

use crate::algebras::{Length, Undefined};

/// The cost of choosing an edge or a vertex: any primitive integer or float.
///
/// Searches work in whole units. They are exact for integers and for decimals of up to nine places,
/// while the total stays below 2⁵² units. Other costs are rounded down to about twelve digits of
/// their total, so a lower bound stays true but may fall just short of proving an optimum.
pub trait Cost: Length + ToPrimitive + FromPrimitive + Send + Sync {}

impl<T: Length + ToPrimitive + FromPrimitive + Send + Sync> Cost for T {}

/// Sums below this are exact in a float.
const MAX_EXACT_TOTAL: f64 = (1u64 << 52) as f64;
const ROUNDED_TOTAL: f64 = (1u64 << 40) as f64;

/// Costs as whole units. `None` marks an item that cannot be chosen.
#[derive(Clone, Debug)]
pub(crate) struct WholeCosts<T> {
    pub(crate) units: Vec<Option<u64>>,
    pub(crate) given: Vec<Option<T>>,
    /// The cost of a unit, as a fraction, so that tenths divide exactly.
    unit: (f64, f64),
    is_exact: bool,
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
        let floats: Vec<Option<f64>> =
            given.iter().map(|cost| cost.and_then(|cost| cost.to_f64())).collect();
        let total: f64 = floats.iter().flatten().sum();
        let is_exact_in = |&scale: &f64| {
            let is_whole = |(cost, given): (&f64, &T)| {
                scale == 1.0 && cost.fract() == 0.0
                    || T::from_f64((cost * scale).round() / scale) == Some(*given)
            };
            total * scale < MAX_EXACT_TOTAL
                && floats.iter().flatten().zip(given.iter().flatten()).all(is_whole)
        };
        let exact_scale = (0..=9).map(|places| 10f64.powi(places)).find(is_exact_in);
        let rounded_unit =
            (total.min(f64::MAX) / ROUNDED_TOTAL).max(f64::MIN_POSITIVE).log2().ceil().exp2();
        let units = |cost: f64| match exact_scale {
            Some(scale) => (cost * scale).round() as u64,
            // The conversion to a float may itself have rounded up.
            None => (cost.next_down() / rounded_unit) as u64,
        };
        Ok(Self {
            units: floats.iter().map(|cost| cost.map(units)).collect(),
            given,
            unit: exact_scale.map_or((rounded_unit, 1.0), |scale| (1.0, scale)),
            is_exact: exact_scale.is_some(),
        })
    }

    /// As [`new`](Self::new), but costs are rounded in proportion to their total, so a vast one that
    /// stands for "never" would blur the rest. Whatever costs more than a whole valid answer is
    /// therefore ruled out. `has_no_answer` is told which items would be.
    #[cfg(any(feature = "feedback", feature = "deletion"))]
    pub(crate) fn without_vast(
        mut given: Vec<Option<T>>,
        has_no_answer: impl Fn(&dyn Fn(usize) -> bool) -> bool,
    ) -> Result<Self, (usize, Undefined)> {
        const VAST: f64 = 1024.0;
        let whole = Self::new(given.clone())?;
        let size = |cost: Option<T>| cost.and_then(|cost| cost.to_f64()).unwrap_or(f64::INFINITY);
        let mut sizes: Vec<f64> =
            given.iter().map(|&cost| size(cost)).filter(|it| it.is_finite()).collect();
        sizes.sort_unstable_by(f64::total_cmp);
        let mut cheaper = 0.0;
        sizes.retain(|&size| {
            let is_vast = cheaper > 0.0 && size > VAST * cheaper;
            cheaper += size;
            is_vast
        });
        let needed =
            sizes.partition_point(|&limit| has_no_answer(&|index| size(given[index]) >= limit));
        let Some(&limit) = sizes.get(needed) else { return Ok(whole) };
        given.iter_mut().for_each(|cost| *cost = cost.filter(|_| size(*cost) < limit));
        Self::new(given)
    }

    /// So many units, in the caller's measure.
    pub(crate) fn to_float(&self, units: u64) -> f64 {
        units as f64 * self.unit.0 / self.unit.1
    }

    /// The cost of the `chosen` items, and a lower bound of `bound` units, in the caller's type. The
    /// two are equal exactly when that proves the choice optimal. `None` if the cost overflows.
    pub(crate) fn cost_and_bound(
        &self,
        chosen: impl Iterator<Item = usize> + Clone,
        bound: u64,
    ) -> Option<(T, T)> {
        let units: u64 = chosen.clone().filter_map(|index| self.units[index]).sum();
        let cost = match self.is_exact {
            true => T::from_f64(self.to_float(units)).filter(|cost| cost.is_finite())?,
            false if T::ZERO.to_whole().is_some() => {
                chosen.filter_map(|index| self.given[index]).try_fold(T::ZERO, T::checked_sum)?
            }
            // Whole units add exactly in double precision, so this sum cannot round below theirs.
            false => T::from_f64(chosen.filter_map(|index| self.given[index]?.to_f64()).sum())
                .filter(|cost| cost.is_finite())?,
        };
        let is_proof = self.is_exact && bound == units;
        let shown = T::from_f64(self.to_float(bound))?;
        if shown == cost && !is_proof {
            // A short type has rounded the gap away.
            return Some((
                cost,
                T::from_f64(self.to_float(bound) * (1.0 - f64::from(f32::EPSILON)))?,
            ));
        }
        Some((cost, shown))
    }
}
