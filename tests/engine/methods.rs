//! Every method of a `Problem`, and the choice among them.

use std::cell::Cell;

use proptest::prelude::*;
use rand::Rng;
use semipath::algebras::{AdjoinZero, Changes, Counters, Distance, MinPlus, Reals};
use semipath::engine::{Problem, Solved};
use semipath::graph::{ArcId, Shape, VertexId};
use semipath::prelude::{ClosedSemiring, Direction, EdgeList, Laws, Method, Semiring, Undefined};
use semipath::{Error, solve, solve_by};
use semipath_testkit::algebras::Matrices;
use semipath_testkit::{cases, graphs, rng};

const DIRECTIONS: [Direction; 2] = [Direction::Forward, Direction::Backward];

fn shape_of((count, edges): &graphs::Shape) -> Shape {
    Shape::new(*count, edges.iter().map(|&(tail, head)| (tail.into(), head.into()))).unwrap()
}

fn values<T: Clone>(solved: &Solved<T>, count: usize) -> Vec<T> {
    (0..count as u32).map(|vertex| solved[vertex.into()].clone()).collect()
}

/// One step of the equations.
fn substitute<A: Semiring>(
    algebra: &A,
    edges: &[(u32, u32)],
    weights: &[A::Value],
    direction: Direction,
    initial: &[(VertexId, A::Value)],
    x: &[A::Value],
) -> Vec<A::Value> {
    let mut sums = vec![algebra.zero(); x.len()];
    for (vertex, value) in initial {
        sums[vertex.index()] = algebra.add(&sums[vertex.index()], value);
    }
    for (&(tail, head), weight) in edges.iter().zip(weights) {
        let (to, product) = match direction {
            Direction::Forward => (head as usize, algebra.mul(&x[tail as usize], weight)),
            Direction::Backward => (tail as usize, algebra.mul(weight, &x[head as usize])),
        };
        sums[to] = algebra.add(&sums[to], &product);
    }
    sums
}

/// Relations on four things, as 16 bits: idempotent, and not commutative. It counts its products.
struct Relations<const TELLS: bool>(Cell<usize>);

impl<const TELLS: bool> Semiring for Relations<TELLS> {
    type Value = u16;
    const LAWS: Laws = Laws::IDEMPOTENT;

    fn zero(&self) -> u16 {
        0
    }
    fn one(&self) -> u16 {
        0x8421
    }
    fn add(&self, a: &u16, b: &u16) -> u16 {
        a | b
    }
    fn mul(&self, a: &u16, b: &u16) -> u16 {
        self.0.set(self.0.get() + 1);
        let pairs = (0..16).filter(|pair| a >> pair & 1 == 1);
        pairs.fold(0, |product, pair| product | (b >> (pair % 4 * 4) & 15) << (pair / 4 * 4))
    }
    fn add_and_compare(&self, sum: &mut u16, term: &u16) -> Option<bool> {
        let has_changed = term & !*sum != 0;
        *sum |= term;
        TELLS.then_some(has_changed)
    }
}

impl<const TELLS: bool> ClosedSemiring for Relations<TELLS> {
    fn star(&self, a: &u16) -> Result<u16, Undefined> {
        Ok((0..2).fold(a | self.one(), |closed, _| self.mul(&closed, &closed)))
    }
}

/// The shortest word, and of those the first: selective, and not commutative. Only short words have a rank.
struct FirstWord;

impl Semiring for FirstWord {
    type Value = Option<Vec<u8>>;
    const LAWS: Laws = Laws::SELECTIVE;

    fn zero(&self) -> Self::Value {
        None
    }
    fn one(&self) -> Self::Value {
        Some(Vec::new())
    }
    fn add(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        a.iter().chain(b).min_by_key(|word| (word.len(), *word)).cloned()
    }
    fn mul(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        Some([&a.as_ref()?[..], b.as_ref()?].concat())
    }
    fn add_and_compare(&self, sum: &mut Self::Value, term: &Self::Value) -> Option<bool> {
        let before = std::mem::replace(sum, self.add(sum, term));
        Some(before != *sum)
    }
    fn rank(&self, word: &Self::Value) -> Option<u64> {
        let word = word.as_ref().filter(|word| word.len() < 4)?;
        Some(word.iter().fold(1, |rank, &letter| 2 * rank + u64::from(letter)))
    }
}

impl ClosedSemiring for FirstWord {
    fn star(&self, _: &Self::Value) -> Result<Self::Value, Undefined> {
        Ok(self.one())
    }
}

