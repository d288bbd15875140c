//! Problems without weights: counts, reachability and dominator sets.

use alloc::sync::Arc;
use alloc::vec::Vec;

use crate::algebras::{
    Action, BitSet, Boolean, ClosedSemiring, Counts, Direction, GenKill, Meet, Transfer,
};
use crate::engine::eliminate::{Factored, Planned, Settings};
use crate::engine::{Method, Problem};
use crate::graph::{Ends, Error, GraphView, Indexed, Shape, Vertex, VertexId, VertexMap};
use crate::support::{Id, IdVec};
use crate::{Factors, Plan, Strategy};

/// The most bits in all the sets of a result: 1 GiB.
const MAX_BITS: u64 = 1 << 33;

/// The number of paths between vertices, as a [`Count`](crate::algebras::Count) of any unsigned type:
/// `count::<u64, _>(graph)?.from(source)?`. Takes O(n + m), as does each query. An update is as for
/// [`reachability`].
///
/// # Errors
/// [`Error::UnknownVertex`] if an edge leaves the graph.
pub fn count<T, G: GraphView>(graph: G) -> Result<Factors<G::Vertex, Counts<T>>, Error<G::Vertex>>
where
    Counts<T>: ClosedSemiring,
{
    factor_simplified(Indexed::new(graph)?, Counts::new())
}

/// Which vertices reach which: `reachability(graph)?.from(source)?`. Takes O(n + m), as does each
/// query. A vertex reaches itself.
///
/// That speed comes from contracting the cycles. If there are any, the first update plans for the
/// graph itself, and can fail with [`Error::FillLimit`].
///
/// # Errors
/// [`Error::UnknownVertex`] if an edge leaves the graph.
pub fn reachability<V: Vertex>(
    graph: impl GraphView<Vertex = V>,
) -> Result<Factors<V, Boolean>, Error<V>> {
    factor_simplified(Indexed::new(graph)?, Boolean)
}

/// Factors unit weights on a graph [with hubs](with_hubs).
fn factor_simplified<V: Vertex, A: ClosedSemiring>(
    graph: Indexed<V>,
    algebra: A,
) -> Result<Factors<V, A>, Error<V>> {
    let shape = with_hubs(graph.shape());
    let settings =
        Settings { strategy: Strategy::Components, fill_limit: usize::MAX, ..Settings::default() };
    let plan = Plan { graph, planned: Planned::new(&shape, &settings)? };
    let weights = alloc::vec![algebra.one(); shape.arc_count()];
    Factors::new(plan, algebra, weights)
}

/// A graph with the same paths between components, in which each component is a hub with arcs to and
/// from its other members. That has no fill, and it gives the same answers in an algebra that cannot
/// tell one cycle from another.
fn with_hubs(shape: &Shape) -> Shape {
    let components = shape.components();
    if components.cyclic.is_empty() {
        return shape.clone();
    }
    let labels = components.labels();
    let mut derivation = shape.keeping_arcs(|arc| {
        let Ends { tail, head } = shape.arcs[arc];
        labels[tail] != labels[head]
    });
    for range in &components.cyclic {
        let members = &components.postorder[range.clone()];
        for &member in members {
            derivation.add_arc(members[0], member, None);
            derivation.add_arc(member, members[0], None);
        }
    }
    derivation.finish(None).shape().clone()
}

/// A set of vertices for each vertex.
#[derive(Clone, Debug)]
pub struct VertexSets<V: Vertex> {
    set_of: VertexMap<V, u32>,
    sets: Vec<BitSet>,
}

impl<V: Vertex> VertexSets<V> {
    /// Whether the set of `vertex` has `member`, in O(1).
    ///
    /// # Errors
    /// [`Error::UnknownVertex`].
    pub fn contains(&self, vertex: V, member: V) -> Result<bool, Error<V>> {
        Ok(self.sets[*self.set_of.get(vertex)? as usize]
            .contains(self.set_of.numbering.id(member)?.index()))
    }

    /// The set of `vertex`, in the graph's order of vertices.
    ///
    /// # Errors
    /// [`Error::UnknownVertex`].
    pub fn members(&self, vertex: V) -> Result<impl Iterator<Item = V>, Error<V>> {
        let set = &self.sets[*self.set_of.get(vertex)? as usize];
        Ok(set.iter().map(|member| self.set_of.numbering.vertex(VertexId::new(member))))
    }
}

