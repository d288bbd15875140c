use alloc::borrow::Cow;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt;

use super::functions::Functions;
use super::{Analysis, Composable};
use crate::algebras::{AdjoinZero, Direction, WithoutZero};
use crate::dataflow::ControlFlow;
use crate::engine::eliminate::{Factored, Planned};
use crate::graph::{ArcId, Error, Indexed, Vertex, VertexId};
use crate::support::IdVec;

/// A [`Composable`] analysis, factored on one function. Each query touches only the steps that it
/// needs, and fails with [`Error::UnknownVertex`] or [`Error::StarFailed`].
pub struct Summaries<'a, C: Composable> {
    analysis: &'a C,
    graph: Indexed<C::Block>,
    functions: Functions<'a, C>,
    factored: Factored<Option<C::Value>>,
    seeds: Vec<(VertexId, Option<C::Fact>)>,
}

impl<V: Vertex> ControlFlow<V> {
    /// Composes the functions of `analysis` along the plan, in O(m α(m, n)) operations if the graph is
    /// reducible. If some [edges may be dead](Composable::edge_is_taken), it also solves for the facts,
    /// again each time that they have opened more edges.
    ///
    /// # Errors
    /// [`Error::FillLimit`], [`Error::Interrupted`]; [`Error::StarFailed`] if it solves.
    pub fn summarise<'a, C: Composable<Block = V>>(
        &self,
        analysis: &'a C,
    ) -> Result<Summaries<'a, C>, Error<V>> {
        Summaries::new(self, self.planned()?, analysis).map_err(|error| self.graph.name(error))
    }
}

impl<'a, C: Composable> Summaries<'a, C> {
    pub(super) fn new(
        flow: &ControlFlow<C::Block>,
        planned: &Arc<Planned>,
        analysis: &'a C,
    ) -> Result<Self, Error<VertexId>> {
        let graph = flow.graph.clone();
        // An edge that the least fact takes is taken by all.
        let bottom = analysis.bottom();
        let is_open: IdVec<ArcId, bool> =
            flow.edges().map(|edge| analysis.edge_is_taken(edge, &bottom)).collect();
        let blocks = graph.numbering.vertices().iter().map(|&block| analysis.lend_block(block));
        let blocks: Blocks<C> = blocks.collect();
        let mut weights = Vec::with_capacity(planned.program.slot_count);
        for (arc, &is_open) in is_open.enumerated() {
            weights.push(is_open.then(|| weight(&graph, analysis, &blocks, arc)));
        }
        let functions = Functions(AdjoinZero(analysis));
        let factored = Factored::new(planned, &functions, weights)?;
        let seeds = flow.seeds(analysis).into_iter().map(|(block, fact)| (block, Some(fact)));
        let mut summaries = Self { analysis, graph, functions, factored, seeds: seeds.collect() };
        summaries.open_edges(&blocks, is_open)?;
        Ok(summaries)
    }

    /// Gives a weight to each closed edge that the facts take, until they take no more.
    fn open_edges(
        &mut self,
        blocks: &Blocks<'_, C>,
        mut is_open: IdVec<ArcId, bool>,
    ) -> Result<(), Error<VertexId>> {
        while is_open.contains(&false) {
            let opened = self.taken_edges(&mut is_open)?;
            if opened.is_empty() {
                break;
            }
            let weighted =
                |&arc: &ArcId| (arc, Some(weight(&self.graph, self.analysis, blocks, arc)));
            let changes: Vec<_> = opened.iter().map(weighted).collect();
            self.factored.update(&self.functions, &changes, &|_, _| false)?;
        }
        Ok(())
    }

