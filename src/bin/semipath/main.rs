//! The command line: a thin shell over the library's public API.

mod clock;
mod commands;
mod costs;
mod failure;
mod input;
mod options;
mod output;

use std::process::ExitCode;
use std::time::Duration;

use clap::Parser;

/// Path problems on the graph files that you already have
///
/// FILE may be an edge list, CSV or TSV, adjacency lists, a matrix, DOT, GraphML, GML, Pajek, JSON, Mermaid,
/// N-Triples, GraphWalker JSON, DIMACS, PACE, Matrix Market, OpenFst's text, a netlist, a .tra chain or
/// control-flow JSON Lines. It may be compressed by gzip, bzip2, xz or zstd, or be - for standard input.
///
/// Exit status: 0 for an answer, 1 if the problem has none, 2 for bad usage or input.
#[derive(Parser)]
#[command(
    version,
    max_term_width = 100,
    after_help = "Example:\n  semipath paths roads.csv --from Bonn --to Essen"
)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
    /// Stop after this long, reading included. A search goes on until then or until it has a proof,
    /// and gives its best answer; without a limit its effort is fixed
    #[arg(long, global = true, value_name = "SECONDS", value_parser = options::seconds, help_heading = "Limits")]
    time_limit: Option<Duration>,
}

fn main() -> ExitCode {
    let Cli { command, time_limit } = Cli::parse();
    clock::start(time_limit, command.when_late());
    output::progress::start();
    let outcome = command.run();
    output::progress::stop();
    outcome.map_or_else(output::report, |()| ExitCode::SUCCESS)
}
