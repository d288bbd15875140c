use alloc::string::String;
use core::fmt::{self, Debug};

use super::Edge;
use crate::algebras::{Interruption, Laws, Undefined};

/// Why a problem was refused, in terms of the caller's vertices `V`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error<V> {
    /// An argument or an edge names a vertex that the graph does not have.
    UnknownVertex(V),
    /// No edge has this index.
    UnknownEdge(usize),
    /// The graph or an elimination order lists this vertex twice.
    RepeatedVertex(V),
    /// An elimination order leaves this vertex out.
    MissingFromOrder(V),
    /// The graph is not the one that was planned for.
    DifferentGraph {
        /// The place of the first edge that differs, or `None` if the vertices do.
        edge: Option<usize>,
    },
    /// The algebra rejects the weight of an edge.
    InvalidWeight {
        /// The edge.
        edge: Edge<V>,
        /// The algebra's reason.
        cause: Undefined,
    },
    /// The algebra rejects the initial value of a vertex.
    InvalidValue {
        /// The vertex.
        vertex: V,
        /// The algebra's reason.
        cause: Undefined,
    },
    /// The paths of the query meet cycles that the algebra cannot sum.
    StarFailed {
        /// A vertex on those cycles.
        vertex: V,
        /// The algebra's reason.
        cause: Undefined,
    },
    /// Elimination would join more pairs of vertices than allowed. No tag was allocated.
    FillLimit {
        /// The limit.
        limit: usize,
    },
    /// The solver needs a law that the algebra does not declare.
    MissingLaw(Laws),
    /// Iteration was still changing the value of this vertex when it gave up.
    NoConvergence(V),
    /// The probabilities of the edges out of a vertex sum to more than 1.
    ExcessProbability(V),
    /// The same, with the sum.
    RowSum {
        /// The vertex.
        vertex: V,
        /// The sum, in decimals.
        sum: String,
    },
    /// Elimination would pass the fill limit, and iteration proved no bound on its error.
    NoErrorBound {
        /// The fill limit.
        limit: usize,
    },
    /// A matrix is singular, or so nearly that double precision cannot tell.
    Singular,
    /// A vector has the wrong number of entries.
    WrongLength {
        /// The number that it should have.
        expected: usize,
        /// The number that it has.
        found: usize,
    },
    /// The value of this vertex, or of this unknown, is out of the range of its type. Or it is past a
    /// limit that was set for its algebra, as on the size of a [`Pareto`](crate::algebras::Pareto) front.
    Overflow(V),
    /// A total, such as the cost of an answer, is out of the range of its type.
    TotalOverflow,
    /// A dataflow fact is not below the number of facts.
    UnknownFact {
        /// The fact.
        fact: usize,
        /// The number of facts.
        fact_count: usize,
    },
    /// The problem is past a limit on size.
    TooLarge {
        /// What there is too much of, as a plural noun.
        what: &'static str,
        /// The most that there may be.
        limit: usize,
    },
    /// The algebra ended the work at a [checkpoint](crate::algebras::Semiring::checkpoint).
    Interrupted(Interruption),
    /// No edge has this id of the caller's, which is given as `Debug` writes it.
    UnknownEdgeId(String),
    /// Two edges have this id of the caller's.
    RepeatedEdgeId(String),
    /// No edge joins these two vertices.
    MissingEdge {
        /// Where it would start.
        from: V,
        /// Where it would end.
        to: V,
    },
    /// A block does not have this instruction.
    UnknownInstruction {
        /// The block.
        block: V,
        /// The instruction, as `Debug` writes it.
        instruction: String,
    },
    /// This block is the entry of its function, which cannot be removed.
    EntryBlock(V),
    /// Two blocks cannot become one: they are the same, or a second edge leaves the first or enters the other.
    CannotMerge {
        /// The block that would stay.
        block: V,
        /// The block that would be appended to it.
        next: V,
    },
    /// The [method](crate::engine::Method) that was asked for cannot solve this problem, for this reason.
    UnsuitedMethod(&'static str),
    /// A loop can be entered at two vertices, so it has no one header at which to be closed.
    IrreducibleLoop {
        /// The entry that a depth-first search finds first.
        header: V,
        /// Another entry.
        side_entry: V,
    },
}

