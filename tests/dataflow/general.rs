//! Monotone functions that need not distribute, on the subsets of three things.

use std::collections::BTreeSet;

use proptest::prelude::*;
use rand::Rng;
use semipath::Error;
use semipath::algebras::{Direction, Laws, Undefined, WithoutZero};
use semipath::dataflow::{Analysis, Composable, ControlFlow, Lattice};
use semipath::graph::{Edge, EdgeList};
use semipath_testkit::{STRATEGIES, cases, graphs, rng};

pub type Table = [usize; 8];
const IDENTITY: Table = [0, 1, 2, 3, 4, 5, 6, 7];
pub const BOUNDARY: usize = 1;

pub struct Tables<const FORWARD: bool> {
    pub blocks: Vec<Table>,
    pub edges: Vec<Table>,
}

/// The same functions, which can only be applied.
struct Opaque<'a, const FORWARD: bool>(&'a Tables<FORWARD>);

macro_rules! subsets {
    ($analysis:ty) => {
        impl<const FORWARD: bool> Lattice for $analysis {
            type Block = u32;
            type Fact = usize;
            const DIRECTION: Direction =
                if FORWARD { Direction::Forward } else { Direction::Backward };

            fn bottom(&self) -> usize {
                0
            }
            fn boundary(&self) -> usize {
                BOUNDARY
            }
            fn join(&self, fact: &mut usize, other: &usize) {
                *fact |= other;
            }
        }
    };
}
subsets!(Tables<FORWARD>);
subsets!(Opaque<'_, FORWARD>);

impl<const FORWARD: bool> Analysis for Opaque<'_, FORWARD> {
    fn apply_block(&self, block: u32, fact: &mut usize) {
        *fact = self.0.blocks[block as usize][*fact];
    }
    fn apply_edge(&self, edge: Edge<u32>, fact: &mut usize) {
        *fact = self.0.edges[edge.index][*fact];
    }
}

impl<const FORWARD: bool> WithoutZero for Tables<FORWARD> {
    type Value = Table;
    const LAWS: Laws = Laws::IDEMPOTENT;

    fn one(&self) -> Table {
        IDENTITY
    }
    fn add(&self, f: &Table, g: &Table) -> Table {
        IDENTITY.map(|set| f[set] | g[set])
    }
    fn mul(&self, f: &Table, g: &Table) -> Table {
        f.map(|set| g[set])
    }
    fn star(&self, f: &Table) -> Result<Table, Undefined> {
        Ok(IDENTITY.map(|set| (0..3).fold(set, |set, _| set | f[set])))
    }
}

impl<const FORWARD: bool> Composable for Tables<FORWARD> {
    fn block(&self, block: u32) -> Table {
        self.blocks[block as usize]
    }
    fn edge(&self, edge: Edge<u32>) -> Option<Table> {
        Some(self.edges[edge.index]).filter(|table| *table != IDENTITY)
    }
    fn apply(&self, function: &Table, fact: &mut usize) {
        *fact = function[*fact];
    }
}

/// Rules "if these things, then that one". With at most one thing to a premise, it distributes.
pub fn random_table(rng: &mut impl Rng, distributive: bool) -> Table {
    let premises: &[usize] =
        if distributive { &[0, 1, 1, 2, 2, 4, 4] } else { &[0, 1, 2, 4, 3, 5, 6, 7] };
    let rules = [(); 3]
        .map(|()| (premises[rng.random_range(0..premises.len())], 1 << rng.random_range(0..3)));
    let table = IDENTITY.map(|set| {
        rules.iter().filter(|rule| rule.0 & !set == 0).fold(0, |result, rule| result | rule.1)
    });
    if rng.random_bool(0.5) { table } else { IDENTITY }
}

