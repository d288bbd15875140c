pub mod terms;
pub mod walks;

use clap::{Args, ValueEnum};
use semipath::flow::{Objective, Potential, Solver, Terminals};
use semipath::graph::{Edge, VertexMap};
use semipath::io::Numbers;

use self::terms::{FileTerms, MethodName};
use crate::failure::Failure;
use crate::input::Input;
use crate::options::{Common, Search, Style};
use crate::output::{self, Json, Picture, Table, Tone};

/// The cheapest or the least flow within bounds
///
/// A file with supplies needs no options. Edges and vertices take their bounds from the attributes
/// `lower` and `upper` (or `capacity`), and vertices may have a `cost`, a `supply` and a `demand`.
#[derive(Args)]
#[command(
    after_help = "Examples:\n  semipath flow network.min\n  semipath flow pipes.csv --from a --to b --minimize value"
)]
pub struct Flow {
    #[command(flatten)]
    common: Common,
    /// The source [default: the marked start, or the only vertex without in-edges]
    #[arg(long, value_name = "V", requires = "to")]
    from: Option<String>,
    /// The target
    #[arg(long, value_name = "V")]
    to: Option<String>,
    /// Find a circulation, whose value is what passes this vertex
    #[arg(long, value_name = "V", conflicts_with_all = ["from", "to"])]
    origin: Option<String>,
    /// What to make least
    #[arg(long, value_name = "WHAT", default_value = "value-then-cost")]
    minimize: Goal,
    /// How to minimise cost
    #[arg(long, value_name = "NAME", default_value = "auto")]
    method: MethodName,
    #[command(flatten)]
    search: Search,
}

#[derive(Clone, Copy, ValueEnum)]
enum Goal {
    Value,
    ValueThenCost,
    Cost,
}

impl Flow {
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
        let costs = terms::with_vertex_costs(&input, edge_costs(&input, has_capacities)?)?;
        let (costs, scale) = in_whole_units(&input, costs)?;
        let terms =
            FileTerms::read(&input, &costs, 0, if has_capacities { "capacity" } else { "upper" })?;
        let supplies = supplies(&input)?;
        let terminals = self.terminals(&input, supplies.as_deref())?;
        let objective = match self.minimize {
            Goal::Value => Objective::Value,
            Goal::ValueThenCost => Objective::ValueThenCost,
            Goal::Cost => Objective::Cost,
        };
        let mut solver = Solver::new().minimize(objective).method(self.method.into());
        if terms.edges.iter().any(|terms| terms.is_undirected) {
            solver = solver.search(self.search.start());
        }
        let (edges, vertices) =
            (|edge: Edge<u32>| terms.edges[edge.index], |v| terms.vertices[v as usize]);
        let flow = solver.flow(terms::graph(&input), edges, vertices, terminals);
        Report { flow: flow.map_err(|error| terms::explain(&input, error))?, input: &input, scale }
            .print()
    }

    fn terminals<'a>(
        &self,
        input: &Input,
        supplies: Option<&'a [(u32, i64)]>,
    ) -> Result<Terminals<'a, u32>, Failure> {
        let terminals = match (&self.origin, &self.to) {
            (Some(origin), _) => Terminals::Origin(input.vertex(origin)?),
            (_, Some(to)) => Terminals::Between {
                source: input.start(self.from.as_deref())?,
                target: input.vertex(to)?,
            },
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

/// Other commands take a capacity for the weight, but here it is a bound.
fn edge_costs(input: &Input, has_capacities: bool) -> Result<Numbers, Failure> {
    let file = &input.file;
    if !has_capacities || input.options.unit || input.options.weight.is_some() {
        return input.weights();
    }
    match file.weights() {
        Ok(None) => input.weights(),
        _ if file.has_edge_attribute("cost") => Ok(file.edge_numbers("cost")?),
        _ if file.has_edge_attribute("weight") => input.weights(),
        Err(error) if file.edge_numbers("capacity").is_ok() => Err(error.into()),
        _ => Ok(Numbers::Whole(vec![1; file.ends().len()])),
    }
}

/// The costs as whole numbers, and for decimals the power of ten that made them so.
fn in_whole_units(input: &Input, costs: Numbers) -> Result<(Vec<i64>, Option<f64>), Failure> {
    const LARGEST: f64 = (1u64 << 53) as f64;
    let costs = match costs {
        Numbers::Whole(costs) => return Ok((costs, None)),
        Numbers::Real(costs) => costs,
    };
    if let Some(part) = costs.iter().position(|cost| cost.abs() > LARGEST) {
        let edge = Some(part).filter(|&part| part < input.file.ends().len());
        return Err(input.refuse(edge, "among decimals, a cost must be finite and at most 2^53"));
    }
    let fits = |scale: &f64| costs.iter().all(|cost| cost.abs() * scale <= LARGEST);
    let scales = (0..=9).map(|places| 10f64.powi(places)).take_while(fits);
    let is_exact = |scale: &f64| costs.iter().all(|&cost| (cost * scale).round() / scale == cost);
    let scale = scales.clone().find(is_exact).unwrap_or_else(|| {
        let finest = scales.last().unwrap_or(1.0);
        input.warn(&format!("costs are rounded to {} decimal places", finest.log10().round()));
        finest
    });
    Ok((costs.iter().map(|cost| (cost * scale).round() as i64).collect(), Some(scale)))
}

fn supplies(input: &Input) -> Result<Option<Vec<(u32, i64)>>, Failure> {
    let read = |name| {
        let not_whole = |vertex: usize| {
            input.refuse(
                None,
                format!("the {name} of {:?} must be a whole number", input.name(vertex as u32)),
            )
        };
        input
            .file
            .vertex_numbers_or(name, 0)?
            .map(|numbers| terms::whole(numbers).map_err(not_whole))
            .transpose()
    };
    // A demand is minus a supply, as in NetworkX.
    let (supplies, demands) = (read("supply")?, read("demand")?);
    if supplies.is_none() && demands.is_none() {
        return Ok(None);
    }
    let [supplies, demands] =
        [supplies, demands].map(|it| it.unwrap_or(vec![0; input.file.vertex_count()]));
    let supplies: Option<Vec<_>> = supplies
        .into_iter()
        .zip(demands)
        .map(|(supply, demand)| supply.checked_sub(demand))
        .collect();
    let supplies = supplies
        .ok_or_else(|| input.refuse(None, "a supply less its demand does not fit in 64 bits"))?;
    Ok(Some((0..).zip(supplies).filter(|&(_, supply)| supply != 0).collect()))
}

struct Report<'a> {
    input: &'a Input,
    flow: semipath::flow::Flow<u32>,
    scale: Option<f64>,
}

