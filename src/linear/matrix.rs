//! A sparse matrix and its residuals.

use alloc::vec::Vec;

use crate::algebras::{Reals, Semiring};
use crate::graph::{Edge, Error, VertexId};
use crate::support::{Groups, Id, MAX_IDS, define_id, ids};

define_id! {
    /// An equation. The unknowns are the vertices.
    pub(super) struct Row;
}

#[derive(Clone, Debug)]
pub(super) struct Matrix {
    /// The entries of each row, once each and without zeros.
    pub(super) rows: Groups<Row, (VertexId, f64)>,
}

impl Matrix {
    pub(super) fn new(
        size: usize,
        entries: impl Iterator<Item = (usize, usize, f64)>,
    ) -> Result<Self, Error<usize>> {
        let check = |index, (row, column, value): (usize, usize, f64)| {
            if let Some(outside) = [row, column].into_iter().find(|&place| place >= size) {
                return Err(Error::UnknownVertex(outside));
            }
            if row.max(column).max(index) >= MAX_IDS {
                return Err(Error::TooLarge { what: "rows or entries", limit: MAX_IDS });
            }
            let edge = Edge { index, from: row, to: column, weight: () };
            Reals::new().validate(&value).map_err(|cause| Error::InvalidWeight { edge, cause })?;
            Ok((Row::new(row), (VertexId::new(column), value)))
        };
        let mut entries: Vec<_> = entries
            .enumerate()
            .map(|(index, entry)| check(index, entry))
            .collect::<Result<_, _>>()?;
        entries.sort_by_key(|&(row, (column, _))| (row, column));
        entries.dedup_by(|(row, (column, value)), (kept_row, (kept_column, sum))| {
            let is_repeat = (row, column) == (kept_row, kept_column);
            *sum += if is_repeat { *value } else { 0.0 };
            is_repeat
        });
        entries.retain(|&(_, (_, value))| value != 0.0);
        if let Some(&(_, (column, _))) = entries.iter().find(|(_, (_, sum))| !sum.is_finite()) {
            return Err(Error::Overflow(column.index()));
        }
        // Checked before anything is allocated for `size`.
        if entries.len() < size {
            return Err(Error::Singular);
        }
        Ok(Self { rows: Groups::new(size, entries.iter().copied()) })
    }

    pub(super) fn size(&self) -> usize {
        self.rows.key_count()
    }

    /// `b − A x`, as if computed in twice the precision (Ogita, Rump and Oishi 2005).
    pub(super) fn residual(&self, x: &[f64], b: &[f64]) -> Vec<f64> {
        let of_row = |row: Row| {
            let (mut sum, mut error) = (b[row.index()], 0.0);
            for &(column, value) in &self.rows[row] {
                let product = -value * x[column.index()];
                let next = sum + product;
                let taken = next - sum;
                error += (-value).mul_add(x[column.index()], -product)
                    + (sum - (next - taken))
                    + (product - taken);
                sum = next;
            }
            sum + error
        };
        ids(self.size()).map(of_row).collect()
    }

    /// `‖b − A x‖ / (‖A‖ ‖x‖ + ‖b‖)` in the maximum norm.
    pub(super) fn backward_error(&self, x: &[f64], b: &[f64]) -> f64 {
        let row_sums =
            ids(self.size()).map(|row: Row| self.rows[row].iter().map(|entry| entry.1.abs()).sum());
        let residual = norm(self.residual(x, b));
        if residual == 0.0 {
            0.0
        } else {
            residual / (norm(row_sums) * norm(x.iter().copied()) + norm(b.iter().copied()))
        }
    }
}

/// The maximum norm, which is NaN if any entry is.
pub(super) fn norm(vector: impl IntoIterator<Item = f64>) -> f64 {
    vector.into_iter().map(f64::abs).max_by(f64::total_cmp).unwrap_or(0.0)
}
