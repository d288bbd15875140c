use clap::{Args, ValueEnum};
use semipath::feedback::{Error, Method, Solver};
use semipath::graph::Edge;
use semipath::search::Cost;

use crate::costs::{Costs, appraisal};
use crate::failure::Failure;
use crate::input::{Input, Use};
use crate::options::{Common, SearchFlags, Style};
use crate::output::{self, Json, Picture, Stream, Table};

/// The cheapest edges or vertices without which there is no cycle
///
/// The weight of an edge or a vertex is the cost of cutting it; one of weight inf is never cut.
#[derive(Args)]
#[command(after_help = "Examples:
  semipath feedback dependencies.csv
  semipath feedback circuit.d --vertices --time-limit 20")]
pub struct FeedbackCommand {
    #[command(flatten)]
    common: Common,
    /// Cut vertices, not edges
    #[arg(long)]
    vertices: bool,
    /// How to find the set
    #[arg(long, value_name = "NAME", default_value = "auto")]
    method: FeedbackMethod,
    /// For tight-cut-star: the random edges that each trial leaves out [default: 3]
    #[arg(long, value_name = "N")]
    left_out: Option<usize>,
    /// For tight-cut-star: the trials before each guess [default: 20]
    #[arg(long, value_name = "N")]
    trials: Option<usize>,
    #[command(flatten)]
    search: SearchFlags,
}

#[derive(Clone, Copy, ValueEnum)]
enum FeedbackMethod {
    /// Reductions, then local and exact search side by side
    Auto,
    /// Greedy removal, in near-linear time
    Greedy,
    /// TIGHT-CUT of Hecht, Gonciarz and Horvát
    TightCut,
    /// Their TIGHT-CUT*
    TightCutStar,
    /// Search until the optimum is proved
    Exact,
}

impl FeedbackCommand {
    pub fn run(self) -> Result<(), Failure> {
        let input = Input::read(&self.common)?;
        input.declare(&[if self.vertices {
            Use::VertexWeights(self.common.weight.as_deref())
        } else {
            Use::Weights
        }]);
        let weights = match self.vertices {
            true => input.vertex_weights(self.common.weight.as_deref())?,
            false => input.weights()?,
        };
        let method = match self.method {
            FeedbackMethod::Auto => Method::Auto,
            FeedbackMethod::Greedy => Method::Greedy,
            FeedbackMethod::TightCut => Method::TightCut,
            FeedbackMethod::TightCutStar => Method::TightCutStar,
            FeedbackMethod::Exact => Method::Exact,
        };
        if let Some(edge) = (0..input.file.ends().len()).find(|&it| input.file.is_undirected(it)) {
            let cause = "this edge is undirected, and a feedback set needs a directed graph";
            return Err(input.refuse(Some(edge), cause));
        }
        if method != Method::TightCutStar && self.left_out.or(self.trials).is_some() {
            return Err(Failure::Refused(
                "--left-out and --trials need --method tight-cut-star".into(),
            ));
        }
        let solver = Solver::new().method(method).search(self.search.start());
        let solver = self.left_out.into_iter().fold(solver, Solver::left_out);
        let solver = self.trials.into_iter().fold(solver, Solver::trials);
        match (Costs::from(weights), self.vertices) {
            (Costs::Whole(costs), false) => cut_edges(&input, &solver, &costs),
            (Costs::Real(costs), false) => cut_edges(&input, &solver, &costs),
            (Costs::Whole(costs), true) => cut_vertices(&input, &solver, &costs),
            (Costs::Real(costs), true) => cut_vertices(&input, &solver, &costs),
        }
    }
}

fn explain(input: &Input, error: Error<u32>) -> Failure {
    match error {
        Error::Input(error) => input.explain(error),
        Error::Undirected => input.refuse(None, error),
        error => Failure::NoAnswer(error.map_vertices(|vertex| input.name(vertex)).to_string()),
    }
}

fn cut_edges<T: Cost + Into<Json>>(
    input: &Input,
    solver: &Solver,
    costs: &[Option<T>],
) -> Result<(), Failure> {
    let cost = |edge: Edge<u32>| costs[input.file.edge_index(edge)];
    let set = solver.edge_set(&input.file, cost).map_err(|error| explain(input, error))?;
    let title = format!(
        "cut {} to leave no cycle: {}",
        output::counted(set.edges.len(), "edge", "edges"),
        appraisal(set.cost, set.lower_bound)
    );
    match input.style() {
        Style::Json => Stream::object([
            ("cost", Stream::from(set.cost)),
            ("lower_bound", Stream::from(set.lower_bound)),
            ("edges", Stream::edges(input, &set.edges)),
            ("order", Stream::vertices(input, &set.order)),
        ])
        .print(),
        Style::Text => {
            output::line(&title)?;
            let edges = set.edges.iter().copied();
            Table::print_edges(input, edges, "cost", |edge| Json::from(cost(edge)).to_string())
        }
        Style::Dot => {
            let mut picture = Picture::new(input, title);
            set.edges.iter().for_each(|&edge| picture.cut_edge(input.file.edge_index(edge)));
            picture.print()
        }
    }
}

fn cut_vertices<T: Cost + Into<Json>>(
    input: &Input,
    solver: &Solver,
    costs: &[Option<T>],
) -> Result<(), Failure> {
    let cost = |vertex: u32| costs[vertex as usize];
    let set = solver.vertex_set(&input.file, cost).map_err(|error| explain(input, error))?;
    let title = format!(
        "cut {} to leave no cycle: {}",
        output::counted(set.vertices.len(), "vertex", "vertices"),
        appraisal(set.cost, set.lower_bound)
    );
    match input.style() {
        Style::Json => Stream::object([
            ("cost", Stream::from(set.cost)),
            ("lower_bound", Stream::from(set.lower_bound)),
            ("vertices", Stream::vertices(input, &set.vertices)),
            ("order", Stream::vertices(input, &set.order)),
        ])
        .print(),
        Style::Text => {
            output::line(&title)?;
            let vertices = set.vertices.iter().copied();
            Table::print_vertices(input, vertices, "cost", |vertex| cost(vertex).into())
        }
        Style::Dot => {
            let mut picture = Picture::new(input, title);
            picture.cut_vertices(&set.vertices);
            picture.print()
        }
    }
}
