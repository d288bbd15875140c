//! Edges as NetworkX lists them: `a b {'weight': 1}`.

use std::format;
use std::prelude::rust_2024::*;

use super::is_comment;
use crate::io::draft::Draft;
use crate::io::error::quoted;
use crate::io::{ReadError, memory};

/// A row that ends with a dictionary is an edge, even if its first name starts like a comment.
fn rows(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let is_edge = |row: &str| !is_comment(row) || row.ends_with('}') && !row.starts_with("# ");
    (1..).zip(text.lines().map(str::trim)).filter(move |(_, row)| !row.is_empty() && is_edge(row))
}

pub(super) fn has_dictionaries(text: &str) -> bool {
    let has_one = |row: &str| {
        row.ends_with('}') && (row.ends_with("{}") || row.contains("{'")) && !row.starts_with("{'")
    };
    rows(text).next().is_some_and(|(_, row)| has_one(row))
}

/// Cuts at each `separator` outside Python's quotes and brackets.
fn split_outside(text: &str, separator: char) -> Vec<&str> {
    let mut quote = None;
    let mut depth = 0usize;
    let mut is_escaped = false;
    let is_cut = |c: char| {
        match (quote, c) {
            _ if std::mem::take(&mut is_escaped) => {}
            (Some(_), '\\') => is_escaped = true,
            (Some(open), _) => quote = Some(open).filter(|&open| open != c),
            (None, '\'' | '"') => quote = Some(c),
            (None, '(' | '[' | '{') => depth += 1,
            (None, ')' | ']' | '}') => depth = depth.saturating_sub(1),
            (None, _) => return depth == 0 && c == separator,
        }
        false
    };
    memory::collect(text.split(is_cut).map(str::trim).filter(|part| !part.is_empty()))
}

/// The text of one of Python's values, without its quotes or NumPy's type.
fn plain(value: &str) -> String {
    let call = value.strip_prefix("np.").and_then(|call| call.strip_suffix(')')?.split_once('('));
    let value = call.map_or(value, |(_, argument)| argument);
    memory::require(3 * value.len());
    match ['\'', '"'].iter().find_map(|&quote| value.strip_prefix(quote)?.strip_suffix(quote)) {
        Some(text) => text.replace("\\'", "'").replace("\\\\", "\\"),
        None => value.into(),
    }
}

pub(super) fn read(text: &str) -> Result<Draft, ReadError> {
    let mut draft = Draft::new();
    for (line, row) in rows(text) {
        let malformed = || {
            ReadError::at(
                line,
                format!("expected two names and NetworkX's dictionary, found {}", quoted(row)),
            )
        };
        let body = row.strip_suffix('}').ok_or_else(malformed)?;
        let opening = [body.find("{'"), body.find("{\""), body.strip_suffix('{').map(str::len)]
            .into_iter()
            .flatten()
            .min();
        let (ends, dictionary) = body.split_at(opening.ok_or_else(malformed)?);
        let delimiter = ends.chars().next_back().ok_or_else(malformed)?;
        let mut names =
            Vec::from_iter(ends.split(delimiter).filter(|name| !name.is_empty()).take(3));
        // A tuple has the delimiter within it.
        if names.len() != 2 && ends.starts_with('(') {
            names = split_outside(ends, delimiter);
        }
        let edge = draft.join(names.try_into().map_err(|_| malformed())?, false, line);
        for entry in split_outside(&dictionary[1..], ',') {
            let [name, value] = split_outside(entry, ':')[..] else { return Err(malformed()) };
            let name = plain(name);
            let inner = value
                .strip_prefix('{')
                .and_then(|it| it.strip_suffix('}'))
                .filter(|_| name.len() < 200);
            let Some(inner) = inner else {
                draft.edges.set_text(edge, &name, &plain(value));
                continue;
            };
            for entry in split_outside(inner, ',') {
                match split_outside(entry, ':')[..] {
                    [key, value] => {
                        draft.edges.set_text(edge, &format!("{name}.{}", plain(key)), &plain(value))
                    }
                    _ => draft.edges.add_text(edge, &name, entry),
                }
            }
        }
    }
    Ok(draft)
}
