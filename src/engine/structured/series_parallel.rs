//! The paths of a series-parallel graph, with each weight used once.

use core::borrow::Borrow;

use crate::algebras::Semiring;
use crate::engine::Problem;
use crate::graph::{Decomposition, Error, Piece, PieceId, VertexId, check_range};
use crate::support::IdVec;

impl<A: Semiring, W: Borrow<A::Value>> Problem<A, W> {
    /// The worth of a graph that is built from its arcs in series and in parallel, between `source` and
    /// `sink`. Takes one operation for each arc.
    ///
    /// It promises that `mul` is called for each two pieces in series and `add` for each two in parallel,
    /// and that every weight and every result is an operand just once. So, as for a
    /// [`LoopAlgebra`](crate::algebras::LoopAlgebra), `mul` need not distribute: resistances can be summed,
    /// or choices that must not be made twice.
    ///
    /// # Errors
    /// [`Error::UnsuitedMethod`] if the graph is not of that kind; [`Error::UnknownVertex`],
    /// [`Error::Overflow`], [`Error::Interrupted`].
    pub fn series_parallel(
        &self,
        source: VertexId,
        sink: VertexId,
    ) -> Result<A::Value, Error<VertexId>> {
        self.shape().check_vertex(source)?;
        self.shape().check_vertex(sink)?;
        let Some(decomposition) = Decomposition::new(self.shape(), source, sink) else {
            return Err(Error::UnsuitedMethod("the graph is not series-parallel"));
        };

        let algebra = self.algebra();
        let mut values: IdVec<PieceId, Option<A::Value>> = IdVec::default();
        for &piece in decomposition.pieces.iter() {
            let mut take = |part: PieceId| values[part].take().expect("a piece is used once");
            let value = match piece {
                Piece::Arc(arc) => self.weights()[arc.index()].borrow().clone(),
                Piece::Series(first, _, second) => algebra.mul(&take(first), &take(second)),
                Piece::Parallel(one, other) => algebra.add(&take(one), &take(other)),
            };
            values.push(Some(value));
            algebra.checkpoint()?;
        }
        let whole = values[decomposition.whole].take().expect("it is part of no other");
        check_range([(sink, &whole)], |value| algebra.has_overflowed(value))?;
        Ok(whole)
    }
}
