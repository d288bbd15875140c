use alloc::vec::Vec;

use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

use super::Id;

/// Values for a few of many keys, at consecutive places.
#[derive(Clone, Debug)]
pub(crate) struct SparseValues<K, T> {
    entries: Vec<(K, T)>,
    places: Places,
}

#[derive(Clone, Debug)]
enum Places {
    /// Costs nothing to set up, for one use.
    Hashed(HashMap<u32, u32, FxBuildHasher>),
    /// A place counts only if its entry has the key, so clearing leaves this alone (Briggs and
    /// Torczon 1993).
    Direct(Vec<u32>),
}

impl<K, T> Default for SparseValues<K, T> {
    fn default() -> Self {
        Self { entries: Vec::new(), places: Places::Hashed(HashMap::default()) }
    }
}

impl<K: Id, T> SparseValues<K, T> {
    /// Drops the values, and prepares for many uses with keys below `key_count`.
    pub(crate) fn reset(&mut self, key_count: usize) {
        self.entries.clear();
        if !matches!(&self.places, Places::Direct(places) if places.len() >= key_count) {
            self.places = Places::Direct(alloc::vec![0; key_count]);
        }
    }

    #[inline]
    pub(crate) fn place(&self, key: K) -> Option<usize> {
        let place = match &self.places {
            Places::Hashed(places) => *places.get(&(key.index() as u32))?,
            Places::Direct(places) => places[key.index()],
        } as usize;
        (self.entries.get(place)?.0.index() == key.index()).then_some(place)
    }

    #[inline]
    pub(crate) fn get(&self, key: K) -> Option<&T> {
        Some(&self.entries[self.place(key)?].1)
    }

    /// Adds a key that is absent, and returns its place.
    #[inline]
    pub(crate) fn push(&mut self, key: K, value: T) -> usize {
        self.entries.push((key, value));
        self.index(self.entries.len() - 1);
        self.entries.len() - 1
    }

    #[inline]
    pub(crate) fn entries(&self) -> &[(K, T)] {
        &self.entries
    }

    #[inline]
    pub(crate) fn at_mut(&mut self, place: usize) -> &mut T {
        &mut self.entries[place].1
    }

    #[inline]
    pub(crate) fn swap(&mut self, first: usize, second: usize) {
        self.entries.swap(first, second);
        self.index(first);
        self.index(second);
    }

    pub(crate) fn truncate(&mut self, len: usize) {
        self.entries.truncate(len);
    }

    #[inline]
    fn index(&mut self, place: usize) {
        let key = self.entries[place].0.index();
        match &mut self.places {
            Places::Hashed(places) => _ = places.insert(key as u32, place as u32),
            Places::Direct(places) => places[key] = place as u32,
        }
    }
}
