//! Every query of both kinds of analysis, against the search over explicit stacks.

use rand::Rng;
use rand::seq::SliceRandom;
use semipath::Error;
use semipath::calls::{Callee, Exit, Program, Role, Step, StepKind};
use semipath::graph::EdgeList;
use semipath_testkit::rng;

use crate::model::{Composed, Flows, NOTHING, Relations, function_of, members};
use crate::stacks::{Place, Unfolded};

const SEEDS: u64 = 400;

/// Runs `check` on ever deeper stacks, until it holds. The search finds only what is true, so a wrong answer never does.
/// Returns false if the stacks grow too many first.
fn holds_at_some_depth<const FORWARD: bool>(
    analysis: &Relations<FORWARD>,
    mut check: impl FnMut(&Unfolded) -> bool,
) -> bool {
    let mut last_size = 0;
    for depth in (4..=24).step_by(2) {
        let unfolded = Unfolded::new(analysis, depth);
        if check(&unfolded) {
            return true;
        }
        assert!(unfolded.ids.len() > last_size && depth < 24, "{analysis:?}");
        last_size = unfolded.ids.len();
        if last_size > 20_000 {
            break;
        }
    }
    false
}

fn for_all_seeds(check: impl Fn(u64) -> [bool; 2]) {
    let undecided: Vec<_> = (0..SEEDS).filter(|&seed| check(seed) != [true; 2]).collect();
    assert!(undecided.is_empty(), "{undecided:?}");
}

fn check_facts<const FORWARD: bool>(seed: u64) -> bool {
    let analysis = Relations::<FORWARD>::random(seed);
    let program = analysis.model.program();
    let mut tabulated = program.tabulate(&analysis);
    let mut iterated = program.analyse(Composed::<FORWARD, true>(analysis.clone()));
    let mut eliminated = program.analyse(Composed::<FORWARD, false>(analysis.clone()));
    let mut whole = program.tabulate(&analysis);
    whole.solve_all();
    let solution = program.analyse(Composed::<FORWARD, true>(analysis.clone())).solution().unwrap();

    let mut blocks = Vec::from_iter(analysis.model.blocks());
    blocks.shuffle(&mut rng(seed));
    for &block in &blocks {
        let facts = iterated.entry(block).unwrap();
        assert_eq!(eliminated.entry(block), Ok(facts), "seed {seed}");
        assert_eq!(
            (solution.entry[block], solution.reached[block]),
            (facts.unwrap_or(0), facts.is_some())
        );
        assert_eq!(program.is_reached(block), Ok(facts.is_some()));
        assert_eq!(
            tabulated.entry(block),
            Ok(analysis.all_copies(facts.unwrap_or(0))),
            "seed {seed}"
        );
        assert_eq!(whole.entry(block), tabulated.entry(block), "seed {seed}");
    }
    holds_at_some_depth(&analysis, |unfolded| {
        blocks.iter().all(|&block| {
            let mut short_stacks = unfolded.states(block).filter(|(stack, _)| stack.len() <= 2);
            let under_stacks = short_stacks.all(|(stack, state)| {
                let facts = iterated.entry_under(&stack, block).unwrap();
                assert_eq!(
                    tabulated.entry_under(&stack, block),
                    Ok(analysis.all_copies(facts)),
                    "seed {seed}"
                );
                facts == unfolded.facts(state)
            });
            under_stacks && iterated.entry(block) == Ok(unfolded.entry(block))
        })
    })
}

#[test]
fn facts_over_all_contexts_and_under_each_stack_are_those_of_runs() {
    for_all_seeds(|seed| [check_facts::<true>(seed), check_facts::<false>(seed)]);
}

fn check_summaries<const FORWARD: bool>(seed: u64) -> bool {
    let mut analysis = Relations::<FORWARD>::random(seed);
    (analysis.copies, analysis.model.roots) = (1, vec![0]);
    // With every fact at the boundary, the summary of the root is whole.
    analysis.boundary = 15;
    let program = analysis.model.program();
    let mut composed = program.analyse(Composed::<FORWARD, true>(analysis.clone()));
    for exit in [Exit::Return, Exit::Throw] {
        let summary = composed.summary(0, exit).unwrap();
        assert_eq!(program.can_end(0, exit), Ok(summary.is_some()));
        let pairs = program.tabulate(&analysis).summary(0, exit).unwrap();
        for (row, facts) in summary.iter().flat_map(|it| it.0.into_iter().enumerate()) {
            let own = pairs.iter().filter(|pair| pair.0.map_or(NOTHING, |it| it.0) == row);
            let found: u8 = own.map(|pair| 1 << pair.1.0).sum();
            // Going backward, a fact that is made comes out of the entry even if its run never ends.
            assert!(
                found == facts || !FORWARD && row == NOTHING && found & facts == facts,
                "seed {seed}"
            );
        }
    }
    !FORWARD
        || holds_at_some_depth(&analysis, |unfolded| {
            [Exit::Return, Exit::Throw].into_iter().all(|exit| {
                let expected = unfolded
                    .ids
                    .get(&(Vec::new(), Place::At(0, exit)))
                    .map(|&it| unfolded.facts(it));
                composed.summary(0, exit).unwrap().map(|summary| summary.apply(15)) == expected
            })
        })
}

#[test]
fn summaries_are_those_of_runs() {
    for_all_seeds(|seed| [check_summaries::<true>(seed), check_summaries::<false>(seed)]);
}

