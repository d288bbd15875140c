//! Matrix Market, by coordinates or as an array.

use std::format;
use std::prelude::rust_2024::*;

use super::draft::Draft;
use super::error::quoted;
use super::limits::SizeAllowance;
use super::lines::Words;
use super::numbers::Number;
use super::parts::Weights;
use super::{Numbers, ReadError};

const COMMENTS: &[u8] = b"%";

pub(super) struct MatrixFile {
    pub(super) column_count: usize,
    /// A vertex for each row, and an edge for each entry.
    pub(super) graph: Draft,
    pub(super) values: Numbers,
    size_line: usize,
}

pub(super) fn read(text: &str) -> Result<Draft, ReadError> {
    let MatrixFile { column_count, mut graph, values, size_line } = read_matrix(text)?;
    if column_count != graph.names.len() {
        return Err(ReadError::at(
            size_line,
            format!("the matrix is {} by {column_count}, and must be square", graph.names.len()),
        ));
    }
    graph.edges.set_numbers("weight", values);
    graph.weights = Weights::In("weight");
    Ok(graph)
}

pub(super) fn read_matrix(text: &str) -> Result<MatrixFile, ReadError> {
    let mut words = Words::new(text);
    words.next_row(&[]);
    // Some files have lost one of the percent signs.
    let banner = words.rest_of_line().into_iter().map(|word| word.trim_start_matches('%'));
    let banner =
        Vec::from_iter(banner.filter(|word| !word.is_empty()).take(6).map(str::to_lowercase));
    let ["matrixmarket", "matrix", layout, field, symmetry] =
        banner.iter().map(String::as_str).collect::<Vec<_>>()[..]
    else {
        return Err(
            words.error("expected the banner `%%MatrixMarket matrix LAYOUT FIELD SYMMETRY`")
        );
    };
    let is_array = layout == "array" && field != "pattern";
    let choices = [
        (layout, is_array || layout == "coordinate"),
        (field, ["real", "double", "integer", "unsigned-integer", "pattern"].contains(&field)),
        (symmetry, ["general", "symmetric", "skew-symmetric"].contains(&symmetry)),
    ];
    if let Some((word, _)) = choices.iter().find(|choice| !choice.1) {
        return Err(words.error(format!("{} matrices of this kind are not read", quoted(word))));
    }

    words.next_row(COMMENTS);
    let (row_count, column_count, size_line) =
        (words.count("the number of rows")?, words.count("the number of columns")?, words.line);
    SizeAllowance::new(text).spend(row_count.max(column_count), "rows or columns", size_line)?;
    let (is_general, is_skew) = (symmetry == "general", symmetry == "skew-symmetric");
    if !is_general && row_count != column_count {
        return Err(words.error("a symmetric matrix must be square"));
    }
    let first_row = |column: u32| if is_general { 0 } else { column + u32::from(is_skew) };
    let mut places = (0..column_count as u32)
        .flat_map(|column| (first_row(column)..row_count as u32).map(move |row| (row, column)));
    let declared = match is_array {
        true if is_general => row_count.saturating_mul(column_count),
        true => {
            row_count.saturating_mul(if is_skew {
                row_count.saturating_sub(1)
            } else {
                row_count + 1
            }) / 2
        }
        false => words.count("the number of entries")?,
    };
    words.end()?;

    let mut matrix = MatrixFile {
        column_count,
        graph: Draft::numbered(1, row_count),
        values: Numbers::with_capacity(0),
        size_line,
    };
    let (mut found, mut triangle) = (0, None);
    while words.next_row(COMMENTS) {
        found += 1;
        let (row, column) = match is_array {
            true => places
                .next()
                .ok_or_else(|| words.error("the array has more entries than its size"))?,
            false => (words.vertex(1, row_count)?, words.vertex(1, column_count)?),
        };
        let value = if field == "pattern" { Number::Whole(1) } else { words.number("a value")? };
        words.end()?;
        if !is_general
            && (row == column && is_skew
                || row != column && *triangle.get_or_insert(row > column) != (row > column))
        {
            return Err(words.error(format!(
                "a {symmetry} file stores one triangle, and this entry is outside it"
            )));
        }
        if is_array && value == Number::Whole(0) {
            continue;
        }
        matrix.graph.add_edge(row, column, words.line);
        matrix.values.push(value);
        if is_skew {
            matrix.graph.add_edge(column, row, words.line);
            matrix.values.push(match value {
                Number::Whole(whole) if whole != i64::MIN => Number::Whole(-whole),
                _ => Number::Real(-value.to_real()),
            });
        }
    }
    words.check_count("entries", declared, found)?;
    if symmetry == "symmetric" {
        matrix.graph.make_undirected();
    }
    Ok(matrix)
}
