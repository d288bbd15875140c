//! Markov chains against exact fractions and published values, and sums over paths against differences.

use num_rational::BigRational;
use proptest::prelude::*;
use rand::Rng;
use semipath::algebras::{Expectation, Field, Log, Reals, Series};
use semipath::graph::EdgeList;
use semipath::markov::{Chain, Estimate, Frequencies};
use semipath::{Error, sums};
use semipath_testkit::graphs::{self, Shape};
use semipath_testkit::{STRATEGIES, cases, chains, data, on_small_stack, oracle, rng};

type Edges = Vec<(u32, u32, f64)>;

fn exact(value: f64) -> BigRational {
    BigRational::from_float(value).unwrap()
}

#[track_caller]
fn assert_near(found: f64, expected: &BigRational, error: f64) {
    let gap = exact(found) - expected;
    assert!(gap.clone().max(-gap) <= expected * exact(error), "{found} is not {expected}");
}

#[track_caller]
fn assert_close(found: f64, expected: f64, error: f64) {
    assert!(
        found == expected || (found / expected - 1.0).abs() <= error,
        "{found} is not {expected}"
    );
}

/// Rates that differ by up to `digits`.
fn stiff((_, edges): &Shape, digits: i32, seed: u64) -> Edges {
    let mut rng = rng(seed);
    let mut rate =
        || f64::from(rng.random_range(1..8)) * 0.125f64.powi(rng.random_range(0..=digits));
    edges.iter().map(|edge| (edge.0, edge.1, rate())).collect()
}

fn total(edges: &Edges, state: u32) -> BigRational {
    edges.iter().filter(|edge| edge.0 == state && edge.1 != state).map(|edge| exact(edge.2)).sum()
}

/// The expected jumps into each state from `start`, if the walk ends where `stops`.
fn jumps(count: usize, edges: &Edges, start: u32, stops: impl Fn(u32) -> bool) -> Vec<BigRational> {
    let chance = |(from, to, rate): (u32, u32, f64)| {
        (from != to && !stops(from)).then(|| (from, to, exact(rate) / total(edges, from)))
    };
    let kept: Vec<_> = edges.iter().copied().filter_map(chance).collect();
    let solved = semipath::solve(
        EdgeList::new(count, &kept),
        Field::new(),
        |edge| edge.weight.clone(),
        [(start, exact(1.0))],
    );
    solved.unwrap().values().cloned().collect()
}

fn check(shape: &Shape, edges: &Edges, chain: &Chain<u32>) {
    let (count, states) = (shape.0, 0..shape.0 as u32);
    let reached: Vec<_> =
        states.clone().map(|from| oracle::reached(count, &shape.1, from, None)).collect();
    let reaches = |from: u32, to: u32| reached[from as usize][to as usize];
    let is_closed =
        |state| states.clone().all(|other| !reaches(state, other) || reaches(other, state));
    let error = |bound: Option<f64>| bound.unwrap_or(1e-13);
    let target = count as u32 - 1;

    let before = jumps(count, edges, 0, |state| state == target || !reaches(state, target));
    let (chance, time) = (chain.reach_from(0, [target]).unwrap(), chain.steps([target]).unwrap());
    assert_near(chance.value, &before[count - 1], error(chance.error_bound));
    if before[count - 1] == exact(1.0) {
        let visited = states.clone().filter(|&it| it != target && before[it as usize] > exact(0.0));
        assert_near(
            time.value[0],
            &visited.map(|it| &before[it as usize] / total(edges, it)).sum(),
            error(time.error_bound),
        );
        assert_eq!(chance.value, 1.0);
    } else {
        assert_eq!(time.value[0], f64::INFINITY);
    }

    let entered = jumps(count, edges, 0, is_closed);
    let (visits, shares) = (chain.visits(0).unwrap(), chain.long_run(0).unwrap());
    for state in states.clone() {
        if !is_closed(state) {
            assert_near(
                visits.value[state],
                &(&entered[state as usize] / total(edges, state)),
                error(visits.error_bound),
            );
            assert_eq!(shares.value[state], 0.0);
            continue;
        }
        let class = states.clone().filter(|&other| reaches(state, other));
        // Its share is its stay over the time from one visit to the next.
        let mut round = exact(1.0);
        for edge in edges.iter().filter(|edge| edge.0 == state && edge.1 != state) {
            let away = jumps(count, edges, edge.1, |it| it == state || !reaches(state, it));
            round += exact(edge.2)
                * class
                    .clone()
                    .filter(|&it| it != state)
                    .map(|it| &away[it as usize] / total(edges, it))
                    .sum::<BigRational>();
        }
        let chance: BigRational = class.map(|it| &entered[it as usize]).sum();
        assert_near(shares.value[state], &(chance / round), error(shares.error_bound));
        assert_eq!(visits.value[state].is_infinite(), reaches(0, state));
    }
}

