use std::collections::{HashMap, HashSet};
use std::iter::once;

use clap::{Args, ValueEnum};
use semipath::graph::{Edge, EdgeList};
use semipath::marking::{Error, Marking, Markings, Method, Solver};
use semipath::paths::reachability;
use semipath::search::Cost;

use crate::costs::{Costs, appraisal};
use crate::failure::Failure;
use crate::input::{Input, Use};
use crate::options::{Common, SearchFlags, Style};
use crate::output::{self, Json, Picture, Stream, Table, Tone};

/// The cheapest branches to force, so that a run cannot miss its target
///
/// A run must take an edge marked "take" and never takes one marked "avoid". The weight of an edge
/// is the cost of marking it; an edge of weight inf cannot be marked.
#[derive(Args)]
#[command(after_help = "Examples:
  semipath mark main.dot --to error_exit
  semipath mark examples/data/sqlite.jsonl --function sqlite3VdbeExec --every-target")]
pub struct MarkCommand {
    #[command(flatten)]
    common: Common,
    /// The source [default: the marked start, or the only vertex without in-edges]
    #[arg(long, value_name = "V")]
    from: Option<String>,
    /// The target
    #[arg(long, value_name = "V", required_unless_present = "every_target")]
    to: Option<String>,
    /// Find a marking for each vertex, as node coverage needs
    #[arg(long, conflicts_with = "to")]
    every_target: bool,
    /// How to find the marks
    #[arg(long, value_name = "NAME", default_value = "auto")]
    method: MarkMethod,
    #[command(flatten)]
    search: SearchFlags,
}

#[derive(Clone, Copy, ValueEnum)]
enum MarkMethod {
    /// Split at the dominators of the target, and search each part
    Auto,
    /// Search until the optimum is proved
    Exact,
    /// Algorithm 2 of Valizadeh, Tadayon and Bagheri
    Paper,
    /// Their Algorithm 1: rule out every edge that leaves the paths to the target
    Boundary,
    /// Take every edge of a shortest path
    ShortestPath,
}

impl MarkCommand {
    pub fn run(self) -> Result<(), Failure> {
        let input = Input::read(&self.common)?;
        input.declare(&[Use::Weights]);
        match Costs::from(input.weights()?) {
            Costs::Whole(costs) => self.solve(&input, &costs),
            Costs::Real(costs) => self.solve(&input, &costs),
        }
    }

    fn solve<T: Cost + Into<Json>>(
        &self,
        input: &Input,
        costs: &[Option<T>],
    ) -> Result<(), Failure> {
        let source = input.start(self.from.as_deref())?;
        let target = self.to.as_deref().map(|name| input.vertex(name)).transpose()?;
        let method = match self.method {
            MarkMethod::Auto => Method::Auto,
            MarkMethod::Exact => Method::Exact,
            MarkMethod::Paper => Method::Paper,
            MarkMethod::Boundary => Method::Boundary,
            MarkMethod::ShortestPath => Method::ShortestPath,
        };
        let solver = Solver::new().method(method).search(self.search.start());
        let cost = |edge: Edge<u32>| costs[input.file.edge_index(edge)];
        let explain = |error| match error {
            Error::Input(error) => input.explain(error),
            error => Failure::NoAnswer(reason(input, error)),
        };
        let Some(target) = target else {
            let markings = solver.mark_all(&input.file, cost, source).map_err(explain)?;
            return print_all(input, source, &markings);
        };
        let marking = solver.mark(&input.file, cost, source, target).map_err(explain)?;
        print_one(input, (source, target), &marking, |edge| cost(edge).into())
    }
}

fn reason(input: &Input, error: Error<u32>) -> String {
    error.map_vertices(|vertex| input.name(vertex)).to_string()
}

fn fields<T: Cost + Into<Json>>(
    input: &Input,
    marking: Marking<u32, T>,
) -> [(&'static str, Stream<'_>); 4] {
    [
        ("cost", Stream::from(marking.cost)),
        ("lower_bound", Stream::from(marking.lower_bound)),
        ("take", Stream::edges(input, marking.take)),
        ("avoid", Stream::edges(input, marking.avoid)),
    ]
}

fn print_one<T: Cost + Into<Json>>(
    input: &Input,
    (source, target): (u32, u32),
    marking: &Marking<u32, T>,
    cost: impl Fn(Edge<u32>) -> Json,
) -> Result<(), Failure> {
    let title = format!(
        "{} to force a run from {} to {}: {}",
        output::counted(marking.take.len() + marking.avoid.len(), "mark", "marks"),
        input.shown(source),
        input.shown(target),
        appraisal(marking.cost, marking.lower_bound)
    );
    let take = marking.take.iter().map(|&edge| (edge, "take", Tone::Chosen));
    let marks = take.chain(marking.avoid.iter().map(|&edge| (edge, "avoid", Tone::Alert)));
    match input.style() {
        Style::Json => {
            let ends =
                [("from", Stream::vertex(input, source)), ("to", Stream::vertex(input, target))];
            Stream::object(ends.into_iter().chain(fields(input, marking.clone()))).print()
        }
        Style::Text => {
            output::line(&title)?;
            let table = Table::new(input, &["mark", "from", "to", "label", "cost"]);
            table.print_each(marks, |(edge, mark, _)| {
                let label = input.label(edge).unwrap_or_default();
                let cost = cost(edge).to_string();
                [
                    mark.into(),
                    input.shown(edge.from),
                    input.shown(edge.to),
                    label.into(),
                    cost.into(),
                ]
            })
        }
        Style::Dot => {
            let mut picture = Picture::new(input, title);
            tone_runs(input, &mut picture, (source, target), marking)?;
            for (edge, mark, tone) in marks {
                picture.tone_edge(input.file.edge_index(edge), tone);
                picture.note_edge(input.file.edge_index(edge), mark);
            }
            [source, target].into_iter().for_each(|end| picture.tone_vertex(end, Tone::Chosen));
            picture.print()
        }
    }
}

