//! What `cover` and `tour` share: their options, and the printing of walks.

use std::collections::BTreeSet;

use clap::Args;
use semipath::flow::{Error, Objective, Solver, Uncovered};
use semipath::graph::Edge;
use semipath::io::Format;
use semipath::search::Cost;

use super::terms::{self, BoundColumns, FileTerms, FlowMethod};
use crate::costs::{NEARLY_PROVED, is_nearly_proved};
use crate::failure::Failure;
use crate::input::{Input, Use};
use crate::options::{Common, SearchFlags, Style};
use crate::output::{self, Json, Picture, Stream, Table, Tone, counted};

#[derive(Args)]
pub struct WalkFlags {
    /// The start [default: the marked start, or the only vertex without in-edges]
    #[arg(long, value_name = "V")]
    pub from: Option<String>,
    /// Cover the vertices instead of the edges
    #[arg(long)]
    vertices: bool,
    /// Cover only these edges, each given by its label, its id, or as FROM->TO
    #[arg(long, value_name = "EDGE,…")]
    require: Vec<String>,
    /// Cover all that can be, and list the rest
    #[arg(long)]
    skip_uncoverable: bool,
    /// How to minimise cost
    #[arg(long, value_name = "NAME", default_value = "auto")]
    method: FlowMethod,
    /// Print each walk as a line of JSON with GraphWalker's predefinedPathEdgeIds
    #[arg(long, conflicts_with_all = ["json", "dot"], help_heading = "Output")]
    graphwalker: bool,
    #[command(flatten)]
    pub common: Common,
    #[command(flatten)]
    search: SearchFlags,
}

pub enum Walks {
    Suite(Vec<Vec<Edge<u32>>>),
    Tour(Vec<Edge<u32>>),
}

impl Walks {
    fn all(&self) -> &[Vec<Edge<u32>>] {
        match self {
            Self::Suite(paths) => paths,
            Self::Tour(edges) => std::slice::from_ref(edges),
        }
    }

    fn field<'a>(&'a self, input: &'a Input) -> (&'static str, Stream<'a>) {
        match self {
            Self::Suite(paths) => {
                ("paths", Stream::list(paths.iter().map(|path| Stream::edges(input, path))))
            }
            Self::Tour(edges) => ("tour", Stream::edges(input, edges)),
        }
    }
}