/// Probabilities with stiff ratios, and a rare way out.
fn random_row(len: usize, rng: &mut impl Rng) -> Vec<f64> {
    let row = Vec::from_iter((0..len).map(|_| 0.5f64.powi(rng.random_range(0..30))));
    let total = row.iter().sum::<f64>() * (1.0 + 1e-9);
    row.iter().map(|weight| weight / total).collect()
}

proptest! {
    #![proptest_config(cases(200))]

    #[test]
    fn elimination_agrees_with_fractions(shape in graphs::nonempty_graph(8), digits in prop_oneof![4 => Just(25), 1 => Just(70)], strategy in 0..4usize, seed: u64) {
        let edges = stiff(&shape, digits, seed);
        let chain = Chain::continuous(EdgeList::new(shape.0, &edges), |edge| edge.weight).unwrap();
        check(&shape, &edges, &chain.strategy(STRATEGIES[strategy]));
    }

    #[test]
    fn iteration_keeps_its_bound(shape in graphs::nonempty_graph(8), seed: u64) {
        let edges = stiff(&shape, 2, seed);
        let chain = Chain::continuous(EdgeList::new(shape.0, &edges), |edge| edge.weight).unwrap();
        check(&shape, &edges, &chain.fill_limit(0));
    }

    #[test]
    fn gradients_agree_with_finite_differences((count, edges) in graphs::nonempty_graph(6), seed: u64) {
        let (mut rng, graph, last) = (rng(seed), EdgeList::new(count, &edges), count as u32 - 1);
        let weights = Vec::from_iter(edges.iter().map(|_| f64::from(rng.random_range(0..5)) / (5 * edges.len()) as f64));
        let sum = sums::gradient(graph, Series, |edge| weights[edge.index], [(0, 2.0)], [(last, 3.0)]).unwrap();
        let logs = sums::log_gradient(graph, |edge| -weights[edge.index].ln(), [(0, -2f64.ln())], [(last, -3f64.ln())]).unwrap();
        assert_close((-logs.total).exp(), sum.total, 1e-12);
        for (index, derivative) in sum.by_edge.iter().enumerate() {
            let moved = |by: f64| {
                let weight = |edge: semipath::graph::Edge<u32>| weights[edge.index] + by * f64::from(edge.index == index);
                6.0 * semipath::solve(graph, Reals::new(), weight, [(0, 1.0)]).unwrap()[last]
            };
            prop_assert!((derivative - (moved(1e-6) - moved(-1e-6)) / 2e-6).abs() < 1e-6 * (1.0 + derivative));
            prop_assert!((logs.by_edge[index] * sum.total - derivative * weights[index]).abs() < 1e-10);
        }
        let algebra = Expectation(Series);
        let lengths = sums::total(graph, algebra, |edge| algebra.edge(weights[edge.index], 1.0), [(0, (2.0, 0.0))], [(last, (3.0, 0.0))]).unwrap();
        assert_close(lengths.1, logs.by_edge.iter().sum::<f64>() * sum.total, 1e-10);
    }
}

