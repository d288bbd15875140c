//! Worst-case and best-case cost, against a search over blocks and loop counters.

use std::collections::HashMap;

use proptest::prelude::*;
use rand::Rng;
use semipath::Error;
use semipath::graph::EdgeList;
use semipath::loops::{Bound, Cost, Costs};
use semipath_testkit::{cases, cfg, data, graphs, on_small_stack, rng};

use crate::functions::Function;

struct Timed {
    function: Function,
    costs: Vec<u64>,
    bounds: Vec<Bound>,
}

fn random_bound(rng: &mut impl Rng) -> Bound {
    let most = rng.random_range(0..4);
    Bound { least: rng.random_range(0..=most), most: Some(most) }
}

type Known = HashMap<(u32, Vec<u64>), Option<(u64, u64)>>;

impl Timed {
    fn new(function: Function, seed: u64) -> Self {
        let mut rng = rng(seed);
        let costs = (0..function.blocks).map(|_| rng.random_range(0..4)).collect();
        let bounds = (0..function.blocks).map(|_| random_bound(&mut rng)).collect();
        Self { function, costs, bounds }
    }

    fn solve(&self) -> Costs<u32> {
        let (cost, bound) = (|it: u32| self.costs[it as usize], |it: u32| self.bounds[it as usize]);
        Costs::new(self.function.graph(), self.function.entry, cost, bound).unwrap()
    }

    /// The least and the greatest cost of a run.
    fn search(&self) -> Option<(u64, u64)> {
        let loops = self.function.loops();
        self.onward(&loops, self.function.entry, vec![0; loops.len()], &mut Known::new())
    }

    fn onward(
        &self,
        loops: &[(u32, Vec<bool>)],
        block: u32,
        rounds: Vec<u64>,
        known: &mut Known,
    ) -> Option<(u64, u64)> {
        if let Some(&range) = known.get(&(block, rounds.clone())) {
            return range;
        }
        let successors =
            self.function.edges.iter().filter(|edge| edge.0 == block).map(|edge| edge.1);
        let mut range = successors.clone().next().is_none().then_some((0, 0));
        'edges: for to in successors {
            let mut next = rounds.clone();
            for ((header, body), made) in loops.iter().zip(&mut next) {
                let bound = self.bounds[*header as usize];
                let (was_inside, stays) = (body[block as usize], body[to as usize]);
                *made += u64::from(was_inside && to == *header);
                if Some(*made) > bound.most || was_inside && !stays && *made < bound.least {
                    continue 'edges;
                }
                *made *= u64::from(stays);
            }
            if let Some((least, most)) = self.onward(loops, to, next, known) {
                range = Some(range.map_or((least, most), |it| (it.0.min(least), it.1.max(most))));
            }
        }
        let own = self.costs[block as usize];
        let range = range.map(|(least, most)| (least + own, most + own));
        known.insert((block, rounds), range);
        range
    }
}

fn extremes(costs: &Costs<u32>) -> Option<(u64, u64)> {
    let (best, worst) = (costs.best().unwrap(), costs.worst().unwrap());
    assert_eq!(best.is_none(), worst == Cost::NoExit);
    best.zip(worst.finite())
}

proptest! {
    #![proptest_config(cases(400))]

    #[test]
    fn costs_are_those_of_the_search_before_and_after_updates(seed: u64) {
        let (mut timed, mut rng) = (Timed::new(Function::random(10, seed), seed), rng(!seed));
        let mut costs = timed.solve();
        for _ in 0..3 {
            prop_assert_eq!(extremes(&costs), timed.search());
            let block = rng.random_range(0..timed.costs.len());
            timed.costs[block] = rng.random_range(0..9);
            costs.set_cost(block as u32, timed.costs[block])?;
            for (header, _) in timed.function.loops().into_iter().filter(|_| rng.random()).collect::<Vec<_>>() {
                timed.bounds[header as usize] = random_bound(&mut rng);
                costs.set_bound(header, timed.bounds[header as usize])?;
            }
        }
    }

    #[test]
    fn the_counts_are_those_of_a_worst_run(seed: u64) {
        let mut timed = Timed::new(Function::random(10, seed), seed);
        let Cost::Finite(counts) = timed.solve().worst_counts()? else { return Ok(()) };
        let price = |timed: &Timed| counts.values().zip(&timed.costs).map(|(a, b)| a * b).sum::<u64>();
        prop_assert_eq!(price(&timed), timed.search().unwrap().1);
        // Under any other costs, a true run still lies between the best and the worst.
        for other in 1..4 {
            timed.costs = Timed::new(timed.function.clone(), seed ^ other).costs;
            let (least, most) = timed.search().unwrap();
            prop_assert!((least..=most).contains(&price(&timed)));
        }
    }

    #[test]
    fn a_formula_gives_the_cost_for_any_bounds(seed: u64, symbol_count in 1..40u32) {
        check_formula(Timed::new(Function::random(150, seed), seed), symbol_count, seed);
    }
}

fn check_formula(mut timed: Timed, symbol_count: u32, seed: u64) {
    let symbol = |header: u32| (header % 5 != 0).then_some(header % symbol_count);
    let formula = timed.solve().worst_formula(symbol).unwrap().finite();
    let mut rng = rng(seed);
    for _ in 0..4 {
        let values: Vec<u64> = (0..symbol_count).map(|_| rng.random_range(0..4)).collect();
        for (header, bound) in (0..).zip(&mut timed.bounds) {
            *bound = symbol(header).map_or(*bound, |it| Bound::at_most(values[it as usize]));
        }
        let value = formula.as_ref().map(|it| it.evaluate(|&it| values[it as usize]).unwrap());
        assert_eq!(value, timed.solve().worst().unwrap().finite());
    }
}

