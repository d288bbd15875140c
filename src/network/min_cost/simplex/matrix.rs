//! The arcs of a dense network, as a skyline matrix: a row for each tail, with a cell for each vertex
//! from its first head to its last. Pricing a row reads the potentials in order, a vector at a time.

use alloc::vec;
use alloc::vec::Vec;
use core::hint::select_unpredictable;
use core::ops::Range;

use num_traits::AsPrimitive;

use super::spread::{dealt, scattered};
use super::{CostWord, OrientedArc};
use crate::graph::{ArcId, Ends};
use crate::network::min_cost::Balancing;
use crate::support::{MAX_IDS, vectorized};

/// It pays from so many arcs for each vertex, and up to so many cells for each arc.
const DENSE: usize = 8;
const CELLS_PER_ARC: usize = 5;
/// The cells that are priced together. No row is shorter.
const LANES: usize = 8;
/// Longer rows are cut up, so that a block can end within them.
const LONGEST_ROW: usize = 512;
/// So many cells are priced in about the time of one step through the tree.
const PRICES_PER_STEP: u64 = 32;

#[derive(Clone, Copy)]
struct Row {
    tail: u32,
    first_head: u32,
    first_place: u32,
    len: u32,
}

/// The rows, while they are laid out.
struct Skyline {
    rows: Vec<Row>,
    cell_count: usize,
    most_cells: usize,
    vertex_count: usize,
}

impl Skyline {
    /// Adds a row, unless that makes too many cells. A head's place is the head plus the result, wrapping.
    fn push(&mut self, tail: usize, heads: Range<usize>) -> Option<usize> {
        let (first_head, len) =
            (heads.start.min(self.vertex_count - LANES), heads.len().max(LANES));
        let first_place = self.cell_count;
        self.cell_count = first_place.checked_add(len).filter(|&count| count <= self.most_cells)?;
        let pieces = len.div_ceil(LONGEST_ROW);
        for piece in 0..pieces {
            let [start, end] =
                [piece, piece + 1].map(|piece| (len as u64 * piece as u64 / pieces as u64) as u32);
            let (first_head, first_place) = (first_head as u32 + start, first_place as u32 + start);
            self.rows.push(Row { tail: tail as u32, first_head, first_place, len: end - start });
        }
        Some(first_place.wrapping_sub(first_head))
    }
}

pub(super) struct ArcMatrix<W> {
    rows: Vec<Row>,
    costs: Vec<W>,
    /// 1 for an arc, -1 for one that is turned, and 0 for none.
    signs: Vec<i8>,
    ids: Vec<ArcId>,
    /// The cells of a block: a few times the usual square root, since they are quick to price.
    block_len: usize,
    next_row: usize,
    /// A row that took long to find is priced first for as long as it has the best arc.
    is_lingering: bool,
    /// The cells in all blocks so far.
    priced: u64,
    /// The arcs chosen so far. It varies the choice among equal cells, or every row would choose the
    /// same few heads.
    chosen: u32,
}

impl<W: CostWord> ArcMatrix<W>
where
    i128: AsPrimitive<W>,
{
    /// `None` if the matrix would be mostly empty.
    pub(super) fn if_dense(problem: &Balancing<'_>) -> Option<Self> {
        let (arcs, vertex_count) = (&problem.arcs, problem.excess.len());
        if vertex_count < LANES || arcs.len() < DENSE * vertex_count {
            return None;
        }
        let mut spans = vec![(usize::MAX, 0); vertex_count];
        for run in arcs.chunk_by(|one, other| one.ends.tail == other.ends.tail) {
            let span = &mut spans[run[0].ends.tail.index()];
            let heads = run.iter().map(|arc| arc.ends.head.index());
            *span = heads.fold(*span, |(start, end), head| (start.min(head), end.max(head + 1)));
        }
        let most_cells = arcs.len().saturating_mul(CELLS_PER_ARC).min(MAX_IDS);
        let mut skyline = Skyline {
            rows: Vec::with_capacity(vertex_count),
            cell_count: 0,
            most_cells,
            vertex_count,
        };
        let mut offsets = vec![0; vertex_count];
        for tail in dealt(vertex_count).filter(|&tail| spans[tail].1 > 0) {
            offsets[tail] = skyline.push(tail, spans[tail].0..spans[tail].1)?;
        }
        let count = skyline.cell_count;
        let (mut costs, mut signs) = (vec![W::zero(); count], vec![0; count]);
        let mut ids = vec![ArcId::default(); count];
        for (id, arc) in arcs.enumerated().filter(|(_, arc)| arc.capacity() > 0) {
            let (tail, head) = (arc.ends.tail.index(), arc.ends.head.index());
            let mut place = offsets[tail].wrapping_add(head);
            if signs[place] != 0 {
                // A parallel arc gets a row of its own.
                place = skyline.push(tail, head..head + 1)?.wrapping_add(head);
                costs.extend([W::zero(); LANES]);
                signs.extend([0; LANES]);
                ids.extend([ArcId::default(); LANES]);
            }
            (costs[place], signs[place], ids[place]) = (i128::from(arc.cost).as_(), 1, id);
        }
        let block_len = 4 * costs.len().isqrt();
        Some(Self {
            rows: skyline.rows,
            costs,
            signs,
            ids,
            block_len,
            next_row: 0,
            is_lingering: false,
            priced: 0,
            chosen: 0,
        })
    }

    #[inline(always)]
    pub(super) fn get(&self, problem: &Balancing<'_>, place: usize) -> OrientedArc {
        let (id, is_turned) = (self.ids[place], self.signs[place] < 0);
        let (ends, capacity) = (problem.arcs[id].ends, problem.arcs[id].capacity());
        let ends = if is_turned { Ends { tail: ends.head, head: ends.tail } } else { ends };
        OrientedArc { id, ends, capacity }
    }

    pub(super) fn turn(&mut self, place: usize) {
        self.signs[place] = -self.signs[place];
    }

    pub(super) fn turned(&self) -> impl Iterator<Item = ArcId> {
        self.signs.iter().zip(&self.ids).filter(|it| *it.0 < 0).map(|it| *it.1)
    }

    pub(super) fn steps(&self) -> u64 {
        self.priced / PRICES_PER_STEP
    }

    #[inline(always)]
    pub(super) fn price(&mut self, potentials: &[W]) -> Option<(usize, W)> {
        vectorized::<W, _>(
            #[inline(always)]
            || cheapest_in_rows(self, potentials),
        )
    }
}