    /// Opens the edges that the present facts take, and returns them. It goes on into the blocks that only
    /// those reach, so that a chain of conditions does not take a solve for each.
    fn taken_edges(&self, is_open: &mut IdVec<ArcId, bool>) -> Result<Vec<ArcId>, Error<VertexId>> {
        let Self { analysis, graph, .. } = self;
        let arriving = self.arriving()?;
        let mut is_reached: IdVec<VertexId, bool> = arriving.iter().map(Option::is_some).collect();
        let known = arriving.ids().zip(Vec::from(arriving));
        let mut waiting = Vec::from_iter(known.filter_map(|(block, fact)| Some((block, fact?))));
        let mut opened = Vec::new();
        while let Some((block, mut fact)) = waiting.pop() {
            analysis.apply_block(graph.vertex(block), &mut fact);
            for &(next, arc) in graph.shape().leaving(block, C::DIRECTION) {
                if !is_open[arc] && analysis.edge_is_taken(graph.edge(arc), &fact) {
                    is_open[arc] = true;
                    opened.push(arc);
                }
                if is_open[arc] && !is_reached[next] {
                    is_reached[next] = true;
                    let mut sent = fact.clone();
                    analysis.apply_edge(graph.edge(arc), &mut sent);
                    waiting.push((next, sent));
                }
            }
        }
        Ok(opened)
    }

    /// The function of all paths from the entry of `first` to the exit of `last`, in the direction of
    /// the analysis. `None` if there is no path.
    ///
    /// # Errors
    /// See [`Summaries`].
    pub fn between(
        &self,
        first: C::Block,
        last: C::Block,
    ) -> Result<Option<C::Value>, Error<C::Block>> {
        let end = if C::DIRECTION == Direction::Forward { last } else { first };
        let paths =
            self.factored.between(&self.functions, self.graph.id(first)?, self.graph.id(last)?);
        let mut paths = paths.map_err(|error| self.graph.name(error))?;
        if let Some(paths) = &mut paths {
            self.analysis.mul_assign(paths, &self.analysis.lend_block(end));
        }
        Ok(paths)
    }

    /// The fact before the first instruction of `block`, without solving the other blocks.
    ///
    /// # Errors
    /// See [`Summaries`].
    pub fn entry(&self, block: C::Block) -> Result<C::Fact, Error<C::Block>> {
        self.side(block, Direction::Forward)
    }

    /// The fact after the last instruction of `block`, without solving the other blocks.
    ///
    /// # Errors
    /// See [`Summaries`].
    pub fn exit(&self, block: C::Block) -> Result<C::Fact, Error<C::Block>> {
        self.side(block, Direction::Backward)
    }

    /// The side by which a flow in `direction` arrives.
    fn side(&self, block: C::Block, direction: Direction) -> Result<C::Fact, Error<C::Block>> {
        let Self { graph, functions, factored, seeds, .. } = self;
        let arriving = factored.propagate_to(functions, functions, seeds.clone(), graph.id(block)?);
        let arriving = arriving.map_err(|error| graph.name(error))?;
        let Some(mut fact) = arriving else { return Ok(self.analysis.bottom()) };
        if direction != C::DIRECTION {
            self.analysis.apply_block(block, &mut fact);
        }
        Ok(fact)
    }

    pub(super) fn arriving(&self) -> Result<IdVec<VertexId, Option<C::Fact>>, Error<VertexId>> {
        let Self { graph, functions, factored, seeds, .. } = self;
        let facts = factored.propagate(functions, functions, &mut seeds.iter().cloned())?;
        let mut values = Arc::unwrap_or_clone(facts.values);
        Ok(graph
            .digraph
            .vertex_ids()
            .map(|block| values[facts.layout.index(block)].take())
            .collect())
    }
}

/// The function of the block that facts leave by `arc`, and then that of its edge.
fn weight<C: Composable>(
    graph: &Indexed<C::Block>,
    analysis: &C,
    blocks: &Blocks<'_, C>,
    arc: ArcId,
) -> C::Value {
    let block: &C::Value = &blocks[graph.digraph.arcs[arc].along(C::DIRECTION).0];
    match analysis.edge(graph.edge(arc)) {
        Some(edge) => analysis.mul(block, &edge),
        None => block.clone(),
    }
}

type Blocks<'a, C> = IdVec<VertexId, Cow<'a, <C as WithoutZero>::Value>>;

impl<C: Composable> fmt::Debug for Summaries<'_, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Summaries").field("plan", self.factored.planned()).finish_non_exhaustive()
    }
}
