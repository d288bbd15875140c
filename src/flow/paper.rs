//! Aho and Lee's three algorithms, on the one form to which every problem here reduces: a directed
//! network with bounds, in which one arc counts the value.

use alloc::borrow::Cow;

use super::{Method, Objective};
use crate::algebras::Direction;
use crate::graph::{Adjacency, ArcId, Ends, VertexId};
use crate::network::min_cost::{
    Amounts, Arc, Balancing, Contraction, Means, NoFlow, Potentials, narrow,
};
use crate::search::Budget;
use crate::support::{Groups, IdVec};

#[derive(Clone, Debug)]
pub(super) struct Network {
    pub(super) arcs: IdVec<ArcId, Arc>,
    /// They sum to zero.
    pub(super) supplies: IdVec<VertexId, i128>,
    /// The arc whose flow is the value: from the target back to the source, or through the origin.
    pub(super) counter: Option<ArcId>,
}

/// A flow, with the proof of each thing that was minimised.
#[derive(Clone, Debug)]
pub(super) struct ProvedFlow {
    pub(super) amounts: Amounts,
    /// For a cost of 1 on the counter and 0 elsewhere. They are 0 on one side of a cut, 1 on the other.
    pub(super) value_potentials: Option<Potentials>,
    pub(super) cost_potentials: Option<Potentials>,
}

impl Network {
    pub(super) fn solve(
        &self,
        objective: Objective,
        means: Means<'_>,
    ) -> Result<ProvedFlow, NoFlow> {
        if !means.goes_on() {
            return Err(NoFlow::Undecided);
        }
        let counter = self.counter.filter(|_| objective != Objective::Cost);
        let mut solution = match means.method {
            Method::Auto => self.solve_contracted(counter, objective, means),
            _ => balance(self.balancing()?, counter, objective, means),
        }
        .or_else(|failure| match failure {
            // That cut may hold only for the least value. Look for one that holds for any.
            NoFlow::Cut(_) => self.balancing()?.feasible(means).and(Err(NoFlow::Overflow)),
            _ => Err(failure),
        })?;
        self.add_lower_bounds(&mut solution.amounts)?;
        Ok(solution)
    }

    /// Some flow, as quickly as can be. `hub` should reach, and be reached from, every vertex.
    pub(super) fn solve_hastily(
        &self,
        hub: Option<VertexId>,
        budget: &Budget,
    ) -> Result<Amounts, NoFlow> {
        let mut amounts = self.balancing()?.hasty(hub, budget)?;
        self.add_lower_bounds(&mut amounts)?;
        Ok(amounts)
    }

    fn add_lower_bounds(&self, amounts: &mut Amounts) -> Result<(), NoFlow> {
        for (amount, arc) in amounts.iter_mut().zip(self.arcs.iter()).filter(|it| it.1.lower != 0) {
            *amount = amount.checked_add(arc.lower).ok_or(NoFlow::Overflow)?;
        }
        Ok(())
    }

    fn solve_contracted(
        &self,
        counter: Option<ArcId>,
        objective: Objective,
        means: Means<'_>,
    ) -> Result<ProvedFlow, NoFlow> {
        let (mut kernel, mut kept) = (self.balancing()?, counter);
        let contraction = Contraction::new(&mut kernel, &mut kept, means.budget);
        let solution = match balance(kernel, kept, objective, means) {
            // The cycle must be one of this network's arcs.
            Err(NoFlow::Unbounded(_)) => {
                return balance(self.balancing()?, counter, objective, means);
            }
            outcome => outcome?,
        };
        let expand = |potentials: Option<Potentials>, cost| {
            Some(contraction.expand_potentials(potentials?, cost))
        };
        Ok(ProvedFlow {
            amounts: contraction.expand_amounts(solution.amounts).ok_or(NoFlow::Overflow)?,
            value_potentials: expand(solution.value_potentials, |_| 0),
            cost_potentials: expand(solution.cost_potentials, |arc| arc.cost),
        })
    }

