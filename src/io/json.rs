//! Graphs in plain JSON: nodes and links, a list of edges, or an object that maps names to successors.

use std::collections::BTreeSet;
use std::prelude::rust_2024::*;
use std::{fmt, format};

use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::ReadError;
use super::draft::Draft;
use super::error::quoted;
use super::lines::LineIndex;
use super::records::{Record, Records};

/// A JSON text, whose parts stay raw at first so that their lines are known.
pub(super) struct Source<'a> {
    text: &'a str,
    lines: LineIndex,
}

/// An object's members in order, with any repeats.
struct Members<'a>(Vec<(String, &'a RawValue)>);

impl<'a> Deserialize<'a> for Members<'a> {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self(Vec::new()))
    }
}

impl<'a> Visitor<'a> for Members<'a> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<M: MapAccess<'a>>(mut self, mut map: M) -> Result<Self, M::Error> {
        while let Some(member) = map.next_entry()? {
            self.0.push(member);
        }
        Ok(self)
    }
}

impl<'a> Source<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { text, lines: LineIndex::new(text) }
    }

    fn line(&self, raw: &RawValue) -> usize {
        self.lines.line(raw.get().as_ptr().addr() - self.text.as_ptr().addr())
    }

    pub(super) fn parse<T: Deserialize<'a>>(
        &self,
        raw: &'a RawValue,
    ) -> Result<(usize, T), ReadError> {
        let line = self.line(raw);
        Ok((
            line,
            serde_json::from_str(raw.get()).map_err(|error| ReadError::from_json(&error, line))?,
        ))
    }

    /// A string's content, and anything else as it is written, without blanks.
    fn text(&self, raw: &'a RawValue) -> Result<String, ReadError> {
        if raw.get().starts_with('"') {
            Ok(self.parse(raw)?.1)
        } else {
            Ok(raw.get().split_whitespace().collect())
        }
    }

    fn items(&self, raw: &'a RawValue) -> Result<Vec<&'a RawValue>, ReadError> {
        Ok(self.parse(raw)?.1)
    }

    /// An object by its members, or else a list or one value by `positions`.
    fn record(&self, raw: &'a RawValue, positions: &[&str]) -> Result<Record, ReadError> {
        let line = self.line(raw);
        let members = match raw.get().as_bytes()[0] {
            b'{' => self.parse::<Members>(raw)?.1.0,
            b'[' if positions.len() > 1 => match self.items(raw)? {
                items if items.len() > positions.len() => {
                    return Err(ReadError::at(line, "this list is too long for an edge"));
                }
                items => positions.iter().map(|&name| name.into()).zip(items).collect(),
            },
            _ => std::vec![(positions[0].into(), raw)],
        };
        let field = |(name, value): (String, _)| {
            let name = [("from", "source"), ("to", "target")]
                .iter()
                .find(|it| it.0 == name)
                .map_or(name, |it| it.1.into());
            Ok((name, self.text(value)?))
        };
        let given = members.into_iter().filter(|member| member.1.get() != "null");
        Ok(Record { line, fields: given.map(field).collect::<Result<_, _>>()? })
    }

    fn records(&self, list: &'a RawValue, positions: &[&str]) -> Result<Vec<Record>, ReadError> {
        self.items(list)?.into_iter().map(|raw| self.record(raw, positions)).collect()
    }
}

const EDGE: &[&str] = &["source", "target", "weight"];

pub(super) fn read(text: &str) -> Result<Draft, ReadError> {
    let source = Source::new(text);
    let whole: &RawValue =
        serde_json::from_str(text).map_err(|error| ReadError::from_json(&error, 1))?;
    if whole.get().starts_with('[') {
        return node_link(None, source.records(whole, EDGE)?, true);
    }
    let Members(members) = source.parse(whole)?.1;
    let member = |name: &str| members.iter().find(|member| member.0 == name).map(|member| member.1);
    // A list of names under such a key belongs to a vertex that has the name.
    let is_nested = |raw: &&RawValue| !raw.get()[1..].trim_start().starts_with('"');
    let structure =
        |name| member(name).filter(|raw| raw.get().starts_with(['[', '{'])).filter(is_nested);
    for (key, kind) in [
        ("elements", "Cytoscape's JSON"),
        ("adjacency", "NetworkX's adjacency JSON"),
        ("children", "a tree in JSON"),
        ("graphs", "the JSON Graph Format"),
    ] {
        if let Some(raw) = member(key).filter(|raw| raw.get().contains("\"id\"")) {
            return Err(ReadError::at(
                source.line(raw),
                format!("this is {kind}, which is not read: write it in node-link form"),
            ));
        }
    }
    match structure("links")
        .or(structure("edges"))
        .filter(|raw| raw.get().len() > 2 || member("nodes").is_some())
    {
        Some(edges) => {
            let nodes = member("nodes").map(|nodes| source.records(nodes, &["id"])).transpose()?;
            node_link(
                nodes,
                source.records(edges, EDGE)?,
                member("directed").is_none_or(|raw| raw.get() != "false"),
            )
        }
        None => successors(&source, &members),
    }
}

