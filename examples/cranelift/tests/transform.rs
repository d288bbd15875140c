//! Cranelift judges the result: its dominators and loops, its verifier and its interpreter.

use std::fmt::Write;

use cranelift_codegen::data_value::DataValue;
use cranelift_codegen::dominator_tree::DominatorTree;
use cranelift_codegen::flowgraph::ControlFlowGraph;
use cranelift_codegen::ir::{Block, Function, Value, ValueDef};
use cranelift_codegen::loop_analysis::LoopAnalysis;
use cranelift_codegen::settings::{Flags, builder};
use cranelift_interpreter::environment::FunctionStore;
use cranelift_interpreter::interpreter::{Interpreter, InterpreterState};
use cranelift_interpreter::step::ControlFlow as Outcome;
use semipath::graph::{Successors, dominators, loop_forest};
use semipath_cranelift::{control_flow, dead_stores, live_values, stores_per_call};

fn run(function: &Function, argument: i32) -> Vec<DataValue> {
    let state = InterpreterState::default().with_function_store(FunctionStore::from(function));
    match Interpreter::new(state)
        .call_by_name(&function.name.to_string(), &[DataValue::I32(argument)])
        .unwrap()
    {
        Outcome::Return(values) => values.to_vec(),
        other => panic!("{other:?}"),
    }
}

/// Cranelift knows only natural loops, so it is a judge of the reducible ones.
fn check_loops(function: &Function, cfg: &ControlFlowGraph, dominators: &DominatorTree) {
    let mut theirs = LoopAnalysis::new();
    theirs.compute(function, cfg, dominators);
    let graph = Successors::new(&function.layout, |block| cfg.succ_iter(block));
    let ours = loop_forest(&graph, function.layout.entry_block().unwrap()).unwrap();
    let loops = ours.loops();
    assert!(
        loops.iter().all(|it| !it.is_reducible || theirs.is_loop_header(it.header).is_some()),
        "{function}"
    );
    if loops.iter().all(|it| it.is_reducible) {
        for block in function.layout.blocks().filter(|&block| dominators.is_reachable(block)) {
            let header = theirs.innermost_loop(block).map(|it| theirs.loop_header(it));
            assert_eq!(ours.innermost(block), Ok(header), "{function}");
            assert_eq!(ours.depth(block), Ok(theirs.loop_level(block).level()), "{function}");
        }
    }
}

/// Whether a path from `start` meets a use of `value` before the block that defines it.
fn is_live(function: &Function, cfg: &ControlFlowGraph, start: Block, value: Value) -> bool {
    let (dfg, layout) = (&function.dfg, &function.layout);
    let home = match dfg.value_def(value) {
        ValueDef::Param(block, _) => Some(block),
        definition => layout.inst_block(definition.unwrap_inst()),
    };
    let (mut seen, mut stack) = (Vec::from_iter(home), vec![start]);
    while let Some(block) = stack.pop() {
        if !seen.contains(&block) {
            if layout
                .block_insts(block)
                .flat_map(|inst| dfg.inst_values(inst))
                .any(|it| dfg.resolve_aliases(it) == value)
            {
                return true;
            }
            seen.push(block);
            stack.extend(cfg.succ_iter(block));
        }
    }
    false
}

/// Returns the number of stores that were removed.
fn check(before: &Function) -> usize {
    let entry = before.layout.entry_block().unwrap();
    let cfg = ControlFlowGraph::with_function(before);
    let theirs = DominatorTree::with_function(before, &cfg);
    let ours =
        dominators(&Successors::new(&before.layout, |block| cfg.succ_iter(block)), entry).unwrap();
    assert!(
        before.layout.blocks().all(|block| ours.immediate(block) == Ok(theirs.idom(block))),
        "{before}"
    );

    check_loops(before, &cfg, &theirs);

    let flow = control_flow(before, entry).unwrap();
    let live = live_values(before, &flow).unwrap();
    for (block, value) in before
        .layout
        .blocks()
        .flat_map(|block| before.dfg.values().map(move |value| (block, value)))
    {
        assert_eq!(
            live.entry_has(block, value),
            Ok(is_live(before, &cfg, block, value)),
            "{before}"
        );
    }
    let dead = dead_stores(before, &flow).unwrap();
    let mut after = before.clone();
    dead.iter().for_each(|&store| after.layout.remove_inst(store));
    cranelift_codegen::verify_function(&after, &Flags::new(builder())).unwrap();
    assert!(
        (0..12).all(|argument| run(before, argument) == run(&after, argument)),
        "{before}{after}"
    );
    dead.len()
}

#[test]
fn the_samples_lose_exactly_their_dead_stores() {
    let samples = cranelift_reader::parse_functions(include_str!("../clif/samples.clif")).unwrap();
    assert_eq!(samples.iter().map(check).collect::<Vec<_>>(), [2, 0]);
    assert_eq!(run(&samples[0], 10), [DataValue::I32(55)]);
    let stores = |function| {
        stores_per_call(
            function,
            &control_flow(function, function.layout.entry_block().unwrap()).unwrap(),
        )
    };
    assert_eq!(
        samples
            .iter()
            .map(|function| stores(function).unwrap().unwrap().to_string())
            .collect::<Vec<_>>(),
        ["at least 2", "exactly 3"]
    );
}

/// Blocks that mix a hash with overlapping loads and stores, and jump anywhere until fuel runs out.
fn random_function(rng: &mut fastrand::Rng) -> String {
    let blocks = rng.u32(1..9);
    let mut text = "function %random(i32) -> i32 {\nss0 = explicit_slot 12\nblock0(v0: i32):\nv1 = stack_addr.i64 ss0\nv2 = iconst.i32 1\nv3 = iconst.i32 20\n".to_owned();
    text += "store v0, v1\nstore v2, v1+4\nstore v3, v1+8\njump block1(v0, v3)\n";
    for block in 1..=blocks {
        let (mut hash, fuel) = (100 * block, 100 * block + 90);
        writeln!(text, "block{block}(v{hash}: i32, v{fuel}: i32):").unwrap();
        for _ in 0..rng.u32(0..4) {
            let offset = 2 * rng.u32(0..5);
            if rng.u32(0..3) > 0 {
                writeln!(text, "store v{hash}, v1+{offset}").unwrap();
            } else {
                writeln!(
                    text,
                    "v{0} = load.i32 v1+{offset}\nv{1} = imul v{0}, v3\nv{2} = bxor v{1}, v{hash}",
                    hash + 1,
                    hash + 2,
                    hash + 3
                )
                .unwrap();
                hash += 3;
            }
        }
        let [left, mixed, bit, branch] = [1, 2, 3, 4].map(|offset| fuel + offset);
        let [first, second] =
            [(); 2].map(|()| format!("block{}(v{mixed}, v{left})", rng.u32(1..=blocks)));
        writeln!(text, "v{left} = isub v{fuel}, v2\nv{mixed} = iadd v{hash}, v{left}\nbrif v{left}, block{branch}, block99(v{mixed})").unwrap();
        writeln!(
            text,
            "block{branch}:\nv{bit} = band v{mixed}, v2\nbrif v{bit}, {first}, {second}"
        )
        .unwrap();
    }
    text + "block99(v99: i32):\nreturn v99\n}"
}

#[test]
fn random_functions_keep_their_results() {
    let mut rng = fastrand::Rng::with_seed(1);
    let removed: usize = (0..200)
        .map(|_| check(&cranelift_reader::parse_functions(&random_function(&mut rng)).unwrap()[0]))
        .sum();
    assert!(removed > 200, "only {removed} stores were removed");
}