/// The states in which a run with these steps can be.
fn follow(unfolded: &Unfolded, boundary: u8, steps: &[Step<u32, (usize, usize)>]) -> Vec<usize> {
    let has = |facts: u8, step: &Step<u32, (usize, usize)>| facts >> step.fact.0 & 1 == 1;
    let first = &steps[0];
    let mut states: Vec<usize> = match first.kind {
        StepKind::Boundary => unfolded
            .boundary
            .iter()
            .filter(|it| it.1 == first.block && has(boundary, first))
            .map(|it| it.0)
            .collect(),
        StepKind::Source => {
            let making =
                unfolded.arcs.iter().flatten().filter(|arc| has(arc.relation.0[NOTHING], first));
            making.filter(|arc| arc.block == first.block).map(|arc| arc.to).collect()
        }
        _ => Vec::new(),
    };
    for (before, step) in steps.iter().zip(&steps[1..]) {
        let arcs = states.iter().flat_map(|&state| &unfolded.arcs[state]);
        let matching = arcs.filter(|arc| {
            (arc.block, arc.crossing.unwrap_or(StepKind::Flow)) == (step.block, step.kind)
        });
        states = matching
            .filter(|arc| has(arc.relation.0[before.fact.0], step))
            .map(|arc| arc.to)
            .collect();
        states.sort();
        states.dedup();
    }
    states
}

fn check_traces<const FORWARD: bool>(seed: u64) -> bool {
    let analysis = Relations::<FORWARD> { copies: 1, ..Relations::random(seed) };
    let mut tabulated = analysis.model.program().tabulate(&analysis);
    holds_at_some_depth(&analysis, |unfolded| {
        let mut pairs =
            analysis.model.blocks().flat_map(|block| members(15).map(move |fact| (block, fact)));
        pairs.all(|(block, fact)| {
            let trace = tabulated.trace(block, (fact, 0)).unwrap();
            let fewest = unfolded
                .states(block)
                .filter_map(|(_, state)| unfolded.distances[state][fact])
                .min();
            let is_a_run = trace.as_ref().is_none_or(|steps| {
                let ends = follow(unfolded, analysis.boundary, steps);
                steps.last().unwrap().fact.0 == fact
                    && unfolded.states(block).any(|it| ends.contains(&it.1))
            });
            is_a_run && trace.map(|steps| steps.len()) == fewest
        })
    })
}

#[test]
fn a_trace_is_a_run_and_none_is_shorter() {
    for_all_seeds(|seed| [check_traces::<true>(seed), check_traces::<false>(seed)]);
}

fn check_updates<const FORWARD: bool>(seed: u64) {
    let (analysis, mut rng) = (Relations::<FORWARD>::random(seed), rng(seed));
    let (program, blocks) = (analysis.model.program(), analysis.model.blocks());
    let mut tabulated = program.tabulate(analysis.clone());
    let mut iterated = program.analyse(Composed::<FORWARD, true>(analysis.clone()));
    let mut eliminated = program.analyse(Composed::<FORWARD, false>(analysis.clone()));
    for _ in 0..8 {
        let changed = rng.random_range(blocks.clone());
        let new = Vec::from_iter(
            function_of(changed).map(|block| (block as usize, Flows::random(&mut rng))),
        );
        let new = &new[rng.random_range(0..new.len())..];
        let change = |it: &mut Relations<FORWARD>| {
            new.iter().for_each(|&(block, flows)| it.blocks[block] = flows)
        };
        if tabulated.update(changed, change).is_ok() {
            iterated.update(changed, |it| change(&mut it.0)).unwrap();
            eliminated.update(changed, |it| change(&mut it.0)).unwrap();
        }
        // Only some blocks are asked for, so that updates meet what is solved in part.
        let mut afresh = program.analyse(Composed::<FORWARD, true>(tabulated.analysis().clone()));
        for block in blocks.clone().filter(|_| rng.random_ratio(1 + seed as u32 % 4, 4)) {
            let expected = afresh.entry(block).unwrap();
            assert_eq!(
                (iterated.entry(block), eliminated.entry(block)),
                (Ok(expected), Ok(expected)),
                "seed {seed}"
            );
            assert_eq!(
                tabulated.entry(block),
                Ok(analysis.all_copies(expected.unwrap_or(0))),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn updates_give_what_a_new_solve_does() {
    for seed in 0..4 * SEEDS {
        check_updates::<true>(seed);
        check_updates::<false>(seed);
    }
}

#[test]
fn bad_programs_and_stacks_are_named() {
    let new = |roots: &[u32], call: Role<u32>| {
        let role = |block| if block == 0 { call.clone() } else { Role::Exit(Exit::Return) };
        Program::new(EdgeList::new(4, &[(0, 1)]), roots.to_vec(), role)
    };
    assert_eq!(new(&[9], Role::Plain).err(), Some(Error::UnknownVertex(9)));
    assert_eq!(new(&[0], Role::calling([9])).err(), Some(Error::UnknownVertex(9)));
    assert!(matches!(new(&[0, 1], Role::Plain), Err(Error::InvalidValue { vertex: 1, .. })));
    let handled = Role::Call { callees: vec![Callee::Body(2)], handler: Some(3) };
    assert_eq!(new(&[0], handled).err(), Some(Error::MissingEdge { from: 0, to: 3 }));

    let mut tabulated =
        new(&[0], Role::calling([2])).unwrap().tabulate(Relations::<true>::random(1));
    assert!(tabulated.entry_under(&[0], 2).is_ok());
    for (stack, block, named) in [(&[][..], 2, 2), (&[1], 2, 1), (&[0], 1, 0), (&[0], 3, 3)] {
        assert!(
            matches!(tabulated.entry_under(stack, block), Err(Error::InvalidValue { vertex, .. }) if vertex == named)
        );
    }
}
