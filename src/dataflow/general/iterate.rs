//! An analysis as the functions that the engine iterates.

use super::{Analysis, Composable};
use crate::algebras::{Direction, Interruption};
use crate::engine::iterate::Transfers;
use crate::graph::{ArcId, Edge, Indexed, VertexId};

/// Any analysis.
pub(super) struct Applied<'a, A: Analysis + ?Sized> {
    pub(super) graph: &'a Indexed<A::Block>,
    pub(super) analysis: &'a A,
}

/// A composable one, which can tell for each edge whether it has a function, and can be interrupted.
pub(super) struct Composed<'a, C: Composable> {
    pub(super) graph: &'a Indexed<C::Block>,
    pub(super) analysis: &'a C,
}

macro_rules! shared_methods {
    ($A:ident) => {
        type Fact = $A::Fact;
        const DIRECTION: Direction = $A::DIRECTION;

        #[inline(always)]
        fn bottom(&self) -> $A::Fact {
            self.analysis.bottom()
        }
        #[inline(always)]
        fn join(&self, fact: &mut $A::Fact, other: &$A::Fact) {
            self.analysis.join(fact, other);
        }
        #[inline(always)]
        fn join_and_compare(&self, fact: &mut $A::Fact, other: &$A::Fact) -> bool {
            self.analysis.join_and_compare(fact, other)
        }
        #[inline(always)]
        fn apply_vertex(&self, block: VertexId, fact: &mut $A::Fact) {
            self.analysis.apply_block(self.graph.vertex(block), fact);
        }
        #[inline(always)]
        fn is_open(&self, arc: ArcId, fact: &$A::Fact) -> bool {
            self.graph.find_edge(arc).is_none_or(|edge| self.analysis.takes_edge(edge, fact))
        }
    };
}

impl<A: Analysis + ?Sized> Transfers for Applied<'_, A> {
    type ArcFunction = Edge<A::Block>;

    shared_methods!(A);

    #[inline(always)]
    fn arc_function(&self, arc: ArcId) -> Option<Edge<A::Block>> {
        self.graph.find_edge(arc).filter(|_| A::HAS_EDGE_FUNCTIONS)
    }
    #[inline(always)]
    fn apply_arc(&self, edge: Edge<A::Block>, fact: &mut A::Fact) {
        self.analysis.apply_edge(edge, fact);
    }
    #[inline(always)]
    fn checkpoint(&self) -> Result<(), Interruption> {
        Ok(())
    }
}

impl<C: Composable> Transfers for Composed<'_, C> {
    type ArcFunction = C::Value;

    shared_methods!(C);

    #[inline(always)]
    fn arc_function(&self, arc: ArcId) -> Option<C::Value> {
        self.analysis.edge(self.graph.find_edge(arc)?)
    }
    #[inline(always)]
    fn apply_arc(&self, function: C::Value, fact: &mut C::Fact) {
        self.analysis.apply(&function, fact);
    }
    #[inline(always)]
    fn checkpoint(&self) -> Result<(), Interruption> {
        self.analysis.checkpoint()
    }
}
