//! The affine relations at each block.

use super::{Space, Transformer};
use crate::algebras::Direction;
use crate::dataflow::{Analysis, ControlFlow, Lattice, Solution};
use crate::graph::{Edge, Error, Vertex};

/// Finds every affine relation among the variables below `variable_count` that holds at each block, on all
/// paths from the entry. Nothing is assumed of them at the entry, and branch conditions are ignored.
///
/// `block` and `edge` are asked more than once, so keep the transformers and return clones. The
/// [module](super) has an example. Loops may be irreducible.
///
/// # Errors
/// As for [`ControlFlow::analyse`].
pub fn relations<V: Vertex>(
    flow: &ControlFlow<V>,
    variable_count: u16,
    block: impl Fn(V) -> Transformer,
    edge: impl Fn(Edge<V>) -> Option<Transformer>,
) -> Result<Solution<V, Space>, Error<V>> {
    let (block, edge): (&dyn Fn(_) -> _, &dyn Fn(_) -> _) = (&block, &edge);
    if flow.edges().any(|it| edge(it).is_some()) {
        flow.analyse(&Relations::<V, true> { variable_count, block, edge })
    } else {
        flow.analyse(&Relations::<V, false> { variable_count, block, edge })
    }
}

struct Relations<'a, V, const HAS_EDGE_FUNCTIONS: bool> {
    variable_count: u16,
    block: &'a dyn Fn(V) -> Transformer,
    edge: &'a dyn Fn(Edge<V>) -> Option<Transformer>,
}

impl<V: Vertex, const EDGES: bool> Lattice for Relations<'_, V, EDGES> {
    type Block = V;
    type Fact = Space;
    const DIRECTION: Direction = Direction::Forward;

    fn bottom(&self) -> Space {
        Space::default()
    }

    fn boundary(&self) -> Space {
        Space::any(self.variable_count)
    }

    fn join(&self, space: &mut Space, other: &Space) {
        space.join(other);
    }

    fn join_and_compare(&self, space: &mut Space, other: &Space) -> bool {
        space.join(other)
    }
}

// Spaces always settle, and far more cheaply than transformers compose. So this is no `Composable`.
impl<V: Vertex, const EDGES: bool> Analysis for Relations<'_, V, EDGES> {
    const HAS_EDGE_FUNCTIONS: bool = EDGES;

    fn apply_block(&self, block: V, space: &mut Space) {
        (self.block)(block).apply(space);
    }

    fn apply_edge(&self, edge: Edge<V>, space: &mut Space) {
        if let Some(transformer) = (self.edge)(edge) {
            transformer.apply(space);
        }
    }
}
