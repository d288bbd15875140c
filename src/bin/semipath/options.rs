//! The options that commands share.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, ValueEnum, ValueHint};
use semipath::io::{DecimalMark, Format, Header, Labels, Reader};
use semipath::search::SearchOptions;

use crate::clock;
use crate::output::progress;

/// The file, how to read it, and the form of the answer.
#[derive(Args, Clone)]
pub struct Common {
    /// The graph; may be compressed, or - for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: PathBuf,

    /// Print one JSON document
    #[arg(long, help_heading = "Output")]
    json: bool,
    /// Print the graph with the answer highlighted, for Graphviz
    #[arg(long, conflicts_with = "json", help_heading = "Output")]
    dot: bool,
    /// Print every row of a long table
    #[arg(long, help_heading = "Output")]
    pub all: bool,

    /// The format, if name and content do not show it
    #[arg(long, value_name = "NAME", ignore_case = true, help_heading = "Input")]
    format: Option<FormatName>,
    /// The column or attribute that holds the weights
    #[arg(long, value_name = "NAME", help_heading = "Input")]
    pub weight: Option<String>,
    /// Give every edge weight 1
    #[arg(long, conflicts_with = "weight", help_heading = "Input")]
    pub unit: bool,
    /// One function of a file that holds several
    #[arg(long, value_name = "NAME", help_heading = "Input")]
    function: Option<String>,
    /// Let every edge be taken both ways
    #[arg(long, help_heading = "Input")]
    undirected: bool,

    /// The text encoding, such as windows-1251
    #[arg(long, value_name = "NAME", help_heading = AMBIGUOUS)]
    encoding: Option<String>,
    /// The decimal mark
    #[arg(long, value_name = "MARK", help_heading = AMBIGUOUS)]
    decimal: Option<Decimal>,
    /// Whether the first row of a table is a header
    #[arg(long, value_name = "yes|no", value_parser = clap::builder::BoolishValueParser::new(), hide_possible_values = true, help_heading = AMBIGUOUS)]
    header: Option<bool>,
    /// The character between cells, or "tab" or "space"
    #[arg(long, value_name = "CHAR", value_parser = delimiter, help_heading = AMBIGUOUS)]
    delimiter: Option<u8>,
    /// The columns that hold the two ends, by name or number
    #[arg(long, value_name = "FROM,TO", value_parser = columns, help_heading = AMBIGUOUS)]
    columns: Option<(String, String)>,
    /// Whether an OpenFst file has an acceptor or a transducer
    #[arg(long, value_name = "1|2", value_parser = clap::value_parser!(u8).range(1..=2), help_heading = AMBIGUOUS)]
    labels_per_arc: Option<u8>,
}

const AMBIGUOUS: &str = "For ambiguous files";

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    Text,
    Json,
    Dot,
}

#[derive(Clone, Copy, ValueEnum)]
enum FormatName {
    #[value(aliases = ["csv", "tsv", "edges", "edgelist", "edge-list"])]
    Table,
    #[value(alias = "gv")]
    Dot,
    Graphml,
    Graphwalker,
    Dimacs,
    Pace,
    #[value(aliases = ["matrix-market", "matrixmarket"])]
    Mtx,
    #[value(aliases = ["prism", "storm"])]
    Tra,
    #[value(alias = "cfg")]
    Jsonl,
    #[value(aliases = ["att", "openfst"])]
    Fst,
    #[value(alias = "adjlist")]
    Adjacency,
    Matrix,
    Json,
    Gml,
    Pajek,
    Mermaid,
    Bench,
    #[value(aliases = ["ntriples", "n-triples"])]
    Nt,
}

