//! What the benchmarks share: choosing their parts, and running other programs beside them.

use std::path::Path;
use std::process::Command;

/// Runs the parts that the command line names, or all of them.
pub fn run_named(parts: &[(&str, fn())]) {
    let wanted: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    for (name, run) in parts {
        if wanted.is_empty() || wanted.iter().any(|wanted| wanted == name) {
            run();
        }
    }
}

/// Runs the command in the environment's `variable` on `file`, and returns the answer and the
/// seconds that it prints. `None` if there is no such command, or if it gave up.
pub fn time(variable: &str, file: &Path) -> Option<(i128, f64)> {
    let command = std::env::var(variable).ok()?;
    let mut words = command.split_whitespace();
    let output = Command::new(words.next()?).args(words).arg(file).output().expect("the peer runs");
    assert!(output.status.success(), "{command}: {}", String::from_utf8_lossy(&output.stderr));
    let text = String::from_utf8_lossy(&output.stdout);
    let (answer, seconds) = text.trim().split_once(' ')?;
    Some((answer.parse().expect("an answer"), seconds.parse().expect("a time")))
}
