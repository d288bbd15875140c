//! The gambler's ruin, and a machine that is repaired: chains in discrete and in continuous time.

use semipath::graph::EdgeList;
use semipath::markov::Chain;

const GOAL: usize = 10;
const STAKE: usize = 5;
const WIN: f64 = 18.0 / 37.0;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let bets: Vec<_> = (1..GOAL)
        .flat_map(|purse| [(purse, purse + 1, WIN), (purse, purse - 1, 1.0 - WIN)])
        .collect();
    let game = Chain::discrete(EdgeList::new(GOAL + 1, &bets), |bet| bet.weight)?;
    println!("chance of doubling the stake: {:.4}", game.reach_from(STAKE, [GOAL])?.value);
    println!("expected bets: {:.2}", game.steps_from(STAKE, [0, GOAL])?.value);
    println!("expected times at the stake: {:.2}", game.visits(STAKE)?.value[STAKE]);

    // A state is the number of mirrored disks that are down, and rates are for each hour.
    let rates = [(0, 1, 2e-6), (1, 2, 1e-6), (1, 0, 0.1), (2, 0, 0.01)];
    let disks = Chain::continuous(EdgeList::new(3, &rates), |change| change.weight)?;
    println!("hours until both are down: {:.4e}", disks.steps_from(0, [2])?.value);
    println!("share of time without data: {:.4e}", disks.long_run(0)?.value[2]);
    Ok(())
}
