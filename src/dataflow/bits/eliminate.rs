//! Solving a tile through the engine.
//!
//! What a block generates becomes its initial value, so a tag is only a mask of the facts that get
//! through, and every star is one. Intersection is union on the complements.

use alloc::vec::Vec;

use super::Problem;
use super::effects::TileEffects;
use super::schedule::{Schedule, ScheduleRow};
use super::sweep::write_fixed_rows;
use super::tile::{Bits, minus, or};
use crate::algebras::{Direction, Meet, Multiply, Opposite, Semiring};
use crate::engine::eliminate::{Planned, Starts};
use crate::graph::VertexId;
use crate::paths::{CacheLine, Mask, Masks};
use crate::support::Id;

/// Working memory for each width of tile.
#[derive(Clone, Default)]
pub(super) struct Scratches {
    pub(super) one: EliminationScratch<1>,
    pub(super) two: EliminationScratch<2>,
    pub(super) four: EliminationScratch<4>,
    pub(super) eight: EliminationScratch<8, CacheLine>,
}

#[derive(Clone, Default)]
pub(super) struct EliminationScratch<const W: usize, Align = u64> {
    tags: Vec<Mask<W, Align>>,
    states: Vec<Mask<W, Align>>,
    offsets: Vec<u32>,
}

#[inline(always)]
pub(super) fn solve<const W: usize, Align: Copy>(
    plan: &Planned,
    schedule: &Schedule,
    problem: Problem,
    effects: &TileEffects<W>,
    rows: &mut [Bits<W>],
    EliminationScratch { tags, states, offsets }: &mut EliminationScratch<W, Align>,
) {
    let (program, digraph) = (&plan.program, &*plan.shape);
    let neutral = match problem.meet {
        Meet::Union => [0; W],
        Meet::Intersection => effects.all,
    };
    let complement = |bits: Bits<W>| or(minus(bits, neutral), minus(neutral, bits));
    let position = |block: VertexId| program.position(block).index();

    tags.clear();
    for arc in digraph.arcs.iter() {
        let [generated, killed] = effects.of(arc.along(problem.direction).1);
        tags.push(Mask(minus(effects.all, or(generated, killed)), []));
    }
    let masks = Masks::new();
    program.evaluate(&masks, tags, offsets).expect("masks have no checkpoint");

    // Dead blocks have no operation, so they start at zero and stay there.
    states.clear();
    states.resize(digraph.vertex_count, masks.zero());
    for operation in &schedule.operations {
        let [generated, killed] = effects.of(operation.block);
        let at_boundary = operation.sources.contains(&ScheduleRow::leaving(schedule.boundary));
        let arriving = if at_boundary { effects.boundary } else { neutral };
        let state = &mut states[position(operation.block)].0;
        *state = or(*state, complement(or(generated, minus(arriving, killed))));
    }
    let (forward, anywhere) = (Multiply(&masks), Starts::Anywhere);
    let outcome = match problem.direction {
        Direction::Forward => program.propagate(&masks, &forward, tags, states, anywhere),
        Direction::Backward => {
            program.propagate(&masks, &Opposite(forward), tags, states, anywhere)
        }
    };
    outcome.expect("masks have no checkpoint");

    for block in digraph.vertex_ids() {
        rows[ScheduleRow::leaving(block).index()] = complement(states[position(block)].0);
    }
    write_fixed_rows(schedule, effects, neutral, rows);
    for operation in &schedule.operations {
        let [a, b] = operation.sources;
        let (a, b) = (complement(rows[a.index()]), complement(rows[b.index()]));
        rows[ScheduleRow::arriving(operation.block).index()] = complement(or(a, b));
    }
}
