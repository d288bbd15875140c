//! Many sources on one factoring: sixteen at a time in vector lanes, and on all cores.

use alloc::sync::Arc;
use alloc::vec::Vec;

use super::Factors;
use crate::algebras::{ClosedSemiring, Direction, Lanes, Multiply};
use crate::engine::states::Starts;
use crate::graph::{Error, Layout, Position, Vertex, VertexMap, reclaim};
use crate::support::{ALIGNMENT_SLACK, Id, aligned_start};

/// Sixteen 32-bit numbers fill a cache line and the widest vector.
pub(crate) const LANES: usize = 16;

type Row<V, T> = Result<VertexMap<V, T>, Error<V>>;

impl<V: Vertex, A: ClosedSemiring> Factors<V, A> {
    /// What [`from`](Self::from) gives for each source, computed as the iterator advances.
    ///
    /// Sixteen sources share each pass over the steps, and one array. Drop each result before taking
    /// the next, and all pairs can be streamed through the memory of sixteen.
    pub fn from_each<'a>(
        &'a self,
        sources: &'a [V],
    ) -> impl Iterator<Item = Row<V, A::Value>> + 'a {
        let mut buffer = Arc::default();
        sources.chunks(LANES).flat_map(move |sources| self.solve_lanes(sources, &mut buffer))
    }

    /// Gives `summarise` each source with what [`from`](Self::from) gives for it, on all cores, and
    /// collects its results in order.
    ///
    /// # Errors
    /// The first error of [`from`](Self::from), in the order of `sources`.
    #[cfg(feature = "rayon")]
    pub fn par_from_each<R: Send>(
        &self,
        sources: &[V],
        summarise: impl Fn(V, VertexMap<V, A::Value>) -> R + Sync,
    ) -> Result<Vec<R>, Error<V>>
    where
        V: Send + Sync,
        A: Sync,
        A::Value: Send + Sync,
    {
        use rayon::prelude::*;
        let batches = sources.par_chunks(LANES).map_init(Arc::default, |buffer, sources| {
            let rows = sources.iter().zip(self.solve_lanes(sources, buffer));
            rows.map(|(&source, row)| Ok(summarise(source, row?))).collect::<Vec<_>>()
        });
        batches.collect::<Vec<_>>().into_iter().flatten().collect()
    }

    /// Solves at most [`LANES`] sources into `buffer`.
    pub(crate) fn solve_lanes(
        &self,
        sources: &[V],
        buffer: &mut Arc<Vec<A::Value>>,
    ) -> Vec<Row<V, A::Value>> {
        if core::mem::needs_drop::<A::Value>() || sources.len() <= 2 {
            return sources.iter().map(|&source| self.from(source)).collect();
        }
        let (graph, program) = (&self.plan.graph, self.plan.program());
        let values = reclaim(buffer);
        values.clear();
        values.resize(LANES * graph.digraph.vertex_count + ALIGNMENT_SLACK, self.algebra.zero());
        let start = aligned_start(values);
        let states = values[start..].as_chunks_mut::<LANES>().0;

        let seed = |(lane, &source): (usize, &V)| {
            let source = graph.id(source)?;
            self.check_stars(Direction::Forward, [source], None)?;
            states[program.position(source).index()][lane] = self.algebra.one();
            Ok(Layout { offset: start + lane, stride: LANES, ..self.plan.layout() })
        };
        let layouts: Vec<Result<_, Error<V>>> = sources.iter().enumerate().map(seed).collect();
        let lanes = Lanes(Multiply(&self.algebra));
        let outcome =
            program.propagate(&self.algebra, &lanes, &self.tags, states, Starts::Anywhere);
        layouts
            .into_iter()
            .map(|layout| {
                let layout = layout?;
                outcome.clone()?;
                let value = |position: Position| &buffer[layout.offset + LANES * position.index()];
                self.check_range(|position| self.algebra.has_overflowed(value(position)))?;
                Ok(VertexMap { layout, values: Arc::clone(buffer) })
            })
            .collect()
    }
}
