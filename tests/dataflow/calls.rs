//! Whole programs, against tabulation on the exploded graph (Reps, Horwitz and Sagiv 1995).

use std::collections::BTreeSet;

use proptest::prelude::*;
use rand::Rng;
use semipath::algebras::Changes;
use semipath::dataflow::{CallGraph, CounterRanges};
use semipath::graph::EdgeList;
use semipath_testkit::{cases, rng};

use crate::general::{BOUNDARY, Tables, random_table};

/// The blocks of a function. The first is its entry, and the last its only return.
const SIZE: u32 = 4;

struct Program {
    edges: Vec<(u32, u32)>,
    callees: Vec<Vec<u32>>,
}

impl Program {
    /// Every block can reach the return, calls aside.
    fn random(functions: u32, rng: &mut impl Rng) -> Self {
        let mut edges = Vec::new();
        for block in (0..SIZE * functions).filter(|block| block % SIZE != SIZE - 1) {
            let entry = block - block % SIZE;
            edges.push((block, rng.random_range(block + 1..entry + SIZE)));
            edges.extend(
                rng.random_bool(0.6).then(|| (block, rng.random_range(entry..entry + SIZE))),
            );
        }
        let callees = |_| {
            (0..rng.random_range(0..6).max(3) - 3)
                .map(|_| SIZE * rng.random_range(0..functions))
                .collect()
        };
        Self { edges, callees: (0..SIZE * functions).map(callees).collect() }
    }

    fn call_graph(&self) -> CallGraph<u32> {
        CallGraph::new(EdgeList::new(self.callees.len(), &self.edges), |block| {
            self.callees[block as usize].clone()
        })
        .unwrap()
    }
}

/// A block's entry, the point of its call, and its exit.
type Point = (u32, u8);

/// The path edges: a state at the start of a function, and a state that it leads to at a point.
fn tabulate<const FORWARD: bool>(
    program: &Program,
    tables: &Tables<FORWARD>,
    starts: &[(Point, usize)],
    is_live: impl Fn(Point) -> bool,
) -> BTreeSet<(usize, Point, usize)> {
    let along = |from, to| if FORWARD { (from, to) } else { (to, from) };
    let mut known: BTreeSet<_> =
        starts.iter().map(|&(point, state)| (state, point, state)).collect();
    loop {
        let mut next = known.clone();
        for &(context, point, state) in &known {
            let mut step = |(from, to): (Point, Point), state| {
                next.extend((from == point).then_some((context, to, state)))
            };
            let (block, callees) = (point.0, &program.callees[point.0 as usize]);
            step(along((block, 0), (block, 1)), tables.blocks[block as usize][state]);
            for (edge, table) in program.edges.iter().zip(&tables.edges) {
                step(along((edge.0, 2), (edge.1, 0)), table[state]);
            }
            let call = along((block, 1), (block, 2));
            if callees.is_empty() {
                step(call, state);
            }
            for (first, last) in callees
                .iter()
                .filter(|_| point == call.0)
                .map(|&it| along((it, 0), (it + SIZE - 1, 2)))
            {
                next.insert((state, first, state));
                next.extend(
                    known
                        .range((state, last, 0)..(state, last, 8))
                        .map(|summary| (context, call.1, summary.2)),
                );
            }
        }
        next.retain(|edge| is_live(edge.1));
        if next == known {
            return known;
        }
        known = next;
    }
}

