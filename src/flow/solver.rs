use crate::network::min_cost::Method;
use crate::search::SearchOptions;

/// What to minimise. The value is that of a flow, the number of covering paths, or the number of
/// times that a tour leaves its origin.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Objective {
    /// The value, at any cost: Aho and Lee's Algorithm 1.
    Value,
    /// The cost, among the answers of least value: Algorithm 2.
    ValueThenCost,
    /// The cost, at any value: Algorithm 3.
    Cost,
}

impl Objective {
    pub(super) fn is_met(self, value_is_least: bool, cost_is_least: bool) -> bool {
        (value_is_least || self == Self::Cost) && (cost_is_least || self == Self::Value)
    }
}

/// Options for flows, covering paths and tours.
///
/// ```
/// use semipath::flow::{Objective, Solver, Targets, Terms};
/// use semipath::graph::EdgeList;
///
/// // Visit every vertex, in as few steps as possible.
/// let graph = EdgeList::new(3, &[(0, 1), (1, 0), (0, 2), (1, 2)]);
/// let solver = Solver::new().minimize(Objective::Cost);
/// let suite =
///     solver.cover(graph, |_| Terms::optional(1), |_| Terms::required(0), 0, Targets::Anywhere)?;
/// assert_eq!(suite.cost, 2);
/// # Ok::<(), semipath::flow::Error<i32>>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Solver {
    pub(super) objective: Option<Objective>,
    pub(super) method: Method,
    pub(super) search: SearchOptions,
    pub(super) skips_uncoverable: bool,
}

impl Solver {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the objective. The default is [`Objective::Cost`] for tours, and otherwise
    /// [`Objective::ValueThenCost`].
    pub fn minimize(self, objective: Objective) -> Self {
        Self { objective: Some(objective), ..self }
    }

    /// Sets the way to minimise cost.
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Limits the search that the NP-hard cases need. The others take no seed and are solved to the
    /// end, unless they are stopped. Where upper bounds are in the way, a first valid answer takes a
    /// maximum flow. That may overrun the limit by about a second, and then gives up.
    pub fn search(self, search: SearchOptions) -> Self {
        Self { search, ..self }
    }

    /// Lets paths and tours leave out what no walk can cover, and list it in their result.
    pub fn skip_uncoverable(self) -> Self {
        Self { skips_uncoverable: true, ..self }
    }
}
