//! Blocked elimination of dense graphs, and of the dense remainders of sparse ones.

mod kernels;
mod square;

use alloc::sync::Arc;
use alloc::vec::Vec;
use core::borrow::Borrow;

pub(super) use kernels::add_row;
pub(super) use square::Square;

use super::failures::star;
use crate::algebras::ClosedSemiring;
use crate::graph::{Digraph, Error, IdMap, Layout, VertexId, check_range};
use crate::support::Id;

const MAX_MATRIX_BYTES: usize = 1 << 30;

/// The sum over the paths between every two vertices.
pub(crate) struct Closure<T> {
    cells: Arc<Vec<T>>,
    stride: usize,
}

impl<T: Clone> Closure<T> {
    /// The `weights` must be valid.
    pub(crate) fn new<A: ClosedSemiring<Value = T>, W: Borrow<T>>(
        digraph: &Digraph,
        algebra: &A,
        weights: &[W],
    ) -> Result<Self, Error<VertexId>> {
        let limit = (MAX_MATRIX_BYTES / size_of::<T>().max(1)).isqrt();
        if digraph.vertex_count > limit {
            return Err(Error::TooLarge { what: "vertices for a dense matrix", limit });
        }
        let mut square = Square::new(algebra, digraph.vertex_count);
        for (ends, weight) in digraph.arcs.iter().zip(weights) {
            algebra
                .add_assign(&mut square[(ends.tail.index(), ends.head.index())], weight.borrow());
        }
        let mut failures = Vec::new();
        square.close(algebra, |cycles, index| {
            star(algebra, cycles, VertexId::new(index), &mut failures)
        })?;
        if let Some(failed) = failures.first() {
            return Err(failed.to_error());
        }
        let (cells, stride) = square.into_cells();
        for row in cells.chunks(stride.max(1)).take(digraph.vertex_count) {
            check_range(digraph.vertex_ids().zip(row), |it| algebra.has_overflowed(it))?;
        }
        Ok(Self { cells: Arc::new(cells), stride })
    }

    pub(crate) fn row(&self, source: VertexId) -> IdMap<T> {
        let layout = Layout { positions: None, offset: source.index() * self.stride, stride: 1 };
        IdMap { layout, values: Arc::clone(&self.cells) }
    }
}
