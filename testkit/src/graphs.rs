//! Families of graphs, as a vertex count and edges. Vertex 0 is the entry.

use proptest::prelude::*;
use rand::Rng;
use semipath::graph::{Edge, GraphView};

pub type Shape = (usize, Vec<(u32, u32)>);

/// Any multigraph with at most `max` vertices: empty, sparse or dense, reducible or not.
pub fn any_graph(max: usize) -> impl Strategy<Value = Shape> {
    let arbitrary = (0..=max, 1..4usize).prop_flat_map(|(count, density)| {
        let vertex = 0..count.max(1) as u32;
        (Just(count), prop::collection::vec((vertex.clone(), vertex), 0..=density * count))
    });
    let structured = (1..=max, any::<u64>(), 0..3usize).prop_map(|(count, seed, jumps)| {
        let (count, mut edges) = reducible(count, seed);
        edges.extend(random(count, jumps, seed).1);
        (count, edges)
    });
    prop_oneof![arbitrary, structured]
}

/// As [`any_graph`], with at least one vertex.
pub fn nonempty_graph(max: usize) -> impl Strategy<Value = Shape> {
    any_graph(max).prop_map(|(count, edges)| (count.max(1), edges))
}

/// A graph of [`nonempty_graph`] with a weight on each edge.
pub fn weighted_graph<W: Strategy + Clone>(
    max: usize,
    weight: W,
) -> impl Strategy<Value = (usize, Vec<(u32, u32, W::Value)>)> {
    nonempty_graph(max).prop_flat_map(move |(count, edges)| {
        prop::collection::vec(weight.clone(), edges.len()).prop_map(move |weights| {
            (
                count,
                edges.iter().zip(weights).map(|(&(from, to), weight)| (from, to, weight)).collect(),
            )
        })
    })
}

pub fn random(count: usize, edge_count: usize, seed: u64) -> Shape {
    let mut rng = crate::rng(seed);
    let mut vertex = || rng.random_range(0..count as u32);
    (count, (0..edge_count).map(|_| (vertex(), vertex())).collect())
}

/// A random reducible graph, made by undoing T1 and T2: a vertex gains a self-loop, or hands some
/// of its out-edges to a new successor.
pub fn reducible(count: usize, seed: u64) -> Shape {
    let mut rng = crate::rng(seed);
    let mut successors: Vec<Vec<u32>> = vec![vec![]];
    for new in 1..count as u32 {
        let old = rng.random_range(0..new);
        let kept = &mut successors[old as usize];
        if rng.random_ratio(1, 4) {
            kept.push(old);
        }
        let mut handed = Vec::new();
        kept.retain(|&head| {
            let fate = rng.random_range(0..10);
            if fate < 7 {
                handed.push(head);
            }
            fate >= 4
        });
        kept.push(new);
        successors.push(handed);
    }
    (
        count,
        (0..)
            .zip(successors)
            .flat_map(|(tail, heads)| heads.into_iter().map(move |head| (tail, head)))
            .collect(),
    )
}

pub fn chain(count: usize) -> Shape {
    (count, (1..count as u32).map(|head| (head - 1, head)).collect())
}

/// A chain with every edge also reversed.
pub fn two_way_chain(count: usize) -> Shape {
    (count, chain(count).1.into_iter().flat_map(|(a, b)| [(a, b), (b, a)]).collect())
}

/// A square grid with edges both ways.
pub fn grid(side: u32) -> Shape {
    let right = (0..side * side).filter(|cell| cell % side + 1 < side).map(|cell| (cell, cell + 1));
    let down = (side..side * side).map(|cell| (cell - side, cell));
    ((side * side) as usize, right.chain(down).flat_map(|(a, b)| [(a, b), (b, a)]).collect())
}

/// `while` loops, each inside the last. Blocks `1..=depth` are the headers.
pub fn nested_loops(depth: usize) -> Shape {
    let depth = depth as u32;
    // The block after loop `i` is the latch of loop `i - 1`; that of "loop 0" is the exit.
    let latch = |level: u32| depth + 1 + level;
    let mut edges = vec![(0, 1)];
    for level in 1..=depth {
        let body = if level < depth { level + 1 } else { latch(level) };
        edges.extend([(level, body), (level, latch(level - 1)), (latch(level), level)]);
    }
    (2 * depth as usize + 2, edges)
}

/// An interpreter's loop: one switch whose cases break or fall through.
pub fn switch_loop(cases: usize) -> Shape {
    let (latch, exit) = (cases as u32 + 2, cases as u32 + 3);
    let cases = (2..latch)
        .flat_map(|case| [(1, case), (case, if case % 3 == 0 { case + 1 } else { latch })]);
    (exit as usize + 1, [(0, 1), (latch, 1), (latch, exit)].into_iter().chain(cases).collect())
}

/// A reducible graph on which path compression without balancing does its worst: each new vertex
/// dominates a binomial tree of the given rank, and has an edge back from its deepest vertex.
pub fn compression_adversary(rank: u32) -> Shape {
    let size = 1u32 << rank;
    // Numbered from the bottom here, and flipped at the end so that the entry is 0.
    let mut edges = Vec::new();
    let mut children: Vec<Vec<u32>> = vec![vec![]; 2 * size as usize];
    let mut height = vec![0; 2 * size as usize];
    for vertex in 0..size - 1 {
        let parent = vertex | (vertex + 1);
        edges.push((parent, vertex));
        children[parent as usize].push(vertex);
        height[parent as usize] = height[vertex as usize] + 1;
    }
    for top in size..2 * size {
        let tallest =
            |children: &[Vec<u32>], vertex: u32| children[vertex as usize].last().copied();
        let path: Vec<u32> =
            std::iter::successors(Some(top - 1), |&vertex| tallest(&children, vertex)).collect();
        for &vertex in path.iter().rev() {
            children[vertex as usize].pop();
            height[vertex as usize] =
                tallest(&children, vertex).map_or(0, |child| height[child as usize] + 1);
        }
        edges.extend([(top, top - 1), (path[path.len() - 1], top)]);
        children[top as usize] = path;
        children[top as usize].sort_by_key(|&child| height[child as usize]);
    }
    let flip = |vertex: u32| 2 * size - 1 - vertex;
    (2 * size as usize, edges.into_iter().map(|(tail, head)| (flip(tail), flip(head))).collect())
}

/// The edges in these places of the listing.
pub fn edges_at<G: GraphView>(
    graph: G,
    indices: impl IntoIterator<Item = usize>,
) -> Vec<Edge<G::Vertex>> {
    let ends: Vec<_> = graph.edges().map(|(from, to, _)| (from, to)).collect();
    let edge = |index: usize| Edge { index, from: ends[index].0, to: ends[index].1, weight: () };
    indices.into_iter().map(edge).collect()
}
