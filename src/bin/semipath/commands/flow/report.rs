//! A flow as a table, a picture or JSON.

use semipath::flow::{Cut, Flow, Objective, Potential};
use semipath::graph::{Edge, VertexMap};

use super::counted::Counting;
use super::scale::Scale;
use super::terms;
use crate::failure::Failure;
use crate::input::Input;
use crate::options::Style;
use crate::output::{self, Json, Picture, Stream, Table, Tone};

pub struct FlowReport<'a> {
    pub input: &'a Input,
    pub flow: Flow<u32, i128>,
    /// The minimum cut of a maximum flow.
    pub cut: Option<Cut<u32>>,
    pub counting: Counting,
    /// If any number was rounded, what the flow costs by the file's own costs.
    pub rounded_cost: Option<f64>,
}

impl FlowReport<'_> {
    pub fn print(&self) -> Result<(), Failure> {
        let Self { input, flow, .. } = self;
        let is_more = flow.objective != Objective::Cost && flow.value > flow.value_lower_bound;
        let verdict = terms::verdict(
            flow.is_optimal(),
            [
                is_more.then(|| ("value", self.amount(flow.value_lower_bound))),
                flow.lower_bound.map(|bound| ("cost", self.total(bound))),
            ],
        );
        let title = format!(
            "value {}, cost {} ({verdict})",
            self.amount(flow.value),
            self.total(flow.cost)
        );
        match input.style() {
            Style::Json => self.json().print(),
            Style::Text => {
                output::line(&title)?;
                self.cut.iter().try_for_each(|cut| output::line(&self.bottleneck(cut)))?;
                let table = Table::new(input, &["from", "to", "label", "flow"]);
                table.print_each(self.used(), |(edge, amount)| {
                    let label = input.label(edge).unwrap_or_default();
                    let amount = self.amount(amount).to_string();
                    [input.shown(edge.from), input.shown(edge.to), label.into(), amount.into()]
                })
            }
            Style::Dot => {
                let mut picture = Picture::new(input, title);
                picture.fade();
                for (edge, amount) in self.used() {
                    picture.tone_walk(&[edge], Tone::Chosen);
                    match flow.reverse_amounts.get(edge.index) {
                        None | Some(0) => picture.note_edge(edge.index, self.amount(amount)),
                        Some(&back) => {
                            picture.note_edge(
                                edge.index,
                                format!(
                                    "{}, back {}",
                                    self.amount(flow.amounts[edge.index]),
                                    self.amount(back)
                                ),
                            );
                        }
                    }
                }
                picture.print()
            }
        }
    }

    fn json(&self) -> Stream<'_> {
        let flow = &self.flow;
        let mut fields = vec![
            ("cost", self.total(flow.cost).into()),
            ("value", self.amount(flow.value).into()),
            ("lower_bound", flow.lower_bound.map(|bound| self.total(bound)).into()),
            ("optimal", flow.is_optimal().into()),
            ("rounded", self.rounded_cost.is_some().into()),
            ("flow", self.amounts(&flow.amounts)),
        ];
        if !flow.reverse_amounts.is_empty() {
            fields.push(("reverse_flow", self.amounts(&flow.reverse_amounts)));
        }
        fields.extend(flow.cost_potentials.iter().map(|all| ("potentials", self.potentials(all))));
        if let Some(cut) = &self.cut {
            let sides = [
                ("source_side", Stream::vertices(self.input, &cut.vertices)),
                ("edges", Stream::list(cut.leaving.iter().map(|edge| edge.index))),
                ("vertices", Stream::vertices(self.input, &cut.border)),
            ];
            fields.push(("cut", Stream::object(sides)));
        }
        Stream::object(fields)
    }

    fn amounts<'a>(&'a self, amounts: &'a [u64]) -> Stream<'a> {
        Stream::list(amounts.iter().map(|&amount| self.amount(amount)))
    }

    /// A number for each vertex, or two where entering and leaving differ.
    fn potentials<'a>(&'a self, potentials: &'a VertexMap<u32, Potential>) -> Stream<'a> {
        Stream::object(potentials.iter().map(|(vertex, &Potential { entering, leaving, .. })| {
            let show = |units| self.show(self.counting.costs, units);
            let json = match entering == leaving {
                true => show(entering),
                false => Json::Array(vec![show(entering), show(leaving)]),
            };
            (self.input.id(vertex), json.into())
        }))
    }

    /// The cost, or a bound on it.
    fn total(&self, units: i128) -> Json {
        if let Some(cost) = self.rounded_cost
            && units == self.flow.cost
        {
            return cost.into();
        }
        self.show(self.counting.costs.times(self.counting.amounts), units)
    }

    fn amount(&self, units: u64) -> Json {
        self.show(self.counting.amounts, units.into())
    }

    /// After rounding, the last digits of a fraction mean nothing.
    fn show(&self, scale: Scale, units: i128) -> Json {
        if self.rounded_cost.is_some() && scale.0 < 0 {
            scale.show_rounded(units)
        } else {
            scale.show(units)
        }
    }

    /// The full edges and vertices that the value cannot get past.
    fn bottleneck(&self, cut: &Cut<u32>) -> String {
        let name = |vertex| self.input.shown(vertex).into_owned();
        let edges =
            cut.leaving.iter().map(|edge| format!("{} -> {}", name(edge.from), name(edge.to)));
        let parts = Vec::from_iter(edges.chain(cut.border.iter().copied().map(name)));
        format!("minimum cut: {}", if parts.is_empty() { "empty".into() } else { parts.join(", ") })
    }

    /// Each direction of an edge that carries something.
    fn used(&self) -> impl Iterator<Item = (Edge<u32>, u64)> + Clone {
        let ways = self.input.file.ends().iter().enumerate().flat_map(|(index, &(from, to))| {
            let back = self.flow.reverse_amounts.get(index).copied().unwrap_or(0);
            let edge = |from, to| Edge { index, from, to, weight: () };
            [(edge(from, to), self.flow.amounts[index]), (edge(to, from), back)]
        });
        ways.filter(|&(_, amount)| amount > 0)
    }
}
