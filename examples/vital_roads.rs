//! A solver of your own on the engine: which roads, if closed, would lengthen a journey most?
//!
//! `cargo run --example vital_roads --features flow`
//!
//! The question is NP-hard, and only its inner step is a path problem. So it is built as the four
//! clients are: read the graph once, pose that problem over ids, search within a budget, and name the
//! answer at the end.

use std::time::Duration;

use semipath::Error;
use semipath::algebras::{Direction, Distance, MinPlus};
use semipath::engine::Problem;
use semipath::graph::{ArcId, Edge, EdgeList, GraphView, Indexed, Vertex, VertexId};
use semipath::search::{Budget, SearchOptions};

/// The roads to close, and the journey's length without them. `None` if it cannot be made.
struct Closure<R> {
    roads: Vec<R>,
    length: Option<u64>,
}

/// The worst `count` edges of a directed graph to lose, or the worst found within the time limit.
fn most_vital_edges<V: Vertex, G: GraphView<Vertex = V>>(
    graph: G,
    mut length: impl FnMut(G::Edge) -> u32,
    (from, to): (V, V),
    count: usize,
    options: &SearchOptions,
) -> Result<Closure<Edge<V>>, Error<V>> {
    let budget = Budget::start(options);
    let (graph, lengths) = Indexed::weighted(graph, |edge| Distance::Finite(length(edge).into()))?;
    let ends = (graph.id(from)?, graph.id(to)?);
    let worst = Problem::new(graph.shape(), MinPlus::new(), lengths)
        .and_then(|problem| search(problem, ends, count, &budget))
        .map_err(|error| graph.name(error))?;
    let roads = worst.roads.into_iter().map(|arc| graph.edge(arc)).collect();
    Ok(Closure { roads, length: worst.length })
}

/// A closure that matters must include a road of the route that is then the shortest.
fn search(
    mut problem: Problem<MinPlus<u64>>,
    (from, to): (VertexId, VertexId),
    count: usize,
    budget: &Budget,
) -> Result<Closure<ArcId>, Error<VertexId>> {
    let lengths = problem.weights().to_vec();
    let mut worst = Closure { roads: Vec::new(), length: Some(0) };
    let mut untried = vec![Vec::<ArcId>::new()];
    while let Some(closed) = untried.pop() {
        problem.update(closed.iter().map(|&arc| (arc, Distance::Unreachable)))?;
        let routes = problem.search(Direction::Forward, [(from, Distance::Finite(0))], Some(to))?;
        problem.update(closed.iter().map(|&arc| (arc, lengths[arc.index()])))?;

        let Some(length) = routes[to].finite() else {
            return Ok(Closure { roads: closed, length: None });
        };
        if closed.len() < count && !budget.is_over() {
            let route = routes.path(to).unwrap_or_default();
            untried.extend(route.into_iter().map(|arc| [&closed[..], &[arc]].concat()));
        }
        if Some(length) > worst.length {
            worst = Closure { roads: closed, length: Some(length) };
        }
    }
    Ok(worst)
}

fn main() -> Result<(), Error<usize>> {
    let towns = ["Bonn", "Cologne", "Siegen", "Essen", "Hagen", "Dortmund"];
    let roads = [
        (0, 1, 30),
        (0, 2, 95),
        (0, 4, 140),
        (1, 3, 70),
        (1, 4, 75),
        (2, 4, 80),
        (2, 5, 125),
        (3, 5, 38),
        (4, 5, 22),
    ];
    let graph = EdgeList::new(towns.len(), &roads);
    let options = SearchOptions::new().time_limit(Duration::from_secs(1));
    for count in 0..=3 {
        let worst = most_vital_edges(graph, |road| road.weight, (0, 5), count, &options)?;
        let names =
            worst.roads.iter().map(|road| format!("{}-{}", towns[road.from], towns[road.to]));
        let length = worst.length.map_or("no way".to_owned(), |length| format!("{length} km"));
        println!("without [{}]: {length}", names.collect::<Vec<_>>().join(", "));
    }
    Ok(())
}
