//! The unit in which a flow's amounts or costs are counted.

use semipath::units::{Decimal, fit};

use super::quantity::Number;
use crate::output::Json;

/// The most units of one number. `i64::MAX` itself means no bound.
pub const MAX_UNITS: i64 = i64::MAX - 1;
/// The most once anything is rounded, which leaves room for sums.
const ROOMY_UNITS: u128 = 10u128.pow(17);
/// A number that is counted in so many units has all the digits that matter.
const ENOUGH_UNITS: u128 = 10u128.pow(15);
/// A computed number may be off by one part in ten to this power.
const TRUSTED_DIGITS: i32 = 14;

/// The unit is ten to this power.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scale(pub i32);

/// A number in units.
#[derive(Clone, Copy)]
pub struct Count {
    pub down: i64,
    pub up: i64,
    /// How much further it may be moved, as a computed number.
    pub slack: i64,
}

impl Count {
    pub fn is_certain(self) -> bool {
        self.down == self.up && self.slack == 0
    }
}

impl Scale {
    pub const ONE: Self = Self(0);

    /// One that counts all `numbers` exactly, if there is any. Otherwise it holds `needed`, and where
    /// the numbers are far apart it serves the small ones, since a vast one seldom comes into play.
    pub fn for_numbers(numbers: &[Decimal], needed: Decimal) -> Self {
        let size = |number: &Decimal| Decimal::new(number.digits().abs(), number.exponent());
        let largest = numbers.iter().map(size).max().unwrap_or(Decimal::ZERO);
        let holding = |size, limit| fit(numbers.iter().copied(), size, limit);
        let finest = holding(Decimal::ZERO, 0);
        if holding(largest, MAX_UNITS as u128) == finest {
            return Self(finest);
        }
        let wanted = numbers.iter().map(|&it| fit([it], it, ENOUGH_UNITS)).fold(0, i32::min);
        Self(holding(largest, ROOMY_UNITS).min(wanted).max(holding(needed, ROOMY_UNITS)))
    }

    /// A coarser one that holds `size`.
    pub fn widened(self, size: Decimal) -> Self {
        Self(fit([Decimal::new(1, self.0)], size, ROOMY_UNITS).max(self.0 + 1))
    }

    /// `None` past [`MAX_UNITS`].
    pub fn count(self, number: Number) -> Option<Count> {
        let (down, up) = number.value.count(self.0)?;
        let narrow =
            |units| i64::try_from(units).ok().filter(|it| it.unsigned_abs() <= MAX_UNITS as u64);
        let (down, up) = (narrow(down)?, narrow(up)?);
        let slack = if number.is_computed { Self::slack(up.into()) } else { 0 };
        Some(Count { down, up, slack })
    }

    /// How far off a computed result of so many units may be.
    pub fn slack(units: i128) -> i64 {
        (units.abs() / 10i128.pow(TRUSTED_DIGITS as u32)) as i64 + 1
    }

    /// The unit of a product.
    pub fn times(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }

    /// So many units, with every digit.
    pub fn show(self, units: i128) -> Json {
        let places = self.0.unsigned_abs() as usize;
        if self == Self::ONE || self.0 > 0 && units == 0 {
            return Json::Whole(units);
        }
        if self.0 > 0 {
            return Json::Exact(format!("{units}{}", "0".repeat(places)));
        }
        let digits = format!("{:01$}", units.unsigned_abs(), places + 1);
        let (whole, fraction) = digits.split_at(digits.len() - places);
        let sign = if units < 0 { "-" } else { "" };
        Json::Exact(match fraction.trim_end_matches('0') {
            "" => format!("{sign}{whole}.0"),
            fraction => format!("{sign}{whole}.{fraction}"),
        })
    }

    /// So many units, as the nearest float.
    pub fn show_rounded(self, units: i128) -> Json {
        Decimal::new(units, self.0).to_f64().into()
    }
}
