//! Many sources on one factoring, sixteen at a time in vector lanes.

use alloc::sync::Arc;
use alloc::vec::Vec;
use core::iter::once;

use super::Factored;
use crate::algebras::{Direction, Lanes, Multiply, Semiring};
use crate::engine::eliminate::states::Starts;
use crate::graph::{Error, IdMap, Layout, Position, VertexId, reclaim};
use crate::support::{ALIGNMENT_SLACK, Id, aligned_start};

/// Sixteen 32-bit numbers fill a cache line and the widest vector.
pub(crate) const LANES: usize = 16;

impl<T: Clone> Factored<T> {
    /// Solves at most [`LANES`] sources into `buffer`.
    pub(crate) fn solve_lanes<A: Semiring<Value = T>>(
        &self,
        algebra: &A,
        sources: &[VertexId],
        buffer: &mut Arc<Vec<T>>,
    ) -> Vec<Result<IdMap<T>, Error<VertexId>>> {
        if core::mem::needs_drop::<T>() || sources.len() <= 2 {
            let from = |&source| {
                self.solve(algebra, Direction::Forward, &mut once((source, algebra.one())))
            };
            return sources.iter().map(from).collect();
        }
        let program = &self.planned.program;
        let values = reclaim(buffer);
        values.clear();
        values.resize(LANES * program.vertex_count + ALIGNMENT_SLACK, algebra.zero());
        let start = aligned_start(values);
        let states = values[start..].as_chunks_mut::<LANES>().0;
        for (lane, &source) in sources.iter().enumerate() {
            states[program.position(source).index()][lane] = algebra.one();
        }
        let lanes = Lanes(Multiply(algebra));
        let outcome = program.propagate(algebra, &lanes, &self.tags, states, Starts::Anywhere);

        let row = |(lane, &source): (usize, &VertexId)| {
            self.check_stars(Direction::Forward, [source], None)?;
            outcome.clone()?;
            let layout = Layout { offset: start + lane, stride: LANES, ..self.planned.layout() };
            let value = |position: Position| &buffer[layout.offset + LANES * position.index()];
            self.check_positions(|position| algebra.has_overflowed(value(position)))?;
            Ok(IdMap { layout, values: Arc::clone(buffer) })
        };
        sources.iter().enumerate().map(row).collect()
    }
}
