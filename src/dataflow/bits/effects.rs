use alloc::vec;
use alloc::vec::Vec;

use super::tile::{Bits, TileWidth, Tiling, WORD_BITS};
use crate::algebras::{BitSet, Direction};
use crate::graph::{Edge, Error, GraphView, Numbering, Vertex, VertexId};
use crate::support::{Id, MAX_IDS};

/// With more blocks times facts, the effects are kept as a list, and solving tries a sparse form.
const MOST_TILED_BITS: usize = 1 << 25;
/// A function with fewer facts has so few tiles that it gains nothing by that.
const MOST_TILED_FACTS: usize = 512;

/// What each block generates and kills, among facts numbered from 0.
///
/// A block turns `facts` into `generated ∪ (facts ∖ killed)`, in the direction of the problem, and an
/// edge may do the same. In a large function the memory follows the number of effects.
#[derive(Clone, Debug)]
pub struct Effects<V> {
    pub(super) numbering: Numbering<V>,
    pub(super) tiling: Tiling,
    pub(super) store: EffectStore,
    pub(super) on_edges: Vec<(Edge<V>, Effect)>,
}

/// What a block, an edge or an instruction does to one fact.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Effect {
    /// The fact holds afterward, in the direction of the problem.
    Generate(usize),
    /// The fact does not pass.
    Kill(usize),
}

impl Effect {
    #[inline]
    pub(in crate::dataflow) fn fact(self) -> usize {
        let (Self::Generate(fact) | Self::Kill(fact)) = self;
        fact
    }

    #[inline]
    pub(in crate::dataflow) fn checked<V>(self, fact_count: usize) -> Result<Self, Error<V>> {
        let fact = self.fact();
        if fact < fact_count { Ok(self) } else { Err(Error::UnknownFact { fact, fact_count }) }
    }
}

/// The block after the last stands for the boundary.
#[derive(Clone, Debug)]
pub(super) enum EffectStore {
    Tiled(Tiles),
    Listed(Vec<Mark>),
}

/// An effect of a block, in twelve bytes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Mark {
    pub(super) block: VertexId,
    pub(super) fact: u32,
    pub(super) kills: bool,
}

impl Mark {
    #[inline]
    pub(super) fn new(block: VertexId, effect: Effect) -> Self {
        Self { block, fact: effect.fact() as u32, kills: matches!(effect, Effect::Kill(_)) }
    }

    pub(super) fn effect(self) -> Effect {
        let fact = self.fact as usize;
        if self.kills { Effect::Kill(fact) } else { Effect::Generate(fact) }
    }
}

/// Memory is taken only for the tiles in which a block has an effect.
#[derive(Clone, Debug)]
pub(super) struct Tiles {
    pub(super) tiling: Tiling,
    block_count: usize,
    /// For each tile, the cell of each block and then that of the boundary. Cell 0 stays empty.
    /// Narrow tiles skip this lookup, and have a cell for every block.
    cell_of: Vec<u32>,
    /// Each cell is a tile of generated facts and a tile of killed ones.
    cells: Vec<u64>,
}

impl<V: Vertex> Effects<V> {
    /// No effects yet, for the vertices of `graph`.
    ///
    /// # Errors
    /// [`Error::TooLarge`] for 2³¹ facts or more.
    pub fn new(graph: impl GraphView<Vertex = V>, fact_count: usize) -> Result<Self, Error<V>> {
        Self::for_blocks(Numbering::new(graph.vertices())?, fact_count)
    }

    /// The effects of whole blocks, from those of their instructions. `instructions` lists those of a
    /// block in program order, and `effects` gives what one does, in the order of `direction`. The same
    /// two functions make a [cursor](super::Facts::cursor).
    ///
    /// # Errors
    /// As [`new`](Self::new); [`Error::UnknownFact`].
    pub fn of_instructions<L: IntoIterator, E: IntoIterator<Item = Effect>>(
        graph: impl GraphView<Vertex = V>,
        fact_count: usize,
        direction: Direction,
        mut instructions: impl FnMut(V) -> L,
        mut effects: impl FnMut(V, L::Item) -> E,
    ) -> Result<Self, Error<V>> {
        let mut all = Self::new(graph, fact_count)?;
        let mut steps = Vec::new();
        for (id, &block) in all.numbering.clone().enumerated() {
            let mut listed = Vec::from_iter(instructions(block));
            if direction == Direction::Backward {
                listed.reverse();
            }
            steps.clear();
            steps.extend(listed.into_iter().flat_map(|instruction| effects(block, instruction)));
            // The last effect on a fact has the last word.
            steps.reverse();
            steps.sort_by_key(|effect| effect.fact());
            steps.dedup_by_key(|effect| effect.fact());
            steps.iter().try_for_each(|&effect| all.set(id, effect))?;
        }
        Ok(all)
    }

