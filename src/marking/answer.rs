//! Results, in the caller's names and costs.

use alloc::vec::Vec;
use core::fmt;

use super::Error;
use super::arena::moves;
use super::by_stage::{Ending, Submarking, SubmarkingId};
use super::problem::{FlowGraph, Kind};
use super::stages::Stages;
use crate::graph::{Edge, GraphView, Indexed, Vertex, VertexId};
use crate::search::{Cost, Total, WholeCosts};
use crate::support::{Id, IdVec};

/// Marks that force a run to its target. Both lists are in the graph's order of edges.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Marking<V, T> {
    /// The edges marked T: a run that comes to the start of one takes it.
    pub take: Vec<Edge<V>>,
    /// The edges marked F: a run never takes them.
    pub avoid: Vec<Edge<V>>,
    /// The total cost of the marked edges.
    pub cost: T,
    /// No valid marking costs less.
    pub lower_bound: T,
}

impl<V, T: PartialEq> Marking<V, T> {
    /// Whether the lower bound proves that no marking is cheaper.
    pub fn is_optimal(&self) -> bool {
        self.cost == self.lower_bound
    }
}

type Totals<T> = IdVec<SubmarkingId, (Total<T>, u64)>;

/// The caller's graph and costs.
#[derive(Clone)]
pub(super) struct MarkingInput<V, T> {
    pub(super) graph: Indexed<V>,
    pub(super) costs: WholeCosts<T>,
    pub(super) source: VertexId,
}

impl<V: Vertex, T: Cost> MarkingInput<V, T> {
    /// `target` is the only one that will be asked for, if that is known.
    pub(super) fn read<G: GraphView<Vertex = V>>(
        graph: G,
        cost: impl FnMut(G::Edge) -> Option<T>,
        source: V,
        target: Option<V>,
    ) -> Result<Self, crate::Error<V>> {
        let (graph, costs) = Indexed::with_weights(graph, cost)?;
        let (source, count) = (graph.id(source)?, costs.len());
        let costs = match target.map(|target| graph.id(target)).transpose()? {
            None => WholeCosts::new(costs.into()),
            Some(target) => WholeCosts::without_vast(costs.into(), |is_forbidden| {
                let costs = Vec::from_iter((0..count).map(|arc| (!is_forbidden(arc)).then_some(1)));
                let flow = FlowGraph::new(&graph.digraph, &costs, source);
                !flow.dominators.is_reached(target)
                    || Stages::between(&flow, &flow.bundles(moves), source, target).is_err()
            }),
        };
        let costs = costs.map_err(|(arc, cause)| crate::Error::InvalidWeight {
            edge: graph.edge(Id::new(arc)),
            cause,
        })?;
        Ok(Self { graph, costs, source })
    }

    /// The marks of each submarking and of all before it: their cost, and its lower bound in units.
    pub(super) fn totals(&self, submarkings: &IdVec<SubmarkingId, Submarking>) -> Totals<T> {
        let mut totals = Totals::default();
        for Submarking { previous, marks } in submarkings.iter() {
            // A submarking comes after the one that it follows.
            let (mut total, bound) = previous.map_or((Total::ZERO, 0), |id| totals[id]);
            for (arc, _) in &marks.solution {
                total = self.costs.add(total, arc.index());
            }
            totals.push((total, bound + marks.lower_bound));
        }
        totals
    }

    /// The last submarking for `target`. `ending` is `None` if it is unreachable.
    pub(super) fn last(
        &self,
        target: V,
        ending: Option<&Ending>,
    ) -> Result<Option<SubmarkingId>, Error<V>> {
        match ending {
            None => Err(Error::Unreachable { source: self.graph.vertex(self.source), target }),
            Some(Ok(last)) => Ok(*last),
            Some(Err(arcs)) => {
                let edges = arcs.iter().map(|&arc| self.graph.edge(arc)).collect();
                Err(Error::Unforceable { target, edges })
            }
        }
    }

    fn cost_and_bound(
        &self,
        last: Option<SubmarkingId>,
        totals: &Totals<T>,
    ) -> Result<(T, T), Error<V>> {
        let (total, bound) = last.map_or((Total::ZERO, 0), |id| totals[id]);
        Ok(self.costs.appraise(total, bound).ok_or(crate::Error::TotalOverflow)?)
    }

    pub(super) fn marking(
        &self,
        last: Option<SubmarkingId>,
        submarkings: &IdVec<SubmarkingId, Submarking>,
        totals: &Totals<T>,
    ) -> Result<Marking<V, T>, Error<V>> {
        let (cost, lower_bound) = self.cost_and_bound(last, totals)?;
        let chain = core::iter::successors(last, |&id| submarkings[id].previous);
        let mut marks: Vec<_> =
            chain.flat_map(|id| &submarkings[id].marks.solution).copied().collect();
        marks.sort_unstable_by_key(|&(arc, _)| arc);
        let edges = |wanted: Kind| {
            let marks = marks.iter().filter(|&&(_, kind)| kind == wanted);
            marks.map(|&(arc, _)| self.graph.edge(arc)).collect()
        };
        Ok(Marking { take: edges(Kind::Take), avoid: edges(Kind::Avoid), cost, lower_bound })
    }
}

/// A marking for each vertex as the target. Marks that targets have in common are stored once.
#[derive(Clone)]
pub struct Markings<V, T> {
    pub(super) input: MarkingInput<V, T>,
    pub(super) endings: IdVec<VertexId, Option<Ending>>,
    pub(super) submarkings: IdVec<SubmarkingId, Submarking>,
    pub(super) totals: Totals<T>,
}

impl<V: Vertex, T: Cost> Markings<V, T> {
    /// The marking for `target`, in O(k log k) for k marks.
    ///
    /// # Errors
    /// [`Error::Unreachable`] or [`Error::Unforceable`] if it has none; [`Error::Input`] for an
    /// unknown vertex, or a total cost that `T` cannot hold.
    pub fn get(&self, target: V) -> Result<Marking<V, T>, Error<V>> {
        self.input.marking(self.last(target)?, &self.submarkings, &self.totals)
    }

    /// The `cost` and the `lower_bound` of the marking for `target`, in O(1).
    ///
    /// # Errors
    /// As [`get`](Self::get).
    pub fn cost_and_bound(&self, target: V) -> Result<(T, T), Error<V>> {
        self.input.cost_and_bound(self.last(target)?, &self.totals)
    }

    fn last(&self, target: V) -> Result<Option<SubmarkingId>, Error<V>> {
        self.input.last(target, self.endings[self.input.graph.id(target)?].as_ref())
    }

    /// Each vertex with what [`get`](Self::get) gives for it, in the graph's order of vertices.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (V, Result<Marking<V, T>, Error<V>>)> {
        self.input.graph.numbering.vertices().iter().map(|&target| (target, self.get(target)))
    }
}

impl<V: Vertex, T: Cost> fmt::Debug for Markings<V, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}
