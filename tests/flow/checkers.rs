//! The checkers reject each kind of wrong answer.

use semipath::flow::{
    Error, Fault, Flow, Objective, Solver, Targets, Terminals, Terms, check_cover, check_flow,
    check_optimal, check_tour,
};
use semipath::graph::{Edge, EdgeList};

const EDGES: [(u32, u32, Terms<i64>); 4] = [
    (0, 1, Terms::required(1).at_most(3)),
    (1, 2, Terms::optional(1)),
    (1, 2, Terms::optional(5)),
    (2, 0, Terms::optional(1)),
];
const ENDS: Terminals<u32> = Terminals::Between { source: 0, target: 2 };

fn vertex_terms(vertex: u32) -> Terms<i64> {
    if vertex == 1 { Terms::optional(10).at_most(2) } else { Terms::FREE }
}

fn edge(index: usize) -> Edge<u32> {
    Edge { index, from: EDGES[index].0, to: EDGES[index].1, weight: () }
}

fn rejected<T>(fault: Fault<u32>) -> Result<T, Error<u32>> {
    Err(Error::Rejected(fault))
}

#[test]
fn wrong_flows() {
    let graph = EdgeList::new(3, &EDGES);
    let check = |amounts: &[u64], reverse: &[u64]| {
        check_flow(graph, |edge| edge.weight, vertex_terms, ENDS, amounts, reverse)
    };
    assert_eq!(check(&[2, 1, 1, 1], &[]), Ok((1, 29)));
    assert_eq!(check(&[0; 4], &[]), rejected(Fault::EdgeOutOfBounds(edge(0), 0)));
    assert_eq!(check(&[4, 4, 0, 0], &[]), rejected(Fault::EdgeOutOfBounds(edge(0), 4)));
    assert_eq!(check(&[3, 3, 0, 0], &[]), rejected(Fault::VertexOutOfBounds(1, 3)));
    assert_eq!(check(&[2, 1, 0, 0], &[]), rejected(Fault::NotConserved(1, 1)));
    assert_eq!(check(&[1, 1, 0, 2], &[]), rejected(Fault::NotConserved(0, 1)));
    let backward = Edge { from: 2, to: 1, ..edge(2) };
    assert_eq!(check(&[1, 2, 0, 0], &[0, 0, 1, 0]), rejected(Fault::UnknownEdge(backward)));
    assert_eq!(
        check(&[1], &[]),
        Err(semipath::Error::WrongLength { expected: 4, found: 1 }.into())
    );
}

#[test]
fn wrong_proofs() {
    let graph = EdgeList::new(3, &EDGES);
    let check = |flow: &Flow<u32>| check_optimal(graph, |e| e.weight, vertex_terms, ENDS, flow);
    for objective in [Objective::Value, Objective::ValueThenCost, Objective::Cost] {
        let solver = Solver::new().minimize(objective);
        let mut flow = solver.flow(graph, |edge| edge.weight, vertex_terms, ENDS).unwrap();
        assert_eq!(check(&flow), Ok(()));
        flow.cost += 1;
        assert_eq!(check(&flow), rejected(Fault::WrongTotal));
        (flow.amounts, flow.value, flow.cost) = match objective {
            Objective::ValueThenCost => (vec![1, 0, 1, 1], 0, 17),
            _ => (vec![2, 2, 0, 0], 2, 24),
        };
        assert_eq!(check(&flow), rejected(Fault::Unproved));
    }
}

#[test]
fn wrong_walks() {
    let graph = EdgeList::new(3, &EDGES);
    let cover = |paths: &[Vec<Edge<u32>>]| {
        check_cover(graph, |edge| edge.weight, vertex_terms, 0, Targets::Among(&[2]), paths)
    };
    let path = vec![edge(0), edge(1)];
    assert_eq!(cover(&[path.clone(), path.clone()]), Ok(24));
    assert_eq!(cover(&[]), rejected(Fault::EdgeOutOfBounds(edge(0), 0)));
    assert_eq!(cover(&vec![path.clone(); 3]), rejected(Fault::VertexOutOfBounds(1, 3)));
    assert_eq!(cover(&[vec![edge(0)]]), rejected(Fault::WrongEnd(1)));
    assert_eq!(cover(&[vec![edge(1)]]), rejected(Fault::Gap(0, edge(1))));
    for stranger in [Edge { from: 0, to: 2, ..edge(3) }, Edge { index: 4, ..edge(0) }] {
        assert_eq!(cover(&[vec![stranger]]), rejected(Fault::UnknownEdge(stranger)));
    }
    let tour = |edges: &[Edge<u32>]| check_tour(graph, |edge| edge.weight, vertex_terms, 0, edges);
    assert_eq!(tour(&[edge(0), edge(2), edge(3)]), Ok(17));
    assert_eq!(tour(&path), rejected(Fault::WrongEnd(2)));
}
