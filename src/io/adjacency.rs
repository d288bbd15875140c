//! Adjacency lists, and matrices without names.

use std::format;
use std::prelude::rust_2024::*;

use super::ReadError;
use super::draft::Draft;
use super::error::quoted;
use super::numbers::{Numbers, parse_plain};

/// The rows that are no comments, each with its line and its words.
fn rows(text: &str) -> impl Iterator<Item = (usize, Vec<&str>)> {
    let words = |row| {
        let words = str::split(row, [' ', '\t', ',', ';']).filter(|word| !word.is_empty());
        Vec::from_iter(
            words.take_while(|word| !word.starts_with(['#', '%']) && !word.starts_with("//")),
        )
    };
    (1..).zip(text.lines().map(words)).filter(|row| !row.1.is_empty())
}

pub(super) fn read(text: &str) -> Result<Draft, ReadError> {
    let mut draft = Draft::new();
    for (line, words) in rows(text) {
        if let Some(odd) =
            words.iter().find(|word| word.contains(['"', '{', '(', '[']) || **word == "\\")
        {
            return Err(ReadError::at(
                line,
                format!("an adjacency list has plain names, and {} is none", quoted(odd)),
            ));
        }
        let from = draft.vertex(words[0].strip_suffix(':').unwrap_or(words[0]), line).0;
        for name in &words[1 + usize::from(matches!(words.get(1), Some(&(":" | "->"))))..] {
            let to = draft.vertex(name, line).0;
            draft.add_edge(from, to, line);
        }
    }
    Ok(draft)
}

pub(super) fn read_matrix(text: &str) -> Result<Draft, ReadError> {
    let count = rows(text).count();
    let (mut draft, mut weights) = (Draft::numbered(0, count), Numbers::with_capacity(0));
    for (from, (line, cells)) in (0..).zip(rows(text)) {
        if cells.len() != count {
            return Err(ReadError::at(
                line,
                format!("the matrix has {count} rows, and this one has {} numbers", cells.len()),
            ));
        }
        for (to, cell) in (0..).zip(cells) {
            let number = parse_plain(cell).map_err(|fault| {
                ReadError::at(line, format!("{} is not a number{}", quoted(cell), fault.detail()))
            })?;
            if number.to_real() != 0.0 {
                draft.add_edge(from, to, line);
                weights.push(number);
            }
        }
    }
    draft.edges.set_numbers("weight", weights);
    draft.weights.push("weight".into());
    Ok(draft)
}
