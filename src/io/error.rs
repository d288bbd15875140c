use std::fmt;
use std::prelude::rust_2024::*;

use super::{Field, Format};

/// A choice that settles a doubt about a file. [`Reader`](super::Reader) has a method for each but the last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Setting {
    /// The format: this one, or any.
    Format(Option<Format>),
    /// One function of several.
    Function,
    /// The text encoding.
    Encoding,
    /// The decimal mark.
    Decimal,
    /// That every edge can be taken both ways.
    Undirected,
    /// The number of labels on an automaton's arcs.
    Labels,
    /// Whether a table has a header.
    Header,
    /// The character between cells.
    Delimiter,
    /// The columns that hold the ends.
    Columns,
    /// The field that holds the weights, or that there are none.
    Weight,
}

/// Something that was guessed or went unused, of which the user should know.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Warning {
    /// What it is. The wording may change.
    pub text: String,
    /// The settings of which any one would say otherwise.
    pub settings: Vec<Setting>,
    /// The fields that went unused.
    pub fields: Vec<Field>,
}

/// Why a file, or something asked of it, was refused. It prints as `file:line: cause`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReadError {
    file: String,
    line: Option<usize>,
    cause: String,
    settings: Vec<Setting>,
}

impl ReadError {
    /// The name of the file.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The line, counted from 1, if the fault is in one.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// What is wrong. The wording may change.
    pub fn cause(&self) -> &str {
        &self.cause
    }

    /// For an ambiguous file, the settings of which any one would settle it.
    pub fn settings(&self) -> &[Setting] {
        &self.settings
    }

    pub(super) fn settled_by(self, settings: &[Setting]) -> Self {
        Self { settings: settings.into(), ..self }
    }

    /// For a file that could be in either format.
    pub(super) fn either(self, formats: [Format; 2]) -> Self {
        self.settled_by(&formats.map(|format| Setting::Format(Some(format))))
    }

    pub(super) fn new(cause: impl Into<String>) -> Self {
        Self { file: String::new(), line: None, cause: cause.into(), settings: Vec::new() }
    }

    pub(super) fn at(line: usize, cause: impl Into<String>) -> Self {
        Self { line: Some(line), ..Self::new(cause) }
    }

    pub(super) fn in_file(self, file: &str) -> Self {
        Self { file: file.into(), ..self }
    }

    /// `first_line` is where the JSON text starts.
    pub(super) fn from_json(error: &serde_json::Error, first_line: usize) -> Self {
        let message = error.to_string();
        let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
        Self::at(first_line + error.line().saturating_sub(1), shortened(cause, 160))
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "{}:{line}: {}", self.file, self.cause),
            None => write!(f, "{}: {}", self.file, self.cause),
        }
    }
}

impl std::error::Error for ReadError {}

/// Text from a file, made fit to stand in a message.
pub(super) fn quoted(text: &str) -> String {
    std::format!("{:?}", shortened(text, 48))
}

/// A few of `texts`, quoted.
pub(super) fn listed<'a>(texts: impl IntoIterator<Item = &'a str>) -> String {
    let mut texts = texts.into_iter();
    let shown = texts.by_ref().take(8).map(quoted).collect::<Vec<_>>().join(", ");
    if texts.next().is_some() { shown + ", …" } else { shown }
}

fn shortened(text: &str, characters: usize) -> String {
    text.char_indices().nth(characters).map_or(text.into(), |(end, _)| [&text[..end], "…"].concat())
}
