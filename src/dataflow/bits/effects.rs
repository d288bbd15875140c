use alloc::vec;
use alloc::vec::Vec;

use super::tile::{Bits, Tiling, WORD_BITS, Width};
use crate::graph::{Error, GraphView, Numbering, Vertex, VertexId};
use crate::support::Id;

/// The most blocks times facts. The result then takes 8 GiB.
const MAX_BITS: u64 = 1 << 35;

/// What each block generates and kills, among facts numbered from 0.
///
/// A block turns `facts` into `generated ∪ (facts ∖ killed)`, in the direction of the problem. Memory
/// is taken only for the tiles of 512 facts in which a block has an effect.
#[derive(Clone, Debug)]
pub struct Effects<V> {
    pub(super) numbering: Numbering<V>,
    pub(super) tiling: Tiling,
    /// For each tile, the cell of each block and then that of the boundary. Cell 0 stays empty.
    /// Narrow tiles skip this lookup, and have a cell for every block.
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
        Self::for_blocks(Numbering::new(graph.vertices())?, fact_count)
    }

    pub(in crate::dataflow) fn for_blocks(
        numbering: Numbering<V>,
        fact_count: usize,
    ) -> Result<Self, Error<V>> {
        let limit = usize::try_from(MAX_BITS).unwrap_or(usize::MAX) / numbering.len().max(1);
        if fact_count > limit {
            return Err(Error::TooLarge { what: "facts for this many blocks", limit });
        }
        let tiling = Tiling::new(fact_count);
        let (rows, cell_words) = (numbering.len() + 1, 2 * tiling.words_per_tile());
        let (cell_of, cells) = match tiling.width {
            Width::Eight => (vec![0; tiling.tile_count() * rows], vec![0; cell_words]),
            _ => (Vec::new(), vec![0; rows * cell_words]),
        };
        Ok(Self { numbering, tiling, cell_of, cells })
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
        let cell = match self.cell_of.get_mut(tile * (self.numbering.len() + 1) + block) {
            None => block,
            Some(cell) => {
                if *cell == 0 {
                    *cell = (self.cells.len() / (2 * width)) as u32;
                    self.cells.resize(self.cells.len() + 2 * width, 0);
                }
                *cell as usize
            }
        };
        self.cells[(2 * cell + effect as usize) * width + word] |= 1 << (fact % WORD_BITS);
        Ok(())
    }

    #[inline]
    pub(super) fn tile<const W: usize>(&self, index: usize) -> TileEffects<'_, W> {
        let blocks = self.numbering.len();
        let cell_of = self.cell_of.get(index * (blocks + 1)..).unwrap_or_default();
        let cells = self.cells.as_chunks().0.as_chunks().0;
        let tile =
            TileEffects { cell_of, cells, boundary: [0; W], all: self.tiling.all_facts(index) };
        TileEffects { boundary: tile.of(VertexId::new(blocks))[0], ..tile }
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
        self.cells[if W == Width::Eight as usize {
            self.cell_of[block.index()] as usize
        } else {
            block.index()
        }]
    }
}
