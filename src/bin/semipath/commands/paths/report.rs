use semipath::graph::Edge;
use semipath::io::Numbers;

use crate::failure::Failure;
use crate::input::Input;
use crate::options::Style;
use crate::output::{self, Json, Picture, Stream, Table, Tone, counted, number_at};

pub struct Answer {
    /// By vertex; `Json::Null` where there is no path.
    pub values: Vec<Json>,
    /// The path to the target, or for a picture without one, the tree of best paths.
    pub path: Vec<Edge<u32>>,
    pub cycle: Vec<Edge<u32>>,
}

pub struct Report<'a> {
    pub input: &'a Input,
    pub source: u32,
    pub target: Option<u32>,
    pub quantity: &'static str,
    pub weights: Option<Numbers>,
    pub answer: Answer,
}

impl Report<'_> {
    pub fn print(&self) -> Result<(), Failure> {
        let Self { input, answer: Answer { values, path, cycle }, .. } = self;
        match (input.style(), self.target) {
            (Style::Dot, _) => self.draw(),
            (Style::Json, None) => {
                let values =
                    self.reached().map(|(vertex, value)| (input.id(vertex), value.clone().into()));
                let from = Stream::vertex(input, self.source);
                Stream::object([("from", from), ("values", Stream::object(values))]).print()
            }
            (Style::Json, Some(target)) => {
                let mut fields = vec![
                    ("from", Stream::vertex(input, self.source)),
                    ("to", Stream::vertex(input, target)),
                    ("value", values[target as usize].clone().into()),
                    ("path", Stream::edges(input, path)),
                ];
                if !cycle.is_empty() {
                    fields.push(("cycle", Stream::edges(input, cycle)));
                }
                Stream::object(fields).print()
            }
            (Style::Text, None) => {
                output::line(&self.title())?;
                let reached = self.reached().map(|(vertex, _)| vertex);
                let value = |vertex| values[vertex as usize].clone();
                Table::print_vertices(input, reached, self.quantity, value)
            }
            (Style::Text, Some(_)) => {
                output::line(&self.title())?;
                self.print_edges(path)?;
                if !cycle.is_empty() {
                    output::line("this cycle is on the way:")?;
                }
                self.print_edges(cycle)
            }
        }
    }

    fn reached(&self) -> impl Iterator<Item = (u32, &Json)> + Clone {
        (0..).zip(&self.answer.values).filter(|(_, value)| **value != Json::Null)
    }

    fn title(&self) -> String {
        let source = self.input.shown(self.source);
        let Some(target) = self.target else {
            return format!(
                "{source} reaches {} of {}",
                self.reached().count(),
                counted(self.answer.values.len(), "vertex", "vertices")
            );
        };
        match (&self.answer.values[target as usize], self.input.shown(target)) {
            (Json::Null, target) => format!("{source} does not reach {target}"),
            (Json::Bool(_), target) => format!("{source} reaches {target}"),
            (value, target) => format!("{} from {source} to {target}: {value}", self.quantity),
        }
    }

    fn weight(&self, edge: usize) -> String {
        self.weights
            .as_ref()
            .map_or_else(String::new, |weights| number_at(weights, edge).to_string())
    }

    fn print_edges(&self, edges: &[Edge<u32>]) -> Result<(), Failure> {
        Table::print_edges(self.input, edges.iter().copied(), "weight", |edge| {
            self.weight(self.input.file.edge_index(edge))
        })
    }

    fn draw(&self) -> Result<(), Failure> {
        let mut picture = Picture::new(self.input, self.title());
        (0..self.input.file.ends().len())
            .for_each(|edge| picture.note_edge(edge, self.weight(edge)));
        if self.target.is_none() {
            (0..self.answer.values.len() as u32)
                .for_each(|vertex| picture.tone_vertex(vertex, Tone::Faint));
        }
        for (vertex, value) in
            self.reached().filter(|&(vertex, _)| self.target.is_none_or(|target| target == vertex))
        {
            picture.tone_vertex(vertex, Tone::Chosen);
            if !matches!(value, Json::Bool(_)) {
                picture.note_vertex(vertex, value);
            }
        }
        picture.tone_walk(&self.answer.path, Tone::Chosen);
        picture.tone_walk(&self.answer.cycle, Tone::Alert);
        picture.print()
    }
}
