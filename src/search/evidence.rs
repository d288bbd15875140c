//! Edges and vertices in the messages of errors.

use alloc::vec::Vec;
use core::fmt::{self, Display};

use crate::graph::Edge;

/// The most items that a message spells out.
const SHOWN: usize = 12;

pub(crate) fn rename_edges<V, W>(
    edges: Vec<Edge<V>>,
    mut name: impl FnMut(V) -> W,
) -> Vec<Edge<W>> {
    edges.into_iter().map(|edge| edge.map_vertices(&mut name)).collect()
}

/// Writes the first few items, and how many more there are.
#[cfg(any(feature = "flow", feature = "marking"))]
pub(crate) fn write_list(
    f: &mut fmt::Formatter<'_>,
    mut items: impl Iterator<Item: Display>,
    separator: &str,
) -> fmt::Result {
    for (place, item) in items.by_ref().take(SHOWN).enumerate() {
        write!(f, "{}{item}", if place == 0 { "" } else { separator })?;
    }
    match items.count() {
        0 => Ok(()),
        rest => write!(f, "{separator}{rest} more"),
    }
}

/// Shows consecutive edges as `a -> b -> c`.
#[cfg(any(feature = "feedback", feature = "deletion"))]
pub(crate) struct Walk<'a, V>(pub(crate) &'a [Edge<V>]);

#[cfg(any(feature = "feedback", feature = "deletion"))]
impl<V: fmt::Debug> Display for Walk<'_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().take(SHOWN).try_for_each(|edge| write!(f, "{:?} -> ", edge.from))?;
        match self.0.last() {
            Some(last) if self.0.len() > SHOWN => {
                write!(f, "... -> {:?} ({} edges)", last.to, self.0.len())
            }
            Some(last) => write!(f, "{:?}", last.to),
            None => Ok(()),
        }
    }
}
