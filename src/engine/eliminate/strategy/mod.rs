//! Tarjan's three methods, and the choice among them.

mod builder;
mod components;
mod dominators;
mod exits;
mod link_eval;
pub(super) mod loops;
mod settings;
mod sink;
mod strata;

pub(crate) use builder::Refusal;
pub use settings::Strategy;
pub(crate) use settings::{Settings, Stars};
pub(super) use sink::{Sink, Term};

use self::builder::Builder;
use super::program::Program;
use crate::algebras::Direction;
use crate::graph::{Components, Digraph, DominatorForest, Ends, Loops};

/// With at most one irreducible arc in this many, the dominator method eliminates little.
const NEARLY_REDUCIBLE: usize = 16;
/// So few vertices are cheap to eliminate however they are joined.
const SMALL_COMPONENT: usize = 128;

impl Settings {
    /// The program for `digraph`, and the strategy that wrote it.
    pub(crate) fn plan(&self, digraph: &Digraph) -> Result<(Program, Strategy), Refusal> {
        if self.stars == Stars::OfExits {
            return self.plan_with_exits(digraph);
        }
        if matches!(self.strategy, Strategy::Auto | Strategy::Dominators)
            && let Some(loops) = Loops::new(digraph, self.root)
            && let Some(program) = self.by_loops(digraph, &loops)
        {
            let is_plain = self.strategy == Strategy::Auto && loops.count() == 0;
            let strategy = if is_plain { Strategy::Components } else { Strategy::Dominators };
            return Ok((program?, strategy));
        }
        self.plan_without_loops(digraph)
    }

    /// For a graph whose loops are known to be no help.
    fn plan_without_loops(&self, digraph: &Digraph) -> Result<(Program, Strategy), Refusal> {
        let program = match self.strategy {
            Strategy::Auto => return self.plan_best(digraph),
            Strategy::Elimination => {
                let mut builder = Builder::new(digraph, self, Direction::Forward);
                let block =
                    builder.prepare_block(digraph, &digraph.vertex_ids().collect(), Into::into)?;
                builder.emit_block(block)?;
                builder.finish()?
            }
            Strategy::Components => self.by_components(digraph, &strong_components(digraph))?,
            Strategy::Dominators => {
                let forest = dominator_forest(digraph, self);
                dominators::record(digraph, &forest, self, Direction::Forward)?
            }
        };
        Ok((program, self.strategy))
    }

    /// A graph that decomposes badly may decompose well when reversed (the end of section 6).
    fn plan_best(&self, digraph: &Digraph) -> Result<(Program, Strategy), Refusal> {
        let forward = self.if_nearly_reducible(digraph, Direction::Forward);
        let fill = forward.as_ref().and_then(|planned| planned.as_ref().ok()).map(Program::fill);
        if fill.is_none_or(|fill| fill > digraph.arcs.len() / NEARLY_REDUCIBLE) {
            let arcs = digraph.arcs.iter().map(|arc| Ends { tail: arc.head, head: arc.tail });
            let reversed = Digraph { arcs: arcs.collect(), ..*digraph };
            let fill_limit = fill.map_or(self.fill_limit, |fill| fill - 1);
            // The caller's root is an entry, which would make a poor exit.
            let settings = Self { fill_limit, root: None, ..self.clone() };
            if let Some(Ok(program)) = settings.if_nearly_reducible(&reversed, Direction::Backward)
            {
                return Ok((program, Strategy::Dominators));
            }
        }
        match forward {
            Some(planned) => Ok((planned?, Strategy::Dominators)),
            None => Ok((
                self.by_components(digraph, &strong_components(digraph))?,
                Strategy::Components,
            )),
        }
    }

    fn if_nearly_reducible(
        &self,
        digraph: &Digraph,
        direction: Direction,
    ) -> Option<Result<Program, Refusal>> {
        let forest = dominator_forest(digraph, self);
        let irreducible = forest.irreducible_arcs(digraph, &forest.subtrees());
        (irreducible <= digraph.arcs.len() / NEARLY_REDUCIBLE)
            .then(|| dominators::record(digraph, &forest, self, direction))
    }

    /// `None` if the loops are too deep.
    fn by_loops(&self, digraph: &Digraph, loops: &Loops) -> Option<Result<Program, Refusal>> {
        let mut builder = Builder::new(digraph, self, Direction::Forward);
        let inner = loops.inner_arc_count();
        builder.reserve(inner + 2 * loops.count(), digraph.arcs.len() + inner);
        loops::write(digraph, loops, &mut builder).ok()?;
        Some(builder.finish())
    }

    fn by_components(
        &self,
        digraph: &Digraph,
        components: &Components,
    ) -> Result<Program, Refusal> {
        let mut builder = Builder::new(digraph, self, Direction::Forward);
        if self.stars == Stars::OfExits {
            exits::record(
                &mut builder,
                digraph,
                components,
                |vertex| vertex,
                Into::into,
                |_, _| None,
            );
        }
        components::write(&mut builder, digraph, components, |vertex| vertex, Into::into)?;
        builder.finish()
    }

    /// The reversed graph is of no use here, and neither is one block: a vertex without exits would be in it.
    fn plan_with_exits(&self, digraph: &Digraph) -> Result<(Program, Strategy), Refusal> {
        let components = strong_components(digraph);
        let by_dominators = match self.strategy {
            Strategy::Dominators => Some(dominators::record(
                digraph,
                &dominator_forest(digraph, self),
                self,
                Direction::Forward,
            )),
            Strategy::Auto
                if components.topological().any(|members| members.len() > SMALL_COMPONENT) =>
            {
                self.if_nearly_reducible(digraph, Direction::Forward)
            }
            _ => None,
        };
        match by_dominators {
            Some(program) => Ok((program?, Strategy::Dominators)),
            None => Ok((self.by_components(digraph, &components)?, Strategy::Components)),
        }
    }
}

fn strong_components(digraph: &Digraph) -> Components {
    Components::new(&digraph.neighbours(Direction::Forward))
}

/// Grows a tree from `root`, then from each vertex without in-arcs, then from whatever is left. A
/// later tree never changes an earlier one, so dead code cannot make a graph irreducible.
fn dominator_forest(digraph: &Digraph, settings: &Settings) -> DominatorForest {
    let successors = digraph.neighbours(Direction::Forward);
    let predecessors = digraph.neighbours(Direction::Backward);
    let sources = digraph.vertex_ids().filter(|&vertex| predecessors[vertex].is_empty());
    // What ends within a subtree would not count among its exits, so the ends get trees of their own.
    let ends = digraph.vertex_ids().take_while(|_| settings.stars == Stars::OfExits);
    let ends = ends.filter(|&vertex| successors[vertex].is_empty());
    DominatorForest::new(
        &successors,
        &predecessors,
        ends.chain(settings.root).chain(sources).chain(digraph.vertex_ids()),
    )
}
