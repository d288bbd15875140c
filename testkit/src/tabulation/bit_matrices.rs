//! Bit-matrix summaries, callees first; then bit sets, callers first.

use super::program::{Function, Program, RETURNED, Statement::*};
use super::{Solution, get, put};
use std::{iter::from_fn, mem::replace, mem::take};

/// A set of a function's inputs is a word: bit k is variable k, and the last bit the sources.
const SOURCES: u64 = 1 << 63;

fn ones(mut word: u64) -> impl Iterator<Item = usize> {
    from_fn(move || (word != 0).then(|| (word.trailing_zeros() as usize, word &= word - 1).0))
}

/// Adds `from` to `into`; true if that grew.
fn join(into: &mut [u64], from: &[u64]) -> bool {
    into.iter_mut().zip(from).fold(0, |new, (a, b)| new | b & !replace(a, *a | b)) != 0
}

/// The unseen nodes that `roots` reach, in postorder.
fn search<'a>(roots: &[usize], to: impl Fn(usize) -> &'a [usize], seen: &mut [bool]) -> Vec<usize> {
    let (mut order, mut stack) = (vec![], Vec::from_iter(roots.iter().map(|&n| (n, false))));
    while let Some((node, finished)) = stack.pop() {
        if finished {
            order.push(node);
        } else if !replace(&mut seen[node], true) {
            stack.push((node, true));
            stack.extend(to(node).iter().map(|&n| (n, false)));
        }
    }
    order
}

fn reverse_postorder(Function { blocks, start, .. }: &Function) -> Vec<usize> {
    // Going backward, the start does not reach the blocks that cannot return.
    let roots = Vec::from_iter((0..blocks.len()).filter(|&b| blocks[b].reached).chain([*start]));
    let order = search(&roots, |b| &blocks[b].next, &mut vec![false; blocks.len()]);
    order.into_iter().rev().collect()
}

/// Visits the dirty nodes in order, again and again, until none is left.
fn sweep(order: &[usize], dirty: &mut [bool], mut visit: impl FnMut(usize, &mut [bool])) {
    while order.iter().any(|&node| dirty[node]) {
        order.iter().for_each(|&node| _ = take(&mut dirty[node]).then(|| visit(node, dirty)));
    }
}

/// Solves one function; `states` has an equal share for the start of each block.
fn flow(f: &Function, order: &[usize], states: &mut [u64], mut run: impl FnMut(usize, &mut [u64])) {
    let width = states.len() / f.blocks.len();
    let mut state = vec![0; width];
    sweep(order, &mut vec![true; f.blocks.len()], |b, dirty| {
        state.copy_from_slice(&states[b * width..][..width]);
        run(b, &mut state);
        f.blocks[b].next.iter().for_each(|&n| dirty[n] |= join(&mut states[n * width..], &state));
    });
}

/// For each output of a function, the inputs that reach it. A state has a word for each variable.
fn summarize(program: &Program, f: usize, order: &[usize], summaries: &[Vec<u64>]) -> Vec<u64> {
    let (function, first_local) = (&program.functions[f], program.first_local);
    let interface = first_local + function.parameters;
    assert!(interface < 64, "too many globals and parameters");
    let outputs = if program.backward { 1..interface } else { RETURNED..first_local };
    let (mut inputs, mut summary) = ([SOURCES; 64], vec![0; interface]);
    let mut states = vec![0; function.blocks.len() * function.variables];
    (0..interface).for_each(|x| states[function.start * function.variables + x] = 1 << x);
    flow(function, order, &mut states, |b, state| {
        function.blocks[b].code.iter().for_each(|statement| match statement {
            Assign(x, operands) => state[*x] = operands.iter().fold(0, |set, &y| set | state[y]),
            Unassign(x, operands) => {
                let set = take(&mut state[*x]);
                operands.iter().for_each(|&y| state[y] |= set);
            }
            Source(x) => state[*x] = SOURCES,
            Sink(_) => {}
            Call(call) => {
                inputs[..summaries[call.callees[0]].len()].fill(0);
                call.inputs.iter().for_each(|&(x, k)| inputs[k] = state[x]);
                inputs[1..first_local].swap_with_slice(&mut state[1..first_local]);
                call.result.iter().for_each(|&x| state[x] = 0);
                for callee in call.callees.iter().map(|&g| &summaries[g]) {
                    let image = |k: usize| ones(callee[k]).fold(0, |set, i| set | inputs[i]);
                    (1..first_local).for_each(|x| state[x] |= image(x));
                    call.outputs.iter().for_each(|&(x, k)| state[x] |= image(k));
                }
            }
        });
        if b == function.end {
            summary[outputs.clone()].copy_from_slice(&state[outputs.clone()]);
        }
    });
    summary
}

