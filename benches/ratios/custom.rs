//! Three algebras of a user's own on the functions of SQLite and Lua, against the worklist that the
//! user would write. Both sides start from the edge list.

use std::collections::BTreeSet;
use std::hint::black_box;

use semipath::Plan;
use semipath::algebras::{ClosedSemiring, Laws, Semiring, Undefined};
use semipath::graph::{Edge, EdgeList};

use crate::Row;
use crate::reverse_postorder::Order;
use crate::timing::{Times, race};

pub const ROWS: &[Row] = &[
    ("word-cold", || word(Work::Cold)),
    ("word-kept", || word(Work::Kept)),
    ("word-both-kept", || word(Work::BothKept)),
    ("transfer-cold", || transfer(Work::Cold)),
    ("transfer-plan", || transfer(Work::Plan)),
    ("transfer-kept", || transfer(Work::Kept)),
    ("transfer-both-kept", || transfer(Work::BothKept)),
    ("sets-copied-cold", || sets(Work::Cold)),
    ("sets-copied-kept", || sets(Work::Kept)),
];

enum Work {
    /// `semipath::solve`.
    Cold,
    /// `Plan::new` alone.
    Plan,
    /// Factoring and solving on a kept plan.
    Kept,
    /// The same, and the worklist keeps its order too.
    BothKept,
}

pub struct Function<W> {
    pub blocks: usize,
    pub edges: Vec<(u32, u32, W)>,
}

impl<W: Clone> Function<W> {
    pub fn order(&self) -> (Order, Vec<bool>) {
        Order::new(self.blocks, &self.edges, |edge| (edge.0, edge.1))
    }

    fn graph(&self) -> EdgeList<'_, (u32, u32, W)> {
        EdgeList::new(self.blocks, &self.edges)
    }
}

fn word(work: Work) -> Option<Times> {
    measure(work, Needed, |random| 1 << (random % 64))
}

fn transfer(work: Work) -> Option<Times> {
    let bit = |random: u64| 1 << (random % 64);
    measure(work, Transfer, |random| Some((bit(random), !bit(random / 64) | bit(random))))
}

fn sets(work: Work) -> Option<Times> {
    measure(work, Unavoidable, |random| Some(BTreeSet::from([random as u32 % 4096])))
}

pub fn weighted_functions<W>(draw: impl Fn(u64) -> W) -> Option<Vec<Function<W>>> {
    let mut seed = 1u64;
    let mut draw = || {
        seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        draw(seed >> 33)
    };
    let functions: Vec<_> = [crate::functions("sqlite")?, crate::functions("lua")?]
        .iter()
        .flatten()
        .map(|function| Function {
            blocks: function.blocks,
            edges: function.edges.iter().map(|&(from, to)| (from, to, draw())).collect(),
        })
        .collect();
    Some(functions)
}

fn measure<A>(work: Work, algebra: A, draw: impl Fn(u64) -> A::Value) -> Option<Times>
where
    A: ClosedSemiring<Value: PartialEq> + Copy,
{
    let functions = weighted_functions(draw)?;
    // Users clone the weight, though the edge owns it.
    let weight = |edge: Edge<u32, A::Value>| edge.weight.clone();
    let cold = |function: &Function<_>| {
        semipath::solve(function.graph(), algebra, weight, [(0, algebra.one())]).unwrap()
    };
    let plan = |function: &Function<_>| Plan::new(function.graph()).unwrap();
    let kept = |(function, plan): (&Function<_>, &Plan<u32>)| {
        plan.factor(function.graph(), algebra, weight).unwrap().from(0).unwrap()
    };
    let cold_worklist = |function: &Function<_>| {
        let (order, waiting) = function.order();
        worklist(&algebra, function, &order, waiting)
    };
    let plans: Vec<_> = functions.iter().map(plan).collect();
    for (function, plan) in functions.iter().zip(&plans) {
        let expected = cold_worklist(function);
        assert!(
            cold(function).values().eq(&expected) && kept((function, plan)).values().eq(&expected)
        );
    }

    let baseline = || each(&functions, cold_worklist);
    Some(match work {
        Work::Cold => race(baseline, || each(&functions, cold)),
        Work::Plan => race(baseline, || each(&functions, plan)),
        Work::Kept => race(baseline, || each(functions.iter().zip(&plans), kept)),
        Work::BothKept => {
            let orders: Vec<_> = functions.iter().map(Function::order).collect();
            let kept_worklist = |(function, (order, waiting)): (_, &(Order, Vec<bool>))| {
                worklist(&algebra, function, order, waiting.clone())
            };
            race(
                || each(functions.iter().zip(&orders), kept_worklist),
                || each(functions.iter().zip(&plans), kept),
            )
        }
    })
}

