//! All three stages at once.
//!
//! A program that runs once is not worth writing. Where a plan would use the loop forest, the same
//! instructions go straight to the algebra instead.

use alloc::vec::Vec;
use core::borrow::Borrow;
use core::mem::needs_drop;

use smallvec::SmallVec;

use super::failures::{FailedStar, Failures, star};
use super::instruction::Slot;
use super::states::{Starts, States};
use super::strategy::loops::{self, Unfinished};
use super::strategy::{Sink, Term};
use crate::algebras::{ClosedSemiring, Direction, Interruption, Laws, Multiply};
use crate::engine::Method;
use crate::graph::{Digraph, Ends, Error, Loops, Position, VertexId, check_range};
use crate::support::{Id, IdVec};

/// Solves forward, by [`Method::Pass`] over the arcs that are not back arcs, or else by elimination.
/// `None` if the loops are too deep for that. The weights and initial values must be valid.
#[inline]
pub(in crate::engine) fn solve<A: ClosedSemiring, W: Borrow<A::Value>>(
    method: Method,
    digraph: &Digraph,
    loops: &Loops,
    algebra: &A,
    weights: &[W],
    initial: &[(VertexId, A::Value)],
) -> Result<Option<IdVec<VertexId, A::Value>>, Error<VertexId>> {
    // To make a zero is often to write one tag, where a clone would copy the whole value.
    let mut values: IdVec<VertexId, _> = digraph.vertex_ids().map(|_| algebra.zero()).collect();
    let mut starts = SmallVec::<[Position; 4]>::new();
    let mut has_interior_start = false;
    for (vertex, value) in initial {
        algebra.add_assign(&mut values[*vertex], value);
        if !algebra.is_zero(value) {
            starts.push(Position::new(vertex.index()));
            has_interior_start |= loops.header(*vertex) != loops.top();
        }
    }
    let action = Multiply(algebra);
    let mut marks = Vec::new();
    let mut states = States::new(&action, &mut values, Starts::At(&starts), &mut marks);
    let mut failed = Vec::new();
    if method == Method::Pass {
        for arc in loops.forward_arcs() {
            let Ends { tail, head } = digraph.arcs[arc];
            if !states.is_bottom(tail.index()) {
                states.pass(tail.index(), head.index(), weights[arc.index()].borrow());
                algebra.checkpoint()?;
            }
        }
    } else {
        let tags = Tags::new(weights, loops.inner_arc_count() + 2 * loops.count());
        let mut evaluator =
            Evaluator { algebra, tags, states, has_interior_start, failed: &mut failed };
        match loops::write(digraph, loops, &mut evaluator) {
            Ok(()) => {}
            Err(Unfinished::Stopped(cause)) => return Err(cause.into()),
            Err(Unfinished::TooDeep) => return Ok(None),
        }
    }
    algebra.checkpoint()?;
    let failures =
        Failures::new(failed, digraph, |arc| algebra.is_zero(weights[arc.index()].borrow()));
    if let Some(failures) = failures {
        let starts = starts.iter().map(|start| VertexId::new(start.index()));
        failures.check(Direction::Forward, starts, None)?;
    }
    check_range(values.enumerated(), |value| algebra.has_overflowed(value))?;
    Ok(Some(values))
}

/// The weights, and in the slots after them the tags that have been computed.
struct Tags<'a, T, W> {
    weights: &'a [W],
    /// From the first slot on if the weights were copied, and otherwise from the first after them.
    own: Vec<T>,
}

impl<'a, T: Clone, W: Borrow<T>> Tags<'a, T, W> {
    /// To copy a small weight costs less than a branch at each use.
    const COPIES_WEIGHTS: bool = !needs_drop::<T>() && size_of::<T>() <= 32;

    #[inline(always)]
    fn new(weights: &'a [W], expected: usize) -> Self {
        let copied = if Self::COPIES_WEIGHTS { weights } else { &[] };
        let mut own = Vec::with_capacity(copied.len() + expected);
        own.extend(copied.iter().map(|weight| weight.borrow().clone()));
        Self { weights, own }
    }

