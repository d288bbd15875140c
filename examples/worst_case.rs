//! The worst-case cost of real functions.
//!
//!     cargo run --release --example worst_case [FILE.jsonl]
//!
//! It prints the name and the cost of each reducible function, or `null` if it cannot end. Without a file it
//! takes some functions of SQLite. `data/README.md` describes the format.

use std::error::Error;
use std::io::{BufWriter, Write, stdout};
use std::process::ExitCode;

use semipath::graph::EdgeList;
use semipath::loops::{Bound, Cost, Costs};

#[derive(serde::Deserialize)]
struct Function {
    name: String,
    blocks: usize,
    entry: usize,
    edges: Vec<(usize, usize)>,
}

/// The files have no timings, so costs and bounds are made up from the numbers of the blocks.
fn worst_case(function: &Function) -> Result<Cost<usize>, semipath::Error<usize>> {
    let graph = EdgeList::new(function.blocks, &function.edges);
    let cost = |block: usize| 1 + 7 * block as u64 % 5;
    let bound = |header: usize| Bound::at_most(2 + header as u64 % 3);
    Costs::new(graph, function.entry, cost, bound)?.worst()
}

fn run() -> Result<(), Box<dyn Error>> {
    let text = match std::env::args_os().nth(1) {
        Some(path) => std::fs::read_to_string(&path)
            .map_err(|error| format!("{}: {error}", path.display()))?,
        None => include_str!("data/sqlite.jsonl").to_owned(),
    };
    let mut out = BufWriter::new(stdout().lock());
    for function in
        serde_json::Deserializer::from_str(text.trim_start_matches('\u{feff}')).into_iter()
    {
        let function: Function = function?;
        let name = &function.name;
        match worst_case(&function).map(Cost::finite) {
            Ok(Some(cost)) => writeln!(out, "{name}\t{cost}")?,
            Ok(None) => writeln!(out, "{name}\tnull")?,
            Err(error @ semipath::Error::IrreducibleLoop { .. }) => {
                eprintln!("{name} is left out: {error}")
            }
            Err(error) => return Err(format!("{name}: {error}").into()),
        }
    }
    Ok(out.flush()?)
}

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}
