use alloc::vec::Vec;
use core::fmt::{self, Debug};

use crate::graph::Edge;
use crate::search::evidence::{rename_edges, write_list};

/// Why there is no marking, or why a marking is not valid.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error<V> {
    /// No path leads from the source to the target.
    Unreachable {
        /// The source.
        source: V,
        /// The target.
        target: V,
    },
    /// Paths lead to the target, but the edges that can be marked cannot hold a run to them.
    Unforceable {
        /// The target.
        target: V,
        /// Edges that cannot be marked, of which any valid marking would have to mark one.
        edges: Vec<Edge<V>>,
    },
    /// The marks let a run go where it can no longer reach the target.
    Escapes {
        /// The target.
        target: V,
        /// The first vertex of the run from which the marks leave no path to the target.
        stranded: V,
        /// The run, from the source to `stranded`.
        path: Vec<Edge<V>>,
    },
    /// A mark is on an edge that the graph does not have.
    UnknownEdge(Edge<V>),
    /// A mark is on an edge that cannot be marked.
    Unmarkable(Edge<V>),
    /// An edge has two marks.
    MarkedTwice(Edge<V>),
    /// The graph, a vertex or a cost is faulty.
    Input(crate::Error<V>),
}

impl<V> Error<V> {
    /// The same error about other names for the vertices, such as those in a source file.
    pub fn map_vertices<W>(self, mut name: impl FnMut(V) -> W) -> Error<W> {
        match self {
            Self::Unreachable { source, target } => {
                Error::Unreachable { source: name(source), target: name(target) }
            }
            Self::Unforceable { target, edges } => {
                Error::Unforceable { target: name(target), edges: rename_edges(edges, name) }
            }
            Self::Escapes { target, stranded, path } => Error::Escapes {
                target: name(target),
                stranded: name(stranded),
                path: rename_edges(path, name),
            },
            Self::UnknownEdge(edge) => Error::UnknownEdge(edge.map_vertices(name)),
            Self::Unmarkable(edge) => Error::Unmarkable(edge.map_vertices(name)),
            Self::MarkedTwice(edge) => Error::MarkedTwice(edge.map_vertices(name)),
            Self::Input(error) => Error::Input(error.map_vertices(name)),
        }
    }
}

impl<V> From<crate::Error<V>> for Error<V> {
    fn from(error: crate::Error<V>) -> Self {
        Self::Input(error)
    }
}

impl<V: Debug> fmt::Display for Error<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unreachable { source, target } => {
                write!(f, "the target {target:?} is unreachable from {source:?}")
            }
            Self::Unforceable { target, edges } => {
                write!(f, "a run cannot be forced to {target:?} without a mark on ")?;
                write_list(f, edges.iter(), " or ")?;
                f.write_str(", which cannot be marked")
            }
            Self::Escapes { target, stranded, path } => {
                write!(f, "the marks leave no path to {target:?} from {stranded:?}, ")?;
                if path.is_empty() {
                    return f.write_str("which is the source");
                }
                f.write_str("which a run reaches by ")?;
                write_list(f, path.iter(), ", ")
            }
            Self::UnknownEdge(edge) => write!(f, "{edge} is not in the graph"),
            Self::Unmarkable(edge) => write!(f, "{edge} cannot be marked"),
            Self::MarkedTwice(edge) => write!(f, "{edge} is marked twice"),
            Self::Input(error) => fmt::Display::fmt(error, f),
        }
    }
}

impl<V: Debug> core::error::Error for Error<V> {}
