//! The four bit-vector problems.
//!
//! Facts are independent of each other, so they are solved in tiles of up to 512, one tile at a
//! time over all blocks. A tile has a fixed width, which makes each operation on it a few vector
//! instructions without a loop, and it keeps a large function in cache.

mod effects;
mod eliminate;
mod facts;
mod schedule;
mod sweep;
mod tile;

pub use effects::Effects;
pub use facts::{FactSet, Facts};
pub(super) use schedule::Schedule;

use self::eliminate::Scratch;
use self::tile::Width;
use super::ControlFlow;
use crate::Strategy;
use crate::algebras::{Direction, Meet};
use crate::graph::{Error, GraphView, Vertex};
use crate::support::vectorized;

/// Sweeps of one loop before elimination takes over. Real functions seldom need more than four.
const PATIENCE: usize = 6;

/// One of the four bit-vector problems.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Problem {
    /// Which way facts travel.
    pub direction: Direction,
    /// How the facts of several paths combine.
    pub meet: Meet,
}

impl Problem {
    /// Forward, on some path.
    pub const REACHING_DEFINITIONS: Self =
        Self { direction: Direction::Forward, meet: Meet::Union };
    /// Forward, on every path.
    pub const AVAILABLE_EXPRESSIONS: Self =
        Self { direction: Direction::Forward, meet: Meet::Intersection };
    /// Backward, on some path.
    pub const LIVENESS: Self = Self { direction: Direction::Backward, meet: Meet::Union };
    /// Backward, on every path.
    pub const VERY_BUSY_EXPRESSIONS: Self =
        Self { direction: Direction::Backward, meet: Meet::Intersection };
}

/// Analyses `graph` and solves one problem on it.
///
/// # Errors
/// Those of [`ControlFlow::new`] and [`ControlFlow::solve`].
pub fn solve<G: GraphView>(
    graph: G,
    entry: G::Vertex,
    problem: Problem,
    effects: &Effects<G::Vertex>,
) -> Result<Facts<G::Vertex>, Error<G::Vertex>> {
    ControlFlow::new(graph, entry)?.solve(problem, effects)
}

/// Solves one problem on each `(graph, entry, effects)`, on all cores. Results are in input order,
/// each as [`solve`] gives it.
#[cfg(feature = "rayon")]
pub fn solve_all<G, V>(
    functions: &[(G, V, &Effects<V>)],
    problem: Problem,
) -> alloc::vec::Vec<Result<Facts<V>, Error<V>>>
where
    G: GraphView<Vertex = V> + Sync,
    V: Vertex + Send + Sync,
{
    use rayon::prelude::*;
    functions
        .par_iter()
        .map(|&(graph, entry, effects)| solve(graph, entry, problem, effects))
        .collect()
}

impl<V: Vertex> ControlFlow<V> {
    /// The least solution of a union problem, or the greatest of an intersection problem. On a
    /// reducible graph it takes O(m α(m, n)) operations on each tile of 512 facts, and usually O(m).
    ///
    /// # Errors
    /// [`Error::DifferentGraph`] if `effects` was made for other blocks.
    pub fn solve(&self, problem: Problem, effects: &Effects<V>) -> Result<Facts<V>, Error<V>> {
        let mut facts = Facts::unsolved(self.graph.numbering.clone());
        self.solve_into(problem, effects, &mut facts).map(|()| facts)
    }

    /// As [`solve`](Self::solve), reusing the memory of `facts`, whatever function it last held. A
    /// repeated solve allocates nothing.
    ///
    /// # Errors
    /// As [`solve`](Self::solve). `facts` is then unchanged.
    pub fn solve_into(
        &self,
        problem: Problem,
        effects: &Effects<V>,
        facts: &mut Facts<V>,
    ) -> Result<(), Error<V>> {
        if !effects.numbering.agrees_with(&self.graph.numbering) {
            return Err(Error::DifferentGraph { edge: None });
        }
        let (words, scratch) =
            facts.reset(&self.graph.numbering, effects.tiling, problem.direction);
        match effects.tiling.width {
            Width::One => self.solve_tiles(problem, effects, words, &mut scratch.one),
            Width::Two => self.solve_tiles(problem, effects, words, &mut scratch.two),
            Width::Four => self.solve_tiles(problem, effects, words, &mut scratch.four),
            Width::Eight => self.solve_tiles(problem, effects, words, &mut scratch.eight),
        }
        Ok(())
    }

    fn solve_tiles<const W: usize, Align: Copy>(
        &self,
        problem: Problem,
        effects: &Effects<V>,
        words: &mut [u64],
        scratch: &mut Scratch<W, Align>,
    ) {
        let schedule = self.schedule(problem.direction);
        let sweeps_first = self.strategy == Strategy::Auto && !schedule.is_deep;
        let mut elimination = if sweeps_first { None } else { self.elimination() };
        let row_count = schedule::row_count(self.block_count());
        vectorized::<u64, _>(
            #[inline(always)]
            || {
                for index in 0..effects.tiling.tile_count() {
                    let rows = &mut words.as_chunks_mut::<W>().0[index * row_count..][..row_count];
                    let tile = effects.tile::<W>(index);
                    let mut patience = PATIENCE;
                    while elimination.is_none()
                        && !sweep::solve(schedule, problem.meet, &tile, rows, patience)
                    {
                        elimination = self.elimination();
                        patience = usize::MAX;
                    }
                    if let Some(plan) = elimination {
                        eliminate::solve(plan, schedule, problem, &tile, rows, scratch);
                    }
                }
            },
        );
    }
}
