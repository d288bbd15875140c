//! One pass in topological order, which solves a graph without cycles in any algebra.

use core::borrow::Borrow;

use crate::algebras::{Interruption, Semiring};

/// The loop of [`Problem::pass`](super::Problem::pass), for a graph that is not worth building or a
/// small part of a large one. Takes one operation for each arc.
///
/// Vertices are places in `values`. To each place of `order` it adds what `entering` brings: the tail
/// and the weight of each arc. A tail outside `values` counts as zero. Then `settle` sees the sum, and
/// may change what the vertex hands on.
///
/// # Errors
/// That of the algebra's [checkpoint](Semiring::checkpoint).
///
/// # Panics
/// If `order` has a place outside `values`.
#[inline]
pub fn pass_in_order<A: Semiring, W: Borrow<A::Value>, E: IntoIterator<Item = (usize, W)>>(
    algebra: &A,
    values: &mut [A::Value],
    order: impl IntoIterator<Item = usize>,
    entering: impl Fn(usize) -> E,
    mut settle: impl FnMut(usize, &mut A::Value),
) -> Result<(), Interruption> {
    for place in order {
        let mut sum = values[place].clone();
        for (tail, weight) in entering(place) {
            if let Some(value) = values.get(tail) {
                algebra.add_product(&mut sum, value, weight.borrow());
            }
        }
        algebra.checkpoint()?;
        settle(place, &mut sum);
        values[place] = sum;
    }
    Ok(())
}
