//! Speed as ratios to strong baselines: `cargo bench --workspace --bench ratios -- NAME…`, or every row.
//!
//! Each row prints `ratio NAME VALUE`, the baseline's time over ours, after comparing their
//! answers. The times go to standard error. Rows on real data need `SEMIPATH_DATA`.

mod analyses;
mod compilers;
mod cursors;
mod custom;
mod dataflow;
mod dense;
mod dijkstra;
mod linear;
mod loops;
mod phis;
mod programs;
mod reverse_postorder;
mod roads;
mod sets;
mod timing;
mod updates;
mod worklists;

use std::process::ExitCode;

use semipath_testkit::{cfg, data};
use timing::Times;

/// A name, and a measurement that is `None` without its data.
type Row = (&'static str, fn() -> Option<Times>);

const GROUPS: &[&[Row]] = &[
    analyses::ROWS,
    custom::ROWS,
    sets::ROWS,
    dataflow::ROWS,
    compilers::ROWS,
    cursors::ROWS,
    phis::ROWS,
    loops::ROWS,
    programs::ROWS,
    roads::ROWS,
    dense::ROWS,
    linear::ROWS,
    updates::ROWS,
];

fn functions(corpus: &str) -> Option<Vec<cfg::Function>> {
    data::is_present().then(|| cfg::functions(corpus))
}

fn main() -> ExitCode {
    let rows = GROUPS.concat();
    let names: Vec<String> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    if let Some(unknown) = names.iter().find(|name| rows.iter().all(|row| row.0 != *name)) {
        eprintln!(
            "no row is named {unknown}; the rows are {:?}",
            rows.iter().map(|row| row.0).collect::<Vec<_>>()
        );
        return ExitCode::from(2);
    }
    let mut status = ExitCode::SUCCESS;
    for (name, measure) in
        rows.into_iter().filter(|row| names.is_empty() || names.iter().any(|name| name == row.0))
    {
        match measure() {
            Some(Times { baseline, ours }) => {
                eprintln!("{name}: baseline {baseline:.2?}, ours {ours:.2?}");
                println!("ratio {name} {:.3}", baseline.as_secs_f64() / ours.as_secs_f64());
            }
            None => {
                eprintln!("{name}: skipped, for want of SEMIPATH_DATA or of its peer");
                status = if names.is_empty() { status } else { ExitCode::FAILURE };
            }
        }
    }
    status
}
