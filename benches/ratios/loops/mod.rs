//! Worst-case cost and affine relations, on the functions of SQLite.

mod by_hand;

use std::hint::black_box;

use rand::Rng;
use semipath::affine::{self, Transformer};
use semipath::dataflow::ControlFlow;
use semipath::graph::is_reducible;
use semipath::loops::{Bound, Costs};
use semipath_testkit::cfg::Function;
use semipath_testkit::karr::{Generators, Statement};
use semipath_testkit::rng;

use crate::Row;
use crate::reverse_postorder::Order;
use crate::timing::{Times, race};

pub const ROWS: &[Row] = &[
    ("worst-case-hand", against_hand),
    ("worst-case-update", updates),
    ("affine-karr", affine_relations),
];

fn cost(block: u32) -> u64 {
    1 + 7 * u64::from(block) % 5
}

fn bound(header: u32) -> u64 {
    2 + u64::from(header) % 3
}

fn reducible_functions() -> Option<Vec<Function>> {
    let mut functions = crate::functions("sqlite")?;
    functions.retain(|function| is_reducible(function.graph(), function.entry).unwrap());
    Some(functions)
}

fn solve(function: &Function) -> Costs<u32> {
    Costs::new(function.graph(), function.entry, cost, |it| Bound::at_most(bound(it))).unwrap()
}

fn worst(costs: &Costs<u32>) -> Option<u64> {
    costs.worst().unwrap().finite()
}

fn against_hand() -> Option<Times> {
    let functions = reducible_functions()?;
    let theirs = || Vec::from_iter(functions.iter().map(|it| by_hand::worst_case(it, cost, bound)));
    let ours = || Vec::from_iter(functions.iter().map(|it| worst(&solve(it))));
    assert_eq!(theirs(), ours());
    Some(race(theirs, ours))
}

/// A random loop of each of the five largest functions gets a new bound, and then its old one again.
/// Both sides read the answer each time.
fn updates() -> Option<Times> {
    const CHANGES: usize = 200;
    let mut functions = reducible_functions()?;
    functions.sort_by_key(|function| std::cmp::Reverse(function.blocks));
    functions.truncate(5);
    let mut rng = rng(1);
    let mut kept = Vec::new();
    for function in &functions {
        let mut headers = Vec::new();
        let note = |header| {
            headers.push(header);
            Bound::at_most(bound(header))
        };
        let mut costs = Costs::new(function.graph(), function.entry, cost, note).unwrap();
        let changes: Vec<u32> =
            (0..CHANGES).map(|_| headers[rng.random_range(0..headers.len())]).collect();
        for &header in &changes {
            costs.set_bound(header, Bound::at_most(2 * bound(header))).unwrap();
            let changed = |it| if it == header { 2 * bound(it) } else { bound(it) };
            assert_eq!(worst(&costs), by_hand::worst_case(function, cost, changed));
            costs.set_bound(header, Bound::at_most(bound(header))).unwrap();
        }
        kept.push((costs, changes));
    }
    let afresh = || {
        for function in functions.iter().cycle().take(CHANGES * functions.len()) {
            black_box(worst(&solve(function)));
        }
    };
    let update = || {
        for (costs, changes) in &mut kept {
            for (&header, factor) in changes.iter().flat_map(|header| [(header, 2), (header, 1)]) {
                costs.set_bound(header, Bound::at_most(factor * bound(header))).unwrap();
                black_box(worst(costs));
            }
        }
    };
    Some(race(afresh, update).per_item(5 * CHANGES, 10 * CHANGES))
}

/// The lowest of the ratios, from few variables to many.
fn affine_relations() -> Option<Times> {
    let functions = crate::functions("sqlite")?;
    let all = [8, 16, 24, 32].map(|variables| {
        let times = affine_relations_of(&functions, variables);
        eprintln!(
            "  {variables} variables: baseline {:.2?}, ours {:.2?}",
            times.baseline, times.ours
        );
        times
    });
    Times::lowest_ratio(all)
}

fn affine_relations_of(functions: &[Function], variables: u16) -> Times {
    let mut rng = rng(1);
    let cases: Vec<(_, _, Vec<Transformer>)> = functions
        .iter()
        .map(|function| {
            let code = Statement::for_blocks(function.blocks, variables.into(), &mut rng);
            let blocks = code.iter().map(|block| Statement::transformer(block)).collect();
            (function, code, blocks)
        })
        .collect();
    let ours = |function: &Function, blocks: &[Transformer]| {
        let flow = ControlFlow::new(function.graph(), function.entry).unwrap();
        affine::relations(&flow, variables, |it| blocks[it as usize].clone(), |_| None).unwrap()
    };
    for (function, code, blocks) in &cases {
        let ([expected, _], found) =
            (karr(function, code, variables.into()), ours(function, blocks));
        assert!(
            expected
                .iter()
                .zip(found.entry.values())
                .all(|(it, space)| it.has_exactly(&space.relations()))
        );
    }
    race(
        || {
            cases.iter().for_each(|(function, code, _)| {
                drop(black_box(karr(function, code, variables.into())))
            })
        },
        || cases.iter().for_each(|(function, _, blocks)| drop(black_box(ours(function, blocks)))),
    )
}

/// Karr's worklist, in reverse postorder and in place. It gives the facts at the entry and the exit of each block.
fn karr(function: &Function, code: &[Vec<Statement>], variables: usize) -> [Vec<Generators>; 2] {
    let (order, is_waiting) = Order::new(function.blocks, &function.edges, |&edge| edge);
    let none = || Vec::from_iter((0..function.blocks).map(|_| Generators::none(variables)));
    let (mut entries, mut exits, mut scratch) = (none(), none(), Vec::new());
    entries[0] = Generators::all(variables);
    order.sweep(is_waiting, |block, edges, waiting| {
        let (entry, state) = (&entries[block], &mut exits[block]);
        state.rows.clear();
        state.rows.reserve(entry.rows.len() + code[block].len() * entry.width);
        state.rows.extend_from_slice(&entry.rows);
        for statement in &code[block] {
            state.run(statement);
        }
        for &(head, _) in edges {
            if entries[head as usize].join(state, &mut scratch) {
                waiting.add(head);
            }
        }
    });
    [entries, exits]
}
