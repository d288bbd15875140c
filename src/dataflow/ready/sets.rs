//! The four analyses that are bit-vector problems.

use alloc::sync::Arc;
use alloc::vec::Vec;
use core::hash::Hash;

use crate::algebras::Direction;
use crate::dataflow::items::Items;
use crate::dataflow::{ControlFlow, Effect, Effects, FactSet, Facts, Problem};
use crate::graph::{ArcId, Edge, Error, Vertex, VertexId};
use crate::support::Id;

/// What an instruction does to a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access<X> {
    /// It needs the value.
    Read(X),
    /// It replaces the whole value.
    Write(X),
}

/// What an instruction does to expressions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Computation<E, X> {
    /// It computes this one.
    Evaluate(E),
    /// It changes a variable, and so every expression over it.
    Write(X),
}

/// A set of the caller's items `T` at each end of each block.
///
/// Every method fails with [`Error::UnknownVertex`] for a block outside the graph.
#[derive(Clone, Debug)]
pub struct Sets<V: Vertex, T> {
    pub(in crate::dataflow) items: Arc<Items<T>>,
    pub(in crate::dataflow) facts: Facts<V>,
}

impl<V: Vertex, T: Copy + Eq + Hash> Sets<V, T> {
    /// The set before the first instruction of `block`.
    ///
    /// # Errors
    /// See [`Sets`].
    pub fn entry(&self, block: V) -> Result<impl Iterator<Item = T>, Error<V>> {
        Ok(self.members(self.facts.entry(block)?))
    }

    /// The set after the last instruction of `block`.
    ///
    /// # Errors
    /// See [`Sets`].
    pub fn exit(&self, block: V) -> Result<impl Iterator<Item = T>, Error<V>> {
        Ok(self.members(self.facts.exit(block)?))
    }

    /// Whether [`entry`](Self::entry) has `item`, in O(1).
    ///
    /// # Errors
    /// See [`Sets`].
    pub fn entry_has(&self, block: V, item: T) -> Result<bool, Error<V>> {
        Ok(self.has(self.facts.entry(block)?, item))
    }

    /// Whether [`exit`](Self::exit) has `item`, in O(1).
    ///
    /// # Errors
    /// See [`Sets`].
    pub fn exit_has(&self, block: V, item: T) -> Result<bool, Error<V>> {
        Ok(self.has(self.facts.exit(block)?, item))
    }

    fn members(&self, set: FactSet) -> impl Iterator<Item = T> {
        set.iter().map(|fact| self.items.by_number[fact])
    }

    fn has(&self, set: FactSet, item: T) -> bool {
        self.items.numbers.get(&item).is_some_and(|&fact| set.contains(fact))
    }
}

/// An instruction, with its item or variable numbered.
#[derive(Clone, Copy)]
enum Occurrence {
    Generate(usize),
    /// Kills the items that depend on this variable.
    Write(usize),
}

/// The variables whose values may be read later. `accesses` lists what a block does, in order.
///
/// Like the other three, it takes one pass over the instructions and one
/// [bit-vector solve](ControlFlow::solve).
///
/// # Errors
/// [`Error::TooLarge`], as for [`ControlFlow::solve`].
pub fn liveness<V: Vertex, X: Copy + Eq + Hash, I: IntoIterator<Item = Access<X>>>(
    flow: &ControlFlow<V>,
    accesses: impl FnMut(V) -> I,
) -> Result<Sets<V, X>, Error<V>> {
    liveness_with_edges(flow, accesses, |_| [])
}

/// As [`liveness`], where an edge may have accesses too. In SSA form an edge reads the arguments that it
/// passes and then writes the parameters of its head, or does the same for the phis.
///
/// # Errors
/// As [`liveness`].
pub fn liveness_with_edges<
    V: Vertex,
    X: Copy + Eq + Hash,
    I: IntoIterator<Item = Access<X>>,
    J: IntoIterator<Item = Access<X>>,
>(
    flow: &ControlFlow<V>,
    mut accesses: impl FnMut(V) -> I,
    mut on_edge: impl FnMut(Edge<V>) -> J,
) -> Result<Sets<V, X>, Error<V>> {
    let computation = |access| match access {
        Access::Read(variable) => Computation::Evaluate(variable),
        Access::Write(variable) => Computation::Write(variable),
    };
    solve(
        flow,
        Problem::LIVENESS,
        |block| accesses(block).into_iter().map(computation),
        |edge| on_edge(edge).into_iter().map(computation),
        |variable| [variable],
    )
}

/// The definitions whose values may still stand. `definitions` lists those of a block in order, as
/// `(site, variable)`.
///
/// # Errors
/// As [`liveness`].
pub fn reaching_definitions<
    V: Vertex,
    S: Copy + Eq + Hash,
    X: Copy + Eq + Hash,
    I: IntoIterator<Item = (S, X)>,
