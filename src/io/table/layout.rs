//! Where a table's edges start, and which columns hold their ends.

use std::format;
use std::prelude::rust_2024::*;

use super::cells::{Rows, TableRow};
use super::{Header, TableOptions};
use crate::io::attributes::key;
use crate::io::error::{listed, quoted};
use crate::io::numbers::looks_numeric;
use crate::io::parts::{self, Ends, is_among, names_a_head, names_a_tail};
use crate::io::{ReadError, Setting};

/// Words that only a header has.
const TITLES: &str = "weight cost distance label";
/// A header is looked for among so many rows, and so many of their cells.
const MAX_TITLE_ROWS: usize = 100;
const MAX_TITLES: usize = 1000;

pub(super) struct TableLayout<'a> {
    /// The rows before the first edge, with the header.
    pub(super) skipped: usize,
    pub(super) header: Option<TableRow<'a>>,
    pub(super) ends: [usize; 2],
    /// The ends are taken from the first columns of a header that does not name them.
    pub(super) is_assumed: bool,
}

/// The columns that a row names as the two ends.
pub(super) fn named_ends(row: TableRow, options: &TableOptions) -> Ends {
    let keys = Vec::from_iter(row.cells().take(MAX_TITLES).map(key));
    let Some(columns) = &options.columns else { return parts::ends(&keys) };
    let place = |name: &String| {
        let exact = row.cells().position(|cell| cell == name);
        exact
            .or_else(|| keys.iter().position(|other| *other == key(name)))
            .filter(|_| name.parse::<usize>().is_err())
    };
    match columns.each_ref().map(place) {
        [Some(from), Some(to)] => Ends::At([from, to]),
        _ => Ends::Unnamed,
    }
}

fn which_are_ends(header: TableRow) -> ReadError {
    let cause =
        format!("it is unclear which of {} are the ends of an edge", listed(header.cells()));
    ReadError::at(header.line, cause).settled_by(&[Setting::Columns])
}

pub(super) fn find<'a>(
    rows: &'a Rows,
    options: &TableOptions,
) -> Result<TableLayout<'a>, ReadError> {
    if options.header != Some(Header::Absent)
        && let Some(layout) = by_known_header(rows, options)?
    {
        return Ok(layout);
    }
    let is_candidate = |row: &TableRow| !row.is_comment() && !row.is_rule() && row.filled() >= 2;
    let mut candidates = rows.iter().enumerate().filter(|(_, row)| is_candidate(row));
    let Some((index, first)) = candidates.next() else {
        let line = rows.iter().next().map_or(1, |row| row.line);
        let cause = "no row has two cells for the ends of an edge";
        return Err(
            ReadError::at(line, cause).settled_by(&[Setting::Format(None), Setting::Delimiter])
        );
    };
    let others = candidates.map(|(_, row)| row);
    let numbered = numbered_ends(first, options)?;

    let indent = |row: TableRow| row.cells().take_while(|cell| cell.is_empty()).count();
    let margin = indent(first).min(others.clone().map(indent).max().unwrap_or(0));
    // pandas and R number the rows, in a column without a title.
    let has_index =
        indent(first) > margin && others.clone().all(|row| row.cell(margin).parse::<u64>().is_ok());
    let margin = margin + usize::from(has_index);
    if numbered.is_none() && first.cell(margin).is_empty() && first.len() > margin + 2 {
        let cause = "this row has an empty corner, as a matrix does, but the rows below do not have just its names";
        return Err(ReadError::at(first.line, cause).settled_by(&[Setting::Columns]));
    }
    let ends = numbered.unwrap_or([margin, margin + 1]);
    let is_underlined = rows.iter().nth(index + 1).is_some_and(TableRow::is_rule);
    let has_header = match options.header {
        Some(header) => header == Header::Present,
        None => is_underlined || has_index || is_unknown_header(first, others, ends)?,
    };
    let is_assumed = has_header && numbered.is_none();
    let [from, to] = ends.map(|column| key(first.cell(column)));
    let contradicts = names_a_head(&from)
        || names_a_tail(&to)
        || is_among(TITLES, &from)
        || is_among(TITLES, &to);
    if is_assumed && (first.len() > margin + 3 || contradicts || first.cell(margin).is_empty()) {
        return Err(which_are_ends(first));
    }
    let skipped =
        if has_header { index + 1 } else { rows.iter().take_while(|row| row.filled() < 2).count() };
    Ok(TableLayout { skipped, header: has_header.then_some(first), ends, is_assumed })
}

