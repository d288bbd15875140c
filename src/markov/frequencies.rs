use alloc::sync::Arc;
use alloc::vec::Vec;
use core::marker::PhantomData;

use super::algebra::{self, ByExits};
use super::chain::balance;
use super::scaled::Scaled;
use crate::algebras::{Direction, Reliability, Semiring};
use crate::engine::eliminate::{Factored, Planned, Settings};
use crate::graph::{
    ArcId, Components, Derived, Error, GraphView, Indexed, Vertex, VertexId, VertexMap,
};
use crate::support::{Groups, Id, IdVec};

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
///
/// let endless = Frequencies::new(graph, |edge| if edge.to == 1 { 1.0 } else { 0.0 }, 0)?;
/// assert!(endless.all()?.values().eq(&[1.0, f64::INFINITY, 0.0]));
/// # Ok::<(), semipath::Error<i32>>(())
/// ```
///
/// The visits are infinite in an endless loop, one that the walk can enter but never leave. That does not
/// affect any other vertex. A query fails with [`Error::Overflow`] if a finite answer is too large for a float.
#[derive(Clone, Debug)]
pub struct Frequencies<V> {
    graph: Indexed<V>,
    start: VertexId,
    /// After the graph's arcs, each vertex has one for stopping, which leads to a vertex of its own.
    stopping: Derived,
    /// Of the arcs of `stopping`.
    chances: IdVec<ArcId, Scaled>,
    solution: Solution,
}

/// The factors of a walk that stops at one vertex of each closed class, its anchor, so that every star
/// exists. No path out of such a class has a chance, so the visits elsewhere are those of the true walk.
#[derive(Clone, Debug)]
struct Solution {
    /// For each vertex of a closed class, the anchor of that class.
    anchors: IdVec<VertexId, Option<VertexId>>,
    factors: Factored<Scaled>,
}

impl Solution {
    /// `plan` is for the graph with arcs for stopping.
    fn new(plan: &Arc<Planned>, chances: &IdVec<ArcId, Scaled>) -> Result<Self, Error<VertexId>> {
        let shape = &plan.shape;
        let end = VertexId::new(shape.vertex_count - 1);
        let possible = shape.arcs.enumerated().filter(|&(arc, _)| chances[arc] != Scaled::ZERO);
        let successors =
            Groups::new(shape.vertex_count, possible.map(|(_, ends)| (ends.tail, ends.head)));

        let mut anchors = IdVec::filled(None, shape.vertex_count);
        let mut weights = chances.to_vec();
        let components = Components::new(&successors);
        for class in components.closed(&successors).filter(|class| class[0] != end) {
            let anchor = class[0];
            for &member in class {
                anchors[member] = Some(anchor);
            }
            for &(head, arc) in shape.leaving(anchor, Direction::Forward) {
                weights[arc.index()] = if head == end { ALGEBRA.one() } else { Scaled::ZERO };
            }
        }
        Ok(Self { anchors, factors: Factored::new(plan, ALGEBRA, weights)? })
    }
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
        let (graph, given) = Indexed::with_weights(graph, probability)?;
        let start = graph.id(start)?;
        let mut derivation = graph.shape().keeping_arcs(|_| true);
        let end = derivation.add_vertex(start);
        for vertex in graph.digraph.vertex_ids() {
            derivation.add_arc(vertex, end, None);
        }
        let stopping = derivation.finish(Some(start));

        let mut chances = IdVec::filled(Scaled::ZERO, stopping.shape().arc_count());
        for vertex in graph.digraph.vertex_ids() {
            let links = graph.shape().leaving(vertex, Direction::Forward);
            let given = Vec::from_iter(links.iter().map(|link| given[link.1]));
            for (arc, chance) in row(&graph, vertex, &given)? {
                chances[arc] = chance;
            }
        }
        let plan = algebra::plan(stopping.shape(), Settings::default())?;
        let solution = Solution::new(&plan, &chances);
        let solution = solution.map_err(|error| graph.name(stopping.restore(error)))?;
        Ok(Self { graph, start, stopping, chances, solution })
    }

    /// Gives new probabilities to the edges out of `vertex`, in the graph's order, and recomputes only what
    /// depends on them. A change within an endless loop factors afresh.
    ///
    /// # Errors
    /// As [`new`](Self::new); [`Error::WrongLength`]; [`Error::StarFailed`] if it would make a loop endless.
    /// Nothing has changed then.
    pub fn set_probabilities(&mut self, vertex: V, probabilities: &[f64]) -> Result<(), Error<V>> {
        let vertex = self.graph.id(vertex)?;
        let changes = row(&self.graph, vertex, probabilities)?;
        let Solution { anchors, factors } = &mut self.solution;
        if anchors[vertex].is_none() {
            // Outside the closed classes a change can only close another one, and then a star fails.
            factors.update(ALGEBRA, &changes, &Scaled::eq).map_err(|error| self.name(error))?;
        } else {
            let mut chances = self.chances.clone();
            for &(arc, chance) in &changes {
                chances[arc] = chance;
            }
            self.solution =
                Solution::new(factors.planned(), &chances).map_err(|error| self.name(error))?;
        }
        for (arc, chance) in changes {
            self.chances[arc] = chance;
        }
        Ok(())
    }

    /// The expected visits to `vertex`. It touches only the steps that it needs.
    ///
    /// # Errors
    /// See [`Frequencies`]; [`Error::UnknownVertex`].
    pub fn of(&self, vertex: V) -> Result<f64, Error<V>> {
        let vertex = self.graph.id(vertex)?;
        let Solution { anchors, factors } = &self.solution;
        let visits = factors.between(ALGEBRA, self.start, anchors[vertex].unwrap_or(vertex));
        self.frequency(vertex, visits.map_err(|error| self.name(error))?)
    }

    /// The expected visits to every vertex.
    ///
    /// # Errors
    /// See [`Frequencies`].
    pub fn all(&self) -> Result<VertexMap<V, f64>, Error<V>> {
        let Solution { anchors, factors } = &self.solution;
        let mut start = core::iter::once((self.start, ALGEBRA.one()));
        let visits = factors.solve(ALGEBRA, Direction::Forward, &mut start);
        let visits = visits.map_err(|error| self.name(error))?;
        let frequency = |vertex| self.frequency(vertex, visits[anchors[vertex].unwrap_or(vertex)]);
        let frequencies = self.graph.digraph.vertex_ids().map(frequency);
        Ok(VertexMap::in_order(&self.graph.numbering, frequencies.collect::<Result<_, _>>()?))
    }

    /// `visits` are those to the anchor of `vertex` if it has one, and otherwise its own.
    fn frequency(&self, vertex: VertexId, visits: Scaled) -> Result<f64, Error<V>> {
        if self.solution.anchors[vertex].is_some() && visits != Scaled::ZERO {
            return Ok(f64::INFINITY);
        }
        match visits.to_float() {
            f64::INFINITY => Err(Error::Overflow(self.graph.vertex(vertex))),
            finite => Ok(finite),
        }
    }

    fn name(&self, error: Error<VertexId>) -> Error<V> {
        self.graph.name(self.stopping.restore(error))
    }
}
