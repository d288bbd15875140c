//! Where the walk spends its time: forward path problems.

use alloc::vec::Vec;

use super::iteration::rough_balance;
use super::scaled::{Compensated, Scaled};
use super::transient::{Solved, Transient, by_either_method};
use super::{Chain, Estimate};
use crate::algebras::{Direction, Reals, Semiring};
use crate::graph::{Components, Error, Vertex, VertexId, VertexMap, mark_reached};
use crate::support::IdVec;

/// The states that a start leads to.
struct Classes {
    /// Those that the walk can enter but never leave.
    closed: Vec<Vec<VertexId>>,
    is_closed: IdVec<VertexId, bool>,
    is_reached: IdVec<VertexId, bool>,
}

impl<V: Vertex> Chain<V> {
    /// The expected number of visits to each state, or the time spent there, for a walk from `start`. On a
    /// control-flow graph these are the block frequencies. It is infinite in a closed class, which the walk
    /// can enter but never leave.
    ///
    /// # Errors
    /// See [`Chain`].
    pub fn visits(&self, start: V) -> Result<Estimate<VertexMap<V, f64>>, Error<V>> {
        let start = self.numbering.id(start)?;
        let classes = self.classes(start, |state| self.leaks[state] > 0.0);
        let solved = self.before_closed(start, &classes)?;
        let visits =
            self.to_map(|state| (!classes.is_closed[state]).then(|| solved.value[state]))?;
        Ok(solved.map(|_| visits))
    }

    /// The share of time in each state in the long run, for a walk from `start`. It exists for periodic
    /// chains too, and with several closed classes it depends on `start`. The walk stays for ever in a state
    /// without edges. If it may stop at a [leaky](Self::leaky_states) one, the shares sum to less than 1.
    ///
    /// # Errors
    /// See [`Chain`].
    pub fn long_run(&self, start: V) -> Result<Estimate<VertexMap<V, f64>>, Error<V>> {
        let start = self.numbering.id(start)?;
        let stops = |state| self.is_leaky(state);
        let classes = self.classes(start, stops);
        let mut entering = IdVec::filled(Scaled::ZERO, self.leaks.len());
        let mut error_bound = None;
        if classes.closed.len() == 1
            && !self.states().any(|state| classes.is_reached[state] && stops(state))
        {
            entering[classes.closed[0][0]] = 1.0.into();
        } else {
            let before = self.before_closed(start, &classes)?;
            for (from, &visits) in before.value.enumerated() {
                self.moves[from]
                    .iter()
                    .for_each(|&(to, rate)| entering[to] = entering[to] + visits * rate.into());
            }
            error_bound = before.error_bound;
        }
        let Estimate { value: mut shares, error_bound: within } = self.between_returns(&classes)?;
        for class in &classes.closed {
            let total = |values: &IdVec<_, Scaled>| {
                class.iter().map(|&state| values[state]).sum::<Scaled>()
            };
            let (chance, total) = (total(&entering), total(&shares));
            class.iter().for_each(|&state| shares[state] = shares[state] / total * chance);
        }
        // A quotient has the errors of both its parts.
        let error_bound =
            [error_bound, within, within].into_iter().flatten().reduce(|a, b| a + b + a * b);
        Ok(Estimate { value: self.to_map(|state| Some(shares[state]))?, error_bound })
    }

    /// The mean `reward` for each step or unit of time in the [long run](Self::long_run). With rewards of
    /// both signs, errors are relative to the mean of their magnitudes.
    ///
    /// # Errors
    /// See [`Chain`]; [`Error::InvalidValue`] for a reward that is not finite.
    pub fn mean_reward(
        &self,
        start: V,
        reward: impl FnMut(V) -> f64,
    ) -> Result<Estimate<f64>, Error<V>> {
        self.long_run(start)?.mean(reward)
    }

    fn classes(&self, start: VertexId, stops: impl Fn(VertexId) -> bool) -> Classes {
        let successors = self.neighbours(Direction::Forward, |_| true);
        let (is_reached, components) =
            (mark_reached(&successors, [start]), Components::new(&successors));
        let closed = components
            .closed(&successors)
            .filter(|class| is_reached[class[0]] && !class.iter().any(|&it| stops(it)));
        let (closed, mut is_closed) =
            (Vec::from_iter(closed.map(Vec::from)), IdVec::filled(false, is_reached.len()));
        closed.iter().flatten().for_each(|&state| is_closed[state] = true);
        Classes { closed, is_closed, is_reached }
    }

    fn before_closed(&self, start: VertexId, classes: &Classes) -> Solved<V> {
        let is_transient = |state| classes.is_reached[state] && !classes.is_closed[state];
        Transient::new(self, Direction::Forward, is_transient, |state| f64::from(state == start))
            .solve()
    }

    /// The time in each state of a closed class for each unit of time in one of them, its anchor.
    fn between_returns(&self, classes: &Classes) -> Solved<V> {
        let system = |anchors: &[VertexId]| {
            let (mut is_free, mut entering) =
                (classes.is_closed.clone(), IdVec::filled(0.0, self.leaks.len()));
            for &anchor in anchors {
                is_free[anchor] = false;
                self.moves[anchor].iter().for_each(|&(to, rate)| entering[to] += rate);
            }
            Transient::new(
                self,
                Direction::Forward,
                |state| is_free[state],
                |state| entering[state],
            )
        };
        let with = |anchors: &[VertexId], mut shares: IdVec<VertexId, Scaled>| {
            anchors.iter().for_each(|&anchor| shares[anchor] = 1.0.into());
            shares
        };
        let anchors =
            Vec::from_iter(classes.closed.iter().filter_map(|class| class.iter().min().copied()));
        let any = system(&anchors);
        by_either_method(
            self,
            |limit| Ok(with(&anchors, any.eliminate(limit)?)),
            || {
                // Iteration needs an anchor to which the walk returns often.
                let mut guess = rough_balance(self, &classes.is_closed);
                let busiest = |class: &Vec<VertexId>| {
                    let traffic = |state| guess[state] * self.total(state).high;
                    let anchor =
                        class.iter().copied().max_by(|&a, &b| traffic(a).total_cmp(&traffic(b)))?;
                    let own = guess[anchor];
                    class.iter().for_each(|&state| guess[state] /= own);
                    Some(anchor)
                };
                let anchors = Vec::from_iter(classes.closed.iter().filter_map(busiest));
                Some(system(&anchors).iterate(Some(&guess))?.map(|shares| with(&anchors, shares)))
            },
        )
    }
}

impl<V: Vertex> Estimate<VertexMap<V, f64>> {
    /// The sum of each state's number times its `value`: for a distribution, the mean.
    ///
    /// # Errors
    /// [`Error::InvalidValue`] for a value that is not finite; [`Error::Overflow`] for a number that is not.
    pub fn mean(&self, mut value: impl FnMut(V) -> f64) -> Result<Estimate<f64>, Error<V>> {
        let mut sum = Compensated::default();
        for (vertex, &share) in self.value.iter() {
            let value = value(vertex);
            Reals::new().validate(&value).map_err(|cause| Error::InvalidValue { vertex, cause })?;
            if share.is_infinite() && value != 0.0 {
                return Err(Error::Overflow(vertex));
            }
            sum.add(Reals::new().mul(&share, &value));
        }
        Ok(Estimate { value: sum.to_float(), error_bound: self.error_bound })
    }
}
