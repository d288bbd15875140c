//! The record of paths that a search leaves.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::num::NonZeroU32;

use crate::algebras::Direction;
use crate::graph::{ArcId, Shape, VertexId};
use crate::support::{Id, IdVec};

/// The forest of best paths that a search found.
#[derive(Clone, Debug)]
pub(crate) struct Trails {
    shape: Shape,
    pub(crate) direction: Direction,
    /// One more than the arc by which each vertex got its value, to take four bytes.
    parents: IdVec<VertexId, Option<NonZeroU32>>,
    /// For a root whose value came from going round a cycle, its arcs in the order of travel.
    pub(crate) cycles: BTreeMap<VertexId, Vec<ArcId>>,
}

impl Trails {
    pub(in crate::engine) fn new(shape: &Shape, direction: Direction) -> Self {
        let parents = IdVec::filled(None, shape.vertex_count);
        Self { shape: shape.clone(), direction, parents, cycles: BTreeMap::new() }
    }

    #[inline(always)]
    pub(crate) fn parent(&self, vertex: VertexId) -> Option<ArcId> {
        self.parents[vertex].map(|arc| ArcId::new(arc.get() as usize - 1))
    }

    #[inline(always)]
    pub(super) fn set_parent(&mut self, vertex: VertexId, arc: Option<ArcId>) {
        self.parents[vertex] = arc.and_then(|arc| NonZeroU32::new(arc.index() as u32 + 1));
    }

    /// The root above `vertex`, and the arcs from there in the order of travel.
    pub(crate) fn trace(&self, mut vertex: VertexId) -> (VertexId, Vec<ArcId>) {
        let mut arcs = Vec::new();
        while let Some(arc) = self.parent(vertex) {
            arcs.push(arc);
            vertex = self.shape.arcs[arc].along(self.direction).0;
        }
        arcs.reverse();
        (vertex, arcs)
    }
}
