use super::answer::MarkingInput;
use super::by_stage::{Ending, Marker, Submarking, SubmarkingId};
use super::hasty::take_any_paths;
use super::problem::FlowGraph;
use super::{Error, Marking, Markings, Method};
use crate::graph::{GraphView, Vertex, VertexId};
use crate::search::{Budget, Cost, SearchOptions};
use crate::support::IdVec;

/// The time that dominators take, which cannot be stopped.
const DOMINATOR_READINGS: f64 = 3.0;

/// The options of marking.
///
/// ```
/// use semipath::graph::EdgeList;
/// use semipath::marking::{Method, Solver};
///
/// // The run may go round the loop at 1 for as long as it likes, but must not leave it for 3.
/// let graph = EdgeList::new(4, &[(0, 1, 1), (1, 0, 4), (1, 2, 9), (1, 3, 2)]);
/// let marking = Solver::new().method(Method::Exact).mark(graph, |e| Some(e.weight), 0, 2)?;
/// assert_eq!((marking.cost, marking.avoid[0].to), (2, 3));
/// # Ok::<(), semipath::marking::Error<i32>>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Solver {
    method: Method,
    search: SearchOptions,
}

impl Solver {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the method. The default is [`Method::Auto`].
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Sets the time limit, and the ways to follow and cancel the search. No method is random, so
    /// the seed changes nothing.
    pub fn search(self, search: SearchOptions) -> Self {
        Self { search, ..self }
    }

    /// Finds a marking that forces a run from `source` to `target`. `cost` gives the cost of either
    /// mark on an edge, or `None` if it cannot be marked. An undirected edge is marked for one
    /// direction at a time. See [`Method`] for the time.
    ///
    /// # Errors
    /// [`Error::Unreachable`] or [`Error::Unforceable`] if there is no valid marking;
    /// [`Error::Input`] for an unknown vertex, a cost that is negative or not finite, or a total
    /// cost that `T` cannot hold.
    pub fn mark<V: Vertex, G: GraphView<Vertex = V>, T: Cost>(
        &self,
        graph: G,
        cost: impl FnMut(G::Edge) -> Option<T>,
        source: V,
        target: V,
    ) -> Result<Marking<V, T>, Error<V>> {
        let budget = Budget::start(&self.search);
        let input = MarkingInput::read(graph, cost, source, Some(target))?;
        let id = input.graph.id(target)?;
        let (endings, submarkings) = self.solve(&input, Some(id), &budget);
        let last = input.last(target, endings[id].as_ref())?;
        input.marking(last, &submarkings, &input.totals(&submarkings))
    }

    /// Finds a marking for every vertex as the target. Each starts from the marking for one of its
    /// dominators, so only the last stage is searched. Finding that stage takes O(m log n) for each
    /// target inside a large loop, and less elsewhere.
    ///
    /// A time limit is for all targets together, and those that it leaves get T marks along a path.
    /// Progress counts a shared stage once. Give
    /// `None` rather than a huge cost to forbid a mark, since all costs are [rounded](Cost) together.
    ///
    /// # Errors
    /// [`Error::Input`] for an unknown vertex, or a cost that is negative or not finite. A target
    /// without a marking is an error only in [`Markings::get`].
    pub fn mark_all<V: Vertex, G: GraphView<Vertex = V>, T: Cost>(
        &self,
        graph: G,
        cost: impl FnMut(G::Edge) -> Option<T>,
        source: V,
    ) -> Result<Markings<V, T>, Error<V>> {
        let budget = Budget::start(&self.search);
        let input = MarkingInput::read(graph, cost, source, None)?;
        let (endings, submarkings) = self.solve(&input, None, &budget);
        let totals = input.totals(&submarkings);
        Ok(Markings { input, endings, submarkings, totals })
    }

    /// The ending of `target`, or without one that of every vertex.
    fn solve<V, T: Cost>(
        &self,
        MarkingInput { graph, costs, source }: &MarkingInput<V, T>,
        target: Option<VertexId>,
        budget: &Budget,
    ) -> (IdVec<VertexId, Option<Ending>>, IdVec<SubmarkingId, Submarking>) {
        let budget = &budget.paced();
        if !budget.with_grace().affords(DOMINATOR_READINGS) {
            let mut submarkings = IdVec::default();
            let endings =
                take_any_paths(&graph.digraph, &costs.units, *source, target, &mut submarkings);
            // Where an edge cannot be marked, a target without such a path may yet have a marking.
            let is_found = target.is_some_and(|target| endings[target].is_some());
            if is_found || !costs.units.contains(&None) {
                return (endings, submarkings);
            }
        }
        let flow = FlowGraph::new(&graph.digraph, &costs.units, *source);
        let mut marker = Marker::new(&flow, target, self.method, budget);
        let endings = match target {
            None => marker.mark_all(),
            Some(target) => {
                let mut endings = IdVec::filled(None, graph.digraph.vertex_count);
                endings[target] = marker.mark(target);
                endings
            }
        };
        let report = |cost, bound| budget.report(costs.to_float(cost), costs.to_float(bound));
        (endings, marker.finish(report))
    }
}
