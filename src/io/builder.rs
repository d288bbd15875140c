//! A graph with names and fields that is made in memory.

use std::prelude::rust_2024::*;

use super::attributes::Attributes;
use super::draft::Draft;
use super::numbers::Notation;
use super::{DecimalMark, Format, GraphFile, ReadError, memory};
use crate::support::MAX_IDS;

/// The value of a field.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value<'a> {
    /// Text, which may spell a number.
    Text(&'a str),
    /// A whole number, which stays exact.
    Whole(i64),
    /// A float. NaN is a missing value.
    Real(f64),
}

impl<'a> From<&'a str> for Value<'a> {
    fn from(text: &'a str) -> Self {
        Self::Text(text)
    }
}

impl From<i64> for Value<'_> {
    fn from(whole: i64) -> Self {
        Self::Whole(whole)
    }
}

impl From<f64> for Value<'_> {
    fn from(real: f64) -> Self {
        Self::Real(real)
    }
}

/// Makes a [`GraphFile`] without a file. Its fields get their parts just as those of a file do.
///
/// ```
/// use semipath::io::{GraphBuilder, Numbers};
///
/// let mut roads = GraphBuilder::new("roads");
/// roads.edge("Bonn", "Köln", &[("distance", 27.5.into()), ("name", "A555".into())])?;
/// let roads = roads.build()?;
/// assert_eq!(roads.weights()?, Some(Numbers::Real(vec![27.5])));
/// assert_eq!(roads.edge_text("label", 0), Some("A555"));
/// # Ok::<(), semipath::io::ReadError>(())
/// ```
#[derive(Clone, Debug)]
pub struct GraphBuilder {
    name: String,
    /// A step that fails may leave the draft half changed, so its error takes the draft's place.
    draft: Result<Draft, ReadError>,
    /// The vertices, edges and values that have been offered.
    items: usize,
}

impl GraphBuilder {
    /// An empty graph. Errors give `name` where they would give that of a file.
    pub fn new(name: &str) -> Self {
        let notation = Notation::Given(DecimalMark::Point);
        Self { name: name.into(), draft: Ok(Draft { notation, ..Draft::new() }), items: 0 }
    }

    /// Adds a vertex unless it is there, sets these fields of it, and returns its number.
    ///
    /// # Errors
    /// If memory or numbers have run out, now or in an earlier call.
    pub fn vertex(&mut self, name: &str, fields: &[(&str, Value)]) -> Result<u32, ReadError> {
        self.step(fields, |draft| {
            let vertex = draft.vertex(name, NO_LINE).0;
            set(&mut draft.vertices, vertex as usize, fields);
            vertex
        })
    }

    /// Adds an edge, with those of its ends that are new, and returns its index.
    ///
    /// # Errors
    /// As [`vertex`](Self::vertex).
    pub fn edge(
        &mut self,
        from: &str,
        to: &str,
        fields: &[(&str, Value)],
    ) -> Result<usize, ReadError> {
        self.join([from, to], false, fields)
    }

    /// As [`edge`](Self::edge), for one that can be taken both ways.
    ///
    /// # Errors
    /// As [`vertex`](Self::vertex).
    pub fn undirected_edge(
        &mut self,
        one: &str,
        other: &str,
        fields: &[(&str, Value)],
    ) -> Result<usize, ReadError> {
        self.join([one, other], true, fields)
    }

    /// The graph. The fields `is_start` and `is_final` of its vertices, if they are `true` or 1, mark the starts
    /// and the accepting states.
    ///
    /// # Errors
    /// As [`vertex`](Self::vertex).
    pub fn build(self) -> Result<GraphFile, ReadError> {
        let draft = self.draft?;
        memory::guarded(|| Ok(GraphFile::new(&self.name, Format::Memory, draft)))
            .map_err(|error| error.in_file(&self.name))
    }

    fn join(
        &mut self,
        ends: [&str; 2],
        is_undirected: bool,
        fields: &[(&str, Value)],
    ) -> Result<usize, ReadError> {
        self.step(fields, |draft| {
            let edge = draft.join(ends, is_undirected, NO_LINE);
            set(&mut draft.edges, edge, fields);
            edge
        })
    }

    fn step<T>(
        &mut self,
        fields: &[(&str, Value)],
        change: impl FnOnce(&mut Draft) -> T,
    ) -> Result<T, ReadError> {
        let draft = self.draft.as_mut().map_err(|error| error.clone())?;
        self.items = self.items.saturating_add(2 + fields.len());
        let outcome = if self.items > MAX_IDS {
            Err(ReadError::new("there are too many vertices, edges and values"))
        } else {
            memory::guarded(|| Ok(change(draft)))
        };
        let outcome = outcome.map_err(|error| error.in_file(&self.name));
        if let Err(error) = &outcome {
            self.draft = Err(error.clone());
        }
        outcome
    }
}

const NO_LINE: usize = 0;

fn set(attributes: &mut Attributes, item: usize, fields: &[(&str, Value)]) {
    for &(name, value) in fields {
        match value {
            Value::Text(text) => attributes.set_text(item, name, text),
            Value::Whole(whole) => attributes.set_text(item, name, &whole.to_string()),
            // These are the fewest digits that read back as the same float.
            Value::Real(real) => attributes.set_text(item, name, &std::format!("{real:?}")),
        }
    }
}
