//! Where a method sends its instructions: into a program, or straight to an algebra.

use crate::engine::eliminate::instruction::Slot;
use crate::graph::VertexId;

/// A summand of a tag.
#[derive(Clone, Copy)]
pub(in crate::engine::eliminate) enum Term {
    Tag(Slot),
    Product(Slot, Slot),
}

/// Takes operations and moves in the order in which they are to run.
pub(in crate::engine::eliminate) trait Sink {
    /// Why a sink may stop the method.
    type Stop;

    /// A tag whose terms are still coming, among those of other tags.
    type Sum: Copy;

    fn begin_sum(&mut self, term: Term) -> Self::Sum;

    fn extend_sum(&mut self, sum: &mut Self::Sum, term: Term);

    /// The slot of a sum that is complete.
    fn total(&mut self, sum: &mut Self::Sum) -> Slot;

    fn product(&mut self, a: Slot, b: Slot) -> Slot;

    /// The move `x(to) ⊕= x(from) ⊙ tag`, between two different vertices.
    fn emit(&mut self, from: VertexId, to: VertexId, tag: Slot);

    /// The slot of the star of `cycles`, which pass through `vertex`.
    fn star(&mut self, vertex: VertexId, cycles: Slot) -> Slot;

    /// The move `x(vertex) = x(vertex) ⊙ star`.
    fn emit_star(&mut self, vertex: VertexId, star: Slot);

    /// Announces moves that only pass on initial values from inside a loop, and returns whether
    /// there may be any such value.
    fn begin_interior(&mut self) -> bool;

    /// Ends those moves. `members` are the vertices of the loop, without its header.
    fn end_interior(&mut self, _members: &[VertexId]) {}

    /// Notes that in the last `steps` steps values only fan out.
    fn mark_fan_out(&mut self, _steps: usize) {}

    fn checkpoint(&self) -> Result<(), Self::Stop>;
}
