use core::fmt::Debug;

use num_traits::float::FloatCore;

/// A number that can measure an edge. Every primitive integer and float is one.
pub trait Length: Copy + PartialOrd + Debug {
    /// The length of the empty path.
    const ZERO: Self;

    /// The sum, or `None` if the type cannot hold it.
    fn checked_sum(self, other: Self) -> Option<Self>;

    /// `false` for infinities and NaN.
    #[inline]
    fn is_finite(self) -> bool {
        true
    }

    /// For a length that is not negative, a number in the same order. See
    /// [`Semiring::rank`](crate::Semiring::rank).
    #[inline]
    fn rank(self) -> Option<u64> {
        self.to_whole()
    }

    /// The same number as a `u64`, if this is an integer type and it fits. Whole lengths take
    /// faster routes.
    #[inline]
    fn to_whole(self) -> Option<u64> {
        None
    }

    /// The inverse of [`to_whole`](Self::to_whole), or `None` if the type cannot hold `whole`.
    #[inline]
    fn from_whole(_whole: u64) -> Option<Self> {
        None
    }

    /// The number as `mantissa × 2^exponent`, exactly. With it and its inverse, best paths add lengths
    /// that improve a path without rounding or overflow.
    #[inline]
    fn to_binary(self) -> Option<(i128, i32)> {
        None
    }

    /// The nearest number to `mantissa × 2^exponent`, or `None` if that is out of the type's range.
    #[inline]
    fn from_binary(_mantissa: i128, _exponent: i32) -> Option<Self> {
        None
    }
}

macro_rules! integer_lengths {
    ($($integer:ty)*) => {$(
        impl Length for $integer {
            const ZERO: Self = 0;

            #[inline]
            fn checked_sum(self, other: Self) -> Option<Self> {
                self.checked_add(other)
            }
            #[inline]
            fn to_whole(self) -> Option<u64> {
                u64::try_from(self).ok()
            }
            #[inline]
            fn from_whole(whole: u64) -> Option<Self> {
                Self::try_from(whole).ok()
            }
            #[inline]
            fn to_binary(self) -> Option<(i128, i32)> {
                Some((i128::try_from(self).ok()?, 0))
            }
            #[inline]
            fn from_binary(mantissa: i128, exponent: i32) -> Option<Self> {
                let scale = 2i128.checked_pow(exponent.unsigned_abs())?;
                let whole = if exponent < 0 { mantissa / scale } else { mantissa.checked_mul(scale)? };
                Self::try_from(whole).ok()
            }
        }
    )*};
}

macro_rules! float_lengths {
    ($($float:ty)*) => {$(
        impl Length for $float {
            const ZERO: Self = 0.0;

            #[inline]
            fn checked_sum(self, other: Self) -> Option<Self> {
                Some(self + other).filter(|sum| sum.is_finite())
            }
            #[inline]
            fn is_finite(self) -> bool {
                <$float>::is_finite(self)
            }
            #[inline]
            fn rank(self) -> Option<u64> {
                // Adding zero turns −0 into +0.
                (self >= 0.0).then(|| (self + 0.0).to_bits().into())
            }
            #[inline]
            fn to_binary(self) -> Option<(i128, i32)> {
                let (mantissa, exponent, sign) = FloatCore::integer_decode(self);
                self.is_finite().then_some((i128::from(mantissa) * i128::from(sign), exponent.into()))
            }
            #[inline]
            fn from_binary(mantissa: i128, exponent: i32) -> Option<Self> {
                // In two steps, since the whole power may be out of range.
                let halves = [exponent / 2, exponent - exponent / 2].map(|half| FloatCore::powi(2.0 as Self, half));
                Some(mantissa as Self * halves[0] * halves[1]).filter(|number| number.is_finite())
            }
        }
    )*};
}

integer_lengths!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);
float_lengths!(f32 f64);
