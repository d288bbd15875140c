//! Lengths as whole units. Sums of floats depend on their order, and every method adds in another.

use crate::graph::ArcId;
use crate::search::Cost;
use crate::support::IdVec;

/// The greatest limit, in units. It leaves room to add a few lengths.
pub(super) const MAX_LIMIT: u64 = 1 << 60;

/// Whole numbers below this are exact in a float, even after rounding errors in scaling.
const MAX_DECIMAL: f64 = (1u64 << 50) as f64;

#[derive(Debug)]
pub(super) struct WholeLengths {
    /// Any length over the limit is one over it.
    pub(super) lengths: IdVec<ArcId, u64>,
    pub(super) limit: u64,
}

impl WholeLengths {
    /// The numbers must be finite and not negative. `None` if integers are too large to stay exact.
    pub(super) fn new<W: Cost>(given: &[W], limit: W) -> Option<Self> {
        let within = || given.iter().copied().filter(move |&length| length <= limit);
        let with_units = |units: &dyn Fn(W) -> u64, whole_limit: u64| {
            let convert = |&length| if length <= limit { units(length) } else { whole_limit + 1 };
            Self { lengths: given.iter().map(convert).collect(), limit: whole_limit }
        };

        let is_integer_type = W::ZERO.to_whole().is_some();
        if is_integer_type {
            let whole = |length: W| length.to_whole().unwrap_or(u64::MAX);
            // A limit such as `u64::MAX` says no more than the sum of all lengths does.
            let whole_limit = whole(limit).min(within().map(whole).fold(0, u64::saturating_add));
            return (whole_limit <= MAX_LIMIT).then(|| with_units(&whole, whole_limit));
        }

        let float = |length: W| length.to_f64().unwrap_or(f64::MAX);
        let is_exact_in = |&scale: &f64| {
            let is_whole =
                |length: W| W::from_f64((float(length) * scale).round() / scale) == Some(length);
            float(limit) * scale < MAX_DECIMAL && is_whole(limit) && within().all(is_whole)
        };
        Some(match (0..=9).map(|places| 10f64.powi(places)).find(is_exact_in) {
            Some(scale) => {
                let units = |length| (float(length) * scale).round() as u64;
                with_units(&units, units(limit))
            }
            None => {
                // A power of two divides exactly. In two steps, since the unit may underflow.
                let magnitude = float(limit).max(f64::MIN_POSITIVE).log2().floor().min(1023.0);
                let (magnitude, scale) = (magnitude.exp2(), (MAX_LIMIT / 2) as f64);
                let units = |length| (float(length) / magnitude * scale) as u64;
                with_units(&units, units(limit))
            }
        })
    }
}
