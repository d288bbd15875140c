use clap::{Args, ValueEnum};
use semipath::flow::Objective;
use semipath::graph::Edge;
use semipath::io::Numbers;
use semipath::search::Cost;

use super::flow::terms;
use super::flow::walks::{self, WalkFlags, Walks, WalksReport};
use crate::failure::Failure;
use crate::input::Input;
use crate::output::{Json, counted};

/// The postman tour: one closed walk that takes every edge
///
/// The attributes `lower` and `upper` say how often an edge or a vertex must and may be used.
#[derive(Args)]
#[command(
    after_help = "Examples:\n  semipath tour model.json --graphwalker\n  semipath tour streets.csv --undirected --from depot --time-limit 10"
)]
pub struct TourCommand {
    /// What to make least; a repetition is each time that the tour leaves the start
    #[arg(long, value_name = "WHAT", default_value = "cost")]
    minimize: TourGoal,
    #[command(flatten)]
    walks: WalkFlags,
}

#[derive(Clone, Copy, ValueEnum)]
enum TourGoal {
    Repetitions,
    RepetitionsThenCost,
    Cost,
}

impl TourCommand {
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
        let origin = input.start(self.walks.from.as_deref())?;
        let terms = self.walks.terms(input, costs)?;
        let objective = match self.minimize {
            TourGoal::Repetitions => Objective::Value,
            TourGoal::RepetitionsThenCost => Objective::ValueThenCost,
            TourGoal::Cost => Objective::Cost,
        };
        // The closures own the terms, which are thus freed once the solver has read them.
        let edges = move |edge: Edge<u32>| terms.edges[edge.index];
        let vertices = move |vertex| terms.vertices[vertex as usize];
        let tour = self.walks.solver(objective).tour(terms::graph(input), edges, vertices, origin);
        let tour = tour.map_err(|error| walks::explain(input, error))?;
        let (count, least) = (tour.repetitions, tour.repetitions_lower_bound);
        let times = counted(count, "time", "times");
        Ok(WalksReport {
            headline: format!("a tour that leaves {} {times}", input.shown(origin)),
            fields: vec![("repetitions", count.into()), ("repetitions_lower_bound", least.into())],
            value_bound: (least < count).then(|| ("repetitions", least.into())),
            is_optimal: tour.is_optimal(),
            cost: tour.cost.into(),
            lower_bound: tour.lower_bound.into(),
            objective,
            skipped: tour.skipped,
            walks: Walks::Tour(tour.edges),
        })
    }
}
