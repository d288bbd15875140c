//! Lengths as whole units. Sums of floats depend on their order, and every method adds in another.

use alloc::vec::Vec;

use crate::graph::ArcId;
use crate::search::{Cost, precision_of};
use crate::support::IdVec;
use crate::units::{self, Scale};

/// The greatest limit, in units. It leaves room to add a few lengths.
pub(super) const MAX_LIMIT: u64 = 1 << 60;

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

        let Some(precision) = precision_of::<W>() else {
            let whole = |length: W| length.to_whole().unwrap_or(u64::MAX);
            // A limit such as `u64::MAX` says no more than the sum of all lengths does.
            let whole_limit = whole(limit).min(within().map(whole).fold(0, u64::saturating_add));
            return (whole_limit <= MAX_LIMIT).then(|| with_units(&whole, whole_limit));
        };

        let read = |length: W| {
            precision.read(length.to_f64().unwrap_or(f64::MAX)).expect("lengths are finite")
        };
        let readings: Vec<_> = within().chain([limit]).map(read).collect();
        if let Some(scale) = Scale::exact(&readings, MAX_LIMIT.into()) {
            let exact = |length| scale.count(read(length)).expect("the scale fits it") as u64;
            return Some(with_units(&exact, exact(limit)));
        }
        let decimal = |length| read(length).to_decimal().expect("a float prints as a decimal");
        let unit =
            units::fit(within().chain([limit]).map(decimal), decimal(limit), MAX_LIMIT.into());
        let rounded_down =
            |length| decimal(length).count(unit).expect("it is within the limit").0 as u64;
        Some(with_units(&rounded_down, rounded_down(limit)))
    }
}