/// The place and the reduced cost of the arc where that is least, in the next block of rows that has a
/// negative one.
#[inline(always)]
fn cheapest_in_rows<W: CostWord>(
    matrix: &mut ArcMatrix<W>,
    potentials: &[W],
) -> Option<(usize, W)> {
    let (mut least, mut best, mut priced, mut next) = (W::zero(), 0, 0, matrix.next_row);
    for _ in 0..matrix.rows.len() {
        let cost = Cells::of(matrix, next, potentials).least(W::zero(), |_, cost| cost);
        (least, best) = select_unpredictable(cost < least, (cost, next), (least, best));
        priced += matrix.rows[next].len as usize;
        next = if next + 1 == matrix.rows.len() { 0 } else { next + 1 };
        if priced >= matrix.block_len && least < W::zero() {
            break;
        }
    }
    if least.is_zero() {
        return None;
    }
    matrix.chosen = matrix.chosen.wrapping_add(1);
    let start = scattered(matrix.chosen, matrix.rows[best].len);
    // The column before `start` also has the key `u32::MAX`, so it is chosen just if no other is least.
    let from_start =
        |column: u32, cost| if cost == least { column.wrapping_sub(start) } else { u32::MAX };
    let column =
        Cells::of(matrix, best, potentials).least(u32::MAX, from_start).wrapping_add(start);
    matrix.is_lingering =
        priced > 3 * matrix.block_len || (matrix.is_lingering && best == matrix.next_row);
    matrix.next_row = if matrix.is_lingering { best } else { next };
    matrix.priced += priced as u64;
    Some(((matrix.rows[best].first_place + column) as usize, least))
}

/// One row, with the potentials of its tail and of its heads.
struct Cells<'a, W> {
    costs: &'a [W],
    signs: &'a [i8],
    tail: W,
    heads: &'a [W],
}

impl<'a, W: CostWord> Cells<'a, W> {
    #[inline(always)]
    fn of(matrix: &'a ArcMatrix<W>, row: usize, potentials: &'a [W]) -> Self {
        let row = matrix.rows[row];
        let (first, len) = (row.first_place as usize, row.len as usize);
        Self {
            costs: &matrix.costs[first..first + len],
            signs: &matrix.signs[first..first + len],
            tail: potentials[row.tail as usize],
            heads: &potentials[row.first_head as usize..][..len],
        }
    }

    /// The least `key` of a cell's column and reduced cost, or `most`. The last vector may overlap the
    /// one before it, so that no cell is left to a scalar loop.
    #[inline(always)]
    fn least<K: Copy + Ord>(&self, most: K, key: impl Fn(u32, W) -> K) -> K {
        let (mut least, last) = ([most; LANES], self.costs.len() - LANES);
        let mut start = 0;
        loop {
            let lanes = start..start + LANES;
            let (costs, signs) = (&self.costs[lanes.clone()], &self.signs[lanes.clone()]);
            let heads = &self.heads[lanes];
            for lane in 0..LANES {
                let cost = costs[lane].wrapping_add(&self.tail).wrapping_sub(&heads[lane]);
                let key = key((start + lane) as u32, cost.wrapping_mul(&signs[lane].into()));
                least[lane] = least[lane].min(key);
            }
            if start == last {
                return least.into_iter().fold(most, K::min);
            }
            start = last.min(start + LANES);
        }
    }
}
