use clap::Args;
use semipath::graph::{GraphView, is_reducible, strong_components};
use semipath::io::{Owner, Part};

use crate::failure::Failure;
use crate::input::Input;
use crate::options::{Common, Style, format_name};
use crate::output::{Json, Picture, Table, Tone, counted};

/// What is in a file: its size, start, strong components and reducibility
#[derive(Args)]
#[command(after_help = "Example:\n  semipath info main.dot")]
pub struct InfoCommand {
    #[command(flatten)]
    common: Common,
    /// The start, from which reducibility is judged
    #[arg(long, value_name = "V")]
    from: Option<String>,
}

struct Summary {
    vertices: usize,
    edges: usize,
    start: Option<u32>,
    components: usize,
    /// Unknown for a graph with cycles and no start.
    reducible: Option<bool>,
}

impl InfoCommand {
    pub fn run(self) -> Result<(), Failure> {
        let inputs = if self.common.style() == Style::Dot {
            vec![Input::read(&self.common)?]
        } else {
            Input::read_all(&self.common)?
        };
        let summaries =
            inputs.iter().map(|input| self.summarise(input)).collect::<Result<Vec<_>, _>>()?;
        match (self.common.style(), &inputs[..], &summaries[..]) {
            (Style::Dot, [input], [summary]) => draw(input, summary),
            (Style::Json, [input], [summary]) => summary.json(input).print(),
            (_, [input], [summary]) => {
                let mut table = Table::new(input, &[]);
                table.row(["format", &format_name(input.file.format())]);
                let fields = summary
                    .fields(summary.start.map(|start| Json::from(&*input.shown(start))).into());
                fields.iter().for_each(|(name, value)| table.row([*name, &value.to_string()]));
                let undirected =
                    (0..summary.edges).filter(|&edge| input.file.is_undirected(edge)).count();
                table.row([
                    "direction",
                    if undirected == 0 {
                        "directed"
                    } else if undirected < summary.edges {
                        "mixed"
                    } else {
                        "undirected"
                    },
                ]);
                parts(input).for_each(|(part, names)| table.row([part, &names.join(", ")]));
                table.print()
            }
            (style, ..) => print_functions(style, &inputs, &summaries),
        }
    }

    fn summarise(&self, input: &Input) -> Result<Summary, Failure> {
        let file = &input.file;
        if self.common.weight.is_some() {
            input.given_weights()?;
        }
        let start = self
            .from
            .as_deref()
            .map(|name| input.vertex(name))
            .transpose()?
            .or_else(|| input.default_start());
        let components = strong_components(file).map_err(|error| input.explain(error))?;
        let reducible = start
            .map(|start| is_reducible(file, start))
            .transpose()
            .map_err(|error| input.explain(error))?;
        Ok(Summary {
            vertices: file.vertex_count(),
            edges: file.ends().len(),
            start,
            components: components.count(),
            reducible: reducible.or(components.is_acyclic().then_some(true)),
        })
    }
}

impl Summary {
    fn fields(&self, start: Json) -> [(&'static str, Json); 5] {
        [
            ("vertices", self.vertices.into()),
            ("edges", self.edges.into()),
            ("start", start),
            ("components", self.components.into()),
            ("reducible", self.reducible.into()),
        ]
    }

    fn json(&self, input: &Input) -> Json {
        let name = input.file.function().map(|name| ("name", name.into()));
        let format = ("format", format_name(input.file.format()).as_str().into());
        let fields = self.fields(self.start.map(|start| input.vertex_json(start)).into());
        Json::object(
            name.into_iter()
                .chain(fields)
                .chain([format, ("directed", input.file.is_directed().into())])
                .chain(
                    parts(input)
                        .map(|(part, names)| (part, names.iter().map(String::as_str).collect())),
                ),
        )
    }
}

/// Which fields play which part, where any does, and what the graph leaves out of the file.
fn parts(input: &Input) -> impl Iterator<Item = (&'static str, Vec<String>)> {
    let file = &input.file;
    let weights = Vec::from_iter(input.weight_attributes().map(String::from));
    let having = |owner, parts: &[Part]| {
        let fields =
            file.fields().iter().filter(|it| it.owner == owner && parts.contains(&it.part));
        Vec::from_iter(fields.map(|field| field.name.clone()))
    };
    let others = [Part::Weight, Part::Amount, Part::Text, Part::Guard, Part::Reverse];
    let mut unused = having(Owner::Edges, &others);
    unused.retain(|name| !weights.iter().any(|weight| weight.eq_ignore_ascii_case(name)));
    let terms = [Part::Weight, Part::Lower, Part::Upper, Part::Supply];
    let left_out = file.left_out().iter().map(|(kind, count)| format!("{kind}: {count}"));
    let parts = [
        ("ends", file.end_columns().into_iter().flatten().cloned().collect()),
        ("weight", weights),
        ("label", having(Owner::Edges, &[Part::Label])),
        ("bounds", having(Owner::Edges, &[Part::Lower, Part::Upper])),
        ("unused", unused),
        ("vertex_numbers", having(Owner::Vertices, &terms)),
        ("vertex_unused", having(Owner::Vertices, &[Part::Amount, Part::Text, Part::StartLabel])),
        ("left_out", left_out.collect()),
    ];
    parts.into_iter().filter(|part| !part.1.is_empty())
}

/// The totals, and then each function.
fn print_functions(style: Style, inputs: &[Input], summaries: &[Summary]) -> Result<(), Failure> {
    let sum = |field: fn(&Summary) -> usize| summaries.iter().map(field).sum();
    let reducible = Some(summaries.iter().all(|summary| summary.reducible == Some(true)));
    let total = Summary {
        vertices: sum(|summary| summary.vertices),
        edges: sum(|summary| summary.edges),
        start: None,
        components: sum(|summary| summary.components),
        reducible,
    };
    let functions = inputs.iter().zip(summaries);
    if style == Style::Json {
        let functions = functions.map(|(input, summary)| summary.json(input)).collect();
        return Json::object(
            total.fields(Json::Null).into_iter().chain([("functions", functions)]),
        )
        .print();
    }
    let mut table = Table::new(
        &inputs[0],
        &["function", "vertices", "edges", "start", "components", "reducible"],
    );
    let title = format!("all {}", counted(inputs.len(), "function", "functions"));
    for (name, summary) in [(&*title, &total)].into_iter().chain(
        functions.map(|(input, summary)| (input.file.function().unwrap_or_default(), summary)),
    ) {
        table.row(
            [name.to_owned()]
                .into_iter()
                .chain(summary.fields(summary.start.into()).map(|(_, value)| value.to_string())),
        );
    }
    table.print()
}

fn draw(input: &Input, summary: &Summary) -> Result<(), Failure> {
    let components = strong_components(&input.file).map_err(|error| input.explain(error))?;
    let mut picture = Picture::new(
        input,
        format!(
            "{}; cycles in blue",
            counted(summary.components, "strong component", "strong components")
        ),
    );
    let on_cycles = input
        .file
        .edges()
        .filter(|&(from, to, _)| components.component_of(from) == components.component_of(to));
    picture.tone_walk(&on_cycles.map(|(_, _, edge)| edge).collect::<Vec<_>>(), Tone::Chosen);
    summary.start.inspect(|&start| picture.note_vertex(start, "start"));
    picture.print()
}
