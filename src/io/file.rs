use std::borrow::Cow;
use std::format;
use std::prelude::rust_2024::*;

use super::attributes::Column;
use super::draft::Draft;
use super::error::{listed, quoted};
use super::names::{Names, nearest};
use super::numbers::{Huge, Number, is_missing, parse_column};
use super::parts::{self, Parts};
use super::{Field, Format, Numbers, Owner, Part, ReadError, Setting, Warning, memory};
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
    parts: Parts,
    warnings: Vec<String>,
}

impl GraphFile {
    /// Every graph comes through here, from a reader or from memory.
    pub(super) fn new(name: &str, format: Format, mut graph: Draft) -> Self {
        let parts = parts::assign(&mut graph);
        for marked in [&mut graph.starts, &mut graph.accepting] {
            marked.sort_unstable();
            marked.dedup();
        }
        let warnings = graph.warnings.iter().map(|warning| warning.text.clone()).collect();
        Self { name: name.into(), format, graph, parts, warnings }
    }

    pub(super) fn set_starts(&mut self, mut starts: Vec<u32>) {
        starts.sort_unstable();
        starts.dedup();
        self.graph.starts = starts;
    }

    pub(super) fn warn(&mut self, text: String) {
        self.graph.warn(&text, &[]);
        self.warnings.push(text);
    }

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
        &self.warnings
    }

    /// The same, each with the settings that would say otherwise.
    pub fn doubts(&self) -> &[Warning] {
        &self.graph.warnings
    }

    /// Every field that has a value, with its part.
    pub fn fields(&self) -> &[Field] {
        &self.parts.fields
    }

    /// What the file has that by its format is no part of the graph, such as invisible edges: each kind, with a count.
    pub fn left_out(&self) -> &[(String, usize)] {
        &self.graph.left_out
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
        line_of(&self.graph.edge_lines, edge)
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
        self.edge_data()
            .filter(|field| self.graph.edges.holds_numbers(&field.name))
            .map(|field| &*field.name)
    }

    /// As [`numeric_edge_attributes`](Self::numeric_edge_attributes), with those whose amounts are not
    /// plain numbers, such as `0:05` or `3 km`. An answer that uses none of them may not be the one wanted.
    pub fn edge_quantities(&self) -> impl Iterator<Item = &str> {
        let edges = &self.graph.edges;
        let holds_amounts = |field: &&Field| match field.part {
            Part::Label => edges.holds_numbers(&field.name),
            _ => edges.holds_amounts(&field.name),
        };
        self.edge_data().filter(holds_amounts).map(|field| &*field.name)
    }

    fn edge_data(&self) -> impl Iterator<Item = &Field> {
        let fields = self.fields().iter().filter(|field| field.owner == Owner::Edges);
        fields.filter(|field| !matches!(field.part, Part::Structure | Part::Drawing))
    }

    /// The attributes that [`weights`](Self::weights) chooses from. More than one is ambiguous.
    pub fn weight_attributes(&self) -> &[String] {
        &self.parts.weights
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
        let unsettled = |line, cause| Err(self.error(line, cause).settled_by(&[Setting::Weight]));
        match self.weight_attributes() {
            [] => Ok(None),
            [only] if self.has_edge_attribute(only) => self.edge_numbers(only).map(Some),
            [_] if self.ends().is_empty() => Ok(None),
            [only] => {
                unsettled(self.edge_line(0), format!("no edge has a value for {}", quoted(only)))
            }
            several => {
                let names = listed(several.iter().map(String::as_str));
                unsettled(None, format!("the weight could be any of {names}"))
            }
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
        self.numbers(Owner::Edges, attribute, None)
    }

    /// An attribute of the edges, with `default` where it is missing, blank, `NA` or `NaN`.
    ///
    /// # Errors
    /// If a value is not a number.
    pub fn edge_numbers_or(&self, attribute: &str, default: i64) -> Result<Numbers, ReadError> {
        self.numbers(Owner::Edges, attribute, Some(default))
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
        if self.graph.vertices.find(attribute).is_none() {
            return Ok(None);
        }
        self.numbers(Owner::Vertices, attribute, Some(default)).map(Some)
    }

    fn numbers(
        &self,
        owner: Owner,
        name: &str,
        default: Option<i64>,
    ) -> Result<Numbers, ReadError> {
        memory::guarded(|| self.parse_numbers(owner, name, default))
            .map_err(|error| error.in_file(&self.name))
    }

    fn parse_numbers(
        &self,
        owner: Owner,
        name: &str,
        default: Option<i64>,
    ) -> Result<Numbers, ReadError> {
        let attributes = self.graph.attributes(owner);
        if let Some(Column::Numbers(numbers)) = attributes.find(name) {
            return Ok(numbers.copy());
        }
        let name = attributes.resolve(name).unwrap_or(name);
        let (lines, count, noun) = match owner {
            Owner::Edges => (&self.graph.edge_lines, self.ends().len(), "edge"),
            Owner::Vertices => (&self.graph.vertex_lines, self.vertex_count(), "vertex"),
        };
        let error = |item: usize, cause: String| match line_of(lines, item) {
            Some(line) => ReadError::at(line, cause),
            None => ReadError::new(format!("at {noun} {item}: {cause}")),
        };
        let is_bound = |it: &Field| it.owner == owner && it.name == name && it.part == Part::Upper;
        let huge = if self.fields().iter().any(is_bound) { Huge::Infinite } else { Huge::Refuse };
        let cells = attributes.cells(name).filter(|(_, text)| !is_missing(text));
        let parsed = parse_column(cells.clone().map(|cell| cell.1), self.graph.notation, huge);
        let parsed = parsed.map_err(|(index, fault)| {
            let item = cells.clone().nth(index).map_or(0, |cell| cell.0);
            error(item, format!("in {}, {}", quoted(name), fault.cause()))
                .settled_by(fault.settings())
        })?;

        let mut given = cells.map(|cell| cell.0).zip(parsed).peekable();
        let mut numbers = Numbers::with_capacity(count);
        for item in 0..count {
            let number = given.next_if(|cell| cell.0 == item).map(|cell| cell.1);
            let Some(number) = number.or(default.map(Number::Whole)) else {
                let mut cause = format!("this edge has no value for {}", quoted(name));
                if let Some(text) = attributes.text(name, item).filter(|text| !text.is_empty()) {
                    cause += &format!(": {} is not a number", quoted(text));
                }
                return Err(error(item, cause));
            };
            numbers.push(number);
        }
        Ok(numbers)
    }

    fn error(&self, line: Option<usize>, cause: String) -> ReadError {
        match line {
            Some(line) => ReadError::at(line, cause),
            None => ReadError::new(cause),
        }
        .in_file(&self.name)
    }
}

/// What was made in memory has no line.
fn line_of(lines: &[u32], item: usize) -> Option<usize> {
    lines.get(item).filter(|&&line| line > 0).map(|&line| line as usize)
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
