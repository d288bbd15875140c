//! The shipped algebras against naive algorithms.

use std::collections::BTreeSet;

use proptest::prelude::*;
use semipath::algebras::{
    BitSet, Boolean, ClosedSemiring, Distance, GenKill, MaxPlus, Meet, MinPlus, Opposite, Reals,
    Semiring, Transfer, Undefined,
};
use semipath::graph::EdgeList;
use semipath::{Plan, Planner};
use semipath_testkit::graphs::weighted_graph;
use semipath_testkit::{STRATEGIES, cases, oracle};

fn plans<W: Clone>(graph: EdgeList<(u32, u32, W)>) -> [Plan<u32>; 4] {
    STRATEGIES.map(|strategy| Planner::new().strategy(strategy).plan(graph).unwrap())
}

fn reversed<W: Clone>(edges: &[(u32, u32, W)]) -> Vec<(u32, u32, W)> {
    edges.iter().map(|(tail, head, weight)| (*head, *tail, weight.clone())).collect()
}

/// The labels on some path, in a type that is neither `Copy` nor comparable.
struct Labels;

#[derive(Clone)]
struct LabelSet(Option<BTreeSet<u8>>);

impl Semiring for Labels {
    type Value = LabelSet;

    fn zero(&self) -> LabelSet {
        LabelSet(None)
    }
    fn one(&self) -> LabelSet {
        LabelSet(Some(BTreeSet::new()))
    }
    fn add(&self, a: &LabelSet, b: &LabelSet) -> LabelSet {
        LabelSet(self.mul(a, b).0.or(a.0.clone()).or(b.0.clone()))
    }
    fn mul(&self, a: &LabelSet, b: &LabelSet) -> LabelSet {
        LabelSet(a.0.as_ref().zip(b.0.as_ref()).map(|(a, b)| a | b))
    }
}

impl ClosedSemiring for Labels {
    fn star(&self, a: &LabelSet) -> Result<LabelSet, Undefined> {
        Ok(self.add(&self.one(), a))
    }
}

/// Iterates the equations from `start` at vertex 0 until nothing changes.
fn iterate_facts(
    count: usize,
    edges: &[(u32, u32, (u8, u8))],
    meet: Meet,
    start: u8,
) -> Vec<Option<BitSet>> {
    let mut facts = vec![None; count];
    facts[0] = Some(start);
    for _ in 0..=9 * count {
        for &(tail, head, (generated, killed)) in edges {
            let Some(sent) = facts[tail as usize].map(|before| generated | before & !killed) else {
                continue;
            };
            let old = facts[head as usize].unwrap_or(sent);
            facts[head as usize] = Some(if meet == Meet::Union { old | sent } else { old & sent });
        }
    }
    facts.into_iter().map(|facts| facts.map(bits)).collect()
}

fn bits(byte: u8) -> BitSet {
    (0..8).filter(|bit| byte >> bit & 1 == 1).map(|bit| bit * 40).collect()
}

