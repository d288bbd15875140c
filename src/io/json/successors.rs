//! An object in which each name has a list of names, or an object that maps them to a weight or to fields.

use std::format;
use std::prelude::rust_2024::*;

use crate::io::draft::Draft;
use crate::io::error::quoted;
use crate::io::names::Interner;
use crate::io::numbers::looks_numeric;
use crate::io::tree::{Item, Kind};
use crate::io::{ReadError, matrix};

fn successor(item: Item<'_>, list: Item) -> String {
    if list.kind() == Kind::Object { item.key() } else { item.text() }.into()
}

/// Whether every successor has an entry of its own. Vertices may be called `source` and `target`, as columns are.
pub(super) fn is_closed(document: Item) -> bool {
    let mut names = Interner::default();
    for member in document.children() {
        names.intern(&member.key());
    }
    document
        .children()
        .all(|list| list.children().all(|it| names.find(&successor(it, list)).is_some()))
}

pub(super) fn read(document: Item) -> Result<Draft, ReadError> {
    let mut draft = Draft::new();
    if is_matrix(document) {
        read_matrix(document, &mut draft)?;
        return Ok(draft);
    }
    for list in document.children() {
        let name = list.key();
        let refusal = |item: Item| {
            item.error(format!(
                "this JSON is no graph that is read: {} has no list of successors",
                quoted(&name)
            ))
        };
        let from = draft.vertex(&name, list.line()).0;
        if list.is_scalar() {
            return Err(refusal(list));
        }
        for item in list.children() {
            let to = draft.vertex(&successor(item, list), item.line()).0;
            let is_truth = item.kind() == Kind::Word && ["true", "false"].contains(&&*item.text());
            match (list.kind(), item.kind()) {
                (Kind::List, Kind::String | Kind::Word) if !is_truth => {
                    draft.add_edge(from, to, item.line());
                }
                (Kind::Object, Kind::Word) if !is_truth => {
                    let edge = draft.add_edge(from, to, item.line());
                    draft.edges.set_text(edge, "weight", &item.text());
                }
                (Kind::Object, Kind::Object) if has_parallel_edges(item) => {
                    for fields in item.children() {
                        let edge = draft.add_edge(from, to, fields.line());
                        fields.copy_fields(&mut draft.edges, edge, &[]);
                    }
                }
                (Kind::Object, Kind::Object) => {
                    let edge = draft.add_edge(from, to, item.line());
                    item.copy_fields(&mut draft.edges, edge, &[]);
                }
                _ => return Err(refusal(item)),
            }
        }
    }
    Ok(draft)
}

/// A multigraph of NetworkX numbers the edges between two vertices.
fn has_parallel_edges(item: Item) -> bool {
    let is_edge = |member: Item| member.kind() == Kind::Object && looks_numeric(&member.key());
    item.children().next().is_some() && item.children().all(is_edge)
}

/// Whether every name has a number for every name, its own too.
fn is_matrix(document: Item) -> bool {
    let size = document.children().count();
    let is_row = |row: Item| {
        let is_entry = |cell: Item| matches!(cell.kind(), Kind::Word | Kind::Null);
        row.kind() == Kind::Object && row.children().count() == size && row.children().all(is_entry)
    };
    size > 1 && document.children().all(is_row) && is_closed(document)
}

fn read_matrix(document: Item, draft: &mut Draft) -> Result<(), ReadError> {
    let mut names = Interner::default();
    for row in document.children() {
        draft.vertex(&row.key(), row.line());
        names.intern(&row.key());
    }
    let vertex = &|item: Item| names.find(&item.key()).expect("the matrix is closed");
    let cells = document.children().flat_map(|row| {
        row.children().map(move |cell| matrix::Cell {
            from: vertex(row),
            to: vertex(cell),
            text: cell.text(),
            line: cell.line(),
        })
    });
    matrix::fill(draft, cells)?;
    draft.warn(
        "this is read as a matrix whose outer keys are its rows, and a zero is no edge; a data frame of pandas has its columns there",
        &[],
    );
    Ok(())
}
