//! New weights for some of the caller's edges.

use smallvec::SmallVec;

use super::Factors;
use crate::algebras::ClosedSemiring;
use crate::engine::eliminate::Factored;
use crate::graph::{EdgeId, EdgeIds, Error, Vertex};

impl<V: Vertex, A: ClosedSemiring> Factors<V, A> {
    /// Gives new weights to some edges, each named by your own id. Otherwise as
    /// [`update`](Self::update). [`EdgeIds`] has an example.
    ///
    /// # Errors
    /// [`Error::UnknownEdgeId`]; [`Error::DifferentGraph`] if `ids` is for another graph; those of
    /// [`update`](Self::update). Nothing is then changed.
    pub fn update_edges<K: EdgeId>(
        &mut self,
        ids: &EdgeIds<V, K>,
        changes: impl IntoIterator<Item = (K, A::Value)>,
    ) -> Result<(), Error<V>>
    where
        A::Value: PartialEq,
    {
        self.update(ids.by_index(&self.plan.graph, changes)?)
    }

    /// Gives new weights to some edges, each named by its [place](crate::graph::Edge::index) in the
    /// graph's listing. The result is the same as factoring afresh. Where a graph has ids for its
    /// edges they need not be those places, so use [`update_edges`](Self::update_edges).
    ///
    /// It recomputes the tags that depend on those edges, and goes no further from a tag that comes
    /// out unchanged. A plan by [`Strategy::Elimination`](crate::Strategy::Elimination) has the
    /// fewest such tags. The first update on a plan indexes it, in O(steps).
    ///
    /// # Errors
    /// [`Error::UnknownEdge`], [`Error::InvalidWeight`]; [`Error::StarFailed`] if a star fails in a
    /// strong component where none did before; [`Error::Interrupted`]. Nothing is then changed.
    pub fn update(
        &mut self,
        changes: impl IntoIterator<Item = (usize, A::Value)>,
    ) -> Result<(), Error<V>>
    where
        A::Value: PartialEq,
    {
        self.update_by(changes, A::Value::eq)
    }

    /// As [`update`](Self::update), with `is_same` for `==`. For values that cannot be compared,
    /// give `|_, _| false`.
    ///
    /// # Errors
    /// As [`update`](Self::update).
    pub fn update_by(
        &mut self,
        changes: impl IntoIterator<Item = (usize, A::Value)>,
        is_same: impl Fn(&A::Value, &A::Value) -> bool,
    ) -> Result<(), Error<V>> {
        let graph = &self.plan.graph;
        let mut by_arc = SmallVec::<[_; 4]>::new();
        for (edge, weight) in changes {
            for arc in graph.checked_arcs(edge, &self.algebra, &weight)? {
                by_arc.push((arc, weight.clone()));
            }
        }
        if !self.plan.stands_in() {
            let outcome = self.factored.update(&self.algebra, &by_arc, &is_same);
            return outcome.map_err(|error| graph.name(error));
        }
        let plan = self.plan.for_any_weights()?;
        let mut weights = alloc::vec![self.algebra.one(); graph.digraph.arcs.len()];
        for (arc, weight) in by_arc {
            weights[arc.index()] = weight;
        }
        let factored = Factored::new(&plan.planned, &self.algebra, weights);
        self.factored = factored.map_err(|error| graph.name(error))?;
        self.plan = plan;
        Ok(())
    }
}
