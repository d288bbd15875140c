//! What `loops::summarise` promises to any algebra.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;

use proptest::prelude::*;
use rand::Rng;
use semipath::algebras::check::LawChecker;
use semipath::algebras::{
    ByStar, Laws, LoopAlgebra, Omega, PathExpressions, PathNode, Semiring, Undefined,
};
use semipath::engine::Problem;
use semipath::graph::{EdgeList, Indexed, is_reducible};
use semipath::loops::summarise;
use semipath::{Error, Plan};
use semipath_testkit::algebras::{Counter, Matrices, Matrix};
use semipath_testkit::{cases, graphs, on_small_stack, rng};

use crate::functions::Function;

fn random_weights(count: usize, seed: u64) -> Vec<Matrix> {
    let mut rng = rng(seed);
    (0..count).map(|_| Matrices::random(&mut rng)).collect()
}

/// Matrices, in which the loop of `h` makes at most `bounds[h]` rounds, or fails to close if that is `None`.
struct Unrolled {
    bounds: Vec<Option<u8>>,
    closed: RefCell<Vec<u32>>,
}

impl Unrolled {
    fn new(function: &Function, seed: u64) -> Self {
        let mut rng = rng(seed);
        let bounds = (0..function.blocks).map(|_| Some(rng.random_range(0..3))).collect();
        Self { bounds, closed: RefCell::default() }
    }
}

impl Semiring for Unrolled {
    type Value = Matrix;

    fn zero(&self) -> Matrix {
        Matrices.zero()
    }
    fn one(&self) -> Matrix {
        Matrices.one()
    }
    fn add(&self, a: &Matrix, b: &Matrix) -> Matrix {
        Matrices.add(a, b)
    }
    fn mul(&self, a: &Matrix, b: &Matrix) -> Matrix {
        Matrices.mul(a, b)
    }
}

impl LoopAlgebra<u32> for Unrolled {
    fn close(&self, header: u32, round: &Matrix) -> Result<Matrix, Undefined> {
        self.closed.borrow_mut().push(header);
        let bound = self.bounds[header as usize].ok_or(Undefined::new("no bound"))?;
        Ok((0..bound).fold(self.one(), |sum, _| self.add(&self.one(), &self.mul(round, &sum))))
    }
}

impl Omega<u32> for Unrolled {
    type Endless = Matrix;

    fn omega(&self, header: u32, _: &Matrix) -> Result<Matrix, Undefined> {
        Ok(Matrices::random(&mut rng(header.into())))
    }
    fn prefix(&self, path: &Matrix, rest: Matrix) -> Matrix {
        self.mul(path, &rest)
    }
    fn either(&self, a: Matrix, b: Matrix) -> Matrix {
        self.add(&a, &b)
    }
}

/// Sums the bounded paths one state at a time. A state is a block, and the rounds made by each loop around it.
struct Unrolling<'a> {
    function: &'a Function,
    loops: Vec<(u32, Vec<bool>)>,
    algebra: &'a Unrolled,
    weights: &'a [Matrix],
    /// What a path is multiplied by if it ends in a state.
    last: &'a dyn Fn(u32, &[Option<u8>]) -> Matrix,
    known: HashMap<(u32, Vec<Option<u8>>), Matrix>,
}

impl<'a> Unrolling<'a> {
    fn new(
        function: &'a Function,
        algebra: &'a Unrolled,
        weights: &'a [Matrix],
        last: &'a dyn Fn(u32, &[Option<u8>]) -> Matrix,
    ) -> Self {
        Self { function, loops: function.loops(), algebra, weights, last, known: HashMap::new() }
    }

    /// A loop whose header has not been passed has no count yet.
    fn starting_at(&mut self, block: u32) -> Matrix {
        let rounds = self.loops.iter().map(|(header, _)| (*header == block).then_some(0)).collect();
        self.onward(block, rounds)
    }

