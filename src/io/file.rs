use std::borrow::Cow;
use std::format;
use std::prelude::rust_2024::*;

use super::attributes::{Attributes, Column};
use super::draft::Draft;
use super::error::{listed, quoted};
use super::names::{Names, nearest};
use super::numbers::{Number, parse_column};
use super::{Format, Numbers, ReadError};
use crate::dataflow::Effects;
use crate::graph::{Edge, GraphView};

/// A graph that was read from a file, with its names and attributes.
///
/// Vertices are numbered from 0 in order of appearance, and edges likewise. `&GraphFile` is a
/// [`GraphView`], whose weight functions see each edge with that index.
#[derive(Clone, Debug)]
pub struct GraphFile {
    pub(super) name: String,
    pub(super) format: Format,
    pub(super) graph: Draft,
}

impl GraphFile {
    /// The name of the file, as errors give it.
    pub fn file_name(&self) -> &str {
        &self.name
    }

    /// The format in which it was read.
    pub fn format(&self) -> Format {
        self.format
    }

    /// The name of the function, in a file of control-flow graphs.
    pub fn function(&self) -> Option<&str> {
        self.graph.function.as_deref()
    }

    /// What the reader had to guess or pass over. Show these to the user.
    pub fn warnings(&self) -> &[String] {
        &self.graph.warnings
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.graph.names.len()
    }

    /// The ends of each edge, an undirected one once.
    pub fn ends(&self) -> &[(u32, u32)] {
        &self.graph.ends
    }

    /// Whether `edge` can be taken both ways.
    pub fn is_undirected(&self, edge: usize) -> bool {
        self.graph.undirected.binary_search_by_key(&edge, |&edge| edge as usize).is_ok()
    }

    /// The index in the file of an edge that a result names. It differs from `edge.index` only in a
    /// graph with both kinds of edge, whose view lists the undirected ones again, reversed, at the end.
    pub fn edge_index(&self, edge: Edge<u32>) -> usize {
        let again = edge
            .index
            .checked_sub(self.ends().len())
            .and_then(|extra| self.graph.undirected.get(extra));
        again.map_or(edge.index, |&index| index as usize)
    }

    /// The line that gives `edge`.
    pub fn edge_line(&self, edge: usize) -> Option<usize> {
        self.graph.edge_lines.get(edge).map(|&line| line as usize)
    }

    /// The vertices at which the file's markers point, or a function's entry.
    pub fn starts(&self) -> &[u32] {
        &self.graph.starts
    }

    /// The accepting states of an automaton.
    pub fn accepting(&self) -> &[u32] {
        &self.graph.accepting
    }

    /// Whether the file says that its weights are the rates of a chain in continuous time.
    pub fn has_rates(&self) -> bool {
        self.graph.has_rates
    }

    /// What the blocks of a control-flow graph generate and kill.
    pub fn effects(&self) -> Option<&Effects<u32>> {
        self.graph.effects.as_ref()
    }

