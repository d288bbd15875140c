use alloc::format;
use alloc::vec::Vec;

use super::scaled::{Compensated, Scaled};
use crate::Strategy;
use crate::algebras::{Direction, Reliability, Semiring, Series};
use crate::engine::eliminate::Settings;
use crate::graph::{Error, GraphView, Indexed, Numbering, Vertex, VertexId, VertexMap};
use crate::support::{Groups, IdVec};

/// Probabilities printed to six places can sum to this much more than 1.
const EXCESS_TOLERANCE: f64 = 1e-5;
/// A smaller chance of stopping is taken for the rounding of a sum that should be 1.
const LEAK_TOLERANCE: f64 = 1e-12;

/// A Markov chain, and the questions about it.
///
/// Elimination gives every value to within about 10⁻¹² of itself, however rare the ways out of a cycle.
/// Where it would be slow or pass the fill limit, the chain is iterated to a proved
/// [bound](Estimate::error_bound). Values that are 0, 1 or infinite by the graph alone are exactly that.
///
/// Every question fails with [`Error::UnknownVertex`], with [`Error::Overflow`] if a finite answer is too
/// large for a float, and with [`Error::NoErrorBound`] if neither method can answer.
#[derive(Clone, Debug)]
pub struct Chain<V> {
    pub(super) numbering: Numbering<V>,
    /// To other states, with positive rates. Staying put changes no answer but through the total, so a chain
    /// in discrete time is solved like one in continuous time.
    pub(super) moves: Groups<VertexId, (VertexId, f64)>,
    /// The chance that the walk stops at a step.
    pub(super) leaks: IdVec<VertexId, f64>,
    /// Whether a state of a chain in discrete time has no edge with a chance.
    is_end: IdVec<VertexId, bool>,
    pub(super) settings: Settings,
}

/// An answer, and how far to trust it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate<T> {
    /// The answer.
    pub value: T,
    /// `None` after elimination. After iteration, no number is off by more than this share of itself, or of
    /// 10⁻²⁷⁰ if it is smaller. It is at most 10⁻⁹.
    pub error_bound: Option<f64>,
}

impl<T> Estimate<T> {
    /// Another form of the same answer.
    pub(super) fn map<U>(self, convert: impl FnOnce(T) -> U) -> Estimate<U> {
        Estimate { value: convert(self.value), error_bound: self.error_bound }
    }
}

/// What to divide a row of probabilities by, and its chance of stopping.
pub(super) fn balance<V>(
    vertex: V,
    row: impl Iterator<Item = f64>,
) -> Result<(f64, f64), Error<V>> {
    let mut excess = Compensated::from(-1.0);
    row.for_each(|probability| excess.add(probability));
    match excess.to_float() {
        excess if excess > EXCESS_TOLERANCE => {
            Err(Error::RowSum { vertex, sum: format!("{}", (1.0 + excess) as f32) })
        }
        excess if excess < -LEAK_TOLERANCE => Ok((1.0, -excess)),
        excess => Ok((1.0 + excess.max(0.0), 0.0)),
    }
}

impl<V: Vertex> Chain<V> {
    /// A chain in discrete time. Where the probabilities out of a state sum to less than 1, the walk may
    /// stop. A sum from 1 − 10⁻¹² to 1 + 10⁻⁵ is taken for a rounded 1.
    ///
    /// # Errors
    /// [`Error::InvalidWeight`] or [`Error::RowSum`] unless the weights are probabilities.
    pub fn discrete<G: GraphView<Vertex = V>>(
        graph: G,
        probability: impl FnMut(G::Edge) -> f64,
    ) -> Result<Self, Error<V>> {
        let mut chain = Self::read(graph, &Reliability, probability)?;
        let mut totals = IdVec::filled(1.0, chain.leaks.len());
        for state in totals.ids() {
            let row = chain.moves[state].iter().map(|step| step.1);
            (totals[state], chain.leaks[state]) = balance(chain.numbering.vertex(state), row)?;
            chain.is_end[state] = chain.moves[state].is_empty();
        }
        Ok(chain.without_loops(|state| totals[state]))
    }