proptest! {
    #![proptest_config(cases(500))]

    #[test]
    fn boolean_is_reachability((count, edges) in weighted_graph(16, any::<bool>())) {
        let graph = EdgeList::new(count, &edges);
        let open: Vec<_> = edges.iter().filter(|edge| edge.2).copied().collect();
        for plan in plans(graph) {
            let factors = plan.factor(graph, Boolean, |edge| edge.weight)?;
            prop_assert!(factors.from(0)?.values().eq(&oracle::reached(count, &oracle::ends(&open), 0, None)));
            prop_assert!(factors.to(0)?.values().eq(&oracle::reached(count, &oracle::ends(&reversed(&open)), 0, None)));
        }
    }

    #[test]
    fn tropical_algebras_are_bellman_ford((count, edges) in weighted_graph(14, -3..12i64)) {
        let graph = EdgeList::new(count, &edges);
        let expected = oracle::distances(count, &edges, 0);
        let convert = |distance, scale: f64| match distance {
            Distance::Finite(length) => Distance::Finite(f64::round(length * scale) as i64),
            Distance::Unbounded => Distance::Unbounded,
            _ => Distance::Unreachable,
        };
        for plan in plans(graph) {
            let factors = plan.factor(graph, MinPlus::new(), |edge| edge.weight.into())?;
            prop_assert!(factors.from(0)?.values().eq(&expected));
            prop_assert!(factors.to(0)?.values().eq(&oracle::distances(count, &reversed(&edges), 0)));
            let mirrored = plan.factor(graph, MaxPlus::new(), |edge| Distance::Finite(edge.weight as f64 / -4.0))?;
            prop_assert!(mirrored.from(0)?.map(|&distance| convert(distance, -4.0)).values().eq(&expected));
        }
    }

    #[test]
    fn a_narrow_type_overflows_but_never_lies((count, edges) in weighted_graph(10, prop_oneof![-128..=127i64, 0..=127i64])) {
        let graph = EdgeList::new(count, &edges);
        for plan in plans(graph) {
            let narrow = plan.factor(graph, MinPlus::new(), |edge| Distance::Finite(edge.weight as i8))?.from(0)?;
            for (narrow, wide) in narrow.values().zip(oracle::distances(count, &edges, 0)) {
                match *narrow {
                    Distance::Finite(length) => prop_assert_eq!(wide, Distance::Finite(length.into())),
                    Distance::Unbounded => prop_assert_eq!(wide, Distance::Unbounded),
                    Distance::Unreachable => prop_assert_eq!(wide, Distance::Unreachable),
                    Distance::Overflow(_) => prop_assert!(wide.is_reachable()),
                }
            }
        }
    }

    #[test]
    fn reals_sum_the_series((count, edges) in weighted_graph(12, -0.5..0.5f64)) {
        let scale = |tail| edges.iter().filter(|edge| edge.0 == tail).count() as f64;
        let mut expected = vec![0.0; count];
        for _ in 0..60 {
            let mut next = vec![0.0; count];
            next[0] = 1.0;
            edges.iter().for_each(|&(tail, head, weight)| next[head as usize] += expected[tail as usize] * weight / scale(tail));
            expected = next;
        }
        let graph = EdgeList::new(count, &edges);
        for plan in plans(graph) {
            let sums = plan.factor(graph, Reals::new(), |edge| edge.weight / scale(edge.from))?.from(0)?;
            prop_assert!(sums.values().zip(&expected).all(|(ours, expected)| (ours - expected).abs() < 1e-12));
        }
    }

    #[test]
    fn gen_kill_acts_on_sets((count, edges) in weighted_graph(12, any::<(u8, u8)>()), start: u8) {
        let graph = EdgeList::new(count, &edges);
        let transfer = |(generated, killed)| Some(Transfer::new(bits(generated), bits(killed)));
        for (plan, meet) in plans(graph).iter().flat_map(|plan| [(plan, Meet::Union), (plan, Meet::Intersection)]) {
            let forward = plan.factor(graph, GenKill(meet), |edge| transfer(edge.weight))?;
            let facts = forward.propagate(GenKill(meet), [(0, Some(bits(start)))])?;
            prop_assert!(facts.values().eq(&iterate_facts(count, &edges, meet, start)));
            let backward = plan.factor(graph, Opposite(GenKill(meet)), |edge| transfer(edge.weight))?;
            let facts = backward.propagate(Opposite(GenKill(meet)), [(0, Some(bits(start)))])?;
            prop_assert!(facts.values().eq(&iterate_facts(count, &reversed(&edges), meet, start)));
        }
    }

    #[test]
    fn values_need_be_neither_copy_nor_eq((count, edges) in weighted_graph(10, any::<u8>())) {
        let graph = EdgeList::new(count, &edges);
        let reached: Vec<_> = (0..count as u32).map(|from| oracle::reached(count, &oracle::ends(&edges), from, None)).collect();
        for plan in plans(graph) {
            let labels = plan.factor(graph, Labels, |edge| LabelSet(Some([edge.weight].into())))?.from(0)?;
            for (vertex, LabelSet(labels)) in labels.iter() {
                let on_the_way = edges.iter().filter(|edge| reached[0][edge.0 as usize] && reached[edge.1 as usize][vertex as usize]);
                prop_assert_eq!(labels, &reached[0][vertex as usize].then(|| on_the_way.map(|edge| edge.2).collect()));
            }
        }
    }
}
