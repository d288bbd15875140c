//! Ties, costs of every kind, and input that is refused.

use semipath::feedback::{self, Error, Solver};
use semipath::graph::{Edge, EdgeList};

use crate::definition::*;

const TRIANGLE: [(u32, u32); 3] = [(0, 1), (1, 2), (2, 0)];

fn cut_triangle<T: semipath::search::Cost>(
    costs: [Option<T>; 3],
) -> Result<feedback::EdgeSet<u32, T>, Error<u32>> {
    feedback::edge_set(EdgeList::new(3, &TRIANGLE), |edge| costs[edge.index])
}

#[test]
fn graphs_without_cycles_lose_nothing_and_keep_their_order() {
    for method in METHODS {
        let solver = Solver::new().method(method);
        for (edges, order) in
            [(vec![], vec![]), (vec![], vec![0]), (vec![(2, 1)], vec![0, 2, 1, 3])]
        {
            let set = valid_edge_set(&solver, order.len(), &unit(&edges));
            assert_eq!((set.edges, &set.order), (vec![], &order));
            let set = valid_vertex_set(&solver, &edges, &vec![Some(1); order.len()]);
            assert_eq!((set.vertices, set.order), (vec![], order));
        }
    }
}

#[test]
fn of_equal_choices_the_last_is_cut() {
    for shift in 0..5 {
        let ring: Vec<_> =
            (0..5).map(|step| ((step * 2 + shift) % 5, (step * 2 + shift + 1) % 5)).collect();
        let graph = EdgeList::new(5, &ring);
        assert_eq!(feedback::edge_set(graph, |_| Some(1)).unwrap().edges[0].index, 4);
        assert_eq!(feedback::vertex_set(graph, |_| Some(1)).unwrap().vertices, [4]);
    }
}

#[test]
fn uncuttable_edges_stay() {
    let set = cut_triangle([None, None, Some(9)]).unwrap();
    assert_eq!(set.edges, [Edge { index: 2, from: 2, to: 0, weight: () }]);
    let error =
        cut_triangle::<u8>([None; 3]).unwrap_err().map_vertices(|it| ["a", "b", "c"][it as usize]);
    assert_eq!(error.to_string(), r#"nothing may be cut on the cycle "a" -> "b" -> "c" -> "a""#);
}

#[test]
fn bad_costs_are_named() {
    for bad in [-1.0, f64::NAN, f64::INFINITY] {
        let result = cut_triangle([Some(1.0), Some(bad), Some(1.0)]);
        let Err(Error::Input(semipath::Error::InvalidWeight { edge, .. })) = result else {
            panic!("{result:?}")
        };
        assert_eq!(edge.index, 1);
        let result = feedback::vertex_set(EdgeList::new(3, &TRIANGLE), |it| {
            Some([1.0, 1.0, bad][it as usize])
        });
        assert!(matches!(
            result,
            Err(Error::Input(semipath::Error::InvalidValue { vertex: 2, .. }))
        ));
    }
}

#[test]
fn extreme_costs_are_right_or_refused() {
    let tenths = cut_triangle([Some(0.3), Some(0.1), Some(0.2)]).unwrap();
    assert_eq!((tenths.cost, tenths.lower_bound), (0.1, 0.1));
    let huge = cut_triangle([Some(u64::MAX), Some(u64::MAX / 2), Some(u64::MAX)]).unwrap();
    assert_eq!(huge.cost, u64::MAX / 2);
    let tiny = cut_triangle([Some(3e-300), Some(1e-300), Some(2e-300)]).unwrap();
    assert_eq!(tiny.cost, 1e-300);
    let loops = feedback::edge_set(EdgeList::new(1, &[(0, 0); 2]), |_| Some(200u8));
    assert_eq!(loops, Err(Error::Input(semipath::Error::TotalOverflow)));
}

#[test]
fn one_vast_cost_does_not_blur_the_others() {
    let set = cut_triangle([Some(2), Some(u64::MAX), Some(3)]).unwrap();
    assert_eq!((set.cost, set.lower_bound), (2, 2));
    let set = cut_triangle([Some(1.5), Some(1e300), Some(2.5)]).unwrap();
    assert_eq!((set.cost, set.lower_bound), (1.5, 1.5));
}

#[test]
fn undirected_graphs_and_strangers_are_refused() {
    let graph = EdgeList::new(3, &TRIANGLE);
    assert_eq!(feedback::edge_set(graph.undirected(), |_| Some(1)), Err(Error::Undirected));
    assert_eq!(feedback::vertex_set(graph.undirected(), |_| Some(1)), Err(Error::Undirected));
    for index in [0, 3] {
        let edge = semipath::graph::Edge { index, from: 7, to: 7, weight: () };
        assert_eq!(feedback::check_edge_set(graph, &[edge]), Err(Error::UnknownEdge(edge)));
    }
    let stranger = Err(Error::Input(semipath::Error::UnknownVertex(7)));
    assert_eq!(feedback::check_vertex_set(graph, &[7]), stranger);
}

#[test]
fn holes_in_a_stable_graph_are_skipped() {
    let mut graph = petgraph::stable_graph::StableDiGraph::<(), u32>::from_edges([
        (0, 3, 5),
        (3, 2, 1),
        (2, 0, 4),
    ]);
    graph.remove_node(1.into());
    let set = feedback::edge_set(&graph, |edge| Some(*edge.weight())).unwrap();
    assert_eq!(set.order, [2, 0, 3].map(Into::into));
}
