//! Particular inputs: awkward numbers, missing answers, and hard cases with known optima.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use semipath::Error::{InvalidValue, InvalidWeight, TooLarge, TotalOverflow, UnknownVertex};
use semipath::flow::{self, Error, Objective, Solver, Targets, Terminals, Terms};
use semipath::graph::{Edge, EdgeList};
use semipath::search::SearchOptions;
use semipath_testkit::graphs;

use crate::oracle::METHODS;

#[test]
fn an_edge_that_no_test_can_reach_is_named_or_skipped() {
    let graph =
        petgraph::graphmap::DiGraphMap::<_, ()>::from_edges([("s", "a"), ("a", "s"), ("x", "a")]);
    let error = flow::cover(&graph, |_| 1, "s").unwrap_err();
    assert_eq!(error.to_string(), r#"no walk can cover edge 2 ("x" -> "a")"#);

    let solver = Solver::new().skip_uncoverable();
    let tour = solver.tour(&graph, |_| Terms::required(1), |_| Terms::required(0), "s").unwrap();
    assert_eq!((tour.cost, &tour.skipped.vertices[..]), (2, &["x"][..]));
    assert_eq!(tour.skipped.edges, [Edge { index: 2, from: "x", to: "a", weight: () }]);
}

#[test]
fn graphs_without_edges() {
    let none: [(u32, u32); 0] = [];
    let (empty, single) = (EdgeList::new(0, &none), EdgeList::new(1, &none));
    assert_eq!(flow::min_cost_flow(empty, |_| Terms::FREE, &[]).unwrap().cost, 0);
    assert_eq!(flow::cover(empty, |_| 1, 0), Err(Error::Input(UnknownVertex(0))));
    assert_eq!(flow::cover(single, |_| 1, 0).unwrap().paths, [[]]);
    assert_eq!(flow::tour(single, |_| 1, 0).unwrap().repetitions, 0);
    assert_eq!(flow::min_flow(single, |_| Terms::FREE, 0, 0), Err(Error::SameTerminals(0)));
}

#[test]
fn invalid_terms_name_their_edge_or_vertex() {
    let graph = EdgeList::new(2, &[(0, 1), (1, 0)]);
    for cost in [-1.0, f64::NAN, f64::INFINITY] {
        let error = flow::tour(graph, |edge| [1.0, cost][edge.index], 0).unwrap_err();
        assert!(matches!(error, Error::Input(InvalidWeight { edge, .. }) if edge.index == 1));
    }
    let error =
        Solver::new().tour(graph, |_| Terms::required(1), |v| Terms::required(1).at_most(v), 1);
    assert!(matches!(error, Err(Error::Input(InvalidValue { vertex: 0, .. }))));
    let error = flow::min_cost_flow(graph, |_| Terms::FREE, &[(0, 3), (1, -2)]);
    assert_eq!(error, Err(Error::UnequalSupplies { supply: 3, demand: 2 }));
}

#[test]
fn totals_are_exact_or_an_error() {
    let graph = EdgeList::new(3, &[(0, 1), (1, 2)]);
    let overflow = Error::Input(TotalOverflow);
    assert_eq!(flow::cover(graph, |_| 2_000_000_000, 0).unwrap_err(), overflow);
    assert_eq!(flow::cover(graph, |_| i64::MAX as u64, 0).unwrap().cost, u64::MAX - 1);
    assert_eq!(flow::cover(graph, |edge| [0.1, 0.2][edge.index], 0).unwrap().cost, 0.3);
    for method in METHODS {
        let send = |amount: i64, costs: [i64; 2]| {
            let terms = |edge: Edge<i32>| Terms::optional(costs[edge.index]).at_most(u64::MAX);
            let supplies = Terminals::Supplies(&[(0, amount), (2, -amount)]);
            Solver::new()
                .method(method)
                .flow(graph, terms, |_| Terms::FREE, supplies)
                .map(|f| f.cost)
        };
        assert_eq!(send(1 << 40, [1 << 21, 1]), Ok((1 << 61) + (1 << 40)));
        assert_eq!(send(5, [i64::MAX, i64::MIN]), Ok(-5));
        assert_eq!(send(i64::MAX - 1, [0, 1]), Ok(i64::MAX - 1));
        assert_eq!(send(1 << 40, [1 << 23, 0]), Err(overflow.clone()));
    }
    let endless = |_| Terms::required(0).at_least(1 << 40);
    let error = Solver::new().cover(graph, endless, |_| Terms::FREE, 0, Targets::Anywhere);
    assert!(matches!(error, Err(Error::Input(TooLarge { what: "steps", .. }))));
}

#[test]
fn a_cut_names_the_bounds_that_clash() {
    let edges = [(0, 1, Terms::FREE.at_most(10)), (1, 2, Terms::FREE.at_least(11))];
    let error = flow::min_flow(EdgeList::new(3, &edges), |edge| edge.weight, 0, 2).unwrap_err();
    assert_eq!(
        error.map_vertices(|vertex: usize| ["s", "a", "t"][vertex]).to_string(),
        "at least 11 must enter a cut that at most 10 can leave; inside: vertex \"s\", vertex \"t\"; \
         entering: edge 1 (\"a\" -> \"t\"); leaving: edge 0 (\"s\" -> \"a\")"
    );
}

#[test]
fn undirected_grids_get_the_known_shortest_tours() {
    // The odd vertices are those along the sides. On an even side they pair off with neighbours.
    for side in [4, 6, 20] {
        let (count, mut edges) = graphs::grid(side);
        edges.retain(|(from, to)| from < to);
        let tour = flow::tour(EdgeList::new(count, &edges).undirected(), |_| 1, 0).unwrap();
        let shortest = 2 * side * (side - 1) + 2 * (side - 2);
        assert_eq!((tour.cost, tour.lower_bound), (shortest, shortest));
    }
}

#[test]
fn the_fewest_paths_through_all_vertices_is_exact_at_any_size() {
    // Ten grids hang from the start, and none can be left.
    let (size, grid) = graphs::grid(20);
    let copy =
        |first: u32| grid.iter().map(move |&(a, b)| (first + a, first + b)).chain([(0, first)]);
    let edges: Vec<_> = (0..10).flat_map(|index| copy(1 + index * size as u32)).collect();
    let (graph, solver) =
        (EdgeList::new(1 + 10 * size, &edges), Solver::new().minimize(Objective::Value));
    let (optional, required) = (|_| Terms::optional(1), |_| Terms::required(0));
    let suite = solver.cover(graph, optional, required, 0, Targets::Anywhere).unwrap();
    assert_eq!((suite.paths.len(), suite.count_lower_bound), (10, 10));
    flow::check_cover(graph, optional, required, 0, Targets::Anywhere, &suite.paths).unwrap();
}

#[test]
fn a_search_repeats_itself_and_reports_progress() {
    let (count, edges) = graphs::grid(5);
    let solve = |search: SearchOptions| {
        let cost = |edge: Edge<u32>| Terms::optional(1 + edge.index * 7 % 11);
        let solver = Solver::new().search(search);
        solver.tour(EdgeList::new(count, &edges), cost, |_| Terms::required(0), 0).unwrap()
    };
    let reports = Arc::new(Mutex::new(Vec::new()));
    let sink = Arc::clone(&reports);
    let tour = solve(SearchOptions::new().on_progress(move |now| sink.lock().unwrap().push(now)));
    assert_eq!(tour, solve(SearchOptions::new()));
    let last = reports.lock().unwrap().pop().unwrap();
    assert_eq!((last.cost, last.lower_bound), (tour.cost as f64, tour.lower_bound as f64));
    let hurried = solve(SearchOptions::new().time_limit(Duration::ZERO));
    assert!(hurried.lower_bound <= tour.cost && tour.lower_bound <= hurried.cost);
}
