//! The plan that collapses the loops of a reducible graph, inner loops first.
//!
//! It is Tarjan's dominator method on the tree of loop headers. Each vertex hangs below an *ancestor*,
//! which is the header of a loop around it, and has the tag of the paths from that ancestor:
//!
//! ```text
//! value of v = (value of ancestor(v)) ⊙ path(v)
//! ```
//!
//! An arc that leaves several loops needs the paths from a header further out. Path compression finds
//! them, so a plan has O(m log n) steps however deep the nest is.

use alloc::boxed::Box;
use alloc::vec::Vec;

use once_cell::race::OnceBox;

use super::update::Dependencies;
use crate::graph::{ArcId, Digraph, Ends, VertexId};
use crate::support::{Id, IdVec, define_id};

define_id! {
    /// The worth of a set of paths. First come the weights of the arcs, then the sums over the arcs that
    /// enter each vertex, then the rest.
    pub(crate) struct Tag;
}

/// All the steps that write a tag come before any that reads it. A tag starts as zero, but for the
/// weights and the tag of the empty path that enters the root.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Step {
    /// `sum ⊕= weight`, for an arc out of a header.
    Start { sum: Tag, weight: Tag },
    /// `sum ⊕= path ⊙ rest`, where `rest` is the worth of paths between the two `ends`.
    Extend { sum: Tag, path: Tag, rest: Tag, ends: Ends },
    /// Closes the loop with this place in [`Collapse::loops`].
    Close(u32),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct LoopTags {
    pub(crate) header: VertexId,
    /// The header of the loop around it.
    pub(crate) parent: Option<VertexId>,
    /// The paths from the parent, or from the root, that arrive at the header for the first time.
    pub(crate) entry: Tag,
    pub(crate) round: Tag,
    pub(crate) all_rounds: Tag,
    /// `entry ⊙ all_rounds`.
    pub(crate) path: Tag,
}

/// How a reached vertex gets its value.
#[derive(Clone, Copy, Debug)]
pub(super) struct Hanging {
    /// `None` if `path` starts at the root.
    pub(super) ancestor: Option<VertexId>,
    pub(super) path: Tag,
    /// Whether it has a successor.
    is_left: bool,
}

/// The steps that find every loop's summary, and the paths from the root. They serve any algebra.
#[derive(Clone, Debug)]
pub(crate) struct Collapse {
    pub(crate) root: VertexId,
    pub(crate) steps: Vec<Step>,
    /// In the order in which they are closed.
    pub(crate) loops: Vec<LoopTags>,
    pub(crate) tag_count: usize,
    pub(super) arc_count: usize,
    /// `None` for a vertex that the root does not reach.
    pub(super) hangings: IdVec<VertexId, Option<Hanging>>,
    // The rest is built on first use.
    loop_places: OnceBox<IdVec<VertexId, Option<u32>>>,
    pub(super) dependencies: OnceBox<Dependencies>,
}

impl Collapse {
    #[inline]
    pub(crate) fn weight(arc: ArcId) -> Tag {
        Tag::new(arc.index())
    }

    /// The paths to `vertex` from the header of the innermost loop around it, other than its own.
    #[inline]
    pub(crate) fn entering(&self, vertex: VertexId) -> Tag {
        Tag::new(self.arc_count + vertex.index())
    }

    #[inline]
    pub(crate) fn is_reached(&self, vertex: VertexId) -> bool {
        self.hangings[vertex].is_some()
    }

    /// The place of the loop that `header` heads.
    pub(crate) fn loop_of(&self, header: VertexId) -> Option<usize> {
        let places = self.loop_places.get_or_init(|| {
            let mut places = IdVec::filled(None, self.hangings.len());
            for (place, tags) in (0..).zip(&self.loops) {
                places[tags.header] = Some(place);
            }
            Box::new(places)
        });
        places[header].map(|place| place as usize)
    }

    /// For each reached vertex without successors, the tag of all the paths to it from the root.
    #[inline]
    pub(crate) fn paths_to_exits(&self) -> impl Iterator<Item = Tag> {
        // Such a vertex lies in no loop, so it has no ancestor.
        let reached = self.hangings.iter().flatten();
        reached.filter(|hanging| !hanging.is_left).map(|hanging| hanging.path)
    }

    /// The reached vertices, each after its ancestor.
    pub(super) fn outermost_first(&self) -> Vec<(VertexId, Hanging)> {
        let mut is_listed = IdVec::filled(false, self.hangings.len());
        let headers = self.loops.iter().rev().map(|tags| tags.header);
        let mut order = Vec::with_capacity(self.hangings.len());
        for vertex in headers.chain(self.hangings.ids()) {
            if let Some(hanging) = self.hangings[vertex]
                && !is_listed[vertex]
            {
                is_listed[vertex] = true;
                order.push((vertex, hanging));
            }
        }
        order
    }
}

