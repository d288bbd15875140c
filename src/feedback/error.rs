use alloc::vec::Vec;
use core::fmt::{self, Debug};

use crate::graph::Edge;

/// Why there is no feedback set, or why a given one is not valid.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error<V> {
    /// Nothing on this cycle may be cut. The edges are in order.
    UncuttableCycle(Vec<Edge<V>>),
    /// The set that was checked leaves this cycle. The edges are in order.
    CycleRemains(Vec<Edge<V>>),
    /// The set that was checked has an edge with this index, and the graph does not.
    UnknownEdge(usize),
    /// The graph is undirected, and feedback sets are for directed graphs.
    Undirected,
    /// The graph or a cost is not valid.
    Input(crate::Error<V>),
}

impl<V> Error<V> {
    /// The same error about other names for the vertices, such as those in a source file.
    pub fn map_vertices<W>(self, mut name: impl FnMut(V) -> W) -> Error<W> {
        let mut rename = |cycle: Vec<Edge<V>>| {
            cycle.into_iter().map(|edge| edge.map_vertices(&mut name)).collect()
        };
        match self {
            Self::UncuttableCycle(cycle) => Error::UncuttableCycle(rename(cycle)),
            Self::CycleRemains(cycle) => Error::CycleRemains(rename(cycle)),
            Self::UnknownEdge(index) => Error::UnknownEdge(index),
            Self::Undirected => Error::Undirected,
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
            Self::UncuttableCycle(cycle) => {
                write_cycle(f, "nothing may be cut on the cycle", cycle)
            }
            Self::CycleRemains(cycle) => write_cycle(f, "the set leaves the cycle", cycle),
            Self::UnknownEdge(index) => write!(f, "the graph has no edge {index}"),
            Self::Undirected => f.write_str("a feedback set needs a directed graph"),
            Self::Input(error) => fmt::Display::fmt(error, f),
        }
    }
}

fn write_cycle<V: Debug>(f: &mut fmt::Formatter<'_>, lead: &str, cycle: &[Edge<V>]) -> fmt::Result {
    const SHOWN: usize = 20;
    f.write_str(lead)?;
    cycle.iter().take(SHOWN).try_for_each(|edge| write!(f, " {:?} ->", edge.from))?;
    if cycle.len() > SHOWN {
        write!(f, " ({} more) ->", cycle.len() - SHOWN)?;
    }
    cycle.first().map_or(Ok(()), |edge| write!(f, " {:?}", edge.from))
}

impl<V: Debug> core::error::Error for Error<V> {}