pub struct WalksReport {
    /// What the value counts, such as "3 paths".
    pub headline: String,
    /// The fields of JSON that only one command has.
    pub fields: Vec<(&'static str, Json)>,
    pub walks: Walks,
    /// The name and the lower bound of the value, unless that is met.
    pub value_bound: Option<(&'static str, Json)>,
    pub cost: Json,
    pub lower_bound: Json,
    pub objective: Objective,
    pub is_optimal: bool,
    pub skipped: Uncovered<u32>,
}

impl WalkFlags {
    pub fn terms<T: Cost>(&self, input: &Input, costs: &[T]) -> Result<FileTerms<T>, Failure> {
        let covers_every_edge = !self.vertices && self.require.is_empty();
        let bounds = BoundColumns::read(input, covers_every_edge.into(), "upper")?;
        let mut terms = bounds.whole_terms(input, costs)?;
        for list in &self.require {
            for edge in required_edges(input, list)? {
                terms.edges[edge].lower = terms.edges[edge].lower.max(1);
            }
        }
        for vertex in terms.vertices.iter_mut().filter(|_| self.vertices) {
            vertex.lower = vertex.lower.max(1);
        }
        input.declare(&[Use::Weights, Use::Terms(["upper"; 2]), Use::Steps, Use::FirstStep]);
        Ok(terms)
    }

    pub fn solver(&self, objective: Objective) -> Solver {
        let solver = Solver::new().minimize(objective).method(self.method.into());
        let solver = solver.search(self.search.start());
        if self.skip_uncoverable { solver.skip_uncoverable() } else { solver }
    }

    pub fn print(&self, input: &Input, report: WalksReport) -> Result<(), Failure> {
        if !report.skipped.is_empty() {
            input.warn(&format!("no walk can cover {}", listed(input, &report.skipped)));
        }
        if self.graphwalker {
            return print_for_graphwalker(input, report.walks.all());
        }
        let minimises_cost = report.objective != Objective::Value;
        let bounds = [
            report.value_bound.clone().filter(|_| report.objective != Objective::Cost),
            minimises_cost.then(|| ("cost", report.lower_bound.clone())),
        ];
        let steps = counted(report.walks.all().iter().map(Vec::len).sum(), "step", "steps");
        let verdict = match &bounds {
            [None, Some((_, bound))] if is_nearly_proved(&report.cost, bound) => {
                NEARLY_PROVED.into()
            }
            _ => terms::verdict(report.is_optimal, bounds),
        };
        let title = format!("{}, {steps}, cost {} ({verdict})", report.headline, report.cost);
        match input.style() {
            Style::Json => {
                let Uncovered { edges, vertices, .. } = &report.skipped;
                let mut fields = vec![
                    ("cost", report.cost.into()),
                    ("lower_bound", minimises_cost.then_some(report.lower_bound).into()),
                    ("optimal", report.is_optimal.into()),
                    ("skipped_edges", Stream::edges(input, edges)),
                    ("skipped_vertices", Stream::vertices(input, vertices)),
                ];
                fields.extend(report.fields.into_iter().map(|(name, value)| (name, value.into())));
                fields.push(report.walks.field(input));
                Stream::object(fields).print()
            }
            Style::Text => {
                output::line(&title)?;
                print_table(input, report.walks.all())
            }
            Style::Dot => picture(input, title, &report).print(),
        }
    }
}

pub fn explain(input: &Input, error: Error<u32>) -> Failure {
    let Error::Uncoverable(parts) = error else { return terms::explain(input, error) };
    let parts = listed(input, &parts);
    Failure::NoAnswer(format!("no walk can cover {parts}; --skip-uncoverable covers the rest"))
}

/// The edges of an option such as `--require EDGE,…`. A name that has a comma is taken whole.
fn required_edges(input: &Input, list: &str) -> Result<Vec<usize>, Failure> {
    let file = &input.file;
    let named = |name: &str| -> Vec<usize> {
        let vertex = |name: &str| file.vertex(name.trim()).ok();
        let ends = name.split_once("->").and_then(|(from, to)| vertex(from).zip(vertex(to)));
        let is_named = |&edge: &usize| {
            let (from, to) = file.ends()[edge];
            ["label", "id"].iter().any(|attribute| file.edge_text(attribute, edge) == Some(name))
                || ends == Some((from, to))
                || ends == Some((to, from)) && file.is_undirected(edge)
        };
        (0..file.ends().len()).filter(is_named).collect()
    };
    let mut edges = named(list);
    if edges.is_empty() {
        for name in list.split(',').map(str::trim) {
            let found = named(name);
            if found.is_empty() {
                return Err(
                    input.refuse(None, format!("no edge has the label, id or ends {name:?}"))
                );
            }
            edges.extend(found);
        }
    }
    Ok(edges)
}

/// The first few parts by the model's own names, or with `--all` every one.
fn listed(input: &Input, parts: &Uncovered<u32>) -> String {
    let shown = if input.options.all { usize::MAX } else { 10 };
    let edges = parts.edges.iter().map(|&edge| {
        let label = input.label(edge).map_or(String::new(), |label| format!(" {label:?}"));
        format!("{}{label}", edge.map_vertices(|vertex| input.name(vertex)))
    });
    let vertices = parts.vertices.iter().map(|&vertex| format!("vertex {:?}", input.name(vertex)));
    let list = Vec::from_iter(edges.chain(vertices).take(shown)).join(", ");
    match (parts.edges.len() + parts.vertices.len()).saturating_sub(shown) {
        0 => list,
        more => format!("{list} and {more} more"),
    }
}

fn print_table(input: &Input, walks: &[Vec<Edge<u32>>]) -> Result<(), Failure> {
    let steps = (1usize..).zip(walks).flat_map(|(number, walk)| {
        (1usize..).zip(walk).map(move |(step, &edge)| (number, step, edge))
    });
    let table = Table::new(input, &["path", "step", "from", "to", "label"]);
    table.print_each(steps, |(number, step, edge)| {
        let path = if step == 1 && walks.len() > 1 { number.to_string() } else { String::new() };
        [
            path.into(),
            step.to_string().into(),
            input.shown(edge.from),
            input.shown(edge.to),
            input.label(edge).unwrap_or_default().into(),
        ]
    })
}

/// Each edge shows its first few steps, as `path.step` if there are several paths.
fn picture<'a>(input: &'a Input, title: String, report: &WalksReport) -> Picture<'a> {
    const SHOWN: usize = 3;
    let mut picture = Picture::new(input, title);
    picture.fade();
    let walks = report.walks.all();
    let mut notes = vec![(0, Vec::new()); input.file.ends().len()];
    for (number, walk) in (1..).zip(walks) {
        picture.tone_walk(walk, Tone::Chosen);
        let path = if walks.len() > 1 { format!("{number}.") } else { String::new() };
        for (step, edge) in (1..).zip(walk) {
            let (uses, steps) = &mut notes[edge.index];
            *uses += 1;
            steps.extend((*uses <= SHOWN).then(|| format!("{path}{step}")));
        }
    }
    for (edge, (uses, steps)) in notes.iter().enumerate() {
        let more = if *uses > SHOWN { format!(", … ({uses} times)") } else { String::new() };
        picture.note_edge(edge, steps.join(", ") + &more);
    }
    report.skipped.edges.iter().for_each(|edge| picture.tone_edge(edge.index, Tone::Alert));
    report.skipped.vertices.iter().for_each(|&vertex| picture.tone_vertex(vertex, Tone::Alert));
    picture
}

