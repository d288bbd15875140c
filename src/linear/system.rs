//! `A x = b` as a path problem (Tarjan 1975, section 7).

use alloc::vec::Vec;
use core::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::factored::{Factored, PlannedEquations};
use super::matching::{Matching, largest_diagonal};
use super::matrix::{Row, SparseMatrix, norm};
use crate::algebras::{Reals, Semiring};
use crate::engine::choose;
use crate::graph::{Digraph, Ends, Error, Shape, VertexId};
use crate::support::{Id, IdVec, ids};

/// Each try delays more pivots than the last. The final one is dense elimination.
const LEAST_PIVOTS: [f64; 5] = [1e-7, 1e-4, 1e-2, 0.3, f64::INFINITY];
const MAX_REFINEMENTS: usize = 60;
/// A solution has converged if its residual, or its last correction, is relatively this small.
const CONVERGED: f64 = 1e-10;
/// The next correction is taken to be at most this much more than was foreseen.
const FORESIGHT: f64 = 1e3;
/// If the scaled system magnifies its right-hand side more, rounding its entries could make it singular.
const MAX_MAGNIFICATION: f64 = 1e15;
const MAX_BACKWARD_ERROR: f64 = 1e-12;

/// Solves `A x = b` once, where `entries` are `(row, column, value)` and `b` gives the size.
///
/// ```
/// let solution = semipath::linear::solve([(0, 1, 2.0), (1, 0, 4.0), (1, 1, 1.0)], &[6.0, 7.0])?;
/// assert_eq!(solution.x, [1.0, 3.0]);
/// # Ok::<(), semipath::Error<usize>>(())
/// ```
///
/// # Errors
/// Those of [`System::new`] and [`System::solve`].
pub fn solve(
    entries: impl IntoIterator<Item = (usize, usize, f64)>,
    b: &[f64],
) -> Result<Solution, Error<usize>> {
    System::new(b.len(), entries)?.solve(b)
}

/// The answer to `A x = b`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// The unknowns, all finite.
    pub x: Vec<f64>,
    /// `‖b − A x‖ / (‖A‖ ‖x‖ + ‖b‖)` in the maximum norm. It is at most 10⁻¹².
    pub backward_error: f64,
}

/// A square sparse matrix, factored for any number of right-hand sides.
///
/// Rows are permuted to put large entries on the diagonal, and each equation is solved for its
/// unknown, which makes a path problem. Small pivots are put off to a dense system with row
/// exchanges, and each solution is refined with residuals of twice the precision.
#[derive(Debug)]
pub struct System {
    scaled: Equilibrated,
    factored: Factored,
}

/// The matrix as the path problem `y = c + y W`, with `x = y × scales`.
#[derive(Debug)]
struct Equilibrated {
    matrix: SparseMatrix,
    rows: IdVec<VertexId, Row>,
    scales: IdVec<VertexId, f64>,
    /// What each unknown's equation is divided by.
    diagonal: IdVec<VertexId, f64>,
    equations: PlannedEquations,
}

impl System {
    /// `entries` are `(row, column, value)`, counted from 0. Entries in one place are summed. The
    /// cost is that of elimination in minimum-degree order.
    ///
    /// # Errors
    /// [`Error::Singular`]; [`Error::UnknownVertex`] for a row or column past `size`;
    /// [`Error::InvalidWeight`] for an entry that is not finite; [`Error::FillLimit`];
    /// [`Error::TooLarge`] if more than 4,096 pivots are small.
    pub fn new(
        size: usize,
        entries: impl IntoIterator<Item = (usize, usize, f64)>,
    ) -> Result<Self, Error<usize>> {
        let scaled = Equilibrated::new(SparseMatrix::new(size, entries.into_iter())?)?;
        for (attempt, least_pivot) in LEAST_PIVOTS.into_iter().enumerate() {
            match Factored::new(&scaled.equations, least_pivot) {
                Ok(factored) if scaled.is_solved_by(&factored) => {
                    return Ok(Self { scaled, factored });
                }
                Err(error @ Error::TooLarge { .. }) if attempt == 0 => return Err(error),
                _ => {}
            }
        }
        Err(Error::Singular)
    }

