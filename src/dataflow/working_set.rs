//! The set that a cursor carries through a block.

use alloc::sync::Arc;
use alloc::vec::Vec;
use core::hash::{Hash, Hasher};
use core::{fmt, iter, slice};

use hashbrown::{HashSet, hash_set};
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::items::Items;
use super::{Access, FactSet};
use crate::algebras::BitSet;

const WORD_BITS: usize = u64::BITS as usize;

/// With more facts, clearing a bit for each would cost more than hashing the few of a sparse solution.
const MOST_BITS_IF_SPARSE: usize = 1 << 15;

/// The set of a [`Cursor`](super::Cursor).
///
/// It has a bit for each fact of the analysis. If the facts are very many and the solution is sparse, it
/// takes memory only for its members.
#[derive(Clone)]
pub struct WorkingSet<T> {
    naming: Naming<T>,
    /// The members whose numbers fall within these words.
    words: Vec<u64>,
    /// Every other member.
    hashed: HashSet<T, FxBuildHasher>,
}

/// Which item each fact stands for.
#[derive(Clone)]
enum Naming<T> {
    /// `T` is `usize`, and this is the identity.
    Numbers(fn(usize) -> T),
    Items(Arc<Items<T>>),
}

impl<T: Copy + Eq + Hash> Naming<T> {
    #[inline]
    fn item(&self, fact: usize) -> T {
        match self {
            Self::Numbers(identity) => identity(fact),
            Self::Items(items) => items.by_number[fact],
        }
    }

    #[inline]
    fn fact(&self, item: T) -> Option<usize> {
        match self {
            Self::Numbers(_) => {
                let mut number = Number(0);
                item.hash(&mut number);
                Some(number.0)
            }
            Self::Items(items) => items.find(item),
        }
    }
}

/// Reads a `T` that is a `usize`. Unlike a function pointer, it is inlined and leaves the set covariant.
struct Number(usize);

impl Hasher for Number {
    #[inline]
    fn write_usize(&mut self, number: usize) {
        self.0 = number;
    }

    fn write(&mut self, _: &[u8]) {
        unreachable!("only a `usize` is its own number")
    }

    fn finish(&self) -> u64 {
        self.0 as u64
    }
}

impl WorkingSet<usize> {
    pub(super) fn of_numbers() -> Self {
        Self::empty(Naming::Numbers(|fact| fact))
    }
}

impl<T: Copy + Eq + Hash> WorkingSet<T> {
    /// Whether `item` is a member.
    #[inline]
    pub fn contains(&self, item: T) -> bool {
        match self.bit(item) {
            Some((word, bit)) => self.words[word] & bit != 0,
            None => self.has_hashed(item),
        }
    }

    /// The number of members, which it counts 64 facts at a time.
    pub fn len(&self) -> usize {
        let in_words: usize = self.words.iter().map(|word| word.count_ones() as usize).sum();
        in_words + self.hashed.len()
    }

    /// Whether there is no member.
    pub fn is_empty(&self) -> bool {
        self.hashed.is_empty() && self.words.iter().all(|&word| word == 0)
    }