pub fn each<T, R>(items: impl IntoIterator<Item = T>, work: impl Fn(T) -> R) {
    items.into_iter().for_each(|item| drop(black_box(work(item))));
}

/// The cheapest algebra: the permissions that every path needs.
#[derive(Clone, Copy)]
struct Needed;

impl Semiring for Needed {
    type Value = u64;
    const LAWS: Laws = Laws::ABSORPTIVE.and(Laws::COMMUTATIVE);
    fn zero(&self) -> u64 {
        !0
    }
    fn one(&self) -> u64 {
        0
    }
    fn add(&self, a: &u64, b: &u64) -> u64 {
        a & b
    }
    fn mul(&self, a: &u64, b: &u64) -> u64 {
        a | b
    }
}

impl ClosedSemiring for Needed {
    fn star(&self, _: &u64) -> Result<u64, Undefined> {
        Ok(0)
    }
}

/// Gen and kill of 64 facts, as (gen, keep). Loops carry facts, so a worklist must go round.
#[derive(Clone, Copy)]
struct Transfer;

impl Semiring for Transfer {
    type Value = Option<(u64, u64)>;
    const LAWS: Laws = Laws::IDEMPOTENT;
    fn zero(&self) -> Self::Value {
        None
    }
    fn one(&self) -> Self::Value {
        Some((0, !0))
    }
    fn add(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        match (*a, *b) {
            (Some(a), Some(b)) => Some((a.0 | b.0, a.1 | b.1)),
            (a, b) => a.or(b),
        }
    }
    fn mul(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        let (a, b) = ((*a)?, (*b)?);
        Some((a.0 & b.1 | b.0, a.1 & b.1 | b.0))
    }
}

impl ClosedSemiring for Transfer {
    fn star(&self, a: &Self::Value) -> Result<Self::Value, Undefined> {
        Ok(self.add(&self.one(), a))
    }
}

/// Values on the heap: the labels that lie on every path.
#[derive(Clone, Copy)]
struct Unavoidable;

impl Semiring for Unavoidable {
    type Value = Option<BTreeSet<u32>>;
    const LAWS: Laws = Laws::ABSORPTIVE.and(Laws::COMMUTATIVE);
    fn zero(&self) -> Self::Value {
        None
    }
    fn one(&self) -> Self::Value {
        Some(BTreeSet::new())
    }
    fn add(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        match (a, b) {
            (Some(a), Some(b)) => Some(a & b),
            _ => a.as_ref().or(b.as_ref()).cloned(),
        }
    }
    fn mul(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        Some(a.as_ref()? | b.as_ref()?)
    }
}

impl ClosedSemiring for Unavoidable {
    fn star(&self, _: &Self::Value) -> Result<Self::Value, Undefined> {
        Ok(self.one())
    }
}

fn worklist<A: Semiring<Value: PartialEq>>(
    algebra: &A,
    function: &Function<A::Value>,
    order: &Order,
    waiting: Vec<bool>,
) -> Vec<A::Value> {
    let mut values = vec![algebra.zero(); function.blocks];
    values[0] = algebra.one();
    order.sweep(waiting, |block, edges, waiting| {
        for &(head, index) in edges {
            let sent = algebra.mul(&values[block], &function.edges[index as usize].2);
            let sum = algebra.add(&values[head as usize], &sent);
            if sum != values[head as usize] {
                values[head as usize] = sum;
                waiting.add(head);
            }
        }
    });
    values
}
