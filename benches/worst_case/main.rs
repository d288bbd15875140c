//! The worst-case cost of every reducible function of SQLite, beside the integer program in HiGHS.
//!
//!     cargo bench --workspace --bench worst_case
//!
//! `SEMIPATH_DATA` is the folder of the corpus. `SEMIPATH_HIGHS` is the command that runs the driver in this
//! folder, such as `python3 worst_case/highs_ipet.py`: Cargo runs this in `benches`. It needs `highspy`.
//! Without it HiGHS is left out.
//!
//! Our time is from the list of edges to the answer. That of HiGHS is for solving only.

use std::hint::black_box;
use std::process::Command;
use std::time::{Duration, Instant};

use semipath::graph::is_reducible;
use semipath::loops::{Bound, Costs};
use semipath_testkit::cfg::{self, Function};
use semipath_testkit::data;

const TURNS: usize = 3;

fn main() {
    if !data::is_present() {
        eprintln!("This benchmark needs the corpus: set SEMIPATH_DATA to its folder.");
        return;
    }
    let mut functions = cfg::functions("sqlite");
    functions.retain(|function| is_reducible(function.graph(), function.entry).unwrap());
    let highs = std::env::var("SEMIPATH_HIGHS").ok();

    // They take turns, so that both meet the same noise.
    let mut ours = f64::INFINITY;
    let mut theirs = f64::INFINITY;
    for _ in 0..TURNS {
        ours = ours.min(time_costs(&functions));
        if let Some(command) = &highs {
            theirs = theirs.min(time_highs(command, &functions));
        }
    }
    println!("{} reducible functions", functions.len());
    println!("Costs {:10.3} ms", ours * 1e3);
    if highs.is_some() {
        println!("HiGHS {:10.3} ms, with the same answers", theirs * 1e3);
        println!("ratio {:10.1}", theirs / ours);
    } else {
        eprintln!("HiGHS is left out: set SEMIPATH_HIGHS to the command that runs its driver.");
    }
}

/// The driver makes up the same costs and bounds.
fn worst_case(function: &Function) -> Option<u64> {
    let cost = |block: u32| 1 + 7 * u64::from(block) % 5;
    let bound = |header: u32| Bound::at_most(2 + u64::from(header) % 3);
    Costs::new(function.graph(), function.entry, cost, bound).unwrap().worst().unwrap().finite()
}

/// The least seconds for all the functions, of as many runs as fit in half a second.
fn time_costs(functions: &[Function]) -> f64 {
    let end = Instant::now() + Duration::from_millis(500);
    let mut least = f64::INFINITY;
    while Instant::now() < end {
        let start = Instant::now();
        for function in functions {
            black_box(worst_case(black_box(function)));
        }
        least = least.min(start.elapsed().as_secs_f64());
    }
    least
}

/// The seconds that the driver reports for all the functions. Each of its answers must be ours.
fn time_highs(command: &str, functions: &[Function]) -> f64 {
    let mut words = command.split_whitespace();
    let program = words.next().expect("SEMIPATH_HIGHS is a command");
    let file = data::path("cfg/sqlite.jsonl");
    let output = Command::new(program).args(words).arg(file).output().expect("the driver runs");
    assert!(output.status.success(), "{command}: {}", String::from_utf8_lossy(&output.stderr));

    let text = String::from_utf8_lossy(&output.stdout);
    assert_eq!(text.lines().count(), functions.len(), "the reducible functions differ");
    let mut total = 0.0;
    for (line, function) in text.lines().zip(functions) {
        let (answer, seconds) = line.rsplit_once('\t').expect("an answer and a time");
        let cost = worst_case(function).map_or("null".to_owned(), |cost| cost.to_string());
        assert_eq!(answer, format!("{}\t{cost}", function.name));
        total += seconds.parse::<f64>().expect("a time");
    }
    total
}
