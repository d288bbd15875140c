//! Small random graphs, against brute force and the paper's own tables.

use proptest::prelude::*;
use rand::Rng;
use semipath::graph::{Edge, EdgeList};
use semipath::marking::{Error, Method, check};
use semipath_testkit::costs::{EXACT_TOTAL, near_ties};
use semipath_testkit::graphs::{nonempty_graph, reducible, weighted_graph};
use semipath_testkit::marking::{
    Base, CostedEdge, Extra, PaperTables, brute_force, forces, hitting_set, layered,
    random_flow_graph, unit_costs,
};
use semipath_testkit::{cases, rng};

use crate::{METHODS, assert_valid, by, marked};

fn any_cost() -> impl Strategy<Value = Option<u64>> + Clone {
    prop_oneof![4 => (0..6u64).prop_map(Some), 1 => Just(None)]
}

fn with_costs(edges: &[(u32, u32)], seed: u64, unmarkable_in_ten: u32) -> Vec<CostedEdge> {
    let mut rng = rng(seed);
    let mut cost =
        || Some(rng.random_range(0..9)).filter(|_| !rng.random_ratio(unmarkable_in_ten, 10));
    edges.iter().map(|&(from, to)| (from, to, cost())).collect()
}

/// Every method on every target, one at a time and all at once.
fn agrees_with_brute_force(count: usize, edges: &[CostedEdge]) {
    let graph = EdgeList::new(count, edges);
    let all = METHODS.map(|method| by(method).mark_all(graph, |edge| edge.weight, 0).unwrap());
    for target in 0..count as u32 {
        let optimum = brute_force(edges, 0, target);
        let alone = METHODS.map(|method| marked(&by(method), count, edges, target));
        for answers in [alone, all.each_ref().map(|markings| markings.get(target))] {
            for answer in &answers {
                match answer {
                    Ok(marking) => {
                        assert_valid(count, edges, target, marking);
                        let optimum = optimum.expect("there is a valid marking");
                        assert!((marking.lower_bound..=marking.cost).contains(&optimum));
                    }
                    Err(error) => assert_evidence(edges, target, error),
                }
            }
            let [Ok(auto), Ok(exact), ..] = &answers else { continue };
            if edges.iter().filter_map(|edge| edge.2).sum::<u64>() >= EXACT_TOTAL {
                continue;
            }
            assert!(exact.is_optimal(), "target {target} of {edges:?}");
            assert!(answers.iter().flatten().all(|other| auto.cost <= other.cost));
        }
    }
}

/// The error must stand even if every edge that it does not blame could be marked.
fn assert_evidence(edges: &[CostedEdge], target: u32, error: &Error<u32>) {
    let mut relaxed: Vec<_> = edges.iter().map(|&(from, to, _)| (from, to, Some(0))).collect();
    match error {
        Error::Unreachable { .. } => {}
        Error::Unforceable { edges: blamed, .. } => {
            assert!(brute_force(&relaxed, 0, target).is_some());
            for edge in blamed {
                assert_eq!(edges[edge.index], (edge.from, edge.to, None));
                relaxed[edge.index].2 = None;
            }
        }
        _ => panic!("{error}"),
    }
    assert_eq!(brute_force(&relaxed, 0, target), None, "{error} in {edges:?}");
}

proptest! {
    #![proptest_config(cases(1500))]

    #[test]
    fn any_graph_agrees_with_brute_force((count, edges) in weighted_graph(6, any_cost())) {
        agrees_with_brute_force(count, &edges);
    }

    #[test]
    fn near_ties_agree_with_brute_force((count, edges) in nonempty_graph(6), seed: u64) {
        let costs = near_ties(&mut rng(seed), edges.len(), u64::MAX);
        let edges = edges.iter().zip(costs).map(|(&(from, to), cost)| (from, to, Some(cost)));
        agrees_with_brute_force(count, &Vec::from_iter(edges));
    }

    #[test]
    fn the_checker_follows_the_definition(
        (count, edges) in weighted_graph(6, 0..6u8),
        target in 0..6u32,
    ) {
        let target = target % count as u32;
        let with_mark = |mark| -> Vec<Edge<u32>> {
            let marked = edges.iter().enumerate().filter(|(_, edge)| edge.2 == mark);
            marked.map(|(index, &(from, to, _))| Edge { index, from, to, weight: () }).collect()
        };
        let (take, avoid) = (with_mark(0), with_mark(1));
        let is_open = |&&(from, _, mark): &&(u32, u32, u8)| {
            mark == 0 || mark != 1 && take.iter().all(|edge| edge.from != from)
        };
        let open: Vec<_> = edges.iter().filter(is_open).map(|edge| (edge.0, edge.1)).collect();
        match check(EdgeList::new(count, &edges), |_| Some(1), 0, target, &take, &avoid) {
            Ok(cost) => prop_assert!(forces(&open, 0, target) && cost == take.len() + avoid.len()),
            Err(Error::Escapes { stranded, path, .. }) => {
                prop_assert!(!forces(&open, 0, target) && !forces(&open, stranded, target));
                let end = path.iter().try_fold(0, |at, edge| {
                    (edge.from == at && is_open(&&edges[edge.index])).then_some(edge.to)
                });
                prop_assert_eq!(end, Some(stranded));
            }
            Err(error) => panic!("{error}"),
        }
    }
}

