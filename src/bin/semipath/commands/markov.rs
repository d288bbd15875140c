use std::collections::BTreeMap;
use std::path::PathBuf;

use clap::{ArgGroup, Args};
use semipath::graph::{GraphView, VertexMap};
use semipath::io::Reader;
use semipath::markov::{Chain, Estimate};

use crate::failure::Failure;
use crate::input::{Input, Use};
use crate::options::{Common, Style};
use crate::output::{self, Json, Picture, Stream, Table, Tone};

/// A Markov chain: expected visits, the chance and time of arriving, or the long run
///
/// Weights are probabilities. Without weights, the edges out of a vertex are equally likely.
#[derive(Args)]
#[command(
    group = ArgGroup::new("horizon").multiple(true),
    after_help = "Examples:\n  semipath markov sqlite.jsonl --function sqlite3_exec\n  semipath markov die.tra --to 7,8\n  semipath markov queue.tra --long-run --rewards queue.srew"
)]
pub struct MarkovCommand {
    #[command(flatten)]
    common: Common,
    /// Where the walk starts [default: the state labelled init, the marked start, or the only vertex without in-edges]
    #[arg(long, value_name = "V")]
    from: Option<String>,
    /// Targets or their labels, to get the probability of ever arriving at one
    #[arg(long, value_name = "V,…", group = "horizon")]
    to: Vec<String>,
    /// The expected steps, or time, before arriving
    #[arg(long, requires = "to", conflicts_with_all = ["rewards", "long_run"])]
    steps: bool,
    /// Rewards of states: the expected sum before arriving, or the mean in the long run
    #[arg(long, value_name = "FILE", requires = "horizon")]
    rewards: Option<PathBuf>,
    /// The share of time in each state in the long run
    #[arg(long, group = "horizon")]
    long_run: bool,
    /// The weights are rates of a chain in continuous time
    #[arg(long)]
    rates: bool,
    /// Labels of states, as PRISM and Storm write them [default: the .lab file beside a .tra file]
    #[arg(long, value_name = "FILE")]
    labels: Option<PathBuf>,
}

type StatesByLabel = BTreeMap<String, Vec<u32>>;

struct Question {
    chain: Chain<u32>,
    is_continuous: bool,
    start: u32,
    /// A label may have no state.
    targets: Option<Vec<u32>>,
    rewards: Option<Vec<f64>>,
}

struct ChainAnswer {
    /// Each by its JSON field and in words.
    numbers: Vec<(&'static str, &'static str, f64)>,
    /// The same for a number at each state. It has no field if it is only to be drawn.
    by_state: Option<(Option<&'static str>, &'static str, VertexMap<u32, f64>)>,
    error_bound: Option<f64>,
}

impl MarkovCommand {
    pub fn run(self) -> Result<(), Failure> {
        let input = Input::read(&self.common)?;
        let (file, labels) = (&input.file, self.read_labels(&input)?);
        let start = match (&self.from, labels.get("init").map(Vec::as_slice)) {
            (None, Some(&[only])) => only,
            (None, Some(several @ [_, ..])) => {
                return Err(input.refuse(
                    None,
                    format!("{} states are labelled init: give --from", several.len()),
                ));
            }
            (from, _) => input.start(from.as_deref())?,
        };
        let is_continuous = self.rates || file.has_rates();
        let weights = if is_continuous { rates(&input) } else { probabilities(&input) }?;
        let new = if is_continuous { Chain::continuous } else { Chain::discrete };
        let chain = new(file, |edge: semipath::graph::Edge<u32>| weights[edge.index])
            .map_err(|error| input.explain(error))?;
        if let Some((state, sum)) = chain.leaky_states().next() {
            let (state, count) = (
                input.name(state),
                output::counted(chain.leaky_states().count(), "such state", "such states"),
            );
            let sum = if sum as f32 == 1.0 { sum.to_string() } else { (sum as f32).to_string() };
            input.warn(&format!("the probabilities out of {state:?} sum to {sum}, so the walk may stop there ({count})"));
        }
        let targets = (!self.to.is_empty()).then(|| self.targets(&input, &labels)).transpose()?;
        let rewards = self
            .rewards
            .as_ref()
            .map(|path| self.common.reader().read_rewards(path, file))
            .transpose()?;
        let question = Question { chain, is_continuous, start, targets, rewards };
        let answer = self.answer(&question).map_err(|error| input.explain(error))?;
        match input.style() {
            Style::Json => answer.json(&input, start).print(),
            Style::Text => answer.print(&input, start),
            Style::Dot => answer.picture(&input, &question, &weights).print(),
        }
    }

