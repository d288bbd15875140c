//! What planning is asked to do.

use crate::engine::eliminate::order::Ordering;
use crate::graph::VertexId;

/// How a [`Plan`](crate::Plan) orders its work. Every strategy takes any graph and any closed
/// semiring.
///
/// Wherever two strategies both answer, they agree, but for rounding and for the choice among equal
/// values. They need not refuse the same queries, since each takes the stars of other sums of cycles. If
/// the sum over all paths converges absolutely, every such star exists. With negative weights in
/// [`Reals`](crate::algebras::Reals) one may be exactly 1 in one order and not in another: `linear::solve`
/// changes the order to avoid that. The order also decides which partial sums can overflow.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Strategy {
    /// Dominators if the graph has cycles, and it or its reverse is reducible or nearly so. Otherwise
    /// components.
    #[default]
    Auto,
    /// Sparse Gaussian elimination of the whole graph. Its cost is set by the fill, which is that
    /// of the undirected graph.
    Elimination,
    /// Elimination within each strong component, and one step for each other edge. O(n + m) on
    /// acyclic graphs.
    Components,
    /// Decomposition along the dominator tree, and elimination only among siblings that form a cycle.
    /// O(m α(m, n)) on reducible graphs. Where loops are shallow it needs only their headers, and
    /// takes O(n + m).
    Dominators,
}

/// What a program hands to the algebra's `star`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stars {
    OfCycles,
    /// The sum of the ways out. See [`exits`](super::exits).
    #[cfg_attr(not(feature = "std"), allow(dead_code))]
    OfExits,
}

/// The choices of a [`Planner`](crate::Planner), in terms of a [`Digraph`](crate::graph::Digraph).
#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub(crate) strategy: Strategy,
    pub(crate) ordering: Ordering,
    pub(crate) root: Option<VertexId>,
    pub(crate) fill_limit: usize,
    pub(crate) stars: Stars,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            strategy: Strategy::Auto,
            ordering: Ordering::MinimumDegree,
            root: None,
            fill_limit: 1 << 25,
            stars: Stars::OfCycles,
        }
    }
}
