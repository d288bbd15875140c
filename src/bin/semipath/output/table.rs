use semipath::graph::Edge;
use unicode_width::UnicodeWidthStr;

use super::{Json, harmless};
use crate::failure::Failure;
use crate::input::Input;

/// Longer tables are cut short, unless `--all` is given.
const SHORT: usize = 40;

/// Aligned columns for a person. Columns of numbers align to the right, and empty ones are left out.
pub struct Table {
    header: Vec<String>,
    rows: Vec<Vec<String>>,
    limit: usize,
    hidden: usize,
}

impl Table {
    /// `header` may be empty.
    pub fn new(input: &Input, header: &[&str]) -> Self {
        let limit = if input.options.all { usize::MAX } else { SHORT };
        Self {
            header: header.iter().map(|title| harmless(title)).collect(),
            rows: Vec::new(),
            limit,
            hidden: 0,
        }
    }

    /// A row for each edge: its ends, its label, and a last column from `more`.
    pub fn of_edges(
        input: &Input,
        edges: &[Edge<u32>],
        title: &str,
        mut more: impl FnMut(Edge<u32>) -> String,
    ) -> Self {
        let mut table = Self::new(input, &["from", "to", "label", title]);
        for &edge in table.shown(edges) {
            table.row([
                &*input.shown(edge.from),
                &input.shown(edge.to),
                input.label(edge).unwrap_or_default(),
                &more(edge),
            ]);
        }
        table
    }

    /// A row for each vertex, with a column from `more`.
    pub fn of_vertices(
        input: &Input,
        vertices: &[u32],
        title: &str,
        more: impl Fn(u32) -> Json,
    ) -> Self {
        let mut table = Self::new(input, &["vertex", title]);
        table
            .shown(vertices)
            .iter()
            .for_each(|&it| table.row([&*input.shown(it), &more(it).to_string()]));
        table
    }

    /// Those of `items` for whose rows there is room. The others are counted as hidden.
    pub fn shown<'a, T>(&mut self, items: &'a [T]) -> &'a [T] {
        let (shown, hidden) = items.split_at(items.len().min(self.limit - self.rows.len()));
        self.hidden += hidden.len();
        shown
    }

    pub fn row(&mut self, cells: impl IntoIterator<Item = impl AsRef<str>>) {
        if self.rows.len() < self.limit {
            self.rows.push(cells.into_iter().map(|cell| harmless(cell.as_ref())).collect());
        } else {
            self.hidden += 1;
        }
    }

    /// Prints nothing if there is no row.
    pub fn print(&self) -> Result<(), Failure> {
        let cells = |column: usize| {
            self.rows.iter().filter_map(move |row| row.get(column)).filter(|cell| !cell.is_empty())
        };
        let filled = (0..self.rows.iter().map(Vec::len).max().unwrap_or(0))
            .filter(|&column| cells(column).next().is_some());
        let layout = |column| {
            let width = cells(column)
                .chain(self.header.get(column))
                .map(|cell| cell.width())
                .max()
                .unwrap_or(0);
            (column, width, cells(column).all(|cell| cell == "-" || cell.parse::<f64>().is_ok()))
        };
        let columns: Vec<_> = filled.map(layout).collect();
        super::print(|out| {
            for row in Some(&self.header)
                .filter(|header| !header.is_empty() && !self.rows.is_empty())
                .into_iter()
                .chain(&self.rows)
            {
                let mut line = String::new();
                for &(column, width, is_numeric) in &columns {
                    let cell = row.get(column).map_or("", String::as_str);
                    let padding = " ".repeat(width.saturating_sub(cell.width()));
                    line.extend(if is_numeric {
                        [&*padding, cell, "  "]
                    } else {
                        [cell, &*padding, "  "]
                    });
                }
                writeln!(out, "{}", line.trim_end())?;
            }
            if self.hidden > 0 {
                writeln!(out, "… and {} more; --all prints them", self.hidden)?;
            }
            Ok(())
        })
    }
}
