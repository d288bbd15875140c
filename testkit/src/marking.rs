//! Random flow graphs, and marking by definition and by the letter of the paper.

use std::collections::BTreeSet;

use rand::Rng;
use semipath::graph::{EdgeList, dominators};

use crate::graphs::Shape;

/// An edge and the cost of marking it.
pub type CostedEdge = (u32, u32, Option<u64>);

pub fn unit_costs(edges: &[(u32, u32)]) -> Vec<CostedEdge> {
    edges.iter().map(|&(from, to)| (from, to, Some(1))).collect()
}

/// What the paper's generators start from.
#[derive(Clone, Copy, Debug)]
pub enum Base {
    Chain,
    BinaryTree,
}

/// Which edges they may add at random. The paper does not say.
#[derive(Clone, Copy, Debug)]
pub enum Extra {
    /// From a vertex to a later one.
    Forward,
    /// Any, while no vertex gets more than two successors and the last gets none.
    TwoWay,
}

/// A flow graph without parallel edges or self-loops. `extra` must leave room for the edges.
pub fn random_flow_graph(count: u32, size: usize, base: Base, extra: Extra, seed: u64) -> Shape {
    let parent = |child: u32| match base {
        Base::Chain => child - 1,
        Base::BinaryTree => (child - 1) / 2,
    };
    let mut edges: BTreeSet<_> = (1..count).map(|child| (parent(child), child)).collect();
    let mut rng = crate::rng(seed);
    while edges.len() < size {
        let (from, to) = (rng.random_range(0..count - 1), rng.random_range(1..count));
        let fits = match extra {
            Extra::Forward => from < to,
            Extra::TwoWay => from != to && edges.range((from, 0)..(from + 1, 0)).count() < 2,
        };
        edges.extend(fits.then_some((from, to)));
    }
    (count as usize, edges.into_iter().collect())
}

/// A structured program with so many two-way branches: `if`, `if`-`else` and `do`-`while`, nested
/// and in sequence. It has `2 + branches + blocks` vertices and `1 + 2 * branches + blocks` edges.
pub fn random_program(branches: usize, blocks: usize, seed: u64) -> Shape {
    let mut rng = crate::rng(seed);
    let mut edges = vec![(0, 1)];
    let mut left = [branches, blocks];
    for new in 2..(2 + branches + blocks) as u32 {
        let is_block = rng.random_range(0..left[0] + left[1]) >= left[0];
        left[usize::from(is_block)] -= 1;
        let split = rng.random_range(0..edges.len());
        let (from, to) = edges[split];
        edges[split] = (from, new);
        edges.push((new, to));
        if !is_block {
            // Later splits put the body of the loop, or the arms of the `if`, on these edges.
            edges.push((new, if rng.random_ratio(1, 4) { from } else { to }));
        }
    }
    (2 + branches + blocks, edges)
}

/// Layers of vertices, each with edges to three of the next layer and now and then one back or out.
/// The target is last, and as a rule has no dominator but the entry.
pub fn layered(layers: u32, width: u32, dearest: u64, seed: u64) -> (usize, Vec<CostedEdge>) {
    let (mut rng, target) = (crate::rng(seed), width * layers + 2);
    let mut edges: Vec<(u32, u32)> = (2..2 + width).map(|to| (0, to)).collect();
    for from in 2..target {
        let next = 2 + ((from - 2) / width + 1) * width;
        edges.extend((0..3).map(|_| (from, target.min(next + rng.random_range(0..width)))));
        edges.extend(rng.random_ratio(1, 4).then_some((from, 1)));
        edges.extend(rng.random_ratio(1, 8).then(|| (from, rng.random_range(2..next))));
    }
    let costed = edges.iter().map(|&(from, to)| (from, to, Some(rng.random_range(1..=dearest))));
    (target as usize + 1, costed.collect())
}

/// The reduction of the paper's Theorem 1, from hitting so many random sets of three elements. The
/// target is last.
pub fn hitting_set(sets: u32, elements: u32, dearest: u64, seed: u64) -> (usize, Vec<CostedEdge>) {
    let (mut rng, first_set) = (crate::rng(seed), elements + 2);
    let target = first_set + sets;
    let mut edges = Vec::new();
    for element in 2..first_set {
        let cost = Some(rng.random_range(1..=dearest));
        edges.extend([(element, 1, cost), (element, target, cost)]);
    }
    for set in first_set..target {
        edges.extend([(0, set, None), (set, 1, Some(1))]);
        edges.extend((0..3).map(|_| (set, rng.random_range(2..first_set), Some(1))));
    }
    (target as usize + 1, edges)
}

fn reached(edges: impl Iterator<Item = (u32, u32)> + Clone, start: u32) -> BTreeSet<u32> {
    let mut reached = BTreeSet::from([start]);
    loop {
        let count = reached.len();
        for (from, to) in edges.clone() {
            if reached.contains(&from) {
                reached.insert(to);
            }
        }
        if reached.len() == count {
            return reached;
        }
    }
}

