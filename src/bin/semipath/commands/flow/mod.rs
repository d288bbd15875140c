mod counted;
mod quantity;
mod report;
mod retry;
mod scale;
mod supplies;
pub mod terms;
pub mod walks;

use clap::{Args, ValueEnum};
use semipath::flow::{Cut, Error, Flow, Objective, Solver, Terminals};
use semipath::graph::Edge;
use semipath::io::Numbers;

use self::counted::{Columns, Counted, Counting, Leeway, Notes};
use self::quantity::{Owner, Quantity, Values};
use self::report::FlowReport;
use self::scale::Scale;
use self::terms::{BoundColumns, FlowMethod};
use crate::failure::Failure;
use crate::input::{Input, Use};
use crate::options::{Common, SearchFlags};

/// The cheapest, the least or the greatest flow within bounds
///
/// A file with supplies, or a `p max` file, needs no options. Decimals are exact, or a warning says what was rounded. Edges and vertices take their bounds from the attributes
/// `lower` and `upper` (or `capacity`), and vertices may have a `cost`, a `supply` and a `demand`.
#[derive(Args)]
#[command(
    after_help = "Examples:\n  semipath flow network.min\n  semipath flow pipes.csv --from a --to b --maximize"
)]
pub struct FlowCommand {
    #[command(flatten)]
    common: Common,
    /// The source [default: the marked start, or the only vertex without in-edges]
    #[arg(long, value_name = "V")]
    from: Option<String>,
    /// The target [default with --maximize: the marked one]
    #[arg(long, value_name = "V")]
    to: Option<String>,
    /// Find a circulation, whose value is what passes this vertex
    #[arg(long, value_name = "V", conflicts_with_all = ["from", "to"])]
    origin: Option<String>,
    /// What to make least [default: value-then-cost]
    #[arg(long, value_name = "WHAT")]
    minimize: Option<FlowGoal>,
    /// Find the greatest value, the least cost at that value, and a minimum cut
    #[arg(long, conflicts_with_all = ["minimize", "origin"])]
    maximize: bool,
    /// How to minimise cost
    #[arg(long, value_name = "NAME", default_value = "auto")]
    method: FlowMethod,
    #[command(flatten)]
    search: SearchFlags,
}

#[derive(Clone, Copy, ValueEnum)]
enum FlowGoal {
    Value,
    ValueThenCost,
    Cost,
}

/// Where the flow enters and leaves.
#[derive(Clone, Copy)]
enum Question {
    Supplies,
    Origin(u32),
    Least { source: u32, target: u32 },
    Greatest { source: u32, target: u32 },
}

/// A flow, with its cut if it is the greatest.
type Outcome = Result<(Flow<u32, i128>, Option<Cut<u32>>), Error<u32>>;

impl FlowCommand {
    pub fn run(self) -> Result<(), Failure> {
        let input = Input::read(&self.common)?;
        let file = &input.file;
        let has_capacities = file.has_edge_attribute("capacity")
            && !file.has_edge_attribute("upper")
            && !self
                .common
                .weight
                .as_ref()
                .is_some_and(|name| name.eq_ignore_ascii_case("capacity"));
        let maximizes = self.maximize || self.is_marked_for_maximum(&input);
        let costs = [
            edge_costs(&input, has_capacities, maximizes)?,
            Quantity::of_vertices(&input, "cost", 0)?,
        ];
        let mut bounds =
            BoundColumns::read(&input, 0, if has_capacities { "capacity" } else { "upper" })?;
        // The vertices need not use the same name as the edges.
        for name in ["capacity", "upper"] {
            let has = |name| file.vertex_numbers_or(name, 0).map(|numbers| numbers.is_some());
            if !has(bounds.upper[1].name)? && has(name)? {
                bounds.upper[1] = Quantity::of_vertices(&input, name, i64::MAX)?;
            }
        }
        let uppers = bounds.upper.each_ref().map(|upper| upper.name);
        input.declare(&[Use::WeightsIn(costs[0].name), Use::Terms(uppers), Use::Supplies]);
        let mut supplies = supplies(&input)?;
        let question = self.question(&input, maximizes, supplies.is_some())?;
        if !matches!(question, Question::Supplies)
            && let Some(unused) = supplies.take()
            && !unused.iter().all(Quantity::is_all_zero)
        {
            input.warn("the supplies go unused, since --to or --origin is given");
        }
        self.answer(&Columns { input: &input, costs, bounds, supplies }, question)
    }

    /// Solves the problem in one counting after another, until the outcome is the problem's own.
    fn answer(&self, columns: &Columns<'_>, question: Question) -> Result<(), Failure> {
        let input = columns.input;
        let mut counting = columns.first_counting()?;
        loop {
            let mut counted = columns.count(counting)?;
            if counting.amount_leeway == Leeway::Loose
                && counted.supplies.fit_to(input, &counted.terms, self.solver())
            {
                counted.notes.rounded.get_or_insert_with(|| "a supply".into());
            }
            let outcome = self.solve(input, &counted, question);
            let flow = outcome.as_ref().map(|(flow, _)| flow);
            if let Some(next) = counting.after(input, &counted.notes, flow) {
                counting = next;
                continue;
            }
            return print(columns, counting, counted.notes, outcome);
        }
    }

    /// With the time that is now left.
    fn solver(&self) -> Solver {
        let objective = match self.minimize {
            Some(FlowGoal::Value) => Objective::Value,
            Some(FlowGoal::ValueThenCost) | None => Objective::ValueThenCost,
            Some(FlowGoal::Cost) => Objective::Cost,
        };
        Solver::new().minimize(objective).method(self.method.into()).search(self.search.start())
    }

