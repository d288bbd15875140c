//! Bounds on stack depth across calls, recursive ones too. Each function is summarised, and its summary is
//! the transfer function of every block that calls it.

use semipath::algebras::Changes;
use semipath::dataflow::{CallGraph, CounterRanges};
use semipath::graph::Successors;

use self::Block::{Call, Push};

enum Block {
    Push(i64),
    Call(usize),
}

/// It is entered at its first block, and returns from its last.
struct Function {
    name: &'static str,
    blocks: &'static [Block],
    jumps: &'static [(usize, usize)],
}

const PROGRAM: [Function; 5] = [
    Function {
        name: "parse",
        blocks: &[Push(1), Push(1), Push(0)],
        jumps: &[(0, 1), (0, 2), (1, 2)],
    },
    // Its loop breaks even or gains.
    Function {
        name: "leaky",
        blocks: &[Push(0), Call(0), Push(-1), Push(0)],
        jumps: &[(0, 1), (1, 2), (2, 1), (2, 3)],
    },
    // Its loop always breaks even, which widening would not see.
    Function {
        name: "tidy",
        blocks: &[Call(0), Push(3), Push(-3), Call(0)],
        jumps: &[(0, 1), (1, 2), (2, 1), (2, 3)],
    },
    // These two call each other to any depth. Each pops what it pushed, because a call returns to its own site.
    Function {
        name: "expression",
        blocks: &[Push(2), Call(4), Push(-2)],
        jumps: &[(0, 1), (1, 2), (0, 2)],
    },
    Function { name: "bracket", blocks: &[Push(1), Call(3), Push(-1)], jumps: &[(0, 1), (1, 2)] },
];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // A block is known by its function and its place there.
    let blocks =
        (0..PROGRAM.len()).flat_map(|f| (0..PROGRAM[f].blocks.len()).map(move |block| (f, block)));
    let jumps = Successors::new(blocks, |(f, block): (usize, usize)| {
        PROGRAM[f].jumps.iter().filter(move |jump| jump.0 == block).map(move |jump| (f, jump.1))
    });
    let program = CallGraph::new(&jumps, |(f, block)| match PROGRAM[f].blocks[block] {
        Call(callee) => Some((callee, 0)),
        Push(_) => None,
    })?;
    let depth = CounterRanges::new(|(f, block): (usize, usize)| match PROGRAM[f].blocks[block] {
        Push(words) => Changes::by("stack", words),
        Call(_) => Changes::default(),
    });

    let summaries = program.summarise(&depth)?;
    for (f, Function { name, .. }) in PROGRAM.iter().enumerate() {
        let effect = summaries[(f, 0)].as_ref().ok_or("the function never returns")?;
        println!("{name} leaves {} words", effect.of(&"stack"));
    }
    let facts = program.analyse(&depth, (3, 0))?;
    let on_entry = facts.entry[(4, 0)].as_ref().ok_or("the function is never called")?;
    println!("under expression, bracket starts with {} words", on_entry.of(&"stack"));
    Ok(())
}
