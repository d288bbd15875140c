//! Solving a tile through the engine.
//!
//! What a block generates becomes its initial value, so a tag is only a mask of the facts that get
//! through, and every star is one. Intersection is union on the complements.

use alloc::vec::Vec;

use super::Problem;
use super::effects::TileEffects;
use super::schedule::{Row, Schedule};
use super::sweep::write_fixed_rows;
use super::tile::{Bits, and, minus, or};
use crate::algebras::{
    ClosedSemiring, Direction, Laws, Meet, Multiply, Opposite, Semiring, Undefined,
};
use crate::engine::Program;
use crate::graph::{Digraph, VertexId};
use crate::support::Id;

/// Working memory for each width of tile.
#[derive(Clone, Default)]
pub(super) struct Scratches {
    pub(super) one: Scratch<1>,
    pub(super) two: Scratch<2>,
    pub(super) four: Scratch<4>,
    pub(super) eight: Scratch<8>,
}

#[derive(Clone, Default)]
pub(super) struct Scratch<const W: usize> {
    tags: Vec<Bits<W>>,
    states: Vec<Bits<W>>,
    offsets: Vec<u32>,
}

pub(super) fn solve<const W: usize>(
    program: &Program,
    digraph: &Digraph,
    schedule: &Schedule,
    problem: Problem,
    effects: &TileEffects<W>,
    rows: &mut [Bits<W>],
    Scratch { tags, states, offsets }: &mut Scratch<W>,
) {
    let neutral = match problem.meet {
        Meet::Union => [0; W],
        Meet::Intersection => effects.all,
    };
    let complement = |bits: Bits<W>| or(minus(bits, neutral), minus(neutral, bits));
    let mask = |block: VertexId| {
        let [generated, killed] = effects.of(block);
        minus(effects.all, or(generated, killed))
    };
    let position = |block: VertexId| program.positions[block].index();

    tags.clear();
    tags.extend(digraph.arcs.iter().map(|arc| mask(arc.along(problem.direction).1)));
    program.evaluate(&Masks, tags, offsets);

    // Dead blocks have no operation, so they start at zero and stay there.
    states.clear();
    states.resize(digraph.vertex_count, [0; W]);
    for operation in &schedule.operations {
        let [generated, killed] = effects.of(operation.block);
        let at_boundary = operation.sources.contains(&Row::leaving(schedule.boundary));
        let arriving = if at_boundary { effects.boundary } else { neutral };
        let state = &mut states[position(operation.block)];
        *state = or(*state, complement(or(generated, minus(arriving, killed))));
    }
    let laws = Masks::<W>::LAWS;
    match problem.direction {
        Direction::Forward => program.propagate(&Multiply(Masks), laws, tags, states),
        Direction::Backward => program.propagate(&Opposite(Multiply(Masks)), laws, tags, states),
    }

    for block in digraph.vertex_ids() {
        rows[Row::leaving(block).index()] = complement(states[position(block)]);
    }
    write_fixed_rows(schedule, effects, neutral, rows);
    for operation in &schedule.operations {
        let [a, b] = operation.sources.map(|source| complement(rows[source.index()]));
        rows[Row::arriving(operation.block).index()] = complement(or(a, b));
    }
}

/// The Boolean algebra, once for each fact of a tile.
struct Masks<const W: usize>;

impl<const W: usize> Semiring for Masks<W> {
    type Value = Bits<W>;
    const LAWS: Laws = Laws::ABSORPTIVE.and(Laws::COMMUTATIVE);

    #[inline(always)]
    fn zero(&self) -> Bits<W> {
        [0; W]
    }
    #[inline(always)]
    fn one(&self) -> Bits<W> {
        [u64::MAX; W]
    }
    #[inline(always)]
    fn add(&self, a: &Bits<W>, b: &Bits<W>) -> Bits<W> {
        or(*a, *b)
    }
    #[inline(always)]
    fn mul(&self, a: &Bits<W>, b: &Bits<W>) -> Bits<W> {
        and(*a, *b)
    }
}

impl<const W: usize> ClosedSemiring for Masks<W> {
    fn star(&self, _: &Bits<W>) -> Result<Bits<W>, Undefined> {
        Ok(self.one())
    }
}
