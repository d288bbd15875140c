//! Gaussian elimination with row exchanges, for the few pivots that the engine puts off.

use alloc::vec::Vec;

#[derive(Clone, Debug, Default)]
pub(super) struct DenseLu {
    /// By columns: U on and above the diagonal, and the multipliers below it.
    columns: Vec<Vec<f64>>,
    /// The row that was exchanged with each pivot's.
    exchanges: Vec<usize>,
}

impl DenseLu {
    /// `None` if a pivot is zero.
    pub(super) fn new(columns: impl Iterator<Item = Vec<f64>>) -> Option<Self> {
        let mut lu = Self::default();
        for (pivot, mut column) in columns.enumerate() {
            lu.apply_lower(&mut column);
            let largest = (pivot..column.len())
                .max_by(|&a, &b| column[a].abs().total_cmp(&column[b].abs()))?;
            column.swap(pivot, largest);
            let diagonal = Some(column[pivot]).filter(|diagonal| diagonal.is_normal())?;
            column[pivot + 1..].iter_mut().for_each(|multiplier| *multiplier /= diagonal);
            lu.columns.push(column);
            lu.exchanges.push(largest);
        }
        Some(lu)
    }

    pub(super) fn solve(&self, x: &mut [f64]) {
        self.apply_lower(x);
        for (pivot, column) in self.columns.iter().enumerate().rev() {
            x[pivot] /= column[pivot];
            let solved = x[pivot];
            x[..pivot].iter_mut().zip(column).for_each(|(x, entry)| *x -= entry * solved);
        }
    }

    fn apply_lower(&self, x: &mut [f64]) {
        for (pivot, (column, &exchange)) in self.columns.iter().zip(&self.exchanges).enumerate() {
            x.swap(pivot, exchange);
            let solved = x[pivot];
            x.iter_mut()
                .zip(column)
                .skip(pivot + 1)
                .for_each(|(x, multiplier)| *x -= multiplier * solved);
        }
    }
}
