//! Road networks.

use semipath::graph::EdgeList;

pub const NEW_YORK: &str = "USA-road-d.NY.gr.gz";

/// Vertices count from 0, where the files count from 1.
pub struct Roads {
    pub count: usize,
    pub edges: Vec<(u32, u32, u32)>,
}

impl Roads {
    pub fn load(file: &str) -> Option<Self> {
        let mut roads = Self { count: 0, edges: Vec::new() };
        for line in crate::data::text(&format!("roads/{file}"))?.lines() {
            let numbers = || {
                line.split_whitespace().filter_map(|word| word.parse().ok()).collect::<Vec<u32>>()
            };
            match (line.chars().next(), &numbers()[..]) {
                (Some('p'), &[count, _]) => roads.count = count as usize,
                (Some('a'), &[from, to, length]) => roads.edges.push((from - 1, to - 1, length)),
                _ => {}
            }
        }
        Some(roads)
    }

    pub fn graph(&self) -> EdgeList<'_, (u32, u32, u32)> {
        EdgeList::new(self.count, &self.edges)
    }
}
