//! The placing of phis, against the definition by paths.

use proptest::prelude::*;
use rand::Rng;
use semipath::Error;
use semipath::dataflow::{self, Problem};
use semipath::graph::{EdgeList, dominators};
use semipath_testkit::cfg::{self, Function};
use semipath_testkit::{cases, graphs, on_small_stack, rng};

type Shape = (usize, Vec<(u32, u32)>);

/// The vertices at the end of a path of one edge or more from `starts`, which does not touch `avoided`.
fn reached(successors: &[Vec<u32>], starts: &[u32], avoided: Option<u32>) -> Vec<bool> {
    let mut is_reached = vec![false; successors.len()];
    let mut stack: Vec<u32> = starts.iter().copied().filter(|&it| Some(it) != avoided).collect();
    while let Some(vertex) = stack.pop() {
        for &next in &successors[vertex as usize] {
            if Some(next) != avoided && !is_reached[next as usize] {
                is_reached[next as usize] = true;
                stack.push(next);
            }
        }
    }
    is_reached
}

fn sorted(blocks: &[u32]) -> Vec<u32> {
    let mut blocks = blocks.to_vec();
    blocks.sort_unstable();
    blocks
}

/// A block needs a phi if a path leads to it from a definition that can run, and avoids its immediate
/// dominator (Bilardi and Pingali 2003). That takes no frontier. Checks every `step`th variable.
fn check(function: &Function, step: usize) {
    let blocks = 0..function.blocks as u32;
    let mut successors = vec![Vec::new(); function.blocks];
    for &(from, to) in &function.edges {
        successors[from as usize].push(to);
    }
    let mut can_run = reached(&successors, &[function.entry], None);
    can_run[function.entry as usize] = true;
    let effects = function.effects();
    let live =
        dataflow::solve(function.graph(), function.entry, Problem::LIVENESS, &effects).unwrap();
    let tree = dominators(function.graph(), function.entry).unwrap();
    let mut placer = tree.phi_placer();

    for variable in (0..function.facts).step_by(step) {
        let defines = |&block: &u32| function.killed[block as usize].contains(&variable);
        let definitions: Vec<u32> = blocks.clone().filter(defines).collect();
        let starts: Vec<u32> =
            definitions.iter().copied().filter(|&it| can_run[it as usize]).collect();
        let needs_phi = |&block: &u32| {
            reached(&successors, &starts, tree.immediate(block).unwrap())[block as usize]
        };
        let mut expected: Vec<u32> = blocks.clone().filter(needs_phi).collect();
        assert_eq!(tree.iterated_frontier(definitions.clone()).unwrap(), expected);
        assert_eq!(sorted(placer.place(definitions.clone()).unwrap()), expected);
        let repeated = definitions.iter().rev().chain(&definitions).copied();
        assert_eq!(sorted(placer.place(repeated).unwrap()), expected);

        expected.retain(|&block| live.entry(block).unwrap().contains(variable));
        let mut is_asked = vec![false; function.blocks];
        let pruned = placer.place_pruned(definitions, |block| {
            assert!(!is_asked[block as usize], "asked twice about {block}");
            is_asked[block as usize] = true;
            Ok(live.entry(block)?.contains(variable))
        });
        assert_eq!(sorted(pruned.unwrap()), expected);
    }
}

/// The graph with variables that have few or many definitions and uses, all among the first `used` blocks.
fn with_variables((count, edges): Shape, used: usize, seed: u64) -> Function {
    let mut rng = rng(seed);
    let mut function = Function::new(count, edges, 8);
    for variable in 0..function.facts {
        for _ in 0..variable {
            function.killed[rng.random_range(0..used)].push(variable);
        }
        for _ in 0..rng.random_range(1..4) {
            function.generated[rng.random_range(0..used)].push(variable);
        }
    }
    function
}

/// Repeat-until loops, with the headers `0..depth` and then the latches. The frontiers have depth² members.
fn repeat_until_nest(depth: u32) -> Shape {
    let (count, mut edges) = graphs::chain(2 * depth as usize);
    edges.extend((0..depth).map(|header| (2 * depth - 1 - header, header)));
    (count, edges)
}

/// Two rails, of the even and of the odd vertices, with rungs from the first to the second. Each even
/// vertex has all the later odd ones in its frontier.
fn ladder(rungs: u32) -> Shape {
    let mut edges = Vec::from_iter((0..rungs).map(|rung| (2 * rung, 2 * rung + 1)));
    edges.extend((2..2 * rungs).map(|vertex| (vertex - 2, vertex)));
    (2 * rungs as usize, edges)
}

proptest! {
    #![proptest_config(cases(1000))]

    #[test]
    fn phis_meet_the_definition(shape in graphs::nonempty_graph(14), seed: u64) {
        let count = shape.0;
        check(&with_variables(shape, count, seed), 1);
    }
}

