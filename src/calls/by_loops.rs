//! Summaries of functions in which each loop is closed once, at its header.

use alloc::vec::Vec;
use core::fmt;

use super::code::Target;
use super::structure::{Function, Structure};
use super::{Callee, Exit, Program};
use crate::algebras::{LoopAlgebra, Semiring};
use crate::engine::recursion::{Cycle, Equations, Solver, Values};
use crate::engine::structured::{Collapse, Collapsed};
use crate::graph::{Digraph, Ends, Error, Vertex, VertexId};
use crate::support::{Id, IdVec};

/// A recursion gets so many whole sweeps to settle in. Each collapses all its functions again.
const MOST_SWEEPS: u64 = 64;

impl<V: Vertex> Program<V> {
    /// Gets ready to sum the paths through each function, calls included, with the promise of [`loops`](crate::loops).
    /// `weight` is asked once about each block. A block that calls is followed by the summary of a callee, and one
    /// without a body adds nothing.
    ///
    /// A loop that calls a function of its own recursion is closed once in each round of that recursion.
    ///
    /// # Errors
    /// [`Error::InvalidValue`] for a weight that the algebra rejects.
    pub fn summarise_loops<A: LoopAlgebra<V, Value: PartialEq>>(
        &self,
        algebra: A,
        mut weight: impl FnMut(V) -> A::Value,
    ) -> Result<FunctionSummaries<V, A>, Error<V>> {
        let blocks = self.0.graph.numbering.vertices().iter();
        let weights = blocks
            .map(|&block| checked(&algebra, block, weight(block)))
            .collect::<Result<_, _>>()?;
        let solver = Solver::new(&self.0.functions.calls, Exit::ALL.map(|_| algebra.zero()));
        Ok(FunctionSummaries { program: self.clone(), algebra, weights, solver })
    }
}

fn checked<V, A: Semiring>(algebra: &A, block: V, weight: A::Value) -> Result<A::Value, Error<V>> {
    algebra.validate(&weight).map_err(|cause| Error::InvalidValue { vertex: block, cause })?;
    Ok(weight)
}

/// The paths through the functions of a [`Program`], in a [`LoopAlgebra`]. A query solves the functions that it depends
/// on, and they are kept.
pub struct FunctionSummaries<V, A: Semiring> {
    program: Program<V>,
    algebra: A,
    weights: IdVec<VertexId, A::Value>,
    /// For each function, by exit.
    solver: Solver<[A::Value; 3]>,
}

impl<V: Vertex, A: LoopAlgebra<V, Value: PartialEq>> FunctionSummaries<V, A> {
    /// The paths from the `entry` of a root or a callee to an `exit`.
    ///
    /// # Errors
    /// If it depends on one: [`Error::IrreducibleLoop`]; [`Error::StarFailed`] for a loop that cannot be closed;
    /// [`Error::NoConvergence`] for a recursion that has not settled after 64 rounds, as one with a cost never does.
    /// Other queries are still answered. [`Error::InvalidValue`] for a block that is no such entry;
    /// [`Error::UnknownVertex`], [`Error::Overflow`], [`Error::Interrupted`].
    pub fn summary(&mut self, entry: V, exit: Exit) -> Result<A::Value, Error<V>> {
        let structure = &*self.program.0;
        let function = structure.function(entry)?;
        let mut bodies = Bodies { structure, algebra: &self.algebra, weights: &self.weights };
        let summaries = self.solver.get(&structure.functions.calls, &mut bodies, function);
        let summary = &summaries.map_err(|error| structure.graph.name(error))?[exit as usize];
        if self.algebra.has_overflowed(summary) {
            Err(Error::Overflow(entry))
        } else {
            Ok(summary.clone())
        }
    }

    /// Gives `block` a new weight. Its function is solved again, and its callers if its summary changes.
    ///
    /// # Errors
    /// [`Error::UnknownVertex`] or [`Error::InvalidValue`], which change nothing; [`Error::Interrupted`].
    pub fn update_block(&mut self, block: V, weight: A::Value) -> Result<(), Error<V>> {
        let id = self.program.0.graph.id(block)?;
        self.weights[id] = checked(&self.algebra, block, weight)?;
        self.revise(id)
    }

