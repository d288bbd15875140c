//! The right-hand side of a linear system.

use std::prelude::rust_2024::*;

use super::lines::Words;
use super::matrix_market::read_matrix;
use super::numbers::{Huge, Notation, Number, looks_numeric, parse_column};
use super::{DecimalMark, ReadError, memory};

pub(super) fn read(text: &str, decimal: Option<DecimalMark>) -> Result<Vec<f64>, ReadError> {
    if text.trim_start().starts_with("%%") {
        let matrix = read_matrix(text)?;
        if matrix.column_count != 1 {
            return Err(ReadError::new("a vector must have one column"));
        }
        let mut vector = memory::filled(0.0, matrix.graph.names.len());
        matrix
            .graph
            .ends
            .iter()
            .zip(matrix.values.into_reals())
            .for_each(|(&(row, _), value)| vector[row as usize] += value);
        return Ok(vector);
    }

    let (mut words, mut rows) = (Words::new(text), Vec::new());
    while words.next_row(b"#%") {
        memory::require_to_double(rows.len(), 128);
        memory::push(&mut rows, (words.line, words.rest_of_line()));
    }
    let is_title = |row: &(usize, Vec<&str>)| {
        row.1[0].trim_start_matches('"').starts_with(char::is_alphabetic)
            && !looks_numeric(row.1[0])
            && !row.1[0].eq_ignore_ascii_case("nan")
    };
    let rows = &rows[rows.iter().take_while(|row| is_title(row)).count()..];
    // In one row, commas part the numbers unless something else does.
    let separators: &[char] = match rows {
        [(_, row)]
            if decimal != Some(DecimalMark::Comma)
                && !text.contains(';')
                && (row.len() == 1 || row[0].ends_with(',')) =>
        {
            &[',', '[', ']', '"']
        }
        _ => &[';', '[', ']', '"'],
    };
    let mut cells = Vec::new();
    for (line, row) in rows {
        let start = cells.len();
        memory::extend(
            &mut cells,
            row.iter()
                .flat_map(|word| word.split(separators))
                .map(|cell| (*line, cell.trim_end_matches(',')))
                .filter(|cell| !cell.1.is_empty()),
        );
        if rows.len() > 1 && cells.len() > start + 1 {
            return Err(ReadError::at(
                *line,
                "a vector has one number to a line, or all on one line",
            ));
        }
    }
    let numbers = parse_column(
        cells.iter().map(|cell| cell.1),
        decimal.map_or(Notation::LikelyPoint, Notation::Given),
        Huge::Refuse,
    );
    let numbers = numbers.map_err(|(index, fault)| {
        ReadError::at(cells[index].0, fault.cause()).settled_by(fault.settings())
    })?;
    Ok(memory::collect(numbers.into_iter().map(Number::to_real)))
}
