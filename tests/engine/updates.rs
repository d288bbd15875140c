//! After any updates, the tags are those of factoring afresh.

use std::fmt::Debug;

use proptest::prelude::*;
use rand::Rng;
use rand::rngs::SmallRng;
use semipath::algebras::{ClosedSemiring, Distance, MinPlus, Reals, Widest};
use semipath::dataflow::{ControlFlow, Effects, Facts};
use semipath::graph::{EdgeList, VertexMap};
use semipath::{Error, Factors, Plan, Planner, Strategy};
use semipath_testkit::algebras::{Counter, Matrices};
use semipath_testkit::graphs::{self, Shape};
use semipath_testkit::{STRATEGIES, cases, rng};

fn check<A: ClosedSemiring<Value: PartialEq + Debug>>(
    (count, edges): &Shape,
    seed: u64,
    algebra: A,
    random: impl Fn(&mut SmallRng) -> A::Value,
) {
    let mut rng = rng(seed);
    let directed = EdgeList::new(*count, edges);
    let graph = if rng.random_ratio(1, 5) { directed.undirected() } else { directed };
    for strategy in STRATEGIES {
        let plan = Planner::new().strategy(strategy).plan(graph).unwrap();
        let mut weights: Vec<_> = edges.iter().map(|_| random(&mut rng)).collect();
        let mut factors = plan.factor(graph, &algebra, |edge| weights[edge.index].clone()).unwrap();
        for round in 0..edges.len().min(5) {
            let changes: Vec<_> = (0..=round % 3)
                .map(|_| (rng.random_range(0..edges.len()), random(&mut rng)))
                .collect();
            changes.iter().for_each(|(edge, weight)| weights[*edge] = weight.clone());
            if round == 2 {
                factors.update_by(changes, |_, _| false)
            } else {
                factors.update(changes)
            }
            .unwrap();
            let afresh = plan.factor(graph, &algebra, |edge| weights[edge.index].clone()).unwrap();
            assert!(factors.steps().eq(afresh.steps()), "{strategy:?}, round {round}");
        }
    }
}

fn check_algebras(shape: &Shape, seed: u64) {
    check(shape, seed, Reals::new(), |rng| rng.random_range(0.0..0.01));
    check(shape, seed, MinPlus::new(), |rng| {
        if rng.random_ratio(1, 8) { Distance::Unreachable } else { rng.random_range(-1..9).into() }
    });
    check(shape, seed, Widest::new(), |rng| rng.random_range(0..9).into());
}

proptest! {
    #![proptest_config(cases(400))]

    #[test]
    fn updating_is_factoring_afresh(shape in graphs::any_graph(20), seed: u64) {
        check(&shape, seed, Matrices, Matrices::random);
        check_algebras(&shape, seed);
    }
}

#[test]
fn wide_columns_and_dense_remainders_update_to_the_same_bits() {
    check_algebras(&graphs::grid(20), 1);
    check_algebras(&graphs::random(200, 30_000, 1), 1);
}

#[test]
fn an_update_touches_only_what_depends_on_it() {
    let (count, edges) = graphs::switch_loop(30);
    let copies: Vec<_> = (0..1000)
        .flat_map(|copy| {
            edges
                .iter()
                .map(move |&(from, to)| (from + copy * count as u32, to + copy * count as u32))
        })
        .collect();
    let (graph, counter) = (EdgeList::new(1000 * count, &copies), Counter::default());
    let mut factors = Planner::new()
        .strategy(Strategy::Dominators)
        .plan(graph)
        .unwrap()
        .factor(graph, &counter, |_| ())
        .unwrap();
    let all = counter.0.take();
    factors.update_by([(7, ())], |(), ()| false).unwrap();
    assert!((1..=all / 1000).contains(&counter.0.take()));
    factors.update([(7, ())]).unwrap();
    assert_eq!(counter.0.get(), 0);
}

#[test]
fn a_failed_update_changes_nothing() {
    let graph = EdgeList::new(3, &[(0, 1), (1, 2), (2, 1)]);
    for strategy in STRATEGIES {
        let plan = Planner::new().strategy(strategy).plan(graph).unwrap();
        let mut factors = plan.factor(graph, Reals::new(), |_| 0.5).unwrap();
        let before = factors.from(0);
        assert!(matches!(factors.update([(0, 0.1), (2, 2.0)]), Err(Error::StarFailed { .. })));
        assert!(matches!(
            factors.update([(0, 0.1), (1, f64::NAN)]),
            Err(Error::InvalidWeight { .. })
        ));
        assert_eq!(factors.update([(0, 0.1), (3, 0.1)]), Err(Error::UnknownEdge(3)));
        assert_eq!(factors.from(0), before);

        let mut spoiled = plan.factor(graph, Reals::new(), |_| 1.0).unwrap();
        spoiled.update([(0, 0.5)]).unwrap();
        assert!(spoiled.from(0).is_err());
        spoiled.update([(1, 0.5), (2, 0.5)]).unwrap();
        assert_eq!(spoiled.from(0), before);
    }
}

