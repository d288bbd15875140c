//! Solving from many sources.

use alloc::borrow::Cow;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::borrow::Borrow;

use super::eliminate::{Closure, Factored, LANES};
use super::iterate::ByEq;
use super::{Method, Problem, Solved, choose};
use crate::algebras::{ClosedSemiring, Direction};
use crate::graph::{Error, VertexId};

/// What has been done once for all the sources.
pub(crate) struct Batch<'a, A: ClosedSemiring, W> {
    problem: &'a Problem<A, W>,
    shared: Shared<'a, A::Value>,
}

#[expect(clippy::large_enum_variant, reason = "there is one for a whole batch")]
enum Shared<'a, T: Clone> {
    Nothing,
    Factors(Cow<'a, Factored<T>>),
    Rows(Closure<T>),
}

impl<'a, A: ClosedSemiring<Value: PartialEq>, W: Borrow<A::Value>> Batch<'a, A, W> {
    pub(crate) fn new(problem: &'a Problem<A, W>, source_count: usize) -> Self {
        Self { problem, shared: Self::share(problem, source_count) }
    }

    /// A method that fails gives way to the next. If the last does, each source reports it.
    fn share(problem: &'a Problem<A, W>, source_count: usize) -> Shared<'a, A::Value> {
        if let Some(factored) = problem.factored() {
            return Shared::Factors(Cow::Borrowed(factored));
        }
        if problem.method == Method::Auto
            && choose::is_dense(&problem.shape, source_count)
            && let Ok(rows) = Closure::new(&problem.shape, &problem.algebra, &problem.weights)
        {
            return Shared::Rows(rows);
        }
        if let Ok(Some(planned)) = problem.plan_for::<ByEq>(source_count)
            && let Ok(factored) = problem.factor(&planned)
        {
            return Shared::Factors(Cow::Owned(factored));
        }
        Shared::Nothing
    }

    /// How many sources to give [`solve`](Self::solve) at a time.
    pub(crate) fn width(&self) -> usize {
        if matches!(self.shared, Shared::Nothing) { 1 } else { LANES }
    }

    pub(crate) fn solve(
        &self,
        sources: &[VertexId],
        buffer: &mut Arc<Vec<A::Value>>,
    ) -> Vec<Result<Solved<A::Value>, Error<VertexId>>> {
        let Problem { shape, algebra, .. } = self.problem;
        let mut lanes = Vec::new().into_iter();
        if let Shared::Factors(factored) = &self.shared {
            let is_known = |source: &VertexId| shape.check_vertex(*source).is_ok();
            let known: Vec<VertexId> = sources.iter().copied().filter(is_known).collect();
            lanes = factored.solve_lanes(algebra, &known, buffer).into_iter();
        }
        let from = |&source: &VertexId| {
            shape.check_vertex(source)?;
            let row = match &self.shared {
                Shared::Factors(_) => lanes.next().expect("each known source has a lane")?,
                Shared::Rows(rows) => rows.row(source),
                Shared::Nothing => return self.solve_alone(source),
            };
            Ok(Solved::new(row, Method::Elimination))
        };
        sources.iter().map(from).collect()
    }

    fn solve_alone(&self, source: VertexId) -> Result<Solved<A::Value>, Error<VertexId>> {
        let start = [(source, self.problem.algebra.one())];
        if self.problem.prefers_search() {
            self.problem.search(Direction::Forward, start, None)
        } else {
            self.problem.solve(Direction::Forward, start)
        }
    }
}
