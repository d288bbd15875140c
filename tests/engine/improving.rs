//! Searches with weights that improve a path: their answers, and their counts of products.

use std::cell::Cell;

use proptest::prelude::*;
use rand::Rng;
use semipath::algebras::{Distance, MinPlus};
use semipath::engine::Problem;
use semipath::graph::{Shape, VertexId};
use semipath::prelude::{ClosedSemiring, Direction, Laws, Semiring, Undefined};
use semipath_testkit::{cases, graphs, oracle, rng};

type Edges = Vec<(u32, u32, i64)>;

/// Shortest paths with no optional method, which count their products.
#[derive(Default)]
struct Counted(Cell<usize>);

impl Semiring for Counted {
    type Value = Distance<i64>;
    const LAWS: Laws = Laws::SELECTIVE;

    fn zero(&self) -> Self::Value {
        Distance::Unreachable
    }
    fn one(&self) -> Self::Value {
        Distance::Finite(0)
    }
    fn add(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        MinPlus::new().add(a, b)
    }
    fn mul(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        self.0.set(self.0.get() + 1);
        MinPlus::new().mul(a, b)
    }
}

impl ClosedSemiring for Counted {
    fn star(&self, a: &Self::Value) -> Result<Self::Value, Undefined> {
        MinPlus::new().star(a)
    }
}

/// The distances from vertex 0, and the products for each edge.
fn search(count: usize, edges: &Edges) -> (Vec<Distance<i64>>, f64) {
    let id = <VertexId as From<u32>>::from;
    let shape = Shape::new(count, edges.iter().map(|edge| (id(edge.0), id(edge.1)))).unwrap();
    let algebra = Counted::default();
    let weights = Vec::from_iter(edges.iter().map(|edge| Distance::Finite(edge.2)));
    let problem = Problem::new(&shape, &algebra, weights).unwrap();
    let solved = problem.search(Direction::Forward, [(id(0), algebra.one())], None).unwrap();
    let distances = (0..count as u32).map(|vertex| solved[id(vertex)]).collect();
    (distances, algebra.0.get() as f64 / edges.len() as f64)
}

/// Heights make lengths negative without making a cycle so, and shift the distances in a known way.
#[test]
fn negative_edges_cost_a_grid_few_passes() {
    let (count, ends) = graphs::grid(120);
    let mut rng = rng(1);
    let edges =
        Edges::from_iter(ends.iter().map(|&(from, to)| (from, to, rng.random_range(0..99))));
    let plain = search(count, &edges).0;
    for (one_in, height, most_passes) in [(count, 1_000_000, 2.0), (100, 300, 2.0), (2, 99, 18.0)] {
        let height = |vertex: u32| if vertex as usize % one_in == one_in / 2 { height } else { 0 };
        let shifted =
            edges.iter().map(|&(from, to, it)| (from, to, it + height(to) - height(from)));
        let (found, passes) = search(count, &shifted.collect());
        let expected = (0..).zip(&plain).map(|(vertex, it)| it.finite().unwrap() + height(vertex));
        assert!(expected.map(Distance::Finite).eq(found));
        assert!(passes < most_passes, "{passes} passes with one in {one_in}");
    }
}

/// At each of `stages` a detour looks worse and is better, by less than at any earlier stage. Best first
/// would go through all that follows twice (Johnson 1973).
fn detours(stages: u32) -> Edges {
    let mut edges = Edges::new();
    for stage in 0..stages {
        let (from, gain) = (2 * stage, 1 << (stages - stage));
        edges.extend([
            (from, from + 2, 0),
            (from, from + 1, gain),
            (from + 1, from + 2, -2 * gain),
        ]);
    }
    edges
}

#[test]
fn detours_do_not_take_exponential_time() {
    // A long way back makes the graph cyclic, and the negative edges few.
    let mut edges = detours(50);
    edges.extend((100..999).map(|vertex| (vertex, vertex + 1, 0)));
    edges.push((999, 0, 1 << 55));
    let (found, passes) = search(1000, &edges);
    assert_eq!(found, oracle::distances(1000, &edges, 0));
    assert!(passes < 10.0, "{passes} passes");

    edges.pop();
    assert!(search(1000, &edges).1 <= 1.0, "an acyclic graph takes one pass");
}

proptest! {
    #![proptest_config(cases(400))]

    #[test]
    fn either_order_agrees_with_bellman_ford(
        (count, edges) in prop_oneof![
            graphs::weighted_graph(40, prop_oneof![1 => -9..0i64, 5 => Just(0), 14 => 0..9i64].boxed()),
            graphs::weighted_graph(40, (-3..9i64).boxed()),
        ],
    ) {
        prop_assert_eq!(search(count, &edges).0, oracle::distances(count, &edges, 0));
    }
}
