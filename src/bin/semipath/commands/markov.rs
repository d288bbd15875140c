use clap::Args;
use semipath::graph::GraphView;
use semipath::linear::{expected_visits, reach_probability};

use crate::failure::Failure;
use crate::input::Input;
use crate::options::{Common, Style};
use crate::output::{self, Json, Picture, Table, Tone};

/// Expected visits in a Markov chain, such as block frequencies, or the chance of arriving
///
/// Weights are probabilities. Without weights, the edges out of a vertex are equally likely.
#[derive(Args)]
#[command(
    after_help = "Examples:\n  semipath markov sqlite.jsonl --function sqlite3_exec\n  semipath markov die.tra --from 0 --to 7,8"
)]
pub struct Markov {
    #[command(flatten)]
    common: Common,
    /// Where the walk starts [default: the marked start, or the only vertex without in-edges]
    #[arg(long, value_name = "V")]
    from: Option<String>,
    /// Targets, to get the probability of ever arriving at one
    #[arg(long, value_name = "V,…")]
    to: Vec<String>,
}

impl Markov {
    pub fn run(self) -> Result<(), Failure> {
        let input = Input::read(&self.common)?;
        let (file, start, targets) =
            (&input.file, input.start(self.from.as_deref())?, input.vertices(&self.to)?);
        let chances = probabilities(&input)?;
        let values = match targets[..] {
            [] => expected_visits(file, |edge| chances[edge.index], start),
            _ => reach_probability(file, |edge| chances[edge.index], targets.iter().copied()),
        };
        let values = values.map_err(|error| input.explain(error))?;
        let title = match targets[..] {
            [] => format!("expected visits from {}", input.shown(start)),
            _ => format!(
                "probability of arriving from {}: {}",
                input.shown(start),
                Json::from(values[start])
            ),
        };
        match input.style() {
            Style::Json if targets.is_empty() => {
                let visits = Json::object(
                    values.iter().map(|(vertex, &visits)| (input.id(vertex), visits.into())),
                );
                Json::object([("from", input.vertex_json(start)), ("visits", visits)]).print()
            }
            Style::Json => Json::object([
                ("from", input.vertex_json(start)),
                ("probability", values[start].into()),
            ])
            .print(),
            Style::Text => {
                output::line(&title)?;
                let mut table = Table::new(&input, &["vertex", "visits"]);
                let visited =
                    values.iter().filter(|&(_, &visits)| targets.is_empty() && visits > 0.0);
                visited.for_each(|(vertex, &visits)| {
                    table.row([&*input.shown(vertex), &Json::from(visits).to_string()])
                });
                table.print()
            }
            Style::Dot => {
                let brief = |real: f64| Json::from(format!("{real:.3e}").parse().unwrap_or(real));
                let mut picture = Picture::new(&input, title);
                chances
                    .iter()
                    .enumerate()
                    .filter(|&(edge, _)| file.edge_text("label", edge).is_none())
                    .for_each(|(edge, &chance)| picture.note_edge(edge, brief(chance)));
                for (vertex, &value) in values.iter() {
                    picture.note_vertex(vertex, brief(value));
                    let is_hot = if targets.is_empty() {
                        value > 1.0 + 1e-9
                    } else {
                        targets.contains(&vertex)
                    };
                    picture.tone_vertex(
                        vertex,
                        if is_hot {
                            Tone::Chosen
                        } else if value > 0.0 {
                            Tone::Plain
                        } else {
                            Tone::Faint
                        },
                    );
                }
                picture.print()
            }
        }
    }
}

fn probabilities(input: &Input) -> Result<Vec<f64>, Failure> {
    let file = &input.file;
    let is_by_default = input.options.weight.is_none()
        && !input.options.unit
        && file.has_edge_attribute("probability");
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
