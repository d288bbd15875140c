//! semipath inside Cranelift. This file is the glue for dataflow, and [`worst_case`] is that for loops.

mod integers;
pub mod report;
pub mod stack;
mod steps;
pub mod worst_case;

use cranelift_codegen::flowgraph::ControlFlowGraph;
use cranelift_codegen::ir::{Block, Function, Inst, Value};
use semipath::algebras::{Changes, Interval};
use semipath::dataflow::Access::{Read, Write};
use semipath::dataflow::{self, ControlFlow, CounterRanges, Sets, Side};
use semipath::graph::Successors;

use crate::stack::Stack;

pub type Result<T> = std::result::Result<T, semipath::Error<Block>>;

/// Analyses Cranelift's own graph, once for everything below.
pub fn control_flow(function: &Function, entry: Block) -> Result<ControlFlow<Block>> {
    let cfg = ControlFlowGraph::with_function(function);
    ControlFlow::new(&Successors::new(&function.layout, |block| cfg.succ_iter(block)), entry)
}

/// The SSA values that are live at the ends of each block. A branch reads the arguments that it passes,
/// and a block defines its parameters.
pub fn live_values(function: &Function, flow: &ControlFlow<Block>) -> Result<Sets<Block, Value>> {
    let (dfg, layout) = (&function.dfg, &function.layout);
    let define = |values: &[Value]| Vec::from_iter(values.iter().copied().map(Write));
    let reads = |inst| dfg.inst_values(inst).map(|value| Read(dfg.resolve_aliases(value)));
    let accesses = |inst| reads(inst).chain(define(dfg.inst_results(inst)));
    dataflow::liveness(flow, |block| {
        define(dfg.block_params(block))
            .into_iter()
            .chain(layout.block_insts(block).flat_map(accesses))
    })
}

/// The stores to the stack whose bytes no load can see.
pub fn dead_stores(function: &Function, flow: &ControlFlow<Block>) -> Result<Vec<Inst>> {
    let (stack, insts) = (Stack::new(function), |block| function.layout.block_insts(block));
    let live =
        dataflow::liveness(flow, |block| insts(block).flat_map(|inst| stack.accesses(inst)))?;
    let mut dead = Vec::new();
    live.cursor(insts, |_, inst, live| live.step_back(stack.accesses(inst))).visit(
        |_, inst, side, live| {
            let is_unseen = stack
                .accesses(inst)
                .map(|access| matches!(access, Write(byte) if !live.contains(byte)));
            dead.extend(
                (side == Side::After && is_unseen.reduce(|a, b| a && b) == Some(true))
                    .then_some(inst),
            );
        },
    )?;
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
