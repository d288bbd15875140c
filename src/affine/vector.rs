//! Sparse vectors modulo 2⁶⁴.

use core::cmp::Ordering;

use smallvec::SmallVec;

/// The entries that are not zero, in the order of their keys.
#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Vector<K>(SmallVec<[(K, i64); 2]>);

impl<K: Copy> Clone for Vector<K> {
    #[inline]
    fn clone(&self) -> Self {
        Self(SmallVec::from_slice(&self.0))
    }
}

impl<K: Copy + Ord> Vector<K> {
    pub(super) fn zero() -> Self {
        Self(SmallVec::new())
    }

    pub(super) fn unit(key: K) -> Self {
        Self(SmallVec::from_slice(&[(key, 1)]))
    }

    /// The sum of `entries`, which may be in any order and may repeat a key.
    pub(super) fn sum_of(entries: impl IntoIterator<Item = (K, i64)>) -> Self {
        let mut entries: SmallVec<[(K, i64); 2]> = entries.into_iter().collect();
        entries.sort_by_key(|entry| entry.0);
        entries.dedup_by(|later, kept| {
            let is_repeat = later.0 == kept.0;
            if is_repeat {
                kept.1 = kept.1.wrapping_add(later.1);
            }
            is_repeat
        });
        entries.retain(|entry| entry.1 != 0);
        Self(entries)
    }

    #[inline]
    pub(super) fn entries(&self) -> &[(K, i64)] {
        &self.0
    }

    #[inline]
    pub(super) fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub(super) fn get(&self, key: K) -> i64 {
        self.0.binary_search_by_key(&key, |entry| entry.0).map_or(0, |place| self.0[place].1)
    }

    pub(super) fn dot(&self, other: &Self) -> i64 {
        let products = self.0.iter().map(|&(key, value)| value.wrapping_mul(other.get(key)));
        products.fold(0, i64::wrapping_add)
    }

    /// Adds an entry whose key is greater than all that it has.
    #[inline]
    pub(super) fn push(&mut self, key: K, value: i64) {
        debug_assert!(self.0.last().is_none_or(|last| last.0 < key));
        if value != 0 {
            self.0.push((key, value));
        }
    }

    pub(super) fn scale(&mut self, factor: i64) {
        for entry in &mut self.0 {
            entry.1 = entry.1.wrapping_mul(factor);
        }
        // Only an even factor divides zero.
        if factor % 2 == 0 {
            self.0.retain(|entry| entry.1 != 0);
        }
    }

    /// `self + factor * other`.
    pub(super) fn plus_multiple(&self, factor: i64, other: &Self) -> Self {
        let mut own = self.entries();
        let mut others = other.entries();
        let mut sum = Self::zero();
        while let ([(key, value), own_rest @ ..], [(other_key, term), other_rest @ ..]) =
            (own, others)
        {
            match key.cmp(other_key) {
                Ordering::Less => {
                    sum.push(*key, *value);
                    own = own_rest;
                }
                Ordering::Greater => {
                    sum.push(*other_key, term.wrapping_mul(factor));
                    others = other_rest;
                }
                Ordering::Equal => {
                    sum.push(*key, value.wrapping_add(term.wrapping_mul(factor)));
                    (own, others) = (own_rest, other_rest);
                }
            }
        }
        for &(key, value) in own {
            sum.push(key, value);
        }
        for &(key, term) in others {
            sum.push(key, term.wrapping_mul(factor));
        }
        sum
    }
}

/// The number whose product with `odd` is 1.
pub(super) fn inverse(odd: i64) -> i64 {
    if odd == -1 {
        return odd;
    }
    // An odd number is its own inverse modulo 8, and each of Newton's steps doubles the bits that are right.
    let mut inverse = odd;
    for _ in 0..5 {
        inverse = inverse.wrapping_mul(2i64.wrapping_sub(odd.wrapping_mul(inverse)));
    }
    inverse
}
