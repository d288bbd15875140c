//! Bounds on stack depth across calls: each function is summarised once, and its summary is the
//! transfer function of every block that calls it.

use semipath::algebras::Changes;
use semipath::dataflow::{ControlFlow, CounterRanges};
use semipath::graph::EdgeList;

use self::Block::{Call, Push};

enum Block {
    Push(i64),
    /// An earlier function.
    Call(usize),
}

/// It is entered at its first block, and returns from its last.
struct Function {
    name: &'static str,
    blocks: &'static [Block],
    jumps: &'static [(usize, usize)],
}

const PROGRAM: [Function; 3] = [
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
];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut effects: Vec<Changes<&str>> = Vec::new();
    for Function { name, blocks, jumps } in PROGRAM {
        let depth = CounterRanges::new(|block: usize| match blocks[block] {
            Push(words) => Changes::by("stack", words),
            Call(callee) => effects[callee].clone(),
        });
        let summaries =
            ControlFlow::new(EdgeList::new(blocks.len(), jumps), 0)?.summarise(&depth)?;
        let effect = summaries.between(0, blocks.len() - 1)?.ok_or("the function never returns")?;
        let after_second = summaries.exit(1)?.ok_or("the block is dead")?;
        println!(
            "{name} leaves {} words; after its second block there are {}",
            effect.of(&"stack"),
            after_second.of(&"stack")
        );
        effects.push(effect);
    }
    Ok(())
}
