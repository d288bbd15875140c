//! `RecursiveProblem`, against plain iteration of its definition.

use std::cell::Cell;

use rand::Rng;
use semipath::Error;
use semipath::algebras::{
    AdjoinZero, Changes, ClosedSemiring, Counters, Distance, Laws, MinPlus, Semiring, Series,
    Undefined,
};
use semipath::engine::{RecursiveProblem, Weight};
use semipath::graph::{EdgeList, Shape};
use semipath_testkit::algebras::{Descents, Matrices};
use semipath_testkit::rng;

type Arcs<T> = Vec<(u32, u32, Weight<T>)>;

fn paths<T>(from: u32, to: u32) -> Weight<T> {
    Weight::Paths { from: from.into(), to: to.into() }
}

fn problem<A: ClosedSemiring<Value: PartialEq>>(
    count: u32,
    arcs: &Arcs<A::Value>,
    algebra: A,
) -> RecursiveProblem<A> {
    let shape =
        Shape::new(count as usize, arcs.iter().map(|arc| (arc.0.into(), arc.1.into()))).unwrap();
    RecursiveProblem::new(&shape, algebra, arcs.iter().map(|arc| arc.2.clone()).collect()).unwrap()
}

/// The sums between all pairs, after so many rounds of substitution.
fn iterate<A: Semiring>(
    count: usize,
    arcs: &Arcs<A::Value>,
    algebra: &A,
    rounds: usize,
) -> Vec<Vec<A::Value>> {
    let mut sums = vec![vec![algebra.zero(); count]; count];
    for _ in 0..rounds {
        let mut next = vec![vec![algebra.zero(); count]; count];
        for end in 0..count {
            next[end][end] = algebra.one();
            for (tail, head, weight) in arcs {
                let weight = match weight {
                    Weight::Value(value) => value,
                    Weight::Paths { from, to } => &sums[from.index()][to.index()],
                };
                algebra.add_product(
                    &mut next[*tail as usize][end],
                    weight,
                    &sums[*head as usize][end],
                );
            }
        }
        sums = next;
    }
    sums
}

fn check<A: ClosedSemiring<Value: PartialEq + std::fmt::Debug>>(
    algebra: A,
    value: impl Fn(&mut rand::rngs::SmallRng) -> A::Value,
    is_same: impl Fn(&A::Value, &A::Value) -> bool,
) {
    for seed in 0..150 {
        let (mut rng, count) = (rng(seed), 2 + seed as u32 % 5);
        let mut arcs = Arcs::new();
        for _ in 0..rng.random_range(0..=2 * count) {
            let [tail, head, from, to] = [(); 4].map(|()| rng.random_range(0..count));
            arcs.push((
                tail,
                head,
                if rng.random_ratio(2, 5) {
                    paths(from, to)
                } else {
                    Weight::Value(value(&mut rng))
                },
            ));
        }
        let mut ours = problem(count, &arcs, &algebra);
        for changed in 0..3 {
            let (expected, later) = (
                iterate(count as usize, &arcs, &algebra, 100),
                iterate(count as usize, &arcs, &algebra, 101),
            );
            for (source, target) in
                (0..count).flat_map(|source| (0..count).map(move |target| (source, target)))
            {
                let [expected, later] =
                    [&expected, &later].map(|sums| &sums[source as usize][target as usize]);
                if expected == later && !algebra.has_overflowed(expected) {
                    let found = ours.between(source.into(), target.into());
                    // A sum that diverges may lie behind a zero.
                    let is_excused = !A::LAWS.contains(Laws::IDEMPOTENT)
                        && found.is_err()
                        && diverges(count, &arcs, &algebra);
                    assert!(
                        is_excused || found.as_ref().is_ok_and(|it| is_same(it, expected)),
                        "seed {seed}: {found:?} for {expected:?}"
                    );
                }
            }
            if let Some((_, _, Weight::Value(old))) = arcs.get_mut(changed) {
                *old = value(&mut rng);
                ours.update((changed as u32).into(), old.clone()).unwrap();
            }
        }
    }
}

fn diverges<A: Semiring<Value: PartialEq>>(count: u32, arcs: &Arcs<A::Value>, algebra: &A) -> bool {
    let [sums, later] = [100, 101].map(|rounds| iterate(count as usize, arcs, algebra, rounds));
    sums != later || sums.iter().flatten().any(|sum| algebra.has_overflowed(sum))
}

#[test]
fn idempotent_algebras_agree_with_iteration() {
    check(Descents::<[u8; 8]>::default(), |rng| Descents::random(rng), PartialEq::eq);
    check(MinPlus::<i64>::new(), |rng| Distance::Finite(rng.random_range(0..3)), PartialEq::eq);
}

#[test]
fn newtons_method_agrees_with_iteration() {
    check(Series, |rng| rng.random_range(0.0..0.2), |a, b| (a - b).abs() <= 1e-12 * b);
}

