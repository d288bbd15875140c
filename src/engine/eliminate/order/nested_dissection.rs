//! Nested dissection: a small cut goes last, and the parts that it leaves are ordered likewise.

use alloc::vec;
use alloc::vec::Vec;

use super::minimum_degree;
use super::separator::{self, breadth_first};
use crate::graph::{Adjacency, VertexId};
use crate::support::{Groups, Id, IdVec, ids};

/// Parts this small are left to minimum degree, which gives them less fill.
const LEAF: usize = 100;
/// Each round of [`Subdomain::thinned`] may add a level to the elimination tree.
const THINNING_ROUNDS: usize = 3;

struct Subdomain {
    neighbours: Adjacency,
    /// What its vertices are in the whole graph.
    names: IdVec<VertexId, VertexId>,
}

/// `None` if the fill is found to pass `limit`.
pub(super) fn order(neighbours: &Adjacency, limit: usize) -> Option<Vec<VertexId>> {
    // The vertices of a cut all end up joined to each other.
    let widest_cut = limit.saturating_mul(2).isqrt() + 1;
    let mut whole =
        Subdomain { neighbours: neighbours.clone(), names: ids(neighbours.key_count()).collect() };
    for _ in 0..THINNING_ROUNDS {
        whole = whole.thinned();
    }
    let (mut parts, mut cuts) = (Vec::new(), Vec::new());
    whole.split(&[], &mut parts);
    drop(whole);
    while let Some(part) = parts.pop() {
        if let Some(cut) = separator::find(&part.neighbours, widest_cut) {
            cuts.extend(cut.iter().map(|&vertex| part.names[vertex]));
            part.split(&cut, &mut parts);
        }
    }
    cuts.reverse();
    minimum_degree::order(neighbours, &cuts, limit)
}

impl Subdomain {
    /// Bypasses an independent set of dead ends and links of chains. A cut does as well with one of
    /// their neighbours, and half of a road network is of this kind.
    fn thinned(&self) -> Self {
        let mut names = IdVec::default();
        let mut kept: IdVec<VertexId, Option<VertexId>> = IdVec::default();
        for (vertex, &name) in self.names.enumerated() {
            let around = &self.neighbours[vertex];
            let stays = around.len() > 2 || around.iter().any(|&v| v < vertex && kept[v].is_none());
            kept.push(stays.then(|| names.push(name)));
        }
        let mut listed_for = IdVec::filled(None, names.len());
        let (mut starts, mut neighbours) = (vec![0], Vec::new());
        for (vertex, &own) in kept.enumerated().filter(|(_, own)| own.is_some()) {
            let beyond = |link: VertexId| {
                self.neighbours[link].iter().find(|&&far| far != vertex).and_then(|&far| kept[far])
            };
            let around =
                self.neighbours[vertex].iter().filter_map(|&v| kept[v].or_else(|| beyond(v)));
            neighbours
                .extend(around.filter(|&v| core::mem::replace(&mut listed_for[v], own) != own));
            starts.push(neighbours.len() as u32);
        }
        Self { neighbours: Groups::from_parts(starts, neighbours), names }
    }

    /// Adds the large connected parts that remain without `cut`.
    fn split(&self, cut: &[VertexId], parts: &mut Vec<Self>) {
        let mut seen = IdVec::filled(false, self.names.len());
        cut.iter().for_each(|&vertex| seen[vertex] = true);
        let mut local: IdVec<VertexId, Option<VertexId>> = IdVec::filled(None, self.names.len());
        let mut members = Vec::new();
        for root in self.names.ids() {
            if core::mem::replace(&mut seen[root], true) {
                continue;
            }
            breadth_first(&self.neighbours, root, &mut members, |_, next| {
                !core::mem::replace(&mut seen[next], true)
            });
            if members.len() <= LEAF {
                continue;
            }
            members
                .iter()
                .enumerate()
                .for_each(|(index, &member)| local[member] = Some(VertexId::new(index)));
            let (mut starts, mut neighbours) = (vec![0], Vec::new());
            for &member in &members {
                neighbours.extend(self.neighbours[member].iter().filter_map(|&next| local[next]));
                starts.push(neighbours.len() as u32);
            }
            parts.push(Self {
                neighbours: Groups::from_parts(starts, neighbours),
                names: members.iter().map(|&member| self.names[member]).collect(),
            });
        }
    }
}
