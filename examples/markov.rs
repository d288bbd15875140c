//! The gambler's ruin: the chance of winning, and how long the game lasts.

use semipath::graph::EdgeList;
use semipath::linear::{expected_visits, reach_probability};

const GOAL: usize = 10;
const STAKE: usize = 5;
const WIN: f64 = 18.0 / 37.0;

fn main() -> Result<(), semipath::Error<usize>> {
    let bets: Vec<_> = (1..GOAL)
        .flat_map(|purse| [(purse, purse + 1, WIN), (purse, purse - 1, 1.0 - WIN)])
        .collect();
    let game = EdgeList::new(GOAL + 1, &bets);
    println!(
        "chance of doubling the stake: {:.4}",
        reach_probability(game, |bet| bet.weight, [GOAL])?[STAKE]
    );

    let visits = expected_visits(game, |bet| bet.weight, STAKE)?;
    println!("expected bets: {:.2}", (1..GOAL).map(|purse| visits[purse]).sum::<f64>());
    Ok(())
}
