use core::fmt;
use core::marker::PhantomData;

use crate::algebras::{Changes, Counters, Direction, Laws, Undefined, WithoutZero};
use crate::dataflow::{Composable, Lattice};
use crate::graph::Vertex;

/// The range by which each counter can have changed since the function was entered: a stack's depth,
/// a reference count, a lock's nesting. The fact is `None` at a block that no run reaches.
///
/// Iteration would never settle on a loop that gains, and widening would lose the bound of one that
/// breaks even. Here a star sums each loop in one step, and every bound is attained by some path.
///
/// ```
/// use semipath::algebras::Changes;
/// use semipath::dataflow::{ControlFlow, CounterRanges};
/// use semipath::graph::EdgeList;
///
/// // Block 1 pushes and block 2 pops, in a loop that can be left after either.
/// let flow = ControlFlow::new(EdgeList::new(4, &[(0, 1), (1, 2), (2, 1), (1, 3), (2, 3)]), 0)?;
/// let depth = flow.analyse(&CounterRanges::new(|block: usize| Changes::by("depth", [0, 1, -1, 0][block])))?;
/// let range = depth.entry[3].as_ref().expect("it is reached").of(&"depth");
/// assert_eq!((range.least, range.most), (Some(0), Some(1)));
/// # Ok::<(), semipath::Error<usize>>(())
/// ```
pub struct CounterRanges<V, X, F> {
    changes_of: F,
    types: PhantomData<fn(V) -> X>,
}

impl<V: Vertex, X: Ord + Clone, F: Fn(V) -> Changes<X>> CounterRanges<V, X, F> {
    /// `changes_of` gives what a block does. For a call, that is the callee's
    /// [summary](crate::dataflow::Summaries::between).
    pub fn new(changes_of: F) -> Self {
        Self { changes_of, types: PhantomData }
    }
}

impl<V: Vertex, X: Ord + Clone, F> Lattice for CounterRanges<V, X, F> {
    type Block = V;
    type Fact = Option<Changes<X>>;
    const DIRECTION: Direction = Direction::Forward;

    fn bottom(&self) -> Self::Fact {
        None
    }

    fn boundary(&self) -> Self::Fact {
        Some(self.one())
    }

    fn join(&self, fact: &mut Self::Fact, other: &Self::Fact) {
        *fact = fact.iter().chain(other).cloned().reduce(|a, b| self.add(&a, &b));
    }
}

impl<V, X: Ord + Clone, F> WithoutZero for CounterRanges<V, X, F> {
    type Value = Changes<X>;
    const LAWS: Laws = Counters::<X>::LAWS;

    fn one(&self) -> Changes<X> {
        Counters::new().one()
    }
    fn add(&self, a: &Changes<X>, b: &Changes<X>) -> Changes<X> {
        Counters::new().add(a, b)
    }
    fn mul(&self, a: &Changes<X>, b: &Changes<X>) -> Changes<X> {
        Counters::new().mul(a, b)
    }
    fn star(&self, a: &Changes<X>) -> Result<Changes<X>, Undefined> {
        Counters::new().star(a)
    }
}

impl<V: Vertex, X: Ord + Clone, F: Fn(V) -> Changes<X>> Composable for CounterRanges<V, X, F> {
    fn block(&self, block: V) -> Changes<X> {
        (self.changes_of)(block)
    }

    fn apply(&self, function: &Changes<X>, fact: &mut Self::Fact) {
        *fact = fact.as_ref().map(|before| before.then(function));
    }
}

impl<V, X, F> fmt::Debug for CounterRanges<V, X, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CounterRanges").finish_non_exhaustive()
    }
}