    /// Puts the lower bound on every arc, which is the paper's basic preflow.
    pub(super) fn balancing(&self) -> Result<Balancing<'_>, NoFlow> {
        let mut excess = self.supplies.clone();
        for &Arc { ends, lower, .. } in self.arcs.iter().filter(|arc| arc.lower != 0) {
            excess[ends.tail] -= i128::from(lower);
            excess[ends.head] += i128::from(lower);
        }
        Ok(Balancing { arcs: Cow::Borrowed(&self.arcs), excess: narrow(&excess)? })
    }

    pub(super) fn value(&self, amounts: &Amounts) -> i64 {
        self.counter.map_or(0, |counter| amounts[counter])
    }

    /// The lower bound of the counter.
    pub(super) fn least_value(&self) -> i64 {
        self.counter.map_or(0, |counter| self.arcs[counter].lower)
    }

    pub(super) fn cost(&self, amounts: &Amounts) -> Result<i128, NoFlow> {
        let add = |total: i128, (arc, &amount): (&Arc, &i64)| {
            total.checked_add(i128::from(arc.cost) * i128::from(amount))
        };
        self.arcs
            .iter()
            .zip(amounts.iter())
            .filter(|it| *it.1 != 0)
            .try_fold(0, add)
            .ok_or(NoFlow::Overflow)
    }

    /// The neighbours of each vertex over the arcs that `keep` accepts.
    pub(super) fn neighbours(
        &self,
        direction: Direction,
        keep: impl Fn(ArcId) -> bool,
    ) -> Adjacency {
        let kept = self.arcs.enumerated().filter(|&(arc, _)| keep(arc));
        Groups::new(self.supplies.len(), kept.map(|(_, arc)| arc.ends.along(direction)))
    }
}

/// The balancing preflow. The value comes first if there is a `counter`; otherwise this is
/// Algorithm 3.
fn balance(
    balancing: Balancing<'_>,
    counter: Option<ArcId>,
    objective: Objective,
    means: Means<'_>,
) -> Result<ProvedFlow, NoFlow> {
    if !means.goes_on() {
        return Err(NoFlow::Undecided);
    }
    let (amounts, cost_potentials) = match (counter, objective) {
        (Some(counter), _) => return value_first(balancing, counter, objective, means),
        (None, Objective::Value) => (balancing.feasible(means)?, None),
        (None, _) => balancing.cheapest(means).map(|(amounts, proof)| (amounts, Some(proof)))?,
    };
    Ok(ProvedFlow { amounts, value_potentials: None, cost_potentials })
}

/// Algorithms 1 and 2. What cannot be balanced with the counter closed must cross it, and if any
/// flow exists then one exists in which no more does.
fn value_first(
    mut balancing: Balancing<'_>,
    counter: ArcId,
    objective: Objective,
    means: Means<'_>,
) -> Result<ProvedFlow, NoFlow> {
    let capacity = balancing.close(counter);
    let mut attempt = balancing.attempt(means)?;
    let (value, stuck) = (attempt.left, balancing.stuck(&attempt.flow));
    let Ends { tail, head } = balancing.arcs[counter].ends;
    if value > 0 && (value > capacity || !stuck[tail] || stuck[head]) {
        return Err(NoFlow::Cut(stuck));
    }
    let cross = |excess: &IdVec<VertexId, i64>| {
        let mut excess: IdVec<VertexId, i128> = excess.iter().map(|&e| e.into()).collect();
        excess[tail] -= i128::from(value);
        excess[head] += i128::from(value);
        narrow(&excess)
    };
    let (mut extra, cost_potentials) = if objective == Objective::Value {
        let left = attempt.flow.balance(&mut cross(&attempt.excess)?, &|| means.goes_on());
        if left.ok_or(NoFlow::Undecided)? > 0 {
            return Err(NoFlow::Cut(stuck));
        }
        (balancing.amounts(&attempt.flow), None)
    } else {
        drop(attempt);
        balancing.excess = cross(&balancing.excess)?;
        let (extra, potentials) = balancing.cheapest(means)?;
        (extra, Some(potentials))
    };
    extra[counter] = value;
    let value_potentials = Some(stuck.iter().map(|&stuck| (!stuck).into()).collect());
    Ok(ProvedFlow { amounts: extra, value_potentials, cost_potentials })
}
