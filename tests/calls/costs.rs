//! What queries and updates cost, counted in calls of the analysis.

use std::cell::Cell;

use rand::Rng;
use semipath::Error;
use semipath::algebras::{Direction, Laws, Undefined, WithoutZero};
use semipath::calls::{Call, Exit, Ifds, Interprocedural, Program, Role};
use semipath::dataflow::{CallGraph, Composable, Lattice};
use semipath::graph::{Edge, EdgeList};
use semipath_testkit::{on_small_stack, rng};

/// Whether the block `marked` has run, or going backward will.
struct Marked<const FORWARD: bool> {
    marked: u32,
    calls: Cell<usize>,
}

impl<const FORWARD: bool> Marked<FORWARD> {
    fn new(marked: u32) -> Self {
        Self { marked, calls: Cell::new(0) }
    }

    fn count(&self) {
        self.calls.set(self.calls.get() + 1);
    }
}

impl<const FORWARD: bool> WithoutZero for Marked<FORWARD> {
    type Value = bool;
    const LAWS: Laws = Laws::IDEMPOTENT;

    fn one(&self) -> bool {
        false
    }
    fn add(&self, a: &bool, b: &bool) -> bool {
        a | b
    }
    fn mul(&self, a: &bool, b: &bool) -> bool {
        a | b
    }
    fn star(&self, a: &bool) -> Result<bool, Undefined> {
        Ok(*a)
    }
}

impl<const FORWARD: bool> Lattice for Marked<FORWARD> {
    type Block = u32;
    type Fact = bool;
    const DIRECTION: Direction = if FORWARD { Direction::Forward } else { Direction::Backward };

    fn bottom(&self) -> bool {
        false
    }
    fn boundary(&self) -> bool {
        false
    }
    fn join(&self, fact: &mut bool, other: &bool) {
        *fact |= other;
    }
}

impl<const FORWARD: bool> Composable for Marked<FORWARD> {
    fn block(&self, block: u32) -> bool {
        self.count();
        block == self.marked
    }
    fn apply(&self, function: &bool, fact: &mut bool) {
        *fact |= function;
    }
}

impl<const FORWARD: bool> Interprocedural for Marked<FORWARD> {}

impl Ifds for Marked<true> {
    type Block = u32;
    type Fact = ();
    const DIRECTION: Direction = Direction::Forward;

    fn sources(&self, block: u32, out: &mut Vec<()>) {
        out.extend(self.block(block).then_some(()));
    }
    fn normal_flow(&self, _: u32, (): (), out: &mut Vec<()>) {
        self.count();
        out.push(());
    }
    fn call_flow(&self, _: Call<u32>, (): (), out: &mut Vec<()>) {
        out.push(());
    }
    fn return_flow(&self, _: Call<u32>, _: Exit, (): (), out: &mut Vec<()>) {
        out.push(());
    }
    fn call_to_return_flow(&self, _: u32, _: Exit, (): (), _: &mut Vec<()>) {}
}

/// Functions of four blocks: a test, two calls in a row that it may skip, and a return.
fn program(count: u32, can_skip: bool, mut callee: impl FnMut(u32) -> Option<u32>) -> Program<u32> {
    let shape = &[(0, 1), (1, 2), (2, 3), (0, 3)][..3 + usize::from(can_skip)];
    let edges = Vec::from_iter(
        (0..count).flat_map(|it| shape.iter().map(move |(a, b)| (4 * it + a, 4 * it + b))),
    );
    let role = |block: u32| match block % 4 {
        0 => Role::Plain,
        3 => Role::Exit(Exit::Return),
        _ => callee(block).map_or(Role::Plain, |callee| Role::calling([4 * callee])),
    };
    Program::new(EdgeList::new(4 * count as usize, &edges), [0], role).unwrap()
}

#[test]
fn rings_chains_and_tangles_take_a_few_passes() {
    on_small_stack(|| {
        let (count, mut rng) = (20_000, rng(1));
        let ring = program(count, true, |block| Some((block / 4 + 1) % count));
        let chain = program(count, true, |block| Some(block / 4 + 1).filter(|&next| next < count));
        let tangle = program(count, true, |block| {
            Some(if block % 4 == 1 { (block / 4 + 1) % count } else { rng.random_range(0..count) })
        });
        for program in [ring, chain, tangle] {
            let mut analysed = program.analyse(Marked::<true>::new(4 * count - 1));
            assert!(analysed.solution().unwrap().entry[3]);
            assert!(
                analysed.analysis().calls.get() < 100 * count as usize,
                "{:?}",
                analysed.analysis().calls
            );
            let mut tabulated = program.tabulate(Marked::new(4 * count - 1));
            assert!(tabulated.trace(3, ()).unwrap().is_some());
            assert!(
                tabulated.analysis().calls.get() < 100 * count as usize,
                "{:?}",
                tabulated.analysis().calls
            );
        }
    });
}

#[test]
fn a_query_or_an_update_near_the_first_leaf_of_a_tree_touches_little_else() {
    // Function `f` calls `2f + 1` and then `2f + 2`.
    let count = 4095;
    let tree = program(count, true, |block| {
        Some(block / 4 * 2 + block % 4).filter(|&callee| callee < count)
    });
    let (first_leaf, last_leaf) = (4 * (count / 2), 4 * (count - 1));

    let mut analysed = tree.analyse(Marked::<true>::new(0));
    assert_eq!(analysed.entry(first_leaf), Ok(Some(true)));
    assert!(analysed.analysis().calls.take() < 100);
    analysed.solution().unwrap();
    analysed.analysis().calls.take();
    analysed.update(last_leaf, |_| ()).unwrap();
    assert!(analysed.analysis().calls.take() < 20);

    let mut tabulated = tree.tabulate(Marked::new(0));
    assert_eq!(tabulated.entry(first_leaf), Ok(vec![()]));
    assert!(tabulated.analysis().calls.take() < 100);
    tabulated.solve_all();
    tabulated.analysis().calls.take();
    tabulated.update(last_leaf, |_| ()).unwrap();
    assert!(tabulated.analysis().calls.take() < 20);
}

