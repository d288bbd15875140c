use clap::{Args, ValueEnum};
use semipath::deletion::{Error, Method, Operation, Solver};
use semipath::graph::Edge;
use semipath::io::Numbers;
use semipath::search::Cost;

use crate::costs::{Costs, appraisal};
use crate::failure::Failure;
use crate::input::{Input, Use};
use crate::options::{Common, SearchFlags, Style};
use crate::output::{self, Json, Picture, Stream, Table, Tone};

/// The fewest vertices to delete or split, so that no path of a DAG is too long
///
/// The weight of an edge is its length. A vertex costs 1 unless the file gives it a weight; one of
/// weight inf is never chosen.
#[derive(Args)]
#[command(after_help = "Examples:
  semipath bound circuit.csv --max-length 8
  semipath bound circuit.csv --max-length 8 --split --time-limit 20")]
pub struct BoundCommand {
    #[command(flatten)]
    common: Common,
    /// The longest path that may remain, as a sum of weights
    #[arg(long, value_name = "D", value_parser = limit, allow_negative_numbers = true)]
    max_length: Limit,
    /// Split each chosen vertex in two, as a flip-flop would, and do not delete it
    #[arg(long)]
    split: bool,
    /// How to find the vertices
    #[arg(long, value_name = "NAME", default_value = "auto")]
    method: BoundMethod,
    #[command(flatten)]
    search: SearchFlags,
}

#[derive(Clone, Copy, ValueEnum)]
enum BoundMethod {
    /// By the shape of the graph: exact on trees and series-parallel graphs, and otherwise a search
    Auto,
    /// Search until the optimum is proved
    Exact,
    /// Greedy sweeps and annealing only
    Heuristic,
}

/// The limit for whole lengths, and for others.
#[derive(Clone, Copy)]
struct Limit {
    whole: i128,
    real: f64,
}

fn limit(text: &str) -> Result<Limit, &'static str> {
    let real = text.parse().ok().filter(|real: &f64| real.is_finite() && *real >= 0.0);
    let real = real.ok_or("give a finite number that is not negative")?;
    Ok(Limit { whole: text.parse().unwrap_or(real as i128), real })
}

impl BoundCommand {
    pub fn run(self) -> Result<(), Failure> {
        let input = Input::read(&self.common)?;
        input.declare(&[Use::Weights, Use::VertexWeights(None)]);
        match input.weights()? {
            Numbers::Whole(lengths) => {
                self.with_lengths(&input, &|edge| lengths[edge].into(), self.max_length.whole)
            }
            Numbers::Real(lengths) => {
                self.with_lengths(&input, &|edge| lengths[edge], self.max_length.real)
            }
        }
    }

    fn with_lengths<W: Cost + Into<Json>>(
        &self,
        input: &Input,
        length: &dyn Fn(usize) -> W,
        limit: W,
    ) -> Result<(), Failure> {
        match Costs::from(input.vertex_weights(None)?) {
            Costs::Whole(costs) => self.solve(input, length, limit, &costs),
            Costs::Real(costs) => self.solve(input, length, limit, &costs),
        }
    }

    fn solve<W: Cost + Into<Json>, T: Cost + Into<Json>>(
        &self,
        input: &Input,
        length: &dyn Fn(usize) -> W,
        limit: W,
        costs: &[Option<T>],
    ) -> Result<(), Failure> {
        let (operation, verb) =
            if self.split { (Operation::Split, "split") } else { (Operation::Delete, "delete") };
        let method = match self.method {
            BoundMethod::Auto => Method::Auto,
            BoundMethod::Exact => Method::Exact,
            BoundMethod::Heuristic => Method::Heuristic,
        };
        let length = |edge: Edge<u32>| length(input.file.edge_index(edge));
        let cost = |vertex: u32| costs[vertex as usize];
        let solver = Solver::new().operation(operation).method(method).search(self.search.start());
        let set = (solver.bound(&input.file, length, cost, limit))
            .map_err(|error| explain(input, error))?;

        let title = format!(
            "{verb} {} to leave no path longer than {}: {}",
            output::counted(set.vertices.len(), "vertex", "vertices"),
            limit.into(),
            appraisal(set.cost, set.lower_bound)
        );
        match input.style() {
            Style::Json => Stream::object([
                ("cost", Stream::from(set.cost)),
                ("lower_bound", Stream::from(set.lower_bound)),
                ("vertices", Stream::vertices(input, &set.vertices)),
            ])
            .print(),
            Style::Text => {
                output::line(&title)?;
                let vertices = set.vertices.iter().copied();
                Table::print_vertices(input, vertices, "cost", |vertex| cost(vertex).into())
            }
            Style::Dot => {
                let mut picture = Picture::new(input, title);
                match self.split {
                    true => {
                        set.vertices.iter().for_each(|&it| picture.tone_vertex(it, Tone::Alert))
                    }
                    false => picture.cut_vertices(&set.vertices),
                }
                picture.print()
            }
        }
    }
}

fn explain(input: &Input, error: Error<u32>) -> Failure {
    match error {
        Error::Input(error) => input.explain(error),
        Error::InvalidLimit | Error::LimitTooLarge => input.refuse(None, error),
        error => Failure::NoAnswer(error.map_vertices(|vertex| input.name(vertex)).to_string()),
    }
}
