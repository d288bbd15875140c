//! Counts of operations, which unlike times are exact.

use semipath::graph::EdgeList;
use semipath::{Order, Plan, Planner, Strategy};
use semipath_testkit::algebras::operations_per_edge;
use semipath_testkit::graphs::{self, Shape};

#[test]
fn operations_per_edge_stay_flat_on_reducible_graphs() {
    let families: [fn(usize) -> Shape; 4] = [
        |size| graphs::reducible(size, 1),
        graphs::switch_loop,
        graphs::nested_loops,
        graphs::two_way_chain,
    ];
    for (family, strategy) in families
        .iter()
        .flat_map(|family| [(family, Strategy::Auto), (family, Strategy::Dominators)])
    {
        let [small, large] =
            [1000, 100_000].map(|size| operations_per_edge(&family(size), strategy));
        assert!(large < 1.15 * small && large < 10.0, "{small} grew to {large}");
    }
}

#[test]
fn operations_per_edge_stay_flat_where_plain_compression_is_worst() {
    let [small, large] = [11, 17].map(|rank| {
        operations_per_edge(&graphs::compression_adversary(rank), Strategy::Dominators)
    });
    assert!(large < 1.1 * small, "{small} grew to {large}");
}

#[test]
fn nested_dissection_keeps_a_grid_sparse() {
    let (count, edges) = graphs::grid(100);
    let planner = Planner::new().strategy(Strategy::Elimination).order(Order::NestedDissection);
    let plan = planner.plan(EdgeList::new(count, &edges)).unwrap();
    assert!(plan.fill() < 230_000, "{plan:?}");
}

#[test]
fn minimum_degree_keeps_a_grid_sparse() {
    let (count, edges) = graphs::grid(100);
    let plan =
        Planner::new().strategy(Strategy::Elimination).plan(EdgeList::new(count, &edges)).unwrap();
    // Row by row it would be a million.
    assert!(plan.fill() < 230_000, "{plan:?}");
}

#[test]
fn the_automatic_choice_follows_the_shape() {
    let choice =
        |(count, edges): Shape| Plan::new(EdgeList::new(count, &edges)).unwrap().strategy();
    assert_eq!(choice(graphs::chain(50)), Strategy::Components);
    assert_eq!(choice(graphs::nested_loops(50)), Strategy::Dominators);
    assert_eq!(choice(graphs::grid(20)), Strategy::Components);
}

#[test]
fn dead_code_causes_no_elimination() {
    let graph = EdgeList::new(4, &[(3, 2), (0, 1), (1, 2), (2, 1)]);
    assert_eq!(
        Planner::new().strategy(Strategy::Dominators).root(0).plan(graph).unwrap().fill(),
        0
    );
}
