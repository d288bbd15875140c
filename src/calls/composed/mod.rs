//! Analyses whose functions compose: the functional approach of Sharir and Pnueli (1981).
//!
//! There are two systems of equations. The first is recursive, and gives the function of each call. With those, the
//! facts are an ordinary path problem, whose paths may go into a call and never come out.

mod fact_system;
mod facts;
mod stack;
mod summaries;
mod summary_system;

use core::fmt;

pub(super) use self::fact_system::FactSystem;
pub(super) use self::facts::Composed;
pub(super) use self::summaries::Summaries;
pub(super) use self::summary_system::SummarySystem;
use super::{Call, Exit, Program};
use crate::dataflow::{Composable, Solution};
use crate::graph::{Error, Vertex};

/// A [`Composable`] analysis that says what happens at a call. A block that calls runs its own function first.
///
/// Like those of blocks, these functions take facts in the direction of the analysis, and `None` is one that changes
/// nothing. A call's function is [`call`](Self::call), the callee's summary and [`ret`](Self::ret), composed and then
/// [merged](Self::merge). It applies only if the callee can end in that way, so that nothing outlives a call that
/// cannot.
///
/// If the functions distribute over joins, a fact is exactly the join over all runs. Otherwise it covers them.
pub trait Interprocedural: Composable<Value: PartialEq> {
    /// Between the call and the entry of the callee. It passes the arguments, and hides the caller's locals.
    fn call(&self, _call: Call<Self::Block>) -> Option<Self::Value> {
        None
    }

    /// Between an `exit` of the callee and the caller. It passes the result, and drops the callee's locals.
    fn ret(&self, _call: Call<Self::Block>, _exit: Exit) -> Option<Self::Value> {
        None
    }

    /// The function of the whole call, given that of the way `through` the callee. It puts back what the caller kept
    /// (Lal, Reps and Balakrishnan 2005), and must be monotone. `None` leaves `through` as it is, which a recursion
    /// needs for Newton's method. It must be `None` for all of a call's functions or for none.
    fn merge(
        &self,
        _call: Call<Self::Block>,
        _exit: Exit,
        _through: &Self::Value,
    ) -> Option<Self::Value> {
        None
    }

    /// The function of the whole call at `site`, for a callee without a body.
    fn external(&self, _site: Self::Block, _exit: Exit) -> Option<Self::Value> {
        None
    }

    /// Whether a recursion may end although a function has changed so. Override it to give floats a tolerance.
    fn has_settled(&self, old: &Self::Value, new: &Self::Value) -> bool {
        old == new
    }
}

/// Where the methods of [`Interprocedural`] come from.
pub(super) trait Rules<C: Composable<Value: PartialEq>> {
    fn call(_: &C, _: Call<C::Block>) -> Option<C::Value> {
        None
    }
    fn ret(_: &C, _: Call<C::Block>, _: Exit) -> Option<C::Value> {
        None
    }
    fn merge(_: &C, _: Call<C::Block>, _: Exit, _: &C::Value) -> Option<C::Value> {
        None
    }
    fn external(_: &C, _: C::Block, _: Exit) -> Option<C::Value> {
        None
    }
    fn has_settled(_: &C, old: &C::Value, new: &C::Value) -> bool {
        old == new
    }
}

/// The defaults, for an analysis that is only [`Composable`].
pub(super) struct Plain;

impl<C: Composable<Value: PartialEq>> Rules<C> for Plain {}

/// The analysis's own.
struct Own;

impl<C: Interprocedural> Rules<C> for Own {
    fn call(analysis: &C, call: Call<C::Block>) -> Option<C::Value> {
        analysis.call(call)
    }
    fn ret(analysis: &C, call: Call<C::Block>, exit: Exit) -> Option<C::Value> {
        analysis.ret(call, exit)
    }
    fn merge(
        analysis: &C,
        call: Call<C::Block>,
        exit: Exit,
        through: &C::Value,
    ) -> Option<C::Value> {
        analysis.merge(call, exit, through)
    }
    fn external(analysis: &C, site: C::Block, exit: Exit) -> Option<C::Value> {
        analysis.external(site, exit)
    }
    fn has_settled(analysis: &C, old: &C::Value, new: &C::Value) -> bool {
        analysis.has_settled(old, new)
    }
}

