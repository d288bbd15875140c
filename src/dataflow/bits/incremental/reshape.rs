//! Changes of shape after which every path has the effects that it had. They need no repair.

use super::graph::{ArcList, Kind, NodeList, Port};
use super::{Incremental, node_limit};
use crate::graph::{ArcId, VertexId};

/// So many arcs of one height at one port of a block are gathered in a junction. The port then has
/// fewer than that for each height, like the digits of a counter.
const JUNCTION_ARCS: usize = 16;

impl Incremental {
    /// Puts a block without effects on `arc`, which then ends at that block's `port`. Returns the block,
    /// and the arc that joins it to the old end.
    pub(in crate::dataflow::bits) fn split_arc(
        &mut self,
        arc: ArcId,
        port: Port,
    ) -> (VertexId, ArcId) {
        self.interpose(Kind::Block, self.graph.holder(arc, port), port, &[arc])
    }

    /// Hands all arcs at the `port` of `block` to a new block without effects. Returns that block, and
    /// the arc that joins the two.
    pub(in crate::dataflow::bits) fn split_block(
        &mut self,
        block: VertexId,
        port: Port,
    ) -> (VertexId, ArcId) {
        let arcs = ArcList::from_slice(self.graph.arcs(block, port));
        self.interpose(Kind::Block, block, port, &arcs)
    }

    /// The nodes from the `port` of `block` up to and with the next block, if no path joins or leaves
    /// on the way.
    pub(in crate::dataflow::bits) fn straight_path(
        &self,
        block: VertexId,
        port: Port,
    ) -> Option<NodeList> {
        let mut path = NodeList::new();
        let mut node = block;
        loop {
            let &[next] = self.graph.neighbours(node, port) else { return None };
            if self.graph.arcs(next, port.opposite()).len() != 1 {
                return None;
            }
            path.push(next);
            if self.graph.kinds[next] == Kind::Block {
                return Some(path);
            }
            node = next;
        }
    }

    /// Makes `next`, the first node of a [straight path](Self::straight_path), a part of `block`.
    pub(in crate::dataflow::bits) fn absorb(
        &mut self,
        block: VertexId,
        port: Port,
        next: VertexId,
    ) {
        debug_assert!(self.graph.neighbours(block, port) == [next]);
        let (upstream, downstream) = match port {
            Port::In => (next, block),
            Port::Out => (block, next),
        };
        for layer in &mut self.layers {
            let both = layer.transfer(upstream).then(layer.transfer(downstream));
            layer.set_transfer(block, both);
            layer.cells[block].arriving = layer.arriving(upstream);
        }
        self.graph.unlink(self.graph.arcs(block, port)[0]);
        for arc in ArcList::from_slice(self.graph.arcs(next, port)) {
            self.graph.hand_over(arc, port, block);
        }
        self.graph.retire(next);
        self.graph.release(next);
        self.update_start(block);
    }

    /// Keeps the `port` of `block` short, after it has gained an arc.
    pub(super) fn bundle(&mut self, block: VertexId, port: Port) {
        let mut height = 0;
        while self.graph.arcs(block, port).len() >= JUNCTION_ARCS {
            let mut arcs = ArcList::new();
            let neighbours = self.graph.neighbours(block, port);
            for (&arc, &neighbour) in self.graph.arcs(block, port).iter().zip(neighbours) {
                if self.graph.height(neighbour, port) == height {
                    arcs.push(arc);
                }
            }
            // Junctions only save time, so at the limit of memory there are no more.
            if arcs.len() < JUNCTION_ARCS || self.node_count() >= node_limit(self.fact_count) {
                return;
            }
            height += 1;
            self.interpose(Kind::Junction { port, height }, block, port, &arcs);
        }
    }

    /// Hands `arcs` from the `port` of `holder` to a new node, and joins the two.
    fn interpose(
        &mut self,
        kind: Kind,
        holder: VertexId,
        port: Port,
        arcs: &[ArcId],
    ) -> (VertexId, ArcId) {
        let node = self.allocate(kind);
        for &arc in arcs {
            self.graph.hand_over(arc, port, node);
        }
        let joint = self.graph.link(holder, port, node);
        self.update_start(holder);
        self.settle(node);
        (node, joint)
    }
}