fn check<const FORWARD: bool>(count: usize, edges: &[(u32, u32)], distributive: bool, seed: u64) {
    let mut rng = rng(seed);
    let mut tables = |count| (0..count).map(|_| random_table(&mut rng, distributive)).collect();
    let analysis = Tables::<FORWARD> { blocks: tables(count), edges: tables(edges.len()) };
    let flows: Vec<(usize, usize, Table)> = (edges.iter().zip(&analysis.edges))
        .map(|(&(tail, head), edge)| {
            if FORWARD {
                (tail as usize, head as usize, edge)
            } else {
                (head as usize, tail as usize, edge)
            }
        })
        .map(|(from, to, edge)| (from, to, analysis.mul(&analysis.blocks[from], edge)))
        .collect();
    let start = |block: usize| {
        if FORWARD {
            (block == 0).then_some(BOUNDARY)
        } else {
            Some(if edges.iter().any(|edge| edge.0 as usize == block) { 0 } else { BOUNDARY })
        }
    };
    let seeds: Vec<_> = (0..count).filter_map(|block| Some((block, start(block)?))).collect();
    // The join over all paths, from every `(block, fact)` that some path gives.
    let over_paths = |seeds: &[(usize, usize)], end: &dyn Fn(usize, usize) -> usize| {
        let (mut seen, mut open, mut joins) = (BTreeSet::new(), seeds.to_vec(), vec![None; count]);
        while let Some((block, fact)) = open.pop() {
            if seen.insert((block, fact)) {
                *joins[block].get_or_insert(0) |= end(block, fact);
                open.extend(
                    flows.iter().filter(|flow| flow.0 == block).map(|flow| (flow.1, flow.2[fact])),
                );
            }
        }
        joins
    };
    let paths = over_paths(&seeds, &|_, fact| fact);
    let mut least: Vec<_> = (0..count).map(start).collect();
    for &(from, to, table) in flows.iter().cycle().take(4 * count * flows.len()) {
        least[from].inspect(|&fact| *least[to].get_or_insert(0) |= table[fact]);
    }

    for strategy in STRATEGIES {
        let flow = ControlFlow::with_strategy(EdgeList::new(count, edges), 0, strategy).unwrap();
        let (iterated, eliminated, summaries) = (
            flow.analyse(&Opaque(&analysis)).unwrap(),
            flow.analyse(&analysis).unwrap(),
            flow.summarise(&analysis).unwrap(),
        );
        for (block, index) in (0..count as u32).zip(0..) {
            let (paths, least) = (paths[index].unwrap_or(0), least[index].unwrap_or(0));
            let arriving = |entry, exit| if FORWARD { entry } else { exit };
            assert_eq!(arriving(iterated.entry[block], iterated.exit[block]), least);
            let on_demand =
                arriving(summaries.entry(block).unwrap(), summaries.exit(block).unwrap());
            for fact in [arriving(eliminated.entry[block], eliminated.exit[block]), on_demand] {
                assert!(paths & !fact == 0, "C1, {strategy:?}");
                assert!(fact & !least == 0, "C2, {strategy:?}");
            }
            if distributive {
                assert_eq!(
                    (&eliminated, summaries.entry(block), summaries.exit(block)),
                    (&iterated, Ok(iterated.entry[block]), Ok(iterated.exit[block]))
                );
                let summary =
                    if FORWARD { summaries.between(0, block) } else { summaries.between(block, 0) }
                        .unwrap();
                assert_eq!(
                    summary.map(|table| table[5]),
                    over_paths(&[(0, 5)], &|block, fact| analysis.blocks[block][fact])[index]
                );
            }
        }
    }
}

proptest! {
    #![proptest_config(cases(600))]

    #[test]
    fn results_cover_every_path_and_are_below_every_solution((count, edges) in graphs::nonempty_graph(9), distributive: bool, seed: u64) {
        check::<true>(count, &edges, distributive, seed);
        check::<false>(count, &edges, distributive, seed);
    }
}

struct Endless;

impl Lattice for Endless {
    type Block = u32;
    type Fact = u64;
    const DIRECTION: Direction = Direction::Forward;

    fn bottom(&self) -> u64 {
        0
    }
    fn boundary(&self) -> u64 {
        0
    }
    fn join(&self, fact: &mut u64, other: &u64) {
        *fact = (*fact).max(*other);
    }
}

impl Analysis for Endless {
    fn apply_block(&self, _: u32, fact: &mut u64) {
        *fact += 1;
    }
}

#[test]
fn an_endless_chain_is_an_error() {
    assert_eq!(
        ControlFlow::new(EdgeList::new(2, &[(0, 1), (1, 1)]), 0).unwrap().analyse(&Endless),
        Err(Error::NoConvergence(1))
    );
}
