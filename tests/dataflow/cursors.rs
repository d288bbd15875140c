//! Facts at instructions equal those of a function with a block for each instruction.

use std::cell::Cell;
use std::collections::BTreeSet;

use proptest::prelude::*;
use rand::Rng;
use semipath::Error;
use semipath::dataflow::Access::{Read, Write};
use semipath::dataflow::{self, ControlFlow, Effect, Effects, Problem, Side, WorkingSet};
use semipath::graph::EdgeList;
use semipath_testkit::cfg::Function;
use semipath_testkit::{cases, graphs, oracle, rng};

use crate::bits::{PROBLEMS, iterate};

const LENGTH: u32 = 3;

proptest! {
    #![proptest_config(cases(300))]

    #[test]
    fn seeks_and_visits_agree_with_iteration((count, edges) in graphs::nonempty_graph(6), problem in 0..4usize, seed: u64) {
        let (mut rng, problem, graph) = (rng(seed), PROBLEMS[problem], EdgeList::new(count, &edges));
        let total = LENGTH * count as u32;
        let jumps = edges.iter().map(|edge| (LENGTH * edge.0 + LENGTH - 1, LENGTH * edge.1));
        let steps = (1..total).filter(|it| it % LENGTH != 0).map(|it| (it - 1, it));
        let mut fine = Function::new(total as usize, jumps.chain(steps).collect(), 3);
        let code: Vec<Effect> = (0..total as usize).map(|instruction| {
            let (fact, kills) = (rng.random_range(0..3), rng.random());
            let lists = if kills { &mut fine.killed } else { &mut fine.generated };
            lists[instruction].push(fact);
            if kills { Effect::Kill(fact) } else { Effect::Generate(fact) }
        }).collect();
        let expected = [0, 1, 2].map(|fact| iterate(&fine, problem, fact, false));
        let reached = oracle::reached(count, &edges, 0, None);
        let agrees = |block: u32, instruction: u32, side, set: &WorkingSet<usize>| {
            let holds = |fact: usize| expected[fact][instruction as usize][usize::from(side == Side::After)];
            assert!(!reached[block as usize] || (0..3).all(|fact| set.contains(fact) == holds(fact)));
        };

        let applied = Cell::new(0);
        let instructions = |block: u32| LENGTH * block..LENGTH * (block + 1);
        let effect = |_, instruction: u32| {
            applied.set(applied.get() + 1);
            [code[instruction as usize]]
        };
        let effects = Effects::of_instructions(graph, 3, problem.direction, instructions, effect).unwrap();
        let facts = dataflow::solve(graph, 0, problem, &effects).unwrap();
        let (mut cursor, mut visits) = (facts.cursor(instructions, effect), 0);
        applied.set(0);
        cursor.visit(|block, instruction, side, set| {
            agrees(block, instruction, side, set);
            visits += 1;
        }).unwrap();
        prop_assert_eq!((applied.get(), visits), (total, 2 * total));
        for _ in 0..40 {
            let (block, instruction) = Some(rng.random_range(0..total)).map(|it| (it / LENGTH, it)).unwrap();
            match rng.random_range(0..5) {
                0 | 1 => agrees(block, instruction, Side::Before, cursor.before(block, instruction).unwrap()),
                2 | 3 => agrees(block, instruction, Side::After, cursor.after(block, instruction).unwrap()),
                _ => prop_assert_eq!(cursor.after(block, 99).err(), Some(Error::UnknownInstruction { block, instruction: "99".into() })),
            }
        }
        prop_assert_eq!(cursor.before(99, 0).err(), Some(Error::UnknownVertex(99)));
    }
}

#[test]
fn a_block_argument_is_live_only_on_its_edge() {
    // 0: branch to 1(a) or 1(b)    1(p): use p
    let flow = ControlFlow::new(EdgeList::new(3, &[(0, 1), (0, 2), (2, 1)]), 0).unwrap();
    let passed = [vec![Read('a'), Write('p')], vec![], vec![Read('b'), Write('p')]];
    let live = dataflow::liveness_with_edges(
        &flow,
        |block| (block == 1).then_some(Read('p')),
        |edge| passed[edge.index].clone(),
    )
    .unwrap();
    let on_entry = |block| ['a', 'b', 'p'].map(|it| live.entry_has(block, it).unwrap());
    assert_eq!(
        [0, 1, 2].map(on_entry),
        [[true, true, false], [false, false, true], [false, true, false]]
    );
}