fn check<const FORWARD: bool>(functions: u32, seed: u64) {
    let mut rng = rng(seed);
    let program = Program::random(functions, &mut rng);
    let mut tables = |count| (0..count).map(|_| random_table(&mut rng, true)).collect();
    let tables = Tables::<FORWARD> {
        blocks: tables(program.callees.len()),
        edges: tables(program.edges.len()),
    };
    let ends = |entry| {
        if FORWARD {
            ((entry, 0), (entry + SIZE - 1, 2))
        } else {
            ((entry + SIZE - 1, 2), (entry, 0))
        }
    };
    let (graph, entries) = (program.call_graph(), (0..functions).map(|it| SIZE * it));

    let summaries = graph.summarise(&tables).unwrap();
    let starts = Vec::from_iter(
        entries.clone().flat_map(|entry| (0..8).map(move |state| (ends(entry).0, state))),
    );
    let all = tabulate(&program, &tables, &starts, |_| true);
    for (entry, state) in entries.clone().flat_map(|entry| (0..8).map(move |state| (entry, state)))
    {
        let results = all.iter().filter(|it| (it.0, it.1) == (state, ends(entry).1)).map(|it| it.2);
        assert_eq!(summaries[entry].map(|table| table[state]), results.reduce(|a, b| a | b));
    }

    let solution = graph.analyse(&tables, 0).unwrap();
    let mut starts = vec![(ends(0).0, BOUNDARY)];
    if !FORWARD {
        // Nothing is needed at the end of a path that stops anywhere. Such a path may leave calls open.
        starts.extend((0..SIZE * functions).map(|block| ((block, 2), 0)));
    }
    // Dead code adds nothing in either direction.
    let forward = Tables::<true> { blocks: tables.blocks.clone(), edges: tables.edges.clone() };
    let runs = tabulate(&program, &forward, &[((0, 0), 0)], |_| true);
    let is_live = |point| runs.iter().any(|edge| edge.1 == point);
    starts.retain(|start| is_live(start.0));
    let reached = tabulate(&program, &tables, &starts, is_live);
    // Tabulation knows only the paths that return, so going backward it finds the least that must hold.
    let is_exact = FORWARD || program.callees.iter().all(Vec::is_empty);
    for (block, side) in (0..SIZE * functions).flat_map(|block| [(block, 0), (block, 2)]) {
        let expected =
            reached.iter().filter(|it| it.1 == (block, side)).fold(0, |all, it| all | it.2);
        let found = if side == 0 { solution.entry[block] } else { solution.exit[block] };
        assert!(
            found == expected || !is_exact && found & expected == expected,
            "block {block}, side {side}: {found} for {expected}"
        );
    }
}

proptest! {
    #![proptest_config(cases(150))]

    #[test]
    fn summaries_and_facts_agree_with_tabulation(functions in 1..4u32, seed: u64) {
        check::<true>(functions, seed);
        check::<false>(functions, seed);
    }
}

#[test]
fn going_backward_a_call_returns_only_to_its_site() {
    // main() { 0: f();  1: uses 2, kills 4;  2: f();  3: uses 4, kills 2 }    f() { 4 }
    let identity: crate::general::Table = std::array::from_fn(|set| set);
    let blocks = vec![
        identity,
        identity.map(|set| set & !4 | 2),
        identity,
        identity.map(|set| set & !2 | 4),
        identity,
    ];
    let tables = Tables::<false> { blocks, edges: vec![identity; 3] };
    let graph = CallGraph::new(EdgeList::new(5, &[(0, 1), (1, 2), (2, 3)]), |block| {
        (block == 0 || block == 2).then_some(4)
    })
    .unwrap();
    let live = graph.analyse(&tables, 0).unwrap().entry;
    assert_eq!([live[0], live[2], live[4]], [2, 4, 6].map(|set| set | BOUNDARY));
}

#[test]
fn a_recursion_that_counts_is_summed_without_widening() {
    // f() { 0: if (…) { 1: push 2; f();  2: pop 1; f() }  3: return }    g() { 4: g() }
    let jumps = EdgeList::new(5, &[(0, 1), (1, 2), (2, 3), (0, 3)]);
    let graph =
        CallGraph::new(jumps, |block: usize| [None, Some(0), Some(0), None, Some(4)][block])
            .unwrap();
    let depth = CounterRanges::new(|block: usize| Changes::by((), [0, 2, -1, 0, 0][block]));
    let summaries = graph.summarise(&depth).unwrap();
    assert_eq!(summaries[0].as_ref().unwrap().of(&()).to_string(), "at least 0");
    assert_eq!(summaries[4], None);
}
