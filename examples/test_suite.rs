//! The smallest test suite for a state machine.
//!
//!     cargo run --features flow --example test_suite

use petgraph::graphmap::DiGraphMap;
use semipath::flow::{self, Error, Solver, Suite, Targets, Terms};

/// A web shop: from, to, the action, and the seconds that it takes.
const SHOP: [(&str, &str, (&str, u32)); 11] = [
    ("home", "results", ("search", 2)),
    ("results", "results", ("next page", 1)),
    ("results", "product", ("open", 1)),
    ("product", "results", ("back", 1)),
    ("product", "cart", ("add", 1)),
    ("cart", "home", ("empty cart", 1)),
    ("cart", "payment", ("check out", 3)),
    ("payment", "cart", ("card declined", 8)),
    ("payment", "thanks", ("pay", 8)),
    ("payment", "locked", ("fraud alarm", 8)),
    ("old offer", "cart", ("redeem", 1)),
];

type Action = (&'static str, u32);

fn show(title: &str, suite: &Suite<&str, u32>, model: &DiGraphMap<&str, Action>) {
    println!("{title}: {} s", suite.cost);
    for (number, test) in (1..).zip(&suite.paths) {
        let actions: Vec<_> = test.iter().map(|edge| model[(edge.from, edge.to)].0).collect();
        println!("  test {number}: {}", actions.join(", "));
    }
}

fn main() -> Result<(), Error<&'static str>> {
    let model = DiGraphMap::from_edges(SHOP);

    // Nothing leads to the old offer, and the error says so.
    if let Err(error) = flow::cover(&model, |(_, _, action)| action.1, "home") {
        println!("The model has a flaw: {error}");
    }

    let solver = Solver::new().skip_uncoverable();
    let required = |(_, _, action): (_, _, &Action)| Terms::required(action.1);
    let suite = solver.cover(&model, required, |_| Terms::FREE, "home", Targets::Anywhere)?;
    show("Every other action", &suite, &model);

    let optional = |(_, _, action): (_, _, &Action)| Terms::optional(action.1);
    let suite =
        solver.cover(&model, optional, |_| Terms::required(0), "home", Targets::Anywhere)?;
    show("Every page", &suite, &model);

    // A smoke test for one bug, which must end in a purchase.
    let declined = |(_, _, &(name, seconds)): (_, _, &Action)| {
        Terms::optional(seconds).at_least((name == "card declined").into())
    };
    let targets = Targets::Among(&["thanks"]);
    let suite = solver.cover(&model, declined, |_| Terms::FREE, "home", targets)?;
    flow::check_cover(&model, declined, |_| Terms::FREE, "home", targets, &suite.paths)?;
    show("A declined card", &suite, &model);
    Ok(())
}
