//! Linear expressions in the variables.

use core::fmt;
use core::ops::{Add, Mul, Neg, Sub};

use super::vector::Vector;

/// A place in a state. The first always holds 1, which makes affine maps linear, and the variables follow.
pub(super) type Coordinate = u64;

pub(super) const CONSTANT: Coordinate = 0;
pub(super) const LAST_VARIABLE: Coordinate = coordinate(u32::MAX);

pub(super) const fn coordinate(variable: u32) -> Coordinate {
    variable as Coordinate + 1
}

/// The variable at a coordinate from 1 to [`LAST_VARIABLE`].
pub(super) fn variable_at(coordinate: Coordinate) -> u32 {
    (coordinate - 1) as u32
}

/// A constant plus multiples of variables, modulo 2⁶⁴. Build one with [`variable`](Self::variable),
/// `From<i64>`, `+`, `-` and `*`. It prints as `3*x0 - x2 + 1`.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Linear(pub(super) Vector<Coordinate>);

impl Linear {
    /// The value of the variable with this number.
    pub fn variable(number: u32) -> Self {
        Self(Vector::unit(coordinate(number)))
    }

    /// Each variable that it has, in order, with its coefficient.
    pub fn terms(&self) -> impl Iterator<Item = (u32, i64)> {
        let terms = self.0.entries().iter().filter(|entry| entry.0 != CONSTANT);
        terms.map(|&(coordinate, coefficient)| (variable_at(coordinate), coefficient))
    }

    /// The constant term.
    pub fn constant(&self) -> i64 {
        self.0.get(CONSTANT)
    }

    /// Its value, if it has no variable.
    pub fn as_constant(&self) -> Option<i64> {
        self.terms().next().is_none().then(|| self.constant())
    }
}

impl From<i64> for Linear {
    fn from(constant: i64) -> Self {
        Self(Vector::sum_of([(CONSTANT, constant)]))
    }
}

impl From<&Linear> for Linear {
    fn from(expression: &Linear) -> Self {
        expression.clone()
    }
}

macro_rules! arithmetic {
    ($operand:ty) => {
        impl<T: Into<Linear>> Add<T> for $operand {
            type Output = Linear;

            fn add(self, other: T) -> Linear {
                Linear(self.0.plus_multiple(1, &other.into().0))
            }
        }

        impl<T: Into<Linear>> Sub<T> for $operand {
            type Output = Linear;

            fn sub(self, other: T) -> Linear {
                Linear(self.0.plus_multiple(-1, &other.into().0))
            }
        }

        impl Mul<i64> for $operand {
            type Output = Linear;

            fn mul(self, factor: i64) -> Linear {
                Linear(Vector::zero().plus_multiple(factor, &self.0))
            }
        }

        impl Neg for $operand {
            type Output = Linear;

            fn neg(self) -> Linear {
                self * -1
            }
        }
    };
}
arithmetic!(Linear);
arithmetic!(&Linear);

impl fmt::Display for Linear {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut signs = ["", "-"];
        for (variable, coefficient) in self.terms() {
            f.write_str(signs[usize::from(coefficient < 0)])?;
            match coefficient.unsigned_abs() {
                1 => write!(f, "x{variable}")?,
                size => write!(f, "{size}*x{variable}")?,
            }
            signs = [" + ", " - "];
        }
        let constant = self.constant();
        if constant != 0 || self.0.is_zero() {
            write!(f, "{}{}", signs[usize::from(constant < 0)], constant.unsigned_abs())?;
        }
        Ok(())
    }
}

impl fmt::Debug for Linear {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