    /// Lets `change` alter how the algebra closes the loops in the function of `header`, and then does the same.
    ///
    /// # Errors
    /// [`Error::UnknownVertex`], before `change` is called; [`Error::Interrupted`].
    pub fn update_loop(&mut self, header: V, change: impl FnOnce(&mut A)) -> Result<(), Error<V>> {
        let id = self.program.0.graph.id(header)?;
        change(&mut self.algebra);
        self.revise(id)
    }

    fn revise(&mut self, block: VertexId) -> Result<(), Error<V>> {
        let structure = &*self.program.0;
        let mut bodies = Bodies { structure, algebra: &self.algebra, weights: &self.weights };
        let revised = self.solver.revise(
            &structure.functions.calls,
            &mut bodies,
            structure.functions.owners[block],
        );
        revised.map(drop).map_err(|error| structure.graph.name(error))
    }
}

impl<V, A: Semiring> fmt::Debug for FunctionSummaries<V, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FunctionSummaries").field("program", &self.program).finish_non_exhaustive()
    }
}

/// The equation of a function is the collapse of its body.
struct Bodies<'a, V, A: Semiring> {
    structure: &'a Structure<V>,
    algebra: &'a A,
    weights: &'a IdVec<VertexId, A::Value>,
}

impl<V: Vertex, A: LoopAlgebra<V, Value: PartialEq>> Bodies<'_, V, A> {
    fn of_call(&self, site: VertexId, exit: Exit, summaries: &Values<[A::Value; 3]>) -> A::Value {
        let functions = &self.structure.functions;
        let mut sum = self.algebra.zero();
        for &callee in &functions.code.callees[site] {
            match callee {
                Callee::Body(entry) => {
                    self.algebra.add_assign(
                        &mut sum,
                        &summaries[functions.calls.unknown(entry)][exit as usize],
                    );
                }
                Callee::External(own) if own == exit => {
                    self.algebra.add_assign(&mut sum, &self.algebra.one())
                }
                Callee::External(_) => {}
            }
        }
        sum
    }
}

impl<V: Vertex, A: LoopAlgebra<V, Value: PartialEq>> Equations for Bodies<'_, V, A> {
    type Value = [A::Value; 3];
    const EQUALITY_IS_COMPLETE: bool = A::EQUALITY_IS_COMPLETE;

    fn least(&self) -> Self::Value {
        Exit::ALL.map(|_| self.algebra.zero())
    }

    fn evaluate(
        &mut self,
        function: Function,
        summaries: &Values<Self::Value>,
    ) -> Result<Self::Value, Error<VertexId>> {
        let Structure { graph, functions, .. } = self.structure;
        // The blocks of the body, its entry first, and then the exits.
        let body = &functions.bodies[function];
        let place_of = functions.places(function);
        let place_of_exit = |exit: Exit| VertexId::new(body.len() + exit as usize);
        let mut digraph =
            Digraph { vertex_count: body.len() + Exit::ALL.len(), ..Digraph::default() };
        let mut weights = Vec::new();
        for &block in body {
            let mut after_call = [None, None, None];
            for way in &functions.code.moves[block] {
                let head = match way.to {
                    Target::Block(_, head) => place_of[&head],
                    Target::Exit(exit) => place_of_exit(exit),
                };
                digraph.arcs.push(Ends { tail: place_of[&block], head });
                let own = &self.weights[block];
                weights.push(A::Value::clone(match way.call {
                    Some(exit) => after_call[exit as usize].get_or_insert_with(|| {
                        self.algebra.mul(own, &self.of_call(block, exit, summaries))
                    }),
                    None => own,
                }));
            }
        }

        let restore = |error: Error<VertexId>| error.map_vertices(|place| body[place.index()]);
        let plan = Collapse::new(&digraph, VertexId::new(0)).map_err(restore)?;
        let header = |place: usize| graph.vertex(body[plan.loops[place].header.index()]);
        let close = |place, round: &A::Value| self.algebra.close(header(place), round);
        let tags = Collapsed::new(&plan, self.algebra, close, weights).map_err(restore)?;
        // An exit lies in no loop, so the paths that enter it start at the entry.
        Ok(Exit::ALL.map(|exit| tags[plan.entering(place_of_exit(exit))].clone()))
    }

    fn solve_cycle(&mut self, cycle: &mut Cycle<'_, Self::Value>) -> Result<(), Error<VertexId>> {
        if cycle.iterate(self, MOST_SWEEPS)? {
            return Ok(());
        }
        Err(Error::NoConvergence(self.structure.functions.entry(cycle.first())))
    }
}
