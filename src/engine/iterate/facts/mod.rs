//! Iteration on facts, which the functions of vertices and arcs change in place.
//!
//! To apply a function costs a fraction of composing two, so this wins over elimination wherever a few
//! sweeps settle the loops. What then takes the time depends on the size of a fact: for [`small`] ones
//! it is mispredicted branches, and for [`large`] ones copies.

mod large;
mod small;

use core::mem::needs_drop;

use self::large::LargeFacts;
use self::small::SmallFacts;
use super::{Patience, Worklist};
use crate::algebras::{Direction, Interruption};
use crate::graph::{ArcId, Error, IdMap, Shape, VertexId, VisitOrder};
use crate::support::{IdVec, vectorized};

/// Monotone functions on the facts of a lattice.
pub(crate) trait Transfers {
    type Fact: Clone + PartialEq;
    type ArcFunction;
    const DIRECTION: Direction;

    fn bottom(&self) -> Self::Fact;

    fn join(&self, fact: &mut Self::Fact, other: &Self::Fact);

    /// Also tells whether `fact` changed.
    fn join_and_compare(&self, fact: &mut Self::Fact, other: &Self::Fact) -> bool;

    fn apply_vertex(&self, vertex: VertexId, fact: &mut Self::Fact);

    /// Whether `arc` lets `fact` pass at all.
    fn is_open(&self, arc: ArcId, fact: &Self::Fact) -> bool;

    /// `None` if `arc` changes nothing.
    fn arc_function(&self, arc: ArcId) -> Option<Self::ArcFunction>;

    fn apply_arc(&self, function: Self::ArcFunction, fact: &mut Self::Fact);

    fn checkpoint(&self) -> Result<(), Interruption>;
}

pub(crate) struct FactIteration<'a, T: Transfers> {
    worklist: Worklist<'a>,
    store: Store<'a, T>,
}

enum Store<'a, T: Transfers> {
    Small(SmallFacts<'a, T>),
    Large(LargeFacts<'a, T>),
}

/// The result. A vertex that was not reached has bottom on both sides.
pub(crate) struct Sides<F> {
    pub(crate) arriving: IdMap<F>,
    pub(crate) leaving: IdMap<F>,
    pub(crate) is_reached: IdVec<VertexId, bool>,
}

/// Runs the same code on either store. The `const` test keeps the other from being compiled.
macro_rules! with_store {
    ($store:expr, $facts:ident => $body:expr) => {
        if const { Self::IS_SMALL } {
            let Store::Small($facts) = $store else { unreachable!("the type decides the store") };
            $body
        } else {
            let Store::Large($facts) = $store else { unreachable!("the type decides the store") };
            $body
        }
    };
}

impl<'a, T: Transfers> FactIteration<'a, T> {
    /// To copy and compare such a fact costs less than a branch that would save it.
    const IS_SMALL: bool = !needs_drop::<T::Fact>() && size_of::<T::Fact>() <= 32;

    #[inline]
    pub(crate) fn new(shape: &'a Shape, order: &'a VisitOrder, transfers: &'a T) -> Self {
        let links = shape.links(T::DIRECTION);
        links.leaving.prefetch();
        let store = if const { Self::IS_SMALL } {
            Store::Small(SmallFacts::new(links, transfers))
        } else {
            Store::Large(LargeFacts::new(links, transfers))
        };
        Self { worklist: Worklist::new(order, T::DIRECTION), store }
    }

    /// Lets `fact` arrive at a vertex that nothing has reached.
    #[inline]
    pub(crate) fn seed(&mut self, vertex: VertexId, fact: T::Fact) {
        with_store!(&mut self.store, facts => facts.seed(vertex, fact));
        self.worklist.push(vertex);
    }

    /// Tells whether all facts have settled.
    pub(crate) fn run(&mut self, patience: Patience) -> Result<bool, Error<VertexId>> {
        let worklist = &mut self.worklist;
        with_store!(&mut self.store, facts => vectorized::<T::Fact, _>(
            #[inline(always)]
            || facts.run(worklist, patience)
        ))
    }

    pub(crate) fn has_reached_all(&self) -> bool {
        with_store!(&self.store, facts => facts.has_reached_all())
    }

    /// The facts must have settled.
    #[inline]
    pub(crate) fn finish(self) -> Sides<T::Fact> {
        with_store!(self.store, facts => facts.finish())
    }
}
