//! What paths do to the variables, as a span of matrices (Müller-Olm and Seidl 2005).

use alloc::collections::BTreeMap;
use alloc::sync::Arc;
use alloc::vec::Vec;

use super::linear::{CONSTANT, Coordinate, Linear, coordinate, variable_at};
use super::space::{Space, States};
use super::span::Span;
use super::vector::Vector;
use crate::algebras::{ClosedSemiring, Laws, Semiring, Undefined};

/// A matrix by row and column, written as a multiple of the identity plus a change. So it has entries only
/// for the variables that are assigned. The multiple stands at [`IDENTITY`], and is the only entry of its row.
pub(super) type Matrix = Vector<(Coordinate, Coordinate)>;

pub(super) const IDENTITY: (Coordinate, Coordinate) = (CONSTANT, CONSTANT);

/// What a set of paths does to the variables. Each path is an affine map, and this is their span, which
/// loses no affine relation. Cloning is O(1).
#[derive(Clone, Debug)]
pub struct Transformer(Arc<[Matrix]>);

impl PartialEq for Transformer {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0 || self.span() == other.span()
    }
}

impl Eq for Transformer {}

impl Transformer {
    /// It changes nothing.
    pub fn identity() -> Self {
        Self::of([Matrix::unit(IDENTITY)])
    }

    /// Assigns to some variables at once, as block arguments or phis do. `None` is an unknown value. If a
    /// variable comes twice, the later value stands.
    pub fn assign(assignments: impl IntoIterator<Item = (u32, Option<Linear>)>) -> Self {
        let mut entries = alloc::vec![(IDENTITY, 1)];
        let mut unknowns = Vec::new();
        for (variable, value) in BTreeMap::from_iter(assignments) {
            let row = coordinate(variable);
            entries.push(((row, row), -1));
            match value {
                Some(value) => {
                    entries
                        .extend(value.0.entries().iter().map(|&(column, it)| ((row, column), it)));
                }
                // It is 0, or 1 more, or 2 more, and so on.
                None => unknowns.push(Matrix::unit((row, CONSTANT))),
            }
        }
        Self::of([Matrix::sum_of(entries)].into_iter().chain(unknowns))
    }

    /// This, and then `next`.
    #[must_use]
    pub fn then(&self, next: &Self) -> Self {
        let mut span = Span::default();
        for later in next.matrices() {
            for earlier in self.matrices() {
                // Only the first row of a span has a multiple of the identity, and an unknown value reads
                // nothing else.
                if earlier.get(IDENTITY) == 0 && reads_no_variable(later) {
                    break;
                }
                span.insert(product(earlier, later));
            }
        }
        Self::from_span(span)
    }

    /// The same, but the variables that `is_restored` accepts end as they began. That is what a call does to
    /// the caller's locals.
    #[must_use]
    pub fn restoring(&self, is_restored: impl Fn(u32) -> bool) -> Self {
        let is_kept = |row| row == CONSTANT || !is_restored(variable_at(row));
        Self::of(self.matrices().iter().map(|matrix| {
            Matrix::sum_of(matrix.entries().iter().copied().filter(|&((row, _), _)| is_kept(row)))
        }))
    }

    /// Takes the states of `space` along the paths.
    pub fn apply(&self, space: &mut Space) {
        let Some((first, others)) = self.matrices().split_first().filter(|_| !space.is_empty())
        else {
            *space = Space::default();
            return;
        };
        debug_assert_eq!(first.get(IDENTITY), 1, "a path is the identity plus a change");
        let mut entries = self.matrices().iter().flat_map(Matrix::entries);
        let last = space.last;
        match &mut space.states {
            States::Sparse(span) => self.apply_sparse(span, last),
            States::Dense(dense) if entries.all(|&((row, column), _)| row.max(column) <= last) => {
                dense.apply(first, others);
            }
            States::Dense(dense) => {
                let mut span = dense.to_span();
                self.apply_sparse(&mut span, last);
                space.states = States::Sparse(span);
            }
        }
    }

    /// `span` follows the coordinates up to `last`. Neither it nor the transformer is empty.
    fn apply_sparse(&self, span: &mut Span<Coordinate>, last: Coordinate) {
        let first = &self.matrices()[0];
        let others = &self.matrices()[1..];
        let mut images = smallvec::SmallVec::<[_; 4]>::new();
        for matrix in others {
            let rows = span.rows();
            let read = if reads_no_variable(matrix) { &rows[..1] } else { rows };
            images.extend(read.iter().map(|state| change(matrix, state, last)));
        }
        // A variable that the space does not follow may have any value.
        for matrix in self.matrices() {
            for &((_, column), _) in matrix.entries().iter().filter(|entry| entry.0.1 > last) {
                images.push(change(matrix, &Vector::unit(column), last));
            }
        }

        // A state that has none of these bits is not changed.
        let bit = |coordinate: Coordinate| 1u64 << (coordinate % 64);
        let read = first.entries()[1..].iter().fold(0, |read, entry| read | bit(entry.0.1));
        if read != 0 {
            span.map(|state| {
                let may_change = state.entries().iter().any(|entry| read & bit(entry.0) != 0);
                may_change.then(|| state.plus_multiple(1, &change(first, state, last)))
            });
        }
        for image in images {
            span.insert(image);
        }
    }

