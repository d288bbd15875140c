use alloc::vec;
use alloc::vec::Vec;

use super::tile::{Bits, Tiling, WORD_BITS};
use crate::graph::{Error, GraphView, Numbering, Vertex, VertexId};
use crate::support::{Id, IdVec};

/// The most blocks times facts. The result then takes 8 GiB.
const MAX_BITS: u64 = 1 << 35;

/// What each block generates and kills, among facts numbered from 0.
///
/// A block turns `facts` into `generated ∪ (facts ∖ killed)`, in the direction of the problem. Memory
/// is taken only for the tiles of 512 facts in which a block has an effect.
#[derive(Clone, Debug)]
pub struct Effects<V> {
    numbering: Numbering<V>,
    pub(super) tiling: Tiling,
    /// For each tile, the cell of each block and then that of the boundary. Cell 0 stays empty.
    cell_of: Vec<u32>,
    /// Each cell is a tile of generated facts and a tile of killed ones.
    cells: Vec<u64>,
}

#[derive(Clone, Copy)]
enum Effect {
    Generate,
    Kill,
}

impl<V: Vertex> Effects<V> {
    /// No effects yet, for the vertices of `graph`.
    ///
    /// # Errors
    /// [`Error::TooLarge`] if blocks times facts is more than 2³⁵.
    pub fn new(graph: impl GraphView<Vertex = V>, fact_count: usize) -> Result<Self, Error<V>> {
        let numbering = Numbering::new(graph.vertices())?;
        let limit = usize::try_from(MAX_BITS).unwrap_or(usize::MAX) / numbering.len().max(1);
        if fact_count > limit {
            return Err(Error::TooLarge { what: "facts for this many blocks", limit });
        }
        let tiling = Tiling::new(fact_count);
        let cell_of = vec![0; tiling.tile_count() * (numbering.len() + 1)];
        Ok(Self { numbering, tiling, cell_of, cells: vec![0; 2 * tiling.words_per_tile()] })
    }

    /// The number of facts.
    pub fn fact_count(&self) -> usize {
        self.tiling.fact_count
    }

    /// Makes `fact` hold after `block`, even if the block also kills it.
    ///
    /// # Errors
    /// [`Error::UnknownVertex`], [`Error::UnknownFact`].
    pub fn generate(&mut self, block: V, fact: usize) -> Result<(), Error<V>> {
        self.set(self.numbering.id(block)?.index(), fact, Effect::Generate)
    }

    /// Stops `fact` from passing through `block`.
    ///
    /// # Errors
    /// [`Error::UnknownVertex`], [`Error::UnknownFact`].
    pub fn kill(&mut self, block: V, fact: usize) -> Result<(), Error<V>> {
        self.set(self.numbering.id(block)?.index(), fact, Effect::Kill)
    }

    /// Makes `fact` hold where the flow starts: on entry to the function going forward, and at the
    /// exit of each block without successors going backward. By default nothing holds there.
    ///
    /// # Errors
    /// [`Error::UnknownFact`].
    pub fn assume(&mut self, fact: usize) -> Result<(), Error<V>> {
        self.set(self.numbering.len(), fact, Effect::Generate)
    }

    fn set(&mut self, block: usize, fact: usize, effect: Effect) -> Result<(), Error<V>> {
        if fact >= self.fact_count() {
            return Err(Error::UnknownFact { fact, fact_count: self.fact_count() });
        }
        let width = self.tiling.words_per_tile();
        let (tile, word) = Tiling::locate(fact / WORD_BITS);
        let cell = &mut self.cell_of[tile * (self.numbering.len() + 1) + block];
        if *cell == 0 {
            *cell = (self.cells.len() / (2 * width)) as u32;
            self.cells.resize(self.cells.len() + 2 * width, 0);
        }
        self.cells[(2 * *cell as usize + effect as usize) * width + word] |=
            1 << (fact % WORD_BITS);
        Ok(())
    }

    pub(super) fn blocks(&self) -> &IdVec<VertexId, V> {
        self.numbering.vertices()
    }

    #[inline]
    pub(super) fn tile<const W: usize>(&self, index: usize) -> TileEffects<'_, W> {
        let blocks = self.numbering.len();
        let cell_of = &self.cell_of[index * (blocks + 1)..][..=blocks];
        let cells: &[[Bits<W>; 2]] = self.cells.as_chunks().0.as_chunks().0;
        TileEffects {
            cell_of,
            cells,
            boundary: cells[cell_of[blocks] as usize][0],
            all: self.tiling.all_facts(index),
        }
    }
}

/// The effects within one tile.
pub(super) struct TileEffects<'a, const W: usize> {
    cell_of: &'a [u32],
    cells: &'a [[Bits<W>; 2]],
    pub(super) boundary: Bits<W>,
    pub(super) all: Bits<W>,
}

impl<const W: usize> TileEffects<'_, W> {
    /// What `block` generates and kills.
    #[inline(always)]
    pub(super) fn of(&self, block: VertexId) -> [Bits<W>; 2] {
        self.cells[self.cell_of[block.index()] as usize]
    }
}
