//! Numbers as programs and people write them.

use std::borrow::Cow;
use std::format;
use std::prelude::rust_2024::*;

use super::error::quoted;
use super::{ReadError, Setting, memory};

/// A number for each edge or vertex.
#[derive(Clone, Debug, PartialEq)]
pub enum Numbers {
    /// Every one is whole, and exact.
    Whole(Vec<i64>),
    /// Some have fractions or are infinite. None is NaN.
    Real(Vec<f64>),
}

impl Numbers {
    /// The numbers as floats, which rounds whole ones past 2⁵³.
    pub fn into_reals(self) -> Vec<f64> {
        match self {
            Self::Whole(numbers) => numbers.into_iter().map(|whole| whole as f64).collect(),
            Self::Real(numbers) => numbers,
        }
    }

    pub(super) fn with_capacity(capacity: usize) -> Self {
        Self::Whole(memory::with_capacity(capacity))
    }

    #[inline]
    pub(super) fn push(&mut self, number: Number) {
        match (&mut *self, number) {
            (Self::Whole(numbers), Number::Whole(whole)) => memory::push(numbers, whole),
            (Self::Real(numbers), number) => memory::push(numbers, number.to_real()),
            (Self::Whole(numbers), Number::Real(real)) => {
                let mut reals = memory::with_capacity(numbers.capacity());
                reals.extend(numbers.iter().map(|&whole| whole as f64));
                memory::push(&mut reals, real);
                *self = Self::Real(reals);
            }
        }
    }

    pub(super) fn copy(&self) -> Self {
        match self {
            Self::Whole(numbers) => Self::Whole(memory::collect(numbers.iter().copied())),
            Self::Real(numbers) => Self::Real(memory::collect(numbers.iter().copied())),
        }
    }
}

impl FromIterator<Number> for Numbers {
    fn from_iter<I: IntoIterator<Item = Number>>(items: I) -> Self {
        let mut numbers = Self::with_capacity(0);
        for number in items {
            numbers.push(number);
        }
        numbers
    }
}

/// What stands between the whole part of a number and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

/// What is known of how a file writes its numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Notation {
    Given(DecimalMark),
    /// `1.234` has a fraction, unless other numbers show otherwise.
    LikelyPoint,
    /// Semicolons hint at a decimal comma, so that `1.234` may be over a thousand.
    Unknown,
}

// It is in the signature of `FromIterator`, but no other crate can name it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    Whole(i64),
    Real(f64),
}

impl Number {
    /// Whole if it is so exactly, as `2.00` is.
    pub(super) fn from_real(real: f64) -> Self {
        if real.fract() == 0.0 && real.abs() < (1u64 << 53) as f64 {
            Self::Whole(real as i64)
        } else {
            Self::Real(real)
        }
    }

