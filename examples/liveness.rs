//! Liveness analysis of real functions.
//!
//!     cargo run --release --example liveness [FILE.jsonl]
//!
//! Without a file it analyses some functions of SQLite. `data/README.md` describes the format.

use std::error::Error;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use semipath::dataflow::{ControlFlow, Effects, Facts, Problem};
use semipath::graph::EdgeList;

#[derive(serde::Deserialize)]
struct Function {
    name: String,
    blocks: usize,
    entry: usize,
    edges: Vec<(usize, usize)>,
    facts: usize,
    #[serde(rename = "gen")]
    uses: Vec<Vec<usize>>,
    #[serde(rename = "kill")]
    definitions: Vec<Vec<usize>>,
}

struct Report {
    /// Summed over the blocks.
    live_in: usize,
    live_out: usize,
    /// The most values that are live into one block.
    pressure: usize,
    time: Duration,
}

/// `live` is a workspace that all the functions share.
fn analyse(function: &Function, live: &mut Facts<usize>) -> Result<Report, Box<dyn Error>> {
    if [&function.uses, &function.definitions].iter().any(|lists| lists.len() != function.blocks) {
        return Err("`gen` and `kill` must have one list for each block".into());
    }
    let graph = EdgeList::new(function.blocks, &function.edges);
    let mut effects = Effects::new(graph, function.facts)?;
    for block in 0..function.blocks {
        function.uses[block].iter().try_for_each(|&value| effects.generate(block, value))?;
        function.definitions[block].iter().try_for_each(|&value| effects.kill(block, value))?;
    }

    let start = Instant::now();
    ControlFlow::new(graph, function.entry)?.solve_into(Problem::LIVENESS, &effects, live)?;
    let time = start.elapsed();

    let mut report = Report { live_in: 0, live_out: 0, pressure: 0, time };
    for block in 0..function.blocks {
        report.live_in += live.entry(block)?.len();
        report.live_out += live.exit(block)?.len();
        report.pressure = report.pressure.max(live.entry(block)?.len());
    }
    Ok(report)
}

fn run() -> Result<(), Box<dyn Error>> {
    let text = match std::env::args_os().nth(1) {
        Some(path) => std::fs::read_to_string(&path)
            .map_err(|error| format!("{}: {error}", path.display()))?,
        None => include_str!("data/sqlite.jsonl").to_owned(),
    };
    let mut live = Facts::default();
    let mut results = Vec::new();
    for function in
        serde_json::Deserializer::from_str(text.trim_start_matches('\u{feff}')).into_iter()
    {
        let function: Function = function?;
        let report =
            analyse(&function, &mut live).map_err(|error| format!("{}: {error}", function.name))?;
        results.push((function, report));
    }

    results.sort_by_key(|(function, _)| std::cmp::Reverse(function.blocks));
    println!(
        "{:<34} {:>6} {:>6} {:>8} {:>8} {:>9}",
        "largest functions", "blocks", "values", "live in", "live out", "most live"
    );
    for (Function { name, blocks, facts, .. }, Report { live_in, live_out, pressure, .. }) in
        results.iter().take(12)
    {
        println!("{name:<34} {blocks:>6} {facts:>6} {live_in:>8} {live_out:>8} {pressure:>9}");
    }
    println!(
        "\n{} functions, {} blocks: {} values live in and {} live out, found in {:.2?}",
        results.len(),
        results.iter().map(|(function, _)| function.blocks).sum::<usize>(),
        results.iter().map(|(_, report)| report.live_in).sum::<usize>(),
        results.iter().map(|(_, report)| report.live_out).sum::<usize>(),
        results.iter().map(|(_, report)| report.time).sum::<Duration>(),
    );
    Ok(())
}

fn main() -> ExitCode {
    run().map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::from(2)
        },
        |()| ExitCode::SUCCESS,
    )
}
