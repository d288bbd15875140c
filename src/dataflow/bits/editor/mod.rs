//! A function under edit, in the caller's terms.

mod edge_index;

use core::fmt;
use core::ops::Range;

use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use self::edge_index::EdgeIndex;
use super::incremental::{Incremental, Kind, MAX_EDITED_BITS, Port, node_limit};
use super::{Effect, Effects, FactSet, Problem, edges};
use crate::algebras::Direction;
use crate::dataflow::ControlFlow;
use crate::graph::{ArcId, Digraph, Error, Vertex, VertexId};
use crate::support::{IdVec, MAX_IDS};

type EffectList = SmallVec<[Effect; 8]>;

/// A bit-vector problem that stays solved while a pass edits the function.
///
/// After any edits the facts equal those of a fresh [`ControlFlow::solve`]. An edit takes time for the
/// blocks whose facts it puts in doubt, and one that is refused changes nothing. Finding, moving or
/// removing an edge does not scan the other edges of its blocks. It keeps three bits for each block and fact.
///
/// ```
/// use semipath::dataflow::{ControlFlow, Editor, Effect, Effects, Problem};
/// use semipath::graph::EdgeList;
///
/// let (graph, x) = (EdgeList::new(2, &[(0, 1)]), 0);
/// let mut live = Editor::new(&ControlFlow::new(graph, 0)?, Problem::LIVENESS, &Effects::new(graph, 1)?)?;
/// live.add_block(2, [Effect::Generate(x)])?;
/// live.add_edge(1, 2, [])?;
/// assert!(live.entry(0)?.contains(x));
/// live.remove_edge(1, 2)?;
/// assert!(live.entry(0)?.is_empty());
/// # Ok::<(), semipath::Error<i32>>(())
/// ```
///
/// Every method fails with [`Error::UnknownVertex`] or [`Error::UnknownFact`] for a block or a fact that
/// the function does not have. One that makes a block fails with [`Error::RepeatedVertex`] if its name
/// is taken, and with [`Error::TooLarge`] past 2³⁴ blocks times facts.
#[derive(Clone)]
pub struct Editor<V> {
    entry: VertexId,
    ids: HashMap<V, VertexId, FxBuildHasher>,
    edges: EdgeIndex,
    solution: Incremental,
}

impl<V: Vertex> Editor<V> {
    /// Copies the function, and solves it.
    ///
    /// # Errors
    /// As [`ControlFlow::solve`]; [`Error::TooLarge`].
    pub fn new(
        flow: &ControlFlow<V>,
        problem: Problem,
        effects: &Effects<V>,
    ) -> Result<Self, Error<V>> {
        if !effects.numbering.agrees_with(&flow.graph.numbering) {
            return Err(Error::DifferentGraph { edge: None });
        }
        let (split, mut marks) = edges::split(&flow.graph, effects)?;
        let digraph = split.shape();
        let mut editor = Self {
            entry: flow.entry,
            ids: flow.graph.numbering.enumerated().map(|(id, &block)| (block, id)).collect(),
            edges: EdgeIndex::default(),
            solution: Incremental::unsolved(problem, effects.fact_count()),
        };
        editor.check_room(digraph.vertex_count)?;
        editor.copy_graph(digraph, flow.block_count());

        // The boundary's marks come last.
        marks.sort_unstable_by_key(|mark| mark.block);
        let count = marks.partition_point(|mark| mark.block.index() < digraph.vertex_count);
        let (of_nodes, of_boundary) = marks.split_at(count);
        editor.solution.solve(flow.entry, of_nodes, of_boundary);
        Ok(editor)
    }

    /// The number of facts.
    pub fn fact_count(&self) -> usize {
        self.solution.fact_count()
    }