#[test]
fn real_functions_agree_with_the_search_and_with_their_formulas() {
    for (seed, function) in (0..).zip(Function::real(cfg::samples())) {
        let timed = Timed::new(function, seed);
        if timed.function.blocks < 150 {
            assert_eq!(extremes(&timed.solve()), timed.search());
        }
        check_formula(timed, 1000, seed);
    }
}

#[test]
#[ignore = "needs the corpus"]
fn the_corpus_has_its_published_worst_cases() {
    let mut found = Vec::new();
    for function in ["sqlite", "lua"].into_iter().flat_map(cfg::functions) {
        let cost = |block: u32| 1 + 7 * u64::from(block) % 5;
        let bound = |header: u32| Bound::at_most(2 + u64::from(header) % 3);
        if let Ok(costs) = Costs::new(function.graph(), function.entry, cost, bound) {
            found.push((function.name, costs.worst().unwrap().finite().unwrap().to_string()));
        }
    }
    let rows = data::table("programs/worst_case.tsv.gz");
    let expected: Vec<_> =
        rows.iter().map(|row| (row["function"].clone(), row["value"].clone())).collect();
    assert_eq!(found, expected);
}

const NEST: [(u32, u32); 5] = [(0, 1), (1, 2), (2, 2), (2, 1), (1, 3)];

#[test]
fn a_dead_jump_into_a_nest_changes_nothing() {
    let edges = [&NEST[..], &[(4, 2)]].concat();
    let costs =
        Costs::new(EdgeList::new(5, &edges), 0, |it| u64::from(it == 2), |_| Bound::at_most(10));
    assert_eq!(costs.unwrap().worst(), Ok(Cost::Finite(110)));
}

#[test]
fn loops_without_a_bound_are_named() {
    let mut costs = Costs::new(EdgeList::new(4, &NEST), 0, |_| 1, |_| Bound::NONE).unwrap();
    assert!(costs.unbounded_loops().eq([2, 1]));
    assert_eq!((costs.best(), costs.worst()), (Ok(Some(3)), Ok(Cost::Unbounded(2))));
    let formula = costs.worst_formula(|_| Some('n')).unwrap().finite().unwrap();
    assert_eq!(formula.to_string(), "3 + 2*n + n^2");
    assert_eq!(costs.worst_formula(|header| (header == 2).then_some('n')), Ok(Cost::Unbounded(1)));

    costs.set_bound(2, Bound::exactly(1)).unwrap();
    assert_eq!(costs.worst_counts(), Ok(Cost::Unbounded(1)));
    assert!(matches!(costs.set_bound(3, Bound::NONE), Err(Error::InvalidValue { vertex: 3, .. })));
    let impossible = Bound { least: 2, most: Some(1) };
    assert!(matches!(costs.set_bound(1, impossible), Err(Error::InvalidValue { vertex: 1, .. })));
}

#[test]
fn branches_share_what_is_outside_their_max() {
    let edges = [(0, 1), (1, 1), (1, 3), (0, 2), (2, 2), (2, 3), (0, 4), (4, 3)];
    let costs =
        Costs::new(EdgeList::new(5, &edges), 0, |it: usize| [1, 2, 3, 1, 3][it], |_| Bound::NONE);
    let formula = costs.unwrap().worst_formula(|header| Some(["", "m", "n"][header]));
    let text = formula.unwrap().finite().unwrap().to_string();
    assert!(["4 + max(2*m, 1 + 3*n)", "4 + max(1 + 3*n, 2*m)"].contains(&text.as_str()), "{text}");
}

#[test]
fn an_overflow_is_an_error_only_where_the_answer_has_it() {
    let mut costs =
        Costs::new(EdgeList::new(4, &NEST), 0, |_| 2, |_| Bound::at_most(u64::MAX)).unwrap();
    assert_eq!((costs.best(), costs.worst()), (Ok(Some(6)), Err(Error::TotalOverflow)));
    assert_eq!(costs.worst_formula(|it| (it == 1).then_some('n')), Err(Error::TotalOverflow));
    let formula = costs.worst_formula(|_| Some('n')).unwrap().finite().unwrap();
    assert!(formula.evaluate(|_| 1 << 32).is_err());

    costs.set_bound(1, Bound::at_most(0)).unwrap();
    costs.set_cost(3, u64::MAX - 4).unwrap();
    assert_eq!(costs.worst(), Ok(Cost::Finite(u64::MAX)));

    let free = Costs::new(EdgeList::new(4, &NEST), 0, |_| 0, |_| Bound::at_most(1 << 40)).unwrap();
    assert_eq!(free.worst_counts(), Err(Error::Overflow(2)));
}

#[test]
fn formulas_of_deep_nests_and_long_rows_of_branches_stay_linear() {
    on_small_stack(|| {
        let size = 20_000u32;
        // Each branch has a loop on either side.
        let branch = |it: u32| {
            [(0, 1), (0, 2), (1, 1), (2, 2), (1, 3), (2, 3)].map(|(a, b)| (3 * it + a, 3 * it + b))
        };
        let row = (3 * size as usize + 1, (0..size).flat_map(branch).collect());
        for (count, edges) in [graphs::nested_loops(size as usize), row] {
            let costs =
                Costs::new(EdgeList::new(count, &edges), 0, |_| 1, |_| Bound::at_most(1)).unwrap();
            let formula = costs.worst_formula(Some).unwrap().finite().unwrap();
            assert_eq!(formula.evaluate(|_| 1).ok(), costs.worst().unwrap().finite());
            assert!(formula.to_string().len() < 100 * count);
        }
    });
}