impl<V: Vertex> Program<V> {
    /// Gets ready to answer queries about `analysis`, in O(n + m) and without calling it.
    ///
    /// Going forward, the boundary is at the entry of each root. Going backward it is where a root returns or throws,
    /// and a run may also stop anywhere with `bottom`. Every edge is taken, and stars may be taken anywhere.
    pub fn analyse<A: Interprocedural<Block = V>>(&self, analysis: A) -> Analysed<A> {
        Analysed { program: self.clone(), analysis, solved: Composed::new(&self.0) }
    }
}

/// An [`Interprocedural`] analysis of a [`Program`]. A query solves what it depends on, and that is kept.
///
/// A recursion settles if the functions have no endless ascending chain. If they are
/// [commutative](crate::algebras::Laws::COMMUTATIVE), it is solved by Newton's method, which also sums counters and
/// probabilities. A query that depends on one that has not settled after 1,024 rounds fails with
/// [`Error::NoConvergence`], and other queries are still answered. It may also fail with [`Error::UnknownVertex`],
/// [`Error::StarFailed`], [`Error::FillLimit`] or [`Error::Interrupted`].
pub struct Analysed<A: Interprocedural> {
    program: Program<A::Block>,
    analysis: A,
    solved: Composed<A>,
}

impl<A: Interprocedural> Analysed<A> {
    /// The fact before `block`, in program order, over all contexts. `None` if it is not reached.
    ///
    /// # Errors
    /// See [`Analysed`].
    pub fn entry(&mut self, block: A::Block) -> Result<Option<A::Fact>, Error<A::Block>> {
        let graph = &self.program.0.graph;
        let mut facts = self.solved.on::<Own>(&self.program.0, &self.analysis);
        facts.entry(graph.id(block)?).map_err(|error| graph.name(error))
    }

    /// The same under one call `stack`, which lists the blocks whose calls are open, from that in a root on. Takes time
    /// in the sizes of the functions on it.
    ///
    /// # Errors
    /// [`Error::InvalidValue`] for a stack that no run has; see [`Analysed`].
    pub fn entry_under(
        &mut self,
        stack: &[A::Block],
        block: A::Block,
    ) -> Result<A::Fact, Error<A::Block>> {
        let structure = &self.program.0;
        let (blocks, functions) = structure.stack(stack, block)?;
        let mut facts = self.solved.on::<Own>(structure, &self.analysis);
        facts.entry_under(&blocks, &functions).map_err(|error| structure.graph.name(error))
    }

    /// The function of the paths from `block` to an `exit` of its function, with their calls. At an entry that is the
    /// function's summary. `None` if there is no such path.
    ///
    /// # Errors
    /// See [`Analysed`].
    pub fn summary(
        &mut self,
        block: A::Block,
        exit: Exit,
    ) -> Result<Option<A::Value>, Error<A::Block>> {
        let graph = &self.program.0.graph;
        let code = &self.program.0.functions.code;
        let mut summaries = self.solved.summaries.on::<A, Own>(graph, code, &self.analysis);
        let summary =
            summaries.of_block(graph.id(block)?, exit).map_err(|error| graph.name(error))?;
        Ok(summary.cloned())
    }

    /// The facts at both ends of every block, which is quicker than asking for each. The exit of a block that calls is
    /// after the return.
    ///
    /// # Errors
    /// See [`Analysed`].
    pub fn solution(&mut self) -> Result<Solution<A::Block, A::Fact>, Error<A::Block>> {
        self.solved.on::<Own>(&self.program.0, &self.analysis).solution()
    }

    /// Lets `change` alter the functions of the blocks, edges and calls in the function that has `block`. Of all that is
    /// known, only the strong components that read something different are solved again.
    ///
    /// # Errors
    /// [`Error::UnknownVertex`] or [`Error::InvalidValue`] for a block in no function, before `change` is called;
    /// [`Error::Interrupted`].
    pub fn update(
        &mut self,
        block: A::Block,
        change: impl FnOnce(&mut A),
    ) -> Result<(), Error<A::Block>> {
        let structure = &self.program.0;
        let function = structure.owner(block)?;
        change(&mut self.analysis);
        let mut facts = self.solved.on::<Own>(structure, &self.analysis);
        facts.update(function).map_err(|error| structure.graph.name(error))
    }

    /// The analysis.
    pub fn analysis(&self) -> &A {
        &self.analysis
    }
}

impl<A: Interprocedural> fmt::Debug for Analysed<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Analysed").field("program", &self.program).finish_non_exhaustive()
    }
}
