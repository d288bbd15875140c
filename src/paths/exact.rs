//! Lengths as multiples of one unit, for graphs in which some edge improves a path.
//!
//! Rounding or overflow would make it depend on the order of a sum whether a cycle improves a path, so
//! that a search and an elimination could disagree. Whole numbers leave one answer.

use alloc::vec::Vec;

use super::metric::Metric;
use crate::algebras::{Distance, Length, MinPlus};
use crate::support::Private;
use crate::units::{LongDecimal, Precision, Reading, Scale};

pub(super) type Exact = MinPlus<LongDecimal>;
pub(super) type ExactLength = Distance<LongDecimal>;

/// The most units of one length. The other nine digits are room for sums.
const MAX_UNITS: u128 = 10u128.pow(27);

/// How lengths are held.
#[derive(Clone, Copy, Debug)]
pub(super) enum Unit {
    /// As whole numbers, so that every sum is exact. There is a precision if they were floats.
    Common(Scale, Option<Precision>),
    /// Floats that are too far apart for that, each with its own exponent.
    Floating(Precision),
}

impl Unit {
    /// A unit with which every value can be encoded, and their codes.
    pub(super) fn fit<M: Metric>(values: &[M::Value]) -> Option<(Self, Vec<ExactLength>)> {
        let precision = precision::<M>();
        let with_codes = |unit: Self| {
            let codes = values.iter().map(|value| unit.encode::<M>(value));
            Some((unit, codes.collect::<Option<_>>()?))
        };
        let in_scale = |scale| with_codes(Self::Common(scale, precision));
        if let Some(found) = in_scale(Scale::whole(MAX_UNITS)) {
            return Some(found);
        }
        let readings = values.iter().map(|value| read::<M>(value, precision));
        let readings: Vec<Reading> = readings.collect::<Option<_>>()?;
        match Scale::exact(&readings, MAX_UNITS) {
            // A finer unit than is needed leaves room for updates.
            Some(scale) => in_scale(scale.roomier()).or_else(|| in_scale(scale)),
            None => with_codes(Self::Floating(precision?)),
        }
    }

    /// Whether no sum is rounded.
    pub(super) fn is_exact(self) -> bool {
        matches!(self, Self::Common(..))
    }

    /// `None` unless `value` is a multiple of the unit, and not too large.
    pub(super) fn encode<M: Metric>(self, value: &M::Value) -> Option<ExactLength> {
        let length = match self {
            Self::Common(scale, precision) => {
                LongDecimal::new(scale.count(read::<M>(value, precision)?)?, 0)
            }
            Self::Floating(precision) => read::<M>(value, Some(precision))?.to_decimal()?.into(),
        };
        Some(Distance::Finite(length))
    }

    /// `None` if there is no path.
    pub(super) fn decode<M: Metric>(self, length: ExactLength) -> Option<M::Value> {
        let scale = match self {
            Self::Common(scale, _) => scale,
            Self::Floating(_) => Scale::whole(MAX_UNITS),
        };
        let binary = |length: LongDecimal| scale.to_binary(length.digits(), length.exponent());
        match length {
            Distance::Unreachable => None,
            _ => M::from_binary(length.finite().map(binary), Private),
        }
    }
}

/// `None` unless the lengths are floats.
fn precision<M: Metric>() -> Option<Precision> {
    let tenth = M::from_binary(0.1f64.to_binary(), Private)?;
    Precision::of_tenth(float::<M>(&tenth)?)
}

fn float<M: Metric>(value: &M::Value) -> Option<f64> {
    let (mantissa, exponent) = M::to_binary(value, Private)?;
    f64::from_binary(mantissa, exponent)
}

fn read<M: Metric>(value: &M::Value, precision: Option<Precision>) -> Option<Reading> {
    if let Some(precision) = precision {
        return precision.read(float::<M>(value)?);
    }
    let (mantissa, exponent) = M::to_binary(value, Private)?;
    Some(Reading::binary(mantissa, exponent))
}