    /// The file's own id of `vertex`.
    pub fn name(&self, vertex: u32) -> Option<Cow<'_, str>> {
        self.graph.names.get(vertex)
    }

    /// The vertex with this id, or else the only one with this label.
    ///
    /// # Errors
    /// If there is none. The error gives the nearest names.
    pub fn vertex(&self, name: &str) -> Result<u32, ReadError> {
        if let Some(vertex) = self.graph.names.find(name) {
            return Ok(vertex);
        }
        let labels = (0..self.vertex_count() as u32)
            .filter_map(|vertex| Some((vertex, self.vertex_text("label", vertex)?)));
        let hint = match &self.graph.names {
            Names::Numbered { first, count } => {
                format!("the {count} vertices are numbered from {first}")
            }
            Names::Listed(names) => match labels
                .clone()
                .filter(|label| label.1 == name)
                .map(|label| label.0)
                .collect::<Vec<_>>()[..]
            {
                [only] => return Ok(only),
                [] if names.len() == 0 => "the graph is empty".into(),
                [] => format!(
                    "the nearest names are {}",
                    listed(nearest(
                        name,
                        (0..names.len() as u32)
                            .map(|vertex| names.get(vertex))
                            .chain(labels.map(|label| label.1))
                    ))
                ),
                ref several => format!(
                    "it is the label of {}",
                    listed(several.iter().map(|&vertex| names.get(vertex)))
                ),
            },
        };
        Err(self.error(None, format!("no vertex has the id {}: {hint}", quoted(name))))
    }

    /// A text attribute of an edge, such as `label`, or GraphWalker's `id`, `model` and `guard`.
    pub fn edge_text(&self, attribute: &str, edge: usize) -> Option<&str> {
        self.graph.edges.text(attribute, edge)
    }

    /// A text attribute of a vertex, such as `label`.
    pub fn vertex_text(&self, attribute: &str, vertex: u32) -> Option<&str> {
        self.graph.vertices.text(attribute, vertex as usize)
    }

    /// Whether some edge has this attribute, in any letter case.
    pub fn has_edge_attribute(&self, attribute: &str) -> bool {
        self.graph.edges.find(attribute).is_some()
    }

    /// The attributes of the edges that hold numbers, other than those for drawing.
    pub fn numeric_edge_attributes(&self) -> impl Iterator<Item = &str> {
        self.graph.edges.numeric()
    }

    /// As [`numeric_edge_attributes`](Self::numeric_edge_attributes), with those whose amounts are not
    /// plain numbers, such as `0:05` or `3 km`. An answer that uses none of them may not be the one wanted.
    pub fn edge_quantities(&self) -> impl Iterator<Item = &str> {
        self.graph.edges.quantities()
    }

    /// The attributes that [`weights`](Self::weights) chooses from. More than one is ambiguous.
    pub fn weight_attributes(&self) -> &[String] {
        &self.graph.weights
    }

    /// The columns of a table from which and to which edges lead, by header or by number from 1.
    pub fn end_columns(&self) -> Option<&[String; 2]> {
        self.graph.end_columns.as_ref()
    }

    /// The weights of the edges, where the format or a column's name says which they are. No
    /// attribute of DOT or GraphWalker counts, since `weight` means something else there.
    ///
    /// # Errors
    /// As [`edge_numbers`](Self::edge_numbers), or if several columns could be meant.
    pub fn weights(&self) -> Result<Option<Numbers>, ReadError> {
        match &self.graph.weights[..] {
            [] => Ok(None),
            [only] if self.has_edge_attribute(only) => self.edge_numbers(only).map(Some),
            [only] => self.edge_line(0).map_or(Ok(None), |line| {
                Err(self.error(
                    Some(line),
                    format!(
                        "no edge has a value for {}: give --unit for unit weights",
                        quoted(only)
                    ),
                ))
            }),
            several => Err(self.error(
                None,
                format!(
                    "the weight could be any of the columns {}: give --weight or --unit",
                    listed(several.iter().map(String::as_str))
                ),
            )),
        }
    }

    /// An attribute that every edge has, named in any letter case.
    ///
    /// # Errors
    /// If there is no such attribute, or an edge lacks it or has something other than a number.
    pub fn edge_numbers(&self, attribute: &str) -> Result<Numbers, ReadError> {
        if !self.has_edge_attribute(attribute) && !self.ends().is_empty() {
            let known = Some(listed(self.graph.edges.iter().map(|(name, _)| name)))
                .filter(|known| !known.is_empty());
            return Err(self.error(
                None,
                format!(
                    "no edge has a value for {}; the edges have {}",
                    quoted(attribute),
                    known.as_deref().unwrap_or("no attributes")
                ),
            ));
        }
        self.numbers(&self.graph.edges, attribute, &self.graph.edge_lines, self.ends().len(), None)
    }

    /// An attribute of the edges, with `default` where it is missing.
    ///
    /// # Errors
    /// If a value is not a number.
    pub fn edge_numbers_or(&self, attribute: &str, default: i64) -> Result<Numbers, ReadError> {
        self.numbers(
            &self.graph.edges,
            attribute,
            &self.graph.edge_lines,
            self.ends().len(),
            Some(default),
        )
    }

    /// An attribute of the vertices, such as `weight` or `supply`, with `default` where it is
    /// missing. `None` if no vertex has it.
    ///
    /// # Errors
    /// If a value is not a number.
    pub fn vertex_numbers_or(
        &self,
        attribute: &str,
        default: i64,
    ) -> Result<Option<Numbers>, ReadError> {
        let Draft { vertices, vertex_lines, .. } = &self.graph;
        vertices
            .find(attribute)
            .map(|_| {
                self.numbers(vertices, attribute, vertex_lines, self.vertex_count(), Some(default))
            })
            .transpose()
    }

    fn numbers(
        &self,
        attributes: &Attributes,
        name: &str,
        lines: &[u32],
        count: usize,
        default: Option<i64>,
    ) -> Result<Numbers, ReadError> {
        let cells = match attributes.find(name) {
            Some(Column::Numbers(numbers)) => return Ok(numbers.clone()),
            Some(Column::Texts(cells)) => &cells[..],
            None => &[],
        };
        let filled = attributes.filled(cells);
        let error =
            |item: usize, cause| self.error(lines.get(item).map(|&line| line as usize), cause);
        let parsed = parse_column(filled.clone().map(|cell| cell.1), self.graph.notation).map_err(
            |(index, cause)| {
                error(
                    filled.clone().nth(index).map_or(0, |cell| cell.0),
                    format!("in {}, {cause}", quoted(name)),
                )
            },
        )?;
        let mut given = filled.map(|cell| cell.0).zip(parsed).peekable();
        let number = |item| {
            let number = given
                .next_if(|cell| cell.0 == item)
                .map(|cell| cell.1)
                .or(default.map(Number::Whole));
            number
                .ok_or_else(|| error(item, format!("this edge has no value for {}", quoted(name))))
        };
        (0..count).map(number).collect()
    }

    fn error(&self, line: Option<usize>, cause: String) -> ReadError {
        match line {
            Some(line) => ReadError::at(line, cause),
            None => ReadError::new(cause),
        }
        .in_file(&self.name)
    }
}

impl GraphView for &GraphFile {
    type Vertex = u32;
    type Edge = Edge<u32>;

    fn vertices(self) -> impl Iterator<Item = u32> {
        0..self.vertex_count() as u32
    }

    fn edges(self) -> impl Iterator<Item = (u32, u32, Edge<u32>)> {
        let Draft { ends, undirected, .. } = &self.graph;
        let mixed = if self.is_directed() { &undirected[..] } else { &[] };
        let reversed = mixed
            .iter()
            .map(|&index| (index as usize, (ends[index as usize].1, ends[index as usize].0)));
        ends.iter()
            .copied()
            .enumerate()
            .chain(reversed)
            .map(|(index, (from, to))| (from, to, Edge { index, from, to, weight: () }))
    }

    fn is_directed(self) -> bool {
        self.ends().is_empty() || self.graph.undirected.len() < self.ends().len()
    }
}
