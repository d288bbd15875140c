//! semipath inside Cranelift. This file is all the glue.

pub mod stack;

use std::collections::HashSet;

use cranelift_codegen::flowgraph::ControlFlowGraph;
use cranelift_codegen::ir::{Block, Function, Inst};
use semipath::algebras::{Changes, Interval};
use semipath::dataflow::{self, Access, ControlFlow, CounterRanges};
use semipath::graph::Successors;

use crate::stack::Stack;

pub type Result<T> = std::result::Result<T, semipath::Error<Block>>;

/// Analyses Cranelift's own graph, once for everything below.
pub fn control_flow(function: &Function, entry: Block) -> Result<ControlFlow<Block>> {
    let cfg = ControlFlowGraph::with_function(function);
    ControlFlow::new(&Successors::new(&function.layout, |block| cfg.succ_iter(block)), entry)
}

/// The stores to the stack whose bytes no load can see.
pub fn dead_stores(function: &Function, flow: &ControlFlow<Block>) -> Result<Vec<Inst>> {
    let stack = Stack::new(function);
    let live = dataflow::liveness(flow, |block| {
        function.layout.block_insts(block).flat_map(|inst| stack.accesses(inst))
    })?;
    let mut dead = Vec::new();
    for block in &function.layout {
        let mut bytes: HashSet<_> = live.exit(block)?.collect();
        for inst in function.layout.block_insts(block).rev() {
            let mut is_needed = None;
            for access in stack.accesses(inst) {
                match access {
                    Access::Read(byte) => _ = bytes.insert(byte),
                    Access::Write(byte) => *is_needed.get_or_insert(false) |= bytes.remove(&byte),
                }
            }
            dead.extend((is_needed == Some(false)).then_some(inst));
        }
    }
    Ok(dead)
}

/// How many stores a call runs before it returns, if it can.
pub fn stores_per_call(function: &Function, flow: &ControlFlow<Block>) -> Result<Option<Interval>> {
    let opcodes =
        |block| function.layout.block_insts(block).map(|inst| function.dfg.insts[inst].opcode());
    let stores = CounterRanges::new(|block| {
        Changes::by((), opcodes(block).filter(|opcode| opcode.can_store()).count() as i64)
    });
    let at_exits = flow.analyse(&stores)?.exit;
    let returns =
        at_exits.iter().filter(|&(block, _)| opcodes(block).any(|opcode| opcode.is_return()));
    Ok(returns
        .filter_map(|(_, changes)| changes.clone())
        .reduce(|a, b| a.or(&b))
        .map(|changes| changes.of(&())))
}
