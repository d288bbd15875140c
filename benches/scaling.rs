//! Algebra operations and bytes for each edge, as reducible graphs grow: `cargo bench --bench scaling`.

use semipath::algebras::Reals;
use semipath::graph::EdgeList;
use semipath::{Planner, Strategy};
use semipath_testkit::algebras::operations_per_edge;
use semipath_testkit::graphs::{self, Shape};

type Family = (&'static str, fn(usize) -> Shape);

const FAMILIES: [Family; 5] = [
    ("random reducible", |size| graphs::reducible(size, 1)),
    ("one huge switch", graphs::switch_loop),
    ("nested loops", |size| graphs::nested_loops(size / 2)),
    ("two-way chain", graphs::two_way_chain),
    ("compression's worst case", |size| graphs::compression_adversary(size.ilog2() - 1)),
];

/// The peak of planning, factoring with 8-byte tags and solving.
fn bytes_per_edge((count, edges): &Shape) -> f64 {
    let graph = EdgeList::new(*count, edges);
    let used = allocation_counter::measure(|| {
        let plan = Planner::new().strategy(Strategy::Dominators).root(0).plan(graph).unwrap();
        plan.factor(graph, Reals::new(), |_| 1e-9).unwrap().from(0).unwrap();
    });
    used.bytes_max as f64 / edges.len() as f64
}

fn main() {
    println!("{:<26} {:>10} {:>16} {:>11}", "family", "vertices", "operations/edge", "bytes/edge");
    for (name, family) in FAMILIES {
        for size in [1 << 12, 1 << 17, 1 << 22] {
            let shape = family(size);
            let operations = operations_per_edge(&shape, Strategy::Dominators);
            println!(
                "{name:<26} {:>10} {operations:>16.2} {:>11.0}",
                shape.0,
                bytes_per_edge(&shape)
            );
        }
    }
}