/// Each graph is checked alone, and then beside a nest that makes the frontiers too large to list.
#[test]
fn phis_meet_the_definition_however_the_frontiers_are_kept() {
    for seed in 0..120 {
        let size = 1 + seed as usize / 3;
        let (count, mut edges) = match seed % 4 {
            0 => graphs::reducible(size + 1, seed),
            1 => graphs::switch_loop(size),
            2 => graphs::random(size, 3 * size / 2, seed),
            _ => graphs::random(size, 3 * size, seed),
        };
        check(&with_variables((count, edges.clone()), count, seed), 1);

        let (added, nest) = repeat_until_nest(100);
        let first = count as u32;
        edges.push((0, first));
        edges.extend(nest.iter().map(|&(from, to)| (first + from, first + to)));
        check(&with_variables((count + added, edges), count, seed), 1);
    }
}

#[test]
fn phis_meet_the_definition_where_frontiers_are_quadratic() {
    for seed in 0..20 {
        let size = 10 + 8 * seed as u32;
        for (count, mut edges) in [ladder(size), repeat_until_nest(size)] {
            edges.extend(graphs::random(count, seed as usize % 4, seed).1);
            check(&with_variables((count, edges), count, seed), 1);
        }
    }
}

/// A placer remembers answers until they fill its budget, which those of the deep nest do.
#[test]
fn an_answer_does_not_depend_on_earlier_ones() {
    for (count, edges) in [graphs::nested_loops(100), graphs::reducible(200, 1)] {
        let tree = dominators(EdgeList::new(count, &edges), 0).unwrap();
        let mut placer = tree.phi_placer();
        let mut rng = rng(0);
        for _ in 0..2000 {
            let mut definitions = vec![rng.random_range(0..count as u32)];
            if rng.random_bool(0.3) {
                definitions.push(rng.random_range(0..count as u32));
            }
            let expected = tree.phi_placer().place(definitions.clone()).unwrap().to_vec();
            assert_eq!(sorted(&expected), tree.iterated_frontier(definitions.clone()).unwrap());
            let found = if rng.random_bool(0.3) {
                placer.place_pruned(definitions, |_| Ok(true))
            } else {
                placer.place(definitions)
            };
            assert_eq!(found.unwrap(), expected);
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn phis_of_real_functions_meet_the_definition() {
    for (function, _) in cfg::with_answers() {
        check(&function, 1 + function.facts / 8);
    }
}

#[test]
fn an_error_leaves_the_placer_usable() {
    for (count, edges) in [repeat_until_nest(5), repeat_until_nest(200)] {
        let tree = dominators(EdgeList::new(count, &edges), 0).unwrap();
        let mut placer = tree.phi_placer();
        assert_eq!(placer.place([4, 999]), Err(Error::UnknownVertex(999)));
        let fails_at_two = |block| if block == 2 { Err(Error::UnknownVertex(2)) } else { Ok(true) };
        assert_eq!(placer.place_pruned([4], fails_at_two), Err(Error::UnknownVertex(2)));
        assert_eq!(sorted(placer.place([1]).unwrap()), [0, 1]);
        assert_eq!(placer.place([]).unwrap().len(), 0);
    }
}

/// Forming the frontiers, or walking a subtree for each variable, would take hours.
#[test]
fn quadratic_frontiers_finish() {
    on_small_stack(|| {
        let size = 200_000;
        let (count, edges) = repeat_until_nest(size);
        let tree = dominators(EdgeList::new(count, &edges), 0).unwrap();
        let mut placer = tree.phi_placer();
        assert_eq!(placer.place([size]).unwrap().len(), size as usize);
        for variable in 0..size {
            let header = variable % 3;
            assert_eq!(placer.place([header]).unwrap().len(), header as usize + 1);
        }

        let (count, edges) = ladder(size);
        let tree = dominators(EdgeList::new(count, &edges), 0).unwrap();
        let mut placer = tree.phi_placer();
        assert_eq!(placer.place(0..2 * size).unwrap().len(), size as usize - 1);
        assert_eq!(tree.iterated_frontier([2]).unwrap().len(), size as usize - 1);
    });
}

/// Each case of a long chain can jump to one exit. A variable must not pay for all those edges.
#[test]
fn a_hub_beside_quadratic_frontiers_finishes() {
    let length = 200_000;
    let (count, mut edges) = repeat_until_nest(length);
    let hub = count as u32;
    edges.push((0, hub));
    for block in hub + 1..=hub + length {
        let previous = if block == hub + 1 { 0 } else { block - 1 };
        edges.extend([(previous, block), (block, hub)]);
    }
    let tree = dominators(EdgeList::new(count + 1 + length as usize, &edges), 0).unwrap();
    let mut placer = tree.phi_placer();
    for block in hub + 1..=hub + length {
        assert_eq!(placer.place([block]).unwrap(), [hub]);
    }
}
