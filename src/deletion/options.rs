//! The choices that a caller has, and the shapes that an answer reports.

/// What is done to a chosen vertex.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Operation {
    /// It goes, with all its edges.
    #[default]
    Delete,
    /// It becomes two, one with its in-edges and one with its out-edges, as a flip-flop or a signal
    /// booster would make it.
    Split,
}

/// How to look for the vertices.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Each connected part by its [`Shape`]. A general one gets the heuristic and then the exact
    /// searches, for a fixed effort or until the time limit.
    #[default]
    Auto,
    /// As `Auto`, but without a time limit the search goes on until the answer is proved optimal.
    /// That can take exponential time.
    Exact,
    /// Whatever the shape, only greedy sweeps and annealing. The lower bound comes from a fractional
    /// packing of paths.
    Heuristic,
    /// Whatever the shape or size, the last search of `Exact`: an integer program that gains a row for each path
    /// that its answer leaves too long.
    LazyPaths,
}

/// The kinds of graph that have a method of their own, the easiest first.
///
/// Only the edges that lie on some path over the limit count, one connected part at a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Shape {
    /// A tree whose edges all lead away from its root, or all towards it, with equal costs. Solved
    /// exactly in O(n).
    Tree,
    /// Series-parallel, once all sources are given one predecessor and all sinks one successor.
    /// Solved exactly: in O(nm) with equal costs, and otherwise in time that grows with the number
    /// of different path lengths. If that takes too long, the graph counts as general.
    SeriesParallel,
    /// Any other DAG, on which the problem is NP-hard.
    General,
}