    /// The members, in an order that only the input decides.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = T> {
        Members {
            naming: &self.naming,
            word: 0,
            first_fact: 0,
            later_words: self.words.iter().enumerate(),
            hashed: self.hashed.iter(),
            left: self.len(),
        }
    }

    /// Adds `item`.
    #[inline]
    pub fn insert(&mut self, item: T) {
        match self.bit(item) {
            Some((word, bit)) => self.words[word] |= bit,
            None => self.insert_hashed(item),
        }
    }

    /// Takes `item` out.
    #[inline]
    pub fn remove(&mut self, item: T) {
        match self.bit(item) {
            Some((word, bit)) => self.words[word] &= !bit,
            None => self.remove_hashed(item),
        }
    }

    /// Keeps the members that `keep` accepts.
    pub fn retain(&mut self, mut keep: impl FnMut(T) -> bool) {
        for (index, word) in self.words.iter_mut().enumerate() {
            for bit in BitSet::members_of(iter::once(*word)) {
                if !keep(self.naming.item(index * WORD_BITS + bit)) {
                    *word &= !(1 << bit);
                }
            }
        }
        self.hashed.retain(|&item| keep(item));
    }

    /// Turns the variables that are live after `accesses` into those that are live before them.
    pub fn step_back(&mut self, accesses: impl IntoIterator<Item = Access<T>>) {
        for access in SmallVec::<[_; 4]>::from_iter(accesses).into_iter().rev() {
            match access {
                Access::Read(variable) => self.insert(variable),
                Access::Write(variable) => self.remove(variable),
            }
        }
    }

    pub(super) fn of_items(items: &Arc<Items<T>>) -> Self {
        Self::empty(Naming::Items(Arc::clone(items)))
    }

    pub(super) fn is_of(&self, items: &Arc<Items<T>>) -> bool {
        matches!(&self.naming, Naming::Items(own) if Arc::ptr_eq(own, items))
    }

    /// Replaces the members by `facts`, in the memory that the set has.
    #[inline]
    pub(super) fn load(&mut self, facts: FactSet<'_>) {
        self.hashed.clear();
        if facts.is_sparse() && facts.fact_count() > MOST_BITS_IF_SPARSE {
            self.load_hashed(facts);
        } else {
            self.words.resize(facts.fact_count().div_ceil(WORD_BITS), 0);
            facts.copy_to(&mut self.words);
        }
    }

    fn empty(naming: Naming<T>) -> Self {
        Self { naming, words: Vec::new(), hashed: HashSet::default() }
    }

    /// The index of the word that has a bit for `item`, and that bit.
    #[inline]
    fn bit(&self, item: T) -> Option<(usize, u64)> {
        let fact = self.naming.fact(item)?;
        let word = fact / WORD_BITS;
        (word < self.words.len()).then_some((word, 1 << (fact % WORD_BITS)))
    }

    // Hashing stays out of line, so that the work on bits is small enough to inline.

    #[inline(never)]
    fn load_hashed(&mut self, facts: FactSet<'_>) {
        self.words.clear();
        // Clearing and listing take time for the capacity, which one large block must not set for all.
        self.hashed.shrink_to(4 * facts.len());
        self.hashed.extend(facts.iter().map(|fact| self.naming.item(fact)));
    }

    #[inline(never)]
    fn has_hashed(&self, item: T) -> bool {
        self.hashed.contains(&item)
    }

    #[inline(never)]
    fn insert_hashed(&mut self, item: T) {
        self.hashed.insert(item);
    }

    #[inline(never)]
    fn remove_hashed(&mut self, item: T) {
        self.hashed.remove(&item);
    }
}

impl<T: fmt::Debug> fmt::Debug for WorkingSet<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut set = f.debug_set();
        for fact in BitSet::members_of(self.words.iter().copied()) {
            match &self.naming {
                Naming::Numbers(_) => set.entry(&fact),
                Naming::Items(items) => set.entry(&items.by_number[fact]),
            };
        }
        set.entries(&self.hashed).finish()
    }
}

struct Members<'a, T> {
    naming: &'a Naming<T>,
    /// What is left of the word at hand, whose lowest bit stands for `first_fact`.
    word: u64,
    first_fact: usize,
    later_words: iter::Enumerate<slice::Iter<'a, u64>>,
    hashed: hash_set::Iter<'a, T>,
    left: usize,
}

impl<T: Copy + Eq + Hash> Iterator for Members<'_, T> {
    type Item = T;

    #[inline]
    fn next(&mut self) -> Option<T> {
        self.left = self.left.checked_sub(1)?;
        while self.word == 0 {
            let Some((index, &word)) = self.later_words.next() else {
                return self.hashed.next().copied();
            };
            self.word = word;
            self.first_fact = index * WORD_BITS;
        }
        let fact = self.first_fact + self.word.trailing_zeros() as usize;
        self.word &= self.word - 1;
        Some(self.naming.item(fact))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.left, Some(self.left))
    }
}

impl<T: Copy + Eq + Hash> ExactSizeIterator for Members<'_, T> {}
