use alloc::vec::Vec;
use core::array;
use core::ops::{Index, IndexMut, Range};

use super::kernels::{TILE_COLUMNS, TILE_ROWS, add_row, add_tile_product};
use crate::algebras::{Interruption, Laws, Semiring};
use crate::support::{ALIGNMENT_SLACK, aligned_start, vectorized};

/// The pivots that are applied to the rest of the matrix together.
const PANEL: usize = 64;

/// A square matrix, indexed by `(row, column)`. One larger than a panel is padded with zeros to
/// whole tiles.
pub(in crate::engine::eliminate) struct Square<T> {
    size: usize,
    stride: usize,
    cells: Vec<T>,
}

/// Cells from `start`, which is on a cache line.
struct Packed<T> {
    cells: Vec<T>,
    start: usize,
}

impl<T: Clone> Square<T> {
    pub(in crate::engine::eliminate) fn new(
        algebra: &impl Semiring<Value = T>,
        size: usize,
    ) -> Self {
        let stride = if size <= PANEL { size } else { size.next_multiple_of(TILE_COLUMNS) };
        Self { size, stride, cells: alloc::vec![algebra.zero(); stride * stride] }
    }

    /// The cells by rows, and the length of a row.
    pub(super) fn into_cells(self) -> (Vec<T>, usize) {
        (self.cells, self.stride)
    }

    /// Replaces the matrix by its star, by Gauss-Jordan elimination.
    pub(super) fn close<A: Semiring<Value = T>>(
        &mut self,
        algebra: &A,
        mut star: impl FnMut(&T, usize) -> T,
    ) -> Result<(), Interruption> {
        let all = 0..self.stride;
        for panel in self.panels() {
            self.close_panel(algebra, panel.clone(), &mut star)?;
            if panel == all {
                break;
            }
            let others = [0..panel.start, panel.end..self.stride];
            let closed = self.pack_left(panel.clone(), panel.clone());
            for columns in others.clone() {
                let right = self.pack_right(panel.clone(), columns.clone());
                self.clear(algebra, panel.clone(), columns.clone());
                self.add_product(algebra, panel.clone(), columns, &closed, &right)?;
            }
            let right = self.pack_right(panel.clone(), all.clone());
            for rows in others {
                let left = self.pack_left(rows.clone(), panel.clone());
                self.clear(algebra, rows.clone(), panel.clone());
                self.add_product(algebra, rows, all.clone(), &left, &right)?;
            }
        }
        Ok(())
    }

    fn close_panel<A: Semiring<Value = T>>(
        &mut self,
        algebra: &A,
        panel: Range<usize>,
        star: &mut impl FnMut(&T, usize) -> T,
    ) -> Result<(), Interruption> {
        vectorized::<T, _>(
            #[inline(always)]
            || {
                for pivot in panel.start..panel.end.min(self.size) {
                    let cycles = star(&self[(pivot, pivot)], pivot);
                    self[(pivot, pivot)] = algebra.one();
                    for column in panel.clone() {
                        self[(pivot, column)] = algebra.mul(&cycles, &self[(pivot, column)]);
                    }
                    for row in panel.clone().filter(|&row| row != pivot) {
                        let factor = core::mem::replace(&mut self[(row, pivot)], algebra.zero());
                        self.add_row(algebra, row, &factor, pivot, panel.clone());
                        algebra.checkpoint()?;
                    }
                }
                algebra.checkpoint()
            },
        )
    }

    /// Leaves the tags of a [block](crate::engine::eliminate::block): stars on the diagonal, ups above it and
    /// downs below. Each cell takes its terms in the order of the pivots, as in sparse elimination.
    /// `star` is given each row once that is complete, with its index.
    pub(in crate::engine::eliminate) fn eliminate<A: Semiring<Value = T>>(
        &mut self,
        algebra: &A,
        mut star: impl FnMut(&[T], usize) -> T,
    ) -> Result<(), Interruption> {
        for panel in self.panels() {
            vectorized::<T, _>(
                #[inline(always)]
                || {
                    for row in panel.start..self.size {
                        let end = if panel.contains(&row) { self.stride } else { panel.end };
                        for pivot in panel.start..panel.end.min(row) {
                            if !A::LAWS.contains(Laws::ABSORPTIVE) {
                                self[(row, pivot)] =
                                    algebra.mul(&self[(row, pivot)], &self[(pivot, pivot)]);
                            }
                            self.add_row(
                                algebra,
                                row,
                                &self[(row, pivot)].clone(),
                                pivot,
                                pivot + 1..end,
                            );
                            algebra.checkpoint()?;
                        }
                        if panel.contains(&row) {
                            self[(row, row)] =
                                star(&self.cells[row * self.stride..][..self.size], row);
                        }
                    }
                    algebra.checkpoint()
                },
            )?;
            let rest = panel.end..self.stride;
            let (left, right) =
                (self.pack_left(rest.clone(), panel.clone()), self.pack_right(panel, rest.clone()));
            self.add_product(algebra, rest.clone(), rest, &left, &right)?;
        }
        Ok(())
    }

