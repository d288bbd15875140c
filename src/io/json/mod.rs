//! Graphs in plain JSON: nodes and links, a list of edges, or an object that maps names to successors.

mod links;
mod successors;
pub(super) mod syntax;

use std::format;
use std::prelude::rust_2024::*;

use super::attributes::key;
use super::draft::Draft;
use super::error::quoted;
use super::parts::{self, Ends};
use super::tree::{Item, Kind};
use super::{Format, ReadError, foreign, matrix};

/// Which of the formats in JSON this is, by the structure of its first value.
pub(super) fn format(text: &str) -> Format {
    // Most files need not be parsed twice.
    if !text.contains("\"models\"") && !text.contains("\"blocks\"") {
        return Format::Json;
    }
    let Ok(tree) = syntax::parse(text, 1) else { return Format::Json };
    let Some(first) = tree.root().children().next() else { return Format::Json };
    let is_model = |model: Item| model.get("vertices").or(model.get("edges")).is_some();
    if first.get("models").is_some_and(|it| it.kind() == Kind::List && it.children().any(is_model))
    {
        Format::GraphWalker
    } else if first.get("blocks").is_some_and(Item::is_scalar)
        && first.get("edges").is_some()
        && first.get("nodes").is_none()
    {
        Format::ControlFlow
    } else {
        Format::Json
    }
}

/// `is_chosen` tells whether the user has named the format, which settles that a list of lists has edges.
pub(super) fn read(text: &str, is_chosen: bool) -> Result<Draft, ReadError> {
    let tree = syntax::parse(text, usize::MAX)?;
    let root = tree.root();
    let Some(first) = root.children().next() else {
        return Err(ReadError::new("the file is empty"));
    };
    let is_record = |item: Item| {
        let flat = item.children().filter(|member| member.is_scalar());
        ends_among(flat) != Ends::Unnamed
    };
    // JSON Lines have an edge to a line.
    if root.children().nth(1).is_some() || is_record(first) {
        return links::read(None, root, false, is_chosen);
    }
    if first.kind() == Kind::List {
        return match square(first).filter(|_| !is_chosen) {
            Some(size) if size > 4 => bare_matrix(first, size),
            Some(size) => small_square(first, size),
            None => links::read(None, first, false, is_chosen),
        };
    }
    if first.kind() != Kind::Object {
        return Err(first.error("this JSON is no graph: expected an object or a list"));
    }
    if let Some(kind) = other_kind(first) {
        return Err(foreign::unread(kind));
    }
    let is_names = |list: Item| list.kind() == Kind::List && list.children().all(Item::is_scalar);
    let is_all_names = first.children().count() > 2 && first.children().all(is_names);
    let has_nodes = first.get("nodes").is_some() && !is_all_names;
    // A list of names under such a key belongs to a vertex that has the name.
    let is_links = |member: &Item| {
        let has_records = member.children().next().map_or(has_nodes, |it| !it.is_scalar());
        ["links", "edges", "arcs"].contains(&&*member.key())
            && member.kind() == Kind::List
            && has_records
    };
    let mut lists = first.children().filter(is_links);
    let Some(edges) = lists.next() else { return successors::read(first) };
    if let Some(second) = lists.next() {
        return Err(second.error("this is a second list of edges, and a graph has one"));
    }
    let says = |item: Option<Item>, word: &str| {
        item.is_some_and(|it| it.text().eq_ignore_ascii_case(word))
    };
    let is_undirected = says(first.get("directed"), "false")
        || says(first.get("directed"), "0")
        || says(first.get("options").and_then(|options| options.get("type")), "undirected");
    let nodes = first.get("nodes").or(first.get("vertices"));
    let mut draft = links::read(nodes, edges, is_undirected, true)?;
    for member in first.children() {
        let is_read =
            ["nodes", "vertices", "directed", "multigraph", &edges.key()].contains(&&*member.key());
        if is_read || member.is_scalar() {
            continue;
        }
        let (name, count) = (quoted(&member.key()), member.children().count());
        draft.leave_out(&format!("members of {name}"), count);
        let is_parallel = member.kind() == Kind::List && count > 0 && count == draft.ends.len();
        if is_parallel || key(&member.key()).starts_with("weight") {
            draft.warn(format!("{name} goes unused: the fields of an edge belong within it"), &[]);
        }
    }
    Ok(draft)
}

