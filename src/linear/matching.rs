//! The row permutation that puts the largest product on the diagonal, and the scaling that comes
//! with it (Olschowka and Neumaier 1996), by shortest augmenting paths.

use alloc::vec::Vec;

use super::matrix::{Matrix, Row};
use crate::graph::VertexId;
use crate::support::{IdVec, RadixHeap, ids};

/// Costs are logarithms in fixed point, so that the search is exact.
const STEPS_PER_OCTAVE: f64 = 64.0;
const MAX_EXPONENT: f64 = 400.0;

pub(super) struct Matching {
    /// The equation that is solved for each unknown.
    pub(super) rows: IdVec<VertexId, Row>,
    /// Powers of two. With its columns so scaled, a row's matched entry is about its largest.
    pub(super) scales: IdVec<VertexId, f64>,
}

/// `None` if every permutation leaves a zero on the diagonal.
pub(super) fn largest_diagonal(matrix: &Matrix) -> Option<Matching> {
    let size = matrix.size();
    let costs = matrix
        .rows
        .map(|&(column, value)| (column, (-value.abs().log2() * STEPS_PER_OCTAVE).round() as i64));
    // The cost of an entry is never below the sum of its two prices, and equals it if matched.
    let mut row_price: IdVec<Row, i64> = ids(size)
        .map(|row: Row| costs[row].iter().map(|entry| entry.1).min())
        .collect::<Option<_>>()?;
    let mut column_price: IdVec<VertexId, i64> = IdVec::filled(0, size);
    let mut row_of: IdVec<VertexId, Option<Row>> = IdVec::filled(None, size);
    let mut column_of: IdVec<Row, Option<VertexId>> = IdVec::filled(None, size);
    // For each column that the search at hand has reached, its distance and the row before it.
    let mut reached: IdVec<VertexId, Option<(i64, Row)>> = IdVec::filled(None, size);
    let mut touched: Vec<VertexId> = Vec::new();

    for root in ids::<Row>(size) {
        let mut heap = RadixHeap::new();
        let (mut row, mut distance) = (root, 0);
        let free = loop {
            for &(column, cost) in &costs[row] {
                let through = distance + cost - row_price[row] - column_price[column];
                if reached[column].is_none_or(|(known, _)| through < known) {
                    touched.extend(
                        reached[column].replace((through, row)).is_none().then_some(column),
                    );
                    // Among equals a free column comes first, and ends the search.
                    heap.push(
                        2 * through as u64 + u64::from(row_of[column].is_some()),
                        (column, through),
                    );
                }
            }
            let mut entries = core::iter::from_fn(|| heap.pop().map(|entry| entry.1));
            let (column, through) = entries.find(|&(column, through)| {
                reached[column].is_some_and(|known| known.0 == through)
            })?;
            distance = through;
            match row_of[column] {
                Some(owner) => row = owner,
                None => break column,
            }
        };

        row_price[root] += distance;
        for &column in &touched {
            let gain = reached[column].map_or(0, |(known, _)| (distance - known).max(0));
            column_price[column] -= gain;
            row_of[column].into_iter().for_each(|owner| row_price[owner] += gain);
        }
        let mut next = Some(free);
        while let Some(column) = next {
            let (_, row) = reached[column]?;
            row_of[column] = Some(row);
            next = column_of[row].replace(column);
        }
        touched.drain(..).for_each(|column| reached[column] = None);
    }
    let scale = |&price: &i64| {
        2f64.powi((price as f64 / STEPS_PER_OCTAVE).round().max(-MAX_EXPONENT) as i32)
    };
    Some(Matching {
        rows: row_of.iter().copied().collect::<Option<_>>()?,
        scales: column_price.iter().map(scale).collect(),
    })
}
