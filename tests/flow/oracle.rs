//! Small random problems, and their answers by exhaustive search.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};
use std::ops::Range;

use rand::Rng;
use semipath::flow::{Method, Objective, Terms};
use semipath::graph::EdgeList;

pub const METHODS: [Method; 5] = [
    Method::Auto,
    Method::NetworkSimplex,
    Method::Augmentation,
    Method::CapacityScaling,
    Method::PartialScaling,
];

pub const OBJECTIVES: [Objective; 3] =
    [Objective::Value, Objective::ValueThenCost, Objective::Cost];

/// A graph with terms on its edges and its vertices.
#[derive(Clone, Debug)]
pub struct Network {
    pub edges: Vec<(u32, u32, Terms<i64>)>,
    pub vertices: Vec<Terms<i64>>,
}

impl Network {
    pub fn graph(&self) -> EdgeList<'_, (u32, u32, Terms<i64>)> {
        EdgeList::new(self.vertices.len(), &self.edges)
    }

    /// Which kinds of terms occur is itself random, so that every special case comes up often.
    pub fn random(rng: &mut impl Rng, vertices: u32, edges: usize, costs: Range<i64>) -> Self {
        let count = rng.random_range(1..=vertices);
        let [has_uppers, all_required, has_vertex_terms] = [(); 3].map(|()| rng.random_bool(0.4));
        let undirected_share = [0.0, 0.0, 0.4, 1.0][rng.random_range(0..4)];
        let mut terms = |is_edge: bool| {
            let lower = if all_required && is_edge {
                1
            } else {
                [0, 0, 0, 1, 1, 2][rng.random_range(0..6)]
            };
            let mut terms = Terms::optional(rng.random_range(costs.clone())).at_least(lower);
            terms.upper =
                (has_uppers && rng.random_bool(0.6)).then(|| lower + rng.random_range(0..3));
            terms.is_undirected = rng.random_bool(undirected_share);
            if is_edge || has_vertex_terms && rng.random() { terms } else { Terms::FREE }
        };
        let vertices = (0..count).map(|_| terms(false)).collect();
        let edge_terms: Vec<_> = (0..edges).map(|_| terms(true)).collect();
        let edges = edge_terms[..edges - rng.random_range(0..=edges) / 2]
            .iter()
            .map(|&terms| (rng.random_range(0..count), rng.random_range(0..count), terms))
            .collect();
        Self { edges, vertices }
    }

    pub fn vertex_terms(&self) -> impl Fn(u32) -> Terms<i64> {
        |vertex| self.vertices[vertex as usize]
    }

    /// Calls `visit` with every choice of amounts each way that are at most `most`.
    pub fn for_all_amounts(&self, most: u64, mut visit: impl FnMut(&[u64], &[u64])) {
        let count = self.edges.len();
        let limit = |place: usize| match self.edges[place % count] {
            (from, to, terms) if place >= count && (!terms.is_undirected || from == to) => 0,
            (_, _, terms) => terms.upper.unwrap_or(most),
        };
        let mut amounts = vec![0; 2 * count];
        loop {
            visit(&amounts[..count], &amounts[count..]);
            let Some(place) = (0..2 * count).find(|&place| amounts[place] < limit(place)) else {
                break;
            };
            amounts[..place].fill(0);
            amounts[place] += 1;
        }
    }

    /// The best count and cost of walks from vertex 0, by Dijkstra's method on the states of a
    /// walker who remembers every use that matters. Without `targets` it is a tour.
    pub fn best_walks(&self, targets: Option<&[u32]>, objective: Objective) -> Option<(i64, i64)> {
        let mut terms: Vec<Terms<i64>> = self.edges.iter().map(|edge| edge.2).collect();
        terms.extend(&self.vertices);
        let start = self.edges.len();
        if targets.is_none() && terms[start].lower == 1 {
            terms[start].lower = 0;
        }
        let step = |uses: &[u64], parts: &[usize]| {
            let (mut uses, mut cost) = (uses.to_vec(), 0);
            for &part in parts {
                cost += terms[part].cost;
                uses[part] = match terms[part].upper {
                    Some(upper) => Some(uses[part] + 1).filter(|&uses| uses <= upper)?,
                    None => terms[part].lower.min(uses[part] + 1),
                };
            }
            Some((uses, cost))
        };
        // A walker is at no vertex between one path and the next.
        let first = (targets.is_none().then_some(0), vec![0; terms.len()]);
        let mut queue = BinaryHeap::from([Reverse((rank(objective, 0, 0), 0, 0, first))]);
        let mut seen = HashSet::new();
        while let Some(Reverse((_, count, cost, state))) = queue.pop() {
            if !seen.insert((state.clone(), count > 0)) {
                continue;
            }
            let (at, uses) = state;
            let is_home = if targets.is_some() { at.is_none() && count > 0 } else { at == Some(0) };
            if is_home && uses.iter().zip(&terms).all(|(&uses, terms)| uses >= terms.lower) {
                return Some((count, cost));
            }
            let mut go = |to: Option<u32>, parts: &[usize], counts: bool| {
                if let Some((uses, more)) = step(&uses, parts) {
                    let (count, cost) = (count + i64::from(counts), cost + more);
                    queue.push(Reverse((rank(objective, count, cost), count, cost, (to, uses))));
                }
            };
            let Some(at) = at else {
                go(Some(0), &[start], true);
                continue;
            };
            if targets.is_some_and(|targets| targets.contains(&at)) {
                go(None, &[], false);
            }
            for (edge, &(from, to, terms)) in self.edges.iter().enumerate() {
                if from == at || to == at && terms.is_undirected {
                    let next = if from == at { to } else { from };
                    go(Some(next), &[edge, start + next as usize], targets.is_none() && at == 0);
                }
            }
        }
        None
    }
}

/// What `objective` compares.
pub fn rank(objective: Objective, value: i64, cost: i64) -> (i64, i64) {
    match objective {
        Objective::Value => (value, 0),
        Objective::Cost => (0, cost),
        _ => (value, cost),
    }
}
