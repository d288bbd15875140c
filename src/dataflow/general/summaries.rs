use alloc::vec::Vec;
use core::fmt;

use super::Composable;
use super::functions::Functions;
use crate::Factors;
use crate::algebras::{AdjoinZero, Direction};
use crate::dataflow::ControlFlow;
use crate::graph::{Error, Vertex};
use crate::support::IdVec;

/// A [`Composable`] analysis, factored on one function. Each query touches only the steps that it
/// needs, and fails with [`Error::UnknownVertex`] or [`Error::StarFailed`].
pub struct Summaries<'a, C: Composable> {
    analysis: &'a C,
    factors: Factors<C::Block, Functions<'a, C>>,
    seeds: Vec<(C::Block, Option<C::Fact>)>,
}

impl<V: Vertex> ControlFlow<V> {
    /// Composes the functions of `analysis` along the plan, in O(m α(m, n)) operations if the graph is
    /// reducible.
    ///
    /// # Errors
    /// [`Error::FillLimit`].
    pub fn summarise<'a, C: Composable<Block = V>>(
        &self,
        analysis: &'a C,
    ) -> Result<Summaries<'a, C>, Error<V>> {
        let (plan, graph) = (self.plan()?, &self.graph);
        let blocks: IdVec<_, _> =
            graph.numbering.vertices().iter().map(|&block| analysis.block(block)).collect();
        let weights = graph.digraph.arcs.enumerated().map(|(arc, ends)| {
            let block = &blocks[ends.along(C::DIRECTION).0];
            Some(
                analysis
                    .edge(graph.edge(arc))
                    .map_or_else(|| block.clone(), |edge| analysis.mul(block, &edge)),
            )
        });
        let factors = Factors::new(plan, Functions(AdjoinZero(analysis)), weights.collect())?;
        let seeds = self
            .seeds(analysis)
            .into_iter()
            .map(|(block, fact)| (graph.vertex(block), Some(fact)))
            .collect();
        Ok(Summaries { analysis, factors, seeds })
    }
}

impl<C: Composable> Summaries<'_, C> {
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
        Ok(self
            .factors
            .between(first, last)?
            .map(|paths| self.analysis.mul(&paths, &self.analysis.block(end))))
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
        let arriving =
            self.factors.propagate_to(self.factors.algebra(), self.seeds.iter().cloned(), block)?;
        let Some(mut fact) = arriving else { return Ok(self.analysis.bottom()) };
        if direction != C::DIRECTION {
            self.analysis.apply(&self.analysis.block(block), &mut fact);
        }
        Ok(fact)
    }

    pub(super) fn arriving(self) -> Result<Vec<Option<C::Fact>>, Error<C::Block>> {
        Ok(self.factors.propagate(self.factors.algebra(), self.seeds)?.values().cloned().collect())
    }
}

impl<C: Composable> fmt::Debug for Summaries<'_, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Summaries").field("plan", self.factors.plan()).finish_non_exhaustive()
    }
}
