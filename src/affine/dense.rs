//! The span of some states of a few variables, as a square matrix. For those it is several times as quick as a
//! sparse [`Span`].

use alloc::vec::Vec;

use super::linear::{CONSTANT, Coordinate};
use super::span::Span;
use super::transformer::{Matrix, reads_no_variable};
use super::vector::{Vector, inverse};

/// The most coordinates. At about so many the two forms are equally quick.
pub(super) const MAX_WIDTH: usize = 20;

type Row = [i64; MAX_WIDTH];

/// Only the first row has a constant coordinate, and that is 1.
#[derive(Debug)]
pub(super) struct Dense {
    width: usize,
    /// At least `width` rows, end to end.
    entries: Vec<i64>,
    /// Whether they are in Howell's form, as in a [`Span`]. Row `i` is then zero, or has its pivot at `i`. Only a
    /// join needs that.
    is_reduced: bool,
}

impl Clone for Dense {
    fn clone(&self) -> Self {
        // With room for a row, since most blocks that add any add one.
        let mut entries = Vec::with_capacity(self.entries.len() + self.width);
        entries.extend_from_slice(&self.entries);
        Self { entries, ..*self }
    }

    fn clone_from(&mut self, other: &Self) {
        self.entries.clone_from(&other.entries);
        (self.width, self.is_reduced) = (other.width, other.is_reduced);
    }
}

impl Dense {
    pub(super) fn whole(width: usize) -> Self {
        let mut entries = alloc::vec![0; width * width];
        for pivot in entries.iter_mut().step_by(width + 1) {
            *pivot = 1;
        }
        Self { width, entries, is_reduced: true }
    }

    pub(super) fn to_span(&self) -> Span<Coordinate> {
        let sparse = |row: &[i64]| Vector::sum_of((CONSTANT..).zip(row.iter().copied()));
        Span::of(self.entries.chunks_exact(self.width).map(sparse))
    }

    /// Takes the states along the paths of a transformer, which must mention only their coordinates.
    pub(super) fn apply(&mut self, path: &Matrix, differences: &[Matrix]) {
        let width = self.width;
        let old_len = self.entries.len();
        for difference in differences {
            let read_len = if reads_no_variable(difference) { width } else { old_len };
            for start in (0..read_len).step_by(width) {
                let end = self.entries.len();
                self.entries.resize(end + width, 0);
                let (states, image) = self.entries.split_at_mut(end);
                add_change(image, difference.entries(), &states[start..]);
            }
            self.is_reduced = false;
        }

        let change = &path.entries()[1..];
        if !change.is_empty() {
            let mut before: Row = [0; MAX_WIDTH];
            for state in self.entries[..old_len].chunks_exact_mut(width) {
                for &((_, column), _) in change {
                    before[column as usize] = state[column as usize];
                }
                add_change(state, change, &before);
            }
            self.is_reduced = false;
        }
        if self.entries.len() > 2 * width * width {
            self.reduce();
        }
    }

    /// Tells whether the span grew. The widths must be equal.
    pub(super) fn join(&mut self, other: &Self) -> bool {
        self.reduce();
        let width = self.width;
        let mut has_grown = false;
        let mut vector: Row = [0; MAX_WIDTH];
        for (place, row) in other.entries.chunks_exact(width).enumerate() {
            // Most rows are in both, at the same place.
            let own = self.entries.get(place * width..(place + 1) * width);
            if own.is_none_or(|own| own.iter().zip(row).fold(0, |all, (a, b)| all | (a ^ b)) != 0) {
                vector[..width].copy_from_slice(row);
                has_grown |= insert(&mut self.entries, &mut vector[..width]);
            }
        }
        has_grown
    }

    fn reduce(&mut self) {
        if core::mem::replace(&mut self.is_reduced, true) {
            return;
        }
        // The rows that are out of place move to the end, and are inserted from there.
        let width = self.width;
        for place in 0..width {
            let row = &self.entries[place * width..][..width];
            let first = row.iter().position(|&entry| entry != 0);
            if first.is_some_and(|first| first != place || row[first] != 1) {
                self.entries.extend_from_within(place * width..(place + 1) * width);
                self.entries[place * width..][..width].fill(0);
            }
        }
        let (square, rest) = self.entries.split_at_mut(width * width);
        for vector in rest.chunks_exact_mut(width).rev() {
            insert(square, vector);
        }
        self.entries.truncate(width * width);
    }
}

#[inline]
fn add_change(sum: &mut [i64], change: &[((Coordinate, Coordinate), i64)], state: &[i64]) {
    for &((row, column), factor) in change {
        let term = factor.wrapping_mul(state[column as usize]);
        sum[row as usize] = sum[row as usize].wrapping_add(term);
    }
}

/// As [`Span::insert`], into a `square` that is reduced. It uses up `vector`.
#[inline]
fn insert(square: &mut [i64], vector: &mut [i64]) -> bool {
    let width = vector.len();
    let mut has_grown = false;
    for column in 0..width {
        if vector[column] == 0 {
            continue;
        }
        let rest = &mut vector[column..];
        let row = &mut square[column * (width + 1)..][..rest.len()];
        let twos = rest[0].trailing_zeros();
        if twos < row[0].trailing_zeros() {
            let odd = rest[0] >> twos;
            if odd != 1 {
                let factor = inverse(odd);
                for entry in rest.iter_mut() {
                    *entry = entry.wrapping_mul(factor);
                }
            }
            row.swap_with_slice(rest);
            has_grown = true;
        }
        // Where the row was empty, this multiple wipes out its new pivot.
        let multiple = match (rest[0], row[0].trailing_zeros()) {
            (0, 0) => break,
            (0, twos) => 1 << (i64::BITS - twos),
            (first, twos) => first >> twos,
        };
        for (entry, &subtracted) in rest.iter_mut().zip(&*row) {
            *entry = entry.wrapping_sub(subtracted.wrapping_mul(multiple));
        }
    }
    has_grown
}
