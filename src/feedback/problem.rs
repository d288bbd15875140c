//! The two problems in whole units, and the ways from one to the other.

use alloc::vec::Vec;

use crate::algebras::Direction;
use crate::feedback::bidirectional::{BidirectionalSearch, Finding};
use crate::graph::{Adjacency, ArcId, Components, Digraph, Ends, VertexId};
use crate::network::Dinic;
use crate::search::Incumbent;
use crate::support::{Id, IdVec};

/// The cost of what may not be cut. Sums of costs saturate to it; all others stay below 2⁵².
pub(super) const UNCUTTABLE: u64 = Dinic::UNLIMITED;

/// Which arcs or vertices are cut.
pub(super) type FeedbackAnswer<I> = Incumbent<IdVec<I, bool>>;

pub(super) fn priced<I: Id>(
    costs: &IdVec<I, u64>,
    cut: IdVec<I, bool>,
    lower_bound: u64,
) -> FeedbackAnswer<I> {
    FeedbackAnswer { cost: total_cost(costs, &cut), solution: cut, lower_bound }
}

pub(super) fn total_cost<I: Id>(costs: &IdVec<I, u64>, cut: &IdVec<I, bool>) -> u64 {
    let cut_costs = costs.iter().zip(cut.iter()).filter(|&(_, &is_cut)| is_cut);
    cut_costs.fold(0, |sum, (&cost, _)| sum.saturating_add(cost))
}

/// Cut arcs so that no cycle is left. No cycle is wholly uncuttable.
#[derive(Clone, Debug, Default)]
pub(super) struct ArcProblem {
    pub(super) digraph: Digraph,
    pub(super) costs: IdVec<ArcId, u64>,
}

impl ArcProblem {
    /// The same problem with a vertex in the middle of each arc, numbered like the arc. The old
    /// vertices follow, and are uncuttable: bypassing them all would give the line graph.
    pub(super) fn subdivided(&self) -> VertexProblem {
        let mut costs = self.costs.to_vec();
        costs.resize(costs.len() + self.digraph.vertex_count, UNCUTTABLE);
        let old = |vertex: VertexId| VertexId::new(self.costs.len() + vertex.index());
        let halves = self.digraph.arcs.enumerated().flat_map(|(arc, ends)| {
            let middle = VertexId::new(arc.index());
            [
                Ends { tail: old(ends.tail), head: middle },
                Ends { tail: middle, head: old(ends.head) },
            ]
        });
        VertexProblem::new(
            &Digraph { vertex_count: costs.len(), arcs: halves.collect() },
            costs.into(),
        )
    }

    /// A choice of arcs, as one of vertices of the [subdivided](Self::subdivided) problem.
    pub(super) fn middles(&self, cut: &IdVec<ArcId, bool>) -> IdVec<VertexId, bool> {
        cut.iter().copied().chain(self.digraph.vertex_ids().map(|_| false)).collect()
    }

    /// The inverse of [`middles`](Self::middles).
    pub(super) fn arcs_of(&self, middles: &IdVec<VertexId, bool>) -> IdVec<ArcId, bool> {
        middles.iter().copied().take(self.costs.len()).collect()
    }

    /// The arcs that do not lead forward in `order`.
    pub(super) fn backward_arcs(&self, order: &[VertexId]) -> IdVec<ArcId, bool> {
        let mut place = IdVec::filled(0, order.len());
        (0u32..).zip(order).for_each(|(index, &vertex)| place[vertex] = index);
        self.digraph.arcs.iter().map(|arc| place[arc.tail] >= place[arc.head]).collect()
    }

    /// The strong components with a cycle that are left without the `cut` arcs.
    pub(super) fn cyclic_parts(&self, cut: &IdVec<ArcId, bool>) -> Vec<StrongPart<Self>> {
        let with_costs = |part: StrongPart<Digraph>| {
            let costs = part.arcs.iter().map(|&arc| self.costs[arc]).collect();
            let problem = Self { digraph: part.problem, costs };
            StrongPart { problem, vertices: part.vertices, arcs: part.arcs }
        };
        cyclic_parts(&self.digraph, |arc| !cut[arc]).into_iter().map(with_costs).collect()
    }

    pub(super) fn nothing(&self) -> IdVec<ArcId, bool> {
        IdVec::filled(false, self.costs.len())
    }
}

/// Cut vertices so that no cycle is left. No cycle is wholly uncuttable.
#[derive(Clone, Debug)]
pub(super) struct VertexProblem {
    pub(super) successors: Adjacency,
    pub(super) predecessors: Adjacency,
    pub(super) costs: IdVec<VertexId, u64>,
}

