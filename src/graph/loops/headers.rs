//! The pass that finds the headers and the bodies. The head of an arc is finished before the arc is, so
//! its header is known, and the tail lies in each of its loops that are still open.

use core::hint::select_unpredictable;
use core::mem::replace;

use super::{Item, Link, LoopNode, Loops, Postorder};
use crate::graph::{Digraph, Ends, VertexId};

/// The steps along chains of headers that are allowed for each arc. Real functions take under one.
const STEPS_PER_ARC: usize = 8;

impl Loops {
    pub(super) fn find_headers(&mut self, digraph: &Digraph, order: Postorder) -> Option<()> {
        let (top, ends): (_, &[Ends]) = (self.top(), &digraph.arcs);
        self.after_arc.resize(ends.len(), Link::END);
        let (arcs, after_arc) = (&mut *self.finished_arcs, &mut *self.after_arc);
        let steps_left = STEPS_PER_ARC.saturating_mul(ends.len() + 16);
        let mut forest = Forest { nodes: &mut self.nodes, top, steps_left };
        forest.node(top).finish = u32::MAX;
        let (mut kept, mut loop_count, mut listed_loops, mut inner_arc_count) = (0, 0, 0, 0);

        for index in 0..arcs.len() {
            let arc = arcs[index];
            let Ends { tail, head } = ends[arc.index()];
            let LoopNode { finish, header: known, .. } = *forest.node(tail);
            let LoopNode { finish: head_finish, header: mut scope, body, .. } = *forest.node(head);
            if head_finish >= finish {
                loop_count += usize::from(body == Link::END);
                forest.weave(tail, head)?;
                scope = head;
            } else {
                arcs[kept] = arc;
                kept += 1;
                if !replace(&mut forest.node(head).is_entered, true) & (body != Link::END) {
                    forest.list_loop(head);
                    listed_loops += 1;
                }
                // Nearly always the tail has no header yet, or the arc brings none that is new.
                let brought = select_unpredictable(scope == tail, top, scope);
                let merged = select_unpredictable(brought == top, known, brought);
                let is_open = forest.node(scope).finish >= finish;
                if is_open & (select_unpredictable(known == top, merged, known) == merged) {
                    forest.node(tail).header = merged;
                } else if is_open {
                    forest.weave(tail, scope)?;
                } else {
                    let outermost =
                        forest.outermost(scope).filter(|_| order == Postorder::DepthFirst)?;
                    let node = Some(forest.node(outermost)).filter(|node| node.finish < finish)?;
                    (node.is_side_entered, self.has_side_entry, scope) = (true, true, top);
                    if !replace(&mut node.is_entered, true) {
                        forest.list_loop(outermost);
                        listed_loops += 1;
                    }
                }
            }
            inner_arc_count += usize::from(scope != top);
            after_arc[arc.index()] =
                replace(&mut forest.node(scope).body, Link::new(Item::Arc(arc)));
        }

        // A listing can put a vertex in a loop whose header does not reach it.
        let is_stray = |any, node: &LoopNode| any | (node.header != top) & !node.is_entered;
        if order == Postorder::Listing && forest.nodes.iter().fold(false, is_stray) {
            return None;
        }
        // Nothing enters the loops that are left, so they can come first.
        for header in digraph.vertex_ids().take_while(|_| listed_loops < loop_count) {
            if !forest.node(header).is_entered && forest.node(header).body != Link::END {
                forest.list_loop(header);
            }
        }
        self.finished_arcs.truncate(kept);
        (self.loop_count, self.inner_arc_count) = (loop_count, inner_arc_count);
        Some(())
    }
}

/// The chains of headers that are known so far.
struct Forest<'a> {
    nodes: &'a mut [LoopNode],
    top: VertexId,
    steps_left: usize,
}

impl Forest<'_> {
    #[inline(always)]
    fn node(&mut self, vertex: VertexId) -> &mut LoopNode {
        &mut self.nodes[vertex.index()]
    }

    /// Puts a finished loop at the front of the body around it.
    #[inline(always)]
    fn list_loop(&mut self, header: VertexId) {
        let around = self.node(header).header;
        self.node(header).after_loop =
            replace(&mut self.node(around).body, Link::new(Item::Loop(header)));
    }

    /// Merges the chain from `header` into that of `vertex`. Both run up the path to `vertex`.
    #[inline(always)]
    fn weave(&mut self, mut vertex: VertexId, mut header: VertexId) -> Option<()> {
        while vertex != header {
            let known = self.node(vertex).header;
            if (known == self.top) | (known == header) {
                self.node(vertex).header = header;
                break;
            }
            self.steps_left = self.steps_left.checked_sub(1)?;
            if self.node(known).finish > self.node(header).finish {
                self.node(vertex).header = header;
                (vertex, header) = (header, known);
            } else {
                vertex = known;
            }
        }
        Some(())
    }

    #[inline(always)]
    fn outermost(&mut self, mut header: VertexId) -> Option<VertexId> {
        while self.nodes[header.index()].header != self.top {
            self.steps_left = self.steps_left.checked_sub(1)?;
            header = self.node(header).header;
        }
        Some(header)
    }
}
