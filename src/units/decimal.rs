//! Decimal numbers, and the ways between them and floats.

use alloc::format;
use core::cmp::Ordering;
use core::fmt::{self, LowerExp, Write};

/// The powers of ten that an `i128` holds.
const POWERS: [i128; 39] = {
    let mut powers = [1; 39];
    let mut power = 1;
    while power < powers.len() {
        powers[power] = 10 * powers[power - 1];
        power += 1;
    }
    powers
};

/// The greatest power of ten that a float holds exactly.
const MAX_FLOAT_POWER: u32 = 22;

/// Digits times a power of ten.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Decimal {
    /// They do not end in 0, unless the number is zero.
    digits: i128,
    /// 0 for zero.
    exponent: i32,
}

impl Decimal {
    /// Zero.
    pub const ZERO: Self = Self { digits: 0, exponent: 0 };

    /// `digits × 10^exponent`.
    #[inline]
    pub fn new(mut digits: i128, mut exponent: i32) -> Self {
        if digits == 0 {
            return Self::ZERO;
        }
        while exponent < i32::MAX {
            // Dividing 128 bits takes many times as long.
            digits = match i64::try_from(digits) {
                Ok(short) if short % 10 == 0 => (short / 10).into(),
                Err(_) if digits % 10 == 0 => digits / 10,
                _ => break,
            };
            exponent += 1;
        }
        Self { digits, exponent }
    }

    /// The decimal of the fewest digits that reads back as `number`. `None` unless that is finite.
    pub fn from_f64(number: f64) -> Option<Self> {
        // No two decimals of up to 15 digits are the same float, so the short ones need no printing.
        for (scale, exponent) in [(1.0, 0), (1e3, -3), (1e9, -9)] {
            let scaled = number * scale;
            let digits = (scaled + 0.5f64.copysign(scaled)) as i64;
            if scaled.abs() < 1e15 && digits as f64 / scale == number {
                return Some(Self::new(digits.into(), exponent));
            }
        }
        Self::printed(number)
    }

    /// What a float prints as. `None` unless it is finite.
    pub(super) fn printed(number: impl LowerExp) -> Option<Self> {
        let mut text = ShortText { bytes: [0; 32], len: 0 };
        write!(text, "{number:e}").ok()?;
        let text = core::str::from_utf8(&text.bytes[..text.len]).ok()?;
        let (mantissa, exponent) = text.split_once('e')?;
        let mut digits = 0i64;
        for digit in mantissa.bytes().filter(u8::is_ascii_digit) {
            digits = 10 * digits + i64::from(digit - b'0');
        }
        if mantissa.starts_with('-') {
            digits = -digits;
        }
        let places = mantissa.split_once('.').map_or(0, |(_, fraction)| fraction.len() as i32);
        Some(Self::new(digits.into(), exponent.parse::<i32>().ok()? - places))
    }

    /// The nearest float, which may be infinite.
    pub fn to_f64(self) -> f64 {
        let Self { digits, exponent } = self;
        let power = exponent.unsigned_abs();
        if digits.unsigned_abs() >> f64::MANTISSA_DIGITS > 0 || power > MAX_FLOAT_POWER {
            return format!("{digits}e{exponent}").parse().expect("that is how a float is written");
        }
        // Both are exact, so the result is rounded once.
        let digits = digits as i64 as f64;
        let scale = POWERS[power as usize] as f64;
        if exponent < 0 { digits / scale } else { digits * scale }
    }

    /// The digits, with the sign and without zeros at the end.
    pub fn digits(self) -> i128 {
        self.digits
    }

    /// The power of ten of the last digit.
    pub fn exponent(self) -> i32 {
        self.exponent
    }

    /// The number in units of `10^unit`, rounded down and rounded up. `None` past the range of `i128`.
    #[inline]
    pub fn count(self, unit: i32) -> Option<(i128, i128)> {
        rescale(self.digits, self.exponent, unit)
    }
}

impl Ord for Decimal {
    fn cmp(&self, other: &Self) -> Ordering {
        let unit = self.exponent.min(other.exponent);
        // One of them is in its own unit, so only the other can be out of range.
        match (self.count(unit), other.count(unit)) {
            (Some(own), Some(others)) => own.cmp(&others),
            (None, _) => self.digits.cmp(&0),
            (_, None) => 0.cmp(&other.digits),
        }
    }
}

impl PartialOrd for Decimal {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// As [`Decimal::count`], for digits that may end in zeros.
#[inline]
pub(super) fn rescale(digits: i128, exponent: i32, unit: i32) -> Option<(i128, i128)> {
    if digits == 0 || exponent == unit {
        return Some((digits, digits));
    }
    let power = POWERS.get(exponent.abs_diff(unit) as usize);
    if exponent > unit {
        let count = digits.checked_mul(*power?)?;
        return Some((count, count));
    }
    let Some(&power) = power else { return Some(if digits < 0 { (-1, 0) } else { (0, 1) }) };
    let truncated = digits / power;
    Some(match (truncated * power).cmp(&digits) {
        Ordering::Less => (truncated, truncated + 1),
        Ordering::Equal => (truncated, truncated),
        Ordering::Greater => (truncated - 1, truncated),
    })
}

/// 0 for zero.
#[inline]
pub(super) fn digit_count(digits: i128) -> i32 {
    POWERS.partition_point(|&power| power as u128 <= digits.unsigned_abs()) as i32
}

/// Room to print any float with an exponent.
struct ShortText {
    bytes: [u8; 32],
    len: usize,
}

impl Write for ShortText {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let end = self.len + text.len();
        self.bytes.get_mut(self.len..end).ok_or(fmt::Error)?.copy_from_slice(text.as_bytes());
        self.len = end;
        Ok(())
    }
}