    pub(super) fn to_real(self) -> f64 {
        match self {
            Self::Whole(whole) => whole as f64,
            Self::Real(real) => real,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum NumberFault {
    NotANumber,
    OutOfRange,
}

impl NumberFault {
    pub(super) fn detail(self) -> &'static str {
        if self == Self::OutOfRange { " that fits in 64 bits" } else { "" }
    }
}

/// A number as a program writes it, or a fraction such as `1/3`.
pub(super) fn parse_plain(text: &str) -> Result<Number, NumberFault> {
    let magnitude = text.strip_prefix(['+', '-']).unwrap_or(text);
    if !magnitude.is_empty() && magnitude.bytes().all(|byte| byte.is_ascii_digit()) {
        return text.parse().map(Number::Whole).map_err(|_| NumberFault::OutOfRange);
    }
    let real = match text.split_once('/') {
        Some((top, bottom)) => fraction(top, bottom),
        None => text.parse::<f64>().ok().filter(|real| !real.is_nan()),
    };
    match real.ok_or(NumberFault::NotANumber)? {
        real if real.is_infinite() && !magnitude.starts_with(['i', 'I']) => {
            Err(NumberFault::OutOfRange)
        }
        real => Ok(Number::from_real(real)),
    }
}

/// The quotient of two whole numbers of any length.
fn fraction(top: &str, bottom: &str) -> Option<f64> {
    let is_whole =
        |digits: &str| !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    if !is_whole(top.strip_prefix(['+', '-']).unwrap_or(top)) || !is_whole(bottom) {
        return None;
    }
    let excess = bottom.trim_start_matches('0').len().saturating_sub(100);
    let [top, bottom] =
        [top, bottom].map(|digits| format!("{digits}e-{excess}").parse::<f64>().ok());
    Some(top? / bottom.filter(|&bottom| bottom > 0.0)?)
}

/// No number in a cell has more bytes.
const LONGEST: usize = 2000;

/// How R, pandas, SQL, spreadsheets and Python write that there is no value.
pub(super) fn is_missing(text: &str) -> bool {
    let words = ["", "na", "nan", "-nan", "n/a", "#n/a", "<na>", "null", "none", "\\N"];
    let text = text.trim();
    !text.starts_with(|c: char| c.is_ascii_digit())
        && words.iter().any(|word| text.eq_ignore_ascii_case(word))
}

/// A number as a spreadsheet shows it: with groups of digits, a percent sign or a typeset minus.
pub(super) fn parse(text: &str, mark: DecimalMark) -> Result<Number, NumberFault> {
    if let Ok(whole) = text.parse() {
        return Ok(Number::Whole(whole));
    }
    let text = text.trim();
    if text.len() > LONGEST {
        return Err(NumberFault::NotANumber);
    }
    if text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.' && mark == DecimalMark::Point)
    {
        return parse_plain(text);
    }
    let (point, other) = if mark == DecimalMark::Point { ('.', ',') } else { (',', '.') };
    let text: Cow<str> = if text.is_ascii() {
        text.into()
    } else {
        text.replace(['−', '–'], "-").replace('∞', "inf").into()
    };
    let (text, is_percent) =
        text.strip_suffix('%').map_or((&*text, false), |text| (text.trim_end(), true));
    let (whole, fraction) =
        text.split_once(point).map_or((text, None), |(whole, fraction)| (whole, Some(fraction)));
    let groups: Vec<&str> = whole.split([other, ' ', '\'', '’', '\u{a0}', '\u{202f}']).collect();
    let first = groups[0].trim_start_matches(['+', '-']);
    let is_grouped = (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3);
    if (groups.len() > 1 && !is_grouped)
        || fraction.is_some_and(|fraction| fraction.contains(['.', ',']))
    {
        return Err(NumberFault::NotANumber);
    }
    let fraction = fraction.map_or(String::new(), |digits| format!(".{digits}"));
    parse_plain(&[&*groups.concat(), &*fraction, if is_percent { "e-2" } else { "" }].concat())
}

pub(super) fn looks_numeric(text: &str) -> bool {
    [DecimalMark::Point, DecimalMark::Comma]
        .into_iter()
        .any(|mark| parse(text, mark) != Err(NumberFault::NotANumber))
}

/// What to make of a number that 64 bits cannot hold.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Huge {
    Refuse,
    /// In an upper bound it means that there is none.
    Infinite,
}

/// Reads a column under the one decimal mark that suits all of it. The error comes with the index of its cell.
pub(super) fn parse_column<'a>(
    cells: impl Iterator<Item = &'a str> + Clone,
    notation: Notation,
    huge: Huge,
) -> Result<Vec<Number>, (usize, ReadError)> {
    let read = |mark| {
        let mut numbers = Vec::new();
        for (index, text) in cells.clone().enumerate() {
            let number = match parse(text, mark) {
                Ok(number) => number,
                Err(NumberFault::OutOfRange) if huge == Huge::Infinite && !text.contains('-') => {
                    Number::Real(f64::INFINITY)
                }
                Err(fault) => return Err((index, text, fault)),
            };
            memory::push(&mut numbers, number);
        }
        Ok(numbers)
    };
    let explain = |(index, text, fault): (usize, &str, NumberFault)| {
        let cause = match fault {
            NumberFault::OutOfRange => "does not fit in 64 bits",
            NumberFault::NotANumber if looks_numeric(text) => {
                "does not have the decimal mark of the other numbers"
            }
            NumberFault::NotANumber => "is not a number",
        };
        (index, ReadError::new(format!("{} {cause}", quoted(text))))
    };
    let has = |mark| cells.clone().any(|text| text.bytes().any(|byte| char::from(byte) == mark));
    match notation {
        Notation::Given(mark) => read(mark).map_err(explain),
        _ if !has(',') && (notation == Notation::LikelyPoint || !has('.')) => {
            read(DecimalMark::Point).map_err(explain)
        }
        _ => match (read(DecimalMark::Point), read(DecimalMark::Comma)) {
            (Ok(point), Ok(comma)) => {
                let differing = cells.clone().enumerate().find(|it| point[it.0] != comma[it.0]);
                let Some((index, text)) = differing else { return Ok(point) };
                let cause =
                    format!("{} may have a decimal mark or a thousands separator", quoted(text));
                Err((index, ReadError::new(cause).settled_by(&[Setting::Decimal])))
            }
            (Ok(numbers), _) | (_, Ok(numbers)) => Ok(numbers),
            (Err(first), Err(second)) => {
                Err(explain(if second.0 > first.0 { second } else { first }))
            }
        },
    }
}