/// Large enough for wide columns, dense tails and deep heaps of exits.
#[test]
fn the_methods_and_updates_agree_on_larger_chains() {
    let shapes = [
        graphs::reducible(600, 1),
        graphs::nested_loops(150),
        graphs::grid(14),
        graphs::random(250, 2000, 2),
        graphs::two_way_chain(200),
    ];
    for (seed, (count, mut edges)) in (0..).zip(shapes) {
        edges.sort_unstable();
        let (mut rng, graph) = (rng(seed), EdgeList::new(count, &edges));
        let span = |state: u32| {
            edges.partition_point(|it| it.0 < state)..edges.partition_point(|it| it.0 <= state)
        };
        let mut chances: Vec<f64> =
            (0..count as u32).flat_map(|state| random_row(span(state).len(), &mut rng)).collect();
        let mut kept = Frequencies::new(graph, |edge| chances[edge.index], 0).unwrap();
        for _ in 0..12 {
            let state = rng.random_range(0..count as u32);
            chances[span(state)].copy_from_slice(&random_row(span(state).len(), &mut rng));
            kept.set_probabilities(state, &chances[span(state)]).unwrap();
            assert!(matches!(
                kept.set_probabilities(state, &[0.0; 999]),
                Err(Error::WrongLength { .. })
            ));
            let (chain, all) =
                (Chain::discrete(graph, |edge| chances[edge.index]).unwrap(), kept.all().unwrap());
            assert_eq!(
                all,
                Frequencies::new(graph, |edge| chances[edge.index], 0).unwrap().all().unwrap()
            );
            assert!((kept.of(state).unwrap() - all[state]).abs() <= 1e-12 * all[state] + 1e-300);
            for strategy in STRATEGIES {
                let visits = chain.clone().strategy(strategy).visits(0).unwrap().value;
                visits
                    .iter()
                    .filter(|it| *it.1 > 1e-300)
                    .for_each(|(state, &visits)| assert_close(all[state], visits, 1e-12));
            }
        }
    }
}

#[test]
fn an_endless_loop_changes_no_other_frequency() {
    let all = |count, edges: &[(u32, u32, f64)]| {
        let kept = Frequencies::new(EdgeList::new(count, edges), |edge| edge.weight, 0).unwrap();
        let all = Vec::from_iter(kept.all().unwrap().values().copied());
        assert!((0..count as u32).map(|state| kept.of(state).unwrap()).eq(all.iter().copied()));
        all
    };
    let endless = f64::INFINITY;
    assert_eq!(all(3, &[(0, 1, 0.5), (0, 2, 0.5), (2, 2, 1.0), (2, 0, 0.0)]), [1.0, 0.5, endless]);
    assert_eq!(all(2, &[(0, 1, 1.0), (1, 1, 1.0), (1, 0, 0.0)]), [1.0, endless]);
    assert_eq!(all(3, &[(0, 0, 0.5), (0, 1, 0.0), (1, 2, 1.0), (2, 1, 1.0)]), [2.0, 0.0, 0.0]);
    assert_eq!(all(2, &[(0, 1, 1.0), (1, 0, 1.0)]), [endless; 2]);
}

/// Eighths that sum to 1, or now and then to less. Many are 0.
fn row_with_zeros(len: usize, rng: &mut impl Rng) -> Vec<f64> {
    let mut row = vec![0.0; len];
    let shares: &[f64] = [&[1.0][..], &[0.5, 0.5], &[0.125, 0.375, 0.5]][rng.random_range(0..3)];
    for share in shares {
        if len > 0 && rng.random_ratio(19, 20) {
            row[rng.random_range(0..len)] += share;
        }
    }
    row
}

/// The visits from state 0, in exact fractions. `None` is infinite.
fn exact_visits(count: usize, edges: &Edges) -> Vec<Option<BigRational>> {
    let possible = Vec::from_iter(edges.iter().filter(|it| it.2 > 0.0).map(|it| (it.0, it.1)));
    let reached =
        Vec::from_iter((0..count as u32).map(|it| oracle::reached(count, &possible, it, None)));
    let mut sums = vec![0.0; count];
    for &(from, _, chance) in edges {
        sums[from as usize] += chance;
    }
    let is_endless = |state: usize| {
        (0..count)
            .all(|other| !reached[state][other] || reached[other][state] && sums[other] == 1.0)
    };
    let kept = Vec::from_iter(edges.iter().copied().filter(|it| !is_endless(it.0 as usize)));
    let graph = EdgeList::new(count, &kept);
    let visits =
        semipath::solve(graph, Field::new(), |it| exact(it.weight), [(0, exact(1.0))]).unwrap();
    let is_finite = |state: usize| !is_endless(state) || !reached[0][state];
    (0..count).map(|state| is_finite(state).then(|| visits[state as u32].clone())).collect()
}

