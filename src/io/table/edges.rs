//! The rows of a table as edges. Each row is an edge, a header, a comment, a rule or a title, or else an error.

use std::format;
use std::prelude::rust_2024::*;

use super::cells::{BLANKS, Rows, TableRow, is_comment};
use super::layout::{self, TableLayout, counts_columns};
use super::{TableOptions, lookalikes};
use crate::io::attributes::key;
use crate::io::draft::Draft;
use crate::io::error::{listed, quoted};
use crate::io::names::Interner;
use crate::io::numbers::looks_numeric;
use crate::io::parts::Weights;
use crate::io::{Format, ReadError, Setting, memory};

/// How it is known that the rows are edges.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Certainty {
    Guessed,
    /// A header names the ends.
    Named,
    /// The user has said so.
    Chosen,
}

pub(super) struct TableShape {
    pub(super) delimiter: u8,
    pub(super) ends: [usize; 2],
    /// The field of each column but the ends.
    pub(super) columns: Vec<Option<u32>>,
    pub(super) certainty: Certainty,
    /// Whether nothing but their place says which columns are the ends.
    pub(super) may_choose_ends: bool,
    /// Whether no later row could change all this.
    pub(super) is_settled: bool,
}

pub(super) fn read(
    rows: &Rows,
    delimiter: u8,
    options: &TableOptions,
    draft: &mut Draft,
) -> Result<TableShape, ReadError> {
    let is_open = !options.is_chosen && options.header.is_none() && options.columns.is_none();
    let data = rows
        .iter()
        .filter(|row| !row.is_comment() && !row.is_rule())
        .skip_while(|row| row.filled() < 2);
    let first = data.clone().next().filter(|_| options.header.is_none());
    let counts = first.filter(|&first| lookalikes::is_counts(first, data.clone().skip(1)));
    let counts_stand_apart = counts.is_some() && data.clone().skip(1).all(|row| row.len() > 2);
    let layout = layout::find(rows, options);
    if is_open && layout.as_ref().ok().is_none_or(|layout| layout.header.is_none()) {
        lookalikes::check_is_edge_list(data.clone().skip(counts_stand_apart.into()))?;
    }
    let mut layout = layout?;
    explain_top(rows, &layout, draft);
    match first.filter(|_| layout.header.is_none()) {
        Some(first) if counts_stand_apart => {
            layout.skipped = rows.iter().take_while(|row| row.line <= first.line).count()
        }
        Some(first) if counts.is_some() => {
            let text = format!(
                "line {} is taken for an edge, but could be a header that counts the vertices and edges",
                first.line
            );
            draft.warn(text, &[Setting::Header]);
        }
        Some(_) if is_open && lookalikes::is_square(data.clone(), 3) => {
            let settings = [Format::Matrix, Format::Table].map(|it| Setting::Format(Some(it)));
            draft.warn(
                "the three rows are taken for edges, but could be those of a matrix",
                &settings,
            );
        }
        Some(first) if delimiter != BLANKS && first.len() > 2 && counts_columns(first) => {
            let text = format!(
                "line {} is taken for an edge, but could be a header that numbers the columns",
                first.line
            );
            draft.warn(text, &[Setting::Header]);
        }
        _ => {}
    }

    let columns = add_edges(rows, &layout, delimiter, draft)?;
    let is_named =
        layout.header.is_some_and(|header| !counts_columns(header)) && !layout.is_assumed;
    draft.weights = if is_named { Weights::ByName } else { Weights::ByNumbers };
    let title =
        |end: usize| layout.header.map_or((end + 1).to_string(), |header| header.cell(end).into());
    draft.end_columns = Some(layout.ends.map(title));
    let certainty = match () {
        () if options.is_chosen || options.delimiter.is_some() => Certainty::Chosen,
        () if is_named || !is_open => Certainty::Named,
        () => Certainty::Guessed,
    };
    let is_settled = layout.header.is_none_or(|header| {
        header.cells().any(|cell| ["from", "weight"].contains(&&*key(cell)))
            || data.skip(1).take(9).all(|row| looks_numeric(row.cell(layout.ends[0])))
    });
    let may_choose_ends = !is_named && !options.is_chosen && options.columns.is_none();
    Ok(TableShape { delimiter, ends: layout.ends, columns, certainty, may_choose_ends, is_settled })
}

/// Accounts for the header and the rows above it.
fn explain_top(rows: &Rows, layout: &TableLayout, draft: &mut Draft) {
    let above = rows.iter().take(layout.skipped - usize::from(layout.header.is_some()));
    let mut titles = above.filter(|row| !row.is_comment() && !row.is_rule());
    draft.leave_out("title lines", titles.clone().count());
    if let Some(row) =
        titles.find(|row| layout.header.is_none_or(|header| row.filled() == header.filled()))
    {
        draft.warn(format!("line {} is taken for a title", row.line), &[]);
    }
    if let Some(header) = layout.header.filter(|_| layout.is_assumed) {
        let [from, to] = layout.ends.map(|column| quoted(header.cell(column)));
        let text =
            format!("line {} is taken for a header, with edges from {from} to {to}", header.line);
        draft.warn(text, &[Setting::Header, Setting::Columns]);
    }
}

/// A comment's mark with a blank after it, or with nothing that could be a second end.
fn is_prose(row: TableRow) -> bool {
    let after_mark = row.cell(0).trim_start_matches(['#', '%', '/']);
    row.filled() < 2 || after_mark.chars().next().is_none_or(char::is_whitespace)
}

