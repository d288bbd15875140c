//! What a feedback set is, and the cheapest one by brute force.

use proptest::prelude::*;
use semipath::feedback::{EdgeSet, Method, Solver, VertexSet};
use semipath::graph::EdgeList;
use semipath_testkit::costs::near_ties;
use semipath_testkit::rng;

pub const METHODS: [Method; 5] =
    [Method::Auto, Method::Exact, Method::Greedy, Method::TightCut, Method::TightCutStar];

pub type Edges = Vec<(u32, u32, Option<u64>)>;

/// Costs that are all 1; or small, with zeros and uncuttable items; or widely spread; or near ties
/// at any scale.
pub fn costs(count: usize) -> impl Strategy<Value = Vec<Option<u64>>> {
    prop_oneof![
        Just(vec![Some(1); count]),
        prop::collection::vec(prop::option::weighted(0.85, 0..4u64), count),
        prop::collection::vec(prop::option::weighted(0.95, 50..100u64), count),
        any::<u64>().prop_map(move |seed| {
            near_ties(&mut rng(seed), count, u64::MAX).into_iter().map(Some).collect()
        }),
    ]
}

/// A multigraph of any density, in which some of the edges are also reversed.
pub fn shape(max: usize) -> impl Strategy<Value = (usize, Vec<(u32, u32)>)> {
    (2..=max, 1..7usize, 0..4u8, any::<bool>()).prop_flat_map(|(count, density, two_way, loops)| {
        let edge = (0..count as u32, 0..count as u32, 0..3u8);
        prop::collection::vec(edge, 0..=density * count).prop_map(move |edges| {
            let edges = edges.into_iter().filter(|edge| loops || edge.0 != edge.1);
            let both =
                |(a, b, dice)| [(a, b), (b, a)].into_iter().take(1 + usize::from(dice < two_way));
            (count, edges.flat_map(both).collect())
        })
    })
}

pub fn costed_graph(max: usize) -> impl Strategy<Value = (usize, Edges)> {
    shape(max).prop_flat_map(|(count, edges)| {
        costs(edges.len()).prop_map(move |costs| {
            (count, edges.iter().zip(costs).map(|(&(from, to), cost)| (from, to, cost)).collect())
        })
    })
}

pub fn unit(edges: &[(u32, u32)]) -> Edges {
    edges.iter().map(|&(from, to)| (from, to, Some(1))).collect()
}

pub fn is_acyclic(count: usize, edges: impl Iterator<Item = (u32, u32)>) -> bool {
    let mut graph = petgraph::Graph::<(), ()>::new();
    (0..count).for_each(|_| _ = graph.add_node(()));
    graph.extend_with_edges(edges);
    petgraph::algo::toposort(&graph, None).is_ok()
}

/// The least cost of the edges that do not lead forward, over all orders.
pub fn cheapest_edges(count: usize, edges: &Edges) -> Option<u64> {
    let mut best = vec![Some(0); 1 << count];
    for set in 1..best.len() {
        let ending_in = |last: u32| {
            let backward = edges.iter().filter(|edge| edge.0 == last && set >> edge.1 & 1 == 1);
            Some(best[set ^ 1 << last]? + backward.map(|edge| edge.2).sum::<Option<u64>>()?)
        };
        best[set] =
            (0..count as u32).filter(|last| set >> last & 1 == 1).filter_map(ending_in).min();
    }
    best[best.len() - 1]
}

/// The least cost of what is outside an acyclic set, over all of them.
pub fn cheapest_vertices(edges: &[(u32, u32)], costs: &[Option<u64>]) -> Option<u64> {
    let mut successors = vec![0usize; costs.len()];
    edges.iter().for_each(|&(from, to)| successors[from as usize] |= 1 << to);
    let mut is_acyclic = vec![true; 1 << costs.len()];
    for set in 1..is_acyclic.len() {
        let sink = (0..costs.len()).find(|&it| set >> it & 1 == 1 && successors[it] & set == 0);
        is_acyclic[set] = sink.is_some_and(|sink| is_acyclic[set ^ 1 << sink]);
    }
    let outside =
        |set: usize| (0..costs.len()).filter(|it| set >> it & 1 == 0).map(|it| costs[it]).sum();
    (0..is_acyclic.len()).filter(|&set| is_acyclic[set]).filter_map(outside).min()
}

fn places(count: usize, order: &[u32]) -> Vec<Option<usize>> {
    let mut places = vec![None; count];
    for (place, &vertex) in order.iter().enumerate() {
        assert_eq!(places[vertex as usize].replace(place), None);
    }
    places
}

/// Solves, and checks the set, its cost and its order.
pub fn valid_edge_set(solver: &Solver, count: usize, edges: &Edges) -> EdgeSet<u32, u64> {
    let set = solver.edge_set(EdgeList::new(count, edges), |edge| edge.weight).unwrap();
    assert!(set.edges.is_sorted_by(|a, b| a.index < b.index));
    assert!(set.edges.iter().all(|it| (it.from, it.to) == (edges[it.index].0, edges[it.index].1)));
    assert_eq!(set.edges.iter().map(|edge| edges[edge.index].2).sum::<Option<_>>(), Some(set.cost));
    assert_eq!(set.order.len(), count);
    let places = places(count, &set.order);
    for (index, &(from, to, _)) in edges.iter().enumerate() {
        let is_cut = || set.edges.binary_search_by_key(&index, |edge| edge.index).is_ok();
        assert!(places[from as usize] < places[to as usize] || is_cut());
    }
    set
}

/// Solves, and checks the set, its cost and its order.
pub fn valid_vertex_set(
    solver: &Solver,
    edges: &[(u32, u32)],
    costs: &[Option<u64>],
) -> VertexSet<u32, u64> {
    let graph = EdgeList::new(costs.len(), edges);
    let set = solver.vertex_set(graph, |vertex| costs[vertex as usize]).unwrap();
    assert_eq!(
        set.vertices.iter().map(|&it| costs[it as usize]).sum::<Option<_>>(),
        Some(set.cost)
    );
    let places = places(costs.len(), &set.order);
    assert!(
        (0..costs.len() as u32)
            .filter(|&it| places[it as usize].is_none())
            .eq(set.vertices.clone())
    );
    for &(from, to) in edges {
        assert!(places[from as usize].zip(places[to as usize]).is_none_or(|(from, to)| from < to));
    }
    set
}

pub fn assert_minimal_edges(set: &EdgeSet<u32, u64>, count: usize, edges: &Edges) {
    let mut is_cut = vec![false; edges.len()];
    set.edges.iter().for_each(|edge| is_cut[edge.index] = true);
    let ends = || edges.iter().map(|edge| (edge.0, edge.1)).zip(&is_cut);
    for member in &set.edges {
        let kept = ends().filter(|(_, is_cut)| !**is_cut).map(|(ends, _)| ends);
        assert!(!is_acyclic(count, kept.chain([(member.from, member.to)])), "{member} is spare");
    }
    let reversed = ends().map(|((from, to), &is_cut)| if is_cut { (to, from) } else { (from, to) });
    assert!(is_acyclic(count, reversed.filter(|(from, to)| from != to)));
}

pub fn assert_minimal_vertices(set: &VertexSet<u32, u64>, count: usize, edges: &[(u32, u32)]) {
    for member in &set.vertices {
        let is_kept = |vertex| vertex == member || set.vertices.binary_search(vertex).is_err();
        let kept = edges.iter().filter(|(from, to)| is_kept(from) && is_kept(to));
        assert!(!is_acyclic(count, kept.copied()), "{member} is spare");
    }
}
