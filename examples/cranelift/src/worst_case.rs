//! The trip counts of a function's loops, and the most instructions that it can run.

use std::collections::HashMap;

use cranelift_codegen::ir::{Block, Function};
use semipath::affine::{self, Induction, Linear, Transformer, TripCount};
use semipath::graph::{Successors, loop_forest};
use semipath::loops::{Bound, Costs, Formula};

use crate::Result;
use crate::integers::Integers;
pub use crate::steps::Symbol;
use crate::steps::{Step, Steps, jumps, successors};

/// What is known of each loop, inner loops first. A trap may end a loop before its exact trip count.
///
/// An irreducible loop is an error.
pub fn trip_counts(function: &Function, entry: Block) -> Result<Vec<Induction<Block>>> {
    let graph = Successors::new(&function.layout, |block| successors(function, block));
    let forest = loop_forest(&graph, entry)?;
    let integers = Integers::new(function, forest.weak_topological_order());

    // Two edges to one block may differ in their arguments, so each is known by its place in its branch.
    let mut edges = Vec::new();
    let mut ways_in: HashMap<Block, Vec<_>> = HashMap::new();
    for block in &function.layout {
        for (place, &jump) in jumps(function, block).iter().enumerate() {
            edges.push((jump, place));
            let target = jump.block(&function.dfg.value_lists);
            if forest.innermost(target)? == Some(target) && !forest.contains(target, block)? {
                ways_in.entry(target).or_default().push(jump);
            }
        }
    }
    let mut loops = affine::induction(
        &graph,
        entry,
        |block| integers.block(block),
        |edge| Some(Transformer::assign(integers.arguments(edges[edge.index].0))),
        |edge| integers.condition(edge.from, edges[edge.index].1),
    )?;

    // `n - i` says less than `n`, if `i` always starts at 0.
    for induction in &mut loops {
        if let Some(TripCount::Symbolic { most, .. }) = &mut induction.trip_count
            && let [jump] = ways_in[&induction.header][..]
        {
            *most = substitute(most, &integers.arguments(jump).collect());
        }
    }
    Ok(loops)
}

fn substitute(expression: &Linear, values: &HashMap<u32, Option<Linear>>) -> Linear {
    let mut sum = Linear::from(expression.constant());
    for (variable, coefficient) in expression.terms() {
        let value = values.get(&variable).cloned().flatten();
        sum = sum + value.unwrap_or(Linear::variable(variable)) * coefficient;
    }
    sum
}

/// The most instructions that a call of `function` runs until it returns or traps, given its [`trip_counts`].
///
/// A number past `u64::MAX` is an error.
pub fn worst_case(
    function: &Function,
    entry: Block,
    loops: &[Induction<Block>],
) -> Result<Formula<Symbol>> {
    let bounds: HashMap<Block, Bound> = loops.iter().map(|it| (it.header, it.bound())).collect();
    let is_unbounded = |header| bounds[&header].most.is_none();
    let steps = Steps::new(function, entry, is_unbounded)?;
    let graph = Successors::new(steps.all(), |step| steps.after(step));

    let cost = |step| match step {
        Step::Block(block) => function.layout.block_insts(block).count() as u64,
        Step::InCallee(_) => 1,
        Step::Call(..) | Step::End => 0,
    };
    let bound = |header| match header {
        Step::Block(block) => bounds[&block],
        _ => Bound::NONE,
    };
    let symbol = |header| match header {
        Step::Block(block) if is_unbounded(block) => Some(Symbol::Rounds(block)),
        Step::Call(_, callee) => Some(callee),
        _ => None,
    };
    let formula = Costs::new(&graph, Step::Block(entry), cost, bound)
        .and_then(|costs| costs.worst_formula(symbol))
        .map_err(|error| error.map_vertices(|step| step.block().unwrap_or(entry)))?;
    Ok(formula.finite().expect("each loop has a bound or a symbol, and each step leads to the end"))
}