    pub(in crate::dataflow) fn for_blocks(
        numbering: Numbering<V>,
        fact_count: usize,
    ) -> Result<Self, Error<V>> {
        if fact_count > MAX_IDS {
            return Err(Error::TooLarge { what: "facts", limit: MAX_IDS });
        }
        let (tiling, blocks) = (Tiling::new(fact_count), numbering.len());
        let is_small = fact_count <= MOST_TILED_FACTS.max(MOST_TILED_BITS / blocks.max(1));
        let store = if is_small {
            EffectStore::Tiled(Tiles::new(tiling, blocks))
        } else {
            EffectStore::Listed(Vec::new())
        };
        Ok(Self { numbering, tiling, store, on_edges: Vec::new() })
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
        self.set(self.numbering.id(block)?, Effect::Generate(fact))
    }

    /// Stops `fact` from passing through `block`.
    ///
    /// # Errors
    /// [`Error::UnknownVertex`], [`Error::UnknownFact`].
    pub fn kill(&mut self, block: V, fact: usize) -> Result<(), Error<V>> {
        self.set(self.numbering.id(block)?, Effect::Kill(fact))
    }

    /// Makes `fact` hold where the flow starts: on entry to the function going forward, and at the
    /// exit of each block without successors going backward. By default nothing holds there.
    ///
    /// # Errors
    /// [`Error::UnknownFact`].
    pub fn assume(&mut self, fact: usize) -> Result<(), Error<V>> {
        self.set(VertexId::new(self.numbering.len()), Effect::Generate(fact))
    }

    /// Gives `edge` an effect, which comes between those of its two blocks: a call's result is defined on
    /// its return edge, and a phi reads its operand on the edge that brings it. As in a block, generating
    /// a fact wins over killing it. [`ControlFlow::edges`](crate::dataflow::ControlFlow::edges) lists the
    /// edges, and solving fails with [`Error::DifferentGraph`] if the graph lacks this one.
    ///
    /// # Errors
    /// [`Error::UnknownVertex`], [`Error::UnknownFact`].
    pub fn on_edge(&mut self, edge: Edge<V>, effect: Effect) -> Result<(), Error<V>> {
        self.numbering.id(edge.from).and(self.numbering.id(edge.to))?;
        self.on_edges.push((edge, effect.checked(self.fact_count())?));
        Ok(())
    }

    #[inline]
    pub(in crate::dataflow) fn set(
        &mut self,
        block: VertexId,
        effect: Effect,
    ) -> Result<(), Error<V>> {
        let mark = Mark::new(block, effect.checked(self.fact_count())?);
        match &mut self.store {
            EffectStore::Tiled(tiles) => tiles.set(mark),
            EffectStore::Listed(marks) => marks.push(mark),
        }
        Ok(())
    }
}

impl EffectStore {
    pub(super) fn to_marks(&self) -> Vec<Mark> {
        let tiles = match self {
            Self::Listed(marks) => return marks.clone(),
            Self::Tiled(tiles) => tiles,
        };
        let (width, mut marks) = (tiles.tiling.words_per_tile(), Vec::new());
        for tile in 0..tiles.tiling.tile_count() {
            for block in 0..=tiles.block_count {
                let cell = tiles
                    .cell_of
                    .get(tile * (tiles.block_count + 1) + block)
                    .map_or(block, |&it| it as usize);
                for (words, kills) in
                    tiles.cells[2 * cell * width..].chunks(width).zip([false, true])
                {
                    let facts = BitSet::members_of(words.iter().copied());
                    let mark = |bit| Mark {
                        block: VertexId::new(block),
                        fact: (tile * width * WORD_BITS + bit) as u32,
                        kills,
                    };
                    marks.extend(facts.map(mark));
                }
            }
        }
        marks
    }
}

impl Tiles {
    pub(super) fn new(tiling: Tiling, block_count: usize) -> Self {
        let (rows, cell_words) = (block_count + 1, 2 * tiling.words_per_tile());
        let (cell_of, cells) = match tiling.width {
            TileWidth::Eight => (vec![0; tiling.tile_count() * rows], vec![0; cell_words]),
            _ => (Vec::new(), vec![0; rows * cell_words]),
        };
        Self { tiling, block_count, cell_of, cells }
    }

    #[inline]
    pub(super) fn set(&mut self, Mark { block, fact, kills }: Mark) {
        let (width, fact) = (self.tiling.words_per_tile(), fact as usize);
        let (tile, word) = Tiling::locate(fact / WORD_BITS);
        let cell = match self.cell_of.get_mut(tile * (self.block_count + 1) + block.index()) {
            None => block.index(),
            Some(cell) => {
                if *cell == 0 {
                    *cell = (self.cells.len() / (2 * width)) as u32;
                    self.cells.resize(self.cells.len() + 2 * width, 0);
                }
                *cell as usize
            }
        };
        self.cells[(2 * cell + usize::from(kills)) * width + word] |= 1 << (fact % WORD_BITS);
    }

    #[inline]
    pub(super) fn tile<const W: usize>(&self, index: usize) -> TileEffects<'_, W> {
        let cell_of = self.cell_of.get(index * (self.block_count + 1)..).unwrap_or_default();
        let cells = self.cells.as_chunks().0.as_chunks().0;
        let tile =
            TileEffects { cell_of, cells, boundary: [0; W], all: self.tiling.all_facts(index) };
        TileEffects { boundary: tile.of(VertexId::new(self.block_count))[0], ..tile }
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
        self.cells[if W == TileWidth::Eight as usize {
            self.cell_of[block.index()] as usize
        } else {
            block.index()
        }]
    }
}
