//! Factoring afresh, over the mean cost of giving one random edge a new weight.

use std::hint::black_box;

use rand::Rng;
use semipath::algebras::Reals;
use semipath::{Planner, Strategy};
use semipath_testkit::{cfg, rng};

use crate::Row;
use crate::roads::{CITY, PREPARED};
use crate::timing::{Times, race};

pub const ROWS: &[Row] = &[
    ("update-cfg", || block_frequencies(Strategy::Elimination)),
    ("update-cfg-dominators", || block_frequencies(Strategy::Dominators)),
    ("update-roads", roads),
];

/// Each is changed and then changed back, and both count.
const EDGES: usize = 1000;

fn block_frequencies(strategy: Strategy) -> Option<Times> {
    let function = cfg::vdbe_exec();
    let (graph, chances, mut pick, mut rng) =
        (function.graph(), &function.probability, rng(1), rng(2));
    let changes: Vec<_> = (0..EDGES)
        .map(|_| pick.random_range(0..chances.len()))
        .map(|edge| (edge, chances[edge] * rng.random_range(0.1..0.9)))
        .collect();
    let plan = Planner::new().strategy(strategy).plan(graph).unwrap();
    let factor =
        |chances: &[f64]| plan.factor(graph, Reals::new(), |edge| chances[edge.index]).unwrap();

    let (mut factors, mut changed) = (factor(chances), chances.clone());
    for &(edge, chance) in &changes {
        changed[edge] = chance;
        factors.update([(edge, chance)]).unwrap();
    }
    assert_eq!(factors.from(0), factor(&changed).from(0));

    factors = factor(chances);
    let there_and_back = || {
        changes
            .iter()
            .flat_map(|&(edge, chance)| [(edge, chance), (edge, chances[edge])])
            .for_each(|change| factors.update([change]).unwrap())
    };
    Some(
        race(|| (0..20).for_each(|_| drop(black_box(factor(chances)))), there_and_back)
            .per_item(20, 2 * EDGES),
    )
}

/// A new length is from half to twice the old.
fn roads() -> Option<Times> {
    let (roads, prepared, mut pick, mut rng) =
        (&CITY.as_ref()?.roads, PREPARED.as_ref()?, rng(1), rng(2));
    let lengths: Vec<u32> = roads.edges.iter().map(|edge| edge.2).collect();
    let changes: Vec<_> = (0..EDGES)
        .map(|_| pick.random_range(0..lengths.len()))
        .map(|edge| (edge, rng.random_range(lengths[edge] / 2..=2 * lengths[edge])))
        .collect();
    let factor =
        |lengths: &[u32]| prepared.reweighted(roads.graph(), |edge| lengths[edge.index]).unwrap();

    let (mut paths, mut changed) = (factor(&lengths), lengths.clone());
    for &(edge, length) in &changes {
        changed[edge] = length;
        paths.update([(edge, length)]).unwrap();
    }
    assert!(paths.from(0).unwrap().iter().eq(factor(&changed).from(0).unwrap().iter()));

    paths = factor(&lengths);
    let there_and_back = || {
        changes
            .iter()
            .flat_map(|&(edge, length)| [(edge, length), (edge, lengths[edge])])
            .for_each(|change| paths.update([change]).unwrap())
    };
    Some(race(|| factor(&lengths), there_and_back).per_item(1, 2 * EDGES))
}
