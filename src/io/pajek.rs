//! Pajek: `*Vertices COUNT` with any labels, then `*Arcs` and undirected `*Edges`, one or a list to a line.

use std::format;
use std::prelude::rust_2024::*;

use super::attributes::Attributes;
use super::draft::Draft;
use super::error::quoted;
use super::limits::SizeAllowance;
use super::lines::Words;
use super::names::{Interner, Names};
use super::numbers::{is_missing, looks_numeric};
use super::{Part, ReadError, entities};

const VOCABULARY: &[(Part, &str)] = &[(
    Part::Drawing,
    "shape ic bc bw lc la lr lphi phi r q fos font x_fact y_fact s_size c p s a ap lp h1 h2 a1 k1 a2 k2 width",
)];
const SHAPES: [&str; 9] =
    ["ellipse", "box", "diamond", "triangle", "cross", "empty", "house", "man", "woman"];

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Title,
    Vertices,
    Pairs { is_undirected: bool },
    Lists { is_undirected: bool },
}

pub(super) fn is_opening(row: &str) -> bool {
    let mut words = row.split_whitespace();
    words.next().is_some_and(|word| word.eq_ignore_ascii_case("*vertices"))
        && words.next().is_some_and(|count| count.parse::<u64>().is_ok())
}

pub(super) fn read(source: &str) -> Result<Draft, ReadError> {
    let mut words = Words::new(source);
    let mut draft = Draft { vocabulary: VOCABULARY, ..Draft::numbered(1, 0) };
    let mut section = Section::Title;
    while words.next_row(b"%") {
        if words.clone().word().starts_with('*') {
            section = open_section(&mut words, section, source, &mut draft)?;
            continue;
        }
        let count = draft.names.len();
        match section {
            Section::Title if words.clone().count("").is_ok() => {
                return Err(words.unexpected("`*Vertices`"));
            }
            Section::Title => draft.leave_out("title lines", 1),
            Section::Vertices => read_vertex(&mut words, count, &mut draft.vertices)?,
            Section::Pairs { is_undirected } => {
                let edge = draft.link(
                    words.vertex(1, count)?,
                    words.vertex(1, count)?,
                    is_undirected,
                    words.line,
                );
                let next = words.clone().word();
                if looks_numeric(next) || !next.is_empty() && is_missing(next) {
                    draft.edges.set_text(edge, "weight", words.word());
                }
                read_fields(&mut words, &mut draft.edges, edge)?;
            }
            Section::Lists { is_undirected } => {
                let from = words.vertex(1, count)?;
                while !words.is_at_end() {
                    draft.link(from, words.vertex(1, count)?, is_undirected, words.line);
                }
            }
        }
    }
    if section == Section::Title {
        return Err(words.error("a file of Pajek has a line `*Vertices COUNT`"));
    }
    draft.seal();
    complete_weights(&mut draft);
    name_by_labels(&mut draft);
    Ok(draft)
}

fn open_section(
    words: &mut Words,
    before: Section,
    source: &str,
    draft: &mut Draft,
) -> Result<Section, ReadError> {
    let name = words.word();
    let section = match (&*name.chars().take(20).collect::<String>().to_lowercase(), before) {
        ("*network", Section::Title) => Section::Title,
        ("*vertices", Section::Title) => {
            let count = words.count("the number of vertices")?;
            SizeAllowance::new(source).spend(count, "vertices", words.line)?;
            draft.names = Names::Numbered { first: 1, count };
            Section::Vertices
        }
        ("*arcs", _) => Section::Pairs { is_undirected: false },
        ("*edges", _) => Section::Pairs { is_undirected: true },
        ("*arcslist", _) => Section::Lists { is_undirected: false },
        ("*edgeslist", _) => Section::Lists { is_undirected: true },
        _ => return Err(words.error(format!("Pajek's section {} is not read here", quoted(name)))),
    };
    if words.word().starts_with(':') {
        draft.leave_out("names of relations", 1);
    }
    Ok(section)
}

/// The next word, or a text within quotes.
fn text(words: &mut Words) -> Result<String, ReadError> {
    Ok(entities::resolved(words.phrase()?).into())
}

/// `NUMBER [LABEL [X Y [Z]] [SHAPE] FIELDS]`
fn read_vertex(
    words: &mut Words,
    count: usize,
    vertices: &mut Attributes,
) -> Result<(), ReadError> {
    let vertex = words.vertex(1, count)? as usize;
    if !words.is_at_end() {
        vertices.set_text(vertex, "label", &text(words)?);
    }
    for axis in ["x", "y", "z"] {
        if looks_numeric(words.clone().word()) {
            vertices.set_text(vertex, axis, words.word());
        }
    }
    if SHAPES.contains(&words.clone().word().trim_matches('"')) {
        vertices.set_text(vertex, "shape", words.word());
    }
    read_fields(words, vertices, vertex)
}

fn read_fields(
    words: &mut Words,
    attributes: &mut Attributes,
    item: usize,
) -> Result<(), ReadError> {
    while !words.is_at_end() {
        let name = text(words)?;
        if words.is_at_end() {
            return Err(words.error(format!("the field {} of Pajek has no value", quoted(&name))));
        }
        // `w` is the width of a line.
        let name = match &*name {
            "l" => "label",
            "w" => "width",
            other => other,
        };
        attributes.set_text(item, name, &text(words)?);
    }
    Ok(())
}

/// An edge without a weight has 1, if any has one.
fn complete_weights(draft: &mut Draft) {
    if draft.edges.cells("weight").next().is_none() {
        return;
    }
    let edges = 0..draft.ends.len();
    for edge in
        super::memory::collect(edges.filter(|&edge| draft.edges.text("weight", edge).is_none()))
    {
        draft.edges.set_text(edge, "weight", "1");
    }
}

/// Labels that tell all the vertices apart are their names.
fn name_by_labels(draft: &mut Draft) {
    let mut names = Interner::default();
    for (_, label) in draft.vertices.cells("label") {
        names.intern(label);
    }
    if names.len() == draft.names.len() {
        draft.names = Names::Listed(names);
    }
}
