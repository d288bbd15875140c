//! A graph over ids, with its structure built on first use.

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt;
use core::mem::replace;
use core::ops::{ControlFlow, Deref};

use once_cell::race::OnceBox;

use super::{
    ArcId, Components, Digraph, Ends, Error, GraphView, Links, Loops, VertexId, Visit, VisitOrder,
};
use crate::algebras::Direction;
use crate::support::{IdVec, MAX_IDS};

/// A directed graph whose vertices and arcs are numbered from 0: what a
/// [`Problem`](crate::engine::Problem) is posed on.
///
/// Its adjacency lists, components and loops are each built on first use, and clones share them. A
/// reference to it is a [`GraphView`], so [`dominators`](super::dominators) and the rest take it too.
/// [`Indexed`](super::Indexed) makes one from any graph.
///
/// Like a slice, it panics on an id that is out of range.
#[derive(Clone)]
pub struct Shape(Arc<Parts>);

struct Parts {
    digraph: Digraph,
    /// Where searches for structure begin. It affects only speed.
    root: Option<VertexId>,
    /// By direction.
    links: [OnceBox<Links>; 2],
    components: OnceBox<Components>,
    loops: OnceBox<Option<Loops>>,
    visit_order: OnceBox<VisitOrder>,
}

impl Shape {
    /// The graph with these arcs, each as its tail and its head.
    ///
    /// # Errors
    /// [`Error::UnknownVertex`] for an end that is not below `vertex_count`; [`Error::TooLarge`].
    pub fn new(
        vertex_count: usize,
        arcs: impl IntoIterator<Item = (VertexId, VertexId)>,
    ) -> Result<Self, Error<VertexId>> {
        if vertex_count > MAX_IDS {
            return Err(Error::TooLarge { what: "vertices", limit: MAX_IDS });
        }
        let mut digraph = Digraph { vertex_count, arcs: IdVec::default() };
        for (tail, head) in arcs {
            if tail.max(head).index() >= vertex_count {
                return Err(Error::UnknownVertex(tail.max(head)));
            }
            if digraph.arcs.len() == MAX_IDS {
                return Err(Error::TooLarge { what: "edges", limit: MAX_IDS });
            }
            digraph.arcs.push(Ends { tail, head });
        }
        Ok(Self::of(digraph))
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.0.digraph.vertex_count
    }

    /// The number of arcs.
    pub fn arc_count(&self) -> usize {
        self.arcs.len()
    }

    /// The tail and the head of `arc`.
    #[inline]
    pub fn ends(&self, arc: ArcId) -> (VertexId, VertexId) {
        self.arcs[arc].along(Direction::Forward)
    }

    /// The arcs out of `vertex`, or going backward those into it, each with its other end.
    #[inline]
    pub fn leaving(&self, vertex: VertexId, direction: Direction) -> &[(VertexId, ArcId)] {
        &self.links(direction).leaving[vertex]
    }

    /// Shows `visit` each arc from an expanded vertex, the nearest to `roots` first, as its near end,
    /// the arc and its far end. The answer says what to do with the far end, and must not be to expand
    /// it every time. Since the caller keeps the marks, a local search costs only what it touches.
    #[inline]
    pub fn breadth_first(
        &self,
        direction: Direction,
        roots: impl IntoIterator<Item = VertexId>,
        visit: impl FnMut(VertexId, ArcId, VertexId) -> Visit,
    ) -> ControlFlow<()> {
        self.links(direction).breadth_first(roots, visit)
    }

    /// For each vertex, whether `roots` reach it by the arcs that `is_open` accepts. Takes O(n + m).
    pub fn reached(
        &self,
        direction: Direction,
        roots: impl IntoIterator<Item = VertexId>,
        is_open: impl Fn(ArcId) -> bool,
    ) -> Vec<bool> {
        let mut is_reached = IdVec::filled(false, self.vertex_count);
        let roots: Vec<VertexId> = roots.into_iter().collect();
        for &root in &roots {
            is_reached[root] = true;
        }
        let _ = self.breadth_first(direction, roots, |_, arc, far| {
            let is_new = is_open(arc) && !replace(&mut is_reached[far], true);
            if is_new { Visit::Expand } else { Visit::Prune }
        });
        is_reached.into()
    }

    /// The topological order that always goes on with the lowest vertex that is ready, or `None` if
    /// there is a cycle. Takes O(m + n log n).
    pub fn topological_order(&self) -> Option<Vec<VertexId>> {
        super::earliest_first(self)
    }

    pub(crate) fn of(digraph: Digraph) -> Self {
        Self::rooted(digraph, None)
    }

    #[inline]
    pub(crate) fn rooted(digraph: Digraph, root: Option<VertexId>) -> Self {
        Self(Arc::new(Parts {
            digraph,
            root,
            links: Default::default(),
            components: OnceBox::new(),
            loops: OnceBox::new(),
            visit_order: OnceBox::new(),
        }))
    }

    pub(crate) fn root(&self) -> Option<VertexId> {
        self.0.root
    }

    /// Whether one is a clone of the other.
    #[inline]
    pub(crate) fn is_shared_with(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    #[inline]
    pub(crate) fn links(&self, direction: Direction) -> &Links {
        self.0.links[direction as usize].get_or_init(|| Box::new(Links::new(self, direction)))
    }

    /// Those of the whole graph, searched from the root first.
    pub(crate) fn components(&self) -> &Components {
        self.0.components.get_or_init(|| {
            let roots = self.root().into_iter().chain(self.vertex_ids());
            Box::new(Components::reached_from(&self.neighbours(Direction::Forward), roots))
        })
    }

    /// `None` for a tangled graph, as [`Loops::new`] says.
    #[inline]
    pub(crate) fn loops(&self) -> Option<&Loops> {
        self.0.loops.get_or_init(|| Box::new(Loops::new(self, self.root()))).as_ref()
    }

    #[inline]
    pub(crate) fn visit_order(&self) -> &VisitOrder {
        self.0.visit_order.get_or_init(|| Box::new(VisitOrder::new(self)))
    }
}

#[doc(hidden)]
impl Deref for Shape {
    type Target = Digraph;

    #[inline(always)]
    fn deref(&self) -> &Digraph {
        &self.0.digraph
    }
}

impl GraphView for &Shape {
    type Vertex = VertexId;
    type Edge = ArcId;

    fn vertices(self) -> impl Iterator<Item = VertexId> {
        self.vertex_ids()
    }

    fn edges(self) -> impl Iterator<Item = (VertexId, VertexId, ArcId)> {
        self.0.digraph.edges()
    }
}

impl fmt::Debug for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Shape")
            .field("vertices", &self.vertex_count)
            .field("arcs", &self.arc_count())
            .finish()
    }
}
