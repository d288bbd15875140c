//! Numeric elimination. A narrow column adds its paths to later tags as soon as it is eliminated. Those
//! through wide columns are gathered by each later column in its turn.

use alloc::vec::Vec;
use core::mem::swap;

use super::pattern::{NARROW, PAIRS, pair_count};
use super::{Block, Entry, Tags, TreeColumn};
use crate::algebras::{ClosedSemiring, Interruption, Laws, Opposite, Semiring};
use crate::engine::eliminate::dense::{Square, add_row};
use crate::graph::Position;
use crate::support::{Id, ids};

/// How many tags ahead of a column are read, to have them in cache when they are added to.
const READ_AHEAD: usize = 512;

/// A smaller supernode is not worth moving its targets together.
const LEAST_PACKED: usize = 4;

impl Block {
    /// Appends this block's tags to `all`. `star` is given each column's cycles in turn.
    #[inline(always)]
    pub(in crate::engine::eliminate) fn factor<A: ClosedSemiring>(
        &self,
        algebra: &A,
        all: &mut Vec<A::Value>,
        scratch: &mut Vec<u32>,
        mut star: impl FnMut(&A::Value, Position) -> A::Value,
    ) -> Result<(), Interruption> {
        let pattern = &self.pattern;
        // In pieces, so that the weights land on zeros that are still in cache.
        for inputs in self.inputs.chunks(1024) {
            let end = self.first_slot + inputs[inputs.len() - 1].1 as usize + 1;
            all.resize(end, algebra.zero());
            let (earlier, own) = all.split_at_mut(self.first_slot);
            for &(slot, offset) in inputs {
                algebra.add_assign(&mut own[offset as usize], &earlier[slot.index()]);
            }
        }
        all.resize(self.first_slot + self.slot_count(), algebra.zero());
        let (own, exits) = all[self.first_slot..].split_at_mut(self.move_count());
        let (stars, rest) = own.split_at_mut(pattern.column_count());
        let (ups, downs) = rest.split_at_mut(pattern.entry_count());
        let mut tags = Tags { stars, ups, downs };
        scratch.resize(scratch.len().max(pattern.column_count()), 0);

        let sparse = pattern.sparse_count;
        let mut triangles = &pattern.triangles[..];
        for column in ids::<TreeColumn>(pattern.column_count()) {
            if !pattern.earlier_wide(column).is_empty() {
                self.gather(algebra, &mut tags, column, TreeColumn::new(sparse), scratch)?;
            }
            if column.index() < sparse {
                let entries = pattern.later.range(column);
                let closed = match exits.get(column.index()) {
                    None => star(&tags.stars[column.index()], self.position(column)),
                    Some(exit) => star(
                        &ways_out(algebra, exit, &tags.ups[entries.clone()]),
                        self.position(column),
                    ),
                };
                if !A::LAWS.contains(Laws::ABSORPTIVE) {
                    for down in &mut tags.downs[entries.clone()] {
                        *down = algebra.mul(down, &closed);
                    }
                }
                tags.stars[column.index()] = closed;
                if let Some(exit) = exits.get(column.index()).cloned() {
                    for (high, down) in pattern.later[column].iter().zip(&tags.downs[entries]) {
                        algebra.add_product(&mut exits[high.index()], down, &exit);
                    }
                }
                if pattern.later[column].len() <= NARROW {
                    let own;
                    (own, triangles) = triangles.split_at(pair_count(pattern.later[column].len()));
                    self.scatter(algebra, &mut tags, column, own);
                }
            }
            algebra.checkpoint()?;
        }
        if sparse < pattern.column_count() {
            self.factor_tail(algebra, &mut tags, exits, sparse, &mut star)?;
        }
        Ok(())
    }

    fn factor_tail<A: ClosedSemiring>(
        &self,
        algebra: &A,
        tags: &mut Tags<&mut [A::Value]>,
        exits: &mut [A::Value],
        first: usize,
        star: &mut impl FnMut(&A::Value, Position) -> A::Value,
    ) -> Result<(), Interruption> {
        let size = self.pattern.column_count() - first;
        let mut square = Square::new(algebra, size);
        let mut swap_with = |square: &mut Square<A::Value>| {
            for low in 0..size {
                swap(&mut square[(low, low)], &mut tags.stars[first + low]);
                for (high, entry) in
                    (low + 1..).zip(self.pattern.later.range(TreeColumn::new(first + low)))
                {
                    swap(&mut square[(low, high)], &mut tags.ups[entry]);
                    swap(&mut square[(high, low)], &mut tags.downs[entry]);
                }
            }
        };
        swap_with(&mut square);
        square.eliminate(algebra, |row, index| {
            let position = self.position(TreeColumn::new(first + index));
            let Some([earlier @ .., exit]) = exits.get_mut(first..=first + index) else {
                return star(&row[index], position);
            };
            row.iter()
                .zip(earlier)
                .for_each(|(down, earlier)| algebra.add_product(exit, down, earlier));
            star(&ways_out(algebra, exit, &row[index + 1..]), position)
        })?;
        swap_with(&mut square);
        Ok(())
    }

