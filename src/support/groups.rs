use alloc::vec;
use alloc::vec::Vec;
use core::marker::PhantomData;
use core::ops::{Index, Range};

use super::Id;

/// A list of items for each key, stored end to end (compressed sparse rows).
#[derive(Clone, Debug)]
pub(crate) struct Groups<K, T> {
    starts: Vec<u32>,
    items: Vec<T>,
    key: PhantomData<fn(K)>,
}

impl<K: Id, T: Copy> Groups<K, T> {
    /// Sorts `pairs` by key in linear time. Each list keeps the order of `pairs`.
    #[inline]
    pub(crate) fn new(key_count: usize, pairs: impl Iterator<Item = (K, T)> + Clone) -> Self {
        // Counts sit two places on, so that the cursors of the last pass end up as the starts.
        let mut starts = vec![0u32; key_count + 2];
        let (mut is_sorted, mut last) = (true, 0);
        pairs.clone().for_each(|(key, _)| {
            starts[key.index() + 2] += 1;
            is_sorted &= core::mem::replace(&mut last, key.index()) <= key.index();
        });
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let Some((_, filler)) = pairs.clone().next().filter(|_| !is_sorted) else {
            let mut items = Vec::with_capacity(total as usize);
            items.extend(pairs.map(|(_, item)| item));
            starts.remove(0);
            return Self::from_parts(starts, items);
        };
        let mut items = vec![filler; total as usize];
        pairs.for_each(|(key, item)| {
            let cursor = &mut starts[key.index() + 1];
            items[*cursor as usize] = item;
            *cursor += 1;
        });
        starts.pop();
        Self::from_parts(starts, items)
    }

    /// Keeps the items for which `keep(key, item, kept)` holds. `kept` is all that has been kept so
    /// far, of every key, and may be changed.
    #[inline]
    pub(crate) fn retain(&mut self, mut keep: impl FnMut(K, T, &mut [T]) -> bool) {
        let (mut start, mut len) = (0, 0);
        for (key, end) in self.starts[1..].iter_mut().enumerate() {
            for index in start..*end as usize {
                let item = self.items[index];
                let is_kept = keep(K::new(key), item, &mut self.items[..len]);
                self.items[len] = item;
                len += usize::from(is_kept);
            }
            start = core::mem::replace(end, len as u32) as usize;
        }
        self.items.truncate(len);
    }
}

impl<K: Id, T> Groups<K, T> {
    /// List `k` is `items[starts[k]..starts[k + 1]]`.
    pub(crate) fn from_parts(starts: Vec<u32>, items: Vec<T>) -> Self {
        debug_assert_eq!(starts.last().map(|&end| end as usize), Some(items.len()));
        Self { starts, items, key: PhantomData }
    }

    #[cfg(feature = "std")]
    pub(crate) fn map<U>(&self, convert: impl FnMut(&T) -> U) -> Groups<K, U> {
        Groups::from_parts(self.starts.clone(), self.items.iter().map(convert).collect())
    }

    #[inline(always)]
    pub(crate) fn key_count(&self) -> usize {
        self.starts.len() - 1
    }

    /// Where the list of `key` lies in [`items`](Self::items).
    #[inline(always)]
    pub(crate) fn range(&self, key: K) -> Range<usize> {
        let bounds = &self.starts[key.index()..key.index() + 2];
        bounds[0] as usize..bounds[1] as usize
    }

    /// For lists that have been kept, and are about to be read.
    #[inline(always)]
    pub(crate) fn prefetch(&self) {
        super::prefetch(&self.starts);
        super::prefetch(&self.items);
    }

    #[inline(always)]
    pub(crate) fn items(&self) -> &[T] {
        &self.items
    }
}

impl<K: Id, T> Index<K> for Groups<K, T> {
    type Output = [T];

    #[inline(always)]
    fn index(&self, key: K) -> &[T] {
        &self.items[self.range(key)]
    }
}
