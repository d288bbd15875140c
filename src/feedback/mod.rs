//! Feedback arc and vertex sets: the cheapest edges or vertices without which a graph has no cycle.
//!
//! It poses these path problems: which cut vertices would close a cycle, in the
//! [`Boolean`](crate::algebras::Boolean) algebra with 512 sources at a time; shortest cycles, in
//! [`MinPlus`](crate::algebras::MinPlus) with equal lengths; and strong components and dominators.
//!
//! Both problems are NP-hard. Every result is checked to leave no cycle, and comes with a lower
//! bound and an order of the vertices. [`edge_set`] and [`vertex_set`] make a fixed effort;
//! [`Solver`] takes a time limit or another [`Method`].
//!
//! ```
//! use semipath::feedback;
//! use semipath::graph::EdgeList;
//!
//! // The edge from 2 to 0 may not be cut.
//! let edges = [(0, 1, Some(5)), (1, 2, Some(3)), (2, 0, None)];
//! let set = feedback::edge_set(EdgeList::new(3, &edges), |edge| edge.weight)?;
//! assert_eq!((set.edges[0].index, set.cost), (1, 3));
//! assert_eq!(set.order, [2, 0, 1]);
//! assert!(set.is_optimal());
//! # Ok::<(), feedback::Error<i32>>(())
//! ```
//!
//! # How the search works
//!
//! 1. **Contraction.** For edge sets, parallel edges merge, and a vertex whose one way in or out
//!    outweighs the other side is contracted. Annealing the order of the vertices gives a first
//!    set. Each edge then becomes a vertex, so that one search serves both problems.
//! 2. **Reductions** that keep the optimum shrink the graph and split it into strong components:
//!    loops, IN and OUT 0 and 1, PIE, DOME and CORE, and the pendant and folding rules of vertex
//!    cover.
//! 3. **Rounds** that grow fourfold share the cores among the components, and among three searches
//!    on each: annealing of a topological order, local search that raises the weights of the cycles
//!    it misses, and a prover.
//! 4. **The prover** collects cycles and cliques of two-way edges. It bounds the cost by Lagrangian
//!    relaxation, and when the gap is small it closes it by an integer program that gains cycles
//!    lazily.
//! 5. **Small components** have exact methods that density does not hinder: for edges, dynamic
//!    programming over the sets of at most 24 vertices; for vertices, a Russian doll search among at
//!    most 64, which takes part in the rounds.

mod arcs;
mod bidirectional;
mod check;
mod dynamic_dag;
mod error;
mod greedy;
mod input;
mod line_graph;
mod packing;
mod paper;
mod problem;
mod sets;
mod solver;
mod vertices;

use alloc::vec::Vec;

pub use check::{check_edge_set, check_vertex_set};
pub use error::Error;
pub use line_graph::{line_graph, split_graph};
pub use sets::{EdgeSet, VertexSet};
pub use solver::{Method, Solver};

use crate::graph::{Edge, GraphView, Vertex};
use crate::search::{Budget, Cost, SearchOptions};

/// A cheap set of edges that meets every cycle, by [`Method::Auto`] with a fixed effort. An edge
/// whose cost is `None` is never cut.
///
/// No member can be put back, so each leads backward in the order, and reversing them leaves no
/// cycle either (loops aside). Of two edges that would do equally well, the later one is cut.
///
/// # Errors
/// [`Error::UncuttableCycle`], [`Error::Undirected`]; [`Error::Input`] for a cost that is negative
/// or not finite, a total that `T` cannot hold, or an edge that leaves the graph.
pub fn edge_set<V: Vertex, G: GraphView<Vertex = V>, T: Cost>(
    graph: G,
    cost: impl FnMut(G::Edge) -> Option<T>,
) -> Result<EdgeSet<V, T>, Error<V>> {
    Solver::new().edge_set(graph, cost)
}

/// A cheap set of vertices that meets every cycle, by [`Method::Auto`] with a fixed effort. A
/// vertex whose cost is `None` is never cut.
///
/// No member can be put back. Of two vertices that would do equally well, the later one is cut.
///
/// # Errors
/// As for [`edge_set`].
pub fn vertex_set<V: Vertex, T: Cost>(
    graph: impl GraphView<Vertex = V>,
    cost: impl FnMut(V) -> Option<T>,
) -> Result<VertexSet<V, T>, Error<V>> {
    Solver::new().vertex_set(graph, cost)
}

/// The paper's ISO-CUT: edges that isolated cycles prove to be part of one cheapest set, in the
/// graph's order. If they leave no cycle, they are that set. Takes O(nm³) at worst.
///
/// Where costs are rounded (see [`Cost`]), "cheapest" has a margin: 2⁻³⁹ of the total of all costs for
/// each edge of the graph.
///
/// # Errors
/// As for [`edge_set`].
pub fn iso_cut<V: Vertex, G: GraphView<Vertex = V>, T: Cost>(
    graph: G,
    cost: impl FnMut(G::Edge) -> Option<T>,
) -> Result<Vec<Edge<V>>, Error<V>> {
    let input::FeedbackInput { graph, problem, .. } = input::read_edges(graph, cost)?;
    let budget = Budget::start(&SearchOptions::new());
    let cut = paper::solve(&problem, paper::Guessing::Never, &budget, &|_, _| ()).solution;
    Ok(cut.ids().filter(|&arc| cut[arc]).map(|arc| graph.edge(arc)).collect())
}
