//! The methods by which an analysis is solved, on small facts and on facts that own memory.

use std::cell::Cell;
use std::fmt::Debug;
use std::marker::PhantomData;

use proptest::prelude::*;
use rand::Rng;
use semipath::Error;
use semipath::algebras::{Changes, Undefined, WithoutZero};
use semipath::dataflow::{Composable, CounterRanges, Solution, Widening, Widens};
use semipath::prelude::{Analysis, ControlFlow, Direction, Edge, EdgeList, Lattice, Laws, Method};
use semipath_testkit::{cases, graphs, rng};

/// A set of eight things, held in one way or another.
trait Bits: Clone + PartialEq + Debug + From<u8> + std::borrow::Borrow<u8> {}

impl Bits for u8 {}
impl Bits for Box<u8> {}

/// What a function generates, and what it keeps.
type GenKeep = (u8, u8);

fn through((generated, kept): GenKeep, fact: u8) -> u8 {
    generated | fact & kept
}

/// An edge is taken only by the facts that have all the bits of its guard.
struct Guarded<F, const FORWARD: bool> {
    blocks: Vec<GenKeep>,
    edges: Vec<(u8, Option<GenKeep>)>,
    products: Cell<usize>,
    fact: PhantomData<F>,
}

/// The same functions, which can only be applied.
struct Opaque<'a, F, const FORWARD: bool, const EDGES: bool>(&'a Guarded<F, FORWARD>);

macro_rules! lattice {
    ($($parameter:ident)?; $analysis:ty) => {
        impl<F: Bits, const FORWARD: bool $(, const $parameter: bool)?> Lattice for $analysis {
            type Block = u32;
            type Fact = F;
            const DIRECTION: Direction = if FORWARD { Direction::Forward } else { Direction::Backward };

            fn bottom(&self) -> F {
                0.into()
            }
            fn boundary(&self) -> F {
                1.into()
            }
            fn join(&self, fact: &mut F, other: &F) {
                *fact = (bits(fact) | bits(other)).into();
            }
        }
    };
}
lattice!(; Guarded<F, FORWARD>);
lattice!(EDGES; Opaque<'_, F, FORWARD, EDGES>);

fn bits<F: Bits>(fact: &F) -> u8 {
    *fact.borrow()
}

impl<F, const FORWARD: bool> WithoutZero for Guarded<F, FORWARD> {
    type Value = GenKeep;
    const LAWS: Laws = Laws::IDEMPOTENT;

    fn one(&self) -> GenKeep {
        (0, !0)
    }
    fn add(&self, a: &GenKeep, b: &GenKeep) -> GenKeep {
        (a.0 | b.0, a.1 | b.1)
    }
    fn mul(&self, a: &GenKeep, b: &GenKeep) -> GenKeep {
        self.products.set(self.products.get() + 1);
        (through(*b, a.0), a.1 & b.1)
    }
    fn star(&self, a: &GenKeep) -> Result<GenKeep, Undefined> {
        Ok((a.0, !0))
    }
}

impl<F: Bits, const FORWARD: bool> Composable for Guarded<F, FORWARD> {
    fn block(&self, block: u32) -> GenKeep {
        self.blocks[block as usize]
    }
    fn edge(&self, edge: Edge<u32>) -> Option<GenKeep> {
        self.edges[edge.index].1
    }
    fn edge_is_taken(&self, edge: Edge<u32>, fact: &F) -> bool {
        self.edges[edge.index].0 & !bits(fact) == 0
    }
    fn apply(&self, function: &GenKeep, fact: &mut F) {
        *fact = through(*function, bits(fact)).into();
    }
}

impl<F: Bits, const FORWARD: bool, const EDGES: bool> Analysis for Opaque<'_, F, FORWARD, EDGES> {
    const HAS_EDGE_FUNCTIONS: bool = EDGES;

    fn apply_block(&self, block: u32, fact: &mut F) {
        self.0.apply_block(block, fact);
    }
    fn apply_edge(&self, edge: Edge<u32>, fact: &mut F) {
        self.0.apply_edge(edge, fact);
    }
    fn takes_edge(&self, edge: Edge<u32>, fact: &F) -> bool {
        self.0.takes_edge(edge, fact)
    }
}

impl<F: Bits, const FORWARD: bool> Guarded<F, FORWARD> {
    fn random((count, edges): &graphs::Shape, has_edge_functions: bool, seed: u64) -> Self {
        let mut rng = rng(seed);
        let mut bit = |chance| u8::from(rng.random_bool(chance)) << rng.random_range(0..4);
        let blocks = (0..*count).map(|_| (bit(0.4), !bit(0.4))).collect();
        let mut edge = || {
            let function =
                Some((bit(0.2), !bit(0.2))).filter(|&it| has_edge_functions && it != (0, !0));
            (bit(0.2), function)
        };
        let edges = edges.iter().map(|_| edge()).collect();
        Self { blocks, edges, products: Cell::new(0), fact: PhantomData }
    }

    /// What arrives at each block, by the definition.
    fn arriving(&self, (count, edges): &graphs::Shape) -> Vec<Option<u8>> {
        let mut reaches = vec![vec![false; *count]; *count];
        for _ in 0..*count {
            for &(tail, head) in edges {
                let (tail, head) = (tail as usize, head as usize);
                let further = |end| reaches[tail][end] || end == head || reaches[head][end];
                reaches[tail] = (0..*count).map(further).collect();
            }
        }
        let seed = |block: usize| match FORWARD {
            true => (block == 0).then_some(1),
            false if !reaches[block].contains(&true) => Some(1),
            false => {
                (0..*count).all(|end| !reaches[block][end] || reaches[end][block]).then_some(0)
            }
        };
        let mut facts: Vec<Option<u8>> = (0..*count).map(seed).collect();
        for _ in 0..5 * count {
            for (&(tail, head), &(guard, function)) in edges.iter().zip(&self.edges) {
                let [from, to] =
                    if FORWARD { [tail, head] } else { [head, tail] }.map(|it| it as usize);
                let leaving = facts[from].map(|fact| through(self.blocks[from], fact));
                if let Some(leaving) = leaving.filter(|fact| guard & !fact == 0) {
                    facts[to] = Some(
                        facts[to].unwrap_or(0) | through(function.unwrap_or((0, !0)), leaving),
                    );
                }
            }
        }
        facts
    }

