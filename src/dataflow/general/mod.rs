//! Any monotone analysis: the traits that describe one, and its solution.

mod functions;
mod iterate;
mod solve;
mod summaries;
mod widening;

use alloc::borrow::Cow;

pub(crate) use functions::Functions;
pub(crate) use solve::joins_idempotently;
pub use summaries::Summaries;
pub use widening::{Widening, Widens};

use super::ControlFlow;
use crate::Method;
use crate::algebras::{Direction, WithoutZero};
use crate::graph::{Edge, Error, Vertex, VertexMap};
use crate::support::Private;

/// The facts of an analysis, and the way in which they travel. With transfer functions it becomes
/// an [`Analysis`], or a [`Composable`] one.
#[diagnostic::on_unimplemented(
    message = "`{Self}` does not say what its facts are",
    note = "implement `Lattice` for it: `Block`, `Fact`, `DIRECTION`, `bottom`, `boundary` and `join`"
)]
pub trait Lattice {
    /// The caller's id of a block.
    type Block: Vertex;
    /// What is known at one point.
    type Fact: Clone + PartialEq;
    /// Which way facts travel.
    const DIRECTION: Direction;

    /// The least fact, which joining ignores.
    fn bottom(&self) -> Self::Fact;

    /// The fact on entry to the function going forward, or at the exit of each block without
    /// successors going backward.
    fn boundary(&self) -> Self::Fact;

    /// Makes `fact` cover `other` too.
    fn join(&self, fact: &mut Self::Fact, other: &Self::Fact);

    /// As [`join`](Self::join), and tells whether that changed `fact`. Override it to save the copy that
    /// the default compares with.
    #[inline]
    fn join_and_compare(&self, fact: &mut Self::Fact, other: &Self::Fact) -> bool {
        let before = fact.clone();
        self.join(fact, other);
        *fact != before
    }
}

/// An analysis whose transfer functions can be applied. They must be monotone, and the lattice must
/// have no endless ascending chain, unless it [widens](Self::WIDENS). It is solved by iteration.
///
/// ```
/// use semipath::algebras::Direction;
/// use semipath::dataflow::{Analysis, ControlFlow, Lattice};
/// use semipath::graph::EdgeList;
///
/// /// Whether a lock may be held, given the blocks that take it and release it.
/// struct MayHold(Vec<Option<bool>>);
///
/// impl Lattice for MayHold {
///     type Block = usize;
///     type Fact = bool;
///     const DIRECTION: Direction = Direction::Forward;
///
///     fn bottom(&self) -> bool { false }
///     fn boundary(&self) -> bool { false }
///     fn join(&self, held: &mut bool, other: &bool) { *held |= other }
/// }
///
/// impl Analysis for MayHold {
///     fn apply_block(&self, block: usize, held: &mut bool) {
///         *held = self.0[block].unwrap_or(*held);
///     }
/// }
///
/// let flow = ControlFlow::new(EdgeList::new(3, &[(0, 1), (1, 2), (0, 2)]), 0)?;
/// let held = flow.analyse(&MayHold(vec![Some(true), Some(false), None]))?;
/// assert!(held.exit[2]);
/// # Ok::<(), semipath::Error<usize>>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an analysis",
    label = "this does not say what a block does to a fact",
    note = "implement `Analysis` for it, which needs only `apply_block`",
    note = "if its functions also compose, implement `Composable` instead"
)]
pub trait Analysis: Lattice {
    /// Set it to `false` if you leave [`apply_edge`](Self::apply_edge) out. A block with one predecessor
    /// then shares that one's fact, and needs no copy.
    const HAS_EDGE_FUNCTIONS: bool = true;

    /// Set it to [`Widens::YES`] if you implement [`Widening`]. [`ControlFlow::analyse`] cannot see that
    /// by itself.
    const WIDENS: Widens<Self> = Widens::NO;

    /// Takes `fact` through `block`, in the direction of the analysis.
    fn apply_block(&self, block: Self::Block, fact: &mut Self::Fact);

    /// Takes `fact` along `edge`, in the direction of the analysis. By default it is unchanged. An
    /// [`EdgeMap`](crate::graph::EdgeMap) gives your own data for the edge.
    fn apply_edge(&self, _edge: Edge<Self::Block>, _fact: &mut Self::Fact) {}

    /// Whether `edge` can be taken, given the `fact` that would enter it. A dead edge carries nothing, so a
    /// block that only dead edges lead to is never run. A greater fact must not make an edge dead.
    fn takes_edge(&self, _edge: Edge<Self::Block>, _fact: &Self::Fact) -> bool {
        true
    }

    /// Other crates cannot name the last argument, so they can neither call nor override this.
    #[doc(hidden)]
    #[inline]
    fn solve_on(
        &self,
        flow: &ControlFlow<Self::Block>,
        method: Method,
        _: Private,
    ) -> Outcome<Self> {
        solve::plain(flow, self, method)
    }
}

type Outcome<L> =
    Result<Solution<<L as Lattice>::Block, <L as Lattice>::Fact>, Error<<L as Lattice>::Block>>;

