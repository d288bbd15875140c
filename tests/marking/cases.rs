//! Errors, limits and awkward graphs.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use semipath::graph::{Edge, EdgeList};
use semipath::marking::{Error, Method, Solver, check, mark, mark_all};
use semipath::search::{Cancel, SearchOptions};
use semipath_testkit::marking::{CostedEdge, hitting_set, layered, unit_costs};
use semipath_testkit::{graphs, on_small_stack};

use crate::{METHODS, by, marked};

fn edge(index: usize, from: u32, to: u32) -> Edge<u32> {
    Edge { index, from, to, weight: () }
}

#[test]
fn an_unreachable_target_is_an_error_that_says_so() {
    for method in METHODS {
        let error = marked(&by(method), 3, &unit_costs(&[(0, 1), (2, 1)]), 2).unwrap_err();
        assert_eq!(error, Error::Unreachable { source: 0, target: 2 });
        assert_eq!(error.to_string(), "the target 2 is unreachable from 0");
    }
}

#[test]
fn a_branch_that_cannot_be_marked_is_named() {
    let edges = [(0, 1, Some(1)), (1, 2, None), (1, 3, None)];
    let error = marked(&Solver::new(), 4, &edges, 2).unwrap_err();
    assert_eq!(
        error.map_vertices(|vertex| ["s", "a", "t", "x"][vertex as usize]).to_string(),
        r#"a run cannot be forced to "t" without a mark on edge 1 ("a" -> "t") or edge 2 ("a" -> "x"), which cannot be marked"#
    );
}

#[test]
fn faulty_input_is_refused() {
    use semipath::Error::{InvalidWeight, TotalOverflow, UnknownVertex};
    let graph = EdgeList::new(4, &[(0, 1), (0, 3), (1, 2), (1, 3)]);
    assert_eq!(mark(graph, |_| Some(1), 0, 7), Err(UnknownVertex(7).into()));
    assert_eq!(mark(graph, |_| Some(1), 7, 0), Err(UnknownVertex(7).into()));
    assert_eq!(mark(graph, |_| Some(200u8), 0, 2), Err(TotalOverflow.into()));
    for cost in [-1.0, f64::NAN, f64::INFINITY] {
        let error = mark(graph, |edge| Some(if edge.index == 2 { cost } else { 1.0 }), 0, 2);
        assert!(matches!(error, Err(Error::Input(InvalidWeight { edge, .. })) if edge.index == 2));
    }
    let empty = EdgeList::<(u32, u32)>::new(0, &[]);
    assert_eq!(mark_all(empty, |_| Some(1), 0).unwrap_err(), UnknownVertex(0).into());
}

#[test]
fn decimal_and_extreme_costs() {
    let graph = EdgeList::new(4, &[(0, 1), (0, 3), (1, 2), (1, 3)]);
    let tenths = mark(graph, |edge| Some([0.1, 0.7, 0.9, 0.2][edge.index]), 0, 2).unwrap();
    assert_eq!((&tenths.take[..], &tenths.avoid[..]), (&[edge(0, 0, 1)][..], &[edge(3, 1, 3)][..]));
    assert_eq!((tenths.cost, tenths.lower_bound), (0.3, 0.3));
    let huge = mark(graph, |edge| Some(u64::MAX / [4, 2, 2, 4][edge.index]), 0, 2).unwrap();
    assert!(
        huge.cost == u64::MAX / 4 * 2 && (huge.cost / 2..=huge.cost).contains(&huge.lower_bound)
    );
}

#[test]
fn a_cost_of_many_digits_leaves_the_others_exact() {
    let graph = EdgeList::new(4, &[(0, 1), (0, 3), (1, 2), (1, 3)]);
    let marking = mark(graph, |edge| Some([0.1, 7.0 / 9.0, 0.9, 0.2][edge.index]), 0, 2).unwrap();
    assert_eq!((marking.cost, marking.lower_bound), (0.3, 0.3));
}

