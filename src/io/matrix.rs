//! Square matrices, in whatever format they come, and those without names.

use std::borrow::Cow;
use std::format;
use std::prelude::rust_2024::*;

use super::draft::Draft;
use super::error::quoted;
use super::numbers::{DecimalMark, Notation, is_missing, looks_numeric, parse};
use super::parts::Weights;
use super::{ReadError, memory};

pub(super) struct Cell<'a> {
    pub(super) from: u32,
    pub(super) to: u32,
    pub(super) text: Cow<'a, str>,
    pub(super) line: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Entry {
    Blank,
    /// Infinity, `NA`, `NaN` or the like.
    Absent,
    Zero,
    True,
    Number,
}

fn entry(text: &str) -> Option<Entry> {
    let read = parse(text, DecimalMark::Point).or_else(|_| parse(text, DecimalMark::Comma));
    Some(match read.map(|number| number.to_real()) {
        Ok(0.0) => Entry::Zero,
        Ok(f64::INFINITY) => Entry::Absent,
        _ if text.is_empty() => Entry::Blank,
        _ if is_missing(text) || text == "-" || text.eq_ignore_ascii_case("false") => Entry::Absent,
        _ if text.eq_ignore_ascii_case("true") => Entry::True,
        _ if looks_numeric(text) => Entry::Number,
        _ => return None,
    })
}

pub(super) fn is_entry(text: &str) -> bool {
    entry(text).is_some()
}

/// Adds an edge for each entry. A zero is none, unless another way to say so is as common off the diagonal.
pub(super) fn fill<'a>(
    draft: &mut Draft,
    cells: impl Iterator<Item = Cell<'a>> + Clone,
) -> Result<(), ReadError> {
    let others = cells.clone().filter(|cell| cell.from != cell.to);
    let with = |wanted| others.clone().filter(move |cell| entry(&cell.text) == Some(wanted));
    let mut zeros_are_edges = false;
    if let Some(Cell { line, .. }) = with(Entry::Zero).next() {
        let absent = with(Entry::Absent).count();
        zeros_are_edges = absent > 0 && absent >= with(Entry::Zero).count();
        if zeros_are_edges {
            draft.warn(format!("the matrix marks where there is no edge, so a zero, as on line {line}, is an edge"), &[]);
        } else if absent > 0 || with(Entry::Blank).next().is_some() {
            draft.warn(format!("a zero, as on line {line}, is taken for no edge, just like an empty cell or a missing value"), &[]);
        }
    }
    draft.weights = Weights::In("weight");
    for Cell { from, to, text, line } in cells {
        let weight = match entry(&text) {
            None => return Err(ReadError::at(line, format!("{} is not a number", quoted(&text)))),
            Some(Entry::Number) => &text,
            Some(Entry::True) => "1",
            Some(Entry::Zero) if zeros_are_edges && from != to => &text,
            Some(_) => continue,
        };
        let edge = draft.add_edge(from, to, line);
        draft.edges.set_text(edge, "weight", weight);
    }
    Ok(())
}

/// Whether a square of entries is more like a matrix than like a list of edges.
pub(super) fn is_likely<'a>(size: usize, cell: impl Fn(usize, usize) -> &'a str) -> bool {
    let is_nothing = |text| matches!(entry(text), Some(Entry::Zero | Entry::Absent | Entry::Blank));
    let has_odd_end = (0..size).any(|row| (0..2).any(|end| cell(row, end).parse::<i64>().is_err()));
    let has_no_loops = (0..size).all(|row| is_nothing(cell(row, row)));
    let is_binary = || (0..size).all(|row| (0..size).all(|it| ["0", "1"].contains(&cell(row, it))));
    has_odd_end || size > 3 || size == 3 && (has_no_loops || is_binary())
}

/// Rows of numbers, perhaps in the brackets of Python or JSON.
pub(super) fn read(text: &str) -> Result<Draft, ReadError> {
    let has_brackets = text.trim_start().starts_with('[');
    let has_semicolons = !has_brackets && text.contains(';');
    let is_gap = |c: char| c.is_whitespace() || ";[".contains(c) || c == ',' && !has_semicolons;
    // Each row has the texts of its entries, with their lines.
    let mut rows = Vec::new();
    let mut row = Vec::new();
    for (line, content) in (1..).zip(text.lines()) {
        let content = content.split(['#', '%']).next().unwrap_or_default();
        for piece in content.split_inclusive(']') {
            let words = piece.trim_end_matches(']').split(is_gap).filter(|word| !word.is_empty());
            memory::extend(&mut row, words.map(|word| (word, line)));
            if !row.is_empty() && (!has_brackets || piece.ends_with(']')) {
                memory::require_to_double(rows.len(), size_of_val(&row[..]) * 4);
                memory::push(&mut rows, std::mem::take(&mut row));
            }
        }
    }
    if let Some(&(_, line)) = row.first() {
        return Err(ReadError::at(line, "the bracket of this row is never closed"));
    }
    let size = rows.len();
    if let Some(row) = rows.iter().find(|row| row.len() != size) {
        let cause = format!("the matrix has {size} rows, and this one has {} numbers", row.len());
        return Err(ReadError::at(row[0].1, cause));
    }
    let mut draft = Draft::numbered(0, size);
    draft.notation = if has_semicolons { Notation::Unknown } else { Notation::LikelyPoint };
    let cells = (0..).zip(&rows).flat_map(|(from, row)| {
        (0..).zip(row).map(move |(to, &(text, line))| Cell { from, to, text: text.into(), line })
    });
    fill(&mut draft, cells)?;
    Ok(draft)
}
