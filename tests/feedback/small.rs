//! Every method against brute force.

use proptest::prelude::*;
use rand::Rng;
use semipath::feedback::{self, Error, Method, Solver};
use semipath::graph::{Edge, EdgeList};
use semipath_testkit::costs::{EXACT_TOTAL, near_ties};
use semipath_testkit::graphs::edges_at;
use semipath_testkit::{cases, graphs, rng};

use crate::definition::*;

fn is_cycle(edges: &[Edge<u32>]) -> bool {
    !edges.is_empty() && edges.iter().zip(edges.iter().cycle().skip(1)).all(|(a, b)| a.to == b.from)
}

fn check_edge_sets(count: usize, edges: &Edges) {
    let optimum = cheapest_edges(count, edges);
    let is_exact = edges.iter().filter_map(|edge| edge.2).sum::<u64>() < EXACT_TOTAL;
    for method in METHODS {
        let solver = Solver::new().method(method);
        let Some(optimum) = optimum else {
            let result = solver.edge_set(EdgeList::new(count, edges), |edge| edge.weight);
            let Err(Error::UncuttableCycle(cycle)) = result else { panic!("{result:?}") };
            assert!(is_cycle(&cycle) && cycle.iter().all(|edge| edges[edge.index].2.is_none()));
            continue;
        };
        let set = valid_edge_set(&solver, count, edges);
        assert!(set.lower_bound <= optimum, "{method:?}");
        if matches!(method, Method::Auto | Method::Exact) && is_exact {
            assert_eq!(set.cost, optimum);
            assert!(set.is_optimal());
            assert_minimal_edges(&set, count, edges);
        }
    }
}

fn check_vertex_sets(edges: &[(u32, u32)], costs: &[Option<u64>]) {
    let optimum = cheapest_vertices(edges, costs);
    let is_exact = costs.iter().flatten().sum::<u64>() < EXACT_TOTAL;
    for method in METHODS {
        let solver = Solver::new().method(method);
        let Some(optimum) = optimum else {
            let result =
                solver.vertex_set(EdgeList::new(costs.len(), edges), |it| costs[it as usize]);
            let Err(Error::UncuttableCycle(cycle)) = result else { panic!("{result:?}") };
            assert!(
                is_cycle(&cycle) && cycle.iter().all(|edge| costs[edge.from as usize].is_none())
            );
            continue;
        };
        let set = valid_vertex_set(&solver, edges, costs);
        assert!(set.lower_bound <= optimum, "{method:?}");
        if matches!(method, Method::Auto | Method::Exact) && is_exact {
            assert_eq!(set.cost, optimum);
            assert!(set.is_optimal());
            assert_minimal_vertices(&set, costs.len(), edges);
        }
    }
}

proptest! {
    #![proptest_config(cases(1000))]

    #[test]
    fn edge_sets_agree_with_brute_force((count, edges) in costed_graph(10)) {
        check_edge_sets(count, &edges);
    }

    #[test]
    fn vertex_sets_agree_with_brute_force(
        ((_, edges), costs) in shape(13).prop_flat_map(|shape| (Just(shape.clone()), costs(shape.0))),
    ) {
        check_vertex_sets(&edges, &costs);
    }

    #[test]
    fn the_checkers_accept_just_the_valid_sets((count, edges) in shape(6), mask: u64) {
        let graph = EdgeList::new(count, &edges);
        let is_chosen = |index: usize| mask >> (index % 64) & 1 == 1;

        let kept = (0..edges.len()).filter(|&index| !is_chosen(index)).map(|index| edges[index]);
        match feedback::check_edge_set(graph, &edges_at(graph, (0..edges.len()).filter(|&index| is_chosen(index)))) {
            Err(Error::CycleRemains(cycle)) => {
                prop_assert!(is_cycle(&cycle) && cycle.iter().all(|edge| !is_chosen(edge.index)));
            }
            result => prop_assert!(result.is_ok() && is_acyclic(count, kept)),
        }

        let kept = edges.iter().copied().filter(|edge| !is_chosen(edge.0 as usize));
        match feedback::check_vertex_set(graph, &Vec::from_iter((0..count as u32).filter(|&it| is_chosen(it as usize)))) {
            Err(Error::CycleRemains(cycle)) => {
                prop_assert!(is_cycle(&cycle) && cycle.iter().all(|it| !is_chosen(it.from as usize)));
            }
            result => prop_assert!(result.is_ok() && is_acyclic(count, kept)),
        }
    }
}

