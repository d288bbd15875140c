//! Best paths, path counts and reachability.
//!
//! ```
//! use semipath::algebras::Distance;
//! use semipath::graph::EdgeList;
//!
//! let graph = EdgeList::new(3, &[(0, 1, 4), (1, 2, -1), (0, 2, 5)]);
//! let shortest = semipath::paths::shortest(graph, |edge| edge.weight)?;
//! assert_eq!(shortest.from(0)?.value(2)?, Distance::Finite(3));
//!
//! let route = shortest.route(0, 2)?.expect("there is a path");
//! assert!(route.edges.iter().map(|edge| edge.index).eq([0, 1]));
//! # Ok::<(), semipath::Error<i32>>(())
//! ```

mod best;
mod exact;
mod masks;
mod metric;
mod min_plus_u32;
mod ranked;
mod simple;
mod structure;
mod tree;
mod tree_queries;
mod update;

pub use best::{BestPaths, Route};
pub use metric::Metric;
pub use structure::{VertexSets, count, dominator_sets, reachability, transitive_closure};
pub use tree::Tree;

pub(crate) use masks::{CacheLine, Mask, Masks};

use crate::algebras::{Distance, Length, MaxPlus, MinPlus, Reliability, Semiring, Widest};
use crate::graph::{Error, GraphView, Vertex};

/// Shortest paths. Lengths may be negative: a distance is [`Distance::Unbounded`] exactly where a
/// negative cycle is on the way, and its [`Route`] shows the cycle.
///
/// With a negative length all sums are exact, and only the results are rounded. A float counts as the
/// decimal that it prints as, so a cycle of −1.1, 0.8 and 0.3 is worth zero. Floats that span more than 27
/// digits are added to 36 digits and rounded up, which never makes a cycle negative.
///
/// # Errors
/// As [`BestPaths::new`].
pub fn shortest<V: Vertex, G: GraphView<Vertex = V>, T: Length>(
    graph: G,
    length: impl FnMut(G::Edge) -> T,
) -> Result<BestPaths<V, MinPlus<T>>, Error<V>> {
    BestPaths::new(graph, MinPlus::new(), length)
}

/// Longest walks, which are [`Distance::Unbounded`] where a positive cycle is on the way.
///
/// # Errors
/// As [`BestPaths::new`].
pub fn longest<V: Vertex, G: GraphView<Vertex = V>, T: Length>(
    graph: G,
    length: impl FnMut(G::Edge) -> T,
) -> Result<BestPaths<V, MaxPlus<T>>, Error<V>> {
    BestPaths::new(graph, MaxPlus::new(), length)
}

/// The paths whose narrowest edge is widest.
///
/// # Errors
/// As [`BestPaths::new`].
pub fn widest<V: Vertex, G: GraphView<Vertex = V>, T: PartialOrd + Clone>(
    graph: G,
    capacity: impl FnMut(G::Edge) -> T,
) -> Result<BestPaths<V, Widest<T>>, Error<V>> {
    BestPaths::new(graph, Widest::new(), capacity)
}

/// The paths with the greatest product of probabilities.
///
/// # Errors
/// As [`BestPaths::new`].
pub fn most_reliable<V: Vertex, G: GraphView<Vertex = V>>(
    graph: G,
    probability: impl FnMut(G::Edge) -> f64,
) -> Result<BestPaths<V, Reliability>, Error<V>> {
    BestPaths::new(graph, Reliability, probability)
}

/// The longest of all paths, in O(m log n) on an acyclic graph; `None` if there is no vertex. With a
/// positive cycle the route is [`Distance::Unbounded`], and shows the cycle.
///
/// # Errors
/// As [`BestPaths::new`].
pub fn critical_path<V: Vertex, G: GraphView<Vertex = V>, T: Length>(
    graph: G,
    duration: impl FnMut(G::Edge) -> T,
) -> Result<Option<Route<V, Distance<T>>>, Error<V>> {
    let tree = longest(graph, duration)?.from_any(graph.vertices())?;
    let last = tree
        .iter()
        .reduce(|best, next| if MaxPlus::new().prefers(&next.1, &best.1) { next } else { best });
    last.map_or(Ok(None), |(end, _)| tree.route(end))
}
