//! ISO-CUT, GOOD-GUESS, TIGHT-CUT and TIGHT-CUT*, from "Tight Localizations of Feedback Sets" by
//! Hecht, Gonciarz and Horvát.
//!
//! Parallel arcs are merged first, since a cheapest set has all of them or none. Each strong
//! component is then a problem of its own, and splits again after every cut.

mod isolated;

use alloc::vec::Vec;
use core::cmp::Reverse;

use rayon::prelude::*;

use super::problem::{ArcProblem, FeedbackAnswer, StrongPart, UNCUTTABLE, priced, total_cost};
use super::vertices::Report;
use super::{greedy, packing};
use crate::graph::ArcId;
use crate::graph::Shape;
use crate::network::Dinic;
use crate::search::{Budget, Effort};
use crate::support::IdVec;
use isolated::Isolation;

/// The paper's n and N: so many arcs are left out, in each of so many trials.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Sampling {
    pub(super) left_out: usize,
    pub(super) trials: usize,
}

impl Default for Sampling {
    fn default() -> Self {
        Self { left_out: 3, trials: 20 }
    }
}

/// The trials that are drawn at a time, which bounds the memory and the wait for a stop.
const BATCH: usize = 64;

/// What to do when no isolated cycle justifies a cut.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Guessing {
    /// ISO-CUT: stop, though cycles may be left.
    Never,
    /// TIGHT-CUT.
    GoodGuess,
    /// TIGHT-CUT*.
    AlmostIsolated(Sampling),
}

/// If `budget` runs out, greedy removal breaks the cycles that are left.
pub(super) fn solve(
    problem: &ArcProblem,
    guessing: Guessing,
    budget: &Budget,
    report: Report<'_>,
) -> FeedbackAnswer<ArcId> {
    let (whole, budget) = (budget, &budget.sparing(4.0));
    let (merged, bundle_of) = merge_parallel_arcs(problem);
    let mut cut = merged.nothing();
    let mut open = merged.cyclic_parts(&cut);
    open = cut_until_stuck(open, &mut cut, budget, |part| iso_cut(part, budget));
    let mut lower_bound = total_cost(&merged.costs, &cut);

    if guessing != Guessing::Never && !budget.is_over() {
        let rest: Vec<_> = open
            .par_iter()
            .map(|part| (&part.problem, greedy::cut_arcs(&part.problem, budget)))
            .collect();
        let cost =
            lower_bound + rest.iter().map(|(part, cut)| total_cost(&part.costs, cut)).sum::<u64>();
        let bound = |(part, cut): &(&ArcProblem, _)| {
            packing::arc_bound(part, cut, &mut Effort::new(budget, 1024 * part.costs.len() as u64))
        };
        lower_bound += rest.par_iter().map(bound).sum::<u64>();
        report(cost, lower_bound);

        open = cut_until_stuck(open, &mut cut, budget, |part| {
            let sure = iso_cut(part, budget);
            if !sure.is_empty() || budget.is_over() {
                return sure;
            }
            let almost = match guessing {
                Guessing::AlmostIsolated(sampling) => most_often_isolated(part, sampling, budget),
                _ => None,
            };
            almost.or_else(|| good_guess(part, budget)).into_iter().collect()
        });
    }
    if guessing != Guessing::Never {
        for part in open {
            let rest = part.problem.backward_arcs(&greedy::order(&part.problem, whole));
            rest.enumerated().for_each(|(arc, &is_cut)| cut[part.arcs[arc]] = is_cut);
        }
    }
    priced(&problem.costs, bundle_of.iter().map(|&bundle| cut[bundle]).collect(), lower_bound)
}

/// Cuts what `choose` picks from each part, and returns the parts from which it picks nothing.
fn cut_until_stuck(
    mut open: Vec<StrongPart<ArcProblem>>,
    cut: &mut IdVec<ArcId, bool>,
    budget: &Budget,
    choose: impl Fn(&ArcProblem) -> Vec<ArcId> + Sync,
) -> Vec<StrongPart<ArcProblem>> {
    let mut stuck = Vec::new();
    while !open.is_empty() && !budget.is_over() {
        let choices: Vec<_> = open.par_iter().map(|part| choose(&part.problem)).collect();
        for (part, chosen) in core::mem::take(&mut open).into_iter().zip(choices) {
            if chosen.is_empty() {
                stuck.push(part);
                continue;
            }
            chosen.iter().for_each(|&arc| cut[part.arcs[arc]] = true);
            for mut piece in
                part.problem.cyclic_parts(&part.arcs.iter().map(|&arc| cut[arc]).collect())
            {
                piece.arcs.iter_mut().for_each(|arc| *arc = part.arcs[*arc]);
                open.push(piece);
            }
        }
    }
    stuck.extend(open);
    stuck
}