    /// The slot of the first of `own`.
    #[inline(always)]
    fn first_own(&self) -> usize {
        if Self::COPIES_WEIGHTS { 0 } else { self.weights.len() }
    }

    #[inline(always)]
    fn get(&self, slot: Slot) -> &T {
        match slot.index().checked_sub(self.first_own()) {
            Some(index) => &self.own[index],
            None => self.weights[slot.index()].borrow(),
        }
    }

    #[inline(always)]
    fn push(&mut self, tag: T) -> Slot {
        self.own.push(tag);
        Slot::new(self.first_own() + self.own.len() - 1)
    }

    /// The tag in `written`, which is no weight, and those in two other slots.
    #[inline(always)]
    fn write_and_read(&mut self, written: Slot, read: [Slot; 2]) -> (&mut T, [&T; 2]) {
        let first = self.first_own();
        let (before, rest) = self.own.split_at_mut(written.index() - first);
        let (tag, after) = rest.split_first_mut().expect("the slot has been written");
        let (weights, before, after) = (self.weights, &*before, &*after);
        let get = |slot: Slot| match slot.index().checked_sub(first) {
            Some(index) if index < before.len() => &before[index],
            Some(index) => &after[index - before.len() - 1],
            None => weights[slot.index()].borrow(),
        };
        (tag, [get(read[0]), get(read[1])])
    }
}

/// The sink that carries each instruction out at once.
struct Evaluator<'a, A: ClosedSemiring, W> {
    algebra: &'a A,
    tags: Tags<'a, A::Value, W>,
    /// By vertex.
    states: States<'a, Multiply<&'a A>>,
    has_interior_start: bool,
    failed: &'a mut Vec<FailedStar>,
}

impl<A: ClosedSemiring, W: Borrow<A::Value>> Sink for Evaluator<'_, A, W> {
    type Stop = Interruption;

    type Sum = Slot;

    #[inline(always)]
    fn begin_sum(&mut self, term: Term) -> Slot {
        match term {
            Term::Tag(tag) => tag,
            Term::Product(a, b) => self.product(a, b),
        }
    }

    #[inline(always)]
    fn extend_sum(&mut self, sum: &mut Slot, term: Term) {
        // A weight is not ours to add to.
        if sum.index() < self.tags.weights.len() {
            *sum = self.tags.push(self.tags.get(*sum).clone());
        }
        match term {
            Term::Tag(tag) => {
                let (total, [tag, _]) = self.tags.write_and_read(*sum, [tag, tag]);
                self.algebra.add_assign(total, tag);
            }
            Term::Product(a, b) => {
                let (total, [a, b]) = self.tags.write_and_read(*sum, [a, b]);
                self.algebra.add_product(total, a, b);
            }
        }
    }

    #[inline(always)]
    fn total(&mut self, sum: &mut Slot) -> Slot {
        *sum
    }

    #[inline(always)]
    fn product(&mut self, a: Slot, b: Slot) -> Slot {
        self.tags.push(self.algebra.mul(self.tags.get(a), self.tags.get(b)))
    }

    #[inline(always)]
    fn emit(&mut self, from: VertexId, to: VertexId, tag: Slot) {
        if !self.states.is_bottom(from.index()) {
            self.states.pass(from.index(), to.index(), self.tags.get(tag));
        }
    }

    #[inline]
    fn star(&mut self, vertex: VertexId, cycles: Slot) -> Slot {
        let closed = star(self.algebra, self.tags.get(cycles), vertex, self.failed);
        self.tags.push(closed)
    }

    #[inline]
    fn emit_star(&mut self, vertex: VertexId, star: Slot) {
        if !A::LAWS.contains(Laws::ABSORPTIVE) && !self.states.is_bottom(vertex.index()) {
            self.states.scale(vertex.index(), self.tags.get(star));
        }
    }

    #[inline]
    fn begin_interior(&mut self) -> bool {
        self.has_interior_start
    }

    #[inline(always)]
    fn checkpoint(&self) -> Result<(), Interruption> {
        self.algebra.checkpoint()
    }
}