#[test]
fn a_trace_that_is_exponentially_long_is_refused() {
    let doubling = program(80, false, |block| Some(block / 4 + 1).filter(|&next| next < 80));
    assert!(matches!(doubling.tabulate(Marked::new(0)).trace(2, ()), Err(Error::TooLarge { .. })));
}

#[test]
fn going_backward_endless_recursion_counts_and_dead_callers_do_not() {
    // main() { 0: use; f() }    f() { 1: f() }
    let endless = CallGraph::new(EdgeList::<(u32, u32)>::new(2, &[]), |_| [1]).unwrap();
    assert!(endless.analyse(&Marked::<false>::new(0), 0).unwrap().entry[0]);

    // main() { 0: f();  1: return }    f() { 2: return }    unused() { 3: f();  4: use }
    let jumps = EdgeList::new(5, &[(0, 1), (3, 4)]);
    let graph =
        CallGraph::new(jumps, |block: u32| (block == 0 || block == 3).then_some(2)).unwrap();
    let live = graph.analyse(&Marked::<false>::new(4), 0).unwrap();
    assert!(!live.exit[2] && !live.reached[3]);
}

/// The expected number of runs, where edge 0 is taken with this probability and edge 1 otherwise.
struct Chance(f64);

impl WithoutZero for Chance {
    type Value = f64;
    const LAWS: Laws = Laws::COMMUTATIVE;

    fn one(&self) -> f64 {
        1.0
    }
    fn add(&self, a: &f64, b: &f64) -> f64 {
        a + b
    }
    fn mul(&self, a: &f64, b: &f64) -> f64 {
        a * b
    }
    fn star(&self, a: &f64) -> Result<f64, Undefined> {
        Ok(1.0 / (1.0 - a))
    }
}

impl Lattice for Chance {
    type Block = u32;
    type Fact = f64;
    const DIRECTION: Direction = Direction::Forward;

    fn bottom(&self) -> f64 {
        0.0
    }
    fn boundary(&self) -> f64 {
        1.0
    }
    fn join(&self, sum: &mut f64, term: &f64) {
        *sum += term;
    }
}

impl Composable for Chance {
    fn block(&self, _: u32) -> f64 {
        1.0
    }
    fn edge(&self, edge: Edge<u32>) -> Option<f64> {
        [self.0, 1.0 - self.0].get(edge.index).copied()
    }
    fn apply(&self, chance: &f64, fact: &mut f64) {
        *fact *= chance;
    }
}

#[test]
fn a_function_that_may_call_itself_twice_has_its_chance_of_returning() {
    let jumps = EdgeList::new(4, &[(0, 1), (0, 3), (1, 2), (2, 3)]);
    let graph =
        CallGraph::new(jumps, |block: u32| (block == 1 || block == 2).then_some(0)).unwrap();
    for (chance, tolerance) in [(0.49, 1e-12), (0.5, 1e-6), (0.51, 1e-12)] {
        let returns = graph.summarise(&Chance(chance)).unwrap()[0].unwrap();
        assert!((returns - f64::min(1.0, (1.0 - chance) / chance)).abs() < tolerance);
    }
    // Each call makes half a call on average.
    assert!((graph.analyse(&Chance(0.25), 0).unwrap().entry[0] - 2.0).abs() < 1e-12);
}

/// Each call of the one callee passes it a fact of its own, and gets it back.
struct Tokens(Cell<usize>);

impl Ifds for Tokens {
    type Block = u32;
    type Fact = u32;
    const DIRECTION: Direction = Direction::Forward;

    fn sources(&self, block: u32, out: &mut Vec<u32>) {
        out.extend((block >= 3 && block.is_multiple_of(3)).then_some(block));
    }
    fn normal_flow(&self, _: u32, token: u32, out: &mut Vec<u32>) {
        self.0.set(self.0.get() + 1);
        out.push(token);
    }
    fn call_flow(&self, _: Call<u32>, token: u32, out: &mut Vec<u32>) {
        self.normal_flow(0, token, out);
    }
    fn return_flow(&self, _: Call<u32>, _: Exit, token: u32, out: &mut Vec<u32>) {
        self.normal_flow(0, token, out);
    }
    fn call_to_return_flow(&self, _: u32, _: Exit, _: u32, _: &mut Vec<u32>) {}
}

#[test]
fn a_hub_with_a_context_for_each_caller_keeps_them_apart() {
    let count = 100_000;
    let edges =
        Vec::from_iter((0..count).flat_map(|it| [(3 * it, 3 * it + 1), (3 * it + 1, 3 * it + 2)]));
    let role = |block: u32| match block % 3 {
        1 if block > 3 => Role::calling([0]),
        2 => Role::Exit(Exit::Return),
        _ => Role::Plain,
    };
    let roots = (1..count).map(|function| 3 * function);
    let program =
        Program::new(EdgeList::new(3 * count as usize, &edges), roots.clone(), role).unwrap();
    let mut tokens = program.tabulate(Tokens(Cell::new(0)));
    let used = allocation_counter::measure(|| tokens.solve_all());
    assert!(
        used.bytes_max < 500 * u64::from(count) && tokens.analysis().0.get() < 10 * count as usize
    );
    assert!(roots.clone().all(|root| tokens.entry(root + 2) == Ok(vec![root])));
    assert_eq!(tokens.entry(2), Ok(roots.collect()));
}
