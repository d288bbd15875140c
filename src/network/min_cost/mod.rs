//! Minimum-cost flow, on the balancing graph: what is left of a flow problem once every arc carries
//! its lower bound.

mod augment;
mod balancing;
mod contract;
mod hasty;
mod method;
mod simplex;

use alloc::vec::Vec;
use core::cell::LazyCell;

pub use method::Method;

pub(crate) use balancing::{Amounts, Arc, Balancing, Means, NoFlow, Potentials, UNLIMITED, narrow};
pub(crate) use contract::Contraction;

use self::augment::Augmentation;
use crate::algebras::Distance;
use crate::graph::{ArcId, Digraph};
use crate::paths;
use crate::support::IdVec;

impl Balancing<'_> {
    /// The cheapest flow that balances every vertex.
    pub(crate) fn cheapest(&self, means: Means<'_>) -> Result<(Amounts, Potentials), NoFlow> {
        if means.method == Method::Auto && self.arcs.iter().all(|arc| arc.cost == 0) {
            return Ok((self.feasible(means)?, IdVec::filled(0, self.excess.len())));
        }
        let start = self.starting_potentials().or_else(|cycle| {
            self.feasible(means)?;
            Err(NoFlow::Unbounded(cycle))
        })?;
        let found = match means.method {
            Method::Auto => self.race(start, means)?,
            Method::NetworkSimplex => simplex::solve(self, &mut |_| means.goes_on()),
            Method::Augmentation => augment::solve(self, start, 1, means),
            Method::CapacityScaling => augment::solve(self, start, self.largest_amount(), means),
            Method::PartialScaling => augment::solve_without_capacities(self, start, means),
        };
        let is_cut_short =
            |(arc, &amount): (&Arc, &i64)| amount == UNLIMITED && arc.capacity() == UNLIMITED;
        match found {
            Some(found) if !self.arcs.iter().zip(found.0.iter()).any(is_cut_short) => Ok(found),
            None if !means.goes_on() => Err(NoFlow::Undecided),
            // The others fill arcs on trial, so capacities that no flow comes near can overflow them.
            _ if !matches!(means.method, Method::Auto | Method::NetworkSimplex) => {
                self.cheapest(Means { method: Method::NetworkSimplex, ..means })
            }
            // If some flow exists, only the range of the numbers can have been in the way.
            _ => self.feasible(means).and(Err(NoFlow::Overflow)),
        }
    }

    /// Network simplex, with a phase of augmentation now and then once it has run long. In a long,
    /// thin network its tree is deep and its time quadratic, and there augmentation needs few phases.
    fn race(
        &self,
        mut start: Option<Potentials>,
        means: Means<'_>,
    ) -> Result<Option<(Amounts, Potentials)>, NoFlow> {
        // The head start and the interval, in steps of the tree for each arc and vertex. A phase takes
        // as long as about 32.
        const EARLY: (u64, u64) = (32, 16);
        const LATE: (u64, u64) = (256, 256);
        // Most networks are solved before this matters.
        let pace = LazyCell::new(|| if self.is_mostly_unlimited() { EARLY } else { LATE });
        let size = (self.arcs.len() + self.excess.len()) as u64;
        let (mut next_turn, mut rival) = (EARLY.0 * size, None);
        let (mut is_rival_done, mut is_stopped, mut counted) = (false, false, 0);
        let found = simplex::solve(self, &mut |steps| {
            is_stopped =
                !means.goes_on() || !(means.spend)(steps - core::mem::replace(&mut counted, steps));
            if is_stopped || steps < next_turn {
                return !is_stopped;
            }
            let (head_start, interval) = *pace;
            if steps < head_start * size {
                return true;
            }
            let rival = rival.get_or_insert_with(|| Augmentation::new(self, start.take()));
            let outcome = rival.restore_optimality(1).and_then(|()| rival.phase(1, means));
            next_turn = outcome.map_or(u64::MAX, |_| steps + interval * size);
            is_rival_done = outcome == Some(false);
            !is_rival_done
        });
        if is_stopped {
            return Err(NoFlow::Undecided);
        }
        Ok(if is_rival_done { rival.and_then(Augmentation::finish) } else { found })
    }

    /// The largest excess, deficit or finite capacity.
    fn largest_amount(&self) -> i64 {
        let capacities = self.arcs.iter().map(|arc| arc.capacity());
        let excesses = self.excess.iter().map(|excess| excess.abs());
        capacities.filter(|&capacity| capacity != UNLIMITED).chain(excesses).fold(1, i64::max)
    }

    /// Potentials under which no unlimited arc has a negative reduced cost, or `None` if zeros will
    /// do. The error is a cycle that rules them out.
    fn starting_potentials(&self) -> Result<Option<Potentials>, Vec<ArcId>> {
        let unlimited = self.arcs.ids().filter(|&id| self.arcs[id].capacity() == UNLIMITED);
        if self.arcs.iter().all(|arc| arc.cost >= 0 || arc.capacity() != UNLIMITED) {
            return Ok(None);
        }
        let arcs: Vec<ArcId> = unlimited.collect();
        let digraph = Digraph {
            vertex_count: self.excess.len(),
            arcs: arcs.iter().map(|&id| self.arcs[id].ends).collect(),
        };
        let tree = paths::shortest(&digraph, |id| i128::from(self.arcs[arcs[id.index()]].cost))
            .and_then(|paths| paths.from_any(digraph.vertex_ids()))
            .expect("the vertices are the graph's own, and whole lengths are valid");
        let potential = |(vertex, distance)| match distance {
            Distance::Finite(distance) => Ok(distance),
            _ => {
                let route = tree.route(vertex).ok().flatten().expect("every vertex is a source");
                Err(route.cycle.iter().map(|edge| arcs[edge.index]).collect())
            }
        };
        tree.iter().map(potential).collect::<Result<_, _>>().map(Some)
    }
}
