/// A way to solve a path problem. Wherever two both answer they agree, but for rounding and for the
/// choice among equal values.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Chosen by the algebra's laws, the graph's shape and the number of queries. An answer never names
    /// this one.
    ///
    /// | the graph | the algebra | method |
    /// | --- | --- | --- |
    /// | acyclic | any | a pass |
    /// | loops that are entered at their headers | absorptive | a pass |
    /// | the same | any other | elimination |
    /// | tangled | selective | a search |
    /// | tangled | idempotent | iteration, and elimination once that would be cheaper |
    /// | tangled | any other | elimination |
    #[default]
    Auto,
    /// One operation for each edge, in topological order. The graph must have no cycle that counts.
    Pass,
    /// Dijkstra's method, or that of Bellman and Ford if some weight improves a path. It also finds the
    /// paths. The algebra must be [selective](crate::algebras::Laws::SELECTIVE).
    Search,
    /// Each change is passed on until nothing changes. The algebra must be
    /// [idempotent](crate::algebras::Laws::IDEMPOTENT), and its values must not rise without end.
    Iteration,
    /// Tarjan's methods, which sum each loop by a star. They take any algebra. On a tangled graph their
    /// time can be cubic.
    Elimination,
}
