//! Floats as whole numbers of a unit such as 0.01, in which sums are exact.
//!
//! A float stands for the decimal that it prints as, whatever other numbers it is counted with. So
//! 0.1 and 0.2 make 0.3. Best paths and the solvers of hard problems count in this way by themselves.
//! Flows take whole numbers, so for them it is up to the caller:
//!
//! ```
//! use semipath::units::{Decimal, fit};
//!
//! let numbers = [12.5, 0.25, 1.0 / 3.0].map(|number| Decimal::from_f64(number).unwrap());
//! // The largest may take a million units. That leaves four decimal places.
//! let unit = fit(numbers, numbers[0], 1_000_000);
//! assert_eq!(unit, -4);
//! assert_eq!(numbers[1].count(unit), Some((2500, 2500)));
//! assert_eq!(numbers[2].count(unit), Some((3333, 3334)));
//! ```

// The solvers of hard problems use the rest, and they are optional.
#![cfg_attr(not(feature = "cli"), allow(dead_code))]

mod decimal;
mod long_decimal;
mod reading;

pub use decimal::Decimal;

pub(crate) use long_decimal::LongDecimal;
pub(crate) use reading::{Precision, Reading, Scale};

use self::decimal::digit_count;

/// The power of ten to count `numbers` in: the greatest, up to 0, in which all of them are whole. If
/// `size` would then be more than `limit` units from zero, it is the least in which it is not, and
/// some numbers may have to be rounded. A limit of 0 counts as 1.
pub fn fit(numbers: impl IntoIterator<Item = Decimal>, size: Decimal, limit: u128) -> i32 {
    let finest = numbers.into_iter().map(Decimal::exponent).fold(0, i32::min);
    if size == Decimal::ZERO {
        return finest;
    }
    let limit = limit.clamp(1, i128::MAX as u128) as i128;
    // In this unit, the size has as many digits as the limit.
    let unit = size.exponent().saturating_add(digit_count(size.digits()) - digit_count(limit));
    let fits = size.count(unit).is_some_and(|(down, up)| -limit <= down && up <= limit);
    finest.max(unit.saturating_add(i32::from(!fits)))
}