/// Whether every vertex that `source` reaches before `target`, by the `open` edges, reaches `target`.
pub fn forces(open: &[(u32, u32)], source: u32, target: u32) -> bool {
    let open = open.iter().copied().filter(|&(from, _)| from != target);
    reached(open.clone(), source).is_subset(&reached(open.map(|(from, to)| (to, from)), target))
}

/// The least cost of a valid marking, by trying every set of open edges at each vertex that a run
/// visits. `None` if there is no valid marking.
pub fn brute_force(edges: &[CostedEdge], source: u32, target: u32) -> Option<u64> {
    let mut best = None;
    let mut partial = vec![(Vec::<(u32, u32)>::new(), 0)];
    while let Some((open, cost)) = partial.pop() {
        if best.is_some_and(|best| best <= cost) {
            continue;
        }
        let is_undecided = |&vertex: &u32| vertex != target && open.iter().all(|e| e.0 != vertex);
        let Some(vertex) = open.iter().map(|edge| edge.1).chain([source]).find(is_undecided) else {
            best = if forces(&open, source, target) { Some(cost) } else { best };
            continue;
        };
        let leaving: Vec<_> = edges.iter().filter(|edge| edge.0 == vertex).collect();
        // Small sets are tried first: they soon give a marking to beat.
        for kept in (1..1u32 << leaving.len()).rev() {
            let side = |is_kept: bool| {
                let is_on_side = move |(place, _): &(usize, _)| (kept >> place & 1 == 1) == is_kept;
                leaving.iter().enumerate().filter(is_on_side).map(|(_, edge)| edge)
            };
            let [take, avoid]: [Option<u64>; 2] =
                [true, false].map(|is_kept| side(is_kept).map(|edge| edge.2).sum());
            if let Some(price) = take.into_iter().chain(avoid).min() {
                let more = side(true).map(|edge| (edge.0, edge.1));
                partial.push((open.iter().copied().chain(more).collect(), cost + price));
            }
        }
    }
    best
}

/// Algorithms 1 and 2 as the paper states them, with their tables over all pairs of vertices.
#[derive(Debug)]
pub struct PaperTables {
    /// The cost of Algorithm 1, by source and target.
    pub boundary: Vec<Vec<Option<u64>>>,
    /// The cost of the shortest path.
    pub shortest: Vec<Vec<Option<u64>>>,
    /// Each vertex comes after those that it reaches.
    order: Vec<usize>,
}

impl PaperTables {
    /// For a reducible graph entered at vertex 0, in which every edge has a cost.
    pub fn new(count: usize, edges: &[CostedEdge]) -> Self {
        let tree = dominators(EdgeList::new(count, edges), 0).unwrap();
        let mut leaving = vec![vec![]; count];
        for &(from, to, cost) in edges {
            if tree.dominates(0, from).unwrap() && !tree.dominates(to, from).unwrap() {
                leaving[from as usize].push((to as usize, cost.unwrap()));
            }
        }
        let mut shortest = vec![vec![None; count]; count];
        for (from, row) in shortest.iter_mut().enumerate() {
            row[from] = Some(0);
            leaving[from].iter().for_each(|&(to, cost)| row[to] = least(row[to], Some(cost)));
        }
        for via in 0..count {
            for from in 0..count {
                for to in 0..count {
                    let through = sum(shortest[from][via], shortest[via][to]);
                    shortest[from][to] = least(shortest[from][to], through);
                }
            }
        }
        let boundary_cost = |from: usize, to: usize| {
            let is_inside = |v: usize| shortest[from][v].is_some() && shortest[v][to].is_some();
            let fence = |vertex: usize| {
                let costs =
                    |inside| leaving[vertex].iter().filter(move |e| is_inside(e.0) == inside);
                costs(true).map(|edge| edge.1).fold(costs(false).map(|edge| edge.1).sum(), u64::min)
            };
            let inside = (0..count).filter(|&vertex| vertex != to && is_inside(vertex));
            shortest[from][to].map(|_| inside.map(fence).sum())
        };
        let row = |from| (0..count).map(|to| boundary_cost(from, to)).collect();
        let mut order: Vec<usize> = (0..count).collect();
        order.sort_by_key(|&vertex| shortest[vertex].iter().flatten().count());
        Self { boundary: (0..count).map(row).collect(), shortest, order }
    }

    /// The cost of Algorithm 2 from vertex 0.
    pub fn composed(&self, target: usize) -> Option<u64> {
        let direct =
            |from: usize, to: usize| least(self.shortest[from][to], self.boundary[from][to]);
        let mut best: Vec<_> = (0..self.order.len()).map(|from| direct(from, target)).collect();
        for &from in &self.order {
            let through = |via: usize| sum(direct(from, via), best[via]);
            best[from] = (0..best.len()).map(through).fold(best[from], least);
        }
        best[0]
    }
}

fn least(a: Option<u64>, b: Option<u64>) -> Option<u64> {
    a.into_iter().chain(b).min()
}

fn sum(a: Option<u64>, b: Option<u64>) -> Option<u64> {
    Some(a? + b?)
}
