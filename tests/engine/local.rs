//! Sparse queries give what dense ones do, at the cost of what they touch.

use proptest::prelude::*;
use semipath::algebras::Direction::{Backward, Forward};
use semipath::algebras::{Distance, MinPlus, Semiring};
use semipath::graph::{Edge, EdgeList, VertexMap};
use semipath::iterate::{Searcher, Visit};
use semipath::{Plan, Planner, SparseMap};
use semipath_testkit::algebras::{Counter, Matrices};
use semipath_testkit::{STRATEGIES, cases, graphs, rng};

fn dense<T: Clone>(sparse: &SparseMap<u32, T>, count: usize, zero: &T) -> Vec<T> {
    (0..count as u32).map(|vertex| sparse.get(vertex).unwrap_or(zero).clone()).collect()
}

proptest! {
    #![proptest_config(cases(400))]

    #[test]
    fn a_sparse_solve_is_the_dense_one((count, edges) in graphs::nonempty_graph(20), starts: [u32; 2]) {
        let graph = EdgeList::new(count, &edges);
        let weight = |edge: Edge<u32>| Matrices::random(&mut rng(edge.index as u64));
        let initial = starts.map(|start| (start % count as u32, Matrices::random(&mut rng(start.into()))));
        let (mut sparse, mut full) = (SparseMap::new(), VertexMap::default());
        for strategy in STRATEGIES {
            let factors = Planner::new().strategy(strategy).plan(graph)?.factor(graph, Matrices, weight)?;
            for direction in [Forward, Backward] {
                factors.solve_sparse(direction, initial.clone(), &mut sparse)?;
                factors.solve_into(direction, initial.clone(), &mut full)?;
                prop_assert!(dense(&sparse, count, &Matrices.zero()).iter().eq(full.values()));
            }
        }
    }

    #[test]
    fn a_searcher_agrees_with_elimination((count, edges) in graphs::weighted_graph(20, 0..9u32), start: u32, radius in 0..20u32) {
        let (graph, start) = (EdgeList::new(count, &edges), [(start % count as u32, Distance::Finite(0))]);
        let weight = |edge: Edge<u32, u32>| Distance::Finite(edge.weight);
        let factors = Plan::new(graph)?.factor(graph, MinPlus::new(), weight)?;
        let searcher = Searcher::new(graph, MinPlus::new(), weight)?;
        let (mut sparse, mut full) = (SparseMap::new(), VertexMap::default());
        for direction in [Forward, Backward] {
            factors.solve_into(direction, start, &mut full)?;
            searcher.worklist(direction, start, &mut sparse)?;
            prop_assert!(dense(&sparse, count, &Distance::Unreachable).iter().eq(full.values()));

            let is_near = |distance: &Distance<u32>| distance.finite().is_some_and(|length| length <= radius);
            let until_far = |_, distance: &_| if is_near(distance) { Visit::Expand } else { Visit::Stop };
            searcher.best_first(direction, start, until_far, &mut sparse)?;
            let near = full.values().filter(|distance| is_near(distance)).count();
            let reached = full.values().filter(|distance| distance.finite().is_some()).count();
            prop_assert_eq!(sparse.len(), reached.min(near + 1));
            for (vertex, distance) in sparse.iter() {
                let path = sparse.path(vertex).unwrap();
                prop_assert_eq!(distance, &full[vertex]);
                prop_assert_eq!(distance.finite(), Some(path.iter().map(|edge| edges[edge.index].2).sum()));
                prop_assert!(path.windows(2).all(|pair| pair[0].to == pair[1].from));
            }
        }
    }
}

#[test]
fn a_sparse_solve_takes_only_the_steps_that_it_reaches() {
    let (count, edges) = graphs::chain(100_000);
    let (graph, counter) = (EdgeList::new(count, &edges), Counter::default());
    let factors = Plan::new(graph).unwrap().factor(graph, &counter, |_| ()).unwrap();
    let mut sparse = SparseMap::new();
    factors.solve_sparse(Backward, [(9, ())], &mut sparse).unwrap();
    assert_eq!(sparse.len(), 10);
    assert!(counter.0.get() < 25);
}