#[test]
fn the_cost_of_each_target_is_that_of_its_marks() {
    let edges = [(0, 1, 0.5), (0, 2, 0.25), (1, 3, 4.0), (1, 4, 1.0), (4, 2, 1.0), (4, 5, 2.0)];
    let graph = EdgeList::new(7, &edges);
    let markings = Solver::new().mark_all(graph, |edge| Some(edge.weight), 0).unwrap();
    for (target, marking) in markings.iter() {
        let summed = marking.map(|marking| {
            let marks = marking.take.iter().chain(&marking.avoid);
            (marks.map(|edge| edges[edge.index].2).sum(), marking.lower_bound)
        });
        assert_eq!(markings.cost_and_bound(target), summed);
    }
    assert_eq!(markings.cost_and_bound(5), Ok((2.25, 2.25)));
}

#[test]
fn a_large_graph_without_any_time_still_gets_valid_marks() {
    let (count, ends) = semipath_testkit::graphs::random(100_000, 300_000, 1);
    let graph = EdgeList::new(count, &ends);
    let options = semipath::search::SearchOptions::new().time_limit(std::time::Duration::ZERO);
    let solver = Solver::new().search(options);
    let source = ends[0].0;
    let reached = semipath::paths::reachability(graph).unwrap().from(source).unwrap();
    let markings = solver.mark_all(graph, |_| Some(1), source).unwrap();
    for (target, &is_reached) in reached.iter() {
        assert_eq!(markings.cost_and_bound(target).is_ok(), is_reached);
    }
    let target = ends.iter().map(|edge| edge.1).rfind(|&vertex| reached[vertex]).unwrap();
    for marking in [markings.get(target), solver.mark(graph, |_| Some(1), source, target)] {
        let semipath::marking::Marking { take, avoid, cost, .. } = marking.unwrap();
        assert_eq!(check(graph, |_| Some(1), source, target, &take, &avoid), Ok(cost));
    }
}

#[test]
fn a_huge_cost_does_not_round_the_others_away() {
    let edges = [(0, 1, Some(9)), (0, 2, Some(2)), (0, 3, Some(3)), (2, 3, Some(u64::MAX))];
    let marking = marked(&Solver::new(), 4, &edges, 1).unwrap();
    assert_eq!((marking.cost, marking.lower_bound), (5, 5));
}

#[test]
fn the_checker_refuses_faulty_marks() {
    let graph = EdgeList::new(3, &[(0, 1, Some(1)), (0, 2, None)]);
    let check = |take: &[_], avoid: &[_]| check(graph, |edge| edge.weight, 0, 1, take, avoid);
    let (good, bad) = (edge(0, 0, 1), edge(1, 0, 2));
    assert_eq!(check(&[good], &[]), Ok(1));
    assert_eq!(check(&[], &[]), Err(Error::Escapes { target: 1, stranded: 2, path: vec![bad] }));
    assert_eq!(check(&[], &[bad]), Err(Error::Unmarkable(bad)));
    assert_eq!(check(&[good], &[good]), Err(Error::MarkedTwice(good)));
    for unknown in [edge(0, 1, 0), edge(usize::MAX, 0, 1)] {
        assert_eq!(check(&[unknown], &[]), Err(Error::UnknownEdge(unknown)));
    }
}

#[test]
fn a_loop_needs_no_mark_though_the_paper_gives_it_one() {
    // Without its back edge, the body 2 looks like a dead end.
    let edges = unit_costs(&[(0, 1), (1, 2), (2, 1), (1, 3)]);
    let cost = |method| marked(&by(method), 4, &edges, 3).unwrap().cost;
    assert_eq!(METHODS.map(cost), [0, 0, 1, 1, 2]);
}

#[test]
fn an_undirected_edge_is_marked_in_one_direction() {
    let graph = EdgeList::new(4, &[(1, 0), (2, 1), (1, 3)]).undirected();
    assert_eq!(mark(graph, |_| Some(1), 0, 2).unwrap().cost, 0);
    let path = by(Method::ShortestPath).mark(graph, |_| Some(1), 0, 2).unwrap();
    assert_eq!(path.take, [edge(0, 0, 1), edge(1, 1, 2)]);
    assert_eq!(check(graph, |_| Some(1), 0, 2, &path.take, &[]), Ok(2));
}