/// An analysis whose transfer functions also compose, join and have a star: they are the values of
/// its [`WithoutZero`], where `mul(f, g)` is "`f`, then `g`" in the direction of the analysis.
///
/// It is an [`Analysis`] whose loops can be closed by their stars, so its lattice may be of any height,
/// and it has [`Summaries`]. Declare it [idempotent](crate::algebras::Laws::IDEMPOTENT) if it is: loops
/// are then iterated while that is the quicker way, as it nearly always is. The law checker tests it as
/// `AdjoinZero(analysis)`.
pub trait Composable: Lattice + WithoutZero {
    /// The function of `block`.
    fn block(&self, block: Self::Block) -> Self::Value;

    /// The same, for a use that needs no copy. Override it if you keep the functions.
    #[inline]
    fn lend_block(&self, block: Self::Block) -> Cow<'_, Self::Value> {
        Cow::Owned(self.block(block))
    }

    /// The function of `edge`. By default there is none.
    fn edge(&self, _edge: Edge<Self::Block>) -> Option<Self::Value> {
        None
    }

    /// This analysis's [`takes_edge`](Analysis::takes_edge). [`Summaries`] leave out the edges that are
    /// dead in the solution. A whole [program](crate::calls) takes every edge.
    fn edge_is_taken(&self, _edge: Edge<Self::Block>, _fact: &Self::Fact) -> bool {
        true
    }

    /// Takes `fact` through `function`.
    fn apply(&self, function: &Self::Value, fact: &mut Self::Fact);
}

#[diagnostic::do_not_recommend]
impl<C: Composable> Analysis for C {
    fn apply_block(&self, block: C::Block, fact: &mut C::Fact) {
        self.apply(&self.lend_block(block), fact);
    }

    fn apply_edge(&self, edge: Edge<C::Block>, fact: &mut C::Fact) {
        if let Some(function) = self.edge(edge) {
            self.apply(&function, fact);
        }
    }

    fn takes_edge(&self, edge: Edge<C::Block>, fact: &C::Fact) -> bool {
        self.edge_is_taken(edge, fact)
    }

    #[inline]
    fn solve_on(&self, flow: &ControlFlow<C::Block>, method: Method, _: Private) -> Outcome<Self> {
        solve::composable(flow, self, method)
    }
}

/// The fact at each end of each block, in program order for either direction.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution<V: Vertex, F> {
    /// Before its first instruction.
    pub entry: VertexMap<V, F>,
    /// After its last.
    pub exit: VertexMap<V, F>,
    /// Whether any fact arrives at it. If none does, it has `bottom` at both ends.
    pub reached: VertexMap<V, bool>,
    pub(crate) direction: Direction,
    pub(crate) method: Method,
}

impl<V: Vertex, F> Solution<V, F> {
    /// The method that was taken, never [`Method::Auto`].
    pub fn method(&self) -> Method {
        self.method
    }
}

/// Whatever the methods.
impl<V: Vertex, F: PartialEq> PartialEq for Solution<V, F> {
    fn eq(&self, other: &Self) -> bool {
        self.direction == other.direction
            && self.reached == other.reached
            && self.entry == other.entry
            && self.exit == other.exit
    }
}

impl<V: Vertex> ControlFlow<V> {
    /// Solves an analysis. Going forward, a block that the entry does not reach has `bottom` at both ends.
    ///
    /// It applies the functions to facts until they settle. A [`Composable`] analysis is eliminated
    /// instead if it is not idempotent, or if a loop has not settled after a few sweeps. A [`Widening`]
    /// one is widened if it [says so](Analysis::WIDENS).
    ///
    /// If the functions distribute over joins, each fact is exactly the join over all paths. If they
    /// are only monotone, it meets Tarjan's two conditions: it covers every path (C1), and it is
    /// below every solution of the equations (C2). Iteration gives the least such solution;
    /// elimination may give something more precise.
    ///
    /// # Errors
    /// [`Error::NoConvergence`] if a loop of k blocks has not settled after 2k + 65,536 sweeps;
    /// [`Error::StarFailed`], [`Error::Interrupted`]; [`Error::FillLimit`] if only elimination would do.
    pub fn analyse<A: Analysis<Block = V>>(
        &self,
        analysis: &A,
    ) -> Result<Solution<V, A::Fact>, Error<V>> {
        self.analyse_by(Method::Auto, analysis)
    }

    /// As [`analyse`](Self::analyse), by a method that you name.
    ///
    /// # Errors
    /// As [`analyse`](Self::analyse). [`Error::UnsuitedMethod`] for a search, for a pass over a cycle, or
    /// for elimination of an analysis that is not [`Composable`]; [`Error::MissingLaw`] for iteration of
    /// one that is, but is not idempotent.
    pub fn analyse_by<A: Analysis<Block = V>>(
        &self,
        method: Method,
        analysis: &A,
    ) -> Result<Solution<V, A::Fact>, Error<V>> {
        analysis.solve_on(self, method, Private)
    }
}
