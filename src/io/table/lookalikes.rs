//! What else the rows of a table without a header may be.

use std::format;
use std::prelude::rust_2024::*;

use super::cells::TableRow;
use super::layout::counts_columns;
use crate::io::names::Interner;
use crate::io::numbers::looks_numeric;
use crate::io::{Format, ReadError, Setting, matrix, memory};

/// Refuses rows that disagree in shape, or that are as likely to be a matrix or adjacency lists.
pub(super) fn check_is_edge_list<'a>(
    rows: impl Iterator<Item = TableRow<'a>> + Clone,
) -> Result<(), ReadError> {
    let Some(first) = rows.clone().next() else { return Ok(()) };
    let refuse = |other: &str, format| {
        Err(ReadError::at(first.line, format!("this could be an edge list or {other}"))
            .either([Format::Table, format]))
    };
    let size = first.len();
    let odd = rows.clone().find(|row| !row.has_shape_of(first));
    if is_square(rows.clone(), size) {
        let square = memory::collect(rows.clone());
        if matrix::is_likely(size, |row, column| square[row].cell(column)) {
            return refuse("a matrix", Format::Matrix);
        }
    }
    if odd.is_none()
        && size > 3
        && rows.clone().take(size + 2).count() == size + 1
        && counts_columns(first)
    {
        return refuse("a matrix under a row of numbers, which would have to go", Format::Matrix);
    }

    // Adjacency lists give each vertex one row.
    let mut names = Interner::default();
    let has_own_rows =
        (0..).zip(rows.clone()).all(|(place, row)| names.intern(row.cell(0)) == place);
    if let Some(row) = odd {
        let cause = format!(
            "this row has {} cells, and the one on line {} has {size}",
            row.len(),
            first.line
        );
        let lists = Setting::Format(Some(Format::Adjacency));
        return Err(match has_own_rows {
            true => ReadError::at(row.line, cause + ", as in adjacency lists").settled_by(&[lists]),
            false => ReadError::at(
                row.line,
                cause + "; a name that holds the delimiter goes in double quotes",
            ),
        });
    }
    if has_own_rows && size > 2 {
        for row in rows.clone() {
            names.intern(row.cell(1));
        }
        let mut extras = rows.flat_map(|row| row.cells().skip(2));
        if !extras.clone().all(looks_numeric) && extras.all(|cell| names.find(cell).is_some()) {
            return refuse("adjacency lists", Format::Adjacency);
        }
    }
    Ok(())
}

/// Whether there are `size` rows of as many numbers.
pub(super) fn is_square<'a>(
    mut rows: impl Iterator<Item = TableRow<'a>> + Clone,
    size: usize,
) -> bool {
    rows.clone().take(size + 1).count() == size
        && rows.all(|row| row.len() == size && row.cells().all(matrix::is_entry))
}

/// Whether `first` has the numbers of the vertices and the edges in `others`.
pub(super) fn is_counts<'a>(
    first: TableRow,
    others: impl Iterator<Item = TableRow<'a>> + Clone,
) -> bool {
    let (2, Ok(vertices), Ok(edges)) =
        (first.len(), first.cell(0).parse::<u64>(), first.cell(1).parse::<usize>())
    else {
        return false;
    };
    let ends = others.clone().flat_map(|row| row.cells().take(2));
    let numbers = ends.map(|cell| cell.parse::<u64>().unwrap_or(u64::MAX));
    edges > 2
        && others.count() == edges
        && numbers.max().is_some_and(|most| (vertices.saturating_sub(1)..=vertices).contains(&most))
}