/// Changes rows at random, which opens and closes endless loops, and shows each outcome to `check`.
fn with_changing_rows((count, mut ends): Shape, seed: u64, check: impl Fn(&Edges, &[f64])) {
    ends.sort_unstable();
    let mut rng = rng(seed);
    let mut edges = Edges::from_iter(ends.iter().map(|&(from, to)| (from, to, 0.0)));
    let mut redraw = |edges: &mut Edges, state: u32| {
        let span =
            ends.partition_point(|it| it.0 < state)..ends.partition_point(|it| it.0 <= state);
        let row = row_with_zeros(span.len(), &mut rng);
        for (edge, &chance) in edges[span].iter_mut().zip(&row) {
            edge.2 = chance;
        }
        row
    };
    for state in 0..count as u32 {
        redraw(&mut edges, state);
    }
    let mut kept = Frequencies::new(EdgeList::new(count, &edges), |it| it.weight, 0).unwrap();
    for round in 0..10 {
        let all = Vec::from_iter(kept.all().unwrap().values().copied());
        for (state, &visits) in (0..).zip(&all) {
            assert_close(kept.of(state).unwrap(), visits, 1e-12);
        }
        check(&edges, &all);
        let state = round * 7 % count as u32;
        if let Err(error) = kept.set_probabilities(state, &redraw(&mut edges, state)) {
            assert!(matches!(error, Error::StarFailed { .. }));
            assert!(kept.all().unwrap().values().eq(&all));
            kept = Frequencies::new(EdgeList::new(count, &edges), |it| it.weight, 0).unwrap();
        }
    }
}

proptest! {
    #![proptest_config(cases(200))]

    #[test]
    fn frequencies_among_endless_loops_agree_with_fractions(shape in graphs::nonempty_graph(8), seed: u64) {
        let count = shape.0;
        with_changing_rows(shape, seed, |edges, found| {
            for (&found, expected) in found.iter().zip(exact_visits(count, edges)) {
                match expected {
                    Some(expected) => assert_near(found, &expected, 1e-13),
                    None => assert_eq!(found, f64::INFINITY),
                }
            }
        });
    }
}

/// Large enough for the dominator method and for wide columns.
#[test]
fn frequencies_among_endless_loops_agree_with_a_fresh_chain() {
    for seed in 0..4 {
        let shapes = [
            graphs::reducible(400, seed),
            graphs::nested_loops(150),
            graphs::random(150, 900, seed),
        ];
        for shape in shapes {
            let count = shape.0;
            with_changing_rows(shape, seed, |edges, found| {
                let visits = semipath::linear::expected_visits(
                    EdgeList::new(count, edges),
                    |it| it.weight,
                    0,
                );
                for (&found, &expected) in found.iter().zip(visits.unwrap().values()) {
                    assert_close(found, expected, 1e-12);
                }
            });
        }
    }
}

#[test]
fn a_long_queue_spans_more_than_a_float_does() {
    on_small_stack(|| {
        let (count, edges) = graphs::two_way_chain(100_000);
        let queue = Chain::continuous(EdgeList::new(count, &edges), |edge| {
            if edge.from < edge.to { 2.0 } else { 1.0 }
        })
        .unwrap();
        let Estimate { value: shares, error_bound, .. } = queue.long_run(0).unwrap();
        assert_eq!((error_bound, shares[0]), (None, 0.0));
        assert_close(shares[99_999 - 900], 0.5f64.powi(901), 1e-12);
        assert_eq!(queue.steps_from(99_999, [0]).map(|it| it.value), Err(Error::Overflow(1)));
    });
}