fn add_edges(
    rows: &Rows,
    layout: &TableLayout,
    delimiter: u8,
    draft: &mut Draft,
) -> Result<Vec<Option<u32>>, ReadError> {
    // Files that were joined repeat their header. Where its words are vertices too, such a row is an edge.
    let is_repeat =
        |row: &TableRow| layout.header.is_some_and(|header| row.cells().eq(header.cells()));
    let body =
        rows.iter().skip(layout.skipped).filter(|row| layout.header.is_none() || !row.is_rule());
    let repeat = body.clone().find(is_repeat);
    let repeats_are_edges = repeat.is_some_and(|row| {
        row.len() == 2 && layout::recurs(row, body.clone().filter(|it| !is_repeat(it)), layout.ends)
    });
    if repeat.is_some() && !repeats_are_edges {
        draft.leave_out("repeated headers", body.clone().filter(is_repeat).count());
    }
    let body = body.filter(|row| repeats_are_edges || !is_repeat(row));
    let body = body.filter(|&row| !(row.is_comment() && is_prose(row)));
    let names_have_marks = names_have_marks(body.clone(), layout, draft);
    let edges = body.clone().filter(|row| names_have_marks || !row.is_comment());
    let width = match layout.header {
        Some(header) => header.len(),
        None => edges.clone().map(TableRow::len).max().unwrap_or(0),
    };
    let columns = columns(layout, width, draft)?;
    for row in edges {
        // Among blanks a missing cell would move the later ones into the wrong columns.
        if row.len() > width || delimiter == BLANKS && layout.header.is_some() && row.len() < width
        {
            let advice = "a cell that holds the delimiter goes in double quotes";
            return Err(ReadError::at(
                row.line,
                format!("this row has {} cells and the header {width}; {advice}", row.len()),
            ));
        }
        add_edge(row, layout.ends, &columns, draft)?;
    }
    let is_like_an_edge = |row: &TableRow| {
        delimiter != BLANKS || row.len() == width || draft.names.find(row.cell(1)).is_some()
    };
    if let Some(row) =
        body.filter(|row| !names_have_marks && row.is_comment()).find(is_like_an_edge)
    {
        draft.warn(
            format!(
                "line {} looks like an edge, but starts like a comment and is left out",
                row.line
            ),
            &[],
        );
    }
    Ok(columns)
}

/// Names such as "#general" look like comments. They show themselves as the head of an edge. Under a header,
/// a full row is an edge too, unless it would be one between known vertices without its mark.
fn names_have_marks<'a>(
    body: impl Iterator<Item = TableRow<'a>> + Clone,
    layout: &TableLayout,
    draft: &mut Draft,
) -> bool {
    let mut marked = body.clone().filter(|row| row.is_comment());
    let Some(first) = marked.clone().next() else { return false };
    if body.clone().any(|row| is_comment(row.cell(layout.ends[1]))) {
        return true;
    }
    let Some(header) = layout.header else { return false };
    let mut names = Interner::default();
    for name in body.flat_map(|row| layout.ends.map(|end| row.cell(end))) {
        names.intern(name);
    }
    let is_edge = |row: TableRow| {
        let bare = row.cell(0).trim_start_matches(['#', '%', '/']);
        layout.ends.contains(&0) && row.has_shape_of(header) && names.find(bare).is_none()
    };
    let are_edges = marked.all(is_edge);
    if are_edges {
        draft.warn(
            format!("line {} starts like a comment, but is taken for an edge", first.line),
            &[],
        );
    }
    are_edges
}

/// A column is named by its title, or else by its number from 1.
fn columns(
    layout: &TableLayout,
    width: usize,
    draft: &mut Draft,
) -> Result<Vec<Option<u32>>, ReadError> {
    let mut columns = memory::with_capacity(width);
    let mut used = Interner::default();
    for column in 0..width {
        if layout.ends.contains(&column) {
            columns.push(None);
            continue;
        }
        let name = match layout.header.map(|header| header.cell(column)) {
            Some("") if column == 0 => "index".into(),
            Some("") | None => (column + 1).to_string(),
            Some(title) => title.chars().take(1000).collect(),
        };
        let count = used.len();
        if used.intern(&name.to_lowercase()) as usize != count && name != "index" {
            let line = layout.header.map_or(1, |header| header.line);
            return Err(ReadError::at(line, format!("two columns are named {}", quoted(&name))));
        }
        columns.push(Some(draft.edges.column(&name)));
    }
    Ok(columns)
}

fn add_edge(
    row: TableRow,
    ends: [usize; 2],
    columns: &[Option<u32>],
    draft: &mut Draft,
) -> Result<(), ReadError> {
    let names = ends.map(|column| row.cell(column));
    if names.contains(&"") {
        let cells = listed(row.cells().filter(|cell| !cell.is_empty()));
        return Err(ReadError::at(
            row.line,
            format!("an edge needs two ends, and this row has only {cells}"),
        ));
    }
    if names.iter().any(|name| name.contains('\n')) {
        return Err(ReadError::at(
            row.line,
            "a name here runs over several lines: is a quote left open?",
        ));
    }
    let edge = draft.join(names, false, row.line);
    for (cell, &column) in row.cells().zip(columns) {
        if let Some(column) = column.filter(|_| !cell.is_empty()) {
            let value = draft.edges.value(column, cell);
            draft.edges.set(edge, value);
        }
    }
    Ok(())
}
