//! Whether and when the walk arrives at a set of states: backward path problems.

use super::scaled::Scaled;
use super::transient::Transient;
use super::{Chain, Estimate};
use crate::algebras::{Direction, Semiring, Series};
use crate::graph::{Error, Vertex, VertexId, VertexMap, mark_reached};
use crate::support::IdVec;

#[derive(Clone, Copy, PartialEq)]
enum Fate {
    Arrived,
    Sure,
    Open,
    Never,
    /// The question's start does not lead here.
    Unasked,
}

type Answers<V> = Result<Estimate<VertexMap<V, f64>>, Error<V>>;

impl<V: Vertex> Chain<V> {
    /// For each state, the probability of ever arriving at one of `targets`.
    ///
    /// # Errors
    /// See [`Chain`].
    pub fn reach(&self, targets: impl IntoIterator<Item = V>) -> Answers<V> {
        self.chances(&self.fates(None, targets)?)
    }

    /// As [`reach`](Self::reach) for one `start`. It solves only the states that this leads to.
    ///
    /// # Errors
    /// See [`Chain`].
    pub fn reach_from(
        &self,
        start: V,
        targets: impl IntoIterator<Item = V>,
    ) -> Result<Estimate<f64>, Error<V>> {
        Ok(self.chances(&self.fates(Some(start), targets)?)?.map(|all| all[start]))
    }

    /// For each state, the expected steps or time before arriving at one of `targets`. It is infinite if the
    /// walk may never arrive.
    ///
    /// # Errors
    /// See [`Chain`].
    pub fn steps(&self, targets: impl IntoIterator<Item = V>) -> Answers<V> {
        self.reward(targets, |_| 1.0)
    }

    /// As [`steps`](Self::steps) for one `start`.
    ///
    /// # Errors
    /// See [`Chain`].
    pub fn steps_from(
        &self,
        start: V,
        targets: impl IntoIterator<Item = V>,
    ) -> Result<Estimate<f64>, Error<V>> {
        self.reward_from(start, targets, |_| 1.0)
    }

    /// As [`steps`](Self::steps), where a step or a unit of time in a state earns its `reward`.
    ///
    /// # Errors
    /// See [`Chain`]; [`Error::InvalidValue`] for a reward that is negative or not finite.
    pub fn reward(
        &self,
        targets: impl IntoIterator<Item = V>,
        reward: impl FnMut(V) -> f64,
    ) -> Answers<V> {
        self.earnings(&self.fates(None, targets)?, reward)
    }

    /// As [`reward`](Self::reward) for one `start`.
    ///
    /// # Errors
    /// As [`reward`](Self::reward).
    pub fn reward_from(
        &self,
        start: V,
        targets: impl IntoIterator<Item = V>,
        reward: impl FnMut(V) -> f64,
    ) -> Result<Estimate<f64>, Error<V>> {
        let mut fates = self.fates(Some(start), targets)?;
        if fates[self.numbering.id(start)?] == Fate::Open {
            fates.fill(Fate::Open);
        }
        Ok(self.earnings(&fates, reward)?.map(|all| all[start]))
    }

    fn fates(
        &self,
        start: Option<V>,
        targets: impl IntoIterator<Item = V>,
    ) -> Result<IdVec<VertexId, Fate>, Error<V>> {
        let mut is_target = IdVec::filled(false, self.leaks.len());
        for target in targets {
            is_target[self.numbering.id(target)?] = true;
        }
        let neighbours = |direction| self.neighbours(direction, |state| !is_target[state]);
        let start = start.map(|start| self.numbering.id(start)).transpose()?;
        let (is_asked, predecessors) = (
            start.map(|start| mark_reached(&neighbours(Direction::Forward), [start])),
            neighbours(Direction::Backward),
        );
        let may_arrive =
            mark_reached(&predecessors, self.states().filter(|&state| is_target[state]));
        let is_loss = |&state: &VertexId| {
            !is_target[state] && (!may_arrive[state] || self.leaks[state] > 0.0)
        };
        let may_fail = mark_reached(&predecessors, self.states().filter(is_loss));
        let fate = |state| match (may_arrive[state], may_fail[state]) {
            _ if is_asked.as_ref().is_some_and(|is_asked| !is_asked[state]) => Fate::Unasked,
            _ if is_target[state] => Fate::Arrived,
            (true, false) => Fate::Sure,
            (true, true) => Fate::Open,
            (false, _) => Fate::Never,
        };
        Ok(self.states().map(fate).collect())
    }

    fn chances(&self, fates: &IdVec<VertexId, Fate>) -> Answers<V> {
        let is_won = |state| matches!(fates[state], Fate::Arrived | Fate::Sure);
        let winning =
            |state| self.moves[state].iter().filter(|step| is_won(step.0)).map(|step| step.1).sum();
        let solved =
            Transient::new(self, Direction::Backward, |state| fates[state] == Fate::Open, winning)
                .solve()?;
        let chances = self
            .to_map(|state| Some(if is_won(state) { 1.0.into() } else { solved.value[state] }))?;
        Ok(solved.map(|_| chances.map(|chance| chance.min(1.0))))
    }

    fn earnings(
        &self,
        fates: &IdVec<VertexId, Fate>,
        mut reward: impl FnMut(V) -> f64,
    ) -> Answers<V> {
        let checked = |&vertex: &V| {
            let reward = reward(vertex);
            Series
                .validate(&reward)
                .map(|()| reward)
                .map_err(|cause| Error::InvalidValue { vertex, cause })
        };
        let rewards: IdVec<VertexId, f64> =
            self.numbering.vertices().iter().map(checked).collect::<Result<_, _>>()?;
        let is_sure = |state| fates[state] == Fate::Sure;
        let earning = self.states().filter(|&state| is_sure(state) && rewards[state] > 0.0);
        let may_earn = mark_reached(&self.neighbours(Direction::Backward, is_sure), earning);
        let solved = Transient::new(
            self,
            Direction::Backward,
            |state| may_earn[state],
            |state| rewards[state],
        )
        .solve()?;
        let earnings = self.to_map(|state| match fates[state] {
            Fate::Arrived => Some(Scaled::ZERO),
            Fate::Sure => Some(solved.value[state]),
            _ => None,
        })?;
        Ok(solved.map(|_| earnings))
    }
}