    /// A chain in continuous time. Its steps and visits are then time, and its rewards are for each unit of
    /// time.
    ///
    /// # Errors
    /// [`Error::InvalidWeight`] for a rate that is negative or not finite; [`Error::Overflow`].
    pub fn continuous<G: GraphView<Vertex = V>>(
        graph: G,
        rate: impl FnMut(G::Edge) -> f64,
    ) -> Result<Self, Error<V>> {
        let chain = Self::read(graph, &Series, rate)?.without_loops(|_| 1.0);
        match chain.states().find(|&state| !chain.total(state).to_float().is_finite()) {
            Some(state) => Err(Error::Overflow(chain.numbering.vertex(state))),
            None => Ok(chain),
        }
    }

    /// Chooses how to eliminate. [`Strategy::Elimination`] goes by strong components here.
    #[must_use]
    pub fn strategy(mut self, strategy: Strategy) -> Self {
        self.settings.strategy = strategy;
        self
    }

    /// As [`Planner::fill_limit`](crate::Planner::fill_limit). Past it the chain is iterated.
    #[must_use]
    pub fn fill_limit(mut self, fill_limit: usize) -> Self {
        self.settings.fill_limit = fill_limit;
        self
    }

    /// The states whose edges have probabilities that sum to clearly less than 1, each with that sum.
    pub fn leaky_states(&self) -> impl Iterator<Item = (V, f64)> {
        let leaky = self.states().filter(|&state| self.is_leaky(state));
        leaky.map(|state| (self.numbering.vertex(state), 1.0 - self.leaks[state]))
    }

    fn read<G: GraphView<Vertex = V>>(
        graph: G,
        kind: &impl Semiring<Value = f64>,
        weight: impl FnMut(G::Edge) -> f64,
    ) -> Result<Self, Error<V>> {
        let (graph, weights) = Indexed::with_weights(graph, weight)?;
        graph.validate_weights(kind, &weights)?;
        let (count, arcs) =
            (graph.digraph.vertex_count, graph.digraph.arcs.iter().zip(weights.iter()));
        let moves = Groups::new(
            count,
            arcs.filter(|arc| *arc.1 > 0.0).map(|(arc, &weight)| (arc.tail, (arc.head, weight))),
        );
        let (leaks, is_end) = (IdVec::filled(0.0, count), IdVec::filled(false, count));
        Ok(Self { numbering: graph.numbering, moves, leaks, is_end, settings: Settings::default() })
    }

    fn without_loops(self, divisor: impl Fn(VertexId) -> f64) -> Self {
        let (mut ends, mut moves) = (alloc::vec![0], Vec::with_capacity(self.moves.items().len()));
        for state in self.states() {
            let others = self.moves[state].iter().filter(|step| step.0 != state);
            moves.extend(others.map(|&(to, weight)| (to, weight / divisor(state))));
            ends.push(moves.len() as u32);
        }
        Self { moves: Groups::from_parts(ends, moves), ..self }
    }

    pub(super) fn states(&self) -> impl Iterator<Item = VertexId> + Clone + use<V> {
        crate::support::ids(self.leaks.len())
    }

    /// Whether the walk may stop at `state`, though it has edges.
    pub(super) fn is_leaky(&self, state: VertexId) -> bool {
        self.leaks[state] > 0.0 && !self.is_end[state]
    }

    /// The rate at which `state` is left.
    pub(super) fn total(&self, state: VertexId) -> Compensated {
        let mut total = Compensated::from(self.leaks[state]);
        self.moves[state].iter().for_each(|step| total.add(step.1));
        total
    }

    /// Of the states that the walk goes on from, their successors, or going backward those that they follow.
    pub(super) fn neighbours(
        &self,
        direction: Direction,
        goes_on: impl Fn(VertexId) -> bool,
    ) -> Groups<VertexId, VertexId> {
        let arcs = self
            .states()
            .filter(|&from| goes_on(from))
            .flat_map(|from| self.moves[from].iter().map(move |step| (from, step.0)));
        Groups::new(
            self.leaks.len(),
            arcs.map(
                |(from, to)| if direction == Direction::Forward { (from, to) } else { (to, from) },
            ),
        )
    }

    /// `value` is `None` where the answer is infinite.
    pub(super) fn to_map(
        &self,
        value: impl Fn(VertexId) -> Option<Scaled>,
    ) -> Result<VertexMap<V, f64>, Error<V>> {
        let float = |state| match value(state).map(Scaled::to_float) {
            Some(f64::INFINITY) => Err(Error::Overflow(self.numbering.vertex(state))),
            value => Ok(value.unwrap_or(f64::INFINITY)),
        };
        Ok(VertexMap::in_order(
            &self.numbering,
            self.states().map(float).collect::<Result<_, _>>()?,
        ))
    }
}