    fn solve(&self, input: &Input, counted: &Counted, question: Question) -> Outcome {
        let graph = terms::graph(input);
        let edges = |edge: Edge<u32>| counted.terms.edges[edge.index];
        let vertices = |vertex| counted.terms.vertices[vertex as usize];
        let terminals = match question {
            Question::Supplies => Terminals::Supplies(&counted.supplies.net),
            Question::Origin(origin) => Terminals::Origin(origin),
            Question::Least { source, target } => Terminals::Between { source, target },
            Question::Greatest { source, target } => {
                let most = self.solver().wide_max_flow(graph, edges, vertices, source, target)?;
                return Ok((most.flow, Some(most.cut)));
            }
        };
        Ok((self.solver().wide_flow(graph, edges, vertices, terminals)?, None))
    }

    /// A `p max` file marks a source and a target, and has nothing but capacities.
    fn is_marked_for_maximum(&self, input: &Input) -> bool {
        input.file.format() == semipath::io::Format::Dimacs
            && !input.file.accepting().is_empty()
            && self.minimize.is_none()
            && self.origin.is_none()
    }

    fn question(
        &self,
        input: &Input,
        maximizes: bool,
        has_supplies: bool,
    ) -> Result<Question, Failure> {
        let target = match (&self.origin, &self.to, input.file.accepting()) {
            (Some(origin), ..) => return Ok(Question::Origin(input.vertex(origin)?)),
            (_, Some(to), _) => input.vertex(to)?,
            (.., &[marked]) if maximizes => marked,
            _ if maximizes || self.from.is_some() => {
                return Err(input.refuse(None, "give the target with --to"));
            }
            _ if has_supplies => return Ok(Question::Supplies),
            _ => {
                let cause = "the file has no supplies: give --from and --to, or --origin";
                return Err(input.refuse(None, cause));
            }
        };
        let source = input.start(self.from.as_deref())?;
        Ok(match maximizes {
            true => Question::Greatest { source, target },
            false => Question::Least { source, target },
        })
    }
}

fn print(
    columns: &Columns<'_>,
    counting: Counting,
    mut notes: Notes,
    outcome: Outcome,
) -> Result<(), Failure> {
    let input = columns.input;
    let (mut flow, cut) = outcome.map_err(|error| explain(input, error, counting.amounts))?;
    let mut rounded_cost = None;
    if notes.rounded.is_some() || !notes.lowered.is_empty() {
        let uses = counted::uses(input, &flow);
        if let Some(part) = notes.lowered_in(&uses) {
            // They prove nothing about the cost that the file gives.
            flow.cost_potentials = None;
            notes.rounded = columns.describe_cost(part);
        }
        if let Some(number) = &notes.rounded {
            warn_of_rounding(input, number, counting);
            rounded_cost = Some(columns.cost_of(&uses, counting.amounts)?);
        }
    }
    FlowReport { input, flow, cut, counting, rounded_cost }.print()
}

fn warn_of_rounding(input: &Input, number: &str, counting: Counting) {
    let [amount, cost] = [counting.amounts, counting.costs].map(|scale| scale.show_rounded(1));
    let leeway = match [counting.amount_leeway, counting.cost_leeway].contains(&Leeway::Loose) {
        true => {
            ", and computed numbers give way past 14 digits, since otherwise there is no answer"
        }
        false => "",
    };
    input.warn(&format!(
        "{number} was rounded, and others may have been: amounts count in units of {amount} and costs in units of {cost}{leeway}"
    ));
}

fn explain(input: &Input, error: Error<u32>, amounts: Scale) -> Failure {
    match error {
        Error::Unbalanced(_) | Error::UnequalSupplies { .. } if amounts != Scale::ONE => {
            let error = error.map_vertices(|vertex| input.name(vertex));
            Failure::NoAnswer(format!("in units of {}, {error}", amounts.show_rounded(1)))
        }
        _ => terms::explain(input, error),
    }
}

/// Other commands take a capacity for the weight, but here it is a bound. With nothing else, an edge
/// costs 1, or in a maximum flow nothing.
fn edge_costs(
    input: &Input,
    has_capacities: bool,
    maximizes: bool,
) -> Result<Quantity<'_>, Failure> {
    let file = &input.file;
    let named = input.options.weight.as_ref().or(file.weight_attributes().first());
    let weights =
        || Ok((named.filter(|_| !input.options.unit).map_or("", String::as_str), input.weights()?));
    let (name, numbers) = match file.weights() {
        _ if input.options.unit || input.options.weight.is_some() => weights(),
        Ok(None) if !maximizes => weights(),
        Ok(Some(_)) | Err(_) if !has_capacities => weights(),
        _ if file.has_edge_attribute("cost") => Ok(("cost", file.edge_numbers("cost")?)),
        Ok(Some(_)) | Err(_) if file.has_edge_attribute("weight") => weights(),
        Err(error) if file.edge_numbers("capacity").is_ok() => Err(Failure::from(error)),
        _ => Ok(("", Numbers::Whole(vec![(!maximizes).into(); file.ends().len()]))),
    }?;
    Ok(Quantity { input, name, owner: Owner::Edges, values: Values::Given(numbers) })
}

/// The supplies and the demands. `None` if the file has neither.
fn supplies(input: &Input) -> Result<Option<[Quantity<'_>; 2]>, Failure> {
    let supply = Quantity::of_vertices(input, "supply", 0)?;
    let demand = Quantity::of_vertices(input, "demand", 0)?;
    Ok((supply.is_given() || demand.is_given()).then_some([supply, demand]))
}
