//! Answers go to standard output, and everything else to standard error.

mod json;
mod picture;
pub mod progress;
mod stream;
mod table;

use std::io::{BufWriter, ErrorKind, StdoutLock, Write};
use std::process::ExitCode;

pub use json::Json;
pub use picture::{Picture, Tone};
pub use stream::Stream;
pub use table::Table;

use semipath::io::Numbers;

use crate::clock;
use crate::failure::Failure;

pub type Out = BufWriter<StdoutLock<'static>>;

/// As much as a pipe takes at once.
const BUFFER_BYTES: usize = 1 << 16;

/// Writes to standard output, where a closed pipe is an error value and not a panic.
pub fn print(write: impl FnOnce(&mut Out) -> std::io::Result<()>) -> Result<(), Failure> {
    clock::note_writing();
    progress::stop();
    let mut out = BufWriter::with_capacity(BUFFER_BYTES, std::io::stdout().lock());
    write(&mut out)?;
    Ok(out.flush()?)
}

/// Prints a line for a person.
pub fn line(text: &str) -> Result<(), Failure> {
    print(|out| writeln!(out, "{}", harmless(text)))
}

/// Prints a warning or an error.
pub fn message(text: &str) {
    progress::interrupt(|| _ = writeln!(std::io::stderr(), "{}", harmless(text)));
}

/// Says why there is no answer, and gives the exit status for that.
pub fn report(failure: Failure) -> ExitCode {
    clock::note_writing();
    let (status, text) = match failure {
        Failure::Output(error) if error.kind() == ErrorKind::BrokenPipe => {
            return ExitCode::SUCCESS;
        }
        Failure::Output(error) => (2, format!("error: cannot write the answer: {error}")),
        Failure::Refused(message) => (2, format!("error: {message}")),
        Failure::NoAnswer(message) => (1, format!("no answer: {message}")),
    };
    message(&text);
    ExitCode::from(status)
}

/// Whether `character` would command a terminal, break a line or reorder it.
fn is_harmful(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

fn harmless(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        if is_harmful(character) {
            safe.extend(character.escape_default());
        } else {
            safe.push(character);
        }
    }
    safe
}

/// "1 edge", "2 edges".
pub fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

pub fn number_at(numbers: &Numbers, index: usize) -> Json {
    match numbers {
        Numbers::Whole(numbers) => numbers[index].into(),
        Numbers::Real(numbers) => numbers[index].into(),
    }
}
