use num_bigint::BigUint;
use proptest::prelude::*;
use semipath::algebras::Count;
use semipath::graph::EdgeList;
use semipath::{Error, paths};
use semipath_testkit::{cases, graphs, oracle};

proptest! {
    #![proptest_config(cases(400))]

    #[test]
    fn closure_dominators_and_counts_follow_their_definitions((count, edges) in graphs::nonempty_graph(10)) {
        let graph = EdgeList::new(count, &edges);
        let reached: Vec<_> = (0..count as u32).map(|from| oracle::reached(count, &edges, from, None)).collect();
        let (closure, reachability, dominators) = (paths::transitive_closure(graph)?, paths::reachability(graph)?, paths::dominator_sets(graph, 0)?);
        let counts = paths::count::<u64, _>(graph)?.from(0)?;
        for (vertex, index) in (0..count as u32).zip(0..) {
            prop_assert!(closure.members(vertex)?.eq((0..count as u32).filter(|&other| reached[index][other as usize])));
            prop_assert!(reachability.from(vertex)?.values().eq(&reached[index]));
            for other in 0..count as u32 {
                prop_assert_eq!(dominators.contains(vertex, other)?, reached[0][index] && !oracle::reached(count, &edges, 0, Some(other))[index]);
            }
            let has_cycle_on_the_way = edges.iter().any(|&(tail, head)| reached[0][tail as usize] && reached[head as usize][tail as usize] && reached[tail as usize][index]);
            let expected = if has_cycle_on_the_way { Count::Infinite } else { Count::Finite(walks(&edges, &reached[0], vertex)) };
            prop_assert_eq!(counts[vertex], expected);
        }
    }
}

fn walks(edges: &[(u32, u32)], reached: &[bool], end: u32) -> u64 {
    let last_edges = edges.iter().filter(|edge| edge.1 == end && reached[edge.0 as usize]);
    u64::from(end == 0) + last_edges.map(|edge| walks(edges, reached, edge.0)).sum::<u64>()
}

#[test]
fn counts_do_not_wrap() {
    let diamonds: Vec<(u32, u32)> = (0..130)
        .flat_map(|top| [(0, 1), (0, 2), (1, 3), (2, 3)].map(|(a, b)| (3 * top + a, 3 * top + b)))
        .collect();
    let graph = EdgeList::new(391, &diamonds);
    assert_eq!(paths::count::<u128, _>(graph).unwrap().between(0, 390), Ok(Count::Overflow));
    assert_eq!(
        paths::count::<BigUint, _>(graph).unwrap().between(0, 390),
        Ok(Count::Finite(BigUint::from(1u8) << 130))
    );
}

#[test]
fn sets_that_would_not_fit_are_refused() {
    let (count, edges) = graphs::chain(200_000);
    let graph = EdgeList::new(count, &edges);
    assert!(matches!(paths::transitive_closure(graph), Err(Error::TooLarge { .. })));
    assert!(matches!(paths::dominator_sets(graph, 0), Err(Error::TooLarge { .. })));
}

#[test]
fn an_update_means_the_callers_edge() {
    for seed in 0..300 {
        let (count, mut edges) = semipath_testkit::graphs::random(6, 9, seed);
        let (graph, gone) = (EdgeList::new(count, &edges), seed as usize % 9);
        let (mut reach, mut counts) =
            (paths::reachability(graph).unwrap(), paths::count::<u64, _>(graph).unwrap());
        let again =
            reach.plan().factor(graph, *reach.algebra(), |edge| edge.index != gone).unwrap();
        let ids = counts.plan().edge_ids(graph, |edge| edge.index + 100).unwrap();
        reach.update([(gone, false)]).unwrap();
        counts.update_edges(&ids, [(gone + 100, Count::Finite(0))]).unwrap();
        edges.remove(gone);
        let afresh = paths::count::<u64, _>(EdgeList::new(count, &edges)).unwrap();
        assert!(reach.from(0).unwrap().values().eq(&oracle::reached(count, &edges, 0, None)));
        assert_eq!((again.from(0), counts.from(0)), (reach.from(0), afresh.from(0)));
    }
}
