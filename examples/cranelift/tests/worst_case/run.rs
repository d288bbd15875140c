//! Runs a function in Cranelift's interpreter, one instruction at a time, and holds it to what was claimed.
//! The loops that it watches are those of Cranelift's own analysis.

use std::collections::HashMap;

use cranelift_codegen::data_value::DataValue;
use cranelift_codegen::dominator_tree::DominatorTree;
use cranelift_codegen::flowgraph::ControlFlowGraph;
use cranelift_codegen::ir::{Block, Function, StackSlot, Value};
use cranelift_codegen::loop_analysis::LoopAnalysis;
use cranelift_interpreter::address::AddressSize;
use cranelift_interpreter::environment::FunctionStore;
use cranelift_interpreter::instruction::DfgInstructionContext;
use cranelift_interpreter::interpreter::InterpreterState;
use cranelift_interpreter::state::State;
use cranelift_interpreter::step::{ControlFlow, step};
use cranelift_interpreter::value::DataValueExt;
use semipath::affine::{Induction, Linear, TripCount};
use semipath_cranelift::worst_case::Symbol;

const FUEL: u64 = 1000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum End {
    Return,
    Trap,
    OutOfFuel,
}

pub struct Run {
    pub end: End,
    /// With those of its callees.
    pub instructions: u64,
    /// The greatest value that each symbol took.
    pub symbols: HashMap<Symbol, u64>,
    /// The trip count and the actual rounds of each loop that was left by a branch.
    pub finished: Vec<(Option<TripCount>, u64)>,
}

/// A loop that the run is in.
struct Visit<'a> {
    claim: &'a Induction<Block>,
    rounds: u64,
    most: u64,
    /// Each induction variable with its start and its step.
    counters: Vec<(Value, u64, u64)>,
}

pub fn run<'a>(
    function: &'a Function,
    callees: &'a [Function],
    claims: &[Induction<Block>],
    argument: i32,
) -> Run {
    let mut store = FunctionStore::default();
    for callee in callees {
        store.add(callee.name.to_string(), callee);
    }
    let mut state = InterpreterState::default().with_function_store(store);
    call(&mut state, function, claims, &[DataValue::I32(argument)]).0
}

fn call<'a>(
    state: &mut InterpreterState<'a>,
    function: &'a Function,
    claims: &[Induction<Block>],
    arguments: &[DataValue],
) -> (Run, Vec<DataValue>) {
    let (dfg, layout) = (&function.dfg, &function.layout);
    let cfg = ControlFlowGraph::with_function(function);
    let mut loops = LoopAnalysis::new();
    loops.compute(function, &cfg, &DominatorTree::with_function(function, &cfg));

    let mut run =
        Run { end: End::OutOfFuel, instructions: 0, symbols: HashMap::new(), finished: Vec::new() };
    let mut results = Vec::new();
    let mut visits: Vec<Visit> = Vec::new();
    let entry = layout.entry_block().unwrap();
    state.push_frame(function);
    state.current_frame_mut().set_all(dfg.block_params(entry), arguments.to_vec());
    let mut next = layout.first_inst(entry);
    while run.end == End::OutOfFuel && run.instructions < FUEL {
        let inst = next.unwrap();
        next = layout.next_inst(inst);
        run.instructions += 1;
        match step(state, DfgInstructionContext::new(inst, dfg)).unwrap() {
            ControlFlow::Continue => {}
            ControlFlow::Assign(values) => {
                state.current_frame_mut().set_all(dfg.inst_results(inst), values.to_vec());
            }
            ControlFlow::ContinueAt(block, values) => {
                state.current_frame_mut().set_all(dfg.block_params(block), values.to_vec());
                next = layout.first_inst(block);
                let is_left = |visit: &mut Visit| {
                    !loops.is_in_loop(block, loops.is_loop_header(visit.claim.header).unwrap())
                };
                while let Some(visit) = visits.pop_if(is_left) {
                    if let Some(TripCount::Exactly(rounds)) = visit.claim.trip_count {
                        assert_eq!(visit.rounds, rounds, "{:?}\n{function}", visit.claim);
                    }
                    run.finished.push((visit.claim.trip_count.clone(), visit.rounds));
                }
                if let Some(visit) = visits.last_mut().filter(|visit| visit.claim.header == block) {
                    visit.go_round(state);
                    run.note(Symbol::Rounds(block), visit.rounds);
                } else if let Some(claim) = claims.iter().find(|claim| claim.header == block) {
                    visits.push(Visit::new(state, claim));
                }
            }
            ControlFlow::Call(callee, arguments) => {
                let (inner, values) = call(state, callee, &[], &arguments);
                let mut names = dfg.ext_funcs.iter();
                let name = callee.name.to_string();
                let found = names.find(|(_, it)| it.name.display(None).to_string() == name);
                run.note(Symbol::Callee(found.unwrap().0), inner.instructions);
                run.instructions += inner.instructions;
                if inner.end != End::Return {
                    run.end = inner.end;
                    break;
                }
                state.current_frame_mut().set_all(dfg.inst_results(inst), values);
            }
            ControlFlow::Return(values) => {
                results = values.to_vec();
                run.end = End::Return;
            }
            ControlFlow::Trap(_) => run.end = End::Trap,
            ControlFlow::ReturnCall(..) => unreachable!("no test runs a tail call"),
        }
    }
    state.pop_frame();
    (run, results)
}

impl Run {
    fn note(&mut self, symbol: Symbol, value: u64) {
        let most = self.symbols.entry(symbol).or_default();
        *most = value.max(*most);
    }
}

impl<'a> Visit<'a> {
    fn new(state: &InterpreterState, claim: &'a Induction<Block>) -> Self {
        let most = match &claim.trip_count {
            Some(TripCount::Exactly(rounds) | TripCount::AtMost(rounds)) => *rounds,
            Some(TripCount::Symbolic { most, bits }) => low_bits(evaluate(state, most), *bits),
            _ => u64::MAX,
        };
        let counter = |(variable, step): &(u32, Linear)| {
            (Value::from_u32(*variable), read(state, *variable), evaluate(state, step))
        };
        Self { claim, rounds: 0, most, counters: claim.steps.iter().map(counter).collect() }
    }

    fn go_round(&mut self, state: &InterpreterState) {
        let function = state.get_current_function();
        self.rounds += 1;
        assert!(self.rounds <= self.most, "{:?}\n{function}", self.claim);
        for &(value, start, step) in &self.counters {
            let expected = start.wrapping_add(step.wrapping_mul(self.rounds));
            let expected = low_bits(expected, function.dfg.value_type(value).bits());
            assert_eq!(read(state, value.as_u32()), expected, "{:?}\n{function}", self.claim);
        }
    }
}

fn low_bits(number: u64, bits: u32) -> u64 {
    number & (u64::MAX >> (64 - bits))
}

fn evaluate(state: &InterpreterState, expression: &Linear) -> u64 {
    let term = |(variable, factor): (u32, i64)| read(state, variable).wrapping_mul(factor as u64);
    expression.terms().map(term).fold(expression.constant() as u64, u64::wrapping_add)
}

fn read(state: &InterpreterState, variable: u32) -> u64 {
    let value = match variable.checked_sub(state.get_current_function().dfg.num_values() as u32) {
        Some(slot) => {
            let address = state.stack_address(AddressSize::_64, StackSlot::from_u32(slot), 0);
            DataValue::try_from(address.unwrap()).unwrap()
        }
        None => state.current_frame().get(Value::from_u32(variable)).clone(),
    };
    value.into_int_unsigned().unwrap() as u64
}
