//! Lengths as 128-bit multiples of one unit, for graphs in which some edge improves a path.
//!
//! Rounding or overflow would make it depend on the order of a sum whether a cycle improves a path, so
//! that a search and an elimination could disagree. Whole numbers leave one answer.

use alloc::vec::Vec;

use super::metric::Metric;
use crate::algebras::{Distance, Length, MinPlus};
use crate::support::Private;

pub(super) type Exact = MinPlus<i128>;

/// The bits of one length. The rest is room to add up four walks of 2³¹ edges.
const MAX_BITS: u32 = 93;

/// The unit of length.
#[derive(Clone, Copy, Debug)]
pub(super) enum Unit {
    /// One over this power of ten. A float such as 0.1 is taken for the decimal that it prints as.
    Decimal(f64),
    /// Two to this power.
    Binary(i32),
}

impl Unit {
    /// A unit with which every value can be encoded, and their codes.
    pub(super) fn fit<M: Metric>(values: &[M::Value]) -> Option<(Self, Vec<Distance<i128>>)> {
        let mut finest = i32::MAX;
        for value in values {
            let (mantissa, exponent) = M::to_binary(value, Private)?;
            if mantissa != 0 {
                finest = finest.min(exponent + mantissa.trailing_zeros() as i32);
            }
        }
        // A finer unit than is needed leaves room for updates.
        let binary = [finest.min(0), finest].map(Self::Binary);
        let decimal = [1e3, 1e6, 1e9].map(Self::Decimal).into_iter().filter(|_| finest < 0);
        decimal.chain(binary).find_map(|unit| {
            Some((unit, values.iter().map(|value| unit.encode::<M>(value)).collect::<Option<_>>()?))
        })
    }

    /// `None` unless `value` is a multiple of the unit, and not too large.
    pub(super) fn encode<M: Metric>(self, value: &M::Value) -> Option<Distance<i128>> {
        let (mantissa, exponent) = M::to_binary(value, Private)?;
        let units = match self {
            _ if mantissa == 0 => 0,
            Self::Binary(unit) => {
                let zeros = mantissa.trailing_zeros();
                let shift = u32::try_from((exponent + zeros as i32).checked_sub(unit)?).ok()?;
                (mantissa >> zeros).checked_mul(2i128.checked_pow(shift)?)?
            }
            Self::Decimal(scale) => {
                let scaled = f64::from_binary(mantissa, exponent)? * scale;
                let units = (scaled + 0.5f64.copysign(scaled)) as i128;
                // Past 15 digits, many decimals are the same float.
                (scaled.abs() < 1e15 && self.decode::<M>(units.into())? == *value)
                    .then_some(units)?
            }
        };
        (units.unsigned_abs() >> MAX_BITS == 0).then_some(units.into())
    }

    /// `None` if there is no path.
    pub(super) fn decode<M: Metric>(self, length: Distance<i128>) -> Option<M::Value> {
        let binary = |units: i128| match self {
            Self::Binary(exponent) => Some((units, exponent)),
            Self::Decimal(scale) => (units as f64 / scale).to_binary(),
        };
        match length {
            Distance::Unreachable => None,
            _ => M::from_binary(length.finite().and_then(binary), Private),
        }
    }
}
