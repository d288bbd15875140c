//! A graph that was read, and the translation between its names and the library's numbers.

mod advice;
mod open_edges;
mod usage;

use std::borrow::Cow;
use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::fmt;

use semipath::Error;
use semipath::graph::{Edge, GraphView};
use semipath::io::{GraphFile, Numbers, Warning};

pub use self::advice::advised;
pub use self::open_edges::OpenEdges;
pub use self::usage::Use;
use crate::failure::Failure;
use crate::options::{Common, Style};
use crate::output::{self, Json, progress};

/// Longer labels are descriptions, not names.
const LONGEST_LABEL: usize = 60;

pub struct Input {
    pub file: GraphFile,
    pub options: Common,
    labels_are_names: OnceCell<bool>,
}

/// A vertex in a message. It prints in quotes.
#[derive(Clone)]
pub struct Name(String);

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\"{}\"", self.0)
    }
}

impl Input {
    pub fn read(options: &Common) -> Result<Self, Failure> {
        progress::show("reading".into());
        Ok(Self::new(options.reader().read(&options.file)?, options))
    }

    /// Every function of the file.
    pub fn read_all(options: &Common) -> Result<Vec<Self>, Failure> {
        progress::show("reading".into());
        Ok(options
            .reader()
            .read_all(&options.file)?
            .into_iter()
            .map(|file| Self::new(file, options))
            .collect())
    }

    fn new(file: GraphFile, options: &Common) -> Self {
        let input = Self { file, options: options.clone(), labels_are_names: OnceCell::new() };
        for Warning { text, settings, .. } in input.file.doubts().iter().take(10) {
            input.warn(&advised(text, settings));
        }
        progress::show("solving".into());
        input
    }

    pub fn style(&self) -> Style {
        self.options.style()
    }

    pub fn warn(&self, warning: &str) {
        output::message(&format!("warning: {}: {warning}", self.file.file_name()));
    }

    /// Bad input, named with the file and, if it is about an edge, with that edge's line.
    pub fn refuse(&self, edge: Option<usize>, cause: impl fmt::Display) -> Failure {
        let line = edge
            .and_then(|edge| self.file.edge_line(edge))
            .map_or(String::new(), |line| format!(":{line}"));
        Failure::Refused(format!("{}{line}: {cause}", self.file.file_name()))
    }

    /// An error of the library, in the file's own names.
    pub fn explain(&self, error: Error<u32>) -> Failure {
        let edge = if let Error::InvalidWeight { edge, .. } = error {
            Some(self.file.edge_index(edge))
        } else {
            None
        };
        match error.map_vertices(|vertex| self.name(vertex)) {
            error @ (Error::Singular | Error::StarFailed { .. }) => {
                Failure::NoAnswer(error.to_string())
            }
            error => self.refuse(edge, error),
        }
    }

    /// The weights that the options or the file give, if any.
    pub fn given_weights(&self) -> Result<Option<Numbers>, Failure> {
        if self.options.unit {
            return Ok(None);
        }
        if let Some(name) = &self.options.weight {
            return Ok(Some(self.file.edge_numbers(name)?));
        }
        Ok(self.file.weights()?)
    }

    /// The attribute that `--weight` names, or else those that the file offers.
    pub fn weight_attributes(&self) -> impl Iterator<Item = &str> + Clone {
        let chosen = self.options.weight.as_ref().map(std::slice::from_ref);
        chosen.unwrap_or(self.file.weight_attributes()).iter().map(String::as_str)
    }

    /// A weight for each edge: 1 where none are given.
    pub fn weights(&self) -> Result<Numbers, Failure> {
        Ok(self.given_weights()?.unwrap_or_else(|| Numbers::Whole(vec![1; self.file.ends().len()])))
    }

    /// A cost for each vertex: 1 unless the file gives it a weight, in `attribute` if that is named.
    pub fn vertex_weights(&self, attribute: Option<&str>) -> Result<Numbers, Failure> {
        if let Some(name) = attribute {
            let weights = self.file.vertex_numbers_or(name, 1)?;
            return weights.ok_or_else(|| self.refuse(None, format!("no vertex has {name:?}")));
        }
        for name in ["weight", "cost"].into_iter().filter(|_| !self.options.unit) {
            if let Some(weights) = self.file.vertex_numbers_or(name, 1)? {
                return Ok(weights);
            }
        }
        Ok(Numbers::Whole(vec![1; self.file.vertex_count()]))
    }