    fn onward(&mut self, block: u32, rounds: Vec<Option<u8>>) -> Matrix {
        if let Some(sum) = self.known.get(&(block, rounds.clone())) {
            return sum.clone();
        }
        let mut sum = (self.last)(block, &rounds);
        for (index, &(from, to)) in self.function.edges.iter().enumerate() {
            let next = self.loops.iter().zip(&rounds).map(|((header, body), &made)| match made {
                _ if *header == to => Some(made.map_or(0, |made| made + 1)),
                _ => made.filter(|_| body[to as usize]),
            });
            let next: Vec<_> = next.collect();
            let mut counted = self.loops.iter().zip(&next);
            if from == block
                && counted.all(|((header, _), &made)| made <= self.algebra.bounds[*header as usize])
            {
                let rest = self.onward(to, next);
                Matrices.add_product(&mut sum, &self.weights[index], &rest);
            }
        }
        self.known.insert((block, rounds), sum.clone());
        sum
    }
}

proptest! {
    #![proptest_config(cases(300))]

    #[test]
    fn each_loop_is_closed_once_after_those_inside(seed: u64) {
        let function = Function::random(30, seed);
        let algebra = Unrolled::new(&function, seed);
        let summaries = summarise(function.graph(), function.entry, &algebra, |_| algebra.one())?;
        summaries.from_entry()?;
        summaries.to([(0, algebra.one())])?;
        summaries.endless()?;

        let (closed, loops) = (algebra.closed.take(), function.loops());
        prop_assert_eq!(closed.len(), loops.len());
        prop_assert!(summaries.loops().map(|it| it.header).eq(closed.iter().copied()));
        for (header, body) in &loops {
            let place = closed.iter().position(|it| it == header).unwrap();
            prop_assert!(closed[place + 1..].iter().all(|&later| !body[later as usize]));
            let around = loops.iter().filter(|(other, body)| other != header && body[*header as usize]);
            let parent = around.min_by_key(|(_, body)| body.iter().filter(|&&it| it).count());
            prop_assert_eq!(summaries.of_loop(*header)?.unwrap().parent, parent.map(|it| it.0));
        }
    }

    #[test]
    fn bounded_loops_sum_the_unrolled_paths_in_both_directions(seed: u64) {
        let function = Function::random(9, seed);
        let (algebra, is_live) = (Unrolled::new(&function, seed), function.reached());
        let weights = random_weights(function.edges.len(), seed);
        let summaries = summarise(function.graph(), function.entry, &algebra, |e| weights[e.index].clone())?;

        let ends = random_weights(function.blocks, !seed);
        let last = |block: u32, _: &[Option<u8>]| ends[block as usize].clone();
        let mut unrolling = Unrolling::new(&function, &algebra, &weights, &last);
        let backward = summaries.to((0..).zip(ends.clone()))?;
        for (block, sum) in backward.iter() {
            let expected = if is_live[block as usize] { unrolling.starting_at(block) } else { algebra.zero() };
            prop_assert_eq!(sum, &expected);
        }

        let mut total = algebra.zero();
        for (paths, end) in summaries.from_entry()?.values().zip(&ends) {
            algebra.add_product(&mut total, paths, end);
        }
        prop_assert_eq!(&total, &backward[function.entry]);
    }

    #[test]
    fn an_endless_path_is_counted_where_it_enters_its_last_loop(seed: u64) {
        let function = Function::random(9, seed);
        let (algebra, loops) = (Unrolled::new(&function, seed), function.loops());
        let weights = random_weights(function.edges.len(), seed);
        let summaries = summarise(function.graph(), function.entry, &algebra, |e| weights[e.index].clone())?;

        let last = |block: u32, rounds: &[Option<u8>]| {
            let has_entered = loops.iter().zip(rounds).any(|(it, &made)| it.0 == block && made == Some(0));
            if has_entered { algebra.omega(block, &algebra.one()).unwrap() } else { algebra.zero() }
        };
        let expected = Unrolling::new(&function, &algebra, &weights, &last).starting_at(function.entry);
        prop_assert_eq!(summaries.endless()?, (!loops.is_empty()).then_some(expected));
    }

    #[test]
    fn a_true_star_gives_what_the_other_solvers_give(seed: u64) {
        let function = Function::random(120, seed);
        let (graph, weights) = (function.graph(), random_weights(function.edges.len(), seed));
        let summaries = summarise(graph, function.entry, ByStar(Matrices), |e| weights[e.index].clone())?;
        let factors = Plan::new(graph)?.factor(graph, Matrices, |e| weights[e.index].clone())?;
        prop_assert_eq!(summaries.from_entry()?, factors.from(function.entry)?);

        let target = (seed % function.blocks as u64) as u32;
        let (ours, theirs) = (summaries.to([(target, Matrices.one())])?, factors.to(target)?);
        for (block, _) in (0..).zip(function.reached()).filter(|it| it.1) {
            prop_assert_eq!(&ours[block], &theirs[block]);
        }
    }

    #[test]
    fn only_an_irreducible_loop_is_refused((count, edges) in graphs::nonempty_graph(10)) {
        let graph = EdgeList::new(count, &edges);
        match summarise(graph, 0, ByStar(semipath::algebras::Boolean), |_| true) {
            Err(Error::IrreducibleLoop { header, side_entry }) => {
                let reaches = |from, to: u32, avoided| semipath_testkit::oracle::reached(count, &edges, from, avoided)[to as usize];
                prop_assert!(reaches(header, side_entry, None) && reaches(side_entry, header, None));
                prop_assert!(reaches(0, side_entry, Some(header)) && !is_reducible(graph, 0)?);
            }
            outcome => prop_assert!(outcome.is_ok() && is_reducible(graph, 0)?),
        }
    }

    #[test]
    fn an_update_gives_what_a_new_solve_does_or_changes_nothing(seed: u64) {
        let function = Function::random(30, seed);
        let (graph, mut rng) = (function.graph(), rng(seed));
        let mut weights = random_weights(function.edges.len(), seed);
        let algebra = Unrolled::new(&function, seed);
        let mut summaries = summarise(graph, function.entry, algebra, |e| weights[e.index].clone())?;
        for _ in 0..weights.len().min(6) {
            let (edge, block) = (rng.random_range(0..weights.len()), rng.random_range(0..function.blocks));
            weights[edge] = Matrices::random(&mut rng);
            summaries.update_edge(edge, weights[edge].clone())?;
            let failed = summaries.update_loop(block as u32, |it| it.bounds[block] = None);
            prop_assert_eq!(failed.is_err(), summaries.of_loop(block as u32)?.is_some());
            summaries.update_loop(block as u32, |it| it.bounds[block] = Some(rng.random_range(0..3)))?;

            let afresh = summarise(graph, function.entry, summaries.algebra(), |e| weights[e.index].clone())?;
            prop_assert_eq!(summaries.from_entry()?, afresh.from_entry()?);
        }
    }

    #[test]
    fn a_path_expression_has_one_star_for_each_loop(seed: u64) {
        let (function, paths) = (Function::random(30, seed), PathExpressions::new());
        let summaries = summarise(function.graph(), function.entry, ByStar(&paths), |e| paths.symbol(e.index))?;
        let all: Vec<_> = summaries.from_entry()?.values().copied().collect();
        let mut stars = 0;
        paths.fold(&all, |node| {
            stars += usize::from(matches!(node, PathNode::Star(())));
            Ok(())
        })?;
        prop_assert_eq!(stars, function.loops().len());
        for summary in summaries.loops() {
            prop_assert_eq!(paths.node(*summary.all_rounds), Some(PathNode::Star(*summary.round)));
        }
    }
}

