//! Inner loops, shaped so that the compiler vectorises them for any algebra over plain numbers.

use crate::algebras::Semiring;

pub(super) const TILE_ROWS: usize = 4;
pub(super) const TILE_COLUMNS: usize = 32;

/// The terms that a sum takes between a load and a store.
const DEPTH: usize = 8;

/// `sums[i] ⊕= factor ⊙ row[i]`.
#[inline(always)]
pub(in crate::engine::eliminate) fn add_row<A: Semiring>(
    algebra: &A,
    sums: &mut [A::Value],
    factor: &A::Value,
    row: &[A::Value],
) {
    for (sum, item) in sums.iter_mut().zip(row) {
        algebra.add_product(sum, factor, item);
    }
}

/// `tile ⊕= left ⊙ right`, where `left` is stored by columns and `right` by rows.
#[inline(always)]
pub(super) fn add_tile_product<A: Semiring>(
    algebra: &A,
    tile: [&mut [A::Value; TILE_COLUMNS]; TILE_ROWS],
    left: &[[A::Value; TILE_ROWS]],
    right: &[[A::Value; TILE_COLUMNS]],
) {
    for (factors, rows) in left.as_chunks::<DEPTH>().0.iter().zip(right.as_chunks::<DEPTH>().0) {
        for index in 0..TILE_ROWS {
            let mut sums = tile[index].clone();
            for step in 0..DEPTH {
                add_row(algebra, &mut sums, &factors[step][index], &rows[step]);
            }
            *tile[index] = sums;
        }
    }
}
