//! Solving a system of equations by strong components: on demand, and again after a change.

use alloc::collections::{BTreeMap, BinaryHeap};
use alloc::vec::Vec;
use core::cmp::Reverse;
use core::mem::replace;
use core::ops::Range;

use super::cycle::Cycle;
use super::schedule::{Schedule, Unknown};
use crate::graph::{Error, VertexId};
use crate::support::{Id, IdVec};

pub(crate) type Values<T> = IdVec<Unknown, T>;

/// An equation for each unknown of a [`Schedule`]. Their least solution is sought.
pub(crate) trait Equations {
    type Value: Clone + PartialEq;

    /// As [`Semiring::EQUALITY_IS_COMPLETE`](crate::algebras::Semiring::EQUALITY_IS_COMPLETE).
    const EQUALITY_IS_COMPLETE: bool = true;

    /// Where iteration starts.
    fn least(&self) -> Self::Value;

    /// The right side of the equation. It reads only what the schedule says it does.
    fn evaluate(
        &mut self,
        unknown: Unknown,
        values: &Values<Self::Value>,
    ) -> Result<Self::Value, Error<VertexId>>;

    /// Whether iteration may ignore this change.
    #[inline]
    fn has_settled(&self, old: &Self::Value, new: &Self::Value) -> bool {
        old == new
    }

    /// Solves a component with a cycle, whose values are the least.
    fn solve_cycle(&mut self, cycle: &mut Cycle<'_, Self::Value>) -> Result<(), Error<VertexId>>;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    Unsolved,
    /// Only while a query gathers what it needs.
    Wanted,
    Solved,
    Failed,
}

/// The values that have been found so far. Every call must be given the same schedule and equations.
///
/// The members of a component have one status. Whatever a solved unknown reads is solved, and whatever a failed
/// one reads is solved or failed.
#[derive(Clone, Debug)]
pub(crate) struct Solver<T> {
    values: Values<T>,
    statuses: IdVec<Unknown, Status>,
    /// By the first member of the component.
    failures: BTreeMap<usize, Error<VertexId>>,
    waiting: Vec<u64>,
}

impl<T: Clone + PartialEq> Solver<T> {
    pub(crate) fn new(schedule: &Schedule, least: T) -> Self {
        Self {
            values: IdVec::filled(least, schedule.len()),
            statuses: IdVec::filled(Status::Unsolved, schedule.len()),
            failures: BTreeMap::new(),
            waiting: Vec::new(),
        }
    }

    /// The value of `unknown`. It solves what that depends on, and nothing else.
    #[inline]
    pub(crate) fn get<E: Equations<Value = T>>(
        &mut self,
        schedule: &Schedule,
        equations: &mut E,
        unknown: Unknown,
    ) -> Result<&T, Error<VertexId>> {
        if self.statuses[unknown] != Status::Solved {
            self.require(schedule, equations, unknown)?;
        }
        Ok(&self.values[unknown])
    }

    /// Only those that [`get`](Self::get) has given, and what they read, are sure to be right.
    #[inline]
    pub(crate) fn values(&self) -> &Values<T> {
        &self.values
    }

    /// Solves the unknowns below `end`, which is quicker than asking for each. A failure is kept for the query
    /// that meets it.
    pub(crate) fn solve_below<E: Equations<Value = T>>(
        &mut self,
        schedule: &Schedule,
        equations: &mut E,
        end: usize,
    ) -> Result<(), Error<VertexId>> {
        let mut next = 0;
        while next < end {
            let first = Unknown::new(next);
            next = match self.statuses[first] {
                Status::Unsolved => self.solve_component(schedule, equations, first)?,
                _ => next + 1,
            };
        }
        Ok(())
    }

    /// Solves again the components of the `changed` equations, and those that read a value that then differs.
    /// What has not been asked for stays unsolved. Returns the unknowns whose values differ.
    ///
    /// After an interruption everything is unsolved.
    pub(crate) fn revise<E: Equations<Value = T>>(
        &mut self,
        schedule: &Schedule,
        equations: &mut E,
        changed: impl IntoIterator<Item = Unknown>,
    ) -> Result<Vec<Unknown>, Error<VertexId>> {
        let first_of = |unknown| Reverse(schedule.component(unknown).start);
        let mut due: BinaryHeap<_> = changed.into_iter().map(first_of).collect();
        let mut differing = Vec::new();
        let mut old_values = Vec::new();
        let mut done = 0;
        while let Some(Reverse(start)) = due.pop() {
            let first = Unknown::new(start);
            let old_status = self.statuses[first];
            if start < done || old_status == Status::Unsolved {
                continue;
            }
            let members = schedule.component(first);
            self.failures.remove(&start);
            old_values.clear();
            for member in members.clone() {
                old_values.push(replace(&mut self.values[Unknown::new(member)], equations.least()));
            }
            done =
                self.solve_component(schedule, equations, first).inspect_err(|_| self.forget())?;

            let is_comparable =
                old_status == Status::Solved && self.statuses[first] == Status::Solved;
            for (member, old) in members.map(Unknown::new).zip(&old_values) {
                if !(is_comparable && E::EQUALITY_IS_COMPLETE && *old == self.values[member]) {
                    differing.push(member);
                    let later =
                        schedule.readers[member].iter().filter(|reader| reader.index() >= done);
                    due.extend(later.copied().map(first_of));
                }
            }
        }
        Ok(differing)
    }