#[test]
fn a_deep_nest_with_exits_to_every_level_takes_few_operations() {
    on_small_stack(|| {
        let depth = 100_000;
        let (count, mut edges) = graphs::nested_loops(depth as usize);
        // The innermost latch can go on with any loop, and every header can leave the function.
        edges.extend((1..depth).flat_map(|level| [(2 * depth + 1, level), (level, depth + 1)]));
        let counter = Counter(Cell::new(0));
        let graph = EdgeList::new(count, &edges);
        let summaries = summarise(graph, 0, ByStar(&counter), |_| counter.one()).unwrap();
        summaries.from_entry().unwrap();
        summaries.to([(depth + 1, counter.one())]).unwrap();
        assert_eq!(summaries.loops().len(), depth as usize);
        assert!(counter.0.get() < 12 * edges.len(), "{} operations", counter.0.get());
    });
}

/// The greatest cost, with a way of closing that the test chooses.
struct Longest(fn(u32) -> u32);

impl Semiring for Longest {
    type Value = Option<u32>;
    const LAWS: Laws = Laws::IDEMPOTENT;

    fn zero(&self) -> Option<u32> {
        None
    }
    fn one(&self) -> Option<u32> {
        Some(0)
    }
    fn add(&self, a: &Option<u32>, b: &Option<u32>) -> Option<u32> {
        *a.max(b)
    }
    fn mul(&self, a: &Option<u32>, b: &Option<u32>) -> Option<u32> {
        // Rounding up a true sum is monotone, but not associative.
        let (a, b) = a.zip(*b)?;
        Some(if a == 0 || b == 0 { a + b } else { (a + b).next_power_of_two() })
    }
}