/// Each method that `methods` names, and `solve`, must give the least solution of the equations.
fn check_least<A: ClosedSemiring<Value: PartialEq + std::fmt::Debug>>(
    algebra: &A,
    graph: &graphs::Shape,
    methods: &[Method],
    mut draw: impl FnMut() -> A::Value,
) {
    let (count, edges) = graph;
    let weights: Vec<_> = edges.iter().map(|_| draw()).collect();
    let initial = [0, count / 2, 0].map(|vertex| (VertexId::from(vertex as u32), draw()));
    for direction in DIRECTIONS {
        let mut least = vec![algebra.zero(); *count];
        loop {
            let next = substitute(algebra, edges, &weights, direction, &initial, &least);
            if std::mem::replace(&mut least, next) == least {
                break;
            }
        }
        for &method in methods {
            let problem =
                Problem::new(&shape_of(graph), algebra, weights.iter().collect()).unwrap();
            let solved = problem.by(method).solve(direction, initial.clone()).unwrap();
            assert_eq!(values(&solved, *count), least, "{method:?} {direction:?}");
            assert!(solved.method() == method || method == Method::Auto);
        }
        if direction == Direction::Forward {
            let solved = solve(
                &shape_of(graph),
                algebra,
                |arc| weights[arc.index()].clone(),
                initial.clone(),
            );
            assert!(solved.unwrap().values().eq(&least));
        }
    }
}

fn check_idempotent(graph: &graphs::Shape, seed: u64) {
    let mut rng = rng(seed);
    let methods = [Method::Auto, Method::Iteration, Method::Elimination, Method::Search];
    let mut relation = || rng.random::<u16>() & rng.random::<u16>();
    check_least(&Relations::<true>(Cell::new(0)), graph, &methods[..3], &mut relation);
    check_least(&Relations::<false>(Cell::new(0)), graph, &methods[..3], &mut relation);
    check_least(&FirstWord, graph, &methods, || {
        let word = (0..rng.random_range(0..3)).map(|_| rng.random_range(0..2)).collect();
        rng.random_bool(0.9).then_some(word)
    });
}

proptest! {
    #![proptest_config(cases(500))]

    #[test]
    fn matrices_solve_the_equations(graph in graphs::nonempty_graph(16), seed: u64) {
        let (shape, (count, edges), mut rng) = (shape_of(&graph), &graph, rng(seed));
        let mut weights: Vec<_> = edges.iter().map(|_| Matrices::random(&mut rng)).collect();
        let initial = [0, count / 2].map(|at| (VertexId::from(at as u32), Matrices::random(&mut rng)));
        let check = |problem: &Problem<Matrices>, weights: &[_]| {
            for direction in DIRECTIONS {
                let x = values(&problem.solve(direction, initial.clone()).unwrap(), *count);
                assert_eq!(substitute(&Matrices, edges, weights, direction, &initial, &x), x);
            }
            let sources: Vec<VertexId> = (0..*count as u32).map(Into::into).collect();
            for (row, &source) in problem.from_each(&sources).zip(&sources) {
                let x = values(&row.unwrap(), *count);
                let start = [(source, Matrices.one())];
                assert_eq!(substitute(&Matrices, edges, weights, Direction::Forward, &start, &x), x);
                assert_eq!(problem.between(source, sources[0]).unwrap(), x[0]);
            }
        };
        let new = |weights: &Vec<_>| Problem::new(&shape, Matrices, weights.clone()).unwrap();
        check(&new(&weights).by(Method::Elimination), &weights);
        if shape.topological_order().is_some() {
            check(&new(&weights).by(Method::Pass), &weights);
        } else {
            let refused = new(&weights).by(Method::Pass).solve(Direction::Forward, initial.clone());
            prop_assert!(matches!(refused, Err(Error::UnsuitedMethod(_))));
        }

        let mut problem = new(&weights);
        for _ in 0..2 {
            check(&problem, &weights);
            if let Some(first) = weights.first_mut() {
                *first = Matrices::random(&mut rng);
                problem.update([(ArcId::from(0), first.clone())]).unwrap();
            }
            check(&problem, &weights);
            problem.prepare(1).unwrap();
        }
    }

    #[test]
    fn searches_and_iteration_give_the_least_solution(graph in graphs::nonempty_graph(24), seed: u64) {
        check_idempotent(&graph, seed);
    }

    #[test]
    fn values_that_rise_without_end_are_eliminated(graph in graphs::nonempty_graph(12), seed: u64) {
        let (algebra, mut rng) = (AdjoinZero(Counters::new()), rng(seed));
        let weights: Vec<_> = graph.1.iter().map(|_| Some(Changes::by(0, rng.random_range(-1..2)))).collect();
        let problem = Problem::new(&shape_of(&graph), algebra, weights).unwrap();
        let start = || [(0.into(), algebra.one())];
        let chosen = problem.solve(Direction::Forward, start()).unwrap();
        let eliminated = problem.by(Method::Elimination).solve(Direction::Forward, start()).unwrap();
        prop_assert_eq!(values(&chosen, graph.0), values(&eliminated, graph.0));
    }
}

/// These are searched in rounds, and have their components for an order.
#[test]
fn larger_graphs_give_the_least_solution() {
    for graph in [graphs::random(700, 1200, 1), graphs::reducible(600, 2), graphs::nested_loops(40)]
    {
        check_idempotent(&graph, 3);
    }
}