/// GraphWalker takes the start arrow itself, and follows the list from the first vertex on. A walk from
/// elsewhere needs a start element of its own.
fn print_for_graphwalker(input: &Input, walks: &[Vec<Edge<u32>>]) -> Result<(), Failure> {
    let file = &input.file;
    if file.format() != Format::GraphWalker {
        return Err(input.refuse(None, "--graphwalker needs a model in GraphWalker's JSON"));
    }
    let listed = |walk: &[Edge<u32>]| {
        let is_taken = |first: &Edge<u32>| {
            file.edge_text("start", first.index).is_some()
                && file.starts() == [first.from]
                && first.from != first.to
        };
        usize::from(walk.first().is_some_and(is_taken))..
    };
    let id = |edge: &Edge<u32>| file.edge_text("id", edge.index);
    for walk in walks {
        let mut models = BTreeSet::new();
        models.extend(walk.iter().filter_map(|edge| file.edge_text("model", edge.index)));
        if let [first, second, ..] = Vec::from_iter(models)[..] {
            let cause = "but a predefined path lies within one model";
            return Err(
                input.refuse(None, format!("a walk passes {first:?} and {second:?}, {cause}"))
            );
        }
        if let Some(edge) = walk[listed(walk)].iter().find(|edge| id(edge).is_none()) {
            return Err(input.refuse(Some(edge.index), "this edge has no id for a predefined path"));
        }
    }
    for walk in walks {
        let mut fields = vec![
            ("generator", "predefined_path(predefined_path)".into()),
            ("predefinedPathEdgeIds", Stream::list(walk[listed(walk)].iter().map(id))),
        ];
        if let Some(first) = walk.first()
            && file.starts() != [first.from]
            && let Some(source) = file.edge_text("source", first.index)
        {
            fields.push(("startElementId", source.into()));
        }
        Stream::object(fields).print()?;
    }
    Ok(())
}
