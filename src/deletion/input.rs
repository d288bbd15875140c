//! Reading the caller's problem, and refusing one that has no answer.

use alloc::vec::Vec;

use super::lengths::WholeLengths;
use super::long_paths::any_long_path;
use super::problem::{Cuts, DeletionProblem};
use super::{Error, Operation};
use crate::algebras::Undefined;
use crate::graph::{ArcId, Edge, GraphView, Indexed, Vertex};
use crate::search::Cost;
use crate::support::IdVec;

/// An acyclic graph with valid lengths.
pub(super) struct DeletionInput<V> {
    pub(super) graph: Indexed<V>,
    /// Every vertex costs 1, until the caller says otherwise.
    pub(super) problem: DeletionProblem,
    /// The longest arc, if it is over the limit.
    pub(super) overlong_arc: Option<ArcId>,
}

impl<V: Vertex> DeletionInput<V> {
    pub(super) fn read<G: GraphView<Vertex = V>, W: Cost>(
        graph: G,
        length: impl FnMut(G::Edge) -> W,
        max_length: W,
        operation: Operation,
    ) -> Result<Self, Error<V>> {
        let is_valid = |length: W| length.is_finite() && length >= W::ZERO;
        if !is_valid(max_length) {
            return Err(Error::InvalidLimit);
        }
        let (graph, given) = Indexed::with_weights(graph, length)?;
        if let Some(arc) = given.ids().find(|&arc| !is_valid(given[arc])) {
            let cause = Undefined::new("a length must be a finite number and not negative");
            return Err(crate::Error::InvalidWeight { edge: graph.edge(arc), cause }.into());
        }
        let components = graph.shape().components();
        if !components.cyclic.is_empty() {
            let cycle = graph.shape().find_cycle(|_| true).expect("a component is cyclic");
            return Err(Error::Cycle(cycle.into_iter().map(|arc| graph.edge(arc)).collect()));
        }
        let lengths = WholeLengths::new(&given, max_length).ok_or(Error::LimitTooLarge)?;
        let overlong_arc = (given.ids().filter(|&arc| given[arc] > max_length))
            .reduce(|longest, arc| if given[arc] > given[longest] { arc } else { longest });

        let order = components.postorder.iter().rev().copied().collect();
        let costs = IdVec::filled(Some(1), graph.digraph.vertex_count);
        let problem = DeletionProblem::new(graph.digraph.clone(), order, lengths, costs, operation);
        Ok(Self { graph, problem, overlong_arc })
    }

    /// A path that `cuts` leave over the limit, by the caller's names.
    pub(super) fn long_path(&self, cuts: &Cuts) -> Option<Vec<Edge<V>>> {
        let path = any_long_path(&self.problem, cuts)?;
        Some(path.into_iter().map(|arc| self.graph.edge(arc)).collect())
    }
}
