//! Every short cut gives what plain elimination gives, for any initial values on any graph.

use std::fmt::Debug;

use proptest::prelude::*;
use rand::Rng;
use rand::rngs::SmallRng;
use rand::seq::SliceRandom;
use semipath::algebras::{ClosedSemiring, Reals};
use semipath::graph::{Edge, EdgeList};
use semipath::{Error, Plan, Planner, Strategy};
use semipath_testkit::algebras::{Descents, Matrices};
use semipath_testkit::graphs::{self, Shape};
use semipath_testkit::{cases, cfg, rng};

fn check<A: ClosedSemiring<Value: PartialEq + Debug>>(
    (count, edges): &Shape,
    rng: &mut SmallRng,
    algebra: &A,
    random: impl Fn(&mut SmallRng) -> A::Value,
) {
    let graph = EdgeList::new(*count, edges);
    let weights: Vec<_> = edges.iter().map(|_| random(rng)).collect();
    let weight = |edge: Edge<u32>| weights[edge.index].clone();
    let factor = |plan: Plan<u32>| plan.factor(graph, algebra, weight).unwrap();
    let general = factor(Planner::new().strategy(Strategy::Elimination).plan(graph).unwrap());
    let kept = factor(Plan::new(graph).unwrap());
    for starts in [0, 1, 2, 7] {
        let mut initial = vec![(0, random(rng))];
        initial.extend((0..starts).map(|_| (rng.random_range(0..*count as u32), random(rng))));
        let initial = &initial[starts % 2..];
        let expected = general.solve(initial.to_vec());
        assert_eq!(semipath::solve(graph, algebra, weight, initial.to_vec()), expected);
        assert_eq!(kept.solve(initial.to_vec()), expected);
        assert_eq!(kept.solve_backward(initial.to_vec()), general.solve_backward(initial.to_vec()));
    }
}

/// As it is, with the edges by tail, and with them in any order.
fn check_listings(mut shape: Shape, seed: u64) {
    let rng = &mut rng(seed);
    for listing in 0..3 {
        match listing {
            0 => {}
            1 => shape.1.sort_by_key(|edge| edge.0),
            _ => shape.1.shuffle(rng),
        }
        check(&shape, rng, &Matrices, Matrices::random);
        check(&shape, rng, &Descents::<[u8; 8]>::default(), Descents::random);
        check(&shape, rng, &Descents::<Box<[u8; 8]>>::default(), Descents::random);
    }
}

fn reversed((count, edges): Shape) -> Shape {
    (count, edges.into_iter().map(|(tail, head)| (head, tail)).collect())
}

proptest! {
    #![proptest_config(cases(1500))]

    #[test]
    fn short_cuts_agree_with_elimination(shape in graphs::nonempty_graph(24), seed: u64) {
        check_listings(reversed(shape.clone()), seed);
        check_listings(shape, seed);
    }

    /// A self-loop of weight 1 has no star, and NaN is no weight.
    #[test]
    fn one_call_refuses_what_a_plan_refuses(
        (count, edges) in graphs::weighted_graph(10, prop_oneof![30 => Just(0.01), 9 => Just(0.0), 1 => Just(f64::NAN)]),
        trap in 0..10u32,
        source in 0..12u32,
    ) {
        let edges = [edges, vec![(trap % count as u32, count as u32, 0.5), (count as u32, count as u32, 1.0)]].concat();
        let graph = EdgeList::new(count + 1, &edges);
        let general = Planner::new().strategy(Strategy::Elimination).plan(graph)?;
        let expected = general.factor(graph, Reals::<f64>::new(), |edge| edge.weight).and_then(|factors| factors.from(source));
        let found = semipath::solve(graph, Reals::new(), |edge| edge.weight, [(source, 1.0)]);
        let refusal = |error: Error<u32>| error.to_string();
        prop_assert_eq!(found.err().map(refusal), expected.err().map(refusal));
    }
}

#[test]
fn short_cuts_agree_on_larger_graphs() {
    let vdbe = cfg::vdbe_exec();
    // Every level of the nest can be left from the innermost.
    let (count, mut deep) = graphs::nested_loops(60);
    deep.extend((61..121).map(|latch| (121, latch)));
    for shape in [
        (vdbe.blocks, vdbe.edges),
        (count, deep),
        graphs::reducible(500, 3),
        graphs::switch_loop(100),
        graphs::compression_adversary(7),
    ] {
        check_listings(reversed(shape.clone()), 0);
        check_listings(shape, 0);
    }
}

#[test]
fn a_graph_that_is_reducible_only_in_reverse_needs_no_elimination() {
    let (count, edges) = reversed(graphs::reducible(2000, 3));
    let graph = EdgeList::new(count, &edges);
    assert!(Planner::new().strategy(Strategy::Dominators).plan(graph).unwrap().fill() > 200);
    let plan = Plan::new(graph).unwrap();
    assert!(plan.strategy() == Strategy::Dominators && plan.fill() < 20, "{plan:?}");
}
