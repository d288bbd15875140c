//! Which branches must tests force, to cover every block of real functions?
//!
//!     cargo run --release --features marking --example force_branches [FILE.jsonl]
//!
//! Without a file it takes some functions of SQLite. `data/README.md` describes the format.

use std::error::Error;
use std::process::ExitCode;

use semipath::graph::{Edge, EdgeList};
use semipath::marking::{self, Marking, Method, Solver};

#[derive(serde::Deserialize)]
struct Function {
    name: String,
    blocks: usize,
    entry: usize,
    edges: Vec<(usize, usize)>,
}

/// A marking for each block that the entry reaches. Forcing a branch costs 1.
fn cover(
    function: &Function,
    method: Method,
) -> Result<Vec<(usize, Marking<usize, u64>)>, marking::Error<usize>> {
    let graph = EdgeList::new(function.blocks, &function.edges);
    let markings = Solver::new().method(method).mark_all(graph, |_| Some(1), function.entry)?;
    let live =
        markings.iter().filter(|(_, m)| !matches!(m, Err(marking::Error::Unreachable { .. })));
    live.map(|(block, marking)| Ok((block, marking?))).collect()
}

/// Prints a row of the table, and returns a description of the test that saves the most.
fn compare(function: &Function) -> Result<String, marking::Error<usize>> {
    let paths = cover(function, Method::ShortestPath)?;
    let (paper, best) = (cover(function, Method::Paper)?, cover(function, Method::Auto)?);
    let [by_paths, by_paper, by_best]: [u64; 3] =
        [&paths, &paper, &best].map(|all| all.iter().map(|(_, marking)| marking.cost).sum());
    let proved = best.iter().filter(|(_, marking)| marking.is_optimal()).count();
    let (name, blocks) = (&function.name, best.len());
    println!("{name:<34} {blocks:>6} {by_paths:>8} {by_paper:>8} {by_best:>8} {proved:>7}");

    let saving = |&place: &usize| paths[place].1.cost - best[place].1.cost;
    let place = (0..blocks).max_by_key(saving).expect("the entry is a block");
    let ((block, marking), length) = (&best[place], paths[place].1.cost);
    let graph = EdgeList::new(function.blocks, &function.edges);
    marking::check(graph, |_| Some(1), function.entry, *block, &marking.take, &marking.avoid)?;
    let describe = |verb: &str, edge: &Edge<usize>| format!("{verb} {} -> {}", edge.from, edge.to);
    let take = marking.take.iter().map(|edge| describe("take", edge));
    let marks: Vec<_> =
        take.chain(marking.avoid.iter().map(|edge| describe("avoid", edge))).collect();
    let marks = if marks.is_empty() { "force nothing".to_owned() } else { marks.join(", ") };
    Ok(format!("{name}, block {block}: instead of a path of {length} edges, {marks}"))
}

fn run() -> Result<(), Box<dyn Error>> {
    let text = match std::env::args_os().nth(1) {
        Some(path) => std::fs::read_to_string(&path)
            .map_err(|error| format!("{}: {error}", path.display()))?,
        None => include_str!("data/sqlite.jsonl").to_owned(),
    };
    let functions = serde_json::Deserializer::from_str(text.trim_start_matches('\u{feff}'));
    let functions: Vec<Function> = functions.into_iter().collect::<Result<_, _>>()?;

    println!("Branches to force, summed over a test for each block:\n");
    println!(
        "{:<34} {:>6} {:>8} {:>8} {:>8} {:>7}",
        "function", "blocks", "by paths", "paper", "default", "proved"
    );
    let row =
        |function: &Function| compare(function).map_err(|e| format!("{}: {e}", function.name));
    let tests: Vec<String> = functions.iter().map(row).collect::<Result<_, _>>()?;
    println!("\nThe greatest saving in each function:\n\n{}", tests.join("\n"));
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
