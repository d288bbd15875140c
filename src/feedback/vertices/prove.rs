//! Lower bounds and exact search, over the cycles that matter.
//!
//! A Lagrangian relaxation gives a bound near that of the linear program at any size, and shows
//! which cycles are worth a row. The integer program starts from those, and adds more on demand.

use alloc::vec;
use alloc::vec::Vec;

use super::StoppingRule;
use super::record::TaskBest;
use crate::feedback::dynamic_dag::DynamicDag;
use crate::feedback::problem::{UNCUTTABLE, VertexProblem, total_cost};
use crate::feedback::{greedy, packing};
use crate::graph::VertexId;
use crate::search::ilp::{HittingSet, Verdict};
use crate::search::{Budget, Effort};
use crate::support::IdVec;

/// For the cliques and for the first cycles, for each vertex and arc.
const SETUP_STEPS: u64 = 256;
/// Branching closes a gap of about so many members, plus one in a hundred, at best.
const MAX_GAP: f64 = 8.0;
const BRANCHING_PIVOTS: u64 = 500;

/// Every valid set has `demand` of these cuttable vertices.
#[derive(Clone)]
struct CoveringRow {
    members: Vec<VertexId>,
    demand: u32,
    multiplier: f64,
}

impl CoveringRow {
    /// Whether it is likely to bind in the integer program.
    fn is_tight(&self) -> bool {
        self.multiplier > 0.0 || self.members.len() == self.demand as usize + 1
    }
}

pub(super) struct Prover<'a> {
    problem: &'a VertexProblem,
    goal: StoppingRule,
    /// The cost that a fixed effort last failed to beat or to prove.
    gave_up_at: Option<u64>,
    rows: Vec<CoveringRow>,
    known: hashbrown::HashSet<Vec<VertexId>, rustc_hash::FxBuildHasher>,
}

impl<'a> Prover<'a> {
    /// Also gives `record` a first bound.
    pub(super) fn new(
        problem: &'a VertexProblem,
        goal: StoppingRule,
        record: &mut TaskBest<'_>,
        budget: &Budget,
    ) -> Self {
        let mut prover =
            Self { problem, goal, gave_up_at: None, rows: Vec::new(), known: Default::default() };
        prover.add_cliques(&mut Effort::new(budget, SETUP_STEPS * problem.size()));
        let mut effort = Effort::new(budget, SETUP_STEPS * problem.size());
        let bound = packing::vertex_bound(problem, &record.best.solution, &mut effort, |it| {
            prover.add_cycle(it)
        });
        record.raise_bound(bound);
        prover
    }

    /// Whether the integer program is worth a try.
    pub(super) fn is_in_reach(&self, record: &TaskBest<'_>) -> bool {
        let members = record.best.solution.iter().filter(|&&is_cut| is_cut).count() as f64;
        let gap = members * (1.0 - record.best.lower_bound as f64 / record.best.cost as f64);
        self.goal == StoppingRule::Proof || gap <= MAX_GAP + members / 100.0
    }

    /// Uses the time of `budget`, or else about `steps`.
    pub(super) fn run(&mut self, record: &mut TaskBest<'_>, budget: &Budget, steps: u64) {
        self.relax(record, &mut Effort::timed_or(budget, steps));
        if !record.is_final() && self.is_in_reach(record) && !budget.is_over() {
            self.solve(record, budget, steps / 2);
        }
    }

    pub(super) fn add_cycle(&mut self, members: &[VertexId]) {
        self.add_row(members.to_vec(), 1);
    }

    fn add_row(&mut self, mut members: Vec<VertexId>, demand: u32) {
        members.sort_unstable();
        if demand > 1 || self.known.insert(members.clone()) {
            self.rows.push(CoveringRow { members, demand, multiplier: 0.0 });
        }
    }

