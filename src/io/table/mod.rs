//! Edge lists, CSV and TSV, as programs write them and as spreadsheets save them.

mod arrows;
mod cells;
mod delimiter;
mod dictionaries;
mod edges;
mod layout;
mod lookalikes;
mod options;
mod plain;
mod square;

use std::format;
use std::prelude::rust_2024::*;

pub(super) use cells::is_comment;
pub use options::Header;
pub(super) use options::TableOptions;

use self::cells::{Rows, TableRow};
use self::edges::{Certainty, TableShape};
use super::draft::Draft;
use super::numbers::Notation;
use super::parts::Ends;
use super::{Format, ReadError, Setting, doubts};

/// A longer text is laid out from its first so many bytes, if the rest is plain.
const HEAD: usize = 1 << 17;

/// The lines that are neither blank nor comments.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    (1..).zip(text.lines().map(str::trim)).filter(|(_, row)| !row.is_empty() && !is_comment(row))
}

pub(super) fn read(text: &str, options: &TableOptions) -> Result<Draft, ReadError> {
    let may_be_other =
        options.delimiter.is_none() && options.columns.is_none() && options.header.is_none();
    let mut draft =
        if may_be_other && dictionaries::has_dictionaries(text) && !has_header(text, options) {
            dictionaries::read(text)?
        } else if may_be_other && arrows::has_arrows(text) && !has_header(text, options) {
            arrows::read(text)?
        } else {
            let (mut draft, shape) =
                read_long(text, options).map_or_else(|| read_rows(text, options), Ok)?;
            if let Some(shape) = shape {
                check_names(&mut draft, &shape)?;
            }
            draft
        };
    follow_comments(text, &mut draft)?;
    doubts::warn_of_twins(&mut draft);
    Ok(draft)
}

/// Whether the first line names two ends in cells of their own, or has the empty corner of a matrix.
fn has_header(text: &str, options: &TableOptions) -> bool {
    let top = text.lines().next().unwrap_or_default();
    if top.starts_with(',') || top.starts_with('\t') && top.trim().contains('\t') {
        return true;
    }
    let first = lines(text).next().map_or("", |(_, row)| row);
    let is_header =
        |rows: Rows| rows.iter().any(|row| layout::named_ends(row, options) != Ends::Unnamed);
    !first.contains(['>', '→', '{'])
        && b",;\t".iter().any(|&it| Rows::new(first, it).is_ok_and(is_header))
}

fn read_long(text: &str, options: &TableOptions) -> Option<(Draft, Option<TableShape>)> {
    let (head, rest) = text
        .split_at(HEAD + text.as_bytes().get(HEAD..)?.iter().position(|&byte| byte == b'\n')? + 1);
    let (mut draft, shape) =
        read_rows(head, options).ok().filter(|read| read.0.warnings.is_empty())?;
    let shape = shape.filter(|shape| {
        shape.is_settled && shape.ends.iter().all(|&end| end < shape.columns.len())
    })?;
    plain::append(
        rest,
        1 + head.matches('\n').count(),
        shape.delimiter,
        shape.ends,
        &shape.columns,
        &mut draft,
    )?;
    // The first row may count the others.
    let is_count = draft.names.get(draft.ends.first()?.1)?.parse() == Ok(draft.ends.len() - 1);
    (!is_count).then_some((draft, Some(shape)))
}

/// A matrix has no shape of edges.
fn read_rows(text: &str, options: &TableOptions) -> Result<(Draft, Option<TableShape>), ReadError> {
    // Excel's own hint.
    let hint =
        text.trim_start_matches('"').strip_prefix("sep=").and_then(|rest| rest.bytes().next());
    let is_header = |row: TableRow| layout::named_ends(row, options) != Ends::Unnamed;
    let delimiter = options.delimiter.or(hint).unwrap_or_else(|| delimiter::guess(text, is_header));
    if !delimiter.is_ascii() || b"\"\n\r\0".contains(&delimiter) {
        return Err(ReadError::new(
            "the delimiter must be an ASCII character other than a quote or a line end",
        ));
    }
    // Its line end stays, so that lines keep their numbers.
    let body = if hint.is_some() { text.trim_start_matches(|c| c != '\n') } else { text };
    let rows = Rows::new(body, delimiter)?;
    let mut draft = Draft::new();
    draft.notation = if delimiter == b';' { Notation::Unknown } else { Notation::LikelyPoint };
    if options.columns.is_none()
        && options.header != Some(Header::Absent)
        && square::read(&rows, &mut draft)?
    {
        return Ok((draft, None));
    }
    let shape = edges::read(&rows, delimiter, options, &mut draft)?;
    Ok((draft, Some(shape)))
}

/// An odd name is an error where nothing else shows that this is a table of edges, and otherwise a warning.
fn check_names(draft: &mut Draft, shape: &TableShape) -> Result<(), ReadError> {
    match (doubts::odd_name(draft), shape.certainty) {
        (None, _) | (_, Certainty::Chosen) => {}
        (Some((line, cause)), Certainty::Named) => {
            draft.warn(format!("on line {line}, {cause}, and is taken whole"), &[])
        }
        (Some((line, cause)), Certainty::Guessed) => {
            let settings = [Setting::Format(Some(Format::Table)), Setting::Delimiter];
            return Err(
                ReadError::at(line, cause + ", so this may be no edge list").settled_by(&settings)
            );
        }
    }
    let last = shape.columns.last().copied().flatten().filter(|_| shape.may_choose_ends);
    if last.is_some_and(|column| doubts::may_lead_to(draft, draft.edges.name(column))) {
        let size = shape.columns.len();
        let cause = format!("the ends could be in the columns 1,2 or in 1,{size}");
        return Err(
            ReadError::at(draft.edge_lines[0] as usize, cause).settled_by(&[Setting::Columns])
        );
    }
    Ok(())
}

/// KONECT and SNAP say in their opening comments whether a graph is undirected.
fn follow_comments(text: &str, draft: &mut Draft) -> Result<(), ReadError> {
    let opening = text.lines().take_while(|line| line.starts_with(['#', '%']));
    for (line, comment) in (1..).zip(opening) {
        let comment = comment.trim_start_matches(['#', '%', ' ']).chars().take(1000);
        let comment = String::from_iter(comment).to_lowercase();
        match Vec::from_iter(comment.split([' ', ':', ',']))[..] {
            ["bip", ..] if line == 1 => {
                return Err(ReadError::at(
                    line,
                    "KONECT's bipartite graphs number each side from 1, and are not read",
                ));
            }
            ["sym", ..] if line == 1 => draft.make_undirected(),
            ["undirected", ..] => draft.make_undirected(),
            ref words if words.contains(&"undirected") => {
                draft.warn(
                    format!("line {line} says undirected, but edges are read one way"),
                    &[Setting::Undirected],
                );
            }
            _ => {}
        }
    }
    Ok(())
}
