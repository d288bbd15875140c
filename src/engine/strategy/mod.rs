//! Tarjan's three methods, and the choice among them.

mod components;
mod dominators;

use super::Program;
use super::builder::{Builder, Refusal};
use super::order::Ordering;
use crate::algebras::Direction;
use crate::graph::{Components, Digraph, DominatorForest, VertexId};

/// How a [`Plan`](crate::Plan) orders its work. Every strategy takes any graph and any closed
/// semiring, and all give the same answers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Strategy {
    /// Dominators if the graph has cycles and is reducible or nearly so, otherwise components.
    #[default]
    Auto,
    /// Sparse Gaussian elimination of the whole graph. Its cost is set by the fill, which is that
    /// of the undirected graph.
    Elimination,
    /// Elimination within each strong component, and one step for each other edge. O(n + m) on
    /// acyclic graphs.
    Components,
    /// Decomposition along the dominator tree with path compression, and elimination only among
    /// siblings that form a cycle. O(m log n) on reducible graphs.
    Dominators,
}

/// The choices of a [`Planner`](crate::Planner), in terms of a [`Digraph`].
#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub(crate) strategy: Strategy,
    pub(crate) ordering: Ordering,
    pub(crate) root: Option<VertexId>,
    pub(crate) fill_limit: usize,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            strategy: Strategy::Auto,
            ordering: Ordering::MinimumDegree,
            root: None,
            fill_limit: 1 << 25,
        }
    }
}

/// With at most one irreducible arc in this many, the dominator method eliminates little.
const NEARLY_REDUCIBLE: usize = 16;

impl Program {
    pub(crate) fn new(digraph: &Digraph, settings: &Settings) -> Result<Self, Refusal> {
        let mut builder = Builder::new(digraph, settings);
        let strategy = match settings.strategy {
            Strategy::Auto => write_best(&mut builder, digraph, settings.root)?,
            chosen @ Strategy::Elimination => {
                let block =
                    builder.prepare_block(digraph, &digraph.vertex_ids().collect(), Into::into)?;
                builder.emit_block(block)?;
                chosen
            }
            chosen @ Strategy::Components => {
                write_components(&mut builder, digraph)?;
                chosen
            }
            chosen @ Strategy::Dominators => {
                dominators::write(
                    &mut builder,
                    digraph,
                    &dominator_forest(digraph, settings.root),
                )?;
                chosen
            }
        };
        builder.finish(strategy)
    }
}

fn write_best(
    builder: &mut Builder,
    digraph: &Digraph,
    root: Option<VertexId>,
) -> Result<Strategy, Refusal> {
    let forest = dominator_forest(digraph, root);
    let has_cycle = digraph.arcs.iter().any(|&arc| forest.retreats(arc));
    if has_cycle
        && forest.irreducible_arcs(digraph, &forest.subtrees())
            <= digraph.arcs.len() / NEARLY_REDUCIBLE
    {
        dominators::write(builder, digraph, &forest)?;
        return Ok(Strategy::Dominators);
    }
    drop(forest);
    write_components(builder, digraph)?;
    Ok(Strategy::Components)
}

fn write_components(builder: &mut Builder, digraph: &Digraph) -> Result<(), Refusal> {
    let components = Components::new(&digraph.neighbours(Direction::Forward));
    components::write(builder, digraph, &components, |vertex| vertex, Into::into)
}

/// Grows a tree from `root`, then from each vertex without in-arcs, then from whatever is left. A
/// later tree never changes an earlier one, so dead code cannot make a graph irreducible.
fn dominator_forest(digraph: &Digraph, root: Option<VertexId>) -> DominatorForest {
    let successors = digraph.neighbours(Direction::Forward);
    let predecessors = digraph.neighbours(Direction::Backward);
    let sources = digraph.vertex_ids().filter(|&vertex| predecessors[vertex].is_empty());
    DominatorForest::new(
        &successors,
        &predecessors,
        root.into_iter().chain(sources).chain(digraph.vertex_ids()),
    )
}