    /// Of vertices that all have arcs to each other, at most one is kept. Cycles alone would let a
    /// relaxation get by with half of each.
    fn add_cliques(&mut self, effort: &mut Effort) {
        let problem = self.problem;
        let is_arc = |tail, head| problem.successors[tail].binary_search(&head).is_ok();
        let rivals: IdVec<VertexId, Vec<VertexId>> = (problem.costs.ids())
            .map(|vertex| {
                let is_rival =
                    |&other: &VertexId| is_arc(other, vertex) && problem.is_cuttable(other);
                problem.successors[vertex].iter().copied().filter(is_rival).collect()
            })
            .collect();
        for vertex in problem.costs.ids().filter(|&vertex| problem.is_cuttable(vertex)) {
            for &rival in rivals[vertex].iter().filter(|&&rival| rival > vertex) {
                if self.known.contains(&[vertex, rival][..]) {
                    continue;
                }
                let mut clique = vec![vertex, rival];
                let fewer =
                    core::cmp::min_by_key(&rivals[vertex], &rivals[rival], |list| list.len());
                for &other in fewer {
                    if clique.iter().all(|&member| rivals[member].binary_search(&other).is_ok()) {
                        clique.push(other);
                    }
                }
                if !effort.spend((clique.len() * (clique.len() + fewer.len())) as u64) {
                    return;
                }
                let demand = clique.len() as u32 - 1;
                self.add_row(clique.clone(), demand);
                for &member in &clique {
                    let later = clique.iter().filter(|&&other| other > member);
                    self.known.extend(later.map(|&other| vec![member, other]));
                }
            }
        }
    }

    /// Subgradient ascent on the multipliers, along a running average of the relaxed solutions
    /// (the volume algorithm of Barahona and Anbil).
    fn relax(&mut self, record: &mut TaskBest<'_>, effort: &mut Effort) {
        const BLEND: f64 = 0.05;
        const PATIENCE: u32 = 12;
        let costs = &self.problem.costs;
        let steps = (costs.len()
            + self.rows.iter().map(|row| 4 + 2 * row.members.len()).sum::<usize>())
            as u64;
        let mut multipliers: Vec<f64> = self.rows.iter().map(|row| row.multiplier).collect();
        let mut slopes = vec![0.0; self.rows.len()];
        let mut average: IdVec<VertexId, f64> = IdVec::filled(0.0, costs.len());
        let mut reduced = average.clone();
        let (mut best, mut pace, mut failures, mut blend) = (f64::NEG_INFINITY, 0.1, 0, 1.0);
        while pace > 1e-4 && !record.is_final() && effort.spend(steps) {
            let value = self.evaluate(&multipliers, &mut reduced);
            if value > best {
                self.rows.iter_mut().zip(&multipliers).for_each(|(row, &it)| row.multiplier = it);
                (best, pace, failures) = (value, f64::min(pace * 1.1, 2.0), 0);
                if value > (record.best.cost - 1) as f64 + 1e-6 {
                    record.raise_bound(self.exact_bound());
                }
            } else if failures == PATIENCE {
                (pace, failures) = (pace * 0.66, 0);
            } else {
                failures += 1;
            }
            for (average, &reduced) in average.iter_mut().zip(reduced.iter()) {
                *average += blend * (f64::from(reduced < 0.0) - *average);
            }
            blend = BLEND * (pace * 10.0).clamp(0.1, 1.0);
            let mut norm = 0.0;
            for (row, slope) in self.rows.iter().zip(&mut slopes) {
                let supply: f64 = row.members.iter().map(|&member| average[member]).sum();
                *slope = f64::from(row.demand) - supply;
                norm += if *slope > 0.0 || row.multiplier > 0.0 { *slope * *slope } else { 0.0 };
            }
            let stride = pace * (1.02 * record.best.cost as f64 - best) / f64::max(norm, 1e-3);
            for ((row, slope), multiplier) in self.rows.iter().zip(&slopes).zip(&mut multipliers) {
                *multiplier = (row.multiplier + stride * slope).max(0.0);
            }
        }
        if best > record.best.lower_bound as f64 {
            record.raise_bound(self.exact_bound());
        }
    }

    /// About the bound that `multipliers` give. Fills in the reduced costs.
    fn evaluate(&self, multipliers: &[f64], reduced: &mut IdVec<VertexId, f64>) -> f64 {
        reduced.iter_mut().zip(self.problem.costs.iter()).for_each(|(it, &cost)| *it = cost as f64);
        let mut earned = 0.0;
        for (row, &multiplier) in self.rows.iter().zip(multipliers).filter(|(_, it)| **it > 0.0) {
            earned += multiplier * f64::from(row.demand);
            row.members.iter().for_each(|&member| reduced[member] -= multiplier);
        }
        earned + reduced.iter().map(|&cost| cost.min(0.0)).sum::<f64>()
    }

