//! The optional methods of an algebra must be reached through every wrapper.

use std::cell::RefCell;

use semipath::algebras::{
    self, Action, AdjoinZero, Bounded, Direction, Lanes, Laws, Matrices, Multiply, Opposite,
    Product, Semiring, Undefined,
};
use semipath::dataflow::{Composable, ControlFlow, Lattice};
use semipath::graph::EdgeList;

/// Shortest paths, with a record of the optional methods that were called.
#[derive(Default)]
struct Spy(RefCell<Vec<&'static str>>);

impl Spy {
    fn note(&self, name: &'static str) {
        self.0.borrow_mut().push(name);
    }

    fn calls(&self, work: impl FnOnce()) -> Vec<&'static str> {
        self.0.take();
        work();
        self.0.take()
    }
}

impl algebras::WithoutZero for Spy {
    type Value = u32;
    const LAWS: Laws = Laws::IDEMPOTENT;

    fn one(&self) -> u32 {
        0
    }
    fn add(&self, a: &u32, b: &u32) -> u32 {
        *a.min(b)
    }
    fn mul(&self, a: &u32, b: &u32) -> u32 {
        a + b
    }
    fn star(&self, _: &u32) -> Result<u32, Undefined> {
        Ok(0)
    }
    fn add_assign(&self, sum: &mut u32, term: &u32) {
        self.note("add_assign");
        *sum = *term.min(sum);
    }
    fn add_product(&self, sum: &mut u32, a: &u32, b: &u32) {
        self.note("add_product");
        *sum = (a + b).min(*sum);
    }
    fn mul_assign(&self, product: &mut u32, last: &u32) {
        self.note("mul_assign");
        *product += last;
    }
    fn premul_assign(&self, product: &mut u32, first: &u32) {
        self.note("premul_assign");
        *product += first;
    }
    fn add_and_compare(&self, sum: &mut u32, term: &u32) -> Option<bool> {
        self.note("add_and_compare");
        let is_less = term < sum;
        *sum = *term.min(sum);
        Some(is_less)
    }
}

const ALL: [&str; 5] =
    ["add_assign", "add_product", "add_and_compare", "mul_assign", "premul_assign"];

/// What the spy hears when each method of [`ALL`] is called on `algebra`.
fn heard<A: Semiring>(spy: &Spy, algebra: A) -> Vec<&'static str> {
    let (mut value, one) = (algebra.one(), algebra.one());
    let mut calls = spy.calls(|| {
        algebra.add_assign(&mut value, &one);
        algebra.add_product(&mut value, &one, &one);
        assert_eq!(algebra.add_and_compare(&mut value, &one), Some(false));
        algebra.mul_assign(&mut value, &one);
        algebra.premul_assign(&mut value, &one);
    });
    calls.dedup();
    calls
}

#[test]
fn wrappers_pass_every_method_on() {
    let spy = Spy::default();
    let base = AdjoinZero(&spy);
    assert_eq!(heard(&spy, base), ALL);
    assert_eq!(heard::<&AdjoinZero<_>>(&spy, &base), ALL);
    assert_eq!(heard(&spy, Bounded::new(base, 3)), ALL);
    assert_eq!(heard(&spy, Product(base, base)), ALL);
    assert_eq!(heard(&spy, Opposite(base)), [ALL[0], ALL[1], ALL[2], ALL[4], ALL[3]]);
    // A product of matrices cannot be taken in place, and is made of sums of products.
    assert_eq!(heard(&spy, Matrices::new(base, 2))[..3], ALL[..3]);
}

#[test]
fn actions_work_in_place() {
    let spy = Spy::default();
    let action = Lanes::<_, 2>(Multiply(AdjoinZero(&spy)));
    let mut state = [Some(1), Some(2)];
    assert_eq!(spy.calls(|| action.apply_assign(&mut state, &Some(3))), ["mul_assign"; 2]);
    assert_eq!(state, [Some(4), Some(5)]);
}

impl Lattice for Spy {
    type Block = u32;
    type Fact = u32;
    const DIRECTION: Direction = Direction::Backward;

    fn bottom(&self) -> u32 {
        u32::MAX
    }
    fn boundary(&self) -> u32 {
        0
    }
    fn join(&self, fact: &mut u32, other: &u32) {
        *fact = *other.min(fact);
    }
    fn join_and_compare(&self, fact: &mut u32, other: &u32) -> bool {
        self.note("join_and_compare");
        std::mem::replace(fact, *other.min(fact)) != *fact
    }
}

impl Composable for Spy {
    fn block(&self, _: u32) -> u32 {
        self.note("block");
        1
    }
    fn lend_block(&self, _: u32) -> std::borrow::Cow<'_, u32> {
        std::borrow::Cow::Borrowed(&1)
    }
    fn apply(&self, function: &u32, fact: &mut u32) {
        *fact = fact.saturating_add(*function);
    }
}

#[test]
fn solvers_call_them() {
    let spy = Spy::default();
    let (count, edges) = semipath_testkit::graphs::random(40, 120, 1);
    let graph = EdgeList::new(count, &edges);
    let calls =
        spy.calls(|| drop(semipath::solve(graph, AdjoinZero(&spy), |_| Some(1), [(0, Some(0))])));
    assert!(calls.iter().filter(|&&call| call == "add_and_compare").count() > count);

    let flow = ControlFlow::new(graph, 0).unwrap();
    let calls = spy.calls(|| drop(flow.analyse(&spy)));
    assert!(calls.contains(&"join_and_compare") && !calls.contains(&"block"));
    let calls = spy.calls(|| drop(flow.summarise(&spy)));
    assert!(calls.contains(&"add_product") && !calls.contains(&"block"));
}
