//! Which format claims a file. The first rule that applies decides: content that is unmistakable, then the
//! name, and then content that is merely likely. What is left is a table, whose own doubts are in
//! `table/doubts.rs`.

use std::format;
use std::prelude::rust_2024::*;

use super::compression::EXTENSIONS;
use super::lines::Words;
use super::numbers::looks_numeric;
use super::{Format, ReadError, dot, mermaid, pace, transitions};

pub(super) fn format(file_name: &str, text: &str) -> Result<Format, ReadError> {
    let name = file_name.to_lowercase();
    let name = EXTENSIONS.iter().find_map(|end| name.strip_suffix(end)).unwrap_or(&name);
    let extension = name.rsplit_once('.').map_or("", |(_, extension)| extension);
    let start = text.trim_start();
    let opens = |opening: &str| {
        start.get(..opening.len()).is_some_and(|it| it.eq_ignore_ascii_case(opening))
    };
    // The first rows that are no comments.
    let rows = text
        .lines()
        .map(str::trim)
        .filter(|row| !row.is_empty() && !row.starts_with(['#', '%']))
        .take(50);
    let first = rows.clone().next().unwrap_or_default().to_lowercase();
    let unread = |kind: &str| {
        Err(ReadError::new(format!(
            "this is {kind}, which is not read; if it is not, give --format"
        )))
    };
    let is_followed = |bracket, by: &[char]| {
        start.strip_prefix(bracket).is_some_and(|rest| rest.trim_start().starts_with(by))
    };

    Ok(match extension {
        _ if opens("%%MatrixMarket") => Format::MatrixMarket,
        _ if start.starts_with('<') && rows.clone().any(|row| row.contains("<gexf")) => {
            return unread("GEXF");
        }
        _ if opens("<?xml") || opens("<graphml") || opens("<!") => Format::GraphMl,
        _ if dot::is_dot(text) => Format::Dot,
        "jsonl" | "ndjson" => Format::ControlFlow,
        _ if is_followed('{', &['"', '}']) || is_followed('[', &['[', '{']) => json(text),
        _ if opens("@startuml") => return unread("PlantUML"),
        _ if first.starts_with("leda.graph") => return unread("a LEDA graph"),
        _ if opens("nodedef>") => return unread("GDF"),
        _ if opens(">>graph6<<") || opens(">>sparse6<<") || opens(">>digraph6<<") => {
            return unread("graph6");
        }
        _ if first.replace(' ', "").starts_with("dln=") || first == "dl" => {
            return unread("UCINET's DL");
        }
        _ if first.starts_with("*vertices") || first.starts_with("*network") => Format::Pajek,
        _ if is_gml(rows.clone()) => Format::Gml,
        _ if mermaid::is_mermaid(text) => Format::Mermaid,
        _ if first.replace(' ', "").starts_with("input(") && first.ends_with(')') => Format::Bench,
        _ if rows.clone().any(is_branch) => return unread("a tree that is drawn in text"),

        "dot" | "gv" => Format::Dot,
        "graphml" | "xml" => Format::GraphMl,
        "json" => json(text),
        "mtx" => Format::MatrixMarket,
        "tra" => Format::Transitions,
        "att" | "fst" | "fsa" => Format::Fst,
        "txt" if name.ends_with(".fst.txt") => Format::Fst,
        "gml" => Format::Gml,
        "mmd" | "mermaid" => Format::Mermaid,
        "bench" => Format::Bench,
        "lgl" => return unread("LGL"),
        "tgf" => return unread("TGF"),
        "g6" | "s6" | "d6" => return unread("graph6"),
        "gr" if pace::has_header(text) => Format::Pace,
        "gr" | "min" | "max" | "dimacs" => Format::Dimacs,
        "graph" | "metis" if pace::is_metis(text) => return unread("METIS's adjacency lists"),

        _ if is_dimacs(text) => Format::Dimacs,
        "csv" | "tsv" => Format::Table,
        // NetworkX stamps its adjacency lists.
        _ if text.lines().nth(1).is_some_and(|line| line.starts_with("# GMT ")) => {
            match text.contains('{') {
                true => return unread("NetworkX's multiline adjacency list"),
                false => Format::Adjacency,
            }
        }
        "adjlist" | "adj" => Format::Adjacency,
        _ if is_lgl(text, rows.clone()) => return unread("LGL"),
        _ if transitions::is_transitions(text) => Format::Transitions,
        _ if pace::is_pace(text)? => Format::Pace,
        _ if pace::is_metis(text)
            && rows.clone().any(|row| row.split_whitespace().count() != 2) =>
        {
            return unread("METIS's adjacency lists");
        }
        _ if !first.is_empty() && rows.clone().all(is_rule) => Format::Adjacency,
        _ => Format::Table,
    })
}

pub(super) fn json(text: &str) -> Format {
    let has = |key: &str| text.contains(&format!("\"{key}\""));
    match () {
        () if has("models") && (has("vertices") || has("edges")) => Format::GraphWalker,
        () if has("blocks") && has("edges") && !has("nodes") => Format::ControlFlow,
        () => Format::Json,
    }
}

fn is_dimacs(text: &str) -> bool {
    let mut words = Words::new(text);
    let is_count = |word: &str| word.bytes().all(|byte| byte.is_ascii_digit());
    words.next_row(b"c")
        && matches!(words.rest_of_line()[..], ["p", _, vertices, arcs] if is_count(vertices) && is_count(arcs))
}

fn is_gml<'a>(rows: impl Iterator<Item = &'a str>) -> bool {
    let mut words = rows
        .skip_while(|row| row.starts_with("Creator") || row.starts_with("Version"))
        .flat_map(str::split_whitespace);
    let first = words.next().unwrap_or_default();
    first.starts_with("graph[")
        || first == "graph" && words.next().is_some_and(|word| word.starts_with('['))
}

/// A line as `tree`, `cargo tree`, `npm ls`, Maven and Gradle draw it.
fn is_branch(row: &str) -> bool {
    let row = row.trim_start_matches("[INFO] ");
    ["├", "└", "|-- ", "`-- ", "+- ", "+-- ", "+--- ", "\\- ", "\\--- "]
        .iter()
        .any(|branch| row.starts_with(branch))
}

/// `# VERTEX`, and then a neighbour on each line, perhaps with a weight.
fn is_lgl<'a>(text: &str, rows: impl Iterator<Item = &'a str>) -> bool {
    let is_neighbour = |row: &str| match Vec::from_iter(row.split_whitespace())[..] {
        [name] => !name.contains([',', ';', '|', '>', ':']),
        [name, weight] => !looks_numeric(name) && looks_numeric(weight),
        _ => false,
    };
    let mut heads = text.lines().take(100).filter(|line| line.starts_with('#'));
    text.starts_with("# ")
        && heads.clone().count() > 1
        && heads.all(|line| line.split_whitespace().count() == 2)
        && rows.into_iter().all(is_neighbour)
}

/// `TARGET: …`, as in a makefile.
fn is_rule(row: &str) -> bool {
    let is_plain = |name: &str| !name.trim_end().contains([' ', '\t', ',', ';', '>']);
    row.split_once(':').is_some_and(|(name, rest)| {
        is_plain(name) && rest.chars().next().is_none_or(char::is_whitespace)
    })
}