impl Report<'_> {
    fn print(&self) -> Result<(), Failure> {
        let Self { input, flow, .. } = self;
        let is_more = flow.objective != Objective::Cost && flow.value > flow.value_lower_bound;
        let verdict = terms::verdict(
            flow.is_optimal(),
            [
                is_more.then(|| ("value", flow.value_lower_bound.into())),
                flow.lower_bound.map(|bound| ("cost", self.price(bound.into()))),
            ],
        );
        let title =
            format!("value {}, cost {} ({verdict})", flow.value, self.price(flow.cost.into()));
        match input.style() {
            Style::Json => self.json().print(),
            Style::Text => {
                output::line(&title)?;
                let (edges, amounts): (Vec<_>, Vec<_>) = self.used().unzip();
                let mut amounts = amounts.iter().map(u64::to_string);
                Table::of_edges(input, &edges, "flow", |_| amounts.next().unwrap_or_default())
                    .print()
            }
            Style::Dot => {
                let mut picture = Picture::new(input, title);
                picture.fade();
                for (edge, amount) in self.used() {
                    picture.tone_walk(&[edge], Tone::Chosen);
                    match flow.reverse_amounts.get(edge.index) {
                        None | Some(0) => picture.note_edge(edge.index, amount),
                        Some(back) => {
                            picture.note_edge(
                                edge.index,
                                format!("{}, back {back}", flow.amounts[edge.index]),
                            );
                        }
                    }
                }
                picture.print()
            }
        }
    }

    fn json(&self) -> Json {
        let flow = &self.flow;
        let mut fields = vec![
            ("cost", self.price(flow.cost.into())),
            ("value", flow.value.into()),
            ("lower_bound", flow.lower_bound.map(|bound| self.price(bound.into())).into()),
            ("optimal", flow.is_optimal().into()),
            ("flow", flow.amounts.iter().copied().collect()),
        ];
        if !flow.reverse_amounts.is_empty() {
            fields.push(("reverse_flow", flow.reverse_amounts.iter().copied().collect()));
        }
        fields.extend(flow.cost_potentials.iter().map(|all| ("potentials", self.potentials(all))));
        Json::object(fields)
    }

    /// A number for each vertex, or two where entering and leaving differ.
    fn potentials(&self, potentials: &VertexMap<u32, Potential>) -> Json {
        let json = |&Potential { entering, leaving, .. }| match entering == leaving {
            true => self.price(entering),
            false => [entering, leaving].into_iter().map(|side| self.price(side)).collect(),
        };
        Json::object(potentials.iter().map(|(vertex, own)| (self.input.id(vertex), json(own))))
    }

    fn price(&self, units: i128) -> Json {
        self.scale.map_or_else(|| units.into(), |scale| (units as f64 / scale).into())
    }

    /// Each direction of an edge that carries something.
    fn used(&self) -> impl Iterator<Item = (Edge<u32>, u64)> {
        let ways = self.input.file.ends().iter().enumerate().flat_map(|(index, &(from, to))| {
            let back = self.flow.reverse_amounts.get(index).copied().unwrap_or(0);
            let edge = |from, to| Edge { index, from, to, weight: () };
            [(edge(from, to), self.flow.amounts[index]), (edge(to, from), back)]
        });
        ways.filter(|&(_, amount)| amount > 0)
    }
}