    /// The bound that the rows' multipliers give, once they are rounded to whole grains.
    fn exact_bound(&self) -> u64 {
        const GRAINS: u128 = 1 << 32;
        let costs = &self.problem.costs;
        let (mut earned, mut claimed) = (0, IdVec::filled(0u128, costs.len()));
        for row in self.rows.iter().filter(|row| row.multiplier > 0.0) {
            // No cost is above this, and it keeps the sums from overflowing.
            let grains = (row.multiplier.min(2f64.powi(52)) * GRAINS as f64) as u128;
            earned += grains * u128::from(row.demand);
            row.members.iter().for_each(|&member| claimed[member] += grains);
        }
        let overdrawn = |at: VertexId| claimed[at].saturating_sub(u128::from(costs[at]) * GRAINS);
        earned.saturating_sub(costs.ids().map(overdrawn).sum()).div_ceil(GRAINS) as u64
    }

    /// Solves the integer program, as far as the time of `budget` or else `steps` allow.
    fn solve(&mut self, record: &mut TaskBest<'_>, budget: &Budget, mut steps: u64) {
        let problem = self.problem;
        let costs: Vec<_> =
            problem.costs.iter().map(|&it| (it != UNCUTTABLE).then_some(it)).collect();
        let rows = self.rows.iter().filter(|row| row.is_tight());
        if self.goal == StoppingRule::FixedEffort && budget.remaining().is_none() {
            // Pivots get very slow on programs that need much branching, so allow little of it, once.
            let row_count = rows.clone().count() as u64;
            let enough = (BRANCHING_PIVOTS + 2 * row_count) * (row_count + costs.len() as u64);
            if steps >= enough
                && self.gave_up_at.replace(record.best.cost) == Some(record.best.cost)
            {
                return;
            }
            steps = steps.min(enough);
        }
        let mut program = HittingSet::new(&costs);
        rows.for_each(|row| program.require(row.members.iter().map(|it| it.index()), row.demand));
        program.offer(record.best.solution.to_vec());
        let outcome = program.solve(Effort::timed_or(budget, steps), |chosen, bound| {
            record.raise_bound(bound);
            let mut missed = self.missed_cycles(chosen, record, budget);
            missed.iter().for_each(|cycle| self.add_cycle(cycle));
            let is_missed =
                |row: &&CoveringRow| row.members.iter().all(|member| !chosen[member.index()]);
            missed = self.rows.iter().filter(is_missed).map(|row| row.members.clone()).collect();
            missed.sort_by_key(Vec::len);
            missed.truncate(costs.len());
            let indices = |cycle: &Vec<VertexId>| cycle.iter().map(|it| it.index()).collect();
            Verdict {
                missed: missed.iter().map(indices).collect(),
                repaired: Some(record.best.solution.to_vec()),
            }
        });
        record.raise_bound(outcome.best.lower_bound);
    }

    /// Some cycles, if there are any, that `chosen` misses. Its completion goes to `record`.
    fn missed_cycles(
        &self,
        chosen: &[bool],
        record: &mut TaskBest<'_>,
        budget: &Budget,
    ) -> Vec<Vec<VertexId>> {
        let mut cut: IdVec<VertexId, bool> = chosen.to_vec().into();
        greedy::cut_vertices(self.problem, &mut cut);
        let mut kept = DynamicDag::new(self.problem, &cut);
        let mut missed = Vec::new();
        for vertex in cut.ids().filter(|&vertex| cut[vertex] && !chosen[vertex.index()]) {
            missed.extend(kept.insert(vertex).err().map(<[_]>::to_vec));
            if !missed.is_empty() && budget.is_over() {
                break;
            }
        }
        kept.put_back(|_| true, &mut Effort::new(budget, u64::MAX));
        let cut = kept.cut();
        let cost = total_cost(&self.problem.costs, &cut);
        record.improve(cut, cost);
        missed
    }
}
