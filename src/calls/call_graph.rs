//! The simplest whole program: one kind of exit, and calls that pass nothing.

use alloc::vec::Vec;

use super::code::Code;
use super::composed::{Composed, Plain, Summaries};
use super::structure::Structure;
use super::{Callee, Exit, Role};
use crate::dataflow::{Composable, Solution};
use crate::graph::{Error, GraphView, Indexed, Vertex, VertexMap};

/// The blocks of all the functions of a program, and the calls among them.
///
/// A function is known by its entry block, and returns from every block without successors that this
/// reaches. A block that calls runs its own transfer function, and then one of its callees. For arguments,
/// locals, exceptions, several roots and queries on demand, use a [`Program`](super::Program).
///
/// ```
/// use semipath::algebras::Changes;
/// use semipath::dataflow::{CallGraph, CounterRanges};
/// use semipath::graph::EdgeList;
///
/// // f() { 0: if (…) { 1: push; f();  2: pop }  3: return }
/// let jumps = EdgeList::new(4, &[(0, 1), (1, 2), (2, 3), (0, 3)]);
/// let program = CallGraph::new(jumps, |block: usize| (block == 1).then_some(0))?;
/// let depth = CounterRanges::new(|block: usize| Changes::by("depth", [0, 1, -1, 0][block]));
/// assert_eq!(program.summarise(&depth)?[0], Some(Changes::default()));
///
/// let on_entry = program.analyse(&depth, 0)?.entry[0].clone().ok_or("not reached")?;
/// assert_eq!(on_entry.of(&"depth").to_string(), "at least 0");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct CallGraph<V> {
    graph: Indexed<V>,
    code: Code,
}

impl<V: Vertex> CallGraph<V> {
    /// `graph` has the jumps within the functions. `callees` gives the entries that a block may call, and
    /// none if it makes no call. Takes O(n + m).
    ///
    /// # Errors
    /// [`Error::UnknownVertex`].
    pub fn new<I: IntoIterator<Item = V>>(
        graph: impl GraphView<Vertex = V>,
        mut callees: impl FnMut(V) -> I,
    ) -> Result<Self, Error<V>> {
        let graph = Indexed::new(graph)?;
        let role = |block| {
            let callees: Vec<_> = callees(block).into_iter().map(Callee::Body).collect();
            if callees.is_empty() { Role::Plain } else { Role::Call { callees, handler: None } }
        };
        let code = Code::new(&graph, role, Exit::Return)?;
        Ok(Self { graph, code })
    }

    /// For each block, the function of all paths from its entry to the return of its function, in the
    /// direction of the analysis. At an entry block that is the function's summary. `None` if it never
    /// returns.
    ///
    /// A recursion settles if the functions have no endless ascending chain. If they declare that they are
    /// [commutative](crate::algebras::Laws::COMMUTATIVE), as counters and probabilities are, it is solved by
    /// Newton's method. Stars may be taken anywhere: see [`loops`](crate::loops).
    ///
    /// # Errors
    /// [`Error::NoConvergence`] names a block of a recursion that has not settled after 1,024 rounds;
    /// [`Error::StarFailed`], [`Error::FillLimit`].
    pub fn summarise<C: Composable<Block = V, Value: PartialEq>>(
        &self,
        analysis: &C,
    ) -> Result<VertexMap<V, Option<C::Value>>, Error<V>> {
        let mut summaries = Summaries::new(&self.code);
        let mut on = summaries.on::<C, Plain>(&self.graph, &self.code, analysis);
        let of_block = |block| Ok(on.of_block(block, Exit::Return)?.cloned());
        let all = self.graph.shape().vertex_ids().map(of_block).collect::<Result<_, _>>();
        Ok(VertexMap::in_order(&self.graph.numbering, all.map_err(|error| self.graph.name(error))?))
    }

    /// The facts at each block, over the paths from `main` in which each return matches its call. Going
    /// backward, the boundary is where `main` returns, and a path may also stop anywhere with `bottom`.
    ///
    /// # Errors
    /// As [`summarise`](Self::summarise); [`Error::UnknownVertex`].
    pub fn analyse<C: Composable<Block = V, Value: PartialEq>>(
        &self,
        analysis: &C,
        main: V,
    ) -> Result<Solution<V, C::Fact>, Error<V>> {
        let structure =
            Structure::new(self.graph.clone(), self.code.clone(), &[self.graph.id(main)?]);
        Composed::new(&structure).on::<Plain>(&structure, analysis).solution()
    }
}
