//! Misuse is an error value that names the cause.

use proptest::prelude::*;
use semipath::algebras::{Boolean, Direction, Reals};
use semipath::graph::{EdgeList, Successors, dominators};
use semipath::{Error, Order, Plan, Planner, Strategy};
use semipath_testkit::{STRATEGIES, cases, graphs, oracle};

const PATH: &[(u32, u32)] = &[(0, 1), (1, 2)];

#[test]
fn a_vertex_outside_the_graph_is_named() {
    let graph = EdgeList::new(3, PATH);
    let factors = Plan::new(graph).unwrap().factor(graph, Boolean, |_| true).unwrap();
    assert_eq!(factors.from(7), Err(Error::UnknownVertex(7)));
    assert_eq!(factors.to(3).unwrap_err().to_string(), "vertex 3 is not in the graph");
    assert_eq!(factors.from(0).unwrap().get(3), Err(Error::UnknownVertex(3)));
    assert_eq!(Plan::new(EdgeList::new(2, PATH)).unwrap_err(), Error::UnknownVertex(2));
    assert_eq!(Plan::new(EdgeList::new(2, &[(0, -1)])).unwrap_err(), Error::UnknownVertex(-1));
    assert_eq!(Planner::new().root(9).plan(graph).unwrap_err(), Error::UnknownVertex(9));
    assert_eq!(dominators(graph, 9).unwrap_err(), Error::UnknownVertex(9));
}

#[test]
fn a_vertex_listed_twice_is_named() {
    for listing in [[0, 1, 0], [1, 1, 2], [7, 8, 7]] {
        assert_eq!(
            Plan::new(&Successors::new(listing, |_| [])).unwrap_err(),
            Error::RepeatedVertex(listing[0])
        );
    }
}

#[test]
fn a_plan_refuses_another_graph() {
    let plan = Plan::new(EdgeList::new(3, PATH)).unwrap();
    let refusal = |other: EdgeList<(u32, u32)>| plan.factor(other, Boolean, |_| true).unwrap_err();
    assert_eq!(refusal(EdgeList::new(4, PATH)), Error::DifferentGraph { edge: None });
    assert_eq!(
        refusal(EdgeList::new(3, &[(0, 1), (2, 1)])),
        Error::DifferentGraph { edge: Some(1) }
    );
    assert_eq!(refusal(EdgeList::new(3, &[(0, 1)])), Error::DifferentGraph { edge: Some(1) });
    assert_eq!(
        refusal(EdgeList::new(3, &[(0, 1), (1, 2), (0, 2)])),
        Error::DifferentGraph { edge: Some(2) }
    );
    assert_eq!(
        refusal(EdgeList::new(3, PATH).undirected()),
        Error::DifferentGraph { edge: Some(0) }
    );
}

#[test]
fn an_order_must_be_a_permutation() {
    let refusal =
        |order| Planner::new().order(Order::Given(order)).plan(EdgeList::new(3, PATH)).unwrap_err();
    assert_eq!(refusal(vec![0, 2]), Error::MissingFromOrder(1));
    assert_eq!(refusal(vec![0, 2, 2]), Error::RepeatedVertex(2));
    assert_eq!(refusal(vec![0, 1, 5]), Error::UnknownVertex(5));
}

#[test]
fn the_fill_limit_is_exact() {
    let (count, edges) = graphs::random(200, 800, 1);
    let graph = EdgeList::new(count, &edges);
    for strategy in [Strategy::Elimination, Strategy::Components, Strategy::Dominators] {
        let planner = Planner::new().strategy(strategy);
        let fill = planner.plan(graph).unwrap().fill();
        assert!(planner.clone().fill_limit(fill).plan(graph).is_ok());
        assert_eq!(
            planner.fill_limit(fill - 1).plan(graph).unwrap_err(),
            Error::FillLimit { limit: fill - 1 }
        );
    }
}

#[test]
fn four_billion_vertices_are_refused_at_once() {
    let refusal = Plan::new(EdgeList::<(u64, u64)>::new(4_000_000_000, &[])).unwrap_err();
    assert!(matches!(refusal, Error::TooLarge { what: "vertices", .. }));
}

#[test]
fn a_nan_initial_value_is_named_and_leaves_no_stale_answer() {
    let graph = EdgeList::new(3, PATH);
    let factors = Plan::new(graph).unwrap().factor(graph, Reals::new(), |_| 0.5).unwrap();
    let mut solution = factors.from(0).unwrap();
    let refusal = factors.solve_into(Direction::Forward, [(1, f64::NAN)], &mut solution);
    assert!(matches!(refusal, Err(Error::InvalidValue { vertex: 1, .. })) && solution.is_empty());
}

proptest! {
    #![proptest_config(cases(500))]

    /// A new vertex with a self-loop of weight 1 hangs between two others.
    #[test]
    fn a_failed_star_spoils_only_the_paths_through_it((count, edges) in graphs::weighted_graph(10, prop_oneof![Just(0.0), Just(0.01)]), tail in 0..10u32) {
        let (trap, tail) = (count as u32, tail % count as u32);
        let with_trap = [edges.clone(), vec![(tail, trap, 0.01), (trap, trap, 1.0)]].concat();
        let present: Vec<_> = with_trap.iter().copied().filter(|edge| edge.2 != 0.0).collect();
        let graph = EdgeList::new(count + 1, &with_trap);
        for strategy in STRATEGIES {
            let factors = Planner::new().strategy(strategy).plan(graph)?.factor(graph, Reals::<f64>::new(), |edge| edge.weight)?;
            for source in 0..trap {
                let result = factors.from(source);
                if oracle::reached(count + 1, &oracle::ends(&present), source, None)[count] {
                    prop_assert_eq!(result.unwrap_err().to_string(), format!("the cycles through vertex {trap} cannot be summed: their weights sum to 1"));
                } else {
                    let clean = semipath::solve(EdgeList::new(count, &edges), Reals::new(), |edge| edge.weight, [(source, 1.0)])?;
                    prop_assert!(result?.values().zip(clean.values()).all(|(a, b)| (a - b).abs() < 1e-12));
                }
                prop_assert!(factors.to(source).is_ok() && factors.between(source, tail).is_ok());
                prop_assert_eq!(factors.between(source, trap).is_ok(), factors.from(source).is_ok());
            }
        }
    }
}

#[test]
fn every_query_refuses_a_sum_that_overflows() {
    let graph = EdgeList::new(4, &[(0, 1, 1e308), (1, 2, 1e308), (0, 3, 1e308), (3, 2, -1e308)]);
    let (reals, refusal) = (Reals::<f64>::new(), Some(Error::Overflow(2)));
    assert_eq!(semipath::solve(graph, reals, |edge| edge.weight, [(0, 1.0)]).err(), refusal);
    assert_eq!(semipath::closure(graph, reals, |edge| edge.weight).err(), refusal);
    for strategy in STRATEGIES {
        let plan = Planner::new().strategy(strategy).plan(graph).unwrap();
        let factors = plan.factor(graph, reals, |edge| edge.weight).unwrap();
        assert_eq!(factors.from(0).err(), refusal);
        assert_eq!(factors.to(2).err(), Some(Error::Overflow(0)));
        assert_eq!(factors.between(0, 2).err(), refusal);
        assert!(factors.from_each(&[0, 1, 3]).map(Result::err).eq([refusal.clone(), None, None]));
        let sparse = &mut semipath::SparseMap::new();
        assert_eq!(factors.solve_sparse(Direction::Forward, [(0, 1.0)], sparse).err(), refusal);
        assert_eq!(factors.between(0, 3), Ok(1e308));
    }
}
