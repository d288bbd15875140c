//! One module for each command.

mod bound;
mod cover;
mod dataflow;
mod dominators;
mod feedback;
mod flow;
mod info;
mod linear;
mod loops;
mod mark;
mod markov;
mod paths;
mod regex;
mod sum;
mod tour;

use std::io::Write;

use clap::{CommandFactory, Subcommand};

use crate::clock::WhenLate;
use crate::failure::Failure;

#[derive(Subcommand)]
pub enum Command {
    Info(info::InfoCommand),
    Paths(paths::PathsCommand),
    Dominators(dominators::DominatorsCommand),
    Loops(loops::LoopsCommand),
    Dataflow(dataflow::DataflowCommand),
    Regex(regex::RegexCommand),
    Markov(markov::MarkovCommand),
    Sum(sum::SumCommand),
    Linear(linear::LinearCommand),
    Flow(flow::FlowCommand),
    Cover(cover::CoverCommand),
    Tour(tour::TourCommand),
    Mark(mark::MarkCommand),
    Bound(bound::BoundCommand),
    Feedback(feedback::FeedbackCommand),
    /// Completions for a shell
    #[command(
        after_help = "Example:\n  semipath completions bash > ~/.local/share/bash-completion/completions/semipath"
    )]
    Completions {
        shell: clap_complete::Shell,
    },
}

impl Command {
    pub fn when_late(&self) -> WhenLate {
        match self {
            Self::Flow(_)
            | Self::Cover(_)
            | Self::Tour(_)
            | Self::Mark(_)
            | Self::Bound(_)
            | Self::Feedback(_) => WhenLate::GivesBestAnswer,
            _ => WhenLate::GivesUp,
        }
    }

    pub fn run(self) -> Result<(), Failure> {
        match self {
            Self::Info(command) => command.run(),
            Self::Paths(command) => command.run(),
            Self::Dominators(command) => command.run(),
            Self::Loops(command) => command.run(),
            Self::Dataflow(command) => command.run(),
            Self::Regex(command) => command.run(),
            Self::Sum(command) => command.run(),
            Self::Markov(command) => command.run(),
            Self::Linear(command) => command.run(),
            Self::Flow(command) => command.run(),
            Self::Cover(command) => command.run(),
            Self::Tour(command) => command.run(),
            Self::Mark(command) => command.run(),
            Self::Bound(command) => command.run(),
            Self::Feedback(command) => command.run(),
            Self::Completions { shell } => {
                // Into memory first, since the generator panics on a closed pipe.
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut crate::Cli::command(), "semipath", &mut script);
                crate::output::print(|out| out.write_all(&script))
            }
        }
    }
}