impl LoopAlgebra<()> for Longest {
    fn close(&self, (): (), round: &Option<u32>) -> Result<Option<u32>, Undefined> {
        Ok(Some(round.map_or(0, self.0)))
    }
}

#[test]
fn the_law_checker_knows_what_a_loop_algebra_must_obey() {
    let checker = |close| LawChecker::for_loop(Longest(close), (), (0..40u32).prop_map(Some));
    assert_eq!(checker(|round| 10 * round).monotone_only().check(), Ok(()));
    assert_eq!(checker(|round| 10 * round).check().unwrap_err().law, "A5");
    assert_eq!(checker(|round| round % 7).monotone_only().check().unwrap_err().law, "close");
}

/// Resistances, which do not distribute.
struct Resistors;

impl Semiring for Resistors {
    type Value = f64;

    fn zero(&self) -> f64 {
        f64::INFINITY
    }
    fn one(&self) -> f64 {
        0.0
    }
    fn add(&self, a: &f64, b: &f64) -> f64 {
        1.0 / (1.0 / a + 1.0 / b)
    }
    fn mul(&self, a: &f64, b: &f64) -> f64 {
        a + b
    }
}

#[test]
fn a_series_parallel_graph_needs_no_distributive_law() {
    let resistance = |edges: &[(u32, u32, f64)]| {
        let (graph, ohms) = Indexed::weighted(EdgeList::new(4, edges), |edge| edge.weight).unwrap();
        Problem::new(graph.shape(), Resistors, ohms)?.series_parallel(0.into(), 3.into())
    };
    assert_eq!(
        resistance(&[(0, 1, 3.0), (1, 3, 2.0), (1, 3, 2.0), (0, 2, 1.0), (2, 3, 3.0)]),
        Ok(2.0)
    );
    let bridge = [(0, 1, 1.0), (0, 2, 1.0), (1, 2, 1.0), (1, 3, 1.0), (2, 3, 1.0)];
    assert!(matches!(resistance(&bridge), Err(Error::UnsuitedMethod(_))));
    assert!(matches!(
        resistance(&[(0, 3, 1.0), (1, 2, 1.0), (2, 1, 1.0)]),
        Err(Error::UnsuitedMethod(_))
    ));
}
