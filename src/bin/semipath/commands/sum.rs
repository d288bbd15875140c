use clap::Args;
use semipath::algebras::{Reals, Series};
use semipath::graph::Edge;
use semipath::io::Format;
use semipath::{Error, sums};

use crate::failure::Failure;
use crate::input::{Input, Use};
use crate::options::{Common, Style};
use crate::output::{self, Json, Picture, Stream, Table, Tone};

/// The sum over all paths of the product of their weights, and its gradient
///
/// In a file of OpenFst, the weights and the sum are −ln of that, and final weights count.
#[derive(Args)]
#[command(
    after_help = "Examples:\n  semipath sum model.att --gradient\n  semipath sum gains.csv --from in --to out"
)]
pub struct SumCommand {
    #[command(flatten)]
    common: Common,
    /// Where paths start [default: the marked start, or the only vertex without in-edges]
    #[arg(long, value_name = "V")]
    from: Option<String>,
    /// Where they end [default: the final states]
    #[arg(long, value_name = "V,…")]
    to: Vec<String>,
    /// Also the derivative by each edge's weight
    #[arg(long)]
    gradient: bool,
}

type SumAndGradient = Result<(f64, Option<Vec<f64>>), Error<u32>>;

impl SumCommand {
    pub fn run(self) -> Result<(), Failure> {
        let input = Input::read(&self.common)?;
        input.declare(&[Use::Weights, Use::FinalWeights, Use::Steps]);
        let (file, start, weights) =
            (&input.file, input.start(self.from.as_deref())?, input.weights()?.into_reals());
        let is_log = file.format() == Format::Fst;
        let mut ends = if self.to.is_empty() {
            file.accepting().to_vec()
        } else {
            input.vertices(&self.to)?
        };
        ends.sort_unstable();
        ends.dedup();
        if ends.is_empty() && !is_log {
            return Err(input.refuse(None, "no final state is marked: give --to"));
        }
        let solved = match file.vertex_numbers_or("final", 0)?.filter(|_| is_log) {
            // A state that --to names, and that is not final, has no weight.
            Some(finals) => {
                let finals = finals.into_reals();
                let weighted = ends.iter().map(|&end| {
                    (
                        end,
                        Some(finals[end as usize]).filter(|&it| it < f64::INFINITY).unwrap_or(0.0),
                    )
                });
                self.of_logarithms(&input, &weights, start, weighted)
            }
            None => self.of_numbers(&input, &weights, start, &ends),
        };
        let (value, gradient, diverges_at) = match solved {
            Ok((value, gradient)) => (value, gradient, None),
            Err(Error::StarFailed { vertex, .. }) if is_log => {
                (f64::NEG_INFINITY, None, Some(vertex))
            }
            Err(error) => return Err(input.explain(error)),
        };
        let kind = if is_log { "−ln of the sum" } else { "sum" };
        let mut title =
            format!("{kind} over all paths from {}: {}", input.shown(start), Json::from(value));
        title.extend(
            diverges_at.map(|vertex| format!(", since it diverges at {}", input.shown(vertex))),
        );
        let by_edge = || file.ends().iter().zip(gradient.iter().flatten()).enumerate();
        match input.style() {
            Style::Json => {
                let name = |vertex| Stream::vertex(&input, vertex);
                let mut fields = vec![("from", name(start)), ("value", value.into())];
                fields.extend(diverges_at.map(|vertex| ("diverges_at", name(vertex))));
                fields.extend(
                    gradient.as_ref().map(|all| ("gradient", Stream::list(all.iter().copied()))),
                );
                Stream::object(fields).print()
            }
            Style::Text => {
                output::line(&title)?;
                let table = Table::new(&input, &["edge", "from", "to", "derivative"]);
                table.print_each(by_edge(), |(edge, (&(from, to), &derivative))| {
                    let derivative = Json::from(derivative).to_string();
                    [edge.to_string().into(), input.shown(from), input.shown(to), derivative.into()]
                })
            }
            Style::Dot => {
                let mut picture = Picture::new(&input, title);
                ends.iter().for_each(|&end| picture.tone_vertex(end, Tone::Chosen));
                diverges_at.into_iter().for_each(|vertex| picture.tone_vertex(vertex, Tone::Alert));
                by_edge().for_each(|(edge, (_, &derivative))| {
                    picture.note_edge(edge, Json::brief(derivative))
                });
                picture.print()
            }
        }
    }

    fn of_logarithms(
        &self,
        input: &Input,
        weights: &[f64],
        start: u32,
        ends: impl Iterator<Item = (u32, f64)>,
    ) -> SumAndGradient {
        let (file, weight) = (&input.file, |edge: Edge<u32>| weights[edge.index]);
        if self.gradient {
            sums::log_gradient(file, weight, [(start, 0.0)], ends)
                .map(|sum| (sum.total, Some(sum.by_edge)))
        } else {
            sums::log_total(file, weight, [(start, 0.0)], ends).map(|total| (total, None))
        }
    }

    /// With weights of both signs the sum has a value only if it converges absolutely.
    fn of_numbers(
        &self,
        input: &Input,
        weights: &[f64],
        start: u32,
        ends: &[u32],
    ) -> SumAndGradient {
        let (file, ends) = (&input.file, ends.iter().map(|&end| (end, 1.0)));
        let (size, weight) =
            (|edge: Edge<u32>| weights[edge.index].abs(), |edge: Edge<u32>| weights[edge.index]);
        let is_signed = weights.iter().any(|&weight| weight < 0.0);
        if !self.gradient {
            let total = sums::total(file, Series, size, [(start, 1.0)], ends.clone())?;
            return Ok((
                if is_signed {
                    sums::total(file, Reals::new(), weight, [(start, 1.0)], ends)?
                } else {
                    total
                },
                None,
            ));
        }
        let mut sum = sums::gradient(file, Series, size, [(start, 1.0)], ends.clone())?;
        if is_signed {
            sum = sums::gradient(file, Reals::new(), weight, [(start, 1.0)], ends)?;
        }
        // A file with both kinds of edge lists the undirected ones twice.
        let mut by_edge = vec![0.0; weights.len()];
        for (index, derivative) in sum.by_edge.into_iter().enumerate() {
            by_edge[file.edge_index(Edge { index, from: start, to: start, weight: () })] +=
                derivative;
        }
        Ok((sum.total, Some(by_edge)))
    }
}
