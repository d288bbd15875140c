//! Small inputs on which other graph libraries failed their users.

use semipath::algebras::Distance::{self, Finite, Unbounded, Unreachable};
use semipath::algebras::{
    Boolean, ClosedSemiring, GenKill, Meet, MinPlus, Overflow, Reals, Transfer,
};
use semipath::graph::{EdgeList, dominators};
use semipath::{Error, Planner};
use semipath_testkit::{STRATEGIES, graphs, on_small_stack};

/// The values from vertex 0, by each strategy.
fn solutions<A: ClosedSemiring, W: Clone + Into<A::Value>>(
    algebra: A,
    count: usize,
    edges: &[(u32, u32, W)],
) -> [Result<Vec<A::Value>, Error<u32>>; 4] {
    let graph = EdgeList::new(count, edges);
    STRATEGIES.map(|strategy| {
        let factors =
            Planner::new()
                .strategy(strategy)
                .plan(graph)?
                .factor(graph, &algebra, |edge| edge.weight.into())?;
        Ok(factors.from(0)?.values().cloned().collect())
    })
}

#[track_caller]
fn assert_distances(edges: &[(u32, u32, i32)], expected: &[Distance<i32>]) {
    for solution in solutions(MinPlus::new(), expected.len(), edges) {
        assert_eq!(solution.unwrap(), expected);
    }
}

#[test]
fn a_negative_weight_does_not_reach_from_infinity() {
    assert_distances(&[(1, 2, -7)], &[Finite(0), Unreachable, Unreachable]);
}

#[test]
fn sums_past_the_type_do_not_wrap() {
    const BIG: i32 = 2_000_000_000;
    assert_distances(
        &[(0, 1, BIG), (1, 2, BIG)],
        &[Finite(0), Finite(BIG), Distance::Overflow(Overflow::Above)],
    );
    assert_distances(&[(0, 1, BIG), (1, 2, BIG), (0, 2, 5)], &[Finite(0), Finite(BIG), Finite(5)]);
}

#[test]
fn a_negative_cycle_spoils_only_its_own_ways() {
    assert_distances(&[(0, 1, 4), (2, 2, -2), (2, 1, 1)], &[Finite(0), Finite(4), Unreachable]);
    assert_distances(
        &[(0, 1, 1), (1, 1, -1), (1, 2, 1), (0, 3, 6)],
        &[Finite(0), Unbounded, Unbounded, Finite(6)],
    );
}

#[test]
fn nan_is_an_error_that_names_the_edge() {
    for (index, edges) in
        [[(0, 1, f64::NAN), (0, 1, 2.0)], [(0, 1, 2.0), (0, 1, f64::NAN)]].iter().enumerate()
    {
        for solution in solutions(MinPlus::<f64>::new(), 2, edges) {
            assert_eq!(
                solution.unwrap_err().to_string(),
                format!(
                    "edge {index} (0 -> 1) has an invalid weight: the length is NaN or infinite"
                )
            );
        }
    }
}

#[test]
fn parallel_edges_all_count() {
    assert_distances(&[(0, 1, 2), (0, 1, 8)], &[Finite(0), Finite(2)]);
    assert_distances(&[(0, 1, 8), (0, 1, 2)], &[Finite(0), Finite(2)]);
    for solution in solutions(Reals::<f64>::new(), 2, &[(0, 1, 1.0), (0, 1, 1.0)]) {
        assert_eq!(solution.unwrap(), [1.0, 2.0]);
    }
}

#[test]
fn dead_predecessors_do_not_dominate() {
    let tree = dominators(EdgeList::new(4, &[(0, 1), (1, 2), (3, 2)]), 0).unwrap();
    assert_eq!(tree.iter().collect::<Vec<_>>(), [(1, 0), (2, 1)]);
}

#[test]
fn an_irreducible_loop_has_exact_frequencies() {
    let edges = [(0, 1, 0.75), (0, 2, 0.25), (1, 2, 0.5), (1, 3, 0.5), (2, 1, 0.25), (2, 3, 0.75)];
    for solution in solutions(Reals::<f64>::new(), 4, &edges) {
        assert!(
            solution
                .unwrap()
                .iter()
                .zip([1.0, 13.0 / 14.0, 5.0 / 7.0, 1.0])
                .all(|(ours, exact)| (ours - exact).abs() < 1e-15)
        );
    }
}

#[test]
fn a_million_vertex_chain_needs_no_stack() {
    on_small_stack(|| {
        let (count, edges) = graphs::chain(1_000_000);
        let graph = EdgeList::new(count, &edges);
        let last = count as u32 - 1;
        for strategy in STRATEGIES {
            let plan = Planner::new().strategy(strategy).plan(graph).unwrap();
            let distances =
                plan.factor(graph, MinPlus::new(), |_| Finite(1)).unwrap().from(0).unwrap();
            assert!(format!("{distances:?}").ends_with("999999: Finite(999999)}"));
            assert!(plan.factor(graph, Boolean, |_| true).unwrap().to(last).unwrap()[0]);
            assert_eq!(
                plan.factor(graph, Reals::new(), |_| 1.0).unwrap().from(0).unwrap()[last],
                1.0
            );
            let identity = Some(Transfer::default());
            assert_eq!(
                plan.factor(graph, GenKill(Meet::Union), |_| identity.clone())
                    .unwrap()
                    .from(0)
                    .unwrap()[last],
                identity
            );
        }
    });
}
