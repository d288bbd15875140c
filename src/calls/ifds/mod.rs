//! IFDS problems: analyses that follow single facts.

mod exploded;
mod flows;

use alloc::vec::Vec;
use core::fmt;

pub(super) use self::exploded::Exploded;
use self::flows::Named;
use super::{Call, Exit, Program};
use crate::algebras::Direction;
use crate::engine::recursion::tabulation::{Run, Tabulation, Untraced};
use crate::graph::{Error, Vertex};

/// The most steps that a trace may have. Calls can make the shortest one exponentially long.
const LONGEST_TRACE: usize = 1 << 24;

/// An analysis that follows each fact on its own (Reps, Horwitz and Sagiv 1995), by the four flow functions that Heros
/// and Phasar have. A fact holds at a block if it does on some run.
///
/// A flow function pushes on `out` all that `fact` becomes, in the direction of the analysis, itself included if it
/// survives. A block either calls or has a normal flow, so give each statement a block of its own, or at least each
/// call. There is no zero fact: [`sources`](Self::sources) says where facts are made.
///
/// ```
/// use semipath::algebras::Direction;
/// use semipath::calls::{Call, Exit, Ifds, Program, Role};
/// use semipath::graph::EdgeList;
///
/// // main() { 0: a = input();  1: b = id(a);  2: c = id(0);  3: return }    id(p) { 4: return p }
/// struct Taint;
///
/// impl Ifds for Taint {
///     type Block = u32;
///     type Fact = char; // a variable that is tainted
///     const DIRECTION: Direction = Direction::Forward;
///
///     fn sources(&self, block: u32, out: &mut Vec<char>) {
///         out.extend((block == 0).then_some('a'));
///     }
///     fn normal_flow(&self, _: u32, fact: char, out: &mut Vec<char>) {
///         out.push(fact);
///     }
///     fn call_flow(&self, call: Call<u32>, fact: char, out: &mut Vec<char>) {
///         out.extend((call.site == 1 && fact == 'a').then_some('p'));
///     }
///     fn return_flow(&self, call: Call<u32>, _: Exit, _: char, out: &mut Vec<char>) {
///         out.push(if call.site == 1 { 'b' } else { 'c' });
///     }
///     fn call_to_return_flow(&self, _: u32, _: Exit, fact: char, out: &mut Vec<char>) {
///         out.push(fact);
///     }
/// }
///
/// let program = Program::new(EdgeList::new(5, &[(0, 1), (1, 2), (2, 3)]), [0], |block| match block {
///     1 | 2 => Role::calling([4]),
///     3 | 4 => Role::Exit(Exit::Return),
///     _ => Role::Plain,
/// })?;
/// let mut tainted = program.tabulate(Taint);
/// assert_eq!(tainted.entry(3)?, ['a', 'b']);
/// assert_eq!((tainted.entry_under(&[1], 4)?, tainted.entry_under(&[2], 4)?), (vec!['p'], vec![]));
/// # Ok::<(), semipath::Error<u32>>(())
/// ```
pub trait Ifds {
    /// The caller's id of a block.
    type Block: Vertex;
    /// One fact, such as a variable that is tainted. Number larger things, such as access paths. There need be no list
    /// of all facts, but only finitely many may be reached.
    type Fact: Copy + Ord;
    /// Which way facts travel.
    const DIRECTION: Direction;

    /// The facts that `block` makes from nothing. They come out of it, with those that pass it.
    fn sources(&self, block: Self::Block, out: &mut Vec<Self::Fact>);

    /// Through a block that makes no call.
    fn normal_flow(&self, block: Self::Block, fact: Self::Fact, out: &mut Vec<Self::Fact>);

    /// Between a call and the entry of its callee: from arguments to parameters, or the reverse going backward.
    fn call_flow(&self, call: Call<Self::Block>, fact: Self::Fact, out: &mut Vec<Self::Fact>);

    /// Between an `exit` of the callee and the caller: from the returned value to the result, or the reverse.
    fn return_flow(
        &self,
        call: Call<Self::Block>,
        exit: Exit,
        fact: Self::Fact,
        out: &mut Vec<Self::Fact>,
    );

    /// Past the call at `site`, for what the caller keeps. It is taken only if some callee with a body can end by `exit`.
    fn call_to_return_flow(
        &self,
        site: Self::Block,
        exit: Exit,
        fact: Self::Fact,
        out: &mut Vec<Self::Fact>,
    );