#[test]
fn an_edge_of_another_graph_is_refused() {
    let [graph, other] = [&[(0, 1)], &[(1, 0)]].map(|edges| EdgeList::new(2, edges));
    let mut effects = Effects::new(graph, 1).unwrap();
    let edge = ControlFlow::new(other, 0).unwrap().edges().next().unwrap();
    effects.on_edge(edge, Effect::Kill(0)).unwrap();
    assert_eq!(
        dataflow::solve(graph, 0, Problem::LIVENESS, &effects).err(),
        Some(Error::DifferentGraph { edge: Some(0) })
    );
}

fn assert_members(set: &WorkingSet<usize>, expected: &BTreeSet<usize>) {
    let mut members = set.iter();
    let mut listed = BTreeSet::new();
    for left in (1..=expected.len()).rev() {
        assert_eq!(members.len(), left);
        listed.extend(members.next());
    }
    assert_eq!((members.next(), &listed), (None, expected));
    assert_eq!((set.len(), set.is_empty()), (expected.len(), expected.is_empty()));
}

/// Changes `set`, which has the `expected` members, also by items that are not among the `count` facts.
fn exercise(
    mut set: WorkingSet<usize>,
    mut expected: BTreeSet<usize>,
    count: usize,
    rng: &mut impl Rng,
) {
    for _ in 0..12 {
        assert_members(&set, &expected);
        let anywhere = rng.random_range(0..=count);
        let member = expected.first().copied().unwrap_or(0);
        let item = [anywhere, member, count, count + 64, usize::MAX][rng.random_range(0..5)];
        assert_eq!(set.contains(item), expected.contains(&item));
        match rng.random_range(0..5) {
            0 => {
                set.retain(|other| other % 3 != item % 3);
                expected.retain(|other| other % 3 != item % 3);
            }
            1 | 2 => {
                set.remove(item);
                expected.remove(&item);
            }
            _ => {
                set.insert(item);
                expected.insert(item);
            }
        }
    }
}

/// The sizes give every width of tile, several tiles, and sparse solutions with and without bits.
#[test]
fn a_working_set_is_a_set_in_every_form() {
    let mut rng = rng(1);
    let narrow = [1, 64, 65, 200, 300, 512, 513, 1600].map(|count| (6, count));
    for (blocks, count) in narrow.into_iter().chain([(3000, 20_000), (3000, 1 << 20)]) {
        let edges = (1..blocks).map(|block| (block - 1, block)).collect();
        let mut function = Function::new(blocks as usize, edges, count);
        for block in 0..blocks as usize {
            let fact = if block == 2 { count - 1 } else { rng.random_range(0..count) };
            function.generated[block].push(fact);
            function.killed[block.saturating_sub(4)].push(fact);
        }
        let live =
            dataflow::solve(function.graph(), 0, Problem::LIVENESS, &function.effects()).unwrap();
        let mut cursor = live.cursor(|_| [()], |_, ()| []);
        for block in 0..6 {
            let expected = live.exit(block).unwrap().iter().collect();
            exercise(cursor.after(block, ()).unwrap().clone(), expected, count, &mut rng);
        }
    }
}

#[test]
fn what_is_done_to_a_set_of_items_stays_in_its_block() {
    let flow = ControlFlow::new(EdgeList::new(3, &[(0, 1), (1, 2)]), 0).unwrap();
    let reads = |block: usize| (50 * block..50 * block + 50).map(|item| Read(7 * item));
    let live = dataflow::liveness(&flow, reads).unwrap();
    let other = dataflow::liveness(&flow, |_| [Read(5)]).unwrap();
    let foreign = other.cursor(|_| [()], |_, (), _| {}).after(0, ()).unwrap().clone();
    assert_eq!(format!("{foreign:?}"), "{5}");

    let mut cursor = live.cursor(
        |_| [()],
        |block, (), set| match block {
            0 => set.insert(1),
            _ => *set = foreign.clone(),
        },
    );
    let mut rng = rng(1);
    for block in [0, 1, 0, 2, 1] {
        let expected = live.exit(block).unwrap().collect();
        exercise(cursor.after(block, ()).unwrap().clone(), expected, 1050, &mut rng);
        assert!(cursor.before(block, ()).unwrap().contains(if block == 0 { 1 } else { 5 }));
    }
}