    fn read_labels(&self, input: &Input) -> Result<StatesByLabel, Failure> {
        let path = self.labels.clone().or_else(|| Reader::labels_beside(&self.common.file));
        Ok(path
            .map(|path| self.common.reader().read_labels(path, &input.file))
            .transpose()?
            .unwrap_or_default())
    }

    fn targets(&self, input: &Input, labels: &StatesByLabel) -> Result<Vec<u32>, Failure> {
        let mut targets = Vec::new();
        for list in &self.to {
            let names = if input.vertex(list).is_ok() {
                vec![&**list]
            } else {
                list.split(',').map(str::trim).collect()
            };
            for name in names {
                match (labels.get(name), input.vertex(name)) {
                    (Some(states), _) => targets.extend(states),
                    (None, Err(_)) if !labels.is_empty() => {
                        let known =
                            Vec::from_iter(labels.keys().take(20).map(String::as_str)).join(", ");
                        return Err(input.refuse(
                            None,
                            format!("{name:?} is no state, and the labels are {known}"),
                        ));
                    }
                    (None, state) => targets.push(state?),
                }
            }
        }
        targets.sort_unstable();
        Ok(targets)
    }

    fn answer(&self, question: &Question) -> Result<ChainAnswer, semipath::Error<u32>> {
        let Question { chain, start, is_continuous, .. } = question;
        let reward =
            |state: u32| question.rewards.as_ref().map_or(1.0, |rewards| rewards[state as usize]);
        let at_states = |field, words, all: Estimate<_>| ChainAnswer {
            by_state: Some((field, words, all.value)),
            error_bound: all.error_bound,
            numbers: vec![],
        };
        if self.long_run {
            let (shares, mut numbers) = (chain.long_run(*start)?, Vec::new());
            if let Some(targets) = &question.targets {
                let share =
                    shares.mean(|state| f64::from(targets.binary_search(&state).is_ok()))?.value;
                numbers.push(("probability", "long-run share of the targets", share.min(1.0)));
            }
            if question.rewards.is_some() {
                numbers.push(("expected", "long-run mean reward", shares.mean(reward)?.value));
            }
            return Ok(ChainAnswer {
                numbers,
                ..at_states(Some("distribution"), "long-run share", shares)
            });
        }
        let Some(targets) = question.targets.clone() else {
            let words = if *is_continuous { "expected time" } else { "expected visits" };
            return Ok(at_states(Some("visits"), words, chain.visits(*start)?));
        };
        let (field, words) = match (self.steps, &question.rewards) {
            (true, _) if *is_continuous => ("expected", "expected time before arriving"),
            (true, _) => ("expected", "expected steps before arriving"),
            (_, Some(_)) => ("expected", "expected reward before arriving"),
            _ => ("probability", "probability of arriving"),
        };
        if self.common.style() == Style::Dot {
            let all = if field == "expected" {
                chain.reward(targets, reward)
            } else {
                chain.reach(targets)
            }?;
            return Ok(ChainAnswer {
                numbers: vec![(field, words, all.value[*start])],
                ..at_states(None, words, all)
            });
        }
        let one = if field == "expected" {
            chain.reward_from(*start, targets, reward)
        } else {
            chain.reach_from(*start, targets)
        }?;
        Ok(ChainAnswer {
            numbers: vec![(field, words, one.value)],
            by_state: None,
            error_bound: one.error_bound,
        })
    }
}

impl ChainAnswer {
    fn title(&self, input: &Input, start: u32) -> String {
        let start = input.shown(start);
        let mut parts = Vec::from_iter(
            self.numbers
                .iter()
                .map(|&(_, words, value)| format!("{words} from {start}: {}", Json::from(value))),
        );
        parts.extend(
            self.by_state
                .iter()
                .filter(|_| self.numbers.is_empty())
                .map(|it| format!("{} from {start}", it.1)),
        );
        parts.extend(self.error_bound.map(|bound| {
            format!("by iteration, to a relative error of at most {:.1e}", 1.05 * bound)
        }));
        parts.join("; ")
    }