/// The columns that the user has given by number. Those given by name should have been found by now.
fn numbered_ends(first: TableRow, options: &TableOptions) -> Result<Option<[usize; 2]>, ReadError> {
    let Some(columns) = &options.columns else { return Ok(None) };
    match columns.each_ref().map(|name| name.parse::<usize>().ok()?.checked_sub(1)) {
        [Some(from), Some(to)] => Ok(Some([from, to])),
        _ => {
            let wanted = listed(columns.iter().map(String::as_str));
            let cause = format!(
                "no row names the columns {wanted}; this one has {}",
                listed(first.cells())
            );
            Err(ReadError::at(first.line, cause))
        }
    }
}

/// Vertices may be called "start" and "end", so a header must also stand apart from the edges.
fn by_known_header<'a>(
    rows: &'a Rows,
    options: &TableOptions,
) -> Result<Option<TableLayout<'a>>, ReadError> {
    for (index, header) in rows.iter().take(MAX_TITLE_ROWS).enumerate() {
        let named = named_ends(header, options);
        let (Ends::At(ends) | Ends::Ambiguous(ends)) = named else { continue };
        let others = rows
            .iter()
            .filter(|row| !row.is_comment() && !row.is_rule() && !row.cells().eq(header.cells()));
        let is_chosen = options.columns.is_some() || options.header == Some(Header::Present);
        // A comment that mentions the words is no header unless it has the shape of one.
        if !is_chosen
            && header.is_comment()
            && others.clone().map(TableRow::len).max() != Some(header.len())
        {
            continue;
        }
        if !is_chosen && header.cells().any(looks_numeric) {
            break;
        }
        let is_plain =
            header.cells().any(|cell| key(cell) == "from" || is_among(TITLES, &key(cell)));
        let is_underlined = rows.iter().nth(index + 1).is_some_and(TableRow::is_rule);
        let is_like_it = |row: TableRow| !row.is_comment() && row.filled() == header.filled();
        let follows_an_edge = rows.iter().take(index).any(is_like_it);
        let is_sure = is_plain && !follows_an_edge
            || is_underlined
            || is_over_numbers(header, others.clone());
        if !is_chosen && !is_sure {
            match (follows_an_edge, recurs(header, others, ends)) {
                (false, false) => {}
                (true, true) => break,
                _ if is_plain && header.len() > 2 => {}
                _ => {
                    let cause = format!("{} could be a header or an edge", listed(header.cells()));
                    return Err(ReadError::at(header.line, cause).settled_by(&[Setting::Header]));
                }
            }
        }
        if named == Ends::Ambiguous(ends) {
            return Err(which_are_ends(header));
        }
        return Ok(Some(TableLayout {
            skipped: index + 1,
            header: Some(header),
            ends,
            is_assumed: false,
        }));
    }
    Ok(None)
}

/// Whether an end of `row` is an end of one of `others`.
pub(super) fn recurs<'a>(
    row: TableRow,
    mut others: impl Iterator<Item = TableRow<'a>>,
    ends: [usize; 2],
) -> bool {
    let names = ends.map(|column| row.cell(column));
    others.any(|other| ends.iter().any(|&column| names.contains(&other.cell(column))))
}

/// Whether the cells are 0, 1, 2 and so on, as pandas titles columns that have no names.
pub(super) fn counts_columns(row: TableRow) -> bool {
    row.cells().enumerate().all(|(index, cell)| cell.parse() == Ok(index))
}

/// Whether a word of `row` stands over a column of numbers.
fn is_over_numbers<'a>(row: TableRow, others: impl Iterator<Item = TableRow<'a>> + Clone) -> bool {
    let sample = others.take(100);
    let has_numbers = |column| sample.clone().all(|other| looks_numeric(other.cell(column)));
    sample.clone().next().is_some()
        && (0..row.len().min(100)).any(|it| !row.cell(it).is_empty() && has_numbers(it))
}

fn is_unknown_header<'a>(
    first: TableRow,
    others: impl Iterator<Item = TableRow<'a>> + Clone,
    ends: [usize; 2],
) -> Result<bool, ReadError> {
    if recurs(first, others.clone(), ends) {
        return Ok(false);
    }
    let sample = others.take(100);

    if first.cells().any(looks_numeric) {
        let has_words =
            sample.clone().any(|row| ends.iter().any(|&end| !looks_numeric(row.cell(end))));
        return Ok(counts_columns(first) && has_words);
    }
    if is_over_numbers(first, sample.clone()) {
        return Ok(true);
    }
    // One lone edge among others that touch each other looks just like a header.
    let mut later = sample.clone().enumerate();
    if later.any(|(index, row)| recurs(row, sample.clone().skip(index + 1), ends)) {
        let [from, to] = ends.map(|column| quoted(first.cell(column)));
        let cause =
            format!("{from} and {to} occur nowhere else, so this could be a header or an edge");
        return Err(ReadError::at(first.line, cause).settled_by(&[Setting::Header]));
    }
    Ok(false)
}
