use alloc::sync::Arc;
use alloc::vec::Vec;

use super::best::AnySolver;
use super::min_plus_u32::{Extent, encode};
use super::{BestPaths, Metric};
use crate::graph::{EdgeId, EdgeIds, Error, GraphView, Vertex};
use crate::support::Private;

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
        EdgeIds::new(&self.graph, graph, id)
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
        self.update(ids.by_index(&self.graph, changes)?)
    }

    /// Gives new weights to some edges, each named by its [place](crate::graph::Edge::index) in the
    /// graph's listing. If the paths are prepared, it costs what [`Factors::update`](crate::Factors::update) does.
    ///
    /// Clones and trees keep the old weights, so while one lives the first update copies everything.
    /// So does one that changes how lengths are held, such as the first negative length.
    ///
    /// # Errors
    /// As [`Factors::update`](crate::Factors::update). Nothing is then changed.
    pub fn update(
        &mut self,
        changes: impl IntoIterator<Item = (usize, M::Weight)>,
    ) -> Result<(), Error<V>> {
        let (graph, metric) = (&self.graph, &self.metric);
        let mut by_arc = Vec::new();
        for (edge, weight) in changes {
            for arc in graph.checked_arcs(edge, metric, &metric.edge(weight.clone()))? {
                by_arc.push((arc, weight.clone()));
            }
        }
        let values = by_arc.iter().map(|(arc, weight)| (*arc, metric.edge(weight.clone())));
        let lengths = by_arc.iter().map(|(arc, weight)| (*arc, encode::<M>(weight)));

        let fits = match &*self.solver {
            AnySolver::Whole(solver) => {
                let grown = |extent| {
                    Some(lengths.clone().map(|change| change.1).fold(extent, Extent::with))
                        .filter(|extent| extent.fits(graph.digraph.vertex_count))
                };
                // The running total counts replaced lengths too, so recount before giving up.
                let recounted =
                    || solver.weights().iter().copied().fold(Extent::default(), Extent::with);
                let extent = grown(self.extent).or_else(|| grown(recounted()));
                extent.map(|extent| self.extent = extent).is_some()
            }
            AnySolver::Exact(_, unit) => {
                values.clone().all(|(_, it)| unit.encode::<M>(&it).is_some())
            }
            AnySolver::General(solver) => {
                let one = metric.one();
                let improves = values.clone().any(|(_, value)| metric.prefers(&value, &one));
                M::to_binary(&one, Private).is_none() || solver.only_worsens() && !improves
            }
        };
        if !fits {
            let mut weights: Vec<_> =
                graph.digraph.arcs.ids().map(|arc| self.weight(arc)).collect();
            for (arc, value) in values {
                weights[arc.index()] = value;
            }
            let solver = AnySolver::new(graph.shape(), metric, weights);
            let solver = solver.and_then(|solver| solver.along(self.plan.as_ref()));
            self.solver = Arc::new(solver.map_err(|error| graph.name(error))?);
            return Ok(());
        }
        let outcome = match Arc::make_mut(&mut self.solver) {
            AnySolver::General(solver) => solver.update(values),
            AnySolver::Whole(solver) => solver.update(lengths),
            AnySolver::Exact(solver, unit) => {
                solver.update(values.filter_map(|(arc, it)| Some((arc, unit.encode::<M>(&it)?))))
            }
        };
        outcome.map_err(|error| graph.name(error))
    }
}