    fn panels(&self) -> impl Iterator<Item = Range<usize>> + use<T> {
        let stride = self.stride;
        (0..stride).step_by(PANEL).map(move |start| start..stride.min(start + PANEL))
    }

    #[inline(always)]
    fn add_row(
        &mut self,
        algebra: &impl Semiring<Value = T>,
        row: usize,
        factor: &T,
        pivot: usize,
        columns: Range<usize>,
    ) {
        let span = |row: usize| row * self.stride + columns.start..row * self.stride + columns.end;
        let [sums, terms] =
            self.cells.get_disjoint_mut([span(row), span(pivot)]).expect("two distinct rows");
        add_row(algebra, sums, factor, terms);
    }

    fn clear(
        &mut self,
        algebra: &impl Semiring<Value = T>,
        rows: Range<usize>,
        columns: Range<usize>,
    ) {
        rows.for_each(|row| self.cells[row * self.stride..][columns.clone()].fill(algebra.zero()));
    }

    /// A copy of some cells, in strips of one tile's rows.
    fn pack_left(&self, rows: Range<usize>, columns: Range<usize>) -> Vec<[T; TILE_ROWS]> {
        let mut packed = Vec::with_capacity(rows.len() / TILE_ROWS * columns.len());
        for first in rows.step_by(TILE_ROWS) {
            packed.extend(
                columns
                    .clone()
                    .map(|column| array::from_fn(|row| self[(first + row, column)].clone())),
            );
        }
        packed
    }

    /// A copy of some cells, in strips of one tile's columns.
    fn pack_right(&self, rows: Range<usize>, columns: Range<usize>) -> Packed<T> {
        let mut cells = Vec::with_capacity(columns.len() * rows.len() + ALIGNMENT_SLACK);
        let start = aligned_start(&cells);
        cells.resize(start, self.cells[0].clone());
        for first in columns.step_by(TILE_COLUMNS) {
            rows.clone().for_each(|row| {
                cells.extend_from_slice(&self.cells[row * self.stride + first..][..TILE_COLUMNS])
            });
        }
        Packed { cells, start }
    }

    fn add_product(
        &mut self,
        algebra: &impl Semiring<Value = T>,
        rows: Range<usize>,
        columns: Range<usize>,
        left: &[[T; TILE_ROWS]],
        right: &Packed<T>,
    ) -> Result<(), Interruption> {
        let Some(depth) = (left.len() * TILE_ROWS).checked_div(rows.len()) else { return Ok(()) };
        let (right, stride) =
            (right.cells[right.start..].as_chunks().0, self.stride / TILE_COLUMNS);
        let strips = self.cells.as_chunks_mut::<TILE_COLUMNS>().0
            [rows.start * stride..rows.end * stride]
            .chunks_exact_mut(TILE_ROWS * stride);
        vectorized::<T, _>(
            #[inline(always)]
            || {
                for (strip, left) in strips.zip(left.chunks_exact(depth)) {
                    for (column, right) in
                        (columns.start / TILE_COLUMNS..).zip(right.chunks_exact(depth))
                    {
                        let tile =
                            strip.get_disjoint_mut([0, 1, 2, 3].map(|row| row * stride + column));
                        add_tile_product(algebra, tile.expect("distinct rows"), left, right);
                        algebra.checkpoint()?;
                    }
                }
                Ok(())
            },
        )
    }
}

impl<T> Index<(usize, usize)> for Square<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, (row, column): (usize, usize)) -> &T {
        &self.cells[row * self.stride + column]
    }
}

impl<T> IndexMut<(usize, usize)> for Square<T> {
    #[inline(always)]
    fn index_mut(&mut self, (row, column): (usize, usize)) -> &mut T {
        &mut self.cells[row * self.stride + column]
    }
}
