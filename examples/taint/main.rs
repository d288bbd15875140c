//! Taint and strong liveness of a whole program. `analyses.rs` has the two analyses.
//!
//!     cargo run --release --example taint [FILE.jsonl]
//!
//! With a file it prints a line of JSON for each function. Without one it takes a part of SQLite, and shows how input
//! reaches a sink. `../data/README.md` describes the format.

mod analyses;
mod code;
mod report;

use std::error::Error;
use std::io::{BufWriter, Write, stdout};
use std::process::ExitCode;

use semipath::calls::StepKind;

use crate::analyses::Taint;
use crate::code::{Code, Node, RETURNED, Variable, is_global};

fn print_reports(code: &Code) -> Result<(), Box<dyn Error>> {
    let mut out = BufWriter::new(stdout().lock());
    for report in report::report(code, &code.program()?)? {
        writeln!(out, "{}", serde_json::to_string(&report)?)?;
    }
    Ok(out.flush()?)
}

/// Of the shortest traces to the tainted sinks, prints the longest.
fn print_trace(code: &Code) -> Result<(), Box<dyn Error>> {
    let mut taint = code.program()?.tabulate(Taint(code.statements.clone()));
    let mut traces = Vec::new();
    for function in &code.functions {
        for (sink, variable) in report::tainted_sinks(function, &mut taint)? {
            traces.extend(taint.trace(sink, variable)?.map(|steps| (sink, steps)));
        }
    }
    println!(
        "{} functions, {} sinks that input can reach. One way:",
        code.functions.len(),
        traces.len()
    );

    let (sink, steps) =
        traces.into_iter().max_by_key(|(_, steps)| steps.len()).ok_or("no sink is tainted")?;
    let function =
        |node: Node| &code.functions[code.functions.partition_point(|it| it.nodes.end <= node)];
    let print = |node: Node, event: String| {
        let block = function(node).blocks.partition_point(|&first| first <= node) - 1;
        println!("  {:36} {event}", format!("{}, block {block}", function(node).name));
    };
    let mut last = None;
    for step in steps {
        let variable = name(step.fact);
        match step.kind {
            StepKind::Source => print(step.block, format!("input is read into {variable}")),
            StepKind::Enter(callee) => {
                print(step.block, format!("it goes into {} as {variable}", function(callee).name))
            }
            StepKind::Leave(callee) => print(
                step.block,
                format!("it comes out of {} as {variable}", function(callee).name),
            ),
            _ if last != Some(step.fact) => print(step.block, format!("it flows into {variable}")),
            _ => {}
        }
        last = Some(step.fact);
    }
    print(sink, "it reaches a sink".to_owned());
    Ok(())
}

fn name(variable: Variable) -> String {
    match variable {
        RETURNED => "the result".to_owned(),
        _ if is_global(variable) => format!("global {variable}"),
        _ => format!("local {variable}"),
    }
}

fn run() -> Result<(), Box<dyn Error>> {
    let Some(path) = std::env::args_os().nth(1) else {
        return print_trace(&Code::parse(include_str!("../data/sqlite_calls.jsonl"))?);
    };
    let text =
        std::fs::read_to_string(&path).map_err(|error| format!("{}: {error}", path.display()))?;
    print_reports(&Code::parse(&text)?)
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