/// Reductions leave these whole, so they reach the searches and the bounds.
#[test]
fn tournaments_agree_with_brute_force() {
    for seed in 0..130 {
        let mut random = rng(seed);
        let pairs = (0..12).flat_map(|a| (0..a).map(move |b| (a, b)));
        let shape: Vec<_> =
            pairs.map(|(a, b)| if random.random() { (a, b) } else { (b, a) }).collect();
        let mut large = near_ties(&mut random, 78, u64::MAX >> (seed % 2 * 12));
        let mut cost = || {
            large
                .pop()
                .filter(|_| seed >= 30)
                .or(Some(random.random_range(20..=20 + seed % 3 * 10)))
        };
        check_edge_sets(12, &shape.iter().map(|&(from, to)| (from, to, cost())).collect());
        check_vertex_sets(&shape, &[(); 12].map(|()| cost()));
    }
}

/// A tournament in which each vertex beats those that are a square ahead. `prime` is 3 modulo 4.
fn paley(prime: u32) -> Vec<(u32, u32)> {
    let beaten = move |from| (1..=prime / 2).map(move |root| (from, (from + root * root) % prime));
    (0..prime).flat_map(beaten).collect()
}

/// Their linear programs are far from tight.
#[test]
fn small_dense_graphs_are_proved_with_a_fixed_effort() {
    // The greatest acyclic subgraphs have 35 and 107 edges, and 4, 5 and 7 vertices.
    for (prime, cost) in [(11, 55 - 35), (19, 171 - 107)] {
        let set = valid_edge_set(&Solver::new(), prime, &unit(&paley(prime as u32)));
        assert_eq!((set.lower_bound, set.cost), (cost, cost));
    }
    for (prime, cost) in [(11, 11 - 4), (23, 23 - 5), (31, 31 - 7)] {
        let set = valid_vertex_set(&Solver::new(), &paley(prime as u32), &vec![Some(1); prime]);
        assert_eq!((set.lower_bound, set.cost), (cost, cost));
    }
}

/// Edge sets of more than 16 vertices get a trial of the search first.
#[test]
fn larger_dense_graphs_agree_with_brute_force() {
    for seed in 0..12 {
        let mut random = rng(seed);
        let shape = graphs::random(17, 110, seed).1;
        let shape = Vec::from_iter(shape.into_iter().filter(|edge| edge.0 != edge.1));
        let mut cost = || random.random_ratio(19, 20).then(|| random.random_range(0..9));
        check_vertex_sets(&shape, &[(); 17].map(|()| cost()));
        if seed < 2 {
            check_edge_sets(17, &shape.iter().map(|&(from, to)| (from, to, cost())).collect());
        }
    }
}

#[test]
fn exact_sets_are_minimal_and_agree_across_the_two_reductions() {
    let exact = Solver::new().method(Method::Exact);
    for seed in 0..20 {
        let (count, shape) = graphs::random(40, 140, seed);
        let graph = EdgeList::new(count, &shape);

        let edges = valid_edge_set(&exact, count, &unit(&shape));
        assert_minimal_edges(&edges, count, &unit(&shape));
        let line = feedback::line_graph(graph).unwrap();
        let dual = exact.vertex_set(EdgeList::new(shape.len(), &line), |_| Some(1)).unwrap();
        assert_eq!((dual.cost, dual.lower_bound), (edges.cost, edges.lower_bound));
        feedback::check_edge_set(graph, &edges_at(graph, dual.vertices)).unwrap();

        let vertices = valid_vertex_set(&exact, &shape, &vec![Some(1); count]);
        let split = feedback::split_graph(graph).unwrap();
        let dual =
            exact.edge_set(EdgeList::new(2 * count, &split), |it| it.weight.map(|_| 1)).unwrap();
        assert_eq!((dual.cost, dual.lower_bound), (vertices.cost, vertices.lower_bound));
        let members = dual.edges.iter().map(|edge| split[edge.index].2.unwrap());
        feedback::check_vertex_set(graph, &Vec::from_iter(members)).unwrap();
    }
}
