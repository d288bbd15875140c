use clap::{Args, ValueEnum};
use semipath::algebras::{Direction, Meet};
use semipath::dataflow::{self, FactSet, Facts, Problem};
use semipath::graph::GraphView;

use crate::failure::Failure;
use crate::input::Input;
use crate::options::{Common, Style};
use crate::output::{self, Json, Picture, Stream, Table, Tone};

/// The facts that a person is shown of one set, unless `--all` is given.
const SHORT: usize = 12;

/// Bit-vector dataflow on control-flow JSON Lines; by default, liveness
#[derive(Args)]
#[command(
    after_help = "Example:\n  semipath dataflow sqlite.jsonl --function sqlite3_exec --direction forward --meet intersection"
)]
pub struct DataflowCommand {
    #[command(flatten)]
    common: Common,
    /// Which way facts travel
    #[arg(long, value_name = "NAME", default_value = "backward")]
    direction: DirectionName,
    /// Whether a fact must hold on some path or on all
    #[arg(long, value_name = "NAME", default_value = "union")]
    meet: MeetName,
}

#[derive(Clone, Copy, ValueEnum)]
enum DirectionName {
    Forward,
    Backward,
}

#[derive(Clone, Copy, ValueEnum)]
enum MeetName {
    Union,
    Intersection,
}

impl DataflowCommand {
    pub fn run(self) -> Result<(), Failure> {
        let inputs = if self.common.style() == Style::Dot {
            vec![Input::read(&self.common)?]
        } else {
            Input::read_all(&self.common)?
        };
        if let Some(input) = inputs.iter().find(|input| input.file.effects().is_none()) {
            return Err(input.refuse(
                None,
                "dataflow needs control-flow JSON Lines with `facts`, `gen` and `kill`",
            ));
        }
        let mut totals =
            Table::new(&inputs[0], &["function", "blocks", "facts at entries", "facts at exits"]);
        for input in &inputs {
            let facts = self.solve(input)?;
            let sets =
                input.file.vertices().map(|block| Ok([facts.entry(block)?, facts.exit(block)?]));
            let sets: Vec<[FactSet; 2]> =
                sets.collect::<Result<_, _>>().map_err(|error| input.explain(error))?;
            let name = input.file.function().unwrap_or_default();
            match input.style() {
                Style::Json => {
                    let side = |side: usize| {
                        Stream::list(sets.iter().map(move |sets| Stream::list(sets[side].iter())))
                    };
                    Stream::object([("name", name.into()), ("entry", side(0)), ("exit", side(1))])
                        .print()?;
                }
                Style::Text if inputs.len() > 1 => {
                    let total = |side: usize| {
                        sets.iter().map(|sets| sets[side].len()).sum::<usize>().to_string()
                    };
                    totals.row([name.into(), sets.len().to_string(), total(0), total(1)]);
                }
                _ => print_blocks(input, &sets)?,
            }
        }
        totals.print()
    }

    fn solve(&self, input: &Input) -> Result<Facts<u32>, Failure> {
        let direction = match self.direction {
            DirectionName::Forward => Direction::Forward,
            DirectionName::Backward => Direction::Backward,
        };
        let meet = match self.meet {
            MeetName::Union => Meet::Union,
            MeetName::Intersection => Meet::Intersection,
        };
        let effects = input.file.effects().expect("every function was checked for effects");
        dataflow::solve(&input.file, input.start(None)?, Problem { direction, meet }, effects)
            .map_err(|error| input.explain(error))
    }
}

fn print_blocks(input: &Input, sets: &[[FactSet; 2]]) -> Result<(), Failure> {
    let shown = if input.options.all { usize::MAX } else { SHORT };
    let list = |set: FactSet| {
        let more = set
            .len()
            .checked_sub(shown)
            .filter(|&more| more > 0)
            .map_or(String::new(), |more| format!(" and {more} more"));
        format!("{{{}{more}}}", set.iter().take(shown).collect::<Json>())
    };
    let title = format!("facts of {}", input.file.function().unwrap_or_default());
    if input.style() == Style::Dot {
        let mut picture = Picture::new(input, title);
        for (block, &[entry, exit]) in (0..).zip(sets) {
            picture.note_vertex(block, format!("entry {}\nexit {}", list(entry), list(exit)));
            picture.tone_vertex(
                block,
                if entry.is_empty() && exit.is_empty() { Tone::Plain } else { Tone::Chosen },
            );
        }
        return picture.print();
    }
    output::line(&title)?;
    let table = Table::new(input, &["block", "entry", "exit"]);
    table.print_each(sets.iter().enumerate(), |(block, &[entry, exit])| {
        [block.to_string(), list(entry), list(exit)]
    })
}
