//! The tabulation of Reps, Horwitz and Sagiv, with hash tables as in Heros and Phasar.

use super::program::{CallSite, Program, Statement::*};
use super::{Solution, put};
use rustc_hash::{FxHashMap, FxHashSet};

/// The context of the facts that arise inside a function: they return to every call of it.
const ZERO: usize = u16::MAX as usize;

pub fn solve(program: &Program) -> Solution {
    let Program { functions, first_local, backward } = program;
    let global = |fact: usize| (1..*first_local).contains(&fact).then_some(fact);
    let (mut solution, mut path_edges) = (Solution::empty(program), FxHashSet::default());
    // Both by function and context, which is the fact at the function's start.
    let mut incoming = FxHashMap::<_, Vec<(usize, [usize; 3], &CallSite)>>::default();
    let mut end_summaries = FxHashMap::<_, Vec<usize>>::default();
    let mut propagate = |work: &mut Vec<_>, context, [f, b, at]: [usize; 3], fact| {
        let edge = [context, f, b, at, fact].map(|n| u16::try_from(n).expect("a 16-bit number"));
        work.extend(path_edges.insert(edge).then_some(edge));
    };
    let in_caller = |call: &CallSite, fact, visit: &mut dyn FnMut(usize)| {
        let copies = call.outputs.iter().filter(|pair| pair.1 == fact).map(|pair| pair.0);
        copies.chain(global(fact)).for_each(visit)
    };

    let work = &mut Vec::new();
    for ([f, b, at], statement) in program.statements() {
        match statement {
            Source(x) => propagate(work, ZERO, [f, b, at + 1], *x),
            Call(call) => call.callees.iter().for_each(|&g| {
                incoming.entry((g, ZERO)).or_default().push((ZERO, [f, b, at + 1], call))
            }),
            _ => {}
        }
    }
    while let Some(edge) = work.pop() {
        let [context, f, b, at, fact] = edge.map(usize::from);
        let (block, after) = (&functions[f].blocks[b], [f, b, at + 1]);
        if at == if *backward { block.code.len() } else { 0 } {
            put(&mut solution.facts[f][b * functions[f].variables.div_ceil(64)..], fact, true);
        }
        let mut pass = |fact| propagate(work, context, after, fact);
        match block.code.get(at) {
            Some(Assign(x, operands)) => {
                (fact != *x).then(|| pass(fact));
                operands.contains(&fact).then(|| pass(*x));
            }
            Some(Unassign(x, operands)) if fact == *x => operands.iter().copied().for_each(pass),
            Some(Source(x)) if fact == *x => {}
            Some(Sink(x)) if fact == *x => {
                solution.tainted_sinks.insert([f, b, at]);
                pass(fact);
            }
            Some(Unassign(..) | Source(_) | Sink(_)) => pass(fact),
            Some(Call(call)) => {
                (global(fact).is_none() && Some(fact) != call.result).then(|| pass(fact));
                let copies = call.inputs.iter().filter(|pair| pair.0 == fact).map(|pair| pair.1);
                for inner in copies.chain(global(fact)) {
                    for &g in &call.callees {
                        propagate(work, inner, [g, functions[g].start, 0], inner);
                        incoming.entry((g, inner)).or_default().push((context, after, call));
                        for &end in end_summaries.get(&(g, inner)).into_iter().flatten() {
                            in_caller(call, end, &mut |x| propagate(work, context, after, x));
                        }
                    }
                }
            }
            None => {
                block.next.iter().for_each(|&n| propagate(work, context, [f, n, 0], fact));
                if b == functions[f].end {
                    end_summaries.entry((f, context)).or_default().push(fact);
                    for &(outer, after, call) in incoming.get(&(f, context)).into_iter().flatten() {
                        in_caller(call, fact, &mut |x| propagate(work, outer, after, x));
                    }
                }
            }
        }
    }
    solution
}
