use std::fmt;
use std::io::{self, Write};

use super::Out;
use crate::failure::Failure;

/// A small JSON value that keeps its fields in order and its whole numbers exact at any size. Its
/// `Display` is the same value for a person. What grows with the graph is a [`Stream`](super::Stream).
#[derive(Clone, Debug, PartialEq)]
pub enum Json {
    Null,
    Bool(bool),
    Whole(i128),
    /// Any other exact number, in its decimal digits.
    Exact(String),
    Real(f64),
    Text(String),
    Array(Vec<Json>),
    Object(Vec<(String, Json)>),
}

impl Json {
    pub fn object<K: Into<String>>(fields: impl IntoIterator<Item = (K, Json)>) -> Self {
        Self::Object(fields.into_iter().map(|(name, value)| (name.into(), value)).collect())
    }

    /// To four digits, for a picture.
    pub fn brief(real: f64) -> Self {
        Self::from(format!("{real:.3e}").parse().unwrap_or(real))
    }

    /// Prints it on one line.
    pub fn print(&self) -> Result<(), Failure> {
        super::print(|out| self.write(out).and_then(|()| writeln!(out)))
    }

    pub(super) fn write(&self, out: &mut Out) -> io::Result<()> {
        match self {
            Self::Null => write!(out, "null"),
            Self::Bool(truth) => write!(out, "{truth}"),
            Self::Whole(whole) => Ok(serde_json::to_writer(out, whole)?),
            Self::Exact(digits) => write!(out, "{digits}"),
            Self::Real(real) if real.is_finite() => write!(out, "{real:?}"),
            Self::Real(real) => write!(out, "\"{real}\""),
            Self::Text(text) => write_text(out, text),
            Self::Array(items) => write_list(out, *b"[]", items, |out, item| item.write(out)),
            Self::Object(fields) => write_list(out, *b"{}", fields, |out, (name, value)| {
                write_text(out, name)?;
                write!(out, ":").and_then(|()| value.write(out))
            }),
        }
    }
}

/// JSON allows some characters raw that a terminal would obey. They are escaped as well.
pub(super) fn write_text(out: &mut Out, text: &str) -> io::Result<()> {
    if text.bytes().all(|byte| byte < 0x7f) {
        return Ok(serde_json::to_writer(out, text)?);
    }
    let quoted = serde_json::to_string(text)?;
    let mut written = 0;
    for (start, character) in quoted.char_indices().filter(|&(_, it)| super::is_harmful(it)) {
        write!(out, "{}\\u{:04x}", &quoted[written..start], u32::from(character))?;
        written = start + character.len_utf8();
    }
    write!(out, "{}", &quoted[written..])
}

pub(super) fn write_list<T>(
    out: &mut Out,
    [open, close]: [u8; 2],
    items: impl IntoIterator<Item = T>,
    write: impl Fn(&mut Out, T) -> io::Result<()>,
) -> io::Result<()> {
    out.write_all(&[open])?;
    for (index, item) in items.into_iter().enumerate() {
        if index > 0 {
            out.write_all(b",")?;
        }
        write(out, item)?;
    }
    out.write_all(&[close])
}

impl fmt::Display for Json {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null => f.write_str("-"),
            Self::Bool(truth) => f.write_str(if *truth { "yes" } else { "no" }),
            Self::Whole(whole) => write!(f, "{whole}"),
            Self::Exact(digits) => f.write_str(digits.strip_suffix(".0").unwrap_or(digits)),
            Self::Text(text) => f.write_str(text),
            // Ten digits hide the noise of rounding.
            Self::Real(real) => match format!("{real:.9e}").parse::<f64>().unwrap_or(*real) {
                short if short == 0.0 || (1e-5..1e15).contains(&short.abs()) => {
                    write!(f, "{short}")
                }
                short => write!(f, "{short:e}"),
            },
            Self::Array(items) => {
                f.write_str(&items.iter().map(Self::to_string).collect::<Vec<_>>().join(" "))
            }
            Self::Object(fields) => {
                fields.iter().try_for_each(|(name, value)| write!(f, "{name}={value} "))
            }
        }
    }
}

macro_rules! from_whole {
    ($($whole:ty)*) => {$(
        impl From<$whole> for Json {
            fn from(whole: $whole) -> Self {
                i128::try_from(whole).map_or_else(|_| Self::Exact(whole.to_string()), Self::Whole)
            }
        }
    )*};
}

from_whole!(i32 i64 i128 u32 u64 u128 usize);

impl From<num_bigint::BigUint> for Json {
    fn from(whole: num_bigint::BigUint) -> Self {
        Self::Exact(whole.to_string())
    }
}

impl From<f64> for Json {
    fn from(real: f64) -> Self {
        Self::Real(real)
    }
}

impl From<bool> for Json {
    fn from(truth: bool) -> Self {
        Self::Bool(truth)
    }
}

impl From<&str> for Json {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl<T: Into<Json>> From<Option<T>> for Json {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}

impl<T: Into<Json>> FromIterator<T> for Json {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self::Array(items.into_iter().map(Into::into).collect())
    }
}