    /// Makes everything unsolved.
    pub(crate) fn forget(&mut self) {
        self.statuses.fill(Status::Unsolved);
        self.failures.clear();
    }

    #[inline(never)]
    fn require<E: Equations<Value = T>>(
        &mut self,
        schedule: &Schedule,
        equations: &mut E,
        goal: Unknown,
    ) -> Result<(), Error<VertexId>> {
        let mut wanted = Vec::new();
        if self.statuses[goal] == Status::Unsolved {
            self.statuses[goal] = Status::Wanted;
            wanted.push(goal);
        }
        let mut expanded = 0;
        while let Some(&unknown) = wanted.get(expanded) {
            for &read in &schedule.reads[unknown] {
                if self.statuses[read] == Status::Unsolved {
                    self.statuses[read] = Status::Wanted;
                    wanted.push(read);
                }
            }
            expanded += 1;
        }
        for &unknown in &wanted {
            self.statuses[unknown] = Status::Unsolved;
        }

        wanted.sort_unstable();
        for unknown in wanted {
            if self.statuses[unknown] == Status::Unsolved {
                self.solve_component(schedule, equations, unknown)?;
            }
        }
        self.failure(schedule, goal).map_or(Ok(()), Err)
    }

    /// Returns the end of the component. Only an interruption is an error, since it is no fact about the system.
    #[inline(always)]
    fn solve_component<E: Equations<Value = T>>(
        &mut self,
        schedule: &Schedule,
        equations: &mut E,
        first: Unknown,
    ) -> Result<usize, Error<VertexId>> {
        if !self.failures.is_empty()
            && let Some(error) = self.failure_below(schedule, first)
        {
            return self.fail(schedule, first, error);
        }
        if let Some(members) = schedule.cycle(first) {
            return self.solve_cycle(schedule, equations, members);
        }
        match equations.evaluate(first, &self.values) {
            Ok(value) => self.values[first] = value,
            Err(error) => return self.fail(schedule, first, error),
        }
        self.statuses[first] = Status::Solved;
        Ok(first.index() + 1)
    }

    fn solve_cycle<E: Equations<Value = T>>(
        &mut self,
        schedule: &Schedule,
        equations: &mut E,
        members: Range<usize>,
    ) -> Result<usize, Error<VertexId>> {
        let mut cycle = Cycle::new(schedule, members.clone(), &mut self.values, &mut self.waiting);
        cycle.reset(|| equations.least());
        if let Err(error) = equations.solve_cycle(&mut cycle) {
            return self.fail(schedule, Unknown::new(members.start), error);
        }
        (*self.statuses)[members.clone()].fill(Status::Solved);
        Ok(members.end)
    }

    #[cold]
    fn fail(
        &mut self,
        schedule: &Schedule,
        first: Unknown,
        error: Error<VertexId>,
    ) -> Result<usize, Error<VertexId>> {
        if matches!(error, Error::Interrupted(_)) {
            return Err(error);
        }
        let members = schedule.component(first);
        (*self.statuses)[members.clone()].fill(Status::Failed);
        self.failures.insert(members.start, error);
        Ok(members.end)
    }

    fn failure(&self, schedule: &Schedule, unknown: Unknown) -> Option<Error<VertexId>> {
        if self.statuses[unknown] != Status::Failed {
            return None;
        }
        self.failures.get(&schedule.component(unknown).start).cloned()
    }

    /// The failure of something that the component of `first` reads.
    #[cold]
    fn failure_below(&self, schedule: &Schedule, first: Unknown) -> Option<Error<VertexId>> {
        let members = schedule.component(first).map(Unknown::new);
        let mut reads = members.flat_map(|member| &schedule.reads[member]);
        reads.find_map(|&read| self.failure(schedule, read))
    }
}
