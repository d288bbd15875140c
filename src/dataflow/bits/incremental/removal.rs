//! Removing arcs and nodes. All that one edit removes goes first, and one repair follows.

use smallvec::SmallVec;

use super::Incremental;
use super::graph::{ArcList, EditedGraph, Kind, Link, NodeList, Port};
use crate::graph::{ArcId, VertexId};

/// What has been taken out of the graph, and the layers do not know of yet.
#[derive(Default)]
struct Removal {
    arcs: ArcList,
    links: SmallVec<[Link; 4]>,
    nodes: NodeList,
}

impl Removal {
    fn take_arc(&mut self, graph: &mut EditedGraph, arc: ArcId) {
        let link = graph.unlink(arc);
        self.arcs.push(arc);
        self.links.push(link);
        for (node, port) in [(link.source, Port::Out), (link.target, Port::In)] {
            let is_part_of_edge = matches!(graph.kinds[node], Kind::Middle | Kind::Junction { .. });
            if is_part_of_edge && graph.arcs(node, port).is_empty() {
                self.take_node(graph, node);
            }
        }
    }

    fn take_node(&mut self, graph: &mut EditedGraph, node: VertexId) {
        graph.retire(node);
        self.nodes.push(node);
    }

    /// Takes the arcs of the nodes that are taken, which may leave more nodes without a use.
    fn close(&mut self, graph: &mut EditedGraph) {
        let mut done = 0;
        while let Some(&node) = self.nodes.get(done) {
            done += 1;
            for port in Port::BOTH {
                while let Some(&arc) = graph.arcs(node, port).last() {
                    self.take_arc(graph, arc);
                }
            }
        }
    }
}

impl Incremental {
    /// Removes `arc`, with the middle and the junctions that served only it.
    pub(in crate::dataflow::bits) fn remove_arc(&mut self, arc: ArcId) {
        let mut removal = Removal::default();
        removal.take_arc(&mut self.graph, arc);
        removal.close(&mut self.graph);
        self.repair_after(&mut removal);
    }

    /// Removes a block with its edges. Returns the arcs that went.
    pub(in crate::dataflow::bits) fn remove_block(&mut self, block: VertexId) -> ArcList {
        let mut removal = Removal::default();
        removal.take_node(&mut self.graph, block);
        removal.close(&mut self.graph);
        self.repair_after(&mut removal);
        removal.arcs
    }

    fn repair_after(&mut self, removal: &mut Removal) {
        // An arc from a dead node carried nothing.
        removal.links.retain(|link| !self.graph.is_dead[link.source]);
        let links = &removal.links[..];
        let sources: NodeList = links.iter().map(|link| link.source).collect();
        let mut new_starts = NodeList::new();
        for link in links {
            // A removed node stays a start until the end, since a search asks where facts came from.
            if self.graph.kinds[link.target] == Kind::Block && !self.graph.is_start[link.target] {
                self.update_start(link.target);
                if self.graph.is_start[link.target] {
                    new_starts.push(link.target);
                }
            }
        }

        let died = self.repair_reach(|repair| repair.cut(links, &sources, &[]));
        self.repair_layers(|repair| {
            repair.cut(links, &sources, &died);
            for &start in &new_starts {
                repair.add(start, repair.layer.boundary);
            }
        });
        for &node in &removal.nodes {
            self.graph.release(node);
        }
    }
}