    /// Takes a few passes over the factors.
    ///
    /// # Errors
    /// [`Error::WrongLength`]; [`Error::InvalidValue`] for an entry that is not finite;
    /// [`Error::Overflow`] for such an unknown; [`Error::Singular`] if refinement fails.
    pub fn solve(&self, b: &[f64]) -> Result<Solution, Error<usize>> {
        let matrix = &self.scaled.matrix;
        if b.len() != matrix.size() {
            return Err(Error::WrongLength { expected: matrix.size(), found: b.len() });
        }
        for (vertex, value) in b.iter().enumerate() {
            Reals::new().validate(value).map_err(|cause| Error::InvalidValue { vertex, cause })?;
        }
        let first = self.scaled.approximate(&self.factored, b);
        let (x, _) = self.scaled.refine(&self.factored, b, first);
        if let Some(unknown) = x.iter().position(|x| !x.is_finite()) {
            return Err(Error::Overflow(unknown));
        }
        let backward_error = matrix.backward_error(&x, b);
        if backward_error <= MAX_BACKWARD_ERROR {
            Ok(Solution { x, backward_error })
        } else {
            Err(Error::Singular)
        }
    }
}

impl Equilibrated {
    fn new(matrix: SparseMatrix) -> Result<Self, Error<usize>> {
        let Matching { rows, scales } = largest_diagonal(&matrix).ok_or(Error::Singular)?;
        let arc_count = matrix.rows.items().len() - matrix.size();
        let arcs = Vec::with_capacity(arc_count).into();
        let mut digraph = Digraph { vertex_count: matrix.size(), arcs };
        let mut diagonal: IdVec<VertexId, f64> = Vec::with_capacity(matrix.size()).into();
        let mut weights = Vec::with_capacity(arc_count);
        for (head, &row) in rows.enumerated() {
            let entries =
                matrix.rows[row].iter().map(|&(column, value)| (column, value * scales[column]));
            let (_, own) = entries
                .clone()
                .find(|entry| entry.0 == head)
                .expect("the matched entry is in its row");
            diagonal.push(own);
            for (tail, value) in entries.filter(|entry| entry.0 != head) {
                digraph.arcs.push(Ends { tail, head });
                weights.push(-value / own);
            }
        }
        let planned = choose::plan_for_matrix(&Shape::of(digraph))?;
        let equations = PlannedEquations { planned, weights };
        Ok(Self { matrix, rows, scales, diagonal, equations })
    }

    /// Refinement converges on an arbitrary right-hand side only if the matrix is regular and the
    /// factors are good.
    fn is_solved_by(&self, factored: &Factored) -> bool {
        let mut b = alloc::vec![0.0; self.matrix.size()];
        for (unknown, row) in self.rows.enumerated() {
            let scattered = FxBuildHasher.hash_one(unknown.index().wrapping_pow(2)) as u16;
            b[row.index()] = self.diagonal[unknown] * (0.5 + f64::from(scattered) / 65536.0);
        }
        let x = self.approximate(factored, &b);
        let residual = self.matrix.residual(&x, &b);
        let missed =
            self.rows.enumerated().map(|(at, row)| residual[row.index()] / self.diagonal[at]);
        let (x, converged) =
            if norm(missed) <= CONVERGED { (x, true) } else { self.refine(factored, &b, x) };
        converged && self.scaled_norm(&x) < MAX_MAGNIFICATION
    }

    fn approximate(&self, factored: &Factored, b: &[f64]) -> Vec<f64> {
        let constants = self.rows.enumerated().map(|(at, row)| b[row.index()] / self.diagonal[at]);
        let mut x: Vec<f64> = factored.solve(&self.equations, constants.collect()).into();
        x.iter_mut().zip(self.scales.iter()).for_each(|(x, scale)| *x *= scale);
        x
    }

    /// A better solution than `x`, and whether it converged.
    fn refine(&self, factored: &Factored, b: &[f64], mut x: Vec<f64>) -> (Vec<f64>, bool) {
        let mut last = self.scaled_norm(&x);
        for _ in 0..MAX_REFINEMENTS {
            let correction = self.approximate(factored, &self.matrix.residual(&x, b));
            let size = self.scaled_norm(&correction);
            if size.is_nan() || size >= last / 2.0 {
                break;
            }
            x.iter_mut().zip(correction).for_each(|(x, correction)| *x += correction);
            // Corrections shrink at a steady rate, so the next can be foreseen.
            let next = size * (size / last);
            last = size;
            if size.min(FORESIGHT * next) <= f64::EPSILON * self.scaled_norm(&x) {
                return (x, true);
            }
        }
        let converged = last <= CONVERGED * self.scaled_norm(&x);
        (x, converged)
    }

    fn scaled_norm(&self, x: &[f64]) -> f64 {
        norm(ids(x.len()).map(|unknown: VertexId| x[unknown.index()] / self.scales[unknown]))
    }
}
