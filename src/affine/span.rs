//! The linear combinations of some vectors modulo 2⁶⁴, in Howell's form.

use alloc::vec::Vec;
use core::mem::swap;

use super::vector::{Vector, inverse};

/// The rows are in the order of their first keys, which differ. The first entry of a row, its *pivot*, is a
/// power of two. A multiple of a row that wipes out its pivot is spanned by the later rows, so that plain
/// elimination can tell whether a vector belongs.
#[derive(Clone, Debug, Default)]
pub(super) struct Span<K: Copy> {
    rows: Vec<Vector<K>>,
}

impl<K: Copy + Ord> Span<K> {
    pub(super) fn of(vectors: impl IntoIterator<Item = Vector<K>>) -> Self {
        let mut span = Self { rows: Vec::new() };
        for vector in vectors {
            span.insert(vector);
        }
        span
    }

    /// `rows` must be those of a span.
    pub(super) fn from_rows(rows: Vec<Vector<K>>) -> Self {
        Self { rows }
    }

    pub(super) fn into_rows(self) -> Vec<Vector<K>> {
        self.rows
    }

    #[inline]
    pub(super) fn rows(&self) -> &[Vector<K>] {
        &self.rows
    }

    /// Tells whether the span grew.
    pub(super) fn insert(&mut self, mut vector: Vector<K>) -> bool {
        let mut has_grown = false;
        while let Some(&(key, first)) = vector.entries().first() {
            let twos = first.trailing_zeros();
            match self.find(key) {
                Ok(place) => {
                    let row = &mut self.rows[place];
                    if twos < pivot(row).trailing_zeros() {
                        make_pivot(&mut vector);
                        swap(row, &mut vector);
                        has_grown = true;
                    }
                    vector = eliminated(&vector, row);
                }
                Err(place) if twos == 0 => {
                    make_pivot(&mut vector);
                    self.rows.insert(place, vector);
                    return true;
                }
                Err(place) => {
                    make_pivot(&mut vector);
                    self.rows.insert(place, vector.clone());
                    vector.scale(1 << (i64::BITS - twos));
                    has_grown = true;
                }
            }
        }
        has_grown
    }

    /// Adds the rows of another span, and tells whether this one grew.
    pub(super) fn join(&mut self, others: &[Vector<K>]) -> bool {
        let mut has_grown = false;
        // Most rows are in both, so the two lists are walked side by side.
        let mut place = 0;
        for row in others {
            while self.rows.get(place).is_some_and(|own| first_key(own) < first_key(row)) {
                place += 1;
            }
            if self.rows.get(place) != Some(row) {
                has_grown |= self.insert(row.clone());
            }
        }
        has_grown
    }

    /// Replaces each row by its image, which is `None` for a row that stays as it is.
    #[inline]
    pub(super) fn map(&mut self, mut image: impl FnMut(&Vector<K>) -> Option<Vector<K>>) {
        let mut images = smallvec::SmallVec::<[_; 8]>::new();
        self.rows.retain(|row| {
            // A row with an even pivot relies on later ones, so it must be inserted afresh.
            let moved = image(row).or_else(|| (pivot(row) != 1).then(|| row.clone()));
            let stays = moved.is_none();
            if let Some(moved) = moved {
                images.push(moved);
            }
            stays
        });
        // Later rows first, since they tend to be short and to stay where they are put.
        while let Some(vector) = images.pop() {
            self.insert(vector);
        }
    }

    fn contains(&self, vector: &Vector<K>) -> bool {
        let mut rest = vector.clone();
        while let Some(&(key, first)) = rest.entries().first() {
            match self.find(key).map(|place| &self.rows[place]) {
                Ok(row) if first.trailing_zeros() >= pivot(row).trailing_zeros() => {
                    rest = eliminated(&rest, row);
                }
                _ => return false,
            }
        }
        true
    }

    #[inline]
    fn find(&self, key: K) -> Result<usize, usize> {
        self.rows.binary_search_by_key(&key, first_key)
    }
}

impl<K: Copy + Ord> PartialEq for Span<K> {
    fn eq(&self, other: &Self) -> bool {
        // The pivots give the number of vectors, so one span that contains the other is the same.
        let pivots = |span: &'_ Self| -> Vec<(K, i64)> {
            span.rows.iter().map(|row| row.entries()[0]).collect()
        };
        pivots(self) == pivots(other) && other.rows.iter().all(|row| self.contains(row))
    }
}

impl<K: Copy + Ord> Eq for Span<K> {}

#[inline]
fn first_key<K: Copy + Ord>(row: &Vector<K>) -> K {
    row.entries()[0].0
}

#[inline]
fn pivot<K: Copy + Ord>(row: &Vector<K>) -> i64 {
    row.entries()[0].1
}

/// Scales `vector` by an odd number, so that its first entry is a power of two.
#[inline]
fn make_pivot<K: Copy + Ord>(vector: &mut Vector<K>) {
    let first = pivot(vector);
    let odd = first >> first.trailing_zeros();
    if odd != 1 {
        vector.scale(inverse(odd));
    }
}

/// `vector` less the multiple of `row` that has the same first entry.
#[inline]
fn eliminated<K: Copy + Ord>(vector: &Vector<K>, row: &Vector<K>) -> Vector<K> {
    let multiple = pivot(vector) >> pivot(row).trailing_zeros();
    vector.plus_multiple(multiple.wrapping_neg(), row)
}