    /// The facts before the first instruction of `block`, in O(1).
    ///
    /// # Errors
    /// See [`Editor`].
    #[inline]
    pub fn entry(&self, block: V) -> Result<FactSet<'_>, Error<V>> {
        Ok(self.solution.facts(self.id(block)?, self.entry_port()))
    }

    /// The facts after the last instruction of `block`, in O(1).
    ///
    /// # Errors
    /// See [`Editor`].
    #[inline]
    pub fn exit(&self, block: V) -> Result<FactSet<'_>, Error<V>> {
        Ok(self.solution.facts(self.id(block)?, self.exit_port()))
    }

    /// Adds `count` facts, and returns their numbers, which follow those of the others. Nothing generates,
    /// kills or [assumes](Effects::assume) them yet.
    ///
    /// For a union it takes a pass over the blocks for every 64 facts. For an intersection each call takes
    /// one too, so add many at once.
    ///
    /// # Errors
    /// [`Error::TooLarge`] past 2³⁴ blocks times facts, or at 2³¹ facts.
    pub fn add_facts(&mut self, count: usize) -> Result<Range<usize>, Error<V>> {
        let first = self.fact_count();
        let fitting = MAX_EDITED_BITS / self.solution.node_count() as u64;
        let limit = fitting.min(MAX_IDS as u64) as usize;
        if count > limit.saturating_sub(first) {
            return Err(Error::TooLarge { what: "facts to edit with this many blocks", limit });
        }
        self.solution.add_facts(count);
        Ok(first..first + count)
    }

    /// Replaces the effects of `block`. Generating a fact wins over killing it.
    ///
    /// # Errors
    /// See [`Editor`].
    pub fn set_effects(
        &mut self,
        block: V,
        effects: impl IntoIterator<Item = Effect>,
    ) -> Result<(), Error<V>> {
        let block = self.id(block)?;
        let effects = self.checked(effects)?;
        self.solution.set_effects(block, &effects);
        Ok(())
    }

    /// Adds a block without edges.
    ///
    /// # Errors
    /// See [`Editor`].
    pub fn add_block(
        &mut self,
        block: V,
        effects: impl IntoIterator<Item = Effect>,
    ) -> Result<(), Error<V>> {
        let effects = self.checked(effects)?;
        self.check_new_block(block)?;

        let id = self.solution.add_node(Kind::Block);
        self.name(id, block);
        self.solution.set_effects(id, &effects);
        Ok(())
    }

    /// Removes a block with its edges.
    ///
    /// # Errors
    /// See [`Editor`]; [`Error::EntryBlock`].
    pub fn remove_block(&mut self, block: V) -> Result<(), Error<V>> {
        let id = self.id(block)?;
        if id == self.entry {
            return Err(Error::EntryBlock(block));
        }

        self.ids.remove(&block);
        for arc in self.solution.remove_block(id) {
            self.edges.remove(arc);
        }
        Ok(())
    }

    /// Adds an edge, which may have [effects](Effects::on_edge) and may be parallel to another.
    ///
    /// # Errors
    /// See [`Editor`].
    pub fn add_edge(
        &mut self,
        from: V,
        to: V,
        effects: impl IntoIterator<Item = Effect>,
    ) -> Result<(), Error<V>> {
        let tail = self.id(from)?;
        let head = self.id(to)?;
        let effects = self.checked(effects)?;
        self.check_room(usize::from(!effects.is_empty()))?;

        let mut middle = None;
        if !effects.is_empty() {
            let node = self.solution.add_node(Kind::Middle);
            self.solution.set_effects(node, &effects);
            middle = Some(node);
        }
        self.connect(tail, middle, head);
        Ok(())
    }

    /// Removes an edge: of parallel ones, the last to be listed or added.
    ///
    /// # Errors
    /// See [`Editor`]; [`Error::MissingEdge`].
    pub fn remove_edge(&mut self, from: V, to: V) -> Result<(), Error<V>> {
        let arc = self.edge(from, to)?;
        self.edges.remove(arc);
        self.solution.remove_arc(arc);
        Ok(())
    }

    /// Puts a `new` block on an edge, as [`remove_edge`](Self::remove_edge) chooses it. The edge's effects
    /// stay on its first part.
    ///
    /// # Errors
    /// See [`Editor`]; [`Error::MissingEdge`].
    pub fn split_edge(
        &mut self,
        from: V,
        to: V,
        new: V,
        effects: impl IntoIterator<Item = Effect>,
    ) -> Result<(), Error<V>> {
        let tail = self.id(from)?;
        let head = self.id(to)?;
        let first_part = self.edge(from, to)?;
        let effects = self.checked(effects)?;
        self.check_new_block(new)?;

        let (id, second_part) = self.solution.split_arc(first_part, self.entry_port());
        self.name(id, new);
        self.edges.remove(first_part);
        self.edges.insert(tail, id, first_part);
        self.edges.insert(id, head, second_part);
        self.solution.set_effects(id, &effects);
        Ok(())
    }

    /// Splits `block` in two. It keeps the edges that enter and gets the `first` effects. It leads to a
    /// `new` block, which has the `second` effects and the edges that leave.
    ///
    /// # Errors
    /// See [`Editor`].
    pub fn split_block(
        &mut self,
        block: V,
        first: impl IntoIterator<Item = Effect>,
        new: V,
        second: impl IntoIterator<Item = Effect>,
    ) -> Result<(), Error<V>> {
        let old = self.id(block)?;
        let first = self.checked(first)?;
        let second = self.checked(second)?;
        self.check_new_block(new)?;

        let (id, joint) = self.solution.split_block(old, self.exit_port());
        self.name(id, new);
        self.edges.swap_outlets(old, id);
        self.edges.insert(old, id, joint);
        // In this order, if the halves together do what the whole did, no other block's facts change.
        self.solution.set_effects(id, &second);
        self.solution.set_effects(old, &first);
        Ok(())
    }

    /// Appends `next` to `block`, and so undoes a [split](Self::split_block). One edge must join the two,
    /// and be the only one to leave `block` and to enter `next`.
    ///
    /// `block` then does what it, the edge and `next` did in turn, and has the edges that left `next`.
    /// The name `next` is free again. No other block's facts change.
    ///
    /// # Errors
    /// See [`Editor`]; [`Error::MissingEdge`], [`Error::CannotMerge`]; [`Error::EntryBlock`] if that is `next`.
    pub fn merge_blocks(&mut self, block: V, next: V) -> Result<(), Error<V>> {
        let kept = self.id(block)?;
        let absorbed = self.id(next)?;
        let joint = self.edge(block, next)?;
        if absorbed == self.entry {
            return Err(Error::EntryBlock(next));
        }
        let path = match self.solution.straight_path(kept, self.exit_port()) {
            Some(path) if kept != absorbed => path,
            _ => return Err(Error::CannotMerge { block, next }),
        };

        self.ids.remove(&next);
        self.edges.remove(joint);
        self.edges.swap_outlets(kept, absorbed);
        for node in path {
            self.solution.absorb(kept, self.exit_port(), node);
        }
        Ok(())
    }

    #[inline]
    fn id(&self, block: V) -> Result<VertexId, Error<V>> {
        self.ids.get(&block).copied().ok_or(Error::UnknownVertex(block))
    }

    fn edge(&self, from: V, to: V) -> Result<ArcId, Error<V>> {
        self.edges.find(self.id(from)?, self.id(to)?).ok_or(Error::MissingEdge { from, to })
    }

    /// The port at which a block has the edges that leave it.
    #[inline]
    fn exit_port(&self) -> Port {
        match self.solution.problem().direction {
            Direction::Forward => Port::Out,
            Direction::Backward => Port::In,
        }
    }

    #[inline]
    fn entry_port(&self) -> Port {
        self.exit_port().opposite()
    }

    fn checked(&self, effects: impl IntoIterator<Item = Effect>) -> Result<EffectList, Error<V>> {
        effects.into_iter().map(|effect| effect.checked(self.fact_count())).collect()
    }

    fn check_new_block(&self, block: V) -> Result<(), Error<V>> {
        if self.ids.contains_key(&block) {
            return Err(Error::RepeatedVertex(block));
        }
        self.check_room(1)
    }

    /// Whether there is room for an edge, and for so many `more` blocks or edges with effects.
    fn check_room(&self, more: usize) -> Result<(), Error<V>> {
        let limit = node_limit(self.fact_count());
        if self.solution.site_count() + more > limit {
            return Err(Error::TooLarge { what: "blocks to edit with this many facts", limit });
        }
        if self.solution.arc_count() >= MAX_IDS {
            return Err(Error::TooLarge { what: "edges to edit", limit: MAX_IDS });
        }
        Ok(())
    }

    fn name(&mut self, id: VertexId, block: V) {
        self.ids.insert(block, id);
        self.edges.add_block(id);
    }

    /// Adds an edge, through the `middle` that carries its effects.
    fn connect(&mut self, tail: VertexId, middle: Option<VertexId>, head: VertexId) {
        let port = self.exit_port();
        let arc = self.solution.link(middle.unwrap_or(tail), port, head);
        if let Some(middle) = middle {
            self.solution.link(tail, port, middle);
        }
        self.edges.insert(tail, head, arc);
    }

    /// The vertices of `digraph` keep their ids. Those after the first `block_count` are middles of edges.
    fn copy_graph(&mut self, digraph: &Digraph, block_count: usize) {
        let is_block = |node: VertexId| node.index() < block_count;
        for node in digraph.vertex_ids() {
            self.solution.add_node(if is_block(node) { Kind::Block } else { Kind::Middle });
            self.edges.add_block(node);
        }
        let mut beyond: IdVec<VertexId, VertexId> = digraph.vertex_ids().collect();
        for arc in digraph.arcs.iter().filter(|arc| !is_block(arc.tail)) {
            beyond[arc.tail] = arc.head;
        }
        for arc in digraph.arcs.iter().filter(|arc| is_block(arc.tail)) {
            let middle = (!is_block(arc.head)).then_some(arc.head);
            self.connect(arc.tail, middle, beyond[arc.head]);
        }
    }
}

impl<V> fmt::Debug for Editor<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Editor")
            .field("problem", &self.solution.problem())
            .field("blocks", &self.ids.len())
            .finish_non_exhaustive()
    }
}
