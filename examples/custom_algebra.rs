//! A new algebra in a few lines, solved by each of the three strategies.

use semipath::algebras::{ClosedSemiring, Semiring, Undefined};
use semipath::graph::EdgeList;
use semipath::{Planner, Strategy};

/// The length of the shortest paths, and how many there are. Lengths are positive.
struct ShortestCount;

impl Semiring for ShortestCount {
    type Value = Option<(u64, u64)>;

    fn zero(&self) -> Self::Value {
        None
    }
    fn one(&self) -> Self::Value {
        Some((0, 1))
    }
    fn add(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        let either =
            |a: (u64, u64), b: (u64, u64)| if a.0 == b.0 { (a.0, a.1 + b.1) } else { a.min(b) };
        a.iter().chain(b).copied().reduce(either)
    }
    fn mul(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        a.zip(*b).map(|(a, b)| (a.0 + b.0, a.1 * b.1))
    }
}

impl ClosedSemiring for ShortestCount {
    fn star(&self, cycle: &Self::Value) -> Result<Self::Value, Undefined> {
        if matches!(cycle, Some((0, _))) {
            Err(Undefined::new("a cycle has length 0"))
        } else {
            Ok(self.one())
        }
    }
}

fn main() -> Result<(), semipath::Error<i32>> {
    let graph = EdgeList::new(
        4,
        &[(0, 1, 2), (0, 2, 1), (2, 1, 1), (1, 2, 1), (1, 3, 2), (2, 3, 3), (3, 0, 1)],
    );
    for strategy in [Strategy::Elimination, Strategy::Components, Strategy::Dominators] {
        let plan = Planner::new().strategy(strategy).plan(graph)?;
        let paths = plan.factor(graph, ShortestCount, |edge| Some((edge.weight, 1)))?.from(0)?;
        println!("{strategy:?}: {paths:?}");
    }
    Ok(())
}

#[cfg(feature = "check")]
#[test]
fn it_obeys_the_laws() -> Result<(), semipath::algebras::check::Violation> {
    semipath::algebras::check::LawChecker::new(
        ShortestCount,
        proptest::option::of((0..4u64, 1..4u64)),
    )
    .check()
}
