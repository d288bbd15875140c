//! Min-plus and max-plus, which mirror each other.

use crate::marker::marker_algebra;
use crate::semiring::replace_and_compare;
use crate::{ClosedSemiring, Laws, Length, Semiring, Undefined};

/// The length of a best path.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Distance<T> {
    /// There is no path.
    Unreachable,
    /// The best path has this length.
    Finite(T),
    /// A cycle on the way improves any path: −∞ for shortest paths, +∞ for longest.
    Unbounded,
    /// There is a path, but `T` cannot hold its length or that of a part of it.
    Overflow(Overflow),
}

/// What is known of a length that left the range of its type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Overflow {
    /// It is above the greatest value.
    Above,
    /// It is below the least value.
    Below,
    /// A part overflowed and the rest had the other sign, so it may be anything, even unbounded.
    Unknown,
}

impl<T> Distance<T> {
    /// The length, if it is finite and fits.
    #[inline]
    pub fn finite(self) -> Option<T> {
        match self {
            Self::Finite(length) => Some(length),
            _ => None,
        }
    }

    /// Whether there is a path.
    #[inline]
    pub fn is_reachable(&self) -> bool {
        !matches!(self, Self::Unreachable)
    }
}

impl<T> From<T> for Distance<T> {
    #[inline]
    fn from(length: T) -> Self {
        Self::Finite(length)
    }
}

impl<T: Length> Distance<T> {
    #[inline]
    fn followed_by(self, other: Self) -> Self {
        match (self, other) {
            (Self::Finite(a), Self::Finite(b)) => match a.checked_sum(b) {
                Some(sum) => Self::Finite(sum),
                None if b > T::ZERO => Self::Overflow(Overflow::Above),
                None => Self::Overflow(Overflow::Below),
            },
            (Self::Unreachable, _) | (_, Self::Unreachable) => Self::Unreachable,
            (Self::Unbounded, _) | (_, Self::Unbounded) => Self::Unbounded,
            (Self::Overflow(side), rest) | (rest, Self::Overflow(side)) => {
                let stays = rest.leans(side) || rest == Self::Finite(T::ZERO);
                Self::Overflow(if stays { side } else { Overflow::Unknown })
            }
        }
    }

    /// Whether this length lies strictly on that side of zero.
    #[inline]
    fn leans(self, side: Overflow) -> bool {
        match (self, side) {
            (Self::Finite(length), Overflow::Above) => length > T::ZERO,
            (Self::Finite(length), Overflow::Below) => length < T::ZERO,
            _ => self == Self::Overflow(side),
        }
    }

    /// Orders the kinds of distance, best first. An unknown length outranks every known one, so
    /// that no sum can hide it behind an answer that may be wrong.
    #[inline]
    fn class(self, better: Overflow) -> u8 {
        match self {
            Self::Unbounded => 0,
            Self::Overflow(Overflow::Unknown) => 1,
            Self::Overflow(side) if side == better => 2,
            Self::Finite(_) => 3,
            Self::Overflow(_) => 4,
            Self::Unreachable => 5,
        }
    }
}

macro_rules! tropical_algebra {
    ($(#[$doc:meta])* $name:ident, $beats:tt, $better:expr) => {
        marker_algebra!($(#[$doc])* $name<T>);

        impl<T: Length> Semiring for $name<T> {
            type Value = Distance<T>;
            const LAWS: Laws = Laws::SELECTIVE.and(Laws::COMMUTATIVE);

            #[inline]
            fn zero(&self) -> Distance<T> {
                Distance::Unreachable
            }
            #[inline]
            fn one(&self) -> Distance<T> {
                Distance::Finite(T::ZERO)
            }
            #[inline]
            fn add(&self, a: &Distance<T>, b: &Distance<T>) -> Distance<T> {
                let second_wins = match (a, b) {
                    (Distance::Finite(a), Distance::Finite(b)) => b $beats a,
                    _ => b.class($better) < a.class($better),
                };
                if second_wins { *b } else { *a }
            }
            #[inline]
            fn mul(&self, a: &Distance<T>, b: &Distance<T>) -> Distance<T> {
                a.followed_by(*b)
            }
            #[inline]
            fn add_and_compare(&self, sum: &mut Self::Value, term: &Self::Value) -> Option<bool> {
                Some(replace_and_compare(sum, self.add(sum, term)))
            }
            #[inline]
            fn is_zero(&self, value: &Distance<T>) -> bool {
                !value.is_reachable()
            }
            #[inline]
            fn validate(&self, value: &Distance<T>) -> Result<(), Undefined> {
                match value {
                    Distance::Finite(length) if !length.is_finite() => {
                        Err(Undefined::new("the length is NaN or infinite"))
                    }
                    _ => Ok(()),
                }
            }
            #[inline]
            fn rank(&self, value: &Distance<T>) -> Option<u64> {
                value.finite().filter(|_| $better == Overflow::Below)?.rank()
            }
        }

        impl<T: Length> ClosedSemiring for $name<T> {
            #[inline]
            fn star(&self, a: &Distance<T>) -> Result<Distance<T>, Undefined> {
                Ok(match *a {
                    Distance::Unbounded | Distance::Overflow(Overflow::Unknown) => *a,
                    _ if a.leans($better) => Distance::Unbounded,
                    _ => self.one(),
                })
            }
        }
    };
}

tropical_algebra! {
    /// Shortest paths: `⊕` is the minimum and `⊙` the sum. Lengths may be negative.
    ///
    /// No sum wraps or saturates. One that leaves the range of `T` becomes
    /// [`Distance::Overflow`], and still loses to a shorter path.
    MinPlus, <, Overflow::Below
}

tropical_algebra! {
    /// Longest and critical paths: `⊕` is the maximum and `⊙` the sum. It mirrors [`MinPlus`].
    MaxPlus, >, Overflow::Above
}
