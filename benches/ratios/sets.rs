//! The labels that lie on every path, as sets on the heap. Both sides borrow the weights and work in place.

use std::collections::BTreeSet;

use semipath::algebras::{ClosedSemiring, Direction, Laws, Semiring, Undefined};
use semipath::engine::Problem;
use semipath::graph::{EdgeList, Indexed};
use semipath::{Method, solve_by};

use crate::Row;
use crate::custom::{each, weighted_functions};
use crate::reverse_postorder::Order;
use crate::timing::{Times, race};

pub const ROWS: &[Row] = &[
    ("sets-cold", || measure(Work::Cold)),
    ("sets-kept", || measure(Work::Kept)),
    ("sets-both-kept", || measure(Work::BothKept)),
];

enum Work {
    /// `solve_by`.
    Cold,
    /// A new `Problem` on a kept `Shape`.
    Kept,
    /// The same, and the worklist keeps its order too.
    BothKept,
}

type Labels = BTreeSet<u32>;

struct Case {
    blocks: usize,
    edges: Vec<(u32, u32)>,
    weights: Vec<Option<Labels>>,
    indexed: Indexed<u32>,
    order: (Order, Vec<bool>),
}

fn measure(work: Work) -> Option<Times> {
    let mut cases = Vec::new();
    for function in weighted_functions(|random| Some(Labels::from([random as u32 % 4096])))? {
        let (blocks, order) = (function.blocks, function.order());
        let parts = function.edges.into_iter().map(|(from, to, weight)| ((from, to), weight));
        let (edges, weights): (Vec<_>, _) = parts.unzip();
        let indexed = Indexed::new(EdgeList::new(blocks, &edges)).unwrap();
        cases.push(Case { blocks, edges, weights, indexed, order });
    }
    let cold_worklist = |case: &Case| {
        let (order, waiting) = Order::new(case.blocks, &case.edges, |&edge| edge);
        worklist(case, &order, waiting)
    };
    let cold = |case: &Case| {
        let graph = EdgeList::new(case.blocks, &case.edges);
        let start = [(0, InPlace.one())];
        solve_by(
            Method::Auto,
            graph,
            InPlace,
            |e| &case.weights[e.index],
            Direction::Forward,
            start,
        )
        .unwrap()
        .0
    };
    let kept = |case: &Case| {
        let problem = Problem::new(case.indexed.shape(), InPlace, case.weights.iter().collect());
        problem.unwrap().solve(Direction::Forward, [(0.into(), InPlace.one())]).unwrap()
    };
    for case in &cases {
        let (expected, solved) = (cold_worklist(case), kept(case));
        assert!(cold(case).values().eq(&expected));
        assert!((0..case.blocks as u32).map(|block| &solved[block.into()]).eq(&expected));
    }
    let kept_worklist = |case: &Case| worklist(case, &case.order.0, case.order.1.clone());
    Some(match work {
        Work::Cold => race(|| each(&cases, cold_worklist), || each(&cases, cold)),
        Work::Kept => race(|| each(&cases, cold_worklist), || each(&cases, kept)),
        Work::BothKept => race(|| each(&cases, kept_worklist), || each(&cases, kept)),
    })
}

fn extended(path: &Labels, edge: &Labels) -> Labels {
    let mut labels = path.clone();
    labels.extend(edge);
    labels
}

/// Keeps the labels of `known` that the path or the edge has, and tells whether any went.
fn narrow(known: &mut Labels, path: &Labels, edge: &Labels) -> bool {
    let before = known.len();
    known.retain(|label| path.contains(label) || edge.contains(label));
    known.len() != before
}

fn worklist(case: &Case, order: &Order, waiting: Vec<bool>) -> Vec<Option<Labels>> {
    let mut values = vec![None; case.blocks];
    values[0] = Some(Labels::new());
    order.sweep(waiting, |block, edges, waiting| {
        for &(head, index) in edges {
            // An edge to the block itself removes nothing.
            let Ok([Some(path), known]) = values.get_disjoint_mut([block, head as usize]) else {
                continue;
            };
            let Some(edge) = &case.weights[index as usize] else { continue };
            let has_changed = match known {
                Some(known) => narrow(known, path, edge),
                None => known.replace(extended(path, edge)).is_none(),
            };
            if has_changed {
                waiting.add(head);
            }
        }
    });
    values
}

struct InPlace;

impl Semiring for InPlace {
    type Value = Option<Labels>;
    const LAWS: Laws = Laws::ABSORPTIVE.and(Laws::COMMUTATIVE);

    fn zero(&self) -> Self::Value {
        None
    }
    fn one(&self) -> Self::Value {
        Some(Labels::new())
    }
    fn add(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        match (a, b) {
            (Some(a), Some(b)) => Some(a & b),
            _ => a.as_ref().or(b.as_ref()).cloned(),
        }
    }
    fn mul(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        Some(extended(a.as_ref()?, b.as_ref()?))
    }
    fn add_product(&self, sum: &mut Self::Value, a: &Self::Value, b: &Self::Value) {
        let (Some(path), Some(edge)) = (a, b) else { return };
        match sum {
            Some(known) => _ = narrow(known, path, edge),
            None => *sum = Some(extended(path, edge)),
        }
    }
}

impl ClosedSemiring for InPlace {
    fn star(&self, _: &Self::Value) -> Result<Self::Value, Undefined> {
        Ok(self.one())
    }
}
