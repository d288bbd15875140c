use std::path::PathBuf;

use clap::{Args, ValueHint};
use semipath::graph::GraphView;
use semipath::io::Numbers;
use semipath::linear;

use crate::failure::Failure;
use crate::input::{Input, Use};
use crate::options::{Common, Style};
use crate::output::{self, Json, Picture, Stream, Table};

/// Solve A x = b for a sparse matrix
///
/// An edge from i to j is the entry in row i and column j. Unknowns are in the order of the vertices.
#[derive(Args)]
#[command(after_help = "Example:\n  semipath linear west0067.mtx --rhs b.txt --json")]
pub struct LinearCommand {
    #[command(flatten)]
    common: Common,
    /// b, as a column or a row of numbers, or in Matrix Market [default: all ones]
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    rhs: Option<PathBuf>,
}

impl LinearCommand {
    pub fn run(self) -> Result<(), Failure> {
        let input = Input::read(&self.common)?;
        input.declare(&[Use::Weights]);
        let (file, size) = (&input.file, input.file.vertex_count());
        let values = input.weights().map(Numbers::into_reals)?;
        if let Some(edge) = values.iter().position(|value| !value.is_finite()) {
            return Err(input.refuse(Some(edge), "the entry is infinite"));
        }
        let b = self
            .rhs
            .as_ref()
            .map_or(Ok(vec![1.0; size]), |path| self.common.reader().read_vector(path))?;
        if let Some(path) = self.rhs.filter(|_| b.len() != size) {
            return Err(Failure::Refused(format!(
                "{}: it has {} numbers, and the matrix has {size} rows",
                path.display(),
                b.len()
            )));
        }
        let stored = file
            .edges()
            .map(|(row, column, edge)| (row as usize, column as usize, values[edge.index]));
        let mirrored = file
            .edges()
            .filter(|(row, column, _)| !file.is_directed() && row != column)
            .map(|(row, column, edge)| (column as usize, row as usize, values[edge.index]));
        let solution = linear::solve(stored.chain(mirrored), &b)
            .map_err(|error| input.explain(error.map_vertices(|unknown| unknown as u32)))?;

        let title = format!(
            "{} with a backward error of {:.1e}",
            output::counted(size, "unknown", "unknowns"),
            solution.backward_error
        );
        let unknowns = (0..).zip(solution.x.iter().copied().map(Json::from));
        match input.style() {
            Style::Json => Stream::object([
                ("x", Stream::list(solution.x.iter().copied())),
                ("backward_error", solution.backward_error.into()),
            ])
            .print(),
            Style::Text => {
                output::line(&title)?;
                Table::new(&input, &["unknown", "x"])
                    .print_each(unknowns, |(vertex, x)| [input.shown(vertex), x.to_string().into()])
            }
            Style::Dot => {
                let mut picture = Picture::new(&input, title);
                unknowns.for_each(|(vertex, x)| picture.note_vertex(vertex, x));
                values
                    .iter()
                    .enumerate()
                    .for_each(|(edge, &value)| picture.note_edge(edge, Json::from(value)));
                picture.print()
            }
        }
    }
}