const FORMATS: [(FormatName, Format); 18] = [
    (FormatName::Table, Format::Table),
    (FormatName::Dot, Format::Dot),
    (FormatName::Graphml, Format::GraphMl),
    (FormatName::Graphwalker, Format::GraphWalker),
    (FormatName::Dimacs, Format::Dimacs),
    (FormatName::Pace, Format::Pace),
    (FormatName::Mtx, Format::MatrixMarket),
    (FormatName::Tra, Format::Transitions),
    (FormatName::Jsonl, Format::ControlFlow),
    (FormatName::Fst, Format::Fst),
    (FormatName::Adjacency, Format::Adjacency),
    (FormatName::Matrix, Format::Matrix),
    (FormatName::Json, Format::Json),
    (FormatName::Gml, Format::Gml),
    (FormatName::Pajek, Format::Pajek),
    (FormatName::Mermaid, Format::Mermaid),
    (FormatName::Bench, Format::Bench),
    (FormatName::Nt, Format::NTriples),
];

/// The name by which `--format` knows it.
pub fn format_name(format: Format) -> String {
    let name =
        FORMATS.iter().find(|pair| pair.1 == format).and_then(|pair| pair.0.to_possible_value());
    name.map_or_else(String::new, |name| name.get_name().into())
}

#[derive(Clone, Copy, ValueEnum)]
enum Decimal {
    #[value(alias = ".")]
    Point,
    #[value(alias = ",")]
    Comma,
}

impl Common {
    pub fn style(&self) -> Style {
        match (self.json, self.dot) {
            (true, _) => Style::Json,
            (_, true) => Style::Dot,
            _ => Style::Text,
        }
    }

    pub fn reader(&self) -> Reader {
        fn with<T>(reader: Reader, option: Option<T>, set: impl Fn(Reader, T) -> Reader) -> Reader {
            option.into_iter().fold(reader, set)
        }
        let mut reader =
            with(Reader::new(), self.format.map(|name| FORMATS[name as usize].1), Reader::format);
        reader = with(reader, self.function.as_deref(), Reader::function);
        reader = with(reader, self.encoding.as_deref(), Reader::encoding);
        reader = with(reader, self.delimiter, Reader::delimiter);
        reader = with(reader, self.columns.as_ref(), |reader, (from, to)| reader.columns(from, to));
        reader = with(reader, self.header, |reader, has| {
            reader.header(if has { Header::Present } else { Header::Absent })
        });
        reader = with(reader, self.decimal, |reader, mark| match mark {
            Decimal::Point => reader.decimal(DecimalMark::Point),
            Decimal::Comma => reader.decimal(DecimalMark::Comma),
        });
        reader = with(reader, self.labels_per_arc, |reader, count| {
            reader.labels(if count == 1 { Labels::Acceptor } else { Labels::Transducer })
        });
        if self.undirected { reader.undirected() } else { reader }
    }
}

fn delimiter(text: &str) -> Result<u8, &'static str> {
    match text.as_bytes() {
        b"tab" | br"\t" => Ok(b'\t'),
        b"space" => Ok(b' '),
        [byte] => Ok(*byte),
        _ => Err("give one ASCII character, tab or space"),
    }
}

fn columns(text: &str) -> Result<(String, String), &'static str> {
    text.split_once(',')
        .map(|(from, to)| (from.trim().into(), to.trim().into()))
        .filter(|(from, to)| from != to)
        .ok_or("give two columns with a comma between")
}

/// For the commands that search for an optimum.
#[derive(Args, Clone)]
pub struct SearchFlags {
    /// The seed of every random choice
    #[arg(long, value_name = "N", default_value_t = 0, help_heading = "Search")]
    seed: u64,
}

impl SearchFlags {
    /// From here on, the time limit or Ctrl-C ends the search with its best answer.
    pub fn start(&self) -> SearchOptions {
        progress::show("searching".into());
        let options = SearchOptions::new().seed(self.seed).on_progress(|now| {
            clock::note_answer();
            progress::show(format!(
                "searching: cost {}, at least {} (Ctrl-C takes it)",
                now.cost, now.lower_bound
            ))
        });
        clock::limit_search(options)
    }
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    text.parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("give a number of seconds that is not negative")
}
