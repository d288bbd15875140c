//! The file's own ids of its vertices.

use std::borrow::Cow;
use std::hash::{BuildHasher, RandomState};
use std::prelude::rust_2024::*;

use hashbrown::HashTable;

use super::memory;

/// Texts stored end to end.
#[derive(Clone, Debug, Default)]
pub(super) struct Pool {
    text: String,
    ends: Vec<usize>,
}

impl Pool {
    pub(super) fn push(&mut self, text: &str) -> u32 {
        memory::push_str(&mut self.text, text);
        memory::push(&mut self.ends, self.text.len());
        self.ends.len() as u32 - 1
    }

    #[inline]
    pub(super) fn get(&self, index: u32) -> &str {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.text[start..self.ends[index as usize]]
    }
}

/// Numbers distinct texts in the order in which they first come.
#[derive(Clone, Debug, Default)]
pub(super) struct Interner {
    pool: Pool,
    /// Each number with the hash of its text, so that probing and growing seldom read the pool.
    table: HashTable<(u32, u32)>,
    /// Keyed at random, since the texts come from outside. No order depends on it.
    hasher: RandomState,
}

impl Interner {
    pub(super) fn intern(&mut self, text: &str) -> u32 {
        let Self { pool, table, hasher } = self;
        let hash = hasher.hash_one(text) as u32;
        if table.try_reserve(1, |&(_, hash)| widened(hash)).is_err() {
            memory::exhausted();
        }
        let entry = table.entry(
            widened(hash),
            |&(index, other)| other == hash && pool.get(index) == text,
            |&(_, hash)| widened(hash),
        );
        entry.or_insert_with(|| (pool.push(text), hash)).get().0
    }

    pub(super) fn find(&self, text: &str) -> Option<u32> {
        let hash = widened(self.hasher.hash_one(text) as u32);
        Some(self.table.find(hash, |&(index, _)| self.pool.get(index) == text)?.0)
    }

    pub(super) fn get(&self, index: u32) -> &str {
        self.pool.get(index)
    }

    pub(super) fn len(&self) -> usize {
        self.pool.ends.len()
    }
}

/// The table reads both ends of a hash.
fn widened(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

#[derive(Clone, Debug)]
pub(super) enum Names {
    /// Consecutive numbers, which take no memory.
    Numbered {
        first: usize,
        count: usize,
    },
    Listed(Interner),
}

impl Names {
    pub(super) fn len(&self) -> usize {
        match self {
            Self::Numbered { count, .. } => *count,
            Self::Listed(names) => names.len(),
        }
    }

    pub(super) fn get(&self, vertex: u32) -> Option<Cow<'_, str>> {
        ((vertex as usize) < self.len()).then(|| match self {
            Self::Numbered { first, .. } => (first + vertex as usize).to_string().into(),
            Self::Listed(names) => names.get(vertex).into(),
        })
    }

    pub(super) fn find(&self, name: &str) -> Option<u32> {
        match self {
            Self::Numbered { first, count } => name
                .parse::<usize>()
                .ok()?
                .checked_sub(*first)
                .filter(|index| index < count)
                .map(|index| index as u32),
            Self::Listed(names) => names.find(name),
        }
    }
}

/// The few of `names` that are most like `wanted`, whatever their letter case.
pub(super) fn nearest<'a>(wanted: &str, names: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let folded =
        |name: &str| name.chars().take(64).flat_map(char::to_lowercase).collect::<String>();
    let wanted = folded(wanted);
    let unlikeness = |name: &str| {
        let name = folded(name);
        (
            strsim::osa_distance(&wanted, &name).min(if name.contains(&wanted) {
                2
            } else {
                usize::MAX
            }),
            name.len(),
        )
    };
    let mut best = Vec::new();
    for name in names {
        best.push((unlikeness(name), name));
        best.sort_unstable();
        best.dedup();
        best.truncate(3);
    }
    best.into_iter().map(|(_, name)| name).collect()
}
