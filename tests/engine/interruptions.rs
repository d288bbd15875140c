//! An algebra or a weight closure ends a solve with an error of its own type.

use std::cell::Cell;
use std::fmt;

use semipath::algebras::Direction::Forward;
use semipath::algebras::{ClosedSemiring, Interruption, Laws, Opposite, Semiring, Undefined};
use semipath::graph::{Edge, EdgeList};
use semipath::iterate::{self, Searcher, Visit};
use semipath::{Error, Plan, Planner, SparseMap};
use semipath_testkit::{STRATEGIES, graphs};

#[derive(Debug, PartialEq)]
struct Spent;

impl fmt::Display for Spent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the budget is spent")
    }
}

impl std::error::Error for Spent {}

/// Shortest paths, with the products that may still be taken.
struct Budgeted(Cell<i64>);

impl Semiring for Budgeted {
    type Value = u32;
    const LAWS: Laws = Laws::SELECTIVE;

    fn zero(&self) -> u32 {
        u32::MAX
    }
    fn one(&self) -> u32 {
        0
    }
    fn add(&self, a: &u32, b: &u32) -> u32 {
        *a.min(b)
    }
    fn mul(&self, a: &u32, b: &u32) -> u32 {
        self.0.set(self.0.get() - 1);
        a.saturating_add(*b)
    }
    fn checkpoint(&self) -> Result<(), Interruption> {
        if self.0.get() < 0 { Err(Spent.into()) } else { Ok(()) }
    }
}

impl ClosedSemiring for Budgeted {
    fn star(&self, _: &u32) -> Result<u32, Undefined> {
        Ok(0)
    }
}

impl Budgeted {
    /// `work` must end soon after half of what it needs, and also if only its last product is denied.
    #[track_caller]
    fn check<T>(&self, mut work: impl FnMut() -> Result<T, Error<u32>>) {
        self.0.set(i64::MAX);
        work().unwrap();
        let needed = i64::MAX - self.0.get();
        for budget in [needed / 2, needed - 1].into_iter().filter(|_| needed > 0) {
            self.0.set(budget);
            let Err(Error::Interrupted(cause)) = work() else { panic!("it went on") };
            assert_eq!(cause.downcast_ref(), Some(&Spent));
            assert!(-self.0.get() <= 300.max(needed / 10), "{} of {needed}", self.0.get());
        }
        self.0.set(i64::MAX);
    }
}

#[test]
fn an_algebra_ends_every_solver() {
    let algebra = &Budgeted(Cell::new(i64::MAX));
    for (count, edges) in [graphs::chain(200), graphs::nested_loops(100), graphs::grid(14)] {
        let (graph, last) = (EdgeList::new(count, &edges), count as u32 - 1);
        algebra.check(|| semipath::solve(graph, algebra, |_| 1, [(0, 0)]));
        algebra.check(|| semipath::solve(graph, Opposite(algebra), |_| 1, [(0, 0)]));
        algebra.check(|| semipath::closure(graph, algebra, |_| 1));
        algebra.check(|| iterate::worklist(graph, algebra, |_| 1, Forward, [(0, 0)]));
        algebra.check(|| iterate::best_first(graph, algebra, |_| 1, Forward, [(0, 0)]));
        let (searcher, mut near) =
            (Searcher::new(graph, algebra, |_| 1).unwrap(), SparseMap::new());
        algebra.check(|| searcher.worklist(Forward, [(0, 0)], &mut near));
        algebra.check(|| searcher.best_first(Forward, [(0, 0)], |_, _| Visit::Expand, &mut near));
        assert!(near.is_empty());
        for strategy in STRATEGIES {
            let plan = Planner::new().strategy(strategy).plan(graph).unwrap();
            algebra.check(|| plan.factor(graph, algebra, |_| 1));
            let factors = plan.factor(graph, algebra, |_| 1).unwrap();
            algebra.check(|| factors.from(0));
            algebra.check(|| factors.to(last));
            algebra.check(|| factors.between(0, last));
            algebra.check(|| factors.from_each(&[0, 1, 2]).collect::<Result<Vec<_>, _>>());
            algebra.check(|| factors.solve_sparse(Forward, [(0, 0)], &mut near));
        }
    }
}

#[test]
fn an_interrupted_update_changes_nothing() {
    let (count, edges) = graphs::grid(8);
    let (graph, algebra) = (EdgeList::new(count, &edges), &Budgeted(Cell::new(i64::MAX)));
    let mut factors = Plan::new(graph).unwrap().factor(graph, algebra, |_| 5).unwrap();
    let before = factors.from(0).unwrap();
    algebra.0.set(20);
    let outcome = factors.update((0..edges.len()).map(|edge| (edge, 1)));
    assert!(matches!(outcome, Err(Error::Interrupted(_))));
    algebra.0.set(i64::MAX);
    assert_eq!(factors.from(0).unwrap(), before);
}

#[test]
fn a_weight_that_fails_is_the_last_to_be_read() {
    let (count, edges) = graphs::chain(10);
    let (graph, algebra) = (EdgeList::new(count, &edges), &Budgeted(Cell::new(i64::MAX)));
    let weight = |edge: Edge<u32>| -> Result<u32, Box<dyn std::error::Error>> {
        assert!(edge.index <= 4);
        if edge.index == 4 { Err(Spent.into()) } else { Ok(1) }
    };
    assert!(semipath::try_solve(graph, algebra, weight, [(0, 0)]).unwrap_err().is::<Spent>());
    assert!(
        Plan::new(graph).unwrap().try_factor(graph, algebra, weight).unwrap_err().is::<Spent>()
    );
}