#[test]
fn a_well_mixed_chain_is_iterated() {
    // Five shuffles make a chain whose long run is uniform.
    const COUNT: u32 = 20_011;
    let edges = Vec::from_iter((0..COUNT).flat_map(|state| {
        [3, 101, 1009, 4999, 7001].map(|factor| (state, (state * factor + 1) % COUNT))
    }));
    let chain = Chain::discrete(EdgeList::new(COUNT as usize, &edges), |edge| {
        [0.5, 0.25, 0.125, 0.0625, 0.0625][edge.index % 5]
    })
    .unwrap();
    let shares = chain.long_run(0).unwrap();
    let bound = shares.error_bound.filter(|&bound| bound <= 1e-9).unwrap();
    shares.value.values().for_each(|&share| assert_close(share, 1.0 / f64::from(COUNT), bound));
    // Kac's lemma.
    let steps = chain.steps([0]).unwrap();
    let returning: f64 = edges[..5].iter().map(|edge| steps.value[edge.1]).sum();
    assert_close(1.0 + returning / 5.0, COUNT.into(), steps.error_bound.unwrap());
}

#[test]
fn what_cannot_be_bounded_is_refused() {
    let (count, edges) = graphs::two_way_chain(200);
    let uphill = Chain::continuous(EdgeList::new(count, &edges), |edge| {
        if edge.from < edge.to { 1.0 } else { 2.0 }
    })
    .unwrap();
    assert_close(uphill.steps_from(0, [199]).unwrap().value, 2f64.powi(200), 1e-12);
    assert_eq!(
        uphill.strategy(semipath::Strategy::Components).fill_limit(0).steps_from(0, [199]),
        Err(Error::NoErrorBound { limit: 0 })
    );

    let fork = EdgeList::new(2, &[(0, 1), (0, 1)]);
    assert_eq!(
        Chain::discrete(fork, |_| 0.6).err(),
        Some(Error::RowSum { vertex: 0, sum: "1.2".into() })
    );
    let leaky = Chain::discrete(fork, |_| 0.25).unwrap();
    assert!(leaky.leaky_states().eq([(0, 0.5)]) && leaky.long_run(0).unwrap().value[1] == 0.5);
    assert!(matches!(leaky.reward([1], |_| -1.0), Err(Error::InvalidValue { vertex: 0, .. })));
}

#[test]
#[ignore = "needs the corpus"]
fn the_benchmark_chains_have_their_values() {
    for question in chains::questions().iter().filter(|question| question.is_published) {
        let (file, asked) = question.load();
        assert_close(question.ask(&file, &asked).value, question.value, 1e-11);
    }
}

#[test]
#[ignore = "needs the corpus"]
fn the_language_models_have_their_totals() {
    for row in data::table("weighted/expected.tsv") {
        let file = data::graph(&format!("weighted/{}", row["file"]));
        let weights = file.weights().unwrap().unwrap().into_reals();
        match sums::log_gradient(
            &file,
            |edge| weights[edge.index],
            [(0, 0.0)],
            file.accepting().iter().map(|&it| (it, 0.0)),
        ) {
            Ok(sum) => {
                assert_close(sum.total, row["minus_log_total"].parse().unwrap(), 1e-9);
                assert_close(sum.by_edge.iter().sum(), row["expected_arcs"].parse().unwrap(), 1e-9);
            }
            Err(error) => {
                assert!(matches!(error, Error::StarFailed { .. }) && row["total"] == "inf")
            }
        }
    }
}

#[test]
fn logarithms_neither_underflow_nor_hide_divergence() {
    let (count, edges) = graphs::chain(1_000_001);
    assert_eq!(
        sums::log_total(EdgeList::new(count, &edges), |_| 3.0, [(0, 0.0)], [(1_000_000, 0.5)]),
        Ok(3_000_000.5)
    );
    // The loop at 1 diverges, which matters only if a path goes on from there.
    let graph = EdgeList::new(3, &[(0, 1), (1, 1), (0, 2)]);
    assert_eq!(sums::total(graph, Log, |_| -1.0, [(0, 0.0)], [(2, 0.0)]), Ok(-1.0));
    assert!(matches!(
        sums::log_total(graph, |_| -1.0, [(0, 0.0)], [(1, 0.0)]),
        Err(Error::StarFailed { vertex: 1, .. })
    ));
}
