use alloc::boxed::Box;
use alloc::sync::Arc;
use core::fmt;

use once_cell::race::OnceBox;

use super::bits::{Runs, Schedule};
use crate::algebras::Direction;
use crate::engine::Plans;
use crate::engine::eliminate::{Planned, Refusal, Settings};
use crate::graph::{Edge, Error, GraphView, Indexed, Listing, Vertex, VertexId};
use crate::{Plan, Strategy};

/// The analysed shape of one function, on which any number of problems can be solved.
///
/// It borrows nothing. Going forward, a block that the entry does not reach adds nothing to any
/// other; going backward, such blocks and endless loops are solved like the rest.
pub struct ControlFlow<V> {
    pub(super) graph: Indexed<V>,
    pub(super) entry: VertexId,
    pub(super) strategy: Strategy,
    // What only some problems need is built on first use.
    forward: OnceBox<Schedule>,
    backward: OnceBox<Schedule>,
    /// By direction.
    runs: [OnceBox<Runs>; 2],
    pub(super) plans: Plans,
}

impl<V: Vertex> ControlFlow<V> {
    /// Analyses `graph` in O(n + m).
    ///
    /// # Errors
    /// [`Error::UnknownVertex`] if `entry` or an edge is outside the graph.
    pub fn new(graph: impl GraphView<Vertex = V>, entry: V) -> Result<Self, Error<V>> {
        Self::with_strategy(graph, entry, Strategy::Auto)
    }

    /// As [`new`](Self::new), but bit-vector problems and [`Composable`](super::Composable) analyses are
    /// always eliminated, by the given strategy. With [`Strategy::Auto`] each loop is swept a few times
    /// first, which is faster on most functions.
    ///
    /// # Errors
    /// As [`new`](Self::new); [`Error::FillLimit`].
    pub fn with_strategy(
        graph: impl GraphView<Vertex = V>,
        entry: V,
        strategy: Strategy,
    ) -> Result<Self, Error<V>> {
        let (listing, _) = Listing::read(graph, |_| ())?;
        let entry = listing.numbering.id(entry)?;
        let graph = listing.into_indexed(Some(entry));
        let plans = if strategy == Strategy::Auto {
            Plans::default()
        } else {
            let settings = Settings { strategy, root: Some(entry), ..Settings::default() };
            Plans::only(Planned::new(graph.shape(), &settings)?)
        };
        let (forward, backward, runs) = Default::default();
        Ok(Self { graph, entry, strategy, forward, backward, runs, plans })
    }

    /// The plan for elimination, which serves any algebra on this graph. It is made on first use.
    ///
    /// # Errors
    /// [`Error::FillLimit`].
    pub fn plan(&self) -> Result<Plan<V>, Error<V>> {
        Ok(Plan { graph: self.graph.clone(), planned: Arc::clone(self.planned()?) })
    }

    /// The edges, in the graph's order, as analyses and [effects](super::Effects::on_edge) name them.
    pub fn edges(&self) -> impl ExactSizeIterator<Item = Edge<V>> {
        self.graph.digraph.arcs.ids().map(|arc| self.graph.edge(arc))
    }

    pub(super) fn runs(&self, direction: Direction) -> &Runs {
        let new = || Box::new(Runs::new(&self.graph.digraph, self.entry, direction));
        self.runs[direction as usize].get_or_init(new)
    }

    pub(super) fn block_count(&self) -> usize {
        self.graph.digraph.vertex_count
    }

    #[inline]
    pub(super) fn schedule(&self, direction: Direction) -> &Schedule {
        let (digraph, entry) = (&self.graph.digraph, self.entry);
        match direction {
            Direction::Forward => {
                self.forward.get_or_init(|| Box::new(Schedule::forward(digraph, entry)))
            }
            Direction::Backward => {
                self.backward.get_or_init(|| Box::new(Schedule::backward(digraph, entry)))
            }
        }
    }

    /// The cheap plan, or else any.
    pub(super) fn planned(&self) -> Result<&Arc<Planned>, Refusal> {
        let shape = self.graph.shape();
        self.plans.cheap(shape).map_or_else(|| self.plans.any(shape), Ok)
    }
}

impl<V: Vertex> fmt::Debug for ControlFlow<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ControlFlow")
            .field("blocks", &self.block_count())
            .field("entry", &self.graph.vertex(self.entry))
            .field("strategy", &self.strategy)
            .finish()
    }
}
