//! Gaussian elimination with row exchanges, for the few pivots that the engine puts off.

use alloc::vec::Vec;

use crate::support::vectorized;

/// The pivots that a column takes between a load and a store.
const DEPTH: usize = 4;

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
            let largest = (pivot..column.len()).min_by_key(|&row| !column[row].abs().to_bits())?;
            column.swap(pivot, largest);
            lu.columns.iter_mut().for_each(|earlier| earlier.swap(pivot, largest));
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
        self.exchanges.iter().enumerate().for_each(|(pivot, &exchange)| x.swap(pivot, exchange));
        vectorized::<f64, _>(
            #[inline(always)]
            || {
                for (first, group) in (0..).step_by(DEPTH).zip(self.columns.chunks(DEPTH)) {
                    let end = if group.len() == DEPTH { first + DEPTH } else { x.len() };
                    for (pivot, column) in (first..).zip(group) {
                        (pivot + 1..end).for_each(|row| x[row] -= column[row] * x[pivot]);
                    }
                    // Delayed pivots that lie far apart leave zeros.
                    if let [a, b, c, d] = group
                        && let [p, q, r, s] = x[first..end]
                        && [p, q, r, s] != [0.0; DEPTH]
                    {
                        let rows = a[end..].iter().zip(&b[end..]).zip(&c[end..]).zip(&d[end..]);
                        for (x, (((a, b), c), d)) in x[end..].iter_mut().zip(rows) {
                            *x -= (a * p + b * q) + (c * r + d * s);
                        }
                    }
                }
            },
        );
    }
}
