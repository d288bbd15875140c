//! A square matrix with names along both sides.

use std::prelude::rust_2024::*;

use super::cells::{Rows, TableRow};
use crate::io::ReadError;
use crate::io::draft::Draft;
use crate::io::matrix::{self, Cell};
use crate::io::names::Interner;
use crate::io::numbers::looks_numeric;

/// Fills `draft` if the rows are such a matrix, and tells whether they are.
pub(super) fn read(rows: &Rows, draft: &mut Draft) -> Result<bool, ReadError> {
    let titles = rows
        .iter()
        .take_while(|row| row.len() < 2)
        .filter(|row| !row.is_comment() && !row.is_rule())
        .count();
    let mut rows = rows.iter().skip_while(|row| row.len() < 2).filter(|row| !row.is_rule());
    // A row's name may start like a comment, if the header has that name too.
    let Some(header) = rows.find(|row| !row.is_comment()) else { return Ok(false) };
    let mut names = Interner::default();
    for title in header.cells() {
        names.intern(title);
    }
    let rows = rows.filter(|row| !row.is_comment() || names.find(row.cell(0)).is_some());
    // A table of Markdown has an empty cell before each row.
    let margin = usize::from(rows.clone().next().is_some_and(|row| row.cell(0).is_empty()));
    let size = rows.clone().take(header.len() + 1).count();
    // R leaves out the corner.
    let Some(corner @ 0..=1) = header.len().checked_sub(margin + size) else { return Ok(false) };
    let has_blank_corner = corner == 1 && header.cell(margin).is_empty();
    // An edge list or a bare matrix can have the numbers of its first row in its first column by chance.
    let is_number = |column| looks_numeric(header.cell(column));
    let is_like_an_edge = !has_blank_corner
        && (header.len() <= 3 && is_number(header.len() - 1) || corner == 1 && is_number(0));
    // An empty corner shows a matrix, in which a cell that is no number is an error.
    let is_entry = |cell: &str| has_blank_corner || matrix::is_entry(cell);
    let is_row = |row: TableRow| {
        row.len() <= margin + size + 1 && row.cells().skip(margin + 1).all(is_entry)
    };
    if size < 2 && !has_blank_corner || is_like_an_edge || !rows.clone().all(is_row) {
        return Ok(false);
    }

    let mut heads = Interner::default();
    for title in header.cells().skip(margin + corner) {
        heads.intern(title);
    }
    let mut tails = Interner::default();
    for row in rows.clone().filter(|row| heads.find(row.cell(margin)).is_some()) {
        tails.intern(row.cell(margin));
    }
    if size == 0 || heads.len() != size || tails.len() != size {
        return Ok(false);
    }
    for head in 0..size as u32 {
        draft.vertex(heads.get(head), header.line);
    }
    draft.leave_out("title lines", titles);
    let cells = rows.flat_map(|row| {
        let from = heads.find(row.cell(margin)).expect("each row has the name of a column");
        (0..size).map(move |to| Cell {
            from,
            to: to as u32,
            text: row.cell(margin + 1 + to).into(),
            line: row.line,
        })
    });
    matrix::fill(draft, cells)?;
    Ok(true)
}