fn node_link(
    nodes: Option<Vec<Record>>,
    edges: Vec<Record>,
    is_directed: bool,
) -> Result<Draft, ReadError> {
    let ends = edges
        .iter()
        .flat_map(|edge| ["source", "target"].map(|end| Some((edge.line, edge.get(end)?))));
    let ends = Vec::from_iter(ends.flatten());
    let mut nodes = nodes.unwrap_or_else(|| {
        let mut seen = BTreeSet::new();
        ends.iter()
            .copied()
            .filter(|end| seen.insert(end.1))
            .map(|(line, id)| Record { line, fields: std::vec![("id".into(), id.into())] })
            .collect()
    });
    // D3 lets edges name nodes by their places.
    let ids =
        BTreeSet::from_iter(nodes.iter().filter_map(|node| node.get("id").or(node.get("name"))));
    let is_by_place = ends.iter().all(|end| !ids.contains(end.1) && end.1.parse::<usize>().is_ok());
    for (place, node) in nodes.iter_mut().enumerate() {
        let name = node.get("id").or(node.get("name")).map_or(place.to_string(), String::from);
        node.fields.splice(
            ..0,
            [
                ("id".into(), if is_by_place { place.to_string() } else { name.clone() }),
                (NAME.into(), name),
            ],
        );
    }
    Records { nodes, edges, is_directed }.into_draft(&[NAME])
}

/// A field that no file can have.
const NAME: &str = "\0";

/// Each name has a list of names, or an object that maps them to a weight or to attributes.
fn successors<'a>(
    source: &Source<'a>,
    members: &[(String, &'a RawValue)],
) -> Result<Draft, ReadError> {
    let has_ends = |members: &[(String, &RawValue)]| {
        [["source", "target"], ["from", "to"]]
            .iter()
            .any(|ends| ends.iter().all(|end| members.iter().any(|member| member.0 == *end)))
    };
    let first_row = members
        .first()
        .filter(|first| first.0 == "0")
        .and_then(|first| source.parse::<Members>(first.1).ok());
    let length = |raw| {
        source
            .items(raw)
            .map(|items| items.len())
            .or_else(|_| source.parse::<Members>(raw).map(|it| it.1.0.len()))
            .ok()
    };
    let first_length = members.first().and_then(|first| length(first.1));
    let is_rectangular = members.iter().all(|member| length(member.1) == first_length);
    if is_rectangular && (has_ends(members) || first_row.is_some_and(|row| has_ends(&row.1.0))) {
        return Err(ReadError::new(
            "this is a data frame in JSON, which is not read: write it as records, or as CSV",
        ));
    }
    let mut draft = Draft::new();
    for (name, raw) in members {
        let line = source.line(raw);
        let is_plain = |raw: &RawValue| !raw.get().starts_with(['[', '{', 'n', 't', 'f']);
        let refusal = || {
            ReadError::at(
                line,
                format!(
                    "this JSON is no graph that is read: {} has no list of successors",
                    quoted(name)
                ),
            )
        };
        draft.vertex(name, line);
        if raw.get().starts_with('[') {
            for item in source.items(raw)? {
                let successor =
                    source.text(Some(item).filter(|item| is_plain(item)).ok_or_else(refusal)?)?;
                draft.join([name, &successor], false, source.line(item));
            }
            continue;
        }
        for (successor, value) in source.parse::<Members>(raw).map_err(|_| refusal())?.1.0 {
            if !value.get().starts_with(|c: char| c.is_ascii_digit() || "-{".contains(c)) {
                return Err(refusal());
            }
            let edge = draft.join([name, &successor], false, source.line(value));
            source
                .record(value, &["weight"])?
                .fields
                .iter()
                .for_each(|(name, text)| draft.edges.set_text(edge, name, text));
        }
    }
    draft.weights = draft.edges.weight_candidates();
    Ok(draft)
}
