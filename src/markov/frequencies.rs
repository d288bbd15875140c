use alloc::vec::Vec;
use core::marker::PhantomData;

use super::algebra::{self, ByExits};
use super::chain::balance;
use super::scaled::Scaled;
use crate::Factors;
use crate::algebras::{Direction, Reliability, Semiring};
use crate::engine::Settings;
use crate::graph::{ArcId, Digraph, Ends, Error, GraphView, Indexed, Vertex, VertexId, VertexMap};
use crate::support::{Groups, Id};

/// [Expected visits](super::Chain::visits) that stay solved while probabilities change, as block
/// frequencies do in a compiler. They are as accurate as a fresh solve.
///
/// ```
/// use semipath::graph::EdgeList;
/// use semipath::markov::Frequencies;
///
/// let graph = EdgeList::new(3, &[(0, 1, 1.0), (1, 1, 0.5), (1, 2, 0.5)]);
/// let mut frequencies = Frequencies::new(graph, |edge| edge.weight, 0)?;
/// frequencies.set_probabilities(1, &[1.0, 2f64.powi(-80)])?;
/// assert_eq!((frequencies.of(1)?, frequencies.of(2)?), (2f64.powi(80), 1.0));
/// # Ok::<(), semipath::Error<i32>>(())
/// ```
///
/// A query fails with [`Error::StarFailed`] if the walk to its vertex may meet a closed class, and with
/// [`Error::Overflow`] if its answer is too large for a float.
#[derive(Clone, Debug)]
pub struct Frequencies<V> {
    graph: Indexed<V>,
    leaving: Groups<VertexId, ArcId>,
    start: VertexId,
    /// After the graph's arcs, each vertex has one for stopping, which leads to a vertex of its own.
    factors: Factors<VertexId, ByExits<Scaled>>,
}

/// The weights of a vertex's arcs, by their indices.
fn row<V: Vertex>(
    graph: &Indexed<V>,
    vertex: VertexId,
    arcs: &[ArcId],
    chances: &[f64],
) -> Result<Vec<(usize, Scaled)>, Error<V>> {
    for (&arc, chance) in arcs.iter().zip(chances) {
        Reliability
            .validate(chance)
            .map_err(|cause| Error::InvalidWeight { edge: graph.edge(arc), cause })?;
    }
    let (total, leak) = balance(graph.vertex(vertex), chances.iter().copied())?;
    let own = arcs.iter().zip(chances).map(|(arc, chance)| (arc.index(), (chance / total).into()));
    Ok(own.chain([(graph.digraph.arcs.len() + vertex.index(), leak.into())]).collect())
}

impl<V: Vertex> Frequencies<V> {
    /// Plans and factors. A reducible graph takes O(m log n) operations.
    ///
    /// # Errors
    /// As [`Chain::discrete`](super::Chain::discrete); [`Error::UnknownVertex`], [`Error::FillLimit`].
    pub fn new<G: GraphView<Vertex = V>>(
        graph: G,
        probability: impl FnMut(G::Edge) -> f64,
        start: V,
    ) -> Result<Self, Error<V>> {
        let (graph, chances) = Indexed::with_weights(graph, probability)?;
        let (start, count) = (graph.id(start)?, graph.digraph.vertex_count);
        let stops =
            graph.digraph.vertex_ids().map(|tail| Ends { tail, head: VertexId::new(count) });
        let digraph = Digraph {
            vertex_count: count + 1,
            arcs: graph.digraph.arcs.iter().copied().chain(stops).collect(),
        };
        let (leaving, mut weights) = (
            graph.digraph.incident_arcs(Direction::Forward),
            alloc::vec![Scaled::ZERO; digraph.arcs.len()],
        );
        for vertex in graph.digraph.vertex_ids() {
            let chances = Vec::from_iter(leaving[vertex].iter().map(|&arc| chances[arc]));
            row(&graph, vertex, &leaving[vertex], &chances)?
                .into_iter()
                .for_each(|(arc, weight)| weights[arc] = weight);
        }
        let plan = algebra::plan(&digraph, Settings { root: Some(start), ..Settings::default() });
        let factors = plan.and_then(|plan| Factors::new(plan, ByExits(PhantomData), weights));
        Ok(Self { factors: factors.map_err(|error| named(&graph, error))?, graph, leaving, start })
    }

    /// Gives new probabilities to the edges out of `vertex`, in the graph's order, and recomputes only what
    /// depends on them.
    ///
    /// # Errors
    /// As [`new`](Self::new); [`Error::WrongLength`]; [`Error::StarFailed`] if it would close a class.
    /// Nothing has changed then.
    pub fn set_probabilities(&mut self, vertex: V, probabilities: &[f64]) -> Result<(), Error<V>> {
        let vertex = self.graph.id(vertex)?;
        let (expected, found) = (self.leaving[vertex].len(), probabilities.len());
        if expected != found {
            return Err(Error::WrongLength { expected, found });
        }
        let changes = row(&self.graph, vertex, &self.leaving[vertex], probabilities)?;
        self.factors.update(changes).map_err(|error| named(&self.graph, error))
    }

    /// The expected visits to `vertex`. It touches only the steps that it needs.
    ///
    /// # Errors
    /// See [`Frequencies`]; [`Error::UnknownVertex`].
    pub fn of(&self, vertex: V) -> Result<f64, Error<V>> {
        let visits = self
            .factors
            .between(self.start, self.graph.id(vertex)?)
            .map_err(|error| named(&self.graph, error))?;
        finite(vertex, visits)
    }

    /// The expected visits to every vertex.
    ///
    /// # Errors
    /// See [`Frequencies`].
    pub fn all(&self) -> Result<VertexMap<V, f64>, Error<V>> {
        let visits = self.factors.from(self.start).map_err(|error| named(&self.graph, error))?;
        let visits =
            self.graph.numbering.enumerated().map(|(id, &vertex)| finite(vertex, *visits.at(id)));
        Ok(VertexMap::in_order(&self.graph.numbering, visits.collect::<Result<_, _>>()?))
    }
}

fn finite<V>(vertex: V, visits: Scaled) -> Result<f64, Error<V>> {
    Some(visits.to_float()).filter(|visits| visits.is_finite()).ok_or(Error::Overflow(vertex))
}

/// The vertex for stopping is on no cycle, so no error names it.
fn named<V: Vertex>(graph: &Indexed<V>, error: Error<VertexId>) -> Error<V> {
    error.map_vertices(|id| graph.vertex(id))
}
