//! Affine relations, against Karr's analysis on dense matrices.

use proptest::prelude::*;
use rand::Rng;
use semipath::affine::{self, Linear, Space, Transformer, Transformers};
use semipath::algebras::ByStar;
use semipath::algebras::check::LawChecker;
use semipath::dataflow::ControlFlow;
use semipath::graph::EdgeList;
use semipath::loops::summarise;
use semipath_testkit::karr::{Generators, Statement};
use semipath_testkit::{cases, cfg, graphs, rng};

use crate::functions::Function;

fn karr(function: &Function, variables: usize, code: &[Vec<Statement>]) -> Vec<Generators> {
    let mut facts: Vec<_> = (0..function.blocks).map(|_| Generators::none(variables)).collect();
    facts[function.entry as usize] = Generators::all(variables);
    let mut waiting = std::collections::BTreeSet::from([function.entry]);
    while let Some(block) = waiting.pop_first() {
        let mut state =
            Generators { width: variables + 1, rows: facts[block as usize].rows.clone() };
        code[block as usize].iter().for_each(|statement| state.run(statement));
        for &(_, to) in function.edges.iter().filter(|edge| edge.0 == block) {
            if facts[to as usize].join(&state, &mut Vec::new()) {
                waiting.insert(to);
            }
        }
    }
    facts
}

/// Some factors are large powers of two, which divide zero.
fn random_code(blocks: usize, variables: u32, seed: u64) -> Vec<Vec<Statement>> {
    let mut rng = rng(seed);
    let mut code = Statement::for_blocks(blocks, variables, &mut rng);
    for (terms, constant) in code.iter_mut().flatten().filter_map(|it| it.value.as_mut()) {
        for factor in terms.iter_mut().map(|term| &mut term.1).chain([constant]) {
            if rng.random_ratio(1, 6) {
                *factor <<= [1, 31, 32, 62, 63][rng.random_range(0..5)];
            }
        }
    }
    code
}

fn check(function: &Function, used: u16, unused: u16, seed: u64) -> (Vec<Transformer>, Vec<Space>) {
    let (code, variables) = (random_code(function.blocks, used.into(), seed), used + unused);
    let blocks: Vec<_> = code.iter().map(|block| Statement::transformer(block)).collect();
    let flow = ControlFlow::new(function.graph(), function.entry).unwrap();
    let known =
        affine::relations(&flow, variables, |it| blocks[it as usize].clone(), |_| None).unwrap();
    for (space, expected) in known.entry.values().zip(karr(function, variables.into(), &code)) {
        let relations = space.relations();
        assert!(expected.has_exactly(&relations), "{space:?} is not {expected:?}");
        assert!(
            space.is_empty() || relations.iter().all(|it| space.value_of(&(it + 5)) == Some(5))
        );
    }
    (blocks, known.entry.values().cloned().collect())
}

proptest! {
    #![proptest_config(cases(300))]

    #[test]
    fn every_relation_is_found_in_any_graph((blocks, edges) in graphs::nonempty_graph(12), variables in 1..6u16, seed: u64) {
        let function = Function { blocks, entry: 0, edges };
        // With many variables the spaces are sparse.
        check(&function, variables, 0, seed);
        check(&function, variables, 20, seed);
    }

    #[test]
    fn summaries_of_loops_lose_no_relation(variables in 1..5u16, seed: u64) {
        let function = Function::random(12, seed);
        let (blocks, spaces) = check(&function, variables, 0, seed);
        let weight = |edge: semipath::graph::Edge<u32>| blocks[edge.from as usize].clone();
        let summaries = summarise(function.graph(), function.entry, ByStar(Transformers), weight)?;
        for (transformer, expected) in summaries.from_entry()?.values().zip(&spaces) {
            let mut space = Space::any(variables);
            transformer.apply(&mut space);
            prop_assert_eq!(&space, expected);
        }
    }
}

#[test]
fn every_relation_is_found_in_real_functions() {
    for (seed, function) in (0..).zip(Function::real(cfg::samples())) {
        check(&function, 10, seed as u16 % 2 * 10, seed);
    }
}

#[test]
fn transformers_obey_every_law() {
    let paths =
        any::<u64>().prop_map(|seed| Statement::transformer(&random_code(2, 3, seed).concat()));
    LawChecker::new(Transformers, paths).cases(64).check().unwrap();
}

#[test]
fn parity_is_a_relation_and_a_variable_that_is_not_followed_is_unknown() {
    let [x, y, z, far] = [0, 1, 2, u32::MAX].map(Linear::variable);
    let blocks = [
        Transformer::assign([(0, Some(1.into())), (1, Some(far.clone())), (2, Some(&far + 3))]),
        Transformer::assign([(0, Some(&x + 2)), (u32::MAX, Some(0.into()))]),
    ];
    let flow = ControlFlow::new(EdgeList::new(2, &[(0, 1), (1, 1)]), 0).unwrap();
    let known = affine::relations(&flow, 3, |it: usize| blocks[it].clone(), |_| None).unwrap();
    let space = &known.exit[1];
    assert_eq!(space.value_of(&(&x * i64::MIN)), Some(i64::MIN));
    assert_eq!(space.value_of(&(z - &y)), Some(3));
    assert_eq!([x, y, far].map(|it| space.value_of(&it)), [None; 3]);
}
