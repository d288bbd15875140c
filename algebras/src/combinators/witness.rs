use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt;
use core::marker::PhantomData;

use crate::{ClosedSemiring, Interruption, Laws, Semiring, Undefined};

/// A [selective](Laws::SELECTIVE) algebra whose values carry a best path, as labels of type `L`.
/// Every operation stays O(1), since paths share their parts.
#[derive(Debug)]
pub struct Witnessed<A, L>(A, PhantomData<fn(L)>);

impl<A: Semiring, L> Witnessed<A, L> {
    /// Fails to compile unless `algebra` is selective.
    pub const fn new(algebra: A) -> Self {
        const { assert!(A::LAWS.contains(Laws::SELECTIVE), "a witness needs a selective algebra") };
        Self(algebra, PhantomData)
    }
}

impl<A: Clone, L> Clone for Witnessed<A, L> {
    fn clone(&self) -> Self {
        Self(self.0.clone(), PhantomData)
    }
}

/// A value with a path that attains it. Two witnesses are equal if their values are.
///
/// No path attains a value that cycles improve without bound; the witness is then a walk that goes
/// round such a cycle.
pub struct Witness<T, L> {
    value: T,
    path: Rope<L>,
}

type Rope<L> = Option<Arc<RopeNode<L>>>;

enum RopeNode<L> {
    Label(L),
    Joined([Rope<L>; 2]),
}

impl<L> Drop for RopeNode<L> {
    /// Takes the rope apart with a list, since it can be as deep as the path is long.
    fn drop(&mut self) {
        let Self::Joined(parts) = self else { return };
        let mut orphans: Vec<Self> =
            parts.iter_mut().filter_map(|part| Arc::into_inner(part.take()?)).collect();
        while let Some(mut orphan) = orphans.pop() {
            if let Self::Joined(parts) = &mut orphan {
                orphans.extend(parts.iter_mut().filter_map(|part| Arc::into_inner(part.take()?)));
            }
        }
    }
}

impl<T, L> Witness<T, L> {
    /// The weight of one edge.
    pub fn edge(value: T, label: L) -> Self {
        Self { value, path: Some(Arc::new(RopeNode::Label(label))) }
    }

    /// A value with the empty path.
    pub fn start(value: T) -> Self {
        Self { value, path: None }
    }

    /// The value in the inner algebra.
    pub fn value(&self) -> &T {
        &self.value
    }

    /// The labels along the path.
    pub fn path(&self) -> impl Iterator<Item = &L> {
        let mut ahead: Vec<&RopeNode<L>> = self.path.as_deref().into_iter().collect();
        core::iter::from_fn(move || {
            loop {
                match ahead.pop()? {
                    RopeNode::Label(label) => return Some(label),
                    RopeNode::Joined(parts) => {
                        ahead.extend(parts.iter().rev().filter_map(Option::as_deref))
                    }
                }
            }
        })
    }
}

impl<T: Clone, L> Clone for Witness<T, L> {
    fn clone(&self) -> Self {
        Self { value: self.value.clone(), path: self.path.clone() }
    }
}

impl<T: PartialEq, L> PartialEq for Witness<T, L> {
    fn eq(&self, other: &Self) -> bool {
        self.value == other.value
    }
}

impl<T: fmt::Debug, L: fmt::Debug> fmt::Debug for Witness<T, L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} by ", self.value)?;
        f.debug_list().entries(self.path()).finish()
    }
}

impl<A: Semiring<Value: PartialEq>, L> Semiring for Witnessed<A, L> {
    type Value = Witness<A::Value, L>;
    const LAWS: Laws = A::LAWS.shared_with(Laws::SELECTIVE.and(Laws::ABSORPTIVE));
    const EQUALITY_IS_COMPLETE: bool = false;

    fn zero(&self) -> Self::Value {
        Witness::start(self.0.zero())
    }

    fn one(&self) -> Self::Value {
        Witness::start(self.0.one())
    }

    fn add(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        if self.0.prefers(&b.value, &a.value) { b.clone() } else { a.clone() }
    }

    fn mul(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        let value = self.0.mul(&a.value, &b.value);
        let path = match (&a.path, &b.path) {
            _ if value == self.0.zero() => None,
            (only, None) | (None, only) => only.clone(),
            (first, second) => Some(Arc::new(RopeNode::Joined([first.clone(), second.clone()]))),
        };
        Witness { value, path }
    }

    fn add_product(&self, sum: &mut Self::Value, a: &Self::Value, b: &Self::Value) {
        if self.0.prefers(&self.0.mul(&a.value, &b.value), &sum.value) {
            *sum = self.mul(a, b);
        }
    }

    fn add_and_compare(&self, sum: &mut Self::Value, term: &Self::Value) -> Option<bool> {
        let is_better = self.0.prefers(&term.value, &sum.value);
        if is_better {
            sum.clone_from(term);
        }
        Some(is_better)
    }

    fn is_zero(&self, value: &Self::Value) -> bool {
        self.0.is_zero(&value.value)
    }

    #[inline]
    fn has_overflowed(&self, value: &Self::Value) -> bool {
        self.0.has_overflowed(&value.value)
    }

    fn validate(&self, value: &Self::Value) -> Result<(), Undefined> {
        self.0.validate(&value.value)
    }

    fn checkpoint(&self) -> Result<(), Interruption> {
        self.0.checkpoint()
    }

    fn rank(&self, value: &Self::Value) -> Option<u64> {
        self.0.rank(&value.value)
    }
}

impl<A: ClosedSemiring<Value: PartialEq>, L> ClosedSemiring for Witnessed<A, L> {
    fn star(&self, a: &Self::Value) -> Result<Self::Value, Undefined> {
        let value = self.0.star(&a.value)?;
        Ok(Witness { path: a.path.clone().filter(|_| value != self.0.one()), value })
    }
}
