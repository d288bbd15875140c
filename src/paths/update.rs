use alloc::sync::Arc;
use alloc::vec::Vec;

use super::best::AnySolver;
use super::solver::Solver;
use super::whole::{Extent, encode};
use super::{BestPaths, Metric};
use crate::graph::{EdgeId, EdgeIds, Error, GraphView, Vertex};

impl<V: Vertex, M: Metric> BestPaths<V, M> {
    /// Reads your own id of each edge, for [`update_edges`](Self::update_edges). Takes O(n + m).
    ///
    /// # Errors
    /// [`Error::DifferentGraph`], [`Error::RepeatedEdgeId`].
    pub fn edge_ids<G: GraphView<Vertex = V>, K: EdgeId>(
        &self,
        graph: G,
        id: impl FnMut(G::Edge) -> K,
    ) -> Result<EdgeIds<V, K>, Error<V>> {
        EdgeIds::new(self.graph(), graph, id)
    }

    /// Gives new weights to some edges, each named by your own id. Otherwise as
    /// [`update`](Self::update).
    ///
    /// # Errors
    /// As [`Factors::update_edges`](crate::Factors::update_edges). Nothing is then changed.
    pub fn update_edges<K: EdgeId>(
        &mut self,
        ids: &EdgeIds<V, K>,
        changes: impl IntoIterator<Item = (K, M::Weight)>,
    ) -> Result<(), Error<V>> {
        self.update(ids.by_index(self.graph(), changes)?)
    }

    /// Gives new weights to some edges, each named by its [place](crate::graph::Edge::index) in the
    /// graph's listing. If the paths are prepared, it costs what [`Factors::update`](crate::Factors::update) does.
    ///
    /// Clones and trees keep the old weights, so while one lives the first update copies everything.
    ///
    /// # Errors
    /// As [`Factors::update`](crate::Factors::update). Nothing is then changed.
    pub fn update(
        &mut self,
        changes: impl IntoIterator<Item = (usize, M::Weight)>,
    ) -> Result<(), Error<V>> {
        let changes: Vec<_> = changes.into_iter().collect();
        let metric = self.metric.clone();
        let values = changes.iter().map(|(edge, weight)| (*edge, metric.edge(weight.clone())));
        values.clone().try_for_each(|(edge, value)| {
            self.graph().checked_arcs(edge, &metric, &value).map(drop)
        })?;
        let lengths = changes.iter().map(|(edge, weight)| (*edge, encode::<M>(weight)));

        if let AnySolver::Whole(solver) = &*self.solver {
            let vertex_count = solver.graph.digraph.vertex_count;
            let grown = |extent| {
                Some(lengths.clone().map(|change| change.1).fold(extent, Extent::with))
                    .filter(|extent| extent.fits(vertex_count))
            };
            // The running total counts replaced lengths too, so recount before giving up.
            match grown(self.extent).or_else(|| {
                grown(solver.weights().iter().copied().fold(Extent::default(), Extent::with))
            }) {
                Some(extent) => self.extent = extent,
                None => {
                    let weights: Vec<_> =
                        solver.weights().iter().map(|&length| self.decode(length)).collect();
                    self.solver = Arc::new(AnySolver::General(Solver::new(
                        Arc::clone(&solver.graph),
                        metric.clone(),
                        weights,
                        self.plan().cloned(),
                    )?));
                }
            }
        }
        match Arc::make_mut(&mut self.solver) {
            AnySolver::General(solver) => solver.update(values),
            AnySolver::Whole(solver) => solver.update(lengths),
        }
    }
}
