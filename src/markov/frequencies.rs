use alloc::vec::Vec;
use core::marker::PhantomData;

use super::algebra::{self, ByExits};
use super::chain::balance;
use super::scaled::Scaled;
use crate::algebras::{Direction, Reliability, Semiring};
use crate::engine::eliminate::{Factored, Settings};
use crate::graph::{ArcId, Derived, Error, GraphView, Indexed, Vertex, VertexId, VertexMap};
use crate::support::Id;

const ALGEBRA: &ByExits<Scaled> = &ByExits(PhantomData);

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
    start: VertexId,
    /// After the graph's arcs, each vertex has one for stopping, which leads to a vertex of its own.
    stopping: Derived,
    factors: Factored<Scaled>,
}

/// The weights of the arcs out of `vertex`, given their `chances` in order.
fn row<V: Vertex>(
    graph: &Indexed<V>,
    vertex: VertexId,
    chances: &[f64],
) -> Result<Vec<(ArcId, Scaled)>, Error<V>> {
    let arcs = graph.shape().leaving(vertex, Direction::Forward).iter().map(|link| link.1);
    if arcs.len() != chances.len() {
        return Err(Error::WrongLength { expected: arcs.len(), found: chances.len() });
    }
    for (arc, chance) in arcs.clone().zip(chances) {
        Reliability
            .validate(chance)
            .map_err(|cause| Error::InvalidWeight { edge: graph.edge(arc), cause })?;
    }
    let (total, leak) = balance(graph.vertex(vertex), chances.iter().copied())?;
    let own = arcs.zip(chances).map(|(arc, chance)| (arc, (chance / total).into()));
    let stop = ArcId::new(graph.digraph.arcs.len() + vertex.index());
    Ok(own.chain([(stop, leak.into())]).collect())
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
        let start = graph.id(start)?;
        let mut derivation = graph.shape().keeping_arcs(|_| true);
        let end = derivation.add_vertex(start);
        for vertex in graph.digraph.vertex_ids() {
            derivation.add_arc(vertex, end, None);
        }
        let stopping = derivation.finish(Some(start));

        let mut weights = alloc::vec![Scaled::ZERO; stopping.shape().arc_count()];
        for vertex in graph.digraph.vertex_ids() {
            let links = graph.shape().leaving(vertex, Direction::Forward);
            let chances = Vec::from_iter(links.iter().map(|link| chances[link.1]));
            for (arc, weight) in row(&graph, vertex, &chances)? {
                weights[arc.index()] = weight;
            }
        }
        let plan = algebra::plan(stopping.shape(), Settings::default())?;
        let factors = Factored::new(&plan, ALGEBRA, weights);
        let factors = factors.map_err(|error| graph.name(stopping.restore(error)))?;
        Ok(Self { graph, start, stopping, factors })
    }

    /// Gives new probabilities to the edges out of `vertex`, in the graph's order, and recomputes only what
    /// depends on them.
    ///
    /// # Errors
    /// As [`new`](Self::new); [`Error::WrongLength`]; [`Error::StarFailed`] if it would close a class.
    /// Nothing has changed then.
    pub fn set_probabilities(&mut self, vertex: V, probabilities: &[f64]) -> Result<(), Error<V>> {
        let changes = row(&self.graph, self.graph.id(vertex)?, probabilities)?;
        self.factors.update(ALGEBRA, &changes, &Scaled::eq).map_err(|error| self.name(error))
    }

    /// The expected visits to `vertex`. It touches only the steps that it needs.
    ///
    /// # Errors
    /// See [`Frequencies`]; [`Error::UnknownVertex`].
    pub fn of(&self, vertex: V) -> Result<f64, Error<V>> {
        let visits = self
            .factors
            .between(ALGEBRA, self.start, self.graph.id(vertex)?)
            .map_err(|error| self.name(error))?;
        finite(vertex, visits)
    }

    /// The expected visits to every vertex.
    ///
    /// # Errors
    /// See [`Frequencies`].
    pub fn all(&self) -> Result<VertexMap<V, f64>, Error<V>> {
        let mut start = core::iter::once((self.start, ALGEBRA.one()));
        let visits = self
            .factors
            .solve(ALGEBRA, Direction::Forward, &mut start)
            .map_err(|error| self.name(error))?;
        let visits =
            self.graph.numbering.enumerated().map(|(id, &vertex)| finite(vertex, visits[id]));
        Ok(VertexMap::in_order(&self.graph.numbering, visits.collect::<Result<_, _>>()?))
    }

    fn name(&self, error: Error<VertexId>) -> Error<V> {
        self.graph.name(self.stopping.restore(error))
    }
}

fn finite<V>(vertex: V, visits: Scaled) -> Result<f64, Error<V>> {
    Some(visits.to_float()).filter(|visits| visits.is_finite()).ok_or(Error::Overflow(vertex))
}
