use alloc::vec::Vec;
use core::ops::{Index, IndexMut};

use crate::{ClosedSemiring, Interruption, Laws, Semiring, Undefined};

/// Square matrices over an algebra. They track a small state along each path, such as its parity or
/// the state of an automaton. A product or a star takes `size³` operations.
#[derive(Clone, Copy, Debug)]
pub struct Matrices<A> {
    algebra: A,
    size: usize,
}

/// A value of [`Matrices`], indexed by `(row, column)`. An index outside it panics.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Matrix<T> {
    size: usize,
    cells: Vec<T>,
}

impl<T> Matrix<T> {
    /// The matrix with `cell(row, column)` in each place.
    pub fn from_fn(size: usize, mut cell: impl FnMut(usize, usize) -> T) -> Self {
        Self {
            size,
            cells: (0..size * size).map(|index| cell(index / size, index % size)).collect(),
        }
    }
}

impl<T> Index<(usize, usize)> for Matrix<T> {
    type Output = T;

    fn index(&self, (row, column): (usize, usize)) -> &T {
        &self.cells[row * self.size..][..self.size][column]
    }
}

impl<T> IndexMut<(usize, usize)> for Matrix<T> {
    fn index_mut(&mut self, (row, column): (usize, usize)) -> &mut T {
        &mut self.cells[row * self.size..][..self.size][column]
    }
}

impl<A> Matrices<A> {
    /// Matrices of `size` rows and columns.
    pub const fn new(algebra: A, size: usize) -> Self {
        Self { algebra, size }
    }
}

impl<A: Semiring> Semiring for Matrices<A> {
    type Value = Matrix<A::Value>;
    const LAWS: Laws = A::LAWS.shared_with(Laws::IDEMPOTENT);
    const EQUALITY_IS_COMPLETE: bool = A::EQUALITY_IS_COMPLETE;

    fn zero(&self) -> Self::Value {
        Matrix::from_fn(self.size, |_, _| self.algebra.zero())
    }

    fn one(&self) -> Self::Value {
        Matrix::from_fn(self.size, |row, column| {
            if row == column { self.algebra.one() } else { self.algebra.zero() }
        })
    }

    fn add(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        Matrix::from_fn(self.size, |row, column| {
            self.algebra.add(&a[(row, column)], &b[(row, column)])
        })
    }

    fn mul(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        let mut product = self.zero();
        self.add_product(&mut product, a, b);
        product
    }

    fn add_product(&self, sum: &mut Self::Value, a: &Self::Value, b: &Self::Value) {
        for (row, middle) in
            (0..self.size).flat_map(|row| (0..self.size).map(move |middle| (row, middle)))
        {
            for column in 0..self.size {
                self.algebra.add_product(
                    &mut sum[(row, column)],
                    &a[(row, middle)],
                    &b[(middle, column)],
                );
            }
        }
    }

    fn add_assign(&self, sum: &mut Self::Value, term: &Self::Value) {
        for (sum, term) in sum.cells.iter_mut().zip(&term.cells) {
            self.algebra.add_assign(sum, term);
        }
    }

    fn add_and_compare(&self, sum: &mut Self::Value, term: &Self::Value) -> Option<bool> {
        let mut has_changed = Some(false);
        for (sum, term) in sum.cells.iter_mut().zip(&term.cells) {
            let cell = self.algebra.add_and_compare(sum, term);
            has_changed = has_changed.zip(cell).map(|(before, cell)| before | cell);
        }
        has_changed
    }

    fn is_zero(&self, value: &Self::Value) -> bool {
        value.cells.iter().all(|cell| self.algebra.is_zero(cell))
    }

    fn checkpoint(&self) -> Result<(), Interruption> {
        self.algebra.checkpoint()
    }

    #[inline]
    fn has_overflowed(&self, value: &Self::Value) -> bool {
        value.cells.iter().any(|cell| self.algebra.has_overflowed(cell))
    }

    fn validate(&self, value: &Self::Value) -> Result<(), Undefined> {
        if value.size != self.size {
            return Err(Undefined::new("the matrix has the wrong size"));
        }
        value.cells.iter().try_for_each(|cell| self.algebra.validate(cell))
    }
}

impl<A: ClosedSemiring> ClosedSemiring for Matrices<A> {
    /// Kleene's algorithm. Over a field it does not pivot, so it can fail on an invertible `1 − a`.
    fn star(&self, a: &Self::Value) -> Result<Self::Value, Undefined> {
        let mut paths = a.clone();
        for pivot in 0..self.size {
            let cycles = self.algebra.star(&paths[(pivot, pivot)])?;
            let arriving: Vec<_> =
                (0..self.size).map(|row| self.algebra.mul(&paths[(row, pivot)], &cycles)).collect();
            paths = Matrix::from_fn(self.size, |row, column| {
                self.algebra.add(
                    &paths[(row, column)],
                    &self.algebra.mul(&arriving[row], &paths[(pivot, column)]),
                )
            });
        }
        Ok(self.add(&self.one(), &paths))
    }
}
