//! The formats, and telling them apart.

use std::prelude::rust_2024::*;

use super::lines::Words;
use super::{ReadError, dot, pace, transitions};

/// A format of graph files.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// An edge to a row: CSV, TSV, or words separated by spaces.
    Table,
    /// Graphviz's DOT.
    Dot,
    /// GraphML, with yEd's labels.
    GraphMl,
    /// GraphWalker's JSON models.
    GraphWalker,
    /// DIMACS shortest-path and minimum-cost-flow problems, and circuit graphs in that style.
    Dimacs,
    /// The adjacency lists of PACE 2022.
    Pace,
    /// Matrix Market. Entry `(i, j)` is an edge from `i` to `j`.
    MatrixMarket,
    /// The `.tra` transition lists of PRISM and Storm.
    Transitions,
    /// JSON Lines with one control-flow graph to a line.
    ControlFlow,
    /// OpenFst's text format. The weights of final states are the vertex attribute `final`.
    Fst,
}

impl Format {
    /// Content that is unmistakable decides, then the name, and then content that is merely likely.
    pub(super) fn guess(file_name: &str, text: &str) -> Result<Self, ReadError> {
        let name = file_name.to_lowercase();
        let extension =
            name.trim_end_matches(".gz").rsplit_once('.').map_or("", |(_, extension)| extension);
        let start = text.trim_start();
        Ok(match extension {
            _ if start
                .get(..14)
                .is_some_and(|banner| banner.eq_ignore_ascii_case("%%MatrixMarket")) =>
            {
                Self::MatrixMarket
            }
            _ if ["<?xml", "<graphml", "<!"].iter().any(|opening| start.starts_with(opening)) => {
                Self::GraphMl
            }
            _ if dot::is_dot(text) => Self::Dot,
            _ if start
                .strip_prefix('{')
                .is_some_and(|rest| rest.trim_start().starts_with(['"', '}'])) =>
            {
                if text.contains("\"blocks\"") && !text.contains("\"models\"")
                    || extension == "jsonl"
                {
                    Self::ControlFlow
                } else {
                    Self::GraphWalker
                }
            }
            "dot" | "gv" => Self::Dot,
            "graphml" | "xml" => Self::GraphMl,
            "json" => Self::GraphWalker,
            "jsonl" | "ndjson" => Self::ControlFlow,
            "mtx" => Self::MatrixMarket,
            "att" | "fst" | "fsa" => Self::Fst,
            "tra" => Self::Transitions,
            "gr" | "min" | "dimacs" => Self::Dimacs,
            _ if is_dimacs(text) => Self::Dimacs,
            "txt" if name.contains(".fst.") => Self::Fst,
            "csv" | "tsv" => Self::Table,
            _ if transitions::is_transitions(text) => Self::Transitions,
            _ if pace::is_pace(text)? => Self::Pace,
            _ => Self::Table,
        })
    }
}

fn is_dimacs(text: &str) -> bool {
    let mut words = Words::new(text);
    words.next_row(b"c")
        && matches!(words.rest_of_line()[..], ["p", _, vertices, arcs] if [vertices, arcs].iter().all(|count| count.bytes().all(|byte| byte.is_ascii_digit())))
}
