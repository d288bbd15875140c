//! The four bit-vector problems.
//!
//! Facts are independent of each other, so they are solved in tiles of up to 512, one tile at a
//! time over all blocks. A tile has a fixed width, which makes each operation on it a few vector
//! instructions without a loop, and it keeps a large function in cache. A huge function is
//! first tried in a [`sparse`] form.

mod edges;
mod editor;
mod effects;
mod eliminate;
mod fact_set;
mod facts;
mod incremental;
mod problem;
mod runs;
mod schedule;
mod sparse;
mod sweep;
mod tile;

pub use editor::Editor;
pub use effects::{Effect, Effects};
pub use fact_set::FactSet;
pub use facts::Facts;
pub use problem::Problem;
pub(super) use runs::Runs;
pub(super) use schedule::Schedule;

use self::effects::{EffectStore, Mark, Tiles};
use self::eliminate::EliminationScratch;
use self::tile::{TileWidth, Tiling};
use super::ControlFlow;
use crate::Strategy;
use crate::engine::choose;
use crate::graph::{Error, GraphView, Numbering, Vertex};
use crate::support::vectorized;

/// The most blocks times facts of a tiled solution. It then takes 8 GiB.
const MAX_BITS: u64 = 1 << 35;
/// The most steps of a sparse one, where there is no other. It then takes up to 6 GiB.
const MAX_SPARSE_STEPS: usize = 1 << 27;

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
    /// Past 2²⁵ blocks times facts it first tries a sparse form, whose time and memory follow the size of
    /// the answer.
    ///
    /// # Errors
    /// [`Error::DifferentGraph`] if `effects` was made for other blocks or edges; [`Error::TooLarge`] if
    /// the answer is dense and blocks times facts is more than 2³⁵.
    pub fn solve(&self, problem: Problem, effects: &Effects<V>) -> Result<Facts<V>, Error<V>> {
        let mut facts = Facts::unsolved(self.graph.numbering.clone());
        self.solve_into(problem, effects, &mut facts).map(|()| facts)
    }

    /// As [`solve`](Self::solve), reusing the memory of `facts`, whatever function it last held. A
    /// repeated solve allocates nothing, unless the function is huge or has effects on edges.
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
        let (numbering, tiling) = (&self.graph.numbering, effects.tiling);
        if !effects.on_edges.is_empty() {
            let (split, marks) = edges::split(&self.graph, effects)?;
            let is_huge = matches!(effects.store, EffectStore::Listed(_));
            let split = ControlFlow::with_strategy(split.shape(), self.entry, self.strategy)
                .map_err(|error| self.graph.name(split.restore(error)))?;
            return split.solve_marks(problem, (numbering, tiling), &marks, is_huge, facts);
        }
        match &effects.store {
            EffectStore::Listed(marks) => {
                self.solve_marks(problem, (numbering, tiling), marks, true, facts)?
            }
            EffectStore::Tiled(tiles) => {
                self.solve_tiled(problem, (numbering, tiling), tiles, facts)
            }
        }
        Ok(())
    }

    /// `numbering` names the blocks that come first.
    fn solve_marks<U: Vertex>(
        &self,
        problem: Problem,
        (numbering, tiling): (&Numbering<U>, Tiling),
        marks: &[Mark],
        is_huge: bool,
        facts: &mut Facts<U>,
    ) -> Result<(), Error<U>> {
        let blocks = self.block_count();
        let limit = usize::try_from(MAX_BITS / blocks as u64).unwrap_or(usize::MAX);
        let fits_tiles = tiling.fact_count <= limit;
        // A step of the sparse form takes about the time and half the memory of a block's tile.
        let steps = if fits_tiles { blocks * tiling.tile_count() } else { MAX_SPARSE_STEPS };
        if is_huge
            && (self.strategy == Strategy::Auto || !fits_tiles)
            && let Some(sparse) =
                sparse::solve(self.runs(problem.direction), problem.meet, marks, steps)
        {
            facts.reset(numbering, tiling, problem.direction, Some(sparse));
        } else if fits_tiles {
            let mut tiles = Tiles::new(tiling, blocks);
            marks.iter().for_each(|&mark| tiles.set(mark));
            self.solve_tiled(problem, (numbering, tiling), &tiles, facts);
        } else {
            return Err(Error::TooLarge {
                what: "facts for a dense answer on this many blocks",
                limit,
            });
        }
        Ok(())
    }

    #[inline]
    fn solve_tiled<U: Vertex>(
        &self,
        problem: Problem,
        (numbering, tiling): (&Numbering<U>, Tiling),
        tiles: &Tiles,
        facts: &mut Facts<U>,
    ) {
        facts.reset(numbering, tiling, problem.direction, None);
        let (words, scratch) = facts.room(self.block_count());
        match tiling.width {
            TileWidth::One => self.solve_tiles(problem, tiles, words, &mut scratch.one),
            TileWidth::Two => self.solve_tiles(problem, tiles, words, &mut scratch.two),
            TileWidth::Four => self.solve_tiles(problem, tiles, words, &mut scratch.four),
            TileWidth::Eight => self.solve_tiles(problem, tiles, words, &mut scratch.eight),
        }
    }

    fn solve_tiles<const W: usize, Align: Copy>(
        &self,
        problem: Problem,
        effects: &Tiles,
        words: &mut [u64],
        scratch: &mut EliminationScratch<W, Align>,
    ) {
        let schedule = self.schedule(problem.direction);
        let sweeps_first = self.strategy == Strategy::Auto && !schedule.is_deep;
        let mut elimination =
            if sweeps_first { None } else { self.plans.cheap(self.graph.shape()) };
        let row_count = schedule::row_count(self.block_count());
        vectorized::<u64, _>(
            #[inline(always)]
            || {
                for index in 0..effects.tiling.tile_count() {
                    let rows = &mut words.as_chunks_mut::<W>().0[index * row_count..][..row_count];
                    let tile = effects.tile::<W>(index);
                    let mut patience = choose::BIT_VECTOR_SWEEPS;
                    while elimination.is_none()
                        && !sweep::solve(schedule, problem.meet, &tile, rows, patience)
                    {
                        elimination = self.plans.cheap(self.graph.shape());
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
