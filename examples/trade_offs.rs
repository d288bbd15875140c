//! Journeys with a time and a fare: the ones worth taking, and the quickest three that pass no town twice.

use semipath::algebras::{Pareto, Semiring};
use semipath::graph::EdgeList;

const LEGS: [(u32, u32, [u32; 2]); 6] = [
    (0, 1, [30, 12]),
    (1, 0, [5, 1]),
    (1, 3, [25, 9]),
    (0, 2, [50, 4]),
    (2, 3, [45, 3]),
    (1, 2, [10, 8]),
];

fn main() -> Result<(), semipath::Error<u32>> {
    let (map, fronts) = (EdgeList::new(4, &LEGS), Pareto::new(1000));
    let best = semipath::solve(map, fronts, |leg| leg.weight.into(), [(0, fronts.one())])?;
    for [minutes, fare] in best[3].costs().unwrap_or_default() {
        println!("{minutes} minutes for a fare of {fare}");
    }
    for route in semipath::paths::shortest(map, |leg| leg.weight[0])?.simple_routes(0, 3)?.take(3) {
        let route = route?;
        println!("{:?} by {:?}", route.value, Vec::from_iter(route.edges.iter().map(|leg| leg.to)));
    }
    Ok(())
}
