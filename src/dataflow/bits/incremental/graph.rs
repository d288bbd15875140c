//! A multigraph under edit, in the direction of the problem.

use alloc::vec::Vec;

use smallvec::SmallVec;

use crate::graph::{ArcId, VertexId};
use crate::support::IdVec;

pub(super) type ArcList = SmallVec<[ArcId; 4]>;
pub(super) type NodeList = SmallVec<[VertexId; 4]>;

/// The arcs by which facts arrive at a node, or those by which they leave.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::dataflow::bits) enum Port {
    In,
    Out,
}

impl Port {
    pub(super) const BOTH: [Self; 2] = [Self::In, Self::Out];

    pub(in crate::dataflow::bits) fn opposite(self) -> Self {
        match self {
            Self::In => Self::Out,
            Self::Out => Self::In,
        }
    }
}

/// What a node stands for. Between edits, a middle or a junction has an arc at both ports.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::dataflow::bits) enum Kind {
    Block,
    /// Carries the effects of an edge.
    Middle,
    /// Has no effects, and holds some of the arcs of a block's `port`. Its other port has one arc,
    /// toward that block. `height` is 1 if it holds no further junctions.
    Junction {
        port: Port,
        height: u8,
    },
    Unused,
}

impl Kind {
    /// Whether it can have effects.
    fn is_site(self) -> bool {
        matches!(self, Self::Block | Self::Middle)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Link {
    pub(super) source: VertexId,
    pub(super) target: VertexId,
}

/// A repair reads one field for many nodes, so each has its own array.
#[derive(Clone, Default)]
pub(super) struct EditedGraph {
    pub(super) kinds: IdVec<VertexId, Kind>,
    pub(super) sources: IdVec<VertexId, NodeList>,
    pub(super) targets: IdVec<VertexId, NodeList>,
    /// Whether the boundary flows into it.
    pub(super) is_start: IdVec<VertexId, bool>,
    /// A dead node generates nothing.
    pub(super) is_dead: IdVec<VertexId, bool>,
    /// The arcs at each port, in the order of `sources` and `targets`.
    arcs: IdVec<VertexId, [ArcList; 2]>,
    links: IdVec<ArcId, Link>,
    /// The nodes that are blocks or middles.
    pub(super) site_count: usize,
    unused_nodes: Vec<VertexId>,
    unused_arcs: Vec<ArcId>,
}

impl EditedGraph {
    /// Unused nodes count too.
    pub(super) fn node_count(&self) -> usize {
        self.kinds.len()
    }

    pub(super) fn arc_count(&self) -> usize {
        self.links.len() - self.unused_arcs.len()
    }

    pub(super) fn arcs(&self, node: VertexId, port: Port) -> &[ArcId] {
        &self.arcs[node][port as usize]
    }

    /// The far end of each of [`arcs`](Self::arcs).
    pub(super) fn neighbours(&self, node: VertexId, port: Port) -> &[VertexId] {
        match port {
            Port::In => &self.sources[node],
            Port::Out => &self.targets[node],
        }
    }

    /// The node that has `arc` at its `port`.
    pub(super) fn holder(&self, arc: ArcId, port: Port) -> VertexId {
        match port {
            Port::In => self.links[arc].target,
            Port::Out => self.links[arc].source,
        }
    }

    /// The height of `neighbour` in the tree of junctions at a block's `port`. A leaf has 0.
    #[inline]
    pub(super) fn height(&self, neighbour: VertexId, port: Port) -> u8 {
        match self.kinds[neighbour] {
            Kind::Junction { port: own, height } if own == port => height,
            _ => 0,
        }
    }

    pub(super) fn add_node(&mut self, kind: Kind) -> VertexId {
        self.site_count += usize::from(kind.is_site());
        if let Some(node) = self.unused_nodes.pop() {
            self.kinds[node] = kind;
            return node;
        }
        self.sources.push(NodeList::new());
        self.targets.push(NodeList::new());
        self.is_start.push(false);
        self.is_dead.push(false);
        self.arcs.push(Default::default());
        self.kinds.push(kind)
    }

    /// Marks `node` as unused. It keeps its other fields until it is [released](Self::release).
    pub(super) fn retire(&mut self, node: VertexId) {
        self.site_count -= usize::from(self.kinds[node].is_site());
        self.kinds[node] = Kind::Unused;
    }

    /// Frees a retired node for another use.
    pub(super) fn release(&mut self, node: VertexId) {
        debug_assert!(self.kinds[node] == Kind::Unused);
        debug_assert!(self.sources[node].is_empty() && self.targets[node].is_empty());
        self.is_start[node] = false;
        self.is_dead[node] = false;
        self.unused_nodes.push(node);
    }

    /// Adds an arc at the `port` of `node`, whose far end is `neighbour`.
    pub(super) fn link(&mut self, node: VertexId, port: Port, neighbour: VertexId) -> ArcId {
        let link = match port {
            Port::In => Link { source: neighbour, target: node },
            Port::Out => Link { source: node, target: neighbour },
        };
        let arc = self.unused_arcs.pop().unwrap_or_else(|| self.links.push(link));
        self.attach(arc, link);
        arc
    }

    pub(super) fn unlink(&mut self, arc: ArcId) -> Link {
        self.unused_arcs.push(arc);
        self.detach(arc)
    }

    /// Moves `arc` from the `port` of its holder to that of `node`. It keeps its id.
    pub(super) fn hand_over(&mut self, arc: ArcId, port: Port, node: VertexId) {
        let mut link = self.detach(arc);
        match port {
            Port::In => link.target = node,
            Port::Out => link.source = node,
        }
        self.attach(arc, link);
    }

    fn attach(&mut self, arc: ArcId, link: Link) {
        self.links[arc] = link;
        self.targets[link.source].push(link.target);
        self.arcs[link.source][Port::Out as usize].push(arc);
        self.sources[link.target].push(link.source);
        self.arcs[link.target][Port::In as usize].push(arc);
    }

    /// Junctions keep the lists short enough to scan.
    fn detach(&mut self, arc: ArcId) -> Link {
        let link = self.links[arc];
        let remove = |arcs: &mut ArcList, neighbours: &mut NodeList| {
            let place = arcs.iter().rposition(|&other| other == arc).expect("the arc is attached");
            arcs.remove(place);
            neighbours.remove(place);
        };
        remove(&mut self.arcs[link.source][Port::Out as usize], &mut self.targets[link.source]);
        remove(&mut self.arcs[link.target][Port::In as usize], &mut self.sources[link.target]);
        link
    }
}