impl<V> Error<V> {
    /// The same error about other names for the vertices, such as those in a source file.
    pub fn map_vertices<W>(self, mut name: impl FnMut(V) -> W) -> Error<W> {
        match self {
            Self::UnknownVertex(vertex) => Error::UnknownVertex(name(vertex)),
            Self::UnknownEdge(index) => Error::UnknownEdge(index),
            Self::RepeatedVertex(vertex) => Error::RepeatedVertex(name(vertex)),
            Self::MissingFromOrder(vertex) => Error::MissingFromOrder(name(vertex)),
            Self::DifferentGraph { edge } => Error::DifferentGraph { edge },
            Self::InvalidWeight { edge, cause } => {
                Error::InvalidWeight { edge: edge.map_vertices(name), cause }
            }
            Self::InvalidValue { vertex, cause } => {
                Error::InvalidValue { vertex: name(vertex), cause }
            }
            Self::StarFailed { vertex, cause } => Error::StarFailed { vertex: name(vertex), cause },
            Self::FillLimit { limit } => Error::FillLimit { limit },
            Self::MissingLaw(laws) => Error::MissingLaw(laws),
            Self::NoConvergence(vertex) => Error::NoConvergence(name(vertex)),
            Self::ExcessProbability(vertex) => Error::ExcessProbability(name(vertex)),
            Self::RowSum { vertex, sum } => Error::RowSum { vertex: name(vertex), sum },
            Self::NoErrorBound { limit } => Error::NoErrorBound { limit },
            Self::Singular => Error::Singular,
            Self::WrongLength { expected, found } => Error::WrongLength { expected, found },
            Self::Overflow(vertex) => Error::Overflow(name(vertex)),
            Self::TotalOverflow => Error::TotalOverflow,
            Self::UnknownFact { fact, fact_count } => Error::UnknownFact { fact, fact_count },
            Self::TooLarge { what, limit } => Error::TooLarge { what, limit },
            Self::Interrupted(cause) => Error::Interrupted(cause),
            Self::UnknownEdgeId(id) => Error::UnknownEdgeId(id),
            Self::RepeatedEdgeId(id) => Error::RepeatedEdgeId(id),
            Self::MissingEdge { from, to } => Error::MissingEdge { from: name(from), to: name(to) },
            Self::UnknownInstruction { block, instruction } => {
                Error::UnknownInstruction { block: name(block), instruction }
            }
            Self::EntryBlock(block) => Error::EntryBlock(name(block)),
            Self::CannotMerge { block, next } => {
                Error::CannotMerge { block: name(block), next: name(next) }
            }
            Self::UnsuitedMethod(reason) => Error::UnsuitedMethod(reason),
            Self::IrreducibleLoop { header, side_entry } => {
                Error::IrreducibleLoop { header: name(header), side_entry: name(side_entry) }
            }
        }
    }
}

impl<V> From<Interruption> for Error<V> {
    fn from(cause: Interruption) -> Self {
        Self::Interrupted(cause)
    }
}

impl<V: Debug> fmt::Display for Error<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::UnknownVertex(vertex) => write!(f, "vertex {vertex:?} is not in the graph"),
            Self::UnknownEdge(index) => write!(f, "edge {index} is not in the graph"),
            Self::RepeatedVertex(vertex) => write!(f, "vertex {vertex:?} is listed twice"),
            Self::MissingFromOrder(vertex) => {
                write!(f, "the elimination order leaves out vertex {vertex:?}")
            }
            Self::DifferentGraph { edge: None } => {
                f.write_str("this is not the graph that was planned for: its vertices differ")
            }
            Self::DifferentGraph { edge: Some(index) } => {
                write!(f, "this is not the graph that was planned for: edge {index} differs")
            }
            Self::InvalidWeight { edge, cause } => {
                write!(f, "{edge} has an invalid weight: {cause}")
            }
            Self::InvalidValue { vertex, cause } => {
                write!(f, "vertex {vertex:?} has an invalid value: {cause}")
            }
            Self::StarFailed { vertex, cause } => {
                write!(f, "the cycles through vertex {vertex:?} cannot be summed: {cause}")
            }
            Self::FillLimit { limit } => write!(
                f,
                "elimination would join more than {limit} pairs of vertices, which is the fill limit"
            ),
            Self::MissingLaw(laws) => {
                write!(f, "the solver needs an algebra that declares the laws {laws:?}")
            }
            Self::NoConvergence(vertex) => {
                write!(
                    f,
                    "the value of vertex {vertex:?} does not settle under iteration; \
                     values that rise without end need a star, or `analyse_with_widening`"
                )
            }
            Self::ExcessProbability(vertex) => {
                write!(f, "the probabilities out of vertex {vertex:?} sum to more than 1")
            }
            Self::RowSum { vertex, sum } => {
                write!(f, "the probabilities out of vertex {vertex:?} sum to more than 1: to {sum}")
            }
            Self::NoErrorBound { limit } => write!(
                f,
                "elimination would join more than {limit} pairs, and iteration could not bound its error"
            ),
            Self::Singular => f.write_str("the matrix is singular to working precision"),
            Self::WrongLength { expected, found } => {
                write!(f, "the vector has {found} entries, and should have {expected}")
            }
            Self::Overflow(vertex) => {
                write!(
                    f,
                    "the value of vertex {vertex:?} is out of the range of its type, \
                     or past a limit on its size"
                )
            }
            Self::TotalOverflow => f.write_str("a total is out of the range of its type"),
            Self::UnknownFact { fact, fact_count } => {
                write!(f, "fact {fact} is out of range: there are {fact_count} facts")
            }
            Self::TooLarge { what, limit } => write!(f, "too many {what}: the limit is {limit}"),
            Self::Interrupted(cause) => write!(f, "the algebra ended the work: {cause}"),
            Self::UnknownEdgeId(id) => write!(f, "edge {id} is not in the graph"),
            Self::RepeatedEdgeId(id) => write!(f, "two edges have the id {id}"),
            Self::MissingEdge { from, to } => write!(f, "no edge leads from {from:?} to {to:?}"),
            Self::UnknownInstruction { block, instruction } => {
                write!(f, "block {block:?} has no instruction {instruction}")
            }
            Self::EntryBlock(block) => {
                write!(f, "block {block:?} is the entry, and cannot be removed")
            }
            Self::CannotMerge { block, next } => write!(
                f,
                "block {next:?} cannot be merged into {block:?}: they must differ, and be joined by the \
                 only edge out of {block:?} and into {next:?}"
            ),
            Self::UnsuitedMethod(reason) => write!(f, "the method does not suit: {reason}"),
            Self::IrreducibleLoop { header, side_entry } => write!(
                f,
                "the loop of {header:?} is irreducible: it can also be entered at {side_entry:?}"
            ),
        }
    }
}

impl<V: Debug> core::error::Error for Error<V> {}
