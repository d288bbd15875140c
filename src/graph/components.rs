//! Strong components, by Tarjan's algorithm in Pearce's space-saving form.

use alloc::vec::Vec;
use core::ops::Range;

use super::{Adjacency, Error, GraphView, Indexed, Vertex, VertexId, VertexMap};
use crate::support::{IdVec, ids};

/// The strong components of the part of a graph that some roots reach.
#[derive(Clone, Debug)]
pub(crate) struct Components {
    /// The vertices, by component, sinks first. Within a component they are in depth-first
    /// postorder, so only the arcs that close a cycle of the search lead to a later vertex.
    pub(crate) postorder: Vec<VertexId>,
    /// The stretches of `postorder` that are components with a cycle, in order. Every other vertex
    /// is a component alone.
    pub(crate) cyclic: Vec<Range<usize>>,
}

const UNSEEN: u32 = 0;
const FINISHED: u32 = u32::MAX;

/// A vertex whose successors the search is working through.
#[derive(Clone, Copy)]
struct ComponentFrame {
    vertex: VertexId,
    next_arc: u32,
    end_arc: u32,
    /// The least discovery time among unfinished vertices that its subtree has an arc to.
    low: u32,
}

impl Components {
    pub(crate) fn new(successors: &Adjacency) -> Self {
        Self::reached_from(successors, ids(successors.key_count()))
    }

    pub(crate) fn reached_from(
        successors: &Adjacency,
        roots: impl Iterator<Item = VertexId>,
    ) -> Self {
        let count = successors.key_count();
        let heads = successors.items();
        let mut discovered: IdVec<VertexId, u32> = IdVec::filled(UNSEEN, count);
        let mut postorder = Vec::with_capacity(count);
        let mut cyclic = Vec::new();
        let mut path: Vec<ComponentFrame> = Vec::with_capacity(count.min(1 << 12));
        let mut pending: Vec<VertexId> = Vec::new();
        let mut clock = 0;
        let mut enter = |vertex, discovered: &mut IdVec<VertexId, u32>| {
            clock += 1;
            discovered[vertex] = clock;
            let arcs = successors.range(vertex);
            ComponentFrame {
                vertex,
                next_arc: arcs.start as u32,
                end_arc: arcs.end as u32,
                low: FINISHED,
            }
        };

        for root in roots {
            if discovered[root] != UNSEEN {
                continue;
            }
            let mut visit = enter(root, &mut discovered);
            loop {
                while visit.next_arc < visit.end_arc {
                    let head = heads[visit.next_arc as usize];
                    visit.next_arc += 1;
                    if discovered[head] == UNSEEN {
                        path.push(visit);
                        visit = enter(head, &mut discovered);
                    } else {
                        visit.low = visit.low.min(discovered[head]);
                    }
                }
                let time = discovered[visit.vertex];
                if visit.low > time {
                    discovered[visit.vertex] = FINISHED;
                    postorder.push(visit.vertex);
                } else {
                    if pending.capacity() == 0 {
                        pending.reserve(count - postorder.len());
                    }
                    pending.push(visit.vertex);
                    if visit.low == time {
                        let first = pending
                            .iter()
                            .rposition(|&other| discovered[other] < time)
                            .map_or(0, |outside| outside + 1);
                        let start = postorder.len();
                        postorder.extend(
                            pending.drain(first..).inspect(|&member| discovered[member] = FINISHED),
                        );
                        cyclic.push(start..postorder.len());
                    }
                }
                let Some(parent) = path.pop() else { break };
                visit = ComponentFrame { low: parent.low.min(visit.low), ..parent };
            }
        }
        Self { postorder, cyclic }
    }

    /// The members of each component that no arc leaves.
    pub(crate) fn closed<'a>(
        &'a self,
        successors: &'a Adjacency,
    ) -> impl Iterator<Item = &'a [VertexId]> {
        let labels = self.labels();
        let stays = move |vertex: VertexId| {
            successors[vertex].iter().all(|&next| labels[next] == labels[vertex])
        };
        self.topological().filter(move |members| members.iter().all(|&member| stays(member)))
    }

    /// The members of each component, sources first.
    pub(crate) fn topological(&self) -> impl Iterator<Item = &[VertexId]> {
        let mut cyclic = self.cyclic.iter().rev().peekable();
        let mut end = self.postorder.len();
        core::iter::from_fn(move || {
            let last = end.checked_sub(1)?;
            let range = cyclic.next_if(|range| range.end == end).cloned().unwrap_or(last..end);
            end = range.start;
            Some(&self.postorder[range])
        })
    }

    /// The topological number of each vertex's component. The search must have covered the graph.
    pub(crate) fn labels(&self) -> IdVec<VertexId, u32> {
        let mut labels = IdVec::filled(0, self.postorder.len());
        for (label, members) in self.topological().enumerate() {
            members.iter().for_each(|&member| labels[member] = label as u32);
        }
        labels
    }
}

/// The strong components of a graph, numbered so that no edge leads to a smaller number.
#[derive(Clone, Debug)]
pub struct StrongComponents<V: Vertex> {
    labels: VertexMap<V, u32>,
    members: Vec<V>,
    starts: Vec<usize>,
    acyclic: bool,
}

/// Finds the strong components in O(n + m), without recursion.
///
/// # Errors
/// [`Error::UnknownVertex`] if an edge leaves the graph.
pub fn strong_components<G: GraphView>(
    graph: G,
) -> Result<StrongComponents<G::Vertex>, Error<G::Vertex>> {
    let graph = Indexed::new(graph)?;
    let components = graph.digraph.components();
    let (mut members, mut starts) =
        (Vec::with_capacity(components.postorder.len()), alloc::vec![0]);
    for component in components.topological() {
        members.extend(component.iter().rev().map(|&id| graph.vertex(id)));
        starts.push(members.len());
    }
    let labels = VertexMap::in_order(&graph.numbering, components.labels());
    Ok(StrongComponents { labels, members, starts, acyclic: components.cyclic.is_empty() })
}

impl<V: Vertex> StrongComponents<V> {
    /// The number of components.
    pub fn count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The number of the component that holds `vertex`.
    ///
    /// # Errors
    /// [`Error::UnknownVertex`].
    pub fn component_of(&self, vertex: V) -> Result<usize, Error<V>> {
        Ok(*self.labels.get(vertex)? as usize)
    }

    /// The members of each component, in order of their numbers.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &[V]> + ExactSizeIterator {
        self.starts.windows(2).map(|bounds| &self.members[bounds[0]..bounds[1]])
    }

    /// Whether the graph has no cycle, not even a self-loop.
    pub fn is_acyclic(&self) -> bool {
        self.acyclic
    }
}