    /// The whole call at `site`, for a callee without a body. By default every fact survives.
    fn external_flow(
        &self,
        _site: Self::Block,
        _exit: Exit,
        fact: Self::Fact,
        out: &mut Vec<Self::Fact>,
    ) {
        out.push(fact);
    }

    /// The facts on entry to the `root` when a run starts there, or going backward when it returns or throws and so ends
    /// the run. By default there is none.
    fn boundary(&self, _root: Self::Block, _out: &mut Vec<Self::Fact>) {}
}

impl<A: Ifds> Ifds for &A {
    type Block = A::Block;
    type Fact = A::Fact;
    const DIRECTION: Direction = A::DIRECTION;

    #[inline]
    fn sources(&self, block: A::Block, out: &mut Vec<A::Fact>) {
        (**self).sources(block, out);
    }
    #[inline]
    fn normal_flow(&self, block: A::Block, fact: A::Fact, out: &mut Vec<A::Fact>) {
        (**self).normal_flow(block, fact, out);
    }
    #[inline]
    fn call_flow(&self, call: Call<A::Block>, fact: A::Fact, out: &mut Vec<A::Fact>) {
        (**self).call_flow(call, fact, out);
    }
    #[inline]
    fn return_flow(&self, call: Call<A::Block>, exit: Exit, fact: A::Fact, out: &mut Vec<A::Fact>) {
        (**self).return_flow(call, exit, fact, out);
    }
    #[inline]
    fn call_to_return_flow(
        &self,
        site: A::Block,
        exit: Exit,
        fact: A::Fact,
        out: &mut Vec<A::Fact>,
    ) {
        (**self).call_to_return_flow(site, exit, fact, out);
    }
    #[inline]
    fn external_flow(&self, site: A::Block, exit: Exit, fact: A::Fact, out: &mut Vec<A::Fact>) {
        (**self).external_flow(site, exit, fact, out);
    }
    fn boundary(&self, root: A::Block, out: &mut Vec<A::Fact>) {
        (**self).boundary(root, out);
    }
}

/// One step of a [trace](Tabulated::trace).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Step<V, F> {
    /// What happens.
    pub kind: StepKind<V>,
    /// Where: for a step into or out of a callee, the block that calls.
    pub block: V,
    /// The fact that comes out of the step.
    pub fact: F,
}

/// What happens in a [`Step`]. Steps go in the direction of the analysis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum StepKind<V> {
    /// The fact is in the [boundary](Ifds::boundary) of the root whose entry is the block.
    Boundary,
    /// The block is a [source](Ifds::sources) of the fact.
    Source,
    /// The fact passes the block, or goes past its call.
    Flow,
    /// The fact goes into the function with this entry.
    Enter(V),
    /// The fact comes out of the function with this entry.
    Leave(V),
}

impl<V: Vertex> Program<V> {
    /// Gets ready to answer queries about `analysis`, in O(n + m) and without calling it.
    pub fn tabulate<A: Ifds<Block = V>>(&self, analysis: A) -> Tabulated<A> {
        let state = Tabulation::new(&self.0.exploded(A::DIRECTION).graph);
        Tabulated { program: self.clone(), analysis, state }
    }
}

/// An [`Ifds`] analysis of a [`Program`]. A query solves the blocks that can bring it a fact, and that is kept. Time and
/// memory follow the facts that hold, however many there could be.
///
/// Lists of facts are in order. A query fails with [`Error::UnknownVertex`] for a block outside the program.
pub struct Tabulated<A: Ifds> {
    program: Program<A::Block>,
    analysis: A,
    state: Tabulation<A::Fact>,
}

impl<A: Ifds> Tabulated<A> {
    /// Solves the whole program, which is quicker than asking for one block after another.
    pub fn solve_all(&mut self) {
        self.with_run(|run, _| run.solve_all());
    }

    /// The facts before `block`, in program order, over all contexts. There is none if it is not reached.
    ///
    /// # Errors
    /// See [`Tabulated`].
    pub fn entry(&mut self, block: A::Block) -> Result<Vec<A::Fact>, Error<A::Block>> {
        let block = self.program.0.graph.id(block)?;
        Ok(self.with_run(|run, named| match named.exploded.entries[block] {
            Some((point, side)) => run.facts(point, side),
            None => Vec::new(),
        }))
    }