#[test]
fn flow_graphs_agree_with_brute_force() {
    for seed in 0..720 {
        let base = [Base::Chain, Base::BinaryTree][seed as usize % 2];
        let (count, mut edges) = match seed / 2 % 3 {
            0 => random_flow_graph(10, 18, base, Extra::Forward, seed),
            1 => random_flow_graph(11, 18, base, Extra::TwoWay, seed),
            _ => reducible(9, seed),
        };
        // Without ways out, a loop seldom needs a mark.
        let mut rng = rng(seed);
        edges.extend((0..3).map(|_| (rng.random_range(0..count as u32), count as u32)));
        let edges = match seed / 6 % 3 {
            0 => unit_costs(&edges),
            1 => with_costs(&edges, seed, 0),
            _ => with_costs(&edges, seed, 3),
        };
        agrees_with_brute_force(count + 1, &edges);
    }
}

#[test]
fn the_methods_of_the_paper_match_its_tables() {
    for seed in 0..400 {
        let (count, edges) = match seed % 2 {
            0 => reducible(24, seed),
            _ => random_flow_graph(24, 44, Base::BinaryTree, Extra::Forward, seed),
        };
        let edges = if seed % 4 < 2 { unit_costs(&edges) } else { with_costs(&edges, seed, 0) };
        let (graph, tables) = (EdgeList::new(count, &edges), PaperTables::new(count, &edges));
        for method in [Method::Paper, Method::Boundary, Method::ShortestPath] {
            for (target, marking) in by(method).mark_all(graph, |e| e.weight, 0).unwrap().iter() {
                let expected = match method {
                    Method::Paper => tables.composed(target as usize),
                    Method::Boundary => tables.boundary[0][target as usize],
                    _ => tables.shortest[0][target as usize],
                };
                assert_eq!(Some(marking.unwrap().cost), expected, "{method:?}, seed {seed}");
                let alone = marked(&by(method), count, &edges, target);
                assert_eq!(Some(alone.unwrap().cost), expected, "{method:?}, seed {seed}");
            }
        }
    }
}

/// With unit costs, a marking pays for each vertex with an edge out of the set that runs may visit.
#[test]
fn layered_graphs_agree_with_the_best_set_of_vertices() {
    for seed in 0..300 {
        let (count, edges) = layered(4, 3, 1, seed);
        let target = count - 1;
        let mut successors = vec![0u32; count];
        edges.iter().for_each(|&(from, to, _)| successors[from as usize] |= 1 << to);
        let cost = |inside: u32| {
            let members = (0..target).filter(|member| inside >> member & 1 == 1);
            let grow = |&reaching: &u32| {
                let next = members.clone().filter(|&member| successors[member] & reaching != 0);
                Some(next.fold(reaching, |set, member| set | 1 << member))
                    .filter(|&s| s != reaching)
            };
            let is_valid = std::iter::successors(Some(1 << target), grow).last() == Some(inside);
            is_valid.then(|| members.filter(|&member| successors[member] & !inside != 0).count())
        };
        let optimum = (1 << target | 1..1 << count).step_by(2).filter_map(cost).min().unwrap();
        let exact = marked(&by(Method::Exact), count, &edges, target as u32).unwrap();
        assert_eq!([exact.cost, exact.lower_bound], [optimum as u64; 2], "seed {seed}");
    }
}

#[test]
fn the_reduction_of_theorem_1_solves_hitting_set() {
    for seed in 0..30 {
        let (count, edges) = hitting_set(24, 12, 9, seed);
        let heads = |from: u32| edges.iter().filter(move |edge| edge.0 == from && edge.1 != 1);
        let sets: Vec<u32> = heads(0)
            .map(|set| heads(set.1).fold(0, |mask, edge| mask | 1 << (edge.1 - 2)))
            .collect();
        let cost = |chosen: u32| -> u64 {
            (0..12).filter(|i| chosen >> i & 1 == 1).filter_map(|i| edges[2 * i].2).sum()
        };
        let hitting = (0..1 << 12).filter(|chosen| sets.iter().all(|set| set & chosen != 0));
        let optimum = 24 + hitting.map(cost).min().unwrap();
        let exact = marked(&by(Method::Exact), count, &edges, count as u32 - 1).unwrap();
        assert_eq!([exact.cost, exact.lower_bound], [optimum; 2], "seed {seed}");
    }
}
