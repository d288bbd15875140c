//! Random functions, and their loops by the definition.

use rand::Rng;
use rand::seq::SliceRandom;
use semipath::graph::EdgeList;
use semipath_testkit::oracle::reached;
use semipath_testkit::{cfg, graphs, rng};

#[derive(Clone, Debug)]
pub struct Function {
    pub blocks: usize,
    pub entry: u32,
    pub edges: Vec<(u32, u32)>,
}

impl Function {
    /// A reducible function with parallel edges and several exits. Some have tangled dead code that jumps
    /// into their loops, and some are listed out of order.
    pub fn random(most_blocks: u32, seed: u64) -> Self {
        let mut rng = rng(seed);
        let live = rng.random_range(1..=most_blocks);
        let (_, mut edges) = graphs::reducible(live as usize, seed);
        let mut blocks = live;
        for _ in 0..rng.random_range(0..4) {
            edges.push((rng.random_range(0..live), blocks));
            blocks += 1;
            edges.push(edges[rng.random_range(0..edges.len())]);
        }
        if rng.random() {
            let dead = blocks..blocks + 3;
            blocks = dead.end;
            for _ in 0..6 {
                edges.push((rng.random_range(dead.clone()), rng.random_range(0..blocks)));
            }
        }
        let mut names: Vec<u32> = (0..blocks).collect();
        if rng.random() {
            names.shuffle(&mut rng);
            edges.shuffle(&mut rng);
        } else {
            edges.sort();
        }
        let edges = edges.iter().map(|&(from, to)| (names[from as usize], names[to as usize]));
        Self { blocks: blocks as usize, entry: names[0], edges: edges.collect() }
    }

    /// The reducible ones among `functions`.
    pub fn real(functions: Vec<cfg::Function>) -> impl Iterator<Item = Self> {
        let all = functions.into_iter().map(|it| Self {
            blocks: it.blocks,
            entry: it.entry,
            edges: it.edges,
        });
        all.filter(|it| semipath::graph::is_reducible(it.graph(), it.entry).unwrap())
    }

    pub fn graph(&self) -> EdgeList<'_, (u32, u32)> {
        EdgeList::new(self.blocks, &self.edges)
    }

    pub fn reached(&self) -> Vec<bool> {
        reached(self.blocks, &self.edges, self.entry, None)
    }

    /// Each header with its natural loop: the blocks that it dominates, and that reach it within those.
    pub fn loops(&self) -> Vec<(u32, Vec<bool>)> {
        let is_live = self.reached();
        let mut loops = Vec::new();
        for header in 0..self.blocks as u32 {
            let avoids = reached(self.blocks, &self.edges, self.entry, Some(header));
            let is_dominated = |block: u32| {
                is_live[block as usize]
                    && (header == self.entry || block == header || !avoids[block as usize])
            };
            let inside =
                self.edges.iter().filter(|edge| is_dominated(edge.0) && is_dominated(edge.1));
            let reversed: Vec<_> = inside.map(|&(from, to)| (to, from)).collect();
            if reversed.iter().any(|edge| edge.0 == header) {
                loops.push((header, reached(self.blocks, &reversed, header, None)));
            }
        }
        loops
    }
}