    /// The first is that of some path, and the others are differences between paths.
    pub(super) fn matrices(&self) -> &[Matrix] {
        &self.0
    }

    fn of(matrices: impl IntoIterator<Item = Matrix>) -> Self {
        Self::from_span(Span::of(matrices))
    }

    fn from_span(span: Span<(Coordinate, Coordinate)>) -> Self {
        Self(span.into_rows().into())
    }

    fn span(&self) -> Span<(Coordinate, Coordinate)> {
        Span::from_rows(self.0.to_vec())
    }
}

pub(super) fn reads_no_variable(matrix: &Matrix) -> bool {
    matrix.entries().iter().all(|&((row, column), _)| row != CONSTANT && column == CONSTANT)
}

/// The rows of the change, each with its entries.
pub(super) fn changed_rows(
    matrix: &Matrix,
) -> impl Iterator<Item = &[((Coordinate, Coordinate), i64)]> {
    let rows = matrix.entries().chunk_by(|a, b| a.0.0 == b.0.0);
    rows.filter(|row| row[0].0 != IDENTITY)
}

/// The product of the matrix's change and `state`, up to the coordinate `last`.
#[inline]
fn change(matrix: &Matrix, state: &Vector<Coordinate>, last: Coordinate) -> Vector<Coordinate> {
    let mut image = Vector::zero();
    for row in changed_rows(matrix).take_while(|row| row[0].0.0 <= last) {
        let products =
            row.iter().map(|&((_, column), value)| value.wrapping_mul(state.get(column)));
        image.push(row[0].0.0, products.fold(0, i64::wrapping_add));
    }
    image
}

/// `(bI + B)(aI + A) = abI + bA + aB + BA`.
fn product(earlier: &Matrix, later: &Matrix) -> Matrix {
    let a = earlier.get(IDENTITY);
    let b = later.get(IDENTITY);
    let mut entries = Vec::new();
    for &((row, middle), factor) in changed_rows(later).flatten() {
        entries.push(((row, middle), factor.wrapping_mul(a)));
        if middle != CONSTANT {
            let start = earlier.entries().partition_point(|entry| entry.0.0 < middle);
            let read = earlier.entries()[start..].iter().take_while(|entry| entry.0.0 == middle);
            entries.extend(read.map(|&((_, column), it)| ((row, column), it.wrapping_mul(factor))));
        }
    }
    Matrix::sum_of(entries).plus_multiple(b, earlier)
}

/// The algebra of [`Transformer`]s. It distributes and has a true star, so every solver takes it, and finds
/// every affine relation between the variables before a set of paths and after.
///
/// With k variables that are assigned or read, a value may have k² matrices. That is rare, but for facts at
/// blocks [`relations`](super::relations) is much quicker.
#[derive(Clone, Copy, Debug, Default)]
pub struct Transformers;

impl Semiring for Transformers {
    type Value = Transformer;
    const LAWS: Laws = Laws::IDEMPOTENT;

    fn zero(&self) -> Transformer {
        Transformer::of([])
    }

    fn one(&self) -> Transformer {
        Transformer::identity()
    }

    fn add(&self, a: &Transformer, b: &Transformer) -> Transformer {
        let mut sum = a.clone();
        self.add_assign(&mut sum, b);
        sum
    }

    fn mul(&self, a: &Transformer, b: &Transformer) -> Transformer {
        a.then(b)
    }

    fn add_assign(&self, sum: &mut Transformer, term: &Transformer) {
        self.add_and_compare(sum, term);
    }

    fn add_and_compare(&self, sum: &mut Transformer, term: &Transformer) -> Option<bool> {
        let mut span = sum.span();
        let has_grown = span.join(term.matrices());
        if has_grown {
            *sum = Transformer::from_span(span);
        }
        Some(has_grown)
    }

    fn is_zero(&self, value: &Transformer) -> bool {
        value.matrices().is_empty()
    }
}

impl ClosedSemiring for Transformers {
    fn star(&self, round: &Transformer) -> Result<Transformer, Undefined> {
        // A span can grow only so often, and a product that adds nothing need not be extended.
        let mut span = Span::of([Matrix::unit(IDENTITY)]);
        let mut unextended = alloc::vec![Matrix::unit(IDENTITY)];
        while let Some(earlier) = unextended.pop() {
            for later in round.matrices() {
                let longer = product(&earlier, later);
                if span.insert(longer.clone()) {
                    unextended.push(longer);
                }
            }
        }
        Ok(Transformer::from_span(span))
    }
}
