use alloc::vec::Vec;
use core::hash::{BuildHasher, Hash};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

/// Stores each distinct node once, so that equal nodes have equal indices. A node comes after its
/// parts, and dropping the arena does not follow them.
#[derive(Clone, Debug)]
pub(super) struct Arena<N> {
    pub(super) nodes: Vec<N>,
    table: HashTable<usize>,
}

impl<N: Eq + Hash> Arena<N> {
    pub(super) fn new(first: impl IntoIterator<Item = N>) -> Self {
        let mut arena = Self { nodes: Vec::new(), table: HashTable::new() };
        first.into_iter().for_each(|node| _ = arena.intern(node));
        arena
    }

    pub(super) fn intern(&mut self, node: N) -> usize {
        let Self { nodes, table } = self;
        let entry = table.entry(
            FxBuildHasher.hash_one(&node),
            |&index| nodes[index] == node,
            |&index| FxBuildHasher.hash_one(&nodes[index]),
        );
        let index = *entry.or_insert(nodes.len()).get();
        if index == nodes.len() {
            nodes.push(node);
        }
        index
    }
}
