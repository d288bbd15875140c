use alloc::collections::BTreeMap;
use core::fmt;

use crate::marker::marker_algebra;
use crate::semiring::replace_and_compare;
use crate::{Laws, Undefined, WithoutZero};

/// The least and the most by which a counter changes. `None` is no bound, or one past 128 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Interval {
    /// The least change.
    pub least: Option<i128>,
    /// The greatest change.
    pub most: Option<i128>,
}

const UNCHANGED: Interval = Interval { least: Some(0), most: Some(0) };

impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.least, self.most) {
            (Some(least), Some(most)) if least == most => write!(f, "exactly {least}"),
            (Some(least), Some(most)) => write!(f, "{least} to {most}"),
            (Some(least), None) => write!(f, "at least {least}"),
            (None, Some(most)) => write!(f, "at most {most}"),
            (None, None) => f.write_str("any amount"),
        }
    }
}

/// What some paths do to counters named by `X`. The default changes none.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Changes<X>(BTreeMap<X, Interval>);

impl<X> Default for Changes<X> {
    fn default() -> Self {
        Self(BTreeMap::new())
    }
}

impl<X: Ord + Clone> Changes<X> {
    /// Adds `amount` to one counter.
    pub fn by(counter: X, amount: i64) -> Self {
        Self::without_unchanged([(
            counter,
            Interval { least: Some(amount.into()), most: Some(amount.into()) },
        )])
    }

    /// These changes, and then `next`.
    #[must_use]
    pub fn then(&self, next: &Self) -> Self {
        self.combine(next, [i128::checked_add; 2])
    }

    /// Either these changes or `other`.
    #[must_use]
    pub fn or(&self, other: &Self) -> Self {
        self.combine(other, [|a, b| Some(a.min(b)), |a, b| Some(a.max(b))])
    }

    /// The change of `counter`.
    pub fn of(&self, counter: &X) -> Interval {
        self.0.get(counter).copied().unwrap_or(UNCHANGED)
    }

    fn combine(&self, other: &Self, [least, most]: [fn(i128, i128) -> Option<i128>; 2]) -> Self {
        Self::without_unchanged(self.0.keys().chain(other.0.keys()).map(|counter| {
            let (a, b) = (self.of(counter), other.of(counter));
            let interval = Interval {
                least: a.least.zip(b.least).and_then(|(a, b)| least(a, b)),
                most: a.most.zip(b.most).and_then(|(a, b)| most(a, b)),
            };
            (counter.clone(), interval)
        }))
    }

    /// So that equal changes compare equal.
    fn without_unchanged(changes: impl IntoIterator<Item = (X, Interval)>) -> Self {
        Self(changes.into_iter().filter(|(_, interval)| *interval != UNCHANGED).collect())
    }
}

marker_algebra! {
    /// The ranges of counters named by `T`: min-plus and max-plus side by side, for each counter.
    /// Use it as `AdjoinZero(Counters::new())`.
    Counters<T>
}

impl<X: Ord + Clone> WithoutZero for Counters<X> {
    type Value = Changes<X>;
    const LAWS: Laws = Laws::IDEMPOTENT.and(Laws::COMMUTATIVE);

    fn one(&self) -> Changes<X> {
        Changes::default()
    }

    fn add(&self, a: &Changes<X>, b: &Changes<X>) -> Changes<X> {
        a.or(b)
    }

    fn mul(&self, a: &Changes<X>, b: &Changes<X>) -> Changes<X> {
        a.then(b)
    }

    fn add_and_compare(&self, sum: &mut Self::Value, term: &Self::Value) -> Option<bool> {
        Some(replace_and_compare(sum, self.add(sum, term)))
    }

    fn star(&self, a: &Changes<X>) -> Result<Changes<X>, Undefined> {
        let repeated = |once: &Interval| Interval {
            least: once.least.filter(|&least| least >= 0).map(|_| 0),
            most: once.most.filter(|&most| most <= 0).map(|_| 0),
        };
        Ok(Changes::without_unchanged(
            a.0.iter().map(|(counter, once)| (counter.clone(), repeated(once))),
        ))
    }
}
