//! Loading a program, cutting it down to the reached code, and reversing it for liveness.

use Statement::*;
use rustc_hash::FxHashMap;
use serde_json::Value;
use std::mem::swap;

/// Variables are renumbered: `RETURNED`, the globals, the parameters, the other locals.
pub const RETURNED: usize = 0;
pub const FIRST_GLOBAL_IN_FILE: usize = 10_000;

#[derive(Clone, Debug)]
pub enum Statement {
    Assign(usize, Vec<usize>),
    /// An assignment run backwards: the target hands its fact to the operands.
    Unassign(usize, Vec<usize>),
    Source(usize),
    Sink(usize),
    Call(Box<CallSite>),
}

#[derive(Clone, Debug)]
pub struct CallSite {
    pub callees: Vec<usize>,
    pub result: Option<usize>,
    /// Pairs (the caller's variable, the callee's) copied on the way in, and on the way out.
    pub inputs: Vec<(usize, usize)>,
    pub outputs: Vec<(usize, usize)>,
}

#[derive(Clone, Debug, Default)]
pub struct Block {
    pub code: Vec<Statement>,
    pub next: Vec<usize>,
    pub reached: bool,
}

#[derive(Clone, Debug)]
pub struct Function {
    pub name: String,
    pub parameters: usize,
    pub variables: usize,
    pub exported: bool,
    pub blocks: Vec<Block>,
    pub start: usize,
    /// An added, empty block: a `return` assigns `RETURNED` and jumps here.
    pub end: usize,
}

#[derive(Clone, Debug)]
pub struct Program {
    pub functions: Vec<Function>,
    pub first_local: usize,
    pub backward: bool,
}

fn number(value: &Value) -> Option<usize> {
    value.as_u64().map(|n| n as usize)
}

fn list(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().into_iter().flatten()
}

fn largest(value: &Value) -> Option<usize> {
    number(value).max(list(value).filter_map(largest).max())
}

impl Program {
    pub fn parse(text: &str) -> Self {
        let lines: Vec<Value> = text.lines().map(|line| line.parse().expect("JSON")).collect();
        let ids: FxHashMap<_, _> = lines.iter().map(|f| &f["name"]).zip(0..).collect();
        let global = |id: usize| Some(id.checked_sub(FIRST_GLOBAL_IN_FILE)? + 1);
        let blocks = lines.iter().flat_map(|f| list(&f["blocks"]));
        let last = blocks.filter_map(|b| largest(&b["code"]).max(number(&b["return"]))).max();
        let first_local = last.and_then(global).unwrap_or(RETURNED) + 1;
        let variable = |v: &Value| number(v).map(|id| global(id).unwrap_or(first_local + id));
        let statement = |s: &Value| match (s[0].as_str(), variable(&s[1])) {
            (Some("assign"), Some(x)) => Assign(x, list(&s[2]).filter_map(variable).collect()),
            (Some("source"), Some(x)) => Source(x),
            (Some("sink"), Some(x)) => Sink(x),
            (Some("call"), result) => {
                let callees = list(&s[2]).map(|name| ids[name]).collect();
                let arguments = list(&s[3]).zip(first_local..);
                let inputs = arguments.filter_map(|(x, k)| Some((variable(x)?, k))).collect();
                let outputs = result.iter().map(|&x| (x, RETURNED)).collect();
                Call(Box::new(CallSite { callees, result, inputs, outputs }))
            }
            _ => panic!("not a statement: {s}"),
        };
        let function = |f: &Value| {
            let end = list(&f["blocks"]).count();
            let mut blocks = vec![Block::default(); end + 1];
            for (block, b) in blocks.iter_mut().zip(list(&f["blocks"])) {
                block.code = list(&b["code"]).map(statement).collect();
                block.next = list(&b["next"]).filter_map(number).collect();
                if let Some(value) = b.get("return") {
                    block.code.push(Assign(RETURNED, variable(value).into_iter().collect()));
                    block.next.push(end);
                }
            }
            let name = f["name"].as_str().expect("a name").to_owned();
            let [parameters, locals] = ["parameters", "variables"].map(|k| number(&f[k]).expect(k));
            let (variables, exported) = (first_local + locals, f["exported"] == true);
            Function { name, parameters, variables, exported, blocks, start: 0, end }
        };
        Program { functions: lines.iter().map(function).collect(), first_local, backward: false }
    }

    /// Empties the blocks that no valid path reaches; ends the others at a call that cannot return.
    pub fn prune(&mut self) {
        let functions = &mut self.functions;
        let mut points: Vec<_> = functions.iter().map(|f| vec![0; f.blocks.len()]).collect();
        let mut waiting = vec![Vec::new(); functions.len()];
        let roots = (0..functions.len()).filter(|&f| functions[f].exported);
        let mut work: Vec<_> = roots.map(|f| (f, 0, 0)).collect();
        while let Some((f, b, at)) = work.pop() {
            if points[f][b] > at {
                continue;
            }
            points[f][b] = at + 1;
            match functions[f].blocks[b].code.get(at) {
                Some(Call(call)) => call.callees.iter().for_each(|&g| {
                    let returns = points[g][functions[g].end] > 0;
                    (if returns { &mut work } else { &mut waiting[g] }).push((f, b, at + 1));
                    work.push((g, 0, 0));
                }),
                Some(_) => work.push((f, b, at + 1)),
                None if b == functions[f].end => work.append(&mut waiting[f]),
                None => work.extend(functions[f].blocks[b].next.iter().map(|&n| (f, n, 0))),
            }
        }
        let blocks = functions.iter_mut().flat_map(|f| &mut f.blocks);
        for (block, &points) in blocks.zip(points.iter().flatten()) {
            block.reached = points > 0;
            if points <= block.code.len() {
                block.code.truncate(points);
                block.next.clear();
            }
        }
    }

    /// Strong liveness in a pruned program is taint in its mirror image.
    pub fn reversed(&self) -> Self {
        let mut mirror = Program { backward: true, ..self.clone() };
        for (function, original) in mirror.functions.iter_mut().zip(&self.functions) {
            swap(&mut function.start, &mut function.end);
            function.blocks.iter_mut().for_each(|block| block.next.clear());
            for (b, block) in original.blocks.iter().enumerate() {
                block.next.iter().for_each(|&n| function.blocks[n].next.push(b));
                function.blocks[b].code.reverse();
            }
            for statement in function.blocks.iter_mut().flat_map(|block| &mut block.code) {
                match statement {
                    Assign(x, operands) => *statement = Unassign(*x, operands.clone()),
                    Source(x) => *statement = Assign(*x, Vec::new()),
                    Sink(x) => *statement = Source(*x),
                    Call(call) => swap(&mut call.inputs, &mut call.outputs),
                    Unassign(..) => panic!("already reversed"),
                }
            }
        }
        mirror
    }

    /// Every statement, with its function, its block and its position there.
    pub fn statements(&self) -> impl Iterator<Item = ([usize; 3], &Statement)> {
        self.functions.iter().zip(0..).flat_map(|(function, f)| {
            let blocks = function.blocks.iter().zip(0..);
            blocks.flat_map(move |(x, b)| x.code.iter().zip(0..).map(move |(s, k)| ([f, b, k], s)))
        })
    }
}