pub fn solve(program: &Program) -> Solution {
    let Program { functions, first_local, backward } = program;
    let (count, globals) = (functions.len(), (1 << first_local) - 2);
    let orders = Vec::from_iter(functions.iter().map(reverse_postorder));
    let (mut callees, mut callers) = (vec![Vec::new(); count], vec![Vec::new(); count]);
    for ([f, ..], statement) in program.statements() {
        let Call(call) = statement else { continue };
        callees[f].extend(&call.callees);
        call.callees.iter().for_each(|&g| callers[g].push(f));
    }
    // Kosaraju's strong components, callees first, each in postorder.
    let order = search(&Vec::from_iter(0..count), |f| &callers[f], &mut vec![false; count]);
    let placed = &mut vec![false; count];
    let components = order.iter().rev().map(|&f| search(&[f], |g| &callees[g], placed));
    let components = Vec::from_iter(components);

    let empty = |function: &Function| vec![0; first_local + function.parameters];
    let mut summaries = Vec::from_iter(functions.iter().map(empty));
    let mut dirty = Vec::from_iter(callers.iter().map(|callers| !callers.is_empty()));
    for component in &components {
        sweep(component, &mut dirty, |f, dirty| {
            let summary = summarize(program, f, &orders[f], &summaries);
            if join(&mut summaries[f], &summary) {
                callers[f].iter().for_each(|&g| dirty[g] = !callers[g].is_empty());
            }
        });
    }

    // `entered` has the inputs that hold at some call of each function.
    let (mut entered, mut solution) = (vec![0; count], Solution::empty(program));
    let mut visit = |f: usize, dirty: &mut [bool]| {
        let (function, facts) = (&functions[f], &mut solution.facts[f]);
        let (words, mut states) = (function.variables.div_ceil(64), vec![0; facts.len()]);
        states[function.start * words] = entered[f];
        flow(function, &orders[f], &mut states, |b, set| {
            for (at, statement) in function.blocks[b].code.iter().enumerate() {
                match statement {
                    Assign(x, operands) => put(set, *x, operands.iter().any(|&y| get(set, y))),
                    Unassign(x, operands) if get(set, *x) => {
                        put(set, *x, false);
                        operands.iter().for_each(|&y| put(set, y, true));
                    }
                    Source(x) => put(set, *x, true),
                    Sink(x) if get(set, *x) => _ = solution.tainted_sinks.insert([f, b, at]),
                    Unassign(..) | Sink(_) => {}
                    Call(call) => {
                        let inputs = call.inputs.iter().filter(|pair| get(set, pair.0));
                        let inputs = inputs.fold(set[0] & globals, |s, pair| s | 1 << pair.1);
                        set[0] &= !globals;
                        call.result.iter().for_each(|&x| put(set, x, false));
                        for &g in &call.callees {
                            dirty[g] |= join(&mut entered[g..], &[inputs]);
                            let holds = |k: usize| summaries[g][k] & (inputs | SOURCES) != 0;
                            (1..*first_local).for_each(|x| set[0] |= u64::from(holds(x)) << x);
                            let outputs = call.outputs.iter().filter(|pair| holds(pair.1));
                            outputs.for_each(|pair| put(set, pair.0, true));
                        }
                    }
                }
            }
            facts[b * words..][..words].copy_from_slice(set);
        });
        *facts = if *backward { take(facts) } else { states };
    };
    dirty.fill(true);
    for mut component in components.into_iter().rev() {
        component.reverse();
        sweep(&component, &mut dirty, &mut visit);
    }
    solution
}