impl VertexProblem {
    pub(super) fn new(digraph: &Digraph, costs: IdVec<VertexId, u64>) -> Self {
        Self {
            successors: digraph.neighbours(Direction::Forward),
            predecessors: digraph.neighbours(Direction::Backward),
            costs,
        }
    }

    /// The number of vertices and arcs.
    pub(super) fn size(&self) -> u64 {
        (self.costs.len() + self.successors.items().len()) as u64
    }

    pub(super) fn is_cuttable(&self, vertex: VertexId) -> bool {
        self.costs[vertex] != UNCUTTABLE
    }

    pub(super) fn arcs(&self) -> impl Iterator<Item = Ends> + Clone {
        let leaving = |tail| self.successors[tail].iter().map(move |&head| Ends { tail, head });
        self.costs.ids().flat_map(leaving)
    }

    /// The cuttable vertices of a shortest cycle through `vertex` and those that `is_open` accepts.
    #[inline]
    pub(super) fn shortest_cycle<'a>(
        &self,
        search: &'a mut BidirectionalSearch,
        vertex: VertexId,
        is_open: impl Fn(VertexId) -> bool,
    ) -> Finding<'a> {
        let mut finding = search.around([&self.successors, &self.predecessors], vertex, is_open);
        if let Finding::Cycle(cycle) = &mut finding {
            cycle.retain(|&member| self.is_cuttable(member));
        }
        finding
    }

    /// The graph in which the `cut` vertices have no arcs.
    pub(super) fn without(&self, cut: &IdVec<VertexId, bool>) -> Digraph {
        let arcs = self.arcs().filter(|arc| !cut[arc.tail] && !cut[arc.head]).collect();
        Digraph { vertex_count: cut.len(), arcs }
    }

    /// The same problem with each vertex split into an arc of its number: the paper's dual digraph.
    /// The old arcs follow, and are uncuttable.
    pub(super) fn split(&self) -> ArcProblem {
        let exit = |vertex: VertexId| VertexId::new(self.costs.len() + vertex.index());
        let inner = self.costs.ids().map(|vertex| Ends { tail: vertex, head: exit(vertex) });
        let outer = self.arcs().map(|arc| Ends { tail: exit(arc.tail), head: arc.head });
        let digraph =
            Digraph { vertex_count: 2 * self.costs.len(), arcs: inner.chain(outer).collect() };
        let mut costs = self.costs.to_vec();
        costs.resize(digraph.arcs.len(), UNCUTTABLE);
        ArcProblem { digraph, costs: costs.into() }
    }
}

/// A strong component on its own, with the former names of its vertices and arcs, in their order.
#[derive(Clone, Debug, Default)]
pub(super) struct StrongPart<P> {
    pub(super) problem: P,
    pub(super) vertices: IdVec<VertexId, VertexId>,
    pub(super) arcs: IdVec<ArcId, ArcId>,
}

/// The strong components with a cycle among the arcs that `keep` accepts.
pub(super) fn cyclic_parts(
    digraph: &Digraph,
    keep: impl Fn(ArcId) -> bool,
) -> Vec<StrongPart<Digraph>> {
    let components = Components::new(&subgraph(digraph, &keep).neighbours(Direction::Forward));
    let mut part_of = IdVec::filled(None, digraph.vertex_count);
    for (part, range) in (0u32..).zip(&components.cyclic) {
        components.postorder[range.clone()].iter().for_each(|&member| part_of[member] = Some(part));
    }
    let mut parts = alloc::vec![StrongPart::<Digraph>::default(); components.cyclic.len()];
    let mut local = IdVec::filled(VertexId::default(), digraph.vertex_count);
    for (vertex, part) in part_of.enumerated().filter_map(|(id, part)| Some((id, (*part)?))) {
        local[vertex] = parts[part as usize].vertices.push(vertex);
        parts[part as usize].problem.vertex_count += 1;
    }
    for (arc, &Ends { tail, head }) in digraph.arcs.enumerated().filter(|&(arc, _)| keep(arc)) {
        if let Some(part) = part_of[tail].filter(|_| part_of[tail] == part_of[head]) {
            parts[part as usize].problem.arcs.push(Ends { tail: local[tail], head: local[head] });
            parts[part as usize].arcs.push(arc);
        }
    }
    parts
}

/// All the vertices, and the arcs that `keep` accepts.
pub(super) fn subgraph(digraph: &Digraph, keep: impl Fn(ArcId) -> bool) -> Digraph {
    let arcs = digraph.arcs.enumerated().filter(|&(arc, _)| keep(arc)).map(|(_, &ends)| ends);
    Digraph { vertex_count: digraph.vertex_count, arcs: arcs.collect() }
}
