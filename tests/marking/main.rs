//! Marking, against brute force, the paper and real functions.

mod cases;
mod oracles;
mod programs;

use semipath::graph::EdgeList;
use semipath::marking::{Error, Marking, Method, Solver, check};
use semipath_testkit::marking::CostedEdge;

const METHODS: [Method; 5] =
    [Method::Auto, Method::Exact, Method::Paper, Method::Boundary, Method::ShortestPath];

/// Marks from vertex 0, and checks the answer.
fn marked(
    solver: &Solver,
    count: usize,
    edges: &[CostedEdge],
    target: u32,
) -> Result<Marking<u32, u64>, Error<u32>> {
    let marking = solver.mark(EdgeList::new(count, edges), |edge| edge.weight, 0, target)?;
    assert_valid(count, edges, target, &marking);
    Ok(marking)
}

fn assert_valid(count: usize, edges: &[CostedEdge], target: u32, marking: &Marking<u32, u64>) {
    let (graph, Marking { take, avoid, .. }) = (EdgeList::new(count, edges), marking);
    assert_eq!(check(graph, |edge| edge.weight, 0, target, take, avoid), Ok(marking.cost));
    assert!(marking.lower_bound <= marking.cost);
}

fn by(method: Method) -> Solver {
    Solver::new().method(method)
}