    /// Adds the paths through a narrow `column` to the tags among its later neighbours.
    #[inline(always)]
    fn scatter<A: ClosedSemiring>(
        &self,
        algebra: &A,
        tags: &mut Tags<&mut [A::Value]>,
        column: TreeColumn,
        triangles: &[Entry],
    ) {
        let own = self.pattern.later.range(column);
        let (ups, later_ups) = tags.ups[own.start..].split_at_mut(own.len());
        let (downs, later_downs) = tags.downs[own.start..].split_at_mut(own.len());
        if !core::mem::needs_drop::<A::Value>() {
            core::hint::black_box((
                later_ups.get(READ_AHEAD).cloned(),
                later_downs.get(READ_AHEAD).cloned(),
            ));
        }
        if !A::LAWS.contains(Laws::ABSORPTIVE) {
            for ((high, down), up) in self.pattern.later[column].iter().zip(&*downs).zip(&*ups) {
                algebra.add_product(&mut tags.stars[high.index()], down, up);
            }
        }
        for (&(i, j), entry) in PAIRS.iter().zip(triangles) {
            let (i, j, offset) = (usize::from(i), usize::from(j), entry.index() - own.end);
            algebra.add_product(&mut later_ups[offset], &downs[i], &ups[j]);
            algebra.add_product(&mut later_downs[offset], &downs[j], &ups[i]);
        }
    }

    /// Adds to the tags of `column` the paths through each wide column before `end`, in order.
    #[inline(always)]
    fn gather<A: ClosedSemiring>(
        &self,
        algebra: &A,
        tags: &mut Tags<&mut [A::Value]>,
        column: TreeColumn,
        end: TreeColumn,
        offset_of: &mut [u32],
    ) -> Result<(), Interruption> {
        let pattern = &self.pattern;
        let highs = pattern.later.items();
        let own = pattern.later.range(column);
        for (offset, high) in highs[own.clone()].iter().enumerate() {
            offset_of[high.index()] = offset as u32;
        }
        let (done_ups, own_ups) = tags.ups[..own.end].split_at_mut(own.start);
        let (done_downs, own_downs) = tags.downs[..own.end].split_at_mut(own.start);

        let pivots = pattern.earlier_wide(column);
        let pivots = &pivots[..pivots.partition_point(|&entry| pattern.low(entry) < end)];
        let beyond = |entry: Entry| entry.index() + 1..pattern.later.range(pattern.low(entry)).end;
        // The pivots of a supernode have the same neighbours after `column`.
        let is_supernode = |&child: &Entry, &parent: &Entry| {
            beyond(child).len() == beyond(parent).len()
                && pattern.later[pattern.low(child)][0] == pattern.low(parent)
        };
        for supernode in pivots.chunk_by(is_supernode) {
            if !A::LAWS.contains(Laws::ABSORPTIVE) {
                for pivot in supernode.iter().map(|entry| entry.index()) {
                    let cycles = &mut tags.stars[column.index()];
                    algebra.add_product(cycles, &done_downs[pivot], &done_ups[pivot]);
                }
            }
            let targets = &highs[beyond(supernode[0])];
            let place = |high: &TreeColumn| offset_of[high.index()] as usize;
            let is_whole = targets.len() == own.len();
            if !is_whole && supernode.len() < LEAST_PACKED {
                for &entry in supernode {
                    let to_pivot = done_downs[entry.index()].clone();
                    let from_pivot = done_ups[entry.index()].clone();
                    let rows = done_ups[beyond(entry)].iter().zip(&done_downs[beyond(entry)]);
                    for (offset, (up, down)) in targets.iter().map(place).zip(rows) {
                        algebra.add_product(&mut own_ups[offset], &to_pivot, up);
                        algebra.add_product(&mut own_downs[offset], down, &from_pivot);
                    }
                }
            } else {
                // The targets are moved to the front, so that the sums need no index.
                let moved = if is_whole { &[] } else { targets };
                let exchanges = moved.iter().map(place).enumerate();
                for (front, offset) in exchanges.clone() {
                    own_ups.swap(front, offset);
                    own_downs.swap(front, offset);
                }
                let len = targets.len();
                add_rows(algebra, &mut own_ups[..len], supernode, done_downs, done_ups)?;
                add_rows(
                    &Opposite(algebra),
                    &mut own_downs[..len],
                    supernode,
                    done_ups,
                    done_downs,
                )?;
                for (front, offset) in exchanges.rev() {
                    own_ups.swap(front, offset);
                    own_downs.swap(front, offset);
                }
            }
            algebra.checkpoint()?;
        }
        Ok(())
    }
}

/// All that leaves a column without coming back through earlier ones.
pub(super) fn ways_out<A: Semiring>(algebra: &A, exit: &A::Value, ups: &[A::Value]) -> A::Value {
    ups.iter().fold(exit.clone(), |sum, up| algebra.add(&sum, up))
}

/// For each of `pivots` in turn, adds its factor times the row that follows it to `sums`.
#[inline(always)]
fn add_rows<A: Semiring>(
    algebra: &A,
    sums: &mut [A::Value],
    pivots: &[Entry],
    factors: &[A::Value],
    rows: &[A::Value],
) -> Result<(), Interruption> {
    let len = sums.len();
    let row = |pivot: Entry| &rows[pivot.index() + 1..][..len];
    let (fours, rest) = pivots.as_chunks();
    for &[a, b, c, d] in fours {
        let factor = |pivot: Entry| factors[pivot.index()].clone();
        let (p, q, r, s) = (factor(a), factor(b), factor(c), factor(d));
        let terms = row(a).iter().zip(row(b)).zip(row(c)).zip(row(d));
        for (sum, (((a, b), c), d)) in sums.iter_mut().zip(terms) {
            let mut total = core::mem::replace(sum, algebra.zero());
            algebra.add_product(&mut total, &p, a);
            algebra.add_product(&mut total, &q, b);
            algebra.add_product(&mut total, &r, c);
            algebra.add_product(&mut total, &s, d);
            *sum = total;
        }
        algebra.checkpoint()?;
    }
    for &pivot in rest {
        add_row(algebra, sums, &factors[pivot.index()].clone(), row(pivot));
    }
    Ok(())
}
