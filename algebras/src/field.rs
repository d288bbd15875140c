use num_traits::{Inv, Num};

use crate::marker::marker_algebra;
use crate::{ClosedSemiring, Laws, Semiring, Undefined};

marker_algebra! {
    /// Any `num-traits` field, with `a* = 1 / (1 − a)`: `Field::<BigRational>::new()` is exact.
    ///
    /// It uses the type's own operators, so choose one that cannot overflow. For floats prefer
    /// [`Reals`](crate::Reals), which rejects NaN and allows for rounding.
    Field<T>
}

impl<T: Num + Clone> Semiring for Field<T> {
    type Value = T;
    const LAWS: Laws = Laws::COMMUTATIVE;

    fn zero(&self) -> T {
        T::zero()
    }
    fn one(&self) -> T {
        T::one()
    }
    fn add(&self, a: &T, b: &T) -> T {
        a.clone() + b.clone()
    }
    fn mul(&self, a: &T, b: &T) -> T {
        a.clone() * b.clone()
    }
    fn is_zero(&self, value: &T) -> bool {
        value.is_zero()
    }
    /// Only NaN differs from itself.
    fn has_overflowed(&self, value: &T) -> bool {
        value.ne(value)
    }
}

impl<T: Num + Clone + Inv<Output = T>> ClosedSemiring for Field<T> {
    fn star(&self, a: &T) -> Result<T, Undefined> {
        if a.is_one() {
            Err(Undefined::new("their weights sum to 1"))
        } else {
            Ok((T::one() - a.clone()).inv())
        }
    }
}
