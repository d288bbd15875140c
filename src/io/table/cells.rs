//! Cutting a text into rows of cells.

use std::borrow::Cow;
use std::prelude::rust_2024::*;

use crate::io::names::Pool;
use crate::io::{ReadError, doubts, memory};

/// As a delimiter, this stands for any run of blanks.
pub(super) const BLANKS: u8 = b' ';

pub(in crate::io) fn is_comment(text: &str) -> bool {
    text.starts_with(['#', '%']) || text.starts_with("//")
}

/// The rows that are not blank, with their cells trimmed.
#[derive(Default)]
pub(super) struct Rows {
    cells: Pool,
    rows: Vec<Span>,
}

#[derive(Clone, Copy)]
struct Span {
    line: u32,
    start: u32,
    /// Without the empty cells at the end.
    len: u32,
    /// With them.
    width: u32,
    opens_with_quote: bool,
}

#[derive(Clone, Copy)]
pub(super) struct TableRow<'a> {
    pub(super) line: usize,
    pool: &'a Pool,
    span: Span,
}

impl<'a> TableRow<'a> {
    /// The number of cells, up to the last that is not empty.
    pub(super) fn len(self) -> usize {
        self.span.len as usize
    }

    /// Whether the delimiter occurs in it.
    pub(super) fn is_cut(self) -> bool {
        self.span.width > 1
    }

    pub(super) fn has_shape_of(self, other: Self) -> bool {
        self.span.len == other.span.len || self.span.width == other.span.width
    }

    /// `""` past the end.
    #[inline]
    pub(super) fn cell(self, column: usize) -> &'a str {
        if column < self.len() { self.pool.get(self.span.start + column as u32) } else { "" }
    }

    pub(super) fn cells(self) -> impl Iterator<Item = &'a str> + Clone {
        (0..self.len()).map(move |column| self.cell(column))
    }

    pub(super) fn filled(self) -> usize {
        self.cells().filter(|cell| !cell.is_empty()).count()
    }

    /// Quotes make a name of `"#a"`, though a spreadsheet puts them around a whole comment too.
    pub(super) fn is_comment(self) -> bool {
        is_comment(self.cell(0)) && (!self.span.opens_with_quote || self.filled() < 2)
    }

    /// Whether it is a line under a header, a side of a box, or the count of rows that psql prints.
    pub(super) fn is_rule(self) -> bool {
        let count = self.cell(0).strip_prefix('(').and_then(|it| it.split_once(" row"));
        if self.len() == 1 && count.is_some_and(|(count, _)| count.parse::<u64>().is_ok()) {
            return true;
        }
        let is_drawn = self.cells().all(|cell| ["", "-"].contains(&cell) || doubts::is_rule(cell));
        is_drawn && (self.filled() > 1 || self.cells().any(doubts::is_rule))
    }
}

impl Rows {
    pub(super) fn new(text: &str, delimiter: u8) -> Result<Self, ReadError> {
        let mut rows = Self::default();
        let mut cursor = Cursor { rest: text, line: 1, delimiter: char::from(delimiter) };
        let mut start = 0;
        while !cursor.rest.is_empty() {
            cursor.skip_padding();
            let opens_with_quote = cursor.rest.starts_with('"');
            let is_prose = is_comment(cursor.rest);
            let mut span =
                Span { line: cursor.line as u32, start, len: 0, width: 0, opens_with_quote };
            loop {
                let cell = cursor.cell(is_prose)?;
                let cell = cell.trim_matches(|c: char| {
                    c.is_whitespace() || c == '\u{feff}' || c == '\u{200b}'
                });
                start = rows.cells.push(cell) + 1;
                span.width += 1;
                if !cell.is_empty() {
                    span.len = span.width;
                }
                if !cursor.next_cell(span.width) {
                    break;
                }
            }
            if span.len > 0 {
                memory::push(&mut rows.rows, span);
            }
        }
        Ok(rows)
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = TableRow<'_>> + Clone {
        self.rows.iter().map(|&span| TableRow { line: span.line as usize, pool: &self.cells, span })
    }
}

struct Cursor<'a> {
    rest: &'a str,
    line: usize,
    delimiter: char,
}

impl<'a> Cursor<'a> {
    fn is_delimiter(&self, character: char) -> bool {
        character == self.delimiter || self.delimiter == ' ' && character == '\t'
    }

    fn skip_padding(&mut self) {
        let tabs_part_cells = self.delimiter == '\t';
        self.rest = self.rest.trim_start_matches(|c| c == ' ' || c == '\t' && !tabs_part_cells);
    }

    /// A quote counts only around a whole cell. In a comment it need not be closed, and ends with the line.
    fn cell(&mut self, is_prose: bool) -> Result<Cow<'a, str>, ReadError> {
        self.skip_padding();
        let unclosed = || ReadError::at(self.line, "a quote in this row is never closed");
        let quoted = match self.rest.strip_prefix('"') {
            Some(body) if is_prose => quoted_len(body, &['"', '\n']).map(|len| (body, len)),
            Some(body) => Some((body, quoted_len(body, &['"']).ok_or_else(unclosed)?)),
            None => None,
        };
        if let Some((body, len)) = quoted {
            let after = &body[len + 1..];
            let next = after.chars().find(|&c| c != ' ' || self.is_delimiter(c));
            if next.is_none_or(|c| c == '\n' || self.is_delimiter(c)) {
                self.line += body[..len].matches('\n').count();
                self.rest = after;
                self.skip_padding();
                return Ok(unescaped(&body[..len]));
            }
        }
        let is_end = |byte: u8| byte == b'\n' || self.is_delimiter(char::from(byte));
        let (cell, rest) =
            self.rest.split_at(self.rest.bytes().position(is_end).unwrap_or(self.rest.len()));
        self.rest = rest;
        Ok(cell.into())
    }

    /// Moves past a delimiter, or else to the next row. Among words, a comment may follow the two ends.
    fn next_cell(&mut self, cells_so_far: u32) -> bool {
        if self.delimiter == ' ' {
            self.skip_padding();
            let is_over = self.rest.is_empty() || self.rest.starts_with('\n');
            let has_comment = cells_so_far >= 2 && is_comment(self.rest);
            if !is_over && !has_comment {
                return true;
            }
        } else if let Some(rest) = self.rest.strip_prefix(self.delimiter) {
            self.rest = rest;
            return true;
        }
        self.rest = self.rest.split_once('\n').map_or("", |(_, rest)| rest);
        self.line += 1;
        false
    }
}

/// Within quotes a quote is doubled. `None` if another of `stops`, or the end, comes before the closing one.
fn quoted_len(body: &str, stops: &[char]) -> Option<usize> {
    let mut len = 0;
    loop {
        len += body[len..].find(stops)?;
        if !body[len..].strip_prefix('"')?.starts_with('"') {
            return Some(len);
        }
        len += 2;
    }
}

fn unescaped(body: &str) -> Cow<'_, str> {
    if !body.contains('"') {
        return body.into();
    }
    memory::require(2 * body.len());
    body.replace("\"\"", "\"").into()
}