fn ends_among<'a>(members: impl Iterator<Item = Item<'a>>) -> Ends {
    parts::ends(&Vec::from_iter(members.take(1000).map(|member| key(&member.key()))))
}

/// The name of a kind of JSON that holds a graph in a way that is not read.
fn other_kind(document: Item) -> Option<&'static str> {
    let has_objects = |key| {
        document
            .get(key)
            .is_some_and(|it| it.kind() == Kind::List && it.children().any(|it| !it.is_scalar()))
    };
    let is_graph = |key| {
        document.get(key).is_some_and(|it| {
            it.get("nodes")
                .or(it.get("edges"))
                .is_some_and(|it| it.children().any(|it| it.kind() == Kind::Object))
        })
    };
    let length = document.children().next().map(|first| first.children().count());
    let is_rectangular =
        document.children().all(|member| Some(member.children().count()) == length);
    let has_ends = |item: Item| ends_among(item.children()) != Ends::Unnamed;
    let by_columns = has_ends(document) && is_rectangular && !successors::is_closed(document);
    let by_rows = document.get("0").is_some_and(has_ends) && is_rectangular;
    if has_objects("elements") || is_graph("elements") {
        Some("Cytoscape's JSON")
    } else if document.get("_subgraph_cnt").is_some() {
        Some("Graphviz's JSON")
    } else if has_objects("adjacency") {
        Some("NetworkX's adjacency JSON")
    } else if has_objects("children") {
        Some("a tree in JSON")
    } else if has_objects("graphs") || is_graph("graph") && document.get("nodes").is_none() {
        Some("the JSON Graph Format")
    } else if by_columns
        || by_rows
        || has_objects("data") && document.get("columns").or(document.get("schema")).is_some()
    {
        Some("a data frame in JSON, other than a list of records")
    } else {
        None
    }
}

/// The size of a list of as many lists of as many numbers.
fn square(rows: Item) -> Option<usize> {
    let size = rows.children().count();
    let is_entry = |cell: Item| matches!(cell.kind(), Kind::Word | Kind::Null);
    let is_row = |row: Item| {
        row.kind() == Kind::List && row.children().count() == size && row.children().all(is_entry)
    };
    (size > 0 && rows.children().all(is_row)).then_some(size)
}

fn bare_matrix(rows: Item, size: usize) -> Result<Draft, ReadError> {
    let mut draft = Draft::numbered(0, size);
    let cells = (0..).zip(rows.children()).flat_map(|(from, row)| {
        (0..).zip(row.children()).map(move |(to, cell)| matrix::Cell {
            from,
            to,
            text: cell.text(),
            line: cell.line(),
        })
    });
    matrix::fill(&mut draft, cells)?;
    Ok(draft)
}

/// Two rows of two numbers, or three of three, may be edges as well as a matrix.
fn small_square(rows: Item, size: usize) -> Result<Draft, ReadError> {
    if size != 2 && size != 3 {
        return bare_matrix(rows, size);
    }
    let cells = Vec::from_iter(rows.children().flat_map(Item::children).map(Item::text));
    if matrix::is_likely(size, |row, column| &cells[row * size + column]) {
        return Err(rows
            .error("this could be a list of edges or a matrix")
            .either([Format::Json, Format::Matrix]));
    }
    let mut draft = links::read(None, rows, false, true)?;
    let settings = [super::Setting::Format(Some(Format::Matrix))];
    draft.warn("the rows are taken for edges, but could be those of a matrix", &settings);
    Ok(draft)
}
