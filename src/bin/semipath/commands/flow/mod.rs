mod decimals;
mod report;
pub mod terms;
pub mod walks;

use clap::{Args, ValueEnum};
use semipath::flow::{Error, Objective, Solver, Terminals};
use semipath::graph::Edge;
use semipath::io::Numbers;

use self::decimals::{Owner, Quantity, Scale};
use self::report::FlowReport;
use self::terms::{BoundColumns, FileTerms, FlowMethod};
use crate::failure::Failure;
use crate::input::{Input, Use};
use crate::options::{Common, SearchFlags};

/// The cheapest, the least or the greatest flow within bounds
///
/// A file with supplies, or a `p max` file, needs no options. Decimals are exact. Edges and vertices take their bounds from the attributes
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
        let supplies = [
            Quantity::of_vertices(&input, "supply", 0)?,
            Quantity::of_vertices(&input, "demand", 0)?,
        ];
        let amounts = bounds.lower.iter().chain(&bounds.upper).chain(&supplies);
        let (amount_scale, finest_amount) = Quantity::finest(&Vec::from_iter(amounts))?;
        let (cost_scale, finest_cost) = Quantity::finest(&costs.each_ref())?;
        let costs = [costs[0].units(cost_scale)?, costs[1].units(cost_scale)?].concat();
        let terms = FileTerms::read(&input, &costs, &bounds, amount_scale)?;
        let supplies = net_supplies(&supplies, amount_scale)?;
        let terminals = self.terminals(&input, maximizes, supplies.as_deref())?;
        let objective = match self.minimize {
            Some(FlowGoal::Value) => Objective::Value,
            Some(FlowGoal::ValueThenCost) | None => Objective::ValueThenCost,
            Some(FlowGoal::Cost) => Objective::Cost,
        };
        let mut solver = Solver::new().minimize(objective).method(self.method.into());
        if terms.edges.iter().any(|terms| terms.is_undirected) {
            solver = solver.search(self.search.start());
        }
        let (edges, vertices) =
            (|edge: Edge<u32>| terms.edges[edge.index], |v| terms.vertices[v as usize]);
        let found = match terminals {
            Terminals::Between { source, target } if maximizes => solver
                .max_flow(terms::graph(&input), edges, vertices, source, target)
                .map(|most| (most.flow, Some(most.cut))),
            _ => solver.flow(terms::graph(&input), edges, vertices, terminals).map(|it| (it, None)),
        };
        let (flow, cut) = found.map_err(|error| {
            let finest = Vec::from_iter(finest_amount.into_iter().chain(finest_cost)).join(" and ");
            match error {
                Error::Input(semipath::Error::TotalOverflow) if !finest.is_empty() => input.refuse(
                    None,
                    format!("the totals pass 63 bits, if {finest} must be held exactly"),
                ),
                Error::Unbalanced(_) | Error::UnequalSupplies { .. } if amount_scale > Scale(0) => {
                    let error = error.map_vertices(|vertex| input.name(vertex));
                    Failure::NoAnswer(format!("in units of {}, {error}", amount_scale.show(1)))
                }
                _ => terms::explain(&input, error),
            }
        })?;
        FlowReport { input: &input, flow, cut, amount_scale, cost_scale }.print()
    }

    /// A `p max` file marks a source and a target, and has nothing but capacities.
    fn is_marked_for_maximum(&self, input: &Input) -> bool {
        input.file.format() == semipath::io::Format::Dimacs
            && !input.file.accepting().is_empty()
            && self.minimize.is_none()
            && self.origin.is_none()
    }

    fn terminals<'a>(
        &self,
        input: &Input,
        maximizes: bool,
        supplies: Option<&'a [(u32, i64)]>,
    ) -> Result<Terminals<'a, u32>, Failure> {
        let between = |target| {
            Ok::<_, Failure>(Terminals::Between {
                source: input.start(self.from.as_deref())?,
                target,
            })
        };
        let terminals = match (&self.origin, &self.to, input.file.accepting()) {
            (Some(origin), ..) => Terminals::Origin(input.vertex(origin)?),
            (_, Some(to), _) => between(input.vertex(to)?)?,
            (.., &[marked]) if maximizes => between(marked)?,
            _ if maximizes || self.from.is_some() => {
                return Err(input.refuse(None, "give the target with --to"));
            }
            _ => {
                let cause = "the file has no supplies: give --from and --to, or --origin";
                return supplies.map(Terminals::Supplies).ok_or_else(|| input.refuse(None, cause));
            }
        };
        if supplies.is_some_and(|supplies| !supplies.is_empty()) {
            input.warn("the supplies go unused, since --to or --origin is given");
        }
        Ok(terminals)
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
    Ok(Quantity { input, name, owner: Owner::Edges, numbers })
}

/// A demand is minus a supply, as in NetworkX. `None` if the file has neither.
fn net_supplies(
    [supplies, demands]: &[Quantity<'_>; 2],
    scale: Scale,
) -> Result<Option<Vec<(u32, i64)>>, Failure> {
    let input = supplies.input;
    if input
        .file
        .vertex_numbers_or("supply", 0)?
        .or(input.file.vertex_numbers_or("demand", 0)?)
        .is_none()
    {
        return Ok(None);
    }
    let both = supplies.units(scale)?.into_iter().zip(demands.units(scale)?);
    let net: Option<Vec<_>> = both.map(|(supply, demand)| supply.checked_sub(demand)).collect();
    let net =
        net.ok_or_else(|| input.refuse(None, "a supply less its demand does not fit in 64 bits"))?;
    Ok(Some((0..).zip(net).filter(|&(_, supply)| supply != 0).collect()))
}