    fn check(graph: &graphs::Shape, has_edge_functions: bool, seed: u64) {
        let analysis = Self::random(graph, has_edge_functions, seed);
        let flow = ControlFlow::new(EdgeList::new(graph.0, &graph.1), 0).unwrap();
        let expected = analysis.arriving(graph);
        let chosen = flow.analyse(&analysis).unwrap();
        let summaries = flow.summarise(&analysis).unwrap();
        let Solution { entry, exit, reached, .. } = &chosen;
        let (arriving, leaving) = if FORWARD { (entry, exit) } else { (exit, entry) };
        for (block, expected) in (0u32..).zip(expected) {
            let passed = expected.map(|fact| through(analysis.block(block), fact));
            assert_eq!(reached[block], expected.is_some());
            assert_eq!(bits(&arriving[block]), expected.unwrap_or(0));
            assert_eq!(bits(&leaving[block]), passed.unwrap_or(0));
            assert_eq!(summaries.exit(block).unwrap(), exit[block]);
        }
        for method in [Method::Iteration, Method::Elimination] {
            let named = flow.analyse_by(method, &analysis).unwrap();
            assert_eq!((named.method(), &named), (method, &chosen));
        }
        let is_acyclic = semipath::graph::strong_components(EdgeList::new(graph.0, &graph.1))
            .unwrap()
            .is_acyclic();
        assert_eq!(
            flow.analyse_by(Method::Pass, &analysis).ok(),
            is_acyclic.then(|| chosen.clone())
        );
        assert_eq!(flow.analyse(&Opaque::<F, FORWARD, true>(&analysis)).unwrap(), chosen);
        if !has_edge_functions {
            assert_eq!(flow.analyse(&Opaque::<F, FORWARD, false>(&analysis)).unwrap(), chosen);
        }
    }
}

proptest! {
    #![proptest_config(cases(400))]

    #[test]
    fn every_method_gives_the_least_solution(graph in graphs::nonempty_graph(14), on_edges: bool, seed: u64) {
        Guarded::<u8, true>::check(&graph, on_edges, seed);
        Guarded::<u8, false>::check(&graph, on_edges, seed);
        Guarded::<Box<u8>, true>::check(&graph, on_edges, seed);
        Guarded::<Box<u8>, false>::check(&graph, on_edges, seed);
    }
}

#[test]
fn graphs_that_need_a_search_for_their_order_give_it_too() {
    for graph in [graphs::random(90, 200, 1), graphs::nested_loops(30), graphs::reducible(90, 2)] {
        Guarded::<u8, false>::check(&graph, true, 1);
        Guarded::<Box<u8>, true>::check(&graph, false, 2);
    }
}

#[test]
fn a_tangled_function_composes_nothing() {
    for size in [4_000, 40_000] {
        let graph = graphs::random(size, 3 * size, 1);
        let analysis = Guarded::<u8, true>::random(&graph, true, 1);
        let flow = ControlFlow::new(EdgeList::new(graph.0, &graph.1), 0).unwrap();
        assert_eq!(flow.analyse(&analysis).unwrap().method(), Method::Iteration);
        assert_eq!(analysis.products.get(), 0);
    }
}

fn one_loop() -> ControlFlow<u32> {
    ControlFlow::new(EdgeList::new(3, &[(0, 1), (1, 1), (1, 2)]), 0).unwrap()
}

#[test]
fn only_a_loop_that_does_not_settle_is_closed_by_its_star() {
    for (gain, method) in [(0, Method::Iteration), (1, Method::Elimination)] {
        let depth =
            one_loop().analyse(&CounterRanges::new(|_| Changes::by("depth", gain))).unwrap();
        let most = depth.exit[2].as_ref().unwrap().of(&"depth").most;
        assert_eq!((depth.method(), most), (method, (gain == 0).then_some(0)));
    }
}

/// The most blocks that may have run, which rises for ever.
struct Steps<const WIDENS: bool>;

impl<const WIDENS: bool> Lattice for Steps<WIDENS> {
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
        *fact = *other.max(fact);
    }
}

impl<const WIDENS: bool> Analysis for Steps<WIDENS> {
    const WIDENS: Widens<Self> = if WIDENS { Widens::YES } else { Widens::NO };

    fn apply_block(&self, _: u32, steps: &mut u64) {
        *steps = steps.saturating_add(1);
    }
}

impl<const WIDENS: bool> Widening for Steps<WIDENS> {
    fn widen(&self, _: u32, steps: &mut u64, _: &u64) {
        *steps = u64::MAX;
    }
}

#[test]
fn analyse_widens_or_says_how_to() {
    assert_eq!(one_loop().analyse(&Steps::<true>).unwrap().entry[2], u64::MAX);
    let error = one_loop().analyse(&Steps::<false>).unwrap_err();
    assert_eq!(error, Error::NoConvergence(1));
    assert!(error.to_string().contains("analyse_with_widening"));
    for method in [Method::Pass, Method::Search, Method::Elimination] {
        assert!(matches!(
            one_loop().analyse_by(method, &Steps::<false>),
            Err(Error::UnsuitedMethod(_))
        ));
    }
}