    /// A generator matrix has minus the sum of the other rates of each row on its diagonal, which is no transition.
    pub fn without_diagonal(&self, mut rates: Vec<f64>) -> Result<Vec<f64>, Failure> {
        /// Printed rates are rounded.
        const TOLERANCE: f64 = 1e-3;
        let mut outflow = vec![0.0; self.file.vertex_count()];
        for (edge, &(from, to)) in self.file.ends().iter().enumerate().filter(|it| it.1.0 != it.1.1)
        {
            outflow[from as usize] += rates[edge];
            if self.file.is_undirected(edge) {
                outflow[to as usize] += rates[edge];
            }
        }
        for (edge, &(from, to)) in self.file.ends().iter().enumerate() {
            let (rate, sum) = (rates[edge], outflow[from as usize]);
            if from != to || rate >= 0.0 {
                continue;
            }
            if (rate + sum).abs() > TOLERANCE * sum {
                let cause = format!(
                    "the diagonal of a generator has minus the sum of its row, which is {sum}, and not {rate}"
                );
                return Err(self.refuse(Some(edge), cause));
            }
            rates[edge] = 0.0;
        }
        Ok(rates)
    }

    /// The vertex of `--from`, or else all the marked starts, or else the default.
    pub fn starts(&self, from: Option<&str>) -> Result<Vec<u32>, Failure> {
        match self.file.starts() {
            marked @ [_, ..] if from.is_none() => Ok(marked.into()),
            _ => Ok(vec![self.start(from)?]),
        }
    }

    pub fn vertex(&self, name: &str) -> Result<u32, Failure> {
        Ok(self.file.vertex(name)?)
    }

    /// The vertices of an option such as `--to V,…`. A name that has a comma is taken whole.
    pub fn vertices(&self, lists: &[String]) -> Result<Vec<u32>, Failure> {
        let mut vertices = Vec::new();
        for list in lists {
            match self.file.vertex(list) {
                Ok(vertex) => vertices.push(vertex),
                Err(_) => vertices.extend(
                    list.split(',')
                        .map(|name| self.vertex(name.trim()))
                        .collect::<Result<Vec<_>, _>>()?,
                ),
            }
        }
        Ok(vertices)
    }

    /// A marker's target, or else the only vertex without in-edges.
    pub fn default_start(&self) -> Option<u32> {
        if let [only] = *self.candidate_starts() { Some(only) } else { None }
    }

    /// The vertex of `--from`, or the default.
    pub fn start(&self, from: Option<&str>) -> Result<u32, Failure> {
        if let Some(name) = from {
            return self.vertex(name);
        }
        match *self.candidate_starts() {
            [only] => Ok(only),
            [] => Err(self
                .refuse(None, "no start is marked and no vertex is without in-edges: give --from")),
            ref several => {
                let names: Vec<_> = several
                    .iter()
                    .take(3)
                    .map(|&vertex| format!("{:?}", self.name(vertex)))
                    .collect();
                Err(self.refuse(
                    None,
                    format!(
                        "{} vertices could be the start, such as {}: give --from",
                        several.len(),
                        names.join(", ")
                    ),
                ))
            }
        }
    }

    fn candidate_starts(&self) -> Cow<'_, [u32]> {
        if !self.file.starts().is_empty() {
            return self.file.starts().into();
        }
        let mut is_entered = vec![false; self.file.vertex_count()];
        for (from, to, _) in self.file.edges() {
            is_entered[to as usize] = true;
            is_entered[from as usize] |= !self.file.is_directed();
        }
        self.file.vertices().filter(|&vertex| !is_entered[vertex as usize]).collect()
    }

    /// The file's id of a vertex, as JSON and DOT give it.
    pub fn id(&self, vertex: u32) -> Cow<'_, str> {
        self.file.name(vertex).unwrap_or_default()
    }

    /// A vertex for a person: its label if those tell the vertices apart, and otherwise its id.
    pub fn shown(&self, vertex: u32) -> Cow<'_, str> {
        let labelled = |vertex| {
            self.file
                .vertex_text("label", vertex)
                .filter(|label| !label.is_empty())
                .map_or_else(|| self.id(vertex), Cow::from)
        };
        let labels_are_names = self.labels_are_names.get_or_init(|| {
            let mut seen = BTreeSet::new();
            let has_labels =
                self.file.vertices().any(|vertex| self.file.vertex_text("label", vertex).is_some());
            has_labels
                && self
                    .file
                    .vertices()
                    .map(labelled)
                    .all(|label| label.chars().count() <= LONGEST_LABEL && seen.insert(label))
        });
        match self.file.vertex_text("label", vertex) {
            _ if *labels_are_names => labelled(vertex),
            Some(label)
                if (1..=LONGEST_LABEL).contains(&label.len()) && label != self.id(vertex) =>
            {
                format!("{label} ({})", self.id(vertex)).into()
            }
            _ => self.id(vertex),
        }
    }

    /// For an error's `map_vertices`.
    pub fn name(&self, vertex: u32) -> Name {
        Name(self.shown(vertex).into())
    }

    pub fn label(&self, edge: Edge<u32>) -> Option<&str> {
        self.file.edge_text("label", self.file.edge_index(edge)).filter(|label| !label.is_empty())
    }

    pub fn vertex_json(&self, vertex: u32) -> Json {
        Json::Text(self.id(vertex).into())
    }
}
