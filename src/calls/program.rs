//! How a user describes a program.

use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt;

use super::code::Code;
use super::structure::Structure;
use crate::algebras::Undefined;
use crate::graph::{Error, GraphView, Indexed, Vertex};

/// A way in which a function ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Exit {
    /// The caller goes on along the edges out of its call.
    Return,
    /// The caller goes on at the handler of its call. If that has none, the caller throws too.
    Throw,
    /// The run ends.
    Abort,
}

impl Exit {
    pub(super) const ALL: [Self; 3] = [Self::Return, Self::Throw, Self::Abort];
    /// Those after which a caller goes on. No fact comes back from an abort.
    pub(super) const CONTINUED: [Self; 2] = [Self::Return, Self::Throw];
}

/// What a call may call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Callee<V> {
    /// The function with this entry block.
    Body(V),
    /// A function without a body, which ends in this way. List it once for each way in which it can.
    External(Exit),
}

/// How a block ends.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Role<V> {
    /// It goes on along its edges. If it has none it aborts.
    Plain,
    /// It ends its function. If it has edges it may go on along them instead.
    Exit(Exit),
    /// It calls. If it has no edge for a return, the run aborts when the callee returns.
    Call {
        /// It calls one of these. If there is none it calls an external function that returns.
        callees: Vec<Callee<V>>,
        /// The successor that is taken if the callee throws, and only then.
        handler: Option<V>,
    },
}

impl<V> Role<V> {
    /// A call, without a handler, of one of the functions with these entry blocks.
    pub fn calling(entries: impl IntoIterator<Item = V>) -> Self {
        Self::Call { callees: entries.into_iter().map(Callee::Body).collect(), handler: None }
    }
}

/// A call of one function that has a body.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Call<V> {
    /// The block that calls.
    pub site: V,
    /// The entry block of the function that is called.
    pub callee: V,
}

/// The blocks of all the functions of a program, with the calls among them. A function is known by its entry block.
///
/// It borrows nothing, and cloning is O(1). The [module](super) says what can be solved on it.
#[derive(Clone)]
pub struct Program<V>(pub(super) Arc<Structure<V>>);

impl<V: Vertex> Program<V> {
    /// `graph` has the jumps within the functions, and `roots` are the entries at which a run can start. It finds
    /// how each function can end and which blocks are reached, in about O(n + m).
    ///
    /// # Errors
    /// [`Error::UnknownVertex`]; [`Error::MissingEdge`] for a handler that is no successor of its call;
    /// [`Error::InvalidValue`] for a block that lies in two functions; [`Error::TooLarge`].
    pub fn new(
        graph: impl GraphView<Vertex = V>,
        roots: impl IntoIterator<Item = V>,
        role: impl FnMut(V) -> Role<V>,
    ) -> Result<Self, Error<V>> {
        let graph = Indexed::new(graph)?;
        let roots: Vec<_> =
            roots.into_iter().map(|root| graph.id(root)).collect::<Result<_, _>>()?;
        let code = Code::new(&graph, role, Exit::Abort)?;
        let structure = Structure::new(graph, code, &roots);
        if let Some(shared) = structure.functions.shared_block {
            let cause = Undefined::new("the block lies in two functions");
            return Err(Error::InvalidValue { vertex: structure.graph.vertex(shared), cause });
        }
        Ok(Self(Arc::new(structure)))
    }

    /// Whether a run enters `block`.
    ///
    /// # Errors
    /// [`Error::UnknownVertex`].
    pub fn is_reached(&self, block: V) -> Result<bool, Error<V>> {
        Ok(self.0.functions.is_reached[self.0.graph.id(block)?])
    }

    /// Whether the function can end by `exit` once it has entered `block`, which may be its entry.
    ///
    /// # Errors
    /// [`Error::UnknownVertex`].
    pub fn can_end(&self, block: V, exit: Exit) -> Result<bool, Error<V>> {
        Ok(self.0.functions.code.exits[self.0.graph.id(block)?].contains(exit))
    }
}

impl<V> fmt::Debug for Program<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Program")
            .field("blocks", &self.0.functions.is_reached.len())
            .field("functions", &self.0.functions.calls.len())
            .finish()
    }
}
