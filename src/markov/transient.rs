//! The equations among states that the walk is sure to leave.
//!
//! With rates `a`, whose total out of `v` is `d(v)`, they are `d(v) x(v) = seed(v) + Σ a(v, w) x(w)` going
//! backward, and the same with `a(w, v)` going forward.

use alloc::sync::Arc;
use alloc::vec::Vec;
use core::marker::PhantomData;

use super::algebra::{self, ByExits, Real, Spread};
use super::iteration::Equations;
use super::scaled::Scaled;
use super::{Chain, Estimate};
use crate::algebras::{Direction, Opposite};
use crate::engine::choose;
use crate::engine::eliminate::{Factored, Planned, Settings};
use crate::graph::{Derivation, Derived, Error, Vertex, VertexId};
use crate::support::{Groups, IdVec, SAFE_FACTORS};

/// By the chain's states, and zero outside the system.
type StateValues = IdVec<VertexId, Scaled>;
pub(super) type Solved<V> = Result<Estimate<StateValues>, Error<V>>;

/// `eliminate` takes a fill limit.
pub(super) fn by_either_method<V>(
    chain: &Chain<V>,
    eliminate: impl Fn(usize) -> Result<StateValues, Error<V>>,
    iterate: impl FnOnce() -> Option<Estimate<StateValues>>,
) -> Solved<V> {
    let exactly = |limit| Ok(Estimate { value: eliminate(limit)?, error_bound: None });
    choose::eliminate_or_estimate(
        chain.moves.items().len(),
        chain.settings.fill_limit,
        exactly,
        iterate,
    )
}

pub(super) struct Transient<'a, V> {
    chain: &'a Chain<V>,
    direction: Direction,
    members: IdVec<VertexId, VertexId>,
    /// Among the members, by their places there. One more vertex stands for all that is outside.
    graph: Derived,
    rates: Vec<f64>,
    totals: IdVec<VertexId, f64>,
    seeds: IdVec<VertexId, f64>,
}

impl<'a, V: Vertex> Transient<'a, V> {
    pub(super) fn new(
        chain: &'a Chain<V>,
        direction: Direction,
        is_member: impl Fn(VertexId) -> bool,
        seed: impl Fn(VertexId) -> f64,
    ) -> Self {
        let members: IdVec<VertexId, _> =
            chain.states().filter(|&state| is_member(state)).collect();
        let mut derivation = Derivation::keeping(0);
        for &state in members.iter() {
            derivation.add_vertex(state);
        }
        // It is on no cycle, so no error names it.
        let outside = derivation.add_vertex(VertexId::default());
        let mut places = IdVec::filled(outside, chain.leaks.len());
        for (place, &state) in members.enumerated() {
            places[state] = place;
        }
        let mut rates = Vec::new();
        for (tail, &state) in members.enumerated() {
            let leak = Some((outside, chain.leaks[state])).filter(|leak| leak.1 > 0.0);
            let moves = chain.moves[state].iter().map(|&(to, rate)| (places[to], rate));
            for (head, rate) in moves.chain(leak) {
                derivation.add_arc(tail, head, None);
                rates.push(rate);
            }
        }
        let totals = members.iter().map(|&state| chain.total(state).to_float()).collect();
        let seeds: IdVec<VertexId, f64> = members.iter().map(|&state| seed(state)).collect();
        let root = seeds.ids().find(|&it| seeds[it] > 0.0 && direction == Direction::Forward);
        Self { chain, direction, members, graph: derivation.finish(root), rates, totals, seeds }
    }

    pub(super) fn solve(&self) -> Solved<V> {
        by_either_method(self.chain, |limit| self.eliminate(limit), || self.iterate(None))
    }

    pub(super) fn eliminate(&self, fill_limit: usize) -> Result<StateValues, Error<V>> {
        let settings = Settings { fill_limit, ..self.chain.settings.clone() };
        let values = self.eliminate_along(&algebra::plan(self.graph.shape(), settings)?);
        let name = |state| self.chain.numbering.vertex(state);
        values.map_err(|error| self.graph.restore(error).map_vertices(name))
    }

    /// In plain floats, unless something comes near the end of their range.
    fn eliminate_along(&self, plan: &Arc<Planned>) -> Result<StateValues, Error<VertexId>> {
        let is_safe =
            |tags: &[f64]| tags.iter().all(|tag| *tag == 0.0 || SAFE_FACTORS.contains(tag));
        // A star of plain floats fails if its ways out underflow.
        if is_safe(&self.rates)
            && is_safe(&self.totals)
            && let Ok(plain) = self.factor::<f64>(plan)
            && is_safe(plain.tags())
        {
            return self.propagate(&plain);
        }
        self.propagate(&self.factor::<Scaled>(plan)?)
    }

    fn factor<T: Real>(&self, plan: &Arc<Planned>) -> Result<Factored<T>, Error<VertexId>> {
        let arcs = self.graph.shape().arcs.iter().zip(&self.rates);
        let chances = arcs.map(|(arc, &rate)| T::from(rate) / self.totals[arc.tail].into());
        Factored::new(plan, &ByExits(PhantomData), chances.collect())
    }

    /// The engine counts jumps. Each stands for the time that the walk stays.
    fn propagate<T: Real>(&self, factors: &Factored<T>) -> Result<StateValues, Error<VertexId>> {
        let algebra = &ByExits(PhantomData);
        let stay = |place, jumps: Scaled| jumps / self.totals[place].into();
        let mut seeds = self
            .seeds
            .enumerated()
            .filter(|seed| *seed.1 > 0.0)
            .map(|(place, &seed)| (place, Scaled::from(seed)));
        Ok(if self.direction == Direction::Forward {
            let jumps = factors.propagate(algebra, &Spread(PhantomData), &mut seeds)?;
            self.spread(|place| stay(place, jumps[place]))
        } else {
            let mut seeds = seeds.map(|(place, seed)| (place, stay(place, seed)));
            let values = factors.propagate(algebra, &Opposite(Spread(PhantomData)), &mut seeds)?;
            self.spread(|place| values[place])
        })
    }

    /// `guess` is by the chain's states. `None` if no bound is proved.
    pub(super) fn iterate(
        &self,
        guess: Option<&IdVec<VertexId, f64>>,
    ) -> Option<Estimate<StateValues>> {
        let inner = self
            .graph
            .shape()
            .arcs
            .iter()
            .zip(&self.rates)
            .filter(|arc| arc.0.head.index() < self.members.len());
        let terms = inner
            .map(|(arc, &rate)| (arc.along(self.direction), rate))
            .map(|((from, to), rate)| (to, (from, rate)));
        let equations = Equations {
            terms: Groups::new(self.members.len(), terms),
            totals: self.members.iter().map(|&state| self.chain.total(state)).collect(),
        };
        let guess = guess.map(|guess| self.members.iter().map(|&state| guess[state]).collect());
        let (values, bound) = equations.solve(&self.seeds, guess)?;
        Some(Estimate {
            value: self.spread(|place| values[place.index()].into()),
            error_bound: Some(bound),
        })
    }

    fn spread(&self, value: impl Fn(VertexId) -> Scaled) -> StateValues {
        let mut values = IdVec::filled(Scaled::ZERO, self.chain.leaks.len());
        self.members.enumerated().for_each(|(place, &state)| values[state] = value(place));
        values
    }
}