#[test]
fn the_method_follows_laws_and_shape() {
    fn taken<A: ClosedSemiring<Value: PartialEq>>(algebra: A, weight: A::Value) -> [Method; 3] {
        let mut tangle = graphs::random(60, 200, 1);
        tangle.1.extend((1..60).map(|head| (0, head)));
        [graphs::chain(9), graphs::nested_loops(3), tangle].map(|(count, edges)| {
            let (graph, start) = (EdgeList::new(count, &edges), [(0, algebra.one())]);
            solve_by(Method::Auto, graph, &algebra, |_| &weight, Direction::Forward, start)
                .unwrap()
                .1
        })
    }
    use Method::{Elimination, Iteration, Pass, Search};
    assert_eq!(taken(Reals::new(), 0.01), [Pass, Elimination, Elimination]);
    assert_eq!(taken(Relations::<false>(Cell::new(0)), 0x1842), [Pass, Elimination, Iteration]);
    assert_eq!(taken(MinPlus::new(), Distance::Finite(1)), [Pass, Elimination, Search]);
    assert_eq!(taken(semipath::algebras::Boolean, true)[2], Search);
    let gaining = Some(Changes::by(0, 1));
    assert_eq!(taken(AdjoinZero(Counters::new()), gaining), [Pass, Elimination, Elimination]);
}

#[test]
fn a_tangle_costs_what_a_search_or_iteration_does() {
    for size in [5_000, 50_000] {
        let (count, edges) = graphs::random(size, 4 * size, 1);
        let graph = EdgeList::new(count, &edges);
        for least in [1, -1] {
            let length = |index: usize| least + index as i64 % 9;
            let solved =
                solve(graph, MinPlus::new(), |e| length(e.index).into(), [(0, 0.into())]).unwrap();
            let shortest = semipath::paths::shortest(graph, |e| length(e.index)).unwrap();
            assert!(shortest.from(0).unwrap().iter().map(|it| it.1).eq(solved.values().copied()));
        }
        let algebra = Relations::<true>(Cell::new(0));
        solve(graph, &algebra, |e| [0x1842, 0x8421, 0x0400][e.index % 3], [(0, 1)]).unwrap();
        assert!(algebra.0.get() < 20 * edges.len(), "{} products", algebra.0.get());
    }
}

#[test]
fn a_problem_refuses_bad_input() {
    let (first, stranger) = (VertexId::from(0), VertexId::from(2));
    assert_eq!(Shape::new(2, [(first, stranger)]).unwrap_err(), Error::UnknownVertex(stranger));
    let shape = shape_of(&(2, vec![(0, 1), (1, 0)]));
    let new = |weights: Vec<f64>| Problem::new(&shape, Reals::new(), weights);
    assert_eq!(new(vec![0.5]).unwrap_err(), Error::WrongLength { expected: 2, found: 1 });
    assert!(
        matches!(new(vec![0.5, f64::NAN]), Err(Error::InvalidWeight { edge, .. }) if edge.index == 1)
    );

    let mut problem = new(vec![0.5, 0.5]).unwrap();
    let solve =
        |problem: &Problem<_>, start| problem.solve(Direction::Forward, [start]).unwrap_err();
    assert_eq!(solve(&problem, (stranger, 1.0)), Error::UnknownVertex(stranger));
    assert!(matches!(solve(&problem, (first, f64::NAN)), Error::InvalidValue { .. }));
    assert_eq!(problem.between(first, stranger), Err(Error::UnknownVertex(stranger)));
    let rows: Vec<_> = problem.from_each(&[stranger, first]).map(|row| row.is_ok()).collect();
    assert_eq!(rows, [false, true]);
    assert_eq!(problem.update([(0.into(), 0.1), (2.into(), 0.1)]), Err(Error::UnknownEdge(2)));
    assert_eq!(problem.weights(), [0.5, 0.5]);
    for (method, law) in [(Method::Search, Laws::SELECTIVE), (Method::Iteration, Laws::IDEMPOTENT)]
    {
        assert_eq!(solve(&problem.clone().by(method), (first, 1.0)), Error::MissingLaw(law));
    }
}

#[test]
fn a_derived_graph_restores_its_errors() {
    // Only the last two arcs are on a path from 1 to 3.
    let shape = shape_of(&(4, vec![(0, 1), (2, 0), (1, 3), (3, 3)]));
    let trimmed = shape.trimmed(&[1.into()], &[3.into()], |_| true);
    assert_eq!(trimmed.arc_origins(), [Some(2.into()), Some(3.into())]);
    let error = Problem::new(trimmed.shape(), Reals::new(), vec![1.0, f64::NAN]).unwrap_err();
    assert!(matches!(trimmed.restore(error), Error::InvalidWeight { edge, .. } if edge.index == 3));
}
