//! GML: keys, each with a number, a string, or a list of keys in brackets. A graph is undirected unless it
//! says otherwise.

use std::format;
use std::ops::Range;
use std::prelude::rust_2024::*;

use super::draft::Draft;
use super::error::quoted;
use super::node_link::{self, Ids};
use super::tree::{Item, Kind, Tree};
use super::{ReadError, entities, memory};

struct Tokens<'a> {
    text: &'a str,
    offset: usize,
    line: usize,
}

impl Tokens<'_> {
    /// A string keeps its quotes. The range is empty at the end.
    fn next(&mut self) -> Result<Range<usize>, ReadError> {
        loop {
            let rest = &self.text[self.offset..];
            let len = match rest.chars().next() {
                None => 0,
                Some('"') => {
                    let unclosed = || ReadError::at(self.line, "this string is never closed");
                    2 + rest[1..].find('"').ok_or_else(unclosed)?
                }
                Some('#') => rest.find('\n').unwrap_or(rest.len()),
                Some(first) if first.is_whitespace() || "[]".contains(first) => first.len_utf8(),
                Some(_) => {
                    let is_end = |c: char| c.is_whitespace() || matches!(c, '[' | ']' | '"');
                    rest.find(is_end).unwrap_or(rest.len())
                }
            };
            self.offset += len;
            self.line += rest.bytes().take(len).filter(|&byte| byte == b'\n').count();
            if !rest.starts_with(|c: char| c.is_whitespace() || c == '#') {
                return Ok(self.offset - len..self.offset);
            }
        }
    }
}

/// Whether `graph [` comes first, or after a few keys such as `Creator`.
pub(super) fn is_gml(text: &str) -> bool {
    let mut tokens = Tokens { text, offset: 0, line: 1 };
    let mut next = || tokens.next().map_or("", |token| &text[token]);
    for _ in 0..4 {
        match (next(), next()) {
            ("graph", "[") => return true,
            ("Creator" | "Version" | "comment", _) => {}
            _ => break,
        }
    }
    false
}

fn parse(text: &str) -> Result<Tree<'_>, ReadError> {
    let mut tokens = Tokens { text, offset: 0, line: 1 };
    let mut tree = Tree::new(text, entities::resolved);
    loop {
        let key = tokens.next()?;
        let line = tokens.line;
        let word = &text[key.clone()];
        match word {
            "" if tree.open().is_some() => {
                return Err(ReadError::at(line, "the file ends inside a list"));
            }
            "" => return Ok(tree),
            "]" if tree.open().is_some() => {
                tree.close(key.end);
                continue;
            }
            _ if word.starts_with(|c: char| c.is_alphabetic() || c == '_') => {}
            _ => {
                return Err(ReadError::at(
                    line,
                    format!("expected a key of GML, found {}", quoted(word)),
                ));
            }
        }
        let value = tokens.next()?;
        match &text[value.clone()] {
            "" | "]" => return Err(ReadError::at(line, format!("{} has no value", quoted(word)))),
            "[" => tree.add(Kind::Object, key, value, line)?,
            string if string.starts_with('"') => {
                tree.add(Kind::String, key, value.start + 1..value.end - 1, line)?
            }
            _ => tree.add(Kind::Word, key, value, line)?,
        }
    }
}

fn members<'a>(list: Item<'a>, key: &'a str) -> impl Iterator<Item = Item<'a>> {
    list.children().filter(move |member| member.key() == key)
}

pub(super) fn read(text: &str) -> Result<Draft, ReadError> {
    let tree = parse(text)?;
    let graph = match Vec::from_iter(members(tree.root(), "graph").take(2))[..] {
        [only] if only.kind() == Kind::Object => only,
        [_, second] => return Err(second.error("a GML file has one `graph`, and this is a second")),
        _ => return Err(ReadError::new("a GML file has a `graph`, and this has none")),
    };
    let mut draft = Draft::new();
    let mut nodes = Vec::new();
    for member in graph.children() {
        if member.key() == "node" {
            memory::push(&mut nodes, (member, member.required("node", "id")?.text(), "id"));
        } else if member.key() != "edge" && member.get("source").is_some() {
            return Err(member.error(format!("expected `edge`, found {}", quoted(&member.key()))));
        }
    }
    let ids = Ids::read(&mut draft, &nodes, &["label", "name"])?;
    let is_undirected = graph.get("directed").is_none_or(|directed| directed.text() == "0");
    for record in members(graph, "edge") {
        let keys = ["source", "target"];
        let [from, to] = node_link::ends(record, keys)?;
        let edge = draft.link(ids.vertex(from)?, ids.vertex(to)?, is_undirected, record.line());
        record.copy_fields(&mut draft.edges, edge, &keys);
    }
    Ok(draft)
}
