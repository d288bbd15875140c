//! Finding the character between the cells of a table.

use std::prelude::rust_2024::*;

use super::cells::{BLANKS, Rows, TableRow};
use crate::io::numbers::looks_numeric;

/// In order of preference, since the later ones also occur within cells.
const DELIMITERS: [u8; 4] = *b"\t;,|";
const SAMPLE_BYTES: usize = 1 << 15;

/// The delimiter that gives a header, or else the first that cuts the rows alike, or else blanks.
pub(super) fn guess(text: &str, is_header: impl Fn(TableRow) -> bool) -> u8 {
    let after = text.bytes().skip(SAMPLE_BYTES).position(|byte| byte == b'\n');
    let sample = &text[..after.map_or(text.len(), |extra| SAMPLE_BYTES + extra)];
    // The cut may fall within quotes.
    let split = |delimiter| {
        crate::io::memory::require(sample.len());
        let closed = || Rows::new(&[sample, "\""].concat(), delimiter);
        Rows::new(sample, delimiter).or_else(|_| closed()).unwrap_or_default()
    };
    let by_blanks = split(BLANKS);
    let is_decimal =
        |(column, cell): (usize, &str)| !cell.contains(',') || column >= 2 && looks_numeric(cell);
    let commas_are_decimal = data(&by_blanks).all(|row| row.cells().enumerate().all(is_decimal));
    let commas_are_decimal = commas_are_decimal && data(&by_blanks).next().is_some();

    let mut candidates = Vec::from_iter(DELIMITERS.map(|delimiter| (delimiter, split(delimiter))));
    candidates.retain(|(delimiter, rows)| match delimiter {
        b',' => !commas_are_decimal,
        // Tabs and spaces may be mixed.
        b'\t' => {
            !(commas_are_decimal && is_regular(&by_blanks)) || data(rows).all(TableRow::is_cut)
        }
        _ => true,
    });
    let has_header = |rows: &Rows| data(rows).any(&is_header);
    let cuts_most = |rows: &Rows| {
        2 * data(rows).filter(|row| row.filled() >= 2).count() >= data(rows).count().max(1)
    };
    let first =
        |test: &dyn Fn(&Rows) -> bool| candidates.iter().find(|it| test(&it.1)).map(|it| it.0);
    first(&has_header)
        .or_else(|| has_header(&by_blanks).then_some(BLANKS))
        .or_else(|| first(&is_regular))
        .or_else(|| {
            (is_regular(&by_blanks) && first(&cuts_most) != Some(b'\t') && is_weighted(&by_blanks))
                .then_some(BLANKS)
        })
        .or_else(|| first(&cuts_most))
        .unwrap_or(BLANKS)
}

fn data(rows: &Rows) -> impl Iterator<Item = TableRow<'_>> + Clone {
    rows.iter().filter(|row| !row.is_comment() && !row.is_rule())
}

/// Whether all rows have as many cells, of which the first row fills at least two.
fn is_regular(rows: &Rows) -> bool {
    let Some(first) = data(rows).next() else { return false };
    first.filled() >= 2 && data(rows).all(|row| row.has_shape_of(first))
}

fn is_weighted(rows: &Rows) -> bool {
    data(rows).all(|row| looks_numeric(row.cell(2)))
}
