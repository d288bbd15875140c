//! A plan with its tags, and the queries that it answers.

mod caches;
mod many;
mod unpack;
mod update;

use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt;
use core::mem::needs_drop;

use smallvec::SmallVec;

pub(crate) use many::LANES;

use self::caches::{Scratch, Triangles};
use super::block::TreeColumn;
use super::failures::Failures;
use super::planned::Planned;
use super::states::Starts;
use super::strategy::Stars;
use crate::algebras::{Action, ClosedSemiring, Direction, Multiply, Opposite, Semiring};
use crate::graph::{Error, IdMap, Position, VertexId, check_range, reclaim};
use crate::support::{Id, SparseValues, ids};

/// Initial values. They are `dyn`, so that a query is compiled once and not for each caller.
type Initial<'a, T> = &'a mut dyn Iterator<Item = (VertexId, T)>;

/// [`Factors`](crate::Factors) over ids. Every method must be given the algebra that made it.
#[derive(Clone)]
pub(crate) struct Factored<T> {
    planned: Arc<Planned>,
    /// The weights of the arcs come first.
    tags: Vec<T>,
    failures: Option<Failures>,
    triangles: Triangles,
    scratch: Scratch<T>,
}

impl<T: Clone> Factored<T> {
    /// `tags` holds the weight of each arc.
    #[inline]
    pub(crate) fn new<A: ClosedSemiring<Value = T>>(
        planned: &Arc<Planned>,
        algebra: &A,
        mut tags: Vec<T>,
    ) -> Result<Self, Error<VertexId>> {
        planned.shape.check_weights(algebra, &tags)?;
        let failed = planned.program.evaluate(algebra, &mut tags, &mut Vec::new())?;
        if planned.stars == Stars::OfExits
            && let Some(failure) = failed.first()
        {
            return Err(failure.to_error());
        }
        let failures =
            Failures::new(failed, &planned.shape, |arc| algebra.is_zero(&tags[arc.index()]));
        Ok(Self {
            planned: Arc::clone(planned),
            tags,
            failures,
            triangles: Triangles::default(),
            scratch: Scratch::default(),
        })
    }

    pub(crate) fn planned(&self) -> &Arc<Planned> {
        &self.planned
    }

    #[cfg(feature = "std")]
    pub(crate) fn tags(&self) -> &[T] {
        &self.tags
    }

    /// The propagation sequence: for each step the vertex that is read, the one that is changed, and
    /// the tag.
    pub(crate) fn steps(&self) -> impl Iterator<Item = (VertexId, VertexId, &T)> {
        let program = &self.planned.program;
        program.sequence().map(|step| {
            let step = step.map(|position| program.vertex_at(position));
            (step.from, step.to, &self.tags[step.tag.index()])
        })
    }

    pub(crate) fn between<A: Semiring<Value = T>>(
        &self,
        algebra: &A,
        source: VertexId,
        target: VertexId,
    ) -> Result<T, Error<VertexId>> {
        let program = &self.planned.program;
        self.check_stars(Direction::Forward, [source], Some(target))?;
        let value = match program.sole_block() {
            Some(block) => {
                let ends =
                    [source, target].map(|end| TreeColumn::new(program.position(end).index()));
                block.between(algebra, &self.tags, ends, |_, _, _| {})?
            }
            None => {
                let initial = alloc::vec![(source, algebra.one())];
                let pairs = self.planned.pair_index();
                pairs.state_at(algebra, &Multiply(algebra), &self.tags, initial, target)?
            }
        };
        check_range([(target, &value)], |it| algebra.has_overflowed(it))?;
        Ok(value)
    }

    /// The initial values of all these queries must be at vertices of the shape.
    #[inline(always)]
    pub(crate) fn solve<A: Semiring<Value = T>>(
        &self,
        algebra: &A,
        direction: Direction,
        initial: Initial<'_, T>,
    ) -> Result<IdMap<T>, Error<VertexId>> {
        let mut values = Vec::new();
        self.run_in(algebra, direction, initial, &mut values)?;
        Ok(IdMap { layout: self.planned.layout(), values: Arc::new(values) })
    }

    pub(crate) fn solve_into<A: Semiring<Value = T>>(
        &self,
        algebra: &A,
        direction: Direction,
        initial: Initial<'_, T>,
        solution: &mut IdMap<T>,
    ) -> Result<(), Error<VertexId>> {
        solution.layout = self.planned.layout();
        self.run_in(algebra, direction, initial, reclaim(&mut solution.values))
    }

    /// `values` must be empty.
    pub(crate) fn solve_sparse<A: Semiring<Value = T>>(
        &self,
        algebra: &A,
        direction: Direction,
        initial: Vec<(VertexId, T)>,
        values: &mut SparseValues<VertexId, T>,
    ) -> Result<(), Error<VertexId>> {
        let starts = initial.iter().filter(|start| !algebra.is_zero(&start.1));
        self.check_stars(direction, starts.map(|start| start.0), None)?;
        let steps = self.planned.step_index(direction);
        match direction {
            Direction::Forward => {
                steps.run(algebra, &Multiply(algebra), &self.tags, initial, values)?
            }
            Direction::Backward => {
                steps.run(algebra, &Multiply(Opposite(algebra)), &self.tags, initial, values)?;
            }
        }
        let reached = values.entries().iter().map(|(id, value)| (*id, value));
        check_range(reached, |value| algebra.has_overflowed(value))
    }

