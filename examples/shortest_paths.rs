//! Shortest paths in a petgraph graph: one pair, the next best, all pairs, and a negative cycle.

use petgraph::graphmap::DiGraphMap;
use semipath::paths::{self, Route};

fn stops<T>(route: &Route<&str, T>) -> String {
    route.edges.iter().fold(route.from.to_owned(), |text, edge| text + " > " + edge.to)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut fares = DiGraphMap::<_, i32>::from_edges([
        ("home", "hub", 4),
        ("hub", "port", 3),
        ("home", "port", 9),
        ("port", "hub", 1),
        ("port", "isle", 2),
    ]);
    let shortest = paths::shortest(&fares, |(_, _, &fare)| fare)?;

    for route in shortest.from("home")?.routes("isle")?.take(3) {
        println!("{:?}: {}", route.value, stops(&route));
    }
    for (place, tree) in fares.nodes().zip(shortest.all_pairs()) {
        println!("from {place}: {:?}", tree?);
    }

    // A refund that exceeds the fare out makes every trip past it cheaper without end.
    fares.add_edge("port", "hub", -5);
    let route =
        paths::shortest(&fares, |(_, _, &fare)| fare)?.route("home", "isle")?.ok_or("no route")?;
    println!(
        "{:?}, by repeating {:?}",
        route.value,
        route.cycle.iter().map(|edge| edge.from).collect::<Vec<_>>()
    );
    Ok(())
}