    /// The same under one call `stack`, which lists the blocks whose calls are open, from that in a root on.
    ///
    /// # Errors
    /// [`Error::InvalidValue`] for a stack that no run has; see [`Tabulated`].
    pub fn entry_under(
        &mut self,
        stack: &[A::Block],
        block: A::Block,
    ) -> Result<Vec<A::Fact>, Error<A::Block>> {
        let (blocks, functions) = self.program.0.stack(stack, block)?;
        Ok(self.with_run(|run, named| {
            let Exploded { entries, links, links_of_block, .. } = named.exploded;
            let links_into = |(&site, &callee)| {
                let entry = named.structure.functions.entry(callee);
                links_of_block[site]
                    .iter()
                    .copied()
                    .filter(|&link| links[link].1 == entry)
                    .collect()
            };
            let calls: Vec<Vec<_>> = blocks.iter().zip(&functions[1..]).map(links_into).collect();
            let (point, side) = entries[blocks[stack.len()]].expect("a run has the stack");
            run.facts_under(functions[0], &calls, point, side)
        }))
    }

    /// What the function with this `entry` does on its way to `exit`: each fact that goes in on some run, with each that
    /// then comes out. `None` stands for no fact, before one that the function makes.
    ///
    /// # Errors
    /// [`Error::InvalidValue`] for a block that is no entry of a root or a callee; see [`Tabulated`].
    #[expect(clippy::type_complexity, reason = "a list of pairs")]
    pub fn summary(
        &mut self,
        entry: A::Block,
        exit: Exit,
    ) -> Result<Vec<(Option<A::Fact>, A::Fact)>, Error<A::Block>> {
        let function = self.program.0.function(entry)?;
        Ok(self.with_run(|run, named| {
            let terminals = named.exploded.terminals[function];
            let ends = terminals.and_then(|it| Some((it.entry, (*it.exits.get(exit as usize)?)?)));
            match (ends, A::DIRECTION) {
                (Some((entry, exit)), Direction::Forward) => run.pairs(entry, exit),
                (Some((entry, exit)), Direction::Backward) => run.pairs(exit, entry),
                (None, _) => Vec::new(),
            }
        }))
    }

    /// Why `fact` holds before `block`: a path with the fewest steps from where it was made, in which returns match
    /// calls. `None` if it does not hold. It searches back from the fact, no further than that path is long.
    ///
    /// # Errors
    /// [`Error::TooLarge`] past 2²⁴ steps; see [`Tabulated`].
    #[expect(clippy::type_complexity, reason = "a list of steps")]
    pub fn trace(
        &mut self,
        block: A::Block,
        fact: A::Fact,
    ) -> Result<Option<Vec<Step<A::Block, A::Fact>>>, Error<A::Block>> {
        let block = self.program.0.graph.id(block)?;
        self.with_run(|run, named| {
            let Some((point, side)) = named.exploded.entries[block] else { return Ok(None) };
            match run.trace(point, side, fact, LONGEST_TRACE) {
                Ok(events) => Ok(Some(
                    events.into_iter().map(|(event, fact)| named.step(event, fact)).collect(),
                )),
                Err(Untraced::DoesNotHold) => Ok(None),
                Err(Untraced::TooLong) => {
                    Err(Error::TooLarge { what: "steps in a trace", limit: LONGEST_TRACE })
                }
            }
        })
    }

    /// Lets `change` alter the sources and flows of the blocks and calls in the function that has `block`. That function
    /// and those in a recursion with it are solved again, and others only where they then gain or lose a fact.
    ///
    /// # Errors
    /// [`Error::InvalidValue`] for a block in no function, before `change` is called; see [`Tabulated`].
    pub fn update(
        &mut self,
        block: A::Block,
        change: impl FnOnce(&mut A),
    ) -> Result<(), Error<A::Block>> {
        let function = self.program.0.owner(block)?;
        change(&mut self.analysis);
        self.with_run(|run, _| run.update(function));
        Ok(())
    }

    /// The analysis.
    pub fn analysis(&self) -> &A {
        &self.analysis
    }

    #[inline]
    fn with_run<T>(
        &mut self,
        work: impl FnOnce(&mut Run<'_, Named<'_, A>>, &Named<'_, A>) -> T,
    ) -> T {
        let structure = &*self.program.0;
        let named = Named {
            structure,
            exploded: structure.exploded(A::DIRECTION),
            analysis: &self.analysis,
        };
        work(&mut self.state.on(&named.exploded.graph, &named), &named)
    }
}

impl<A: Ifds> fmt::Debug for Tabulated<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tabulated").field("program", &self.program).finish_non_exhaustive()
    }
}
