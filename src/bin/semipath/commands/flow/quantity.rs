//! The numbers of one attribute, as decimals.

use semipath::io::Numbers;
use semipath::units::Decimal;

use crate::failure::Failure;
use crate::input::Input;

/// A float keeps every decimal of so many digits. Spreadsheets print as many of what they compute.
const SAFE_DIGITS: usize = 15;

#[derive(Clone, Copy, PartialEq)]
pub enum Owner {
    Edges,
    Vertices,
}

/// An attribute of every edge, or of every vertex.
pub struct Quantity<'a> {
    pub input: &'a Input,
    pub name: &'a str,
    pub owner: Owner,
    pub values: Values,
}

pub enum Values {
    Given(Numbers),
    /// The file has none, so all have this one.
    Default(i64),
}

/// One number as the reader gives it.
#[derive(Clone, Copy)]
enum Value {
    Whole(i64),
    Real(f64),
}

/// A finite number of the file.
#[derive(Clone, Copy)]
pub struct Number {
    pub value: Decimal,
    /// False where the reader made a float of what is none, such as 1/3.
    pub is_as_written: bool,
    /// Whether its last digits look like those of a rounded result, which nobody meant.
    pub is_computed: bool,
}

impl<'a> Quantity<'a> {
    pub fn of_edges(input: &'a Input, name: &'a str, default: i64) -> Result<Self, Failure> {
        let values = match input.file.has_edge_attribute(name) {
            true => Values::Given(input.file.edge_numbers_or(name, default)?),
            false => Values::Default(default),
        };
        Ok(Self { input, name, owner: Owner::Edges, values })
    }

    pub fn of_vertices(input: &'a Input, name: &'a str, default: i64) -> Result<Self, Failure> {
        let numbers = input.file.vertex_numbers_or(name, default)?;
        let values = numbers.map_or(Values::Default(default), Values::Given);
        Ok(Self { input, name, owner: Owner::Vertices, values })
    }

    pub fn is_given(&self) -> bool {
        matches!(self.values, Values::Given(_))
    }

    pub fn is_all_zero(&self) -> bool {
        (0..self.len()).all(|place| matches!(self.value(place), Value::Whole(0) | Value::Real(0.0)))
    }

    pub fn len(&self) -> usize {
        match self.owner {
            Owner::Edges => self.input.file.ends().len(),
            Owner::Vertices => self.input.file.vertex_count(),
        }
    }

    pub fn finite(&self, place: usize) -> Result<Number, Failure> {
        let value = match self.value(place) {
            Value::Whole(whole) => Decimal::new(whole.into(), 0),
            Value::Real(real) => {
                Decimal::from_f64(real).ok_or_else(|| self.refuse(place, "must be finite"))?
            }
        };
        let is_as_written = self.written(place).is_none_or(|text| is_written_as(value, text));
        let is_long = value.digits().unsigned_abs() >= 10u128.pow(SAFE_DIGITS as u32 - 1);
        let is_computed = !is_as_written || is_long && value.exponent() < 0;
        Ok(Number { value, is_as_written, is_computed })
    }

    pub fn lower_bound(&self, place: usize) -> Result<Number, Failure> {
        let bound = self.finite(place)?;
        if bound.value.digits() < 0 {
            return Err(self.refuse(place, "must not be negative"));
        }
        Ok(bound)
    }

    /// `None` for infinity, and for `i64::MAX`, which stands for it.
    pub fn upper_bound(&self, place: usize) -> Result<Option<Number>, Failure> {
        let is_infinite = match self.value(place) {
            Value::Whole(whole) => whole == i64::MAX,
            Value::Real(real) => real == f64::INFINITY || real == i64::MAX as f64,
        };
        if is_infinite { Ok(None) } else { self.lower_bound(place).map(Some) }
    }

    /// A bound as a number of uses. One of 63 bits or more is `i64::MAX`.
    #[inline]
    pub fn uses(&self, place: usize) -> Result<u64, Failure> {
        match self.value(place) {
            Value::Whole(uses @ 0..) => Ok(uses as u64),
            _ => self.checked_uses(place),
        }
    }

    fn checked_uses(&self, place: usize) -> Result<u64, Failure> {
        const UNLIMITED: i128 = i64::MAX as i128;
        let Some(bound) = self.upper_bound(place)? else { return Ok(UNLIMITED as u64) };
        if bound.value.exponent() < 0 {
            return Err(self.refuse(place, "must be a whole number"));
        }
        Ok(bound.value.count(0).map_or(UNLIMITED, |(uses, _)| uses.min(UNLIMITED)) as u64)
    }

    /// Such as "the cost 1/3".
    pub fn describe(&self, place: usize) -> String {
        let name = if self.name.is_empty() { "cost" } else { self.name };
        format!("the {name} {}", self.text(place))
    }

    fn value(&self, place: usize) -> Value {
        match &self.values {
            Values::Given(Numbers::Whole(all)) => Value::Whole(all[place]),
            Values::Given(Numbers::Real(all)) => Value::Real(all[place]),
            Values::Default(whole) => Value::Whole(*whole),
        }
    }

    fn written(&self, place: usize) -> Option<&str> {
        match self.owner {
            _ if !self.is_given() => None,
            Owner::Edges => self.input.file.edge_text(self.name, place),
            Owner::Vertices => self.input.file.vertex_text(self.name, place as u32),
        }
    }

    fn text(&self, place: usize) -> String {
        let number = || match self.value(place) {
            Value::Whole(whole) => whole.to_string(),
            Value::Real(real) => format!("{real:?}"),
        };
        self.written(place).map_or_else(number, Into::into)
    }

    fn refuse(&self, place: usize, cause: &str) -> Failure {
        let number = format!("{:?} is {}, which", self.name, self.text(place));
        match self.owner {
            Owner::Edges => self.input.refuse(Some(place), format!("{number} {cause}")),
            Owner::Vertices => {
                let vertex = self.input.name(place as u32);
                self.input.refuse(None, format!("at vertex {vertex:?}, {number} {cause}"))
            }
        }
    }
}

/// Whether `value`, which was read from `text`, has kept every digit of it.
fn is_written_as(value: Decimal, text: &str) -> bool {
    if let Some((top, bottom)) = text.split_once('/') {
        let [top, bottom] = [top, bottom].map(|part| part.trim().parse::<i128>().ok());
        let product = bottom.and_then(|bottom| bottom.checked_mul(value.digits()));
        let Some((top, product)) = top.zip(product) else { return false };
        return Decimal::new(product, value.exponent()) == Decimal::new(top, 0);
    }
    let mantissa = text.split(['e', 'E']).next().unwrap_or(text);
    // Only an exponent can take a short number out of a float's range.
    if text.len() <= SAFE_DIGITS && mantissa.len() == text.len() {
        return true;
    }
    let digits = String::from_iter(mantissa.chars().filter(char::is_ascii_digit));
    let held = value.digits().unsigned_abs().to_string();
    digits.is_empty() || digits.trim_matches('0') == held.trim_matches('0')
}