/// Leaves faint what no run can come to.
fn tone_runs<T>(
    input: &Input,
    picture: &mut Picture<'_>,
    (source, target): (u32, u32),
    marking: &Marking<u32, T>,
) -> Result<(), Failure> {
    let file = &input.file;
    let key = |edge: &Edge<u32>| (file.edge_index(*edge), edge.from);
    let taken: HashMap<u32, usize> = marking.take.iter().map(|e| (e.from, key(e).0)).collect();
    let avoided: HashSet<(usize, u32)> = marking.avoid.iter().map(key).collect();
    let directions = file.ends().iter().enumerate().flat_map(|(index, &(from, to))| {
        once((from, to, index)).chain(file.is_undirected(index).then_some((to, from, index)))
    });
    let is_open = |&(from, _, index): &(u32, u32, usize)| {
        let is_passed_over = taken.get(&from).is_some_and(|&taken| taken != index);
        from != target && !is_passed_over && !avoided.contains(&(index, from))
    };
    let open: Vec<_> = directions.filter(is_open).collect();
    let is_visited = reachability(EdgeList::new(file.vertex_count(), &open))
        .and_then(|paths| paths.from(source))
        .map_err(|error| input.explain(error))?;
    picture.fade();
    for &(_, to, index) in open.iter().filter(|edge| is_visited[edge.0]) {
        picture.tone_edge(index, Tone::Plain);
        picture.tone_vertex(to, Tone::Plain);
    }
    Ok(())
}

/// A target without a marking is part of the answer here, with the reason.
fn print_all<T: Cost + Into<Json>>(
    input: &Input,
    source: u32,
    markings: &Markings<u32, T>,
) -> Result<(), Failure> {
    let (mut marked, mut proved) = (0, 0);
    let targets = 0..input.file.vertex_count() as u32;
    for target in targets.clone() {
        match markings.cost_and_bound(target) {
            Ok((cost, lower_bound)) => {
                marked += 1;
                proved += usize::from(cost == lower_bound);
            }
            Err(Error::Input(error)) => return Err(input.explain(error)),
            Err(_) => {}
        }
    }
    let title = format!(
        "a run from {} can be forced to {marked} of {}; {proved} proved optimal",
        input.shown(source),
        output::counted(input.file.vertex_count(), "vertex", "vertices"),
    );
    match input.style() {
        Style::Json => {
            let targets = markings.iter().map(|(target, marking)| {
                let outcome = match marking {
                    Ok(marking) => Stream::object(fields(input, marking)),
                    Err(error) => {
                        Json::object([("error", Json::Text(reason(input, error)))]).into()
                    }
                };
                (input.id(target), outcome)
            });
            Stream::object([
                ("from", Stream::vertex(input, source)),
                ("targets", Stream::object(targets)),
            ])
            .print()
        }
        Style::Text => {
            output::line(&title)?;
            let arrow = |e: &Edge<u32>| format!("{} -> {}", input.shown(e.from), input.shown(e.to));
            let list = |edges: &[Edge<u32>]| edges.iter().map(arrow).collect::<Vec<_>>().join(", ");
            let table =
                Table::new(input, &["target", "cost", "at least", "take", "avoid", "why not"]);
            table.print_each(targets, |target| {
                let mut row: [String; 6] = Default::default();
                row[0] = input.shown(target).into();
                match markings.get(target) {
                    Ok(marking) => {
                        row[1] = marking.cost.into().to_string();
                        if !marking.is_optimal() {
                            row[2] = marking.lower_bound.into().to_string();
                        }
                        (row[3], row[4]) = (list(&marking.take), list(&marking.avoid));
                    }
                    Err(error) => (row[1], row[5]) = ("-".into(), reason(input, error)),
                }
                row
            })
        }
        Style::Dot => {
            let mut picture = Picture::new(input, title);
            for target in targets {
                match markings.cost_and_bound(target) {
                    Ok((cost, _)) => picture.note_vertex(target, format!("cost {}", cost.into())),
                    Err(_) => picture.tone_vertex(target, Tone::Alert),
                }
            }
            picture.tone_vertex(source, Tone::Chosen);
            picture.print()
        }
    }
}
