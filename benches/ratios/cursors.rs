//! A walk over every instruction of a large function, with the live variables at hand.

use std::hint::black_box;

use semipath::dataflow::{self, Effect, Facts, Problem, Side};
use semipath_testkit::cfg::{self, Function};

use crate::Row;
use crate::timing::{Times, race};

pub const ROWS: &[Row] = &[
    ("cursor-visit", || Some(visit(&cfg::vdbe_exec(), Source::Solution))),
    ("cursor-visit-flat", || Some(visit(&cfg::vdbe_exec(), Source::Array))),
];

/// Where the baseline copies the words of each block from.
enum Source {
    Solution,
    /// An array of its own, which it has filled before the race.
    Array,
}

/// An instruction for each use, and then one for each definition.
fn instructions(function: &Function) -> Vec<Vec<Effect>> {
    let mut code = Vec::new();
    for (used, defined) in function.generated.iter().zip(&function.killed) {
        let uses = used.iter().map(|&variable| Effect::Generate(variable));
        let definitions = defined.iter().map(|&variable| Effect::Kill(variable));
        code.push(uses.chain(definitions).collect());
    }
    code
}

/// Counts the last uses and the dead definitions. `exit` appends the words at the end of a block.
fn over_words(code: &[Vec<Effect>], exit: impl Fn(u32, &mut Vec<u64>)) -> usize {
    let mut words = Vec::new();
    let mut count = 0;
    for (block, instructions) in (0..).zip(code) {
        words.clear();
        exit(block, &mut words);
        for &instruction in instructions.iter().rev() {
            let (Effect::Generate(variable) | Effect::Kill(variable)) = instruction;
            let word = &mut words[variable / 64];
            let bit = 1 << (variable % 64);
            count += usize::from(*word & bit == 0);
            match instruction {
                Effect::Generate(_) => *word |= bit,
                Effect::Kill(_) => *word &= !bit,
            }
        }
    }
    count
}

/// The same count, by a cursor.
fn by_cursor(live: &Facts<u32>, code: &[Vec<Effect>]) -> usize {
    let mut cursor = live.cursor(
        |block| 0..code[block as usize].len(),
        |block, index| [code[block as usize][index]],
    );
    let mut count = 0;
    let visited = cursor.visit(|block, index, side, live| {
        if side == Side::After {
            let (Effect::Generate(variable) | Effect::Kill(variable)) = code[block as usize][index];
            count += usize::from(!live.contains(variable));
        }
    });
    visited.unwrap();
    count
}

fn visit(function: &Function, source: Source) -> Times {
    let code = instructions(function);
    let effects = function.effects();
    let live =
        dataflow::solve(function.graph(), function.entry, Problem::LIVENESS, &effects).unwrap();
    let mut exits = Vec::new();
    for block in 0..function.blocks as u32 {
        exits.extend(live.exit(block).unwrap().words());
    }
    let width = function.facts.div_ceil(64);
    let baseline = || match source {
        Source::Solution => over_words(black_box(&code), |block, words| {
            words.extend(live.exit(block).unwrap().words())
        }),
        Source::Array => over_words(black_box(&code), |block, words| {
            words.extend_from_slice(&exits[block as usize * width..][..width])
        }),
    };
    let ours = || by_cursor(black_box(&live), &code);
    assert_eq!(ours(), baseline());
    race(baseline, ours)
}