/// One pass of ISO-CUT over a strong component. Of arcs that break the same cycles for the same
/// cost, it picks the last.
fn iso_cut(problem: &ArcProblem, budget: &Budget) -> Vec<ArcId> {
    let Some(mut isolation) = Isolation::new(problem, budget) else { return Vec::new() };
    // An arc on an isolated cycle of a cut arc has no cycle left.
    let (mut is_spent, mut chosen) = (problem.nothing(), Vec::new());
    for arc in problem.costs.ids().rev() {
        if is_spent[arc] {
            continue;
        } else if budget.is_over() {
            break;
        }
        let others = isolation.justification(arc);
        if let Some(others) = others.filter(|others| others.iter().all(|&other| !is_spent[other])) {
            others.into_iter().chain([arc]).for_each(|spent| is_spent[spent] = true);
            chosen.push(arc);
        }
    }
    chosen
}

/// The arc that ISO-CUT most often cuts first when a few random arcs are left out.
fn most_often_isolated(problem: &ArcProblem, sampling: Sampling, budget: &Budget) -> Option<ArcId> {
    let mut random = budget.random(problem.costs.len() as u64);
    let cuttable: Vec<ArcId> =
        problem.costs.ids().filter(|&arc| problem.costs[arc] != UNCUTTABLE).collect();
    let count = sampling.left_out.min(cuttable.len());
    let first_cut = |left_out: &Vec<ArcId>| {
        let mut is_left_out = problem.nothing();
        left_out.iter().for_each(|&arc| is_left_out[arc] = true);
        let firsts = problem.cyclic_parts(&is_left_out).into_iter().filter_map(|part| {
            let mut isolation = Isolation::new(&part.problem, budget)?;
            let mut arcs = part.arcs.ids().rev().take_while(|_| !budget.is_over());
            arcs.find(|&arc| isolation.justification(arc).is_some()).map(|arc| part.arcs[arc])
        });
        firsts.max()
    };
    let mut votes = IdVec::filled(0usize, problem.costs.len());
    for first in (0..sampling.trials).step_by(BATCH).take_while(|_| !budget.is_over()) {
        let draw = |_| random.choose_multiple(cuttable.iter().copied(), count);
        let trials: Vec<_> = (first..sampling.trials).take(BATCH).map(draw).collect();
        let cuts: Vec<ArcId> =
            trials.par_iter().filter(|_| !budget.is_over()).filter_map(first_cut).collect();
        cuts.into_iter().for_each(|arc| votes[arc] += 1);
    }
    votes.ids().filter(|&arc| votes[arc] > 0).max_by_key(|&arc| votes[arc])
}

/// GOOD-GUESS: on one cycle, the arc whose cycles cost the most to break without it, less its cost.
fn good_guess(problem: &ArcProblem, budget: &Budget) -> Option<ArcId> {
    let ArcProblem { digraph, costs } = Some(problem).filter(|_| !budget.is_over())?;
    let mut network = Dinic::default();
    network.load(digraph.vertex_count, digraph.arcs.iter().copied().zip(costs.iter().copied()));
    let cycle = Shape::of(digraph.clone())
        .find_cycle(|_| true)?
        .into_iter()
        .filter(|&arc| costs[arc] != UNCUTTABLE);
    let gains = cycle.take_while(|_| !budget.is_over()).map(|arc| {
        network.clear_flow();
        let other_way =
            network.augment(digraph.arcs[arc].head, digraph.arcs[arc].tail, UNCUTTABLE, || {
                !budget.is_over()
            });
        (i128::from(other_way) - i128::from(costs[arc]), Reverse(costs[arc]), arc)
    });
    gains.max().map(|(.., arc)| arc)
}

/// One arc for each bundle of parallel ones, in the order of their first members.
fn merge_parallel_arcs(problem: &ArcProblem) -> (ArcProblem, IdVec<ArcId, ArcId>) {
    let mut merged = ArcProblem::default();
    merged.digraph.vertex_count = problem.digraph.vertex_count;
    let mut bundles = hashbrown::HashMap::with_capacity_and_hasher(
        problem.costs.len(),
        rustc_hash::FxBuildHasher,
    );
    let bundle_of = problem.digraph.arcs.enumerated().map(|(arc, &ends)| {
        let bundle = *bundles.entry((ends.tail, ends.head)).or_insert_with(|| {
            merged.costs.push(0);
            merged.digraph.arcs.push(ends)
        });
        merged.costs[bundle] = merged.costs[bundle].saturating_add(problem.costs[arc]);
        bundle
    });
    let bundle_of = bundle_of.collect();
    (merged, bundle_of)
}
