//! From lower bounds on arcs to an answer, and from an answer to other lower bounds.

use alloc::vec::Vec;
use core::cell::RefCell;

use super::PostmanSearch;
use super::orient::Relaxed;
use crate::algebras::{Direction, Distance};
use crate::flow::Objective;
use crate::flow::paper::{Network, ProvedFlow};
use crate::graph::{ArcId, Digraph, Shape, VertexId};
use crate::network::min_cost::{Amounts, Arc, Means, NoFlow, UNLIMITED};
use crate::search::shortest_paths;
use crate::support::IdVec;

/// So many times only the gaps are bridged, which leaves the flow free to rearrange itself. Then a
/// whole tree is forced, which is sure to join everything.
const BRIDGING_ROUNDS: usize = 6;
const MAX_ROUNDS: usize = BRIDGING_ROUNDS + 6;
/// The time that it takes to balance a first answer by a flow.
const HASTY_READINGS: f64 = 5.0;

impl PostmanSearch<'_> {
    /// Finds an answer in near-linear time, unless upper bounds foil it.
    pub(super) fn answer_hastily(&mut self) -> Result<(), NoFlow> {
        let problem = self.problem;
        if !self.budget.affords(HASTY_READINGS)
            && let Some(amounts) = problem.along_trees()
        {
            self.offer(amounts);
            return Ok(());
        }
        let mut floors = Relaxed::unsolved(problem).floors(problem, None);
        if !problem.drop_detached(&mut floors.clone()) {
            let length = |arc: &Arc| if arc.upper == 0 { Distance::Unreachable } else { 1.into() };
            let lengths: Vec<_> = problem.network.arcs.iter().map(length).collect();
            let tree = self.tree_to_needed(&lengths);
            tree.into_iter().for_each(|arc| floors[arc] = floors[arc].max(1));
        }
        let mut network = problem.network.clone();
        network.arcs.iter_mut().zip(floors.iter()).for_each(|(arc, &floor)| arc.lower = floor);
        if self.share_upper_bounds(&mut network).is_none() {
            return Ok(());
        }
        match network.solve_hastily(problem.start, &self.budget) {
            Ok(mut amounts) => {
                if problem.pairs_hold(&amounts) && problem.drop_detached(&mut amounts) {
                    self.offer(amounts);
                }
                Ok(())
            }
            Err(NoFlow::Undecided) => Err(NoFlow::Undecided),
            // Nothing was forced, so the fault is the problem's own.
            Err(failure) if problem.pairs.is_empty() && problem.start.is_none() => Err(failure),
            Err(_) => Ok(()),
        }
    }

    /// An answer that uses each arc at least as often as `floors` says. Upper bounds can foil it.
    pub(super) fn complete(&mut self, floors: &Amounts) -> Option<Amounts> {
        self.means().goes_on().then_some(())?;
        let mut network = self.problem.network.clone();
        network.arcs.iter_mut().zip(floors.iter()).for_each(|(arc, &floor)| arc.lower = floor);
        let mut objective = self.objective;
        for round in 0..MAX_ROUNDS {
            self.share_upper_bounds(&mut network)?;
            let mut solution = match self.solve_within_budget(&network, objective) {
                // A maximum flow finds an answer with far fewer steps.
                Err(NoFlow::Undecided) if !self.has_searched_answer => {
                    objective = Objective::Value;
                    network.solve(objective, self.means()).ok()?
                }
                outcome => outcome.ok()?,
            };
            if !self.problem.pairs_hold(&solution.amounts) {
                self.close_lesser_directions(&mut network, &solution.amounts);
            } else if self.problem.drop_detached(&mut solution.amounts) {
                self.has_searched_answer = true;
                return Some(solution.amounts);
            } else if !self.means().goes_on() {
                return None;
            } else {
                let is_bridging = round < BRIDGING_ROUNDS && !self.effort.is_spent();
                let lengths = self.bridge_lengths(&network, &solution);
                for arc in self.tree_to_needed(&lengths) {
                    if !is_bridging || solution.amounts[arc] == 0 {
                        network.arcs[arc].lower = network.arcs[arc].lower.max(1);
                    }
                }
            }
        }
        None
    }

    fn solve_within_budget(
        &mut self,
        network: &Network,
        objective: Objective,
    ) -> Result<ProvedFlow, NoFlow> {
        let effort = RefCell::new(&mut self.effort);
        let spend = |steps| effort.borrow_mut().spend(steps);
        network.solve(objective, Means { spend: &spend, ..Means::new(self.method, &self.budget) })
    }

    /// Floors that the best answer meets, with most of a tree that holds it together. Without an
    /// answer yet, `first_floors` with some directions changed.
    pub(super) fn vary(&mut self, first_floors: &Amounts) -> Amounts {
        let problem = self.problem;
        let loosening = 0.1 + 0.6 * self.random.f64().powi(2);
        self.loosen_best(loosening).unwrap_or_else(|| {
            let mut floors = first_floors.clone();
            for &[along, against] in problem.pairs.iter().map(|pair| &pair.arcs) {
                if self.random.f64() < loosening {
                    (floors[along], floors[against]) = (floors[against], floors[along]);
                }
            }
            floors
        })
    }

    /// `loosening` is the share of the tree that is left out.
    pub(super) fn loosen_best(&mut self, loosening: f64) -> Option<Amounts> {
        let (problem, best) = (self.problem, self.best.solution.as_ref()?);
        let mut floors: Amounts = problem.network.arcs.iter().map(|arc| arc.lower).collect();
        for pair in &problem.pairs {
            let mut arcs = pair.arcs;
            self.random.shuffle(&mut arcs);
            floors[arcs[0]] = best[arcs[0]].min(pair.lower);
            floors[arcs[1]] = pair.lower - floors[arcs[0]];
        }
        let length = |(&amount, &floor): (&i64, &i64)| match (amount, floor) {
            (0, _) => Distance::Unreachable,
            (_, 0) => Distance::Finite(self.random.u64(1..1 << 16)),
            _ => Distance::Finite(0),
        };
        let lengths: Vec<_> = best.iter().zip(floors.iter()).map(length).collect();
        for arc in self.tree_to_needed(&lengths) {
            if self.random.f64() >= loosening {
                floors[arc] = floors[arc].max(1);
            }
        }
        Some(floors)
    }

    /// Leaves each direction of an edge only what the other's floor does.
    fn share_upper_bounds(&self, network: &mut Network) -> Option<()> {
        for pair in self.problem.pairs.iter().filter(|pair| pair.upper != UNLIMITED) {
            for [own, other] in [pair.arcs, [pair.arcs[1], pair.arcs[0]]] {
                let left = pair.upper - network.arcs[other].lower;
                network.arcs[own].upper = network.arcs[own].upper.min(left);
            }
        }
        network.arcs.iter().all(|arc| arc.lower <= arc.upper).then_some(())
    }

    fn close_lesser_directions(&self, network: &mut Network, amounts: &Amounts) {
        for pair in self.problem.pairs.iter().filter(|pair| pair.total(amounts) > pair.upper) {
            let lesser = pair.arcs[usize::from(amounts[pair.arcs[1]] < amounts[pair.arcs[0]])];
            network.arcs[lesser].upper = network.arcs[lesser].lower;
        }
    }

    /// Roughly what it costs to force each arc: nothing if it is used, else its reduced cost, with
    /// some noise to break ties. One that may add a walk is a last resort.
    fn bridge_lengths(&mut self, network: &Network, solution: &ProvedFlow) -> Vec<Distance<u64>> {
        const LONGEST: i128 = 1 << 32;
        let largest = network.arcs.iter().map(|arc| i128::from(arc.cost)).fold(1, i128::max);
        let length = |(id, arc): (ArcId, &Arc)| {
            let gain = (solution.cost_potentials.as_ref())
                .map_or(0, |potentials| potentials[arc.ends.head] - potentials[arc.ends.tail]);
            let reduced = (i128::from(arc.cost) - gain).clamp(0, largest << 8);
            let length = (reduced * (LONGEST >> 8) / largest) as u64 + 1;
            match solution.amounts[id] {
                _ if arc.upper == 0 => Distance::Unreachable,
                0 if self.is_crossing[id] => Distance::Finite(length + ((LONGEST as u64) << 16)),
                0 => Distance::Finite(length + self.random.u64(..=length / 4 + 4)),
                _ => Distance::Finite(0),
            }
        };
        network.arcs.enumerated().map(length).collect()
    }

    /// The arcs of shortest paths from the start to every needed vertex. None for a flow.
    fn tree_to_needed(&self, lengths: &[Distance<u64>]) -> Vec<ArcId> {
        let Some(start) = self.problem.start else { return Vec::new() };
        let arcs = &self.problem.network.arcs;
        let vertex_count = self.needed.len();
        let digraph = Digraph { vertex_count, arcs: arcs.iter().map(|arc| arc.ends).collect() };
        let paths =
            shortest_paths(&Shape::of(digraph), Direction::Forward, lengths.to_vec(), [start]);
        let mut is_joined: IdVec<VertexId, bool> = IdVec::filled(false, vertex_count);
        let mut tree = Vec::new();
        for mut vertex in self.needed.ids().filter(|&vertex| self.needed[vertex]) {
            while !core::mem::replace(&mut is_joined[vertex], true)
                && let Some(arc) = paths.last_arc(vertex)
            {
                tree.push(arc);
                vertex = arcs[arc].ends.tail;
            }
        }
        tree
    }
}