    fn json<'a>(&'a self, input: &'a Input, start: u32) -> Stream<'a> {
        let mut fields = vec![("from", Stream::vertex(input, start))];
        fields.extend(self.numbers.iter().map(|&(field, _, value)| (field, value.into())));
        fields.extend(self.error_bound.map(|bound| ("error_bound", bound.into())));
        if let Some((Some(field), _, values)) = &self.by_state {
            fields.push((
                field,
                Stream::object(
                    values.iter().map(|(state, &value)| (input.id(state), value.into())),
                ),
            ));
        }
        Stream::object(fields)
    }

    fn print(&self, input: &Input, start: u32) -> Result<(), Failure> {
        output::line(&self.title(input, start))?;
        let Some((Some(field), _, values)) =
            self.by_state.as_ref().filter(|_| self.numbers.is_empty())
        else {
            return Ok(());
        };
        let visited = (0..input.file.vertex_count() as u32).filter(|&state| values[state] > 0.0);
        let title = if *field == "visits" { field } else { "share" };
        Table::print_vertices(input, visited, title, |state| values[state].into())
    }

    fn picture<'a>(&self, input: &'a Input, question: &Question, weights: &[f64]) -> Picture<'a> {
        let mut picture = Picture::new(input, self.title(input, question.start));
        for (edge, &weight) in
            weights.iter().enumerate().filter(|it| input.file.edge_text("label", it.0).is_none())
        {
            picture.note_edge(edge, Json::brief(weight));
        }
        for (state, &value) in self.by_state.iter().flat_map(|it| it.2.iter()) {
            picture.note_vertex(state, Json::brief(value));
            let is_hot = question
                .targets
                .as_ref()
                .map_or(value > 1.0 + 1e-9, |targets| targets.binary_search(&state).is_ok());
            let tone = if value > 0.0 { Tone::Plain } else { Tone::Faint };
            picture.tone_vertex(state, if is_hot { Tone::Chosen } else { tone });
        }
        picture
    }
}

fn rates(input: &Input) -> Result<Vec<f64>, Failure> {
    let is_by_default = input.options.weight.is_none()
        && !input.options.unit
        && input.file.has_edge_attribute("rate");
    input.declare(&[if is_by_default { Use::WeightsIn("rate") } else { Use::Weights }, Use::Steps]);
    let rates = if is_by_default { input.file.edge_numbers("rate")? } else { input.weights()? };
    input.without_diagonal(rates.into_reals())
}

fn probabilities(input: &Input) -> Result<Vec<f64>, Failure> {
    let file = &input.file;
    let is_by_default = input.options.weight.is_none()
        && !input.options.unit
        && file.has_edge_attribute("probability");
    input.declare(&[
        if is_by_default { Use::WeightsIn("probability") } else { Use::Weights },
        Use::Steps,
    ]);
    let is_rate = |name: &str| {
        name.to_lowercase()
            .split(|c: char| !c.is_alphabetic())
            .any(|it| ["rate", "rates", "lambda", "intensity"].contains(&it))
    };
    let has_only_rates = !is_by_default
        && input.weight_attributes().next().is_none()
        && file.has_edge_attribute("rate");
    if !input.options.unit && (has_only_rates || input.weight_attributes().any(is_rate)) {
        input.warn("the chain is taken to move in steps; if its numbers are rates in continuous time, give --rates");
    }
    if let Some(weights) = if is_by_default {
        Some(file.edge_numbers("probability")?)
    } else {
        input.given_weights()?
    } {
        return Ok(weights.into_reals());
    }
    if (0..file.ends().len()).any(|edge| file.is_undirected(edge)) {
        return Err(input.refuse(None, "an undirected edge has one weight for both ways, so equal chances cannot be given to it"));
    }
    if !input.options.unit {
        input.warn(
            "there are no probabilities, so the edges out of a vertex are taken as equally likely",
        );
    }
    let mut degrees = vec![0.0; file.vertex_count()];
    file.edges().for_each(|(from, _, _)| degrees[from as usize] += 1.0);
    Ok(file.edges().map(|(from, _, _)| 1.0 / degrees[from as usize]).collect())
}
