//! Liveness of a huge function, and of functions under edit.

use std::hint::black_box;
use std::time::Duration;

use rand::Rng;
use rand::seq::IndexedRandom;
use semipath::dataflow::{self, ControlFlow, Editor, Effect, Facts, Problem};
use semipath_testkit::cfg::{self, Function};

use crate::Row;
use crate::timing::{Times, race, time};

pub const ROWS: &[Row] = &[
    ("dataflow-huge", || semipath_testkit::data::is_present().then(|| huge(&cfg::huge()))),
    ("dataflow-edit", || Some(edits(crate::functions("sqlite")?))),
];

/// Lists in one array, by a counting sort.
pub struct Flat {
    starts: Vec<u32>,
    items: Vec<u32>,
}

impl Flat {
    pub fn new(count: usize, pairs: &[(u32, u32)]) -> Self {
        let (mut starts, mut items) = (vec![0; count + 2], vec![0; pairs.len()]);
        pairs.iter().for_each(|pair| starts[pair.0 as usize + 2] += 1);
        (2..starts.len()).for_each(|key| starts[key] += starts[key - 1]);
        for &(key, item) in pairs {
            items[starts[key as usize + 1] as usize] = item;
            starts[key as usize + 1] += 1;
        }
        Self { starts, items }
    }

    pub fn of(&self, key: u32) -> &[u32] {
        &self.items[self.starts[key as usize] as usize..self.starts[key as usize + 1] as usize]
    }
}

/// The variables that are live on entry to each block, by a search backward from each one's uses.
fn search(function: &Function, uses: &[(u32, u32)], definitions: &[(u32, u32)]) -> Flat {
    let predecessors = Flat::new(
        function.blocks,
        &Vec::from_iter(function.edges.iter().map(|edge| (edge.1, edge.0))),
    );
    let (uses, definitions) =
        (Flat::new(function.facts, uses), Flat::new(function.facts, definitions));
    // The last variable for which a block was visited or is a definition.
    let (mut stamps, mut stack, mut live) =
        (vec![u32::MAX; function.blocks], Vec::new(), Vec::new());
    for variable in 0..function.facts as u32 {
        stack.extend(uses.of(variable));
        definitions
            .of(variable)
            .iter()
            .chain(&stack)
            .for_each(|&block| stamps[block as usize] = variable);
        while let Some(block) = stack.pop() {
            live.push((block, variable));
            for &before in predecessors.of(block) {
                if std::mem::replace(&mut stamps[before as usize], variable) != variable {
                    stack.push(before);
                }
            }
        }
    }
    Flat::new(function.blocks, &live)
}

fn huge(function: &Function) -> Times {
    let pairs = |lists: &[Vec<usize>]| -> Vec<(u32, u32)> {
        (0..)
            .zip(lists)
            .flat_map(|(block, list)| list.iter().map(move |&fact| (fact as u32, block)))
            .collect()
    };
    let (uses, definitions, effects) =
        (pairs(&function.generated), pairs(&function.killed), function.effects());
    let baseline = || search(function, &uses, &definitions);
    let ours =
        || dataflow::solve(function.graph(), function.entry, Problem::LIVENESS, &effects).unwrap();
    let (expected, found) = (baseline(), ours());
    for block in 0..function.blocks as u32 {
        assert!(
            found.entry(block).unwrap().iter().eq(expected.of(block).iter().map(|&it| it as usize))
        );
    }
    race(baseline, ours)
}

enum Edit {
    Add(u32, u32),
    Remove(u32, u32),
    Effects(u32, Vec<Effect>),
}

/// Makes a random edit in `function`. New effects are those of another block.
fn random_edit(function: &mut Function, rng: &mut impl Rng) -> Edit {
    let [a, b] = [(); 2].map(|()| rng.random_range(0..function.blocks));
    match [0, 1, 2].choose(rng) {
        Some(0) => {
            function.edges.push((a as u32, b as u32));
            Edit::Add(a as u32, b as u32)
        }
        Some(1) => {
            let (from, to) = function.edges.remove(rng.random_range(0..function.edges.len()));
            Edit::Remove(from, to)
        }
        _ => {
            (function.generated[a], function.killed[a]) =
                (function.generated[b].clone(), function.killed[b].clone());
            let generated = function.generated[a].iter().map(|&fact| Effect::Generate(fact));
            Edit::Effects(
                a as u32,
                generated
                    .chain(function.killed[a].iter().map(|&fact| Effect::Kill(fact)))
                    .collect(),
            )
        }
    }
}

/// Short runs of edits, so that the function stays like a real one. The baseline solves the function as it
/// is after each edit, with its effects ready and its memory reused.
fn edits(mut functions: Vec<Function>) -> Times {
    const RUNS: usize = 20;
    const RUN: usize = 10;
    functions.sort_by_key(|function| std::cmp::Reverse(function.blocks));
    let (mut rng, mut facts) = (semipath_testkit::rng(1), Facts::default());
    let mut total = Times { baseline: Duration::ZERO, ours: Duration::ZERO };
    for original in functions[..5].iter().flat_map(|function| [function; RUNS]) {
        let mut function = original.clone();
        let mut script = Vec::new();
        for _ in 0..RUN {
            let (edit, asked) =
                (random_edit(&mut function, &mut rng), rng.random_range(0..function.blocks as u32));
            let (effects, mut size) = (function.effects(), 0);
            let mut solve = || {
                let flow = ControlFlow::new(function.graph(), function.entry).unwrap();
                flow.solve_into(Problem::LIVENESS, &effects, &mut facts).unwrap();
                size = facts.entry(asked).unwrap().len();
            };
            total.baseline += (0..5).map(|_| time(&mut solve)).min().unwrap();
            script.push((edit, asked, size));
        }
        let flow = ControlFlow::new(original.graph(), original.entry).unwrap();
        let replay = |_| {
            let mut editor = Editor::new(&flow, Problem::LIVENESS, &original.effects()).unwrap();
            time(|| {
                for (edit, asked, size) in &script {
                    match edit {
                        Edit::Add(from, to) => editor.add_edge(*from, *to, []),
                        Edit::Remove(from, to) => editor.remove_edge(*from, *to),
                        Edit::Effects(block, effects) => {
                            editor.set_effects(*block, effects.iter().copied())
                        }
                    }
                    .unwrap();
                    assert_eq!(black_box(&editor).entry(*asked).unwrap().len(), *size);
                }
            })
        };
        total.ours += (0..5).map(replay).min().unwrap();
    }
    total.per_item(5 * RUNS * RUN, 5 * RUNS * RUN)
}