/// A problem that takes several rounds of search.
fn hard_problem() -> (usize, Vec<CostedEdge>, u32) {
    let (count, edges) = hitting_set(30, 15, 9, 1);
    (count, edges, count as u32 - 1)
}

#[test]
fn a_fixed_effort_repeats_itself_and_beats_the_paper() {
    let (count, edges) = layered(16, 10, 20, 0);
    let by = |method| marked(&by(method), count, &edges, count as u32 - 1).unwrap();
    let auto = by(Method::Auto);
    assert!(!auto.is_optimal() && auto.cost < by(Method::Paper).cost);
    assert_eq!(auto, by(Method::Auto));
}

#[test]
fn a_stopped_search_is_valid_and_its_bound_true() {
    let (count, edges, target) = hard_problem();
    let optimum = marked(&by(Method::Exact), count, &edges, target).unwrap();
    assert!(optimum.is_optimal());
    let cancel = Cancel::new();
    cancel.cancel();
    let options = SearchOptions::new();
    for options in [options.clone().cancel_by(&cancel), options.time_limit(Duration::ZERO)] {
        for method in METHODS {
            let marking =
                marked(&by(method).search(options.clone()), count, &edges, target).unwrap();
            assert!(marking.lower_bound < optimum.cost && optimum.cost <= marking.cost);
        }
    }
}

#[test]
fn progress_closes_in_on_the_answer() {
    let (count, edges, target) = hard_problem();
    let reports = Arc::new(Mutex::new(Vec::new()));
    let log = Arc::clone(&reports);
    let options =
        SearchOptions::new().time_limit(Duration::from_secs(600)).on_progress(move |progress| {
            log.lock().unwrap().push((progress.lower_bound, progress.cost))
        });
    let marking = marked(&Solver::new().search(options), count, &edges, target).unwrap();
    let reports = reports.lock().unwrap();
    assert!(
        reports.len() > 1 && reports.is_sorted_by(|a, b| a.0 <= b.0 && a.1 >= b.1),
        "{reports:?}"
    );
    assert_eq!(reports.last(), Some(&(marking.cost as f64, marking.cost as f64)));
}

#[test]
fn a_million_vertices_in_a_chain() {
    let (count, edges) = graphs::chain(1_000_000);
    on_small_stack(|| {
        let marking = mark(EdgeList::new(count, &edges), |_| Some(1), 0, 999_999).unwrap();
        assert_eq!((marking.cost, marking.lower_bound), (0, 0));
    });
}

#[test]
fn all_targets_of_long_and_wide_graphs() {
    const SIZE: u32 = 50_000;
    let comb: Vec<_> = (0..SIZE).flat_map(|from| [(from, from + 1), (from, SIZE + 1)]).collect();
    let star: Vec<_> = (1..SIZE + 2).map(|to| (0, to)).collect();
    on_small_stack(|| {
        for (edges, cost) in [(comb, SIZE), (star, 1)] {
            let graph = EdgeList::new(SIZE as usize + 2, &edges);
            let marking = mark_all(graph, |_| Some(1), 0).unwrap().get(SIZE).unwrap();
            assert_eq!((marking.cost, marking.lower_bound), (cost, cost));
        }
    });
}

#[test]
fn grids_and_complete_graphs() {
    let (count, both_ways) = graphs::grid(30);
    let forward: Vec<_> = both_ways.iter().copied().filter(|(from, to)| from < to).collect();
    let pairs = (0..60).flat_map(|from| (0..60).map(move |to| (from, to)));
    let complete: Vec<_> = pairs.chain((0..60).map(|from| (from, 60))).collect();
    // Forward, the target in the second row needs a T mark above it and one beside it.
    for (edges, target, optimum) in [(both_ways, 465, 0), (forward, 31, 2), (complete, 59, 1)] {
        for method in METHODS {
            let marking = marked(&by(method), count, &unit_costs(&edges), target).unwrap();
            assert!((marking.lower_bound..=marking.cost).contains(&optimum));
            assert!(method != Method::Exact || marking.is_optimal());
        }
    }
}