#[test]
fn calls_without_recursion_multiply_in_order() {
    // Each of four functions is a tangle of five vertices, and may call those after it.
    let mut rng = rng(1);
    let mut arcs = Arcs::new();
    for function in 0..4 {
        arcs.push((5 * function, 5 * function + 4, Weight::Value(Matrices::random(&mut rng))));
        for _ in 0..14 {
            let [tail, head] = [(); 2].map(|()| 5 * function + rng.random_range(0..5));
            let callee = rng.random_range(0..4);
            let weight = if callee > function {
                paths(5 * callee, 5 * callee + 4)
            } else {
                Weight::Value(Matrices::random(&mut rng))
            };
            arcs.push((tail, head, weight));
        }
    }
    let mut ours = problem(20, &arcs, Matrices);
    let weights =
        Vec::from_iter((0..arcs.len() as u32).map(|arc| ours.weight(arc.into()).unwrap()));
    let ends = Vec::from_iter(arcs.iter().map(|arc| (arc.0, arc.1)));
    for (arc, found) in arcs.iter().zip(&weights) {
        if let Weight::Paths { from, to } = arc.2 {
            let start = [(from.index() as u32, Matrices.one())];
            let sums = semipath::solve(
                EdgeList::new(20, &ends),
                Matrices,
                |it| weights[it.index].clone(),
                start,
            )
            .unwrap();
            assert!(*found == sums[to.index() as u32] && *found != Matrices.zero());
        }
    }
}

/// `Series`, which counts its stars.
struct Counted(Cell<usize>);

impl Semiring for Counted {
    type Value = f64;
    const LAWS: Laws = Laws::COMMUTATIVE;

    fn zero(&self) -> f64 {
        0.0
    }
    fn one(&self) -> f64 {
        1.0
    }
    fn add(&self, a: &f64, b: &f64) -> f64 {
        a + b
    }
    fn mul(&self, a: &f64, b: &f64) -> f64 {
        a * b
    }
}

impl ClosedSemiring for Counted {
    fn star(&self, a: &f64) -> Result<f64, Undefined> {
        self.0.set(self.0.get() + 1);
        Series.star(a)
    }
}

/// From `first`, it returns with weight `stop`, or with weight `split` calls itself twice.
fn branching(first: u32, stop: f64, split: f64) -> Arcs<f64> {
    let [start, a, b, end] = [0, 1, 2, 3].map(|it| first + it);
    let call = paths(start, end);
    vec![
        (start, end, Weight::Value(stop)),
        (start, a, Weight::Value(split)),
        (a, b, call),
        (b, end, call),
    ]
}

#[test]
fn a_critical_branching_takes_dozens_of_steps_and_fewer_with_a_tolerance() {
    for (tolerance, most_stars, error) in [(0.0, 100, 1e-7), (1e-6, 40, 1e-2)] {
        let stars = Counted(Cell::new(0));
        let mut ours = problem(4, &branching(0, 0.5, 0.5), &stars)
            .settling(move |old, new| (new - old).abs() <= tolerance);
        assert!((ours.weight(2.into()).unwrap() - 1.0).abs() < error);
        assert!(stars.0.get() < most_stars, "{}", stars.0.get());
    }
}

#[test]
fn a_recursion_that_diverges_spoils_only_its_own_queries_until_it_is_mended() {
    let mut arcs = [branching(0, 1.0, 1.0), branching(4, 0.75, 0.25)].concat();
    arcs.extend([(8, 9, paths(0, 3)), (9, 10, paths(4, 7))]);
    let mut ours = problem(11, &arcs, Series);
    assert!(
        matches!(ours.between(8.into(), 10.into()), Err(Error::StarFailed { vertex, .. }) if vertex.index() < 4)
    );
    assert!((ours.between(9.into(), 10.into()).unwrap() - 1.0).abs() < 1e-12);
    ours.update(1.into(), 0.0).unwrap();
    assert!((ours.between(8.into(), 10.into()).unwrap() - 1.0).abs() < 1e-12);
    assert!(matches!(ours.update(2.into(), 0.0), Err(Error::InvalidWeight { .. })));
}

#[test]
fn counters_that_gain_in_a_ring_are_summed_without_widening() {
    let count = 2000;
    let function = |it: u32| {
        let (start, next) = (3 * it, 3 * ((it + 1) % count));
        let change = |amount| Weight::Value(Some(Changes::by((), amount)));
        [
            (start, start + 2, change(-1)),
            (start, start + 1, change(1)),
            (start + 1, start + 2, paths(next, next + 2)),
        ]
    };
    let mut ours =
        problem(3 * count, &(0..count).flat_map(function).collect(), AdjoinZero(Counters::new()));
    assert_eq!(ours.weight(2.into()).unwrap().unwrap().of(&()).to_string(), "at least -1");
}
