//! Dijkstra's algorithm as one writes it for speed: flat arrays, and a binary heap of packed keys.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use semipath_testkit::roads::Roads;

pub struct Dijkstra {
    pub starts: Vec<u32>,
    /// `(head, length)`, by tail.
    pub arcs: Vec<(u32, u32)>,
}

impl Dijkstra {
    pub fn new(roads: &Roads) -> Self {
        let mut edges = roads.edges.clone();
        edges.sort_by_key(|edge| edge.0);
        let starts = (0..=roads.count as u32)
            .map(|tail| edges.partition_point(|edge| edge.0 < tail) as u32)
            .collect();
        Self { starts, arcs: edges.iter().map(|&(_, head, length)| (head, length)).collect() }
    }

    #[inline]
    pub fn arcs_from(&self, tail: u32) -> &[(u32, u32)] {
        &self.arcs[self.starts[tail as usize] as usize..self.starts[tail as usize + 1] as usize]
    }

    pub fn distances(&self, source: u32) -> Vec<u32> {
        let mut distances = vec![u32::MAX; self.starts.len() - 1];
        distances[source as usize] = 0;
        let mut heap = BinaryHeap::from([Reverse(u64::from(source))]);
        while let Some(Reverse(key)) = heap.pop() {
            let (distance, vertex) = ((key >> 32) as u32, key as u32 as usize);
            if distance > distances[vertex] {
                continue;
            }
            for &(head, length) in self.arcs_from(vertex as u32) {
                if distance + length < distances[head as usize] {
                    distances[head as usize] = distance + length;
                    heap.push(Reverse(u64::from(distance + length) << 32 | u64::from(head)));
                }
            }
        }
        distances
    }
}