/// The tail of an arc has not been reached, so the order that was tried does not serve.
pub(super) struct Unreached;

/// Writes a [`Collapse`], given the arcs and loops in a weak topological order.
pub(super) struct Writer<'a> {
    digraph: &'a Digraph,
    plan: Collapse,
    /// The loops that have been opened and not yet closed, the innermost last.
    open: Vec<LoopTags>,
    /// The header of the last of those.
    scope: Option<VertexId>,
    chain: Vec<(VertexId, Hanging)>,
}

impl<'a> Writer<'a> {
    #[inline]
    pub(super) fn new(digraph: &'a Digraph, root: VertexId, loop_count: usize) -> Self {
        let arc_count = digraph.arcs.len();
        let mut plan = Collapse {
            root,
            steps: Vec::with_capacity(arc_count + 4 * loop_count),
            loops: Vec::with_capacity(loop_count),
            tag_count: arc_count + digraph.vertex_count,
            arc_count,
            hangings: IdVec::filled(None, digraph.vertex_count),
            loop_places: OnceBox::new(),
            dependencies: OnceBox::new(),
        };
        plan.hangings[root] =
            Some(Hanging { ancestor: None, path: plan.entering(root), is_left: false });
        Self { digraph, plan, open: Vec::new(), scope: None, chain: Vec::new() }
    }

    /// The header of the innermost open loop.
    #[inline]
    pub(super) fn scope(&self) -> Option<VertexId> {
        self.scope
    }

    /// Takes an arc whose head lies directly in the innermost open loop, or is its header. The arcs into
    /// its tail must have been taken, and the other loops around its tail closed.
    #[inline(always)]
    pub(super) fn take_arc(&mut self, arc: ArcId) -> Result<(), Unreached> {
        let ends = self.digraph.arcs[arc];
        let sum = match self.open.last() {
            Some(innermost) if innermost.header == ends.head => innermost.round,
            _ => {
                let path = self.plan.entering(ends.head);
                self.plan.hangings[ends.head] =
                    Some(Hanging { ancestor: self.scope, path, is_left: false });
                path
            }
        };
        let weight = Collapse::weight(arc);
        if Some(ends.tail) == self.scope {
            self.plan.steps.push(Step::Start { sum, weight });
            return Ok(());
        }
        let tail = self.plan.hangings[ends.tail].as_mut().ok_or(Unreached)?;
        tail.is_left = true;
        let mut tail = *tail;
        if tail.ancestor != self.scope {
            tail = self.compress(ends.tail)?;
        }
        self.plan.steps.push(Step::Extend { sum, path: tail.path, rest: weight, ends });
        Ok(())
    }

    /// The arcs that enter the loop must have been taken.
    #[inline]
    pub(super) fn open_loop(&mut self, header: VertexId) -> Result<(), Unreached> {
        let entry = self.plan.hangings[header].ok_or(Unreached)?.path;
        let round = self.new_tag();
        let all_rounds = self.new_tag();
        let path = self.new_tag();
        self.open.push(LoopTags { header, parent: self.scope, entry, round, all_rounds, path });
        self.scope = Some(header);
        Ok(())
    }

    /// Closes the innermost open loop.
    #[inline]
    pub(super) fn close_loop(&mut self) {
        let tags = self.open.pop().expect("a loop is open");
        self.scope = tags.parent;
        self.plan.hangings[tags.header] =
            Some(Hanging { ancestor: tags.parent, path: tags.path, is_left: true });
        self.plan.steps.push(Step::Close(self.plan.loops.len() as u32));
        self.plan.loops.push(tags);
    }

    #[inline]
    pub(super) fn finish(self) -> Collapse {
        debug_assert!(self.open.is_empty());
        self.plan
    }

    /// Hangs `vertex`, and each of its ancestors in closed loops, directly below the scope.
    fn compress(&mut self, mut vertex: VertexId) -> Result<Hanging, Unreached> {
        let mut above = self.plan.hangings[vertex].ok_or(Unreached)?;
        while above.ancestor != self.scope {
            self.chain.push((vertex, above));
            vertex = above.ancestor.ok_or(Unreached)?;
            above = self.plan.hangings[vertex].ok_or(Unreached)?;
        }
        while let Some((below, hanging)) = self.chain.pop() {
            let sum = self.new_tag();
            let ends = Ends { tail: vertex, head: below };
            self.plan.steps.push(Step::Extend { sum, path: above.path, rest: hanging.path, ends });
            vertex = below;
            above = Hanging { ancestor: self.scope, path: sum, is_left: true };
            self.plan.hangings[below] = Some(above);
        }
        Ok(above)
    }

    #[inline]
    fn new_tag(&mut self) -> Tag {
        self.plan.tag_count += 1;
        Tag::new(self.plan.tag_count - 1)
    }
}
