use std::borrow::Cow;
use std::io::{self, Write};

use semipath::graph::Edge;
use unicode_width::UnicodeWidthStr;

use super::{Json, Out, harmless, is_harmful};
use crate::failure::Failure;
use crate::input::Input;

/// Longer tables are cut short, unless `--all` is given.
const SHORT: usize = 40;

/// Aligned columns for a person. Columns of numbers align to the right, and empty ones are left out.
pub struct Table {
    header: Vec<String>,
    limit: usize,
    /// Those that were added one by one.
    rows: Vec<Vec<String>>,
}

#[derive(Clone, Default)]
struct Column {
    width: usize,
    is_filled: bool,
    has_text: bool,
}

impl Table {
    /// `header` may be empty.
    pub fn new(input: &Input, header: &[&str]) -> Self {
        let limit = if input.options.all { usize::MAX } else { SHORT };
        Self { header: header.iter().map(|&title| title.into()).collect(), limit, rows: Vec::new() }
    }

    /// A row for each edge: its ends, its label, and a last column from `more`.
    pub fn print_edges(
        input: &Input,
        edges: impl Iterator<Item = Edge<u32>> + Clone,
        title: &str,
        more: impl Fn(Edge<u32>) -> String,
    ) -> Result<(), Failure> {
        Self::new(input, &["from", "to", "label", title]).print_each(edges, |edge| {
            let label = input.label(edge).unwrap_or_default();
            [input.shown(edge.from), input.shown(edge.to), label.into(), more(edge).into()]
        })
    }

    /// A row for each vertex, with a column from `more`.
    pub fn print_vertices(
        input: &Input,
        vertices: impl Iterator<Item = u32> + Clone,
        title: &str,
        more: impl Fn(u32) -> Json,
    ) -> Result<(), Failure> {
        Self::new(input, &["vertex", title])
            .print_each(vertices, |vertex| [input.shown(vertex), more(vertex).to_string().into()])
    }

    /// Adds to a table of few rows. Any other takes [`print_each`](Self::print_each).
    pub fn row(&mut self, cells: impl IntoIterator<Item = impl AsRef<str>>) {
        self.rows.push(cells.into_iter().map(|cell| cell.as_ref().into()).collect());
    }

    /// Prints the rows that were added.
    pub fn print(&self) -> Result<(), Failure> {
        self.print_each(self.rows.iter(), |row| row)
    }

    /// Prints a row for each item, or nothing if there is none. No row is kept: `cells` makes each one
    /// that is shown twice, to measure it and to print it.
    pub fn print_each<T, R: IntoIterator<Item: AsRef<str>>>(
        &self,
        mut items: impl Iterator<Item = T> + Clone,
        cells: impl Fn(T) -> R,
    ) -> Result<(), Failure> {
        super::print(|out| {
            let columns = self.measure(items.clone().take(self.limit).map(&cells));
            let mut line = String::new();
            if !self.header.is_empty() && !columns.is_empty() {
                write_row(out, &mut line, &columns, &self.header)?;
            }
            for item in items.by_ref().take(self.limit) {
                write_row(out, &mut line, &columns, cells(item))?;
            }
            match items.count() {
                0 => Ok(()),
                hidden => writeln!(out, "… and {hidden} more; --all prints them"),
            }
        })
    }

    fn measure(&self, rows: impl Iterator<Item: IntoIterator<Item: AsRef<str>>>) -> Vec<Column> {
        let mut columns: Vec<Column> = Vec::new();
        for row in rows {
            for (place, cell) in row.into_iter().enumerate() {
                if place == columns.len() {
                    columns.push(Column::default());
                }
                let cell = printable(cell.as_ref());
                if !cell.is_empty() {
                    let column = &mut columns[place];
                    column.is_filled = true;
                    column.width = column.width.max(cell.width());
                    column.has_text =
                        column.has_text || cell != "-" && cell.parse::<f64>().is_err();
                }
            }
        }
        for (column, title) in columns.iter_mut().zip(&self.header) {
            column.width = column.width.max(printable(title).width());
        }
        columns
    }
}

fn printable(cell: &str) -> Cow<'_, str> {
    if cell.contains(is_harmful) { harmless(cell).into() } else { cell.into() }
}

/// `line` is room to work in.
fn write_row(
    out: &mut Out,
    line: &mut String,
    columns: &[Column],
    cells: impl IntoIterator<Item: AsRef<str>>,
) -> io::Result<()> {
    line.clear();
    for (column, cell) in columns.iter().zip(cells).filter(|(column, _)| column.is_filled) {
        let cell = printable(cell.as_ref());
        let padding = std::iter::repeat_n(' ', column.width.saturating_sub(cell.width()));
        if column.has_text {
            line.push_str(&cell);
            line.extend(padding);
        } else {
            line.extend(padding);
            line.push_str(&cell);
        }
        line.push_str("  ");
    }
    writeln!(out, "{}", line.trim_end())
}
