//! Finds the cheapest dependencies to remove so that some packages can be built one by one.
//!
//! `cargo run --example break_cycles --features feedback`

use petgraph::graphmap::DiGraphMap;
use semipath::feedback::{self, Error, Method, Solver};

/// What is needed, what needs it, and the days of work to do without. `None` cannot be helped.
const NEEDS: [(&str, &str, Option<u32>); 11] = [
    ("libc", "gcc", None),
    ("gcc", "libc", Some(5)),
    ("libc", "python", None),
    ("gcc", "python", None),
    ("python", "meson", None),
    ("meson", "glib", Some(20)),
    ("glib", "pkg-config", Some(2)),
    ("pkg-config", "glib", Some(6)),
    ("pkg-config", "python", Some(3)),
    ("python", "libc", Some(4)),
    ("libc", "pkg-config", None),
];

fn main() -> Result<(), Error<&'static str>> {
    let packages = DiGraphMap::<&str, Option<u32>>::from_edges(NEEDS);

    let set = feedback::edge_set(&packages, |(_, _, &days)| days)?;
    for edge in &set.edges {
        println!("build {} without {}", edge.to, edge.from);
    }
    println!("{} days of work, and no plan takes fewer than {}", set.cost, set.lower_bound);
    println!("then build in this order: {}", set.order.join(", "));
    feedback::check_edge_set(&packages, &set.edges)?;

    let quick = Solver::new().method(Method::Greedy).edge_set(&packages, |(_, _, &days)| days)?;
    println!("\nthe greedy rule would take {} days", quick.cost);

    let prebuilt = feedback::vertex_set(&packages, |_| Some(1))?;
    println!("or start from prebuilt copies of: {}", prebuilt.vertices.join(", "));
    Ok(())
}