    pub(crate) fn propagate<A: Semiring<Value = T>, X: Action<Weight = T>>(
        &self,
        algebra: &A,
        action: &X,
        initial: Initial<'_, X::State>,
    ) -> Result<IdMap<X::State>, Error<VertexId>> {
        let mut states = Vec::new();
        self.run(algebra, action, initial.map(Ok), &mut states)?;
        Ok(IdMap { layout: self.planned.layout(), values: Arc::new(states) })
    }

    pub(crate) fn propagate_into<A: Semiring<Value = T>, X: Action<Weight = T>>(
        &self,
        algebra: &A,
        action: &X,
        initial: Initial<'_, X::State>,
        solution: &mut IdMap<X::State>,
    ) -> Result<(), Error<VertexId>> {
        solution.layout = self.planned.layout();
        self.run(algebra, action, initial.map(Ok), reclaim(&mut solution.values))
    }

    pub(crate) fn propagate_to<A: Semiring<Value = T>, X: Action<Weight = T>>(
        &self,
        algebra: &A,
        action: &X,
        mut initial: Vec<(VertexId, X::State)>,
        vertex: VertexId,
    ) -> Result<X::State, Error<VertexId>> {
        initial.retain(|(_, state)| !action.is_bottom(state));
        self.check_stars(X::DIRECTION, initial.iter().map(|start| start.0), Some(vertex))?;
        let state =
            self.planned.pair_index().state_at(algebra, action, &self.tags, initial, vertex)?;
        check_range([(vertex, &state)], |it| action.state_has_overflowed(it))?;
        Ok(state)
    }

    #[inline(always)]
    fn run_in<A: Semiring<Value = T>>(
        &self,
        algebra: &A,
        direction: Direction,
        initial: Initial<'_, T>,
        values: &mut Vec<T>,
    ) -> Result<(), Error<VertexId>> {
        let initial = initial.map(|(vertex, value)| match algebra.validate(&value) {
            Ok(()) => Ok((vertex, value)),
            Err(cause) => Err(Error::InvalidValue { vertex, cause }),
        });
        match direction {
            Direction::Forward => self.run(algebra, &Multiply(algebra), initial, values),
            Direction::Backward => {
                self.run(algebra, &Opposite(Multiply(Opposite(algebra))), initial, values)
            }
        }
    }

    fn run<A: Semiring<Value = T>, X: Action<Weight = T>>(
        &self,
        algebra: &A,
        action: &X,
        initial: impl Iterator<Item = Result<(VertexId, X::State), Error<VertexId>>>,
        states: &mut Vec<X::State>,
    ) -> Result<(), Error<VertexId>> {
        let program = &self.planned.program;
        states.clear();
        states.resize(program.vertex_count, action.bottom());
        let mut starts = SmallVec::<[_; 4]>::new();
        let lists_all = needs_drop::<X::State>() || self.failures.is_some();
        let mut is_complete = true;
        for item in initial {
            let (vertex, state) = item?;
            let position = program.position(vertex);
            action.join(&mut states[position.index()], &state);
            // A longer list would allocate, and is of little use for plain data.
            if !lists_all && starts.len() == starts.inline_size() {
                is_complete = false;
            } else if !action.is_bottom(&state) {
                starts.push(position);
            }
        }
        self.check_stars(X::DIRECTION, starts.iter().map(|&start| program.vertex_at(start)), None)?;
        let starts = if is_complete { Starts::At(&starts) } else { Starts::Anywhere };
        program.propagate(algebra, action, &self.tags, states, starts)?;
        self.check_positions(|position| action.state_has_overflowed(&states[position.index()]))
    }

    /// Refuses a solution if the value at some position `has_overflowed`.
    #[inline]
    fn check_positions(
        &self,
        has_overflowed: impl Fn(Position) -> bool,
    ) -> Result<(), Error<VertexId>> {
        let program = &self.planned.program;
        // Without an early exit this is vectorised.
        if !ids(program.vertex_count).fold(false, |any, position| any | has_overflowed(position)) {
            return Ok(());
        }
        let first = ids(program.vertex_count).find(|&id| has_overflowed(program.position(id)));
        first.map_or(Ok(()), |id| Err(Error::Overflow(id)))
    }

    fn check_stars(
        &self,
        direction: Direction,
        starts: impl IntoIterator<Item = VertexId>,
        target: Option<VertexId>,
    ) -> Result<(), Error<VertexId>> {
        match &self.failures {
            Some(failures) => failures.check(direction, starts.into_iter(), target),
            None => Ok(()),
        }
    }
}

impl<T> fmt::Debug for Factored<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Factored").field("plan", &self.planned).finish_non_exhaustive()
    }
}
