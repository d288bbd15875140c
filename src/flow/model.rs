//! From the caller's statement to a [`FlowProblem`], and from its arcs back to the caller's names.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::paper::Network;
use super::problem::{FlowProblem, Pair};
use super::statement::{Statement, ValidTerms};
use super::{Cut, Error};
use crate::graph::{self, ArcId, Edge, Ends, Indexed, Vertex, VertexId};
use crate::network::min_cost::{Arc, NoFlow};
use crate::support::{Id, IdVec, prefetch};

/// The arcs are the edges as listed, then the undirected ones reversed, then one through each split
/// vertex, and then any that the caller adds.
pub(super) struct Model<V> {
    pub(super) graph: Indexed<V>,
    pub(super) problem: FlowProblem,
    /// The half of each vertex that its edges leave.
    pub(super) exits: IdVec<VertexId, VertexId>,
}

impl<V: Vertex> Model<V> {
    /// Splits every vertex that has terms, and `origin`, whose arc becomes the counter.
    pub(super) fn new(statement: Statement<V, i64>, origin: Option<VertexId>) -> Self {
        let Statement { graph, edges, vertices } = statement;
        let mut owners: IdVec<VertexId, VertexId> = vertices.ids().collect();
        let exit = |(vertex, terms): (VertexId, &ValidTerms<i64>)| {
            let is_free = terms.lower == 0 && terms.limit().is_none() && terms.cost == 0;
            if is_free && Some(vertex) != origin { vertex } else { owners.push(vertex) }
        };
        let exits: IdVec<VertexId, VertexId> = vertices.enumerated().map(exit).collect();
        let arc = |tail, head, terms: &ValidTerms<i64>| Arc {
            ends: Ends { tail, head },
            lower: terms.lower,
            upper: terms.upper,
            cost: terms.cost,
        };
        let mut undirected = Vec::new();
        // The arcs take over the memory of the terms: fresh pages cost as much as an easy solve.
        let listed = edges.into_iter().zip(graph.digraph.arcs.iter()).enumerate();
        let mut arcs: IdVec<ArcId, Arc> = listed
            .map(|(index, (terms, ends))| {
                if terms.is_undirected {
                    undirected.push(ArcId::new(index));
                }
                arc(exits[ends.tail], ends.head, &terms)
            })
            .collect();
        let mut pairs = Vec::new();
        for forward in undirected {
            let lower = core::mem::take(&mut arcs[forward].lower);
            let ends = graph.digraph.arcs[forward];
            let ends = Ends { tail: exits[ends.head], head: ends.tail };
            let backward = arcs.push(Arc { ends, ..arcs[forward] });
            pairs.push(Pair { arcs: [forward, backward], lower, upper: arcs[forward].upper });
        }
        let mut counter = None;
        for (vertex, &exit) in exits.enumerated().filter(|&(vertex, &exit)| vertex != exit) {
            let through = arcs.push(arc(vertex, exit, &vertices[vertex]));
            counter = counter.or((Some(vertex) == origin).then_some(through));
        }
        let network = Network { arcs, supplies: IdVec::filled(0, owners.len()), counter };
        Self {
            graph,
            problem: FlowProblem { network, pairs, owners, start: None, trees: None },
            exits,
        }
    }

    /// The edge of `arc`, the way that the arc runs.
    #[inline]
    pub(super) fn edge(&self, arc: ArcId) -> Option<Edge<V>> {
        let Some(place) = arc.index().checked_sub(self.graph.digraph.arcs.len()) else {
            return Some(self.graph.edge(arc));
        };
        let edge = self.graph.edge(self.problem.pairs.get(place)?.arcs[0]);
        Some(Edge { from: edge.to, to: edge.from, ..edge })
    }

    /// The edges of a walk. Its arcs lie all over the memory, so they are asked for in batches.
    pub(super) fn edges(&self, walk: &[ArcId]) -> Vec<Edge<V>> {
        const BATCH: usize = 32;
        let (listed, names) = (&self.graph.digraph.arcs, self.graph.numbering.vertices());
        let mut edges = Vec::with_capacity(walk.len());
        for batch in walk.chunks(BATCH) {
            let listed_arcs = batch.iter().filter(|arc| arc.index() < listed.len());
            for &arc in listed_arcs.clone() {
                prefetch(core::slice::from_ref(&listed[arc]));
            }
            for &arc in listed_arcs {
                prefetch(core::slice::from_ref(&names[listed[arc].head.index()]));
            }
            edges.extend(batch.iter().filter_map(|&arc| self.edge(arc)));
        }
        edges
    }

    /// The vertex whose halves `arc` joins.
    pub(super) fn vertex(&self, arc: ArcId) -> Option<VertexId> {
        let Ends { tail, head } = self.problem.network.arcs[arc].ends;
        (tail != head && self.problem.owners[head] == tail).then_some(tail)
    }

    pub(super) fn explain(&self, failure: NoFlow) -> Error<V> {
        match failure {
            NoFlow::Cut(inside) => Error::Unbalanced(Box::new(self.cut(&inside))),
            NoFlow::Unbounded(arcs) => {
                Error::Unbounded { cycle: arcs.iter().filter_map(|&arc| self.edge(arc)).collect() }
            }
            NoFlow::Overflow => graph::Error::TotalOverflow.into(),
            NoFlow::Infeasible => Error::Infeasible,
            NoFlow::Undecided => Error::Undecided,
        }
    }

    pub(super) fn cut(&self, inside: &IdVec<VertexId, bool>) -> Cut<V> {
        let network = &self.problem.network;
        let supplies = network.supplies.enumerated().filter(|&(vertex, _)| inside[vertex]);
        let with_halves_inside = |count: u8| {
            let halves = |(v, &exit): (VertexId, _)| u8::from(inside[v]) + u8::from(inside[exit]);
            let found = self.exits.enumerated().filter(|&vertex| halves(vertex) == count);
            found.map(|(vertex, _)| self.graph.vertex(vertex)).collect()
        };
        let mut cut = Cut {
            vertices: with_halves_inside(2),
            border: with_halves_inside(1),
            entering: Vec::new(),
            leaving: Vec::new(),
            must_enter: supplies.clone().map(|(_, &supply)| supply.max(0)).sum(),
            can_leave: supplies.map(|(_, &supply)| (-supply).max(0)).sum(),
        };
        for (id, arc) in network.arcs.enumerated() {
            match (inside[arc.ends.tail], inside[arc.ends.head]) {
                (false, true) if arc.lower > 0 => {
                    cut.must_enter += i128::from(arc.lower);
                    cut.entering.extend(self.edge(id));
                }
                (true, false) => {
                    cut.can_leave += i128::from(arc.upper);
                    cut.leaving.extend(self.edge(id));
                }
                _ => {}
            }
        }
        cut
    }
}