/// It is checked by compiling.
const _: () = {
    const fn is_shareable<T: Send + Sync>() {}
    is_shareable::<(
        Plan<u32>,
        Factors<u32, Reals>,
        VertexMap<u32, f64>,
        ControlFlow<u32>,
        Effects<u32>,
        Facts<u32>,
    )>();
    is_shareable::<semipath::paths::Tree<u32, MinPlus<u32>>>();
};

#[test]
fn an_update_by_id_changes_that_edge_in_a_graph_with_holes() {
    use petgraph::visit::EdgeRef;
    let edges = [(0, 1, 9u32), (0, 1, 5), (1, 2, 1), (0, 2, 20)];
    let mut graph = petgraph::stable_graph::StableGraph::<(), u32>::from_edges(edges);
    graph.remove_edge(0.into());
    let plan = Plan::new(&graph).unwrap();
    let ids = plan.edge_ids(&graph, |edge| edge.id()).unwrap();
    let mut factors = plan.factor(&graph, MinPlus::new(), |edge| (*edge.weight()).into()).unwrap();
    factors.update_edges(&ids, [(2.into(), Distance::Finite(7))]).unwrap();
    let removed = factors.update_edges(&ids, [(1.into(), 0.into()), (0.into(), 0.into())]);
    assert!(matches!(removed, Err(Error::UnknownEdgeId(_))));
    let distances: Vec<_> = factors.from(0.into()).unwrap().values().copied().collect();
    assert_eq!(distances, [0, 5, 12].map(Distance::Finite));

    let by_tail = plan.edge_ids(&graph, |edge| edge.source());
    assert!(matches!(by_tail, Err(Error::RepeatedEdgeId(_))));
    graph.add_edge(2.into(), 0.into(), 1);
    let others = Plan::new(&graph).unwrap().edge_ids(&graph, |edge| edge.id()).unwrap();
    assert!(matches!(factors.update_edges(&others, []), Err(Error::DifferentGraph { .. })));
}

#[test]
fn an_update_reaches_what_equality_ignores() {
    use semipath::algebras::{Witness, Witnessed};
    for (seed, strategy) in (0..400).zip(STRATEGIES.into_iter().cycle()) {
        let (rng, (count, edges)) = (&mut rng(seed), graphs::random(7, 16, seed));
        let graph = EdgeList::new(count, &edges);
        let plan = Planner::new().strategy(strategy).plan(graph).unwrap();
        let mut draw = |label| Witness::edge(Distance::Finite(rng.random_range(0..3)), label);
        let mut weights: Vec<_> = (0..16).map(&mut draw).collect();
        let factor = |weights: &[Witness<_, usize>]| {
            plan.factor(graph, Witnessed::new(MinPlus::new()), |e| weights[e.index].clone())
                .unwrap()
        };
        let mut factors = factor(&weights);
        for edge in 0..16 {
            weights[edge] = draw(100 + edge);
            factors.update([(edge, weights[edge].clone())]).unwrap();
            let [kept, fresh] = [&factors, &factor(&weights)].map(|it| format!("{:?}", it.from(0)));
            assert_eq!(kept, fresh);
        }
    }
}

#[test]
fn an_update_that_spoils_no_more_queries_is_accepted() {
    let graph =
        EdgeList::new(3, &[(0, 1, 1.0), (1, 0, 1.0), (1, 1, 1.0), (0, 0, 1.0), (2, 2, 0.5)]);
    for (strategy, edge) in STRATEGIES.into_iter().flat_map(|it| [(it, 2), (it, 3)]) {
        let plan = Planner::new().strategy(strategy).plan(graph).unwrap();
        let mut factors = plan.factor(graph, Reals::<f64>::new(), |edge| edge.weight).unwrap();
        factors.update([(edge, 0.0)]).unwrap();
        assert!(matches!(factors.update([(4, 1.0)]), Err(Error::StarFailed { vertex: 2, .. })));
    }
}

#[test]
fn effects_are_refused_for_another_function_of_the_same_size() {
    use semipath::dataflow::Problem;
    use semipath::graph::Successors;
    let function = |id: u32| Successors::new([(id, 0), (id, 1)], move |_| [(id, 1)]);
    let effects = Effects::new(&function(7), 1).unwrap();
    let flow = ControlFlow::new(&function(8), (8, 0)).unwrap();
    assert!(matches!(flow.solve(Problem::LIVENESS, &effects), Err(Error::DifferentGraph { .. })));
}