>(
    flow: &ControlFlow<V>,
    mut definitions: impl FnMut(V) -> I,
) -> Result<Sets<V, (S, X)>, Error<V>> {
    let define =
        |definition: (S, X)| [Computation::Write(definition.1), Computation::Evaluate(definition)];
    solve(
        flow,
        Problem::REACHING_DEFINITIONS,
        |block| definitions(block).into_iter().flat_map(define),
        |_| [],
        |(_, variable)| [variable],
    )
}

/// The expressions that every path has computed since their operands last changed. `computations`
/// lists what a block does, in order.
///
/// # Errors
/// As [`liveness`].
pub fn available_expressions<
    V: Vertex,
    E: Copy + Eq + Hash,
    X: Copy + Eq + Hash,
    I: IntoIterator<Item = Computation<E, X>>,
    O: IntoIterator<Item = X>,
>(
    flow: &ControlFlow<V>,
    computations: impl FnMut(V) -> I,
    operands: impl FnMut(E) -> O,
) -> Result<Sets<V, E>, Error<V>> {
    solve(flow, Problem::AVAILABLE_EXPRESSIONS, computations, |_| [], operands)
}

/// The expressions that every path to an exit will compute before their operands change.
///
/// # Errors
/// As [`liveness`].
pub fn very_busy_expressions<
    V: Vertex,
    E: Copy + Eq + Hash,
    X: Copy + Eq + Hash,
    I: IntoIterator<Item = Computation<E, X>>,
    O: IntoIterator<Item = X>,
>(
    flow: &ControlFlow<V>,
    computations: impl FnMut(V) -> I,
    operands: impl FnMut(E) -> O,
) -> Result<Sets<V, E>, Error<V>> {
    solve(flow, Problem::VERY_BUSY_EXPRESSIONS, computations, |_| [], operands)
}

/// In all four, an item is generated by some instructions and killed by writes to its operands.
fn solve<
    V: Vertex,
    T: Copy + Eq + Hash,
    X: Copy + Eq + Hash,
    I: IntoIterator<Item = Computation<T, X>>,
    J: IntoIterator<Item = Computation<T, X>>,
    O: IntoIterator<Item = X>,
>(
    flow: &ControlFlow<V>,
    problem: Problem,
    mut computations: impl FnMut(V) -> I,
    mut on_edge: impl FnMut(Edge<V>) -> J,
    mut operands: impl FnMut(T) -> O,
) -> Result<Sets<V, T>, Error<V>> {
    let (mut items, mut variables) = (Items::new(), Items::new());
    let mut event = |computation| match computation {
        Computation::Evaluate(item) => Occurrence::Generate(items.number(item)),
        Computation::Write(variable) => Occurrence::Write(variables.number(variable)),
    };
    let blocks = flow.graph.numbering.vertices();
    // The sites are the blocks and then the edges.
    let mut events = Vec::new();
    for (site, &block) in blocks.iter().enumerate() {
        events.extend(computations(block).into_iter().map(|it| (site, event(it))));
    }
    for (site, edge) in (blocks.len()..).zip(flow.edges()) {
        events.extend(on_edge(edge).into_iter().map(|it| (site, event(it))));
    }
    let mut dependents = alloc::vec![Vec::new(); variables.by_number.len()];
    for (number, &item) in items.by_number.iter().enumerate() {
        operands(item)
            .into_iter()
            .filter_map(|operand| variables.numbers.get(&operand))
            .for_each(|&variable| dependents[variable].push(number));
    }

    let mut effects = Effects::for_blocks(flow.graph.numbering.clone(), items.by_number.len())?;
    let mut last_killed_in = alloc::vec![None; items.by_number.len()];
    let mut last_written_in = alloc::vec![None; dependents.len()];
    let mut apply = |site: usize, effect| match blocks.get(site) {
        Some(_) => effects.set(VertexId::new(site), effect),
        None => effects.on_edge(flow.graph.edge(ArcId::new(site - blocks.len())), effect),
    };
    // Against the flow, the first event to touch an item has the last word on it.
    if problem.direction == Direction::Forward {
        events.reverse();
    }
    for (site, event) in events {
        match event {
            Occurrence::Generate(item) if last_killed_in[item] != Some(site) => {
                apply(site, Effect::Generate(item))?
            }
            Occurrence::Write(variable)
                if last_written_in[variable].replace(site) != Some(site) =>
            {
                for &item in &dependents[variable] {
                    last_killed_in[item] = Some(site);
                    apply(site, Effect::Kill(item))?;
                }
            }
            _ => {}
        }
    }
    Ok(Sets { facts: flow.solve(problem, &effects)?, items: Arc::new(items) })
}
