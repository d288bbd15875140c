//! Supplies that balance only up to their last digits, as 1/3, 1/3, 1/3 and -1 do.

use semipath::flow::{Objective, Solver, Terminals, Terms};
use semipath::graph::EdgeList;

use super::scale::Scale;
use super::terms::FileTerms;
use crate::input::Input;

#[derive(Default)]
pub struct Supplies {
    /// A demand is negative.
    pub net: Vec<(u32, i64)>,
    /// The places in `net` of those that were computed or rounded.
    doubtful: Vec<usize>,
}

impl Supplies {
    pub fn add(&mut self, vertex: u32, net: i64, is_doubtful: bool) {
        if is_doubtful {
            self.doubtful.push(self.net.len());
        }
        if net != 0 || is_doubtful {
            self.net.push((vertex, net));
        }
    }

    /// How far a doubtful one may be moved. It may be a difference, so that depends on them all.
    fn slack(&self) -> i64 {
        let size = self.net.iter().map(|&(_, supply)| i128::from(supply).abs()).sum();
        Scale::slack(size) + self.doubtful.len() as i64
    }

    /// Makes the sum zero at the largest doubtful one, if it is near enough. Tells whether it did.
    pub fn even_out(&mut self) -> bool {
        let sum: i128 = self.net.iter().map(|&(_, supply)| i128::from(supply)).sum();
        let size = |&place: &usize| self.net[place].1.unsigned_abs();
        let Some(place) = self.doubtful.iter().copied().max_by_key(size) else { return false };
        if sum == 0 || sum.abs() > self.slack().into() {
            return false;
        }
        self.net[place].1 = self.net[place].1.saturating_sub(sum as i64);
        true
    }

    /// Moves the doubtful ones as little as will let a flow meet them, if any move will. Tells whether
    /// it did. That is itself a flow, in which one more vertex gives and takes the differences.
    pub fn fit_to(&mut self, input: &Input, terms: &FileTerms<i64>, solver: Solver) -> bool {
        if self.doubtful.len() < 2 {
            return false;
        }
        let hub = input.file.vertex_count() as u32;
        let free = |mut terms: Terms<i64>| {
            terms.cost = 0;
            terms
        };
        let edges = input.file.ends().iter().zip(&terms.edges);
        let mut edges: Vec<_> =
            edges.map(|(&(from, to), &terms)| (from, to, free(terms))).collect();
        let slack = self.slack();
        let mut shrunk = self.net.clone();
        for &place in &self.doubtful {
            // It starts short, since to take some back would count as a use of its vertex.
            let (vertex, supply) = self.net[place];
            let shortfall = supply.clamp(-slack, slack);
            shrunk[place].1 -= shortfall;
            let (from, to) = if supply < 0 { (vertex, hub) } else { (hub, vertex) };
            edges.push((from, to, Terms::optional(-1).at_most(shortfall.unsigned_abs())));
            edges.push((from, to, Terms::optional(1).at_most(slack as u64)));
        }
        let sum: i128 = shrunk.iter().map(|&(_, supply)| i128::from(supply)).sum();
        let Ok(rest) = i64::try_from(-sum) else { return false };
        shrunk.push((hub, rest));

        let graph = EdgeList::new(hub as usize + 1, &edges);
        let vertices =
            |vertex| terms.vertices.get(vertex as usize).copied().map_or(Terms::FREE, free);
        let solver = solver.minimize(Objective::Cost);
        let found =
            solver.wide_flow(graph, |edge| edge.weight, vertices, Terminals::Supplies(&shrunk));
        let Ok(flow) = found else { return false };
        let added = flow.amounts[terms.edges.len()..].chunks(2);
        for (&place, added) in self.doubtful.iter().zip(added) {
            let added = (added[0] + added[1]) as i64;
            let sign = if self.net[place].1 < 0 { -1 } else { 1 };
            self.net[place].1 = shrunk[place].1.saturating_add(sign * added);
        }
        true
    }
}
