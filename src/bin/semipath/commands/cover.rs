use clap::{Args, ValueEnum};
use semipath::flow::{Objective, Targets};
use semipath::graph::Edge;
use semipath::io::Numbers;
use semipath::search::Cost;

use super::flow::terms;
use super::flow::walks::{self, WalkFlags, Walks, WalksReport};
use crate::failure::Failure;
use crate::input::Input;
use crate::output::{Json, counted};

/// The smallest test suite: paths from the start that take every edge
///
/// The attributes `lower` and `upper` say how often an edge or a vertex must and may be used.
#[derive(Args)]
#[command(
    after_help = "Examples:\n  semipath cover model.json --all\n  semipath cover model.dot --vertices --to done,failed"
)]
pub struct CoverCommand {
    /// Where a path may end [default: anywhere]
    #[arg(long, value_name = "V,…")]
    to: Vec<String>,
    /// What to make least
    #[arg(long, value_name = "WHAT", default_value = "paths-then-cost")]
    minimize: CoverGoal,
    #[command(flatten)]
    walks: WalkFlags,
}

#[derive(Clone, Copy, ValueEnum)]
enum CoverGoal {
    Paths,
    PathsThenCost,
    Cost,
}

impl CoverCommand {
    pub fn run(self) -> Result<(), Failure> {
        let input = Input::read(&self.walks.common)?;
        let report = match terms::with_vertex_costs(&input, input.weights()?)? {
            Numbers::Whole(costs) => self.solve(&input, &costs),
            Numbers::Real(costs) => self.solve(&input, &costs),
        };
        self.walks.print(&input, report?)
    }

    fn solve<T: Cost + Into<Json>>(
        &self,
        input: &Input,
        costs: &[T],
    ) -> Result<WalksReport, Failure> {
        let (source, to) = (input.start(self.walks.from.as_deref())?, input.vertices(&self.to)?);
        let targets = if to.is_empty() { Targets::Anywhere } else { Targets::Among(&to) };
        let terms = self.walks.terms(input, costs)?;
        let objective = match self.minimize {
            CoverGoal::Paths => Objective::Value,
            CoverGoal::PathsThenCost => Objective::ValueThenCost,
            CoverGoal::Cost => Objective::Cost,
        };
        // The closures own the terms, which are thus freed once the solver has read them.
        let edges = move |edge: Edge<u32>| terms.edges[edge.index];
        let vertices = move |vertex| terms.vertices[vertex as usize];
        let suite = self.walks.solver(objective).cover(
            terms::graph(input),
            edges,
            vertices,
            source,
            targets,
        );
        let suite = suite.map_err(|error| walks::explain(input, error))?;
        let (count, least) = (suite.paths.len(), suite.count_lower_bound);
        Ok(WalksReport {
            headline: format!("{} from {}", counted(count, "path", "paths"), input.shown(source)),
            fields: vec![("count", count.into()), ("count_lower_bound", least.into())],
            value_bound: (least < count).then(|| ("paths", least.into())),
            is_optimal: suite.is_optimal(),
            cost: suite.cost.into(),
            lower_bound: suite.lower_bound.into(),
            objective,
            skipped: suite.skipped,
            walks: Walks::Suite(suite.paths),
        })
    }
}
