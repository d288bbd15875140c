//! Which format claims a file. The first rule that applies decides: content that is unmistakable, then the
//! name, and then content that fits a grammar. A table is tried last, and refuses what does not fit its own.

use std::prelude::rust_2024::*;

use super::compression::EXTENSIONS;
use super::{
    Format, ReadError, adjacency, dimacs, dot, foreign, gml, json, mermaid, ntriples, pace, pajek,
    transitions,
};

/// The start of a text.
pub(super) struct Opening<'a> {
    pub(super) text: &'a str,
    /// The first rows that are neither blank nor comments.
    pub(super) rows: Vec<&'a str>,
}

impl<'a> Opening<'a> {
    fn new(text: &'a str) -> Self {
        let rows = text
            .lines()
            .map(str::trim)
            .filter(|row| !row.is_empty() && !row.starts_with(['#', '%']));
        Self { text, rows: rows.take(50).collect() }
    }

    pub(super) fn first(&self) -> &'a str {
        self.rows.first().copied().unwrap_or_default()
    }

    /// Whether the first row starts with this, in any letter case.
    pub(super) fn opens(&self, word: &str) -> bool {
        self.first().get(..word.len()).is_some_and(|it| it.eq_ignore_ascii_case(word))
    }
}

pub(super) fn format(file_name: &str, text: &str) -> Result<Format, ReadError> {
    let opening = Opening::new(text);
    if let Some(format) = by_signature(&opening) {
        return Ok(format);
    }
    if let Some(name) = foreign::by_signature(&opening) {
        return Err(foreign::seems(name));
    }
    if ["<?xml", "<graphml", "<!"].iter().any(|tag| opening.opens(tag)) {
        return Ok(Format::GraphMl);
    }
    match by_name(file_name, text)? {
        Some(format) => Ok(format),
        None => by_grammar(&opening),
    }
}

fn by_signature(opening: &Opening) -> Option<Format> {
    let text = opening.text;
    let banner =
        text.trim_start().strip_prefix('%').map(|rest| rest.trim_start_matches(['%', ' ']));
    let is_banner =
        |banner: &str| banner.get(..13).is_some_and(|it| it.eq_ignore_ascii_case("MatrixMarket "));
    Some(match () {
        () if banner.is_some_and(is_banner) => Format::MatrixMarket,
        () if dot::is_dot(text) => Format::Dot,
        () if json::syntax::is_json(text) => json::format(text),
        () if ntriples::is_ntriples(text) => Format::NTriples,
        () if opening.rows.iter().any(|row| pajek::is_opening(row)) => Format::Pajek,
        () if gml::is_gml(text) => Format::Gml,
        () if mermaid::is_mermaid(text) => Format::Mermaid,
        () if (opening.opens("input(") || opening.opens("input ("))
            && opening.first().ends_with(')') =>
        {
            Format::Bench
        }
        () => return None,
    })
}

fn by_name(file_name: &str, text: &str) -> Result<Option<Format>, ReadError> {
    let name = file_name.to_lowercase();
    let name = EXTENSIONS.iter().find_map(|end| name.strip_suffix(end)).unwrap_or(&name);
    let extension = name.rsplit_once('.').map_or("", |(_, extension)| extension);
    if let Some(name) = foreign::by_extension(extension) {
        return Err(foreign::seems(name));
    }
    Ok(Some(match extension {
        "dot" | "gv" => Format::Dot,
        "graphml" | "xml" => Format::GraphMl,
        "json" | "jsonl" | "ndjson" => json::format(text),
        "mtx" => Format::MatrixMarket,
        "tra" => Format::Transitions,
        "att" | "fst" | "fsa" => Format::Fst,
        "txt" if name.ends_with(".fst.txt") => Format::Fst,
        "gml" => Format::Gml,
        "nt" => Format::NTriples,
        "mmd" | "mermaid" => Format::Mermaid,
        "bench" => Format::Bench,
        "gr" if pace::has_header(text) => Format::Pace,
        "gr" | "min" | "max" | "dimacs" => Format::Dimacs,
        "graph" | "metis" if pace::is_metis(text) => return Err(foreign::seems(METIS)),
        _ if dimacs::is_dimacs(text) => Format::Dimacs,
        "csv" | "tsv" | "edgelist" | "ncol" => Format::Table,
        "adjlist" | "adj" => Format::Adjacency,
        _ => return Ok(None),
    }))
}

const METIS: &str = "METIS's adjacency lists";

fn by_grammar(opening: &Opening) -> Result<Format, ReadError> {
    let text = opening.text;
    if adjacency::is_stamped(text) {
        return Ok(Format::Adjacency);
    }
    if let Some(name) = foreign::by_likeness(opening) {
        return Err(foreign::seems(name));
    }
    let is_pair = |row: &&str| row.split_whitespace().count() == 2;
    Ok(match () {
        () if transitions::is_transitions(text) => Format::Transitions,
        () if pace::is_pace(text)? => Format::Pace,
        () if !opening.rows.iter().all(is_pair) && pace::is_metis(text) => {
            return Err(foreign::seems(METIS));
        }
        () if adjacency::has_rules(text) => Format::Adjacency,
        () => Format::Table,
    })
}