/// For each vertex, the vertices that it reaches, itself included. Takes one union of n bits for
/// each edge between strong components.
///
/// # Errors
/// [`Error::TooLarge`] if the sets could take more than 1 GiB: stream [`reachability`] instead.
pub fn transitive_closure<V: Vertex>(
    graph: impl GraphView<Vertex = V>,
) -> Result<VertexSets<V>, Error<V>> {
    let graph = Indexed::new(graph)?;
    let condensed = graph.shape().condensed();
    let (components, dag) = (graph.shape().components(), condensed.shape());
    let what = "strong components for a closure of this many vertices";
    check_size(dag.vertex_count, graph.digraph.vertex_count, what)?;

    let own_members =
        components.topological().map(|members| members.iter().map(|it| it.index()).collect());
    let planned = Planned::new(dag, &Settings::default())?;
    let solved =
        Factored::new(&planned, &Boolean, alloc::vec![true; dag.arc_count()]).and_then(|it| {
            it.propagate(&Boolean, &BackwardUnion, &mut dag.vertex_ids().zip(own_members))
        });
    let solved = solved.map_err(|error| graph.name(condensed.restore(error)))?;
    let place = |&label: &u32| solved.layout.index(label.into()) as u32;
    let set_of: IdVec<VertexId, u32> = components.labels().iter().map(place).collect();
    Ok(VertexSets {
        set_of: VertexMap::in_order(&graph.numbering, set_of),
        sets: Arc::unwrap_or_clone(solved.values),
    })
}

/// For each vertex, the vertices on every path to it from `root`; none if there is no such path.
/// [`dominators`](crate::graph::dominators) gives the same as a tree, in far less time and space.
///
/// # Errors
/// [`Error::UnknownVertex`]; [`Error::TooLarge`] if the sets could take more than 1 GiB.
pub fn dominator_sets<V: Vertex>(
    graph: impl GraphView<Vertex = V>,
    root: V,
) -> Result<VertexSets<V>, Error<V>> {
    let graph = Indexed::new(graph)?;
    let (root, digraph) = (graph.id(root)?, &graph.digraph);
    check_size(
        digraph.vertex_count + digraph.arcs.len(),
        digraph.vertex_count,
        "vertices and edges for dominator sets",
    )?;
    // A path is worth the vertices that it enters, and a sum keeps those that all paths share.
    let entering =
        |vertex: VertexId| Some(Transfer::new(BitSet::from_iter([vertex.index()]), BitSet::new()));
    let weights: Vec<_> = digraph.arcs.iter().map(|arc| entering(arc.head)).collect();
    // Elimination would hold a set for each tag as well, which the limit on size does not count.
    let solved = Problem::new(digraph, GenKill(Meet::Intersection), weights).and_then(|problem| {
        problem.by(Method::Iteration).solve(Direction::Forward, [(root, entering(root))])
    });
    let solved = solved.map_err(|error| graph.name(error))?;
    let paths = Arc::unwrap_or_clone(solved.values.values);
    let sets = paths.into_iter().map(|it| it.unwrap_or_default().generated().clone()).collect();
    Ok(VertexSets {
        set_of: VertexMap::in_order(&graph.numbering, (0..digraph.vertex_count as u32).collect()),
        sets,
    })
}

fn check_size<V>(sets: usize, vertices: usize, what: &'static str) -> Result<(), Error<V>> {
    let limit = usize::try_from(MAX_BITS / vertices.max(1) as u64).unwrap_or(usize::MAX);
    if sets > limit { Err(Error::TooLarge { what, limit }) } else { Ok(()) }
}

/// Truth values acting on sets, against the edges.
struct BackwardUnion;

impl Action for BackwardUnion {
    type Weight = bool;
    type State = BitSet;
    const DIRECTION: Direction = Direction::Backward;

    fn bottom(&self) -> BitSet {
        BitSet::new()
    }
    fn join(&self, state: &mut BitSet, other: &BitSet) {
        state.union_with(other);
    }
    fn apply(&self, state: &BitSet, passes: &bool) -> BitSet {
        if *passes { state.clone() } else { BitSet::new() }
    }
    fn join_applied(&self, target: &mut BitSet, source: &BitSet, passes: &bool) {
        if *passes {
            target.union_with(source);
        }
    }
}
