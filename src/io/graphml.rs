//! GraphML, with yEd's labels and GraphWalker's conventions for them.

use std::collections::BTreeMap;
use std::format;
use std::prelude::rust_2024::*;

use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};

use super::attributes::{Attributes, Value, key};
use super::draft::Draft;
use super::error::quoted;
use super::limits::{SizeAllowance, check_depth};
use super::lines::LineIndex;
use super::{ReadError, memory, parts};

/// An element that is open.
#[derive(Clone)]
enum Open {
    Graph {
        directed: bool,
    },
    Key(KeyId),
    Item(XmlItem),
    /// Its text is the default of the key around it.
    Default,
    /// Its text is this attribute of the item around it.
    Text(String),
    /// What it holds describes the graph as a whole, or its drawing.
    Data,
    Other,
}

#[derive(Clone, Copy, PartialEq)]
enum XmlItem {
    Node(u32),
    Edge(usize),
}

/// Its id and its domain. rustworkx gives one id to a key of nodes and to one of edges.
type KeyId = (String, String);

struct GraphMlParser {
    draft: Draft,
    allowance: SizeAllowance,
    /// The name of each, or `None` for yEd's drawing data.
    keys: BTreeMap<KeyId, Option<String>>,
    node_defaults: Vec<Value>,
    edge_defaults: Vec<Value>,
    open: Vec<Open>,
    text: String,
    /// Edges may come before their nodes.
    is_declared: Vec<bool>,
    groups: Vec<u32>,
    last_drawn: Option<XmlItem>,
    /// The line of an edge that is drawn with other heads than its direction has.
    odd_arrow: Option<usize>,
    /// The labels of edges after their first.
    more_labels: Vec<(usize, String)>,
    graph_count: usize,
}

pub(super) fn read(text: &str) -> Result<Draft, ReadError> {
    let lines = LineIndex::new(text);
    let mut reader = quick_xml::Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let mut parser = GraphMlParser {
        draft: Draft::new(),
        allowance: SizeAllowance::new(text),
        keys: BTreeMap::new(),
        node_defaults: Vec::new(),
        edge_defaults: Vec::new(),
        open: Vec::new(),
        text: String::new(),
        is_declared: Vec::new(),
        groups: Vec::new(),
        last_drawn: None,
        odd_arrow: None,
        more_labels: Vec::new(),
        graph_count: 0,
    };
    loop {
        let line = lines.line(reader.buffer_position() as usize);
        let malformed = |error: &dyn std::fmt::Display| {
            ReadError::at(
                line,
                format!("malformed XML: {}", quoted(&error.to_string()).trim_matches('"')),
            )
        };
        match reader.read_event().map_err(|error| malformed(&error))? {
            Event::Start(tag) => {
                parser.start(&XmlTag::new(&tag).map_err(|error| malformed(&error))?, line)?
            }
            Event::End(_) => parser.end(),
            Event::Text(text) => parser.add_text(&text),
            Event::CData(text) => parser.add_text(&text),
            Event::GeneralRef(name) => parser.add_text(
                &quick_xml::escape::unescape(&format!("&{};", &*name))
                    .map_err(|error| malformed(&error))?,
            ),
            Event::Eof if !parser.open.is_empty() => {
                return Err(ReadError::at(line, "the file ends inside an element"));
            }
            Event::Eof => return parser.finish(),
            _ => {}
        }
    }
}

struct XmlTag {
    name: String,
    attributes: Vec<(String, String)>,
}

impl XmlTag {
    fn new(tag: &BytesStart) -> Result<Self, quick_xml::Error> {
        let mut attributes = Vec::new();
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute?;
            attributes.push((
                attribute.key.as_ref().into(),
                attribute.normalized_value(XmlVersion::Implicit1_0)?.into(),
            ));
        }
        Ok(Self { name: tag.local_name().as_ref().into(), attributes })
    }

    fn get(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|attribute| attribute.0 == name).map(|attribute| &*attribute.1)
    }

    fn required(&self, name: &str, line: usize) -> Result<&str, ReadError> {
        self.get(name).ok_or_else(|| {
            ReadError::at(line, format!("<{}> needs the attribute `{name}`", self.name))
        })
    }

    /// Some writers put fields, such as `weight`, among the attributes of the tag.
    fn copy_fields(&self, attributes: &mut Attributes, item: usize, taken: &[&str]) {
        for (name, text) in self.attributes.iter().filter(|it| !taken.contains(&&*it.0)) {
            attributes.set_text(item, name, text);
        }
    }

    /// Which of two words the attribute is, as `true` for the first.
    fn choice(
        &self,
        name: &str,
        [yes, no]: [&[&str]; 2],
        line: usize,
    ) -> Result<Option<bool>, ReadError> {
        match self.get(name).map(|word| word.trim().to_lowercase()).as_deref() {
            Some(word) if !yes.contains(&word) && !no.contains(&word) => Err(ReadError::at(
                line,
                format!("`{name}` must be {} or {}, not {}", yes[0], no[0], quoted(word)),
            )),
            word => Ok(word.map(|word| yes.contains(&word))),
        }
    }
}

impl GraphMlParser {
    fn start(&mut self, tag: &XmlTag, line: usize) -> Result<(), ReadError> {
        check_depth(self.open.len(), line)?;
        let opened = match (&*tag.name, self.open.last().cloned()) {
            ("graphml", None) => Open::Other,
            (_, None) => {
                return Err(ReadError::at(
                    line,
                    format!("the document is {}, not GraphML", quoted(&tag.name)),
                ));
            }
            ("key", _) if self.open.len() == 1 => {
                let id = tag.required("id", line)?;
                let name =
                    tag.get("attr.name").or(Some(id).filter(|_| tag.get("yfiles.type").is_none()));
                let name =
                    name.map(|name| if key(name) == "label" { "label" } else { name }.into());
                let id: KeyId = (id.into(), tag.get("for").unwrap_or("all").into());
                memory::require_to_double(self.keys.len(), 256);
                self.keys.insert(id.clone(), name);
                Open::Key(id)
            }
            ("default", Some(Open::Key(_))) => Open::Default,
            ("graph", around) if self.open.len() == 1 || matches!(around, Some(Open::Item(_))) => {
                self.graph_count += usize::from(self.open.len() == 1);
                if let Some(Open::Item(XmlItem::Node(group))) = around {
                    self.groups.push(group);
                }
                Open::Graph {
                    directed: tag
                        .choice("edgedefault", [&["directed"], &["undirected"]], line)?
                        .unwrap_or(true),
                }
            }
            ("node", Some(Open::Graph { .. })) => Open::Item(self.node(tag, line)?),
            ("edge", Some(Open::Graph { directed })) => Open::Item(self.edge(tag, directed, line)?),
            ("node" | "edge" | "graph" | "key", _) if !self.is_in_data() => {
                return Err(ReadError::at(line, format!("<{}> is out of place here", tag.name)));
            }
            ("hyperedge", Some(Open::Graph { .. })) => {
                return Err(ReadError::at(line, "hyperedges are not read"));
            }
            (name, Some(Open::Graph { .. })) if !["data", "desc"].contains(&name) => {
                return Err(ReadError::at(
                    line,
                    format!("a <graph> has no element {}", quoted(name)),
                ));
            }
            ("data", Some(Open::Item(item))) => {
                let id = tag.required("key", line)?;
                let own = if matches!(item, XmlItem::Node(_)) { "node" } else { "edge" };
                let key = [own, "all", "node", "edge"]
                    .iter()
                    .find_map(|&it| self.keys.get(&(id.into(), it.into())));
                key.map_or(Some(id.into()), Clone::clone).map_or(Open::Data, Open::Text)
            }
            ("data" | "desc", _) => Open::Data,
            ("Arrows", _) => {
                let heads =
                    ["source", "target"].map(|end| tag.get(end).is_some_and(|head| head != "none"));
                let is_undirected = self
                    .draft
                    .undirected
                    .last()
                    .is_some_and(|&edge| edge as usize + 1 == self.draft.ends.len());
                let is_as_read =
                    if is_undirected { heads[0] == heads[1] } else { heads == [false, true] };
                self.odd_arrow = self.odd_arrow.or((!is_as_read).then_some(line));
                Open::Other
            }
            ("NodeLabel" | "EdgeLabel", _) => Open::Text(DRAWN.into()),
            // Other elements within a value or an item are its nested fields.
            (name, Some(Open::Text(outer))) if outer != DRAWN && outer.len() < 200 => {
                Open::Text(format!("{outer}.{name}"))
            }
            (name, Some(Open::Item(_))) if name != "port" => Open::Text(name.into()),
            _ => Open::Other,
        };
        if matches!(opened, Open::Default | Open::Text(_)) {
            self.text.clear();
        }
        self.open.push(opened);
        Ok(())
    }

    fn is_in_data(&self) -> bool {
        self.open.iter().any(|open| matches!(open, Open::Data | Open::Text(_) | Open::Default))
    }

    fn node(&mut self, tag: &XmlTag, line: usize) -> Result<XmlItem, ReadError> {
        let id = tag.required("id", line)?;
        let (vertex, _) = self.draft.vertex(id, line);
        let new = self.draft.names.len() - self.is_declared.len();
        memory::extend(&mut self.is_declared, std::iter::repeat_n(false, new));
        if std::mem::replace(&mut self.is_declared[vertex as usize], true) {
            return Err(ReadError::at(line, format!("two nodes have the id {}", quoted(id))));
        }
        self.allowance.spend(self.node_defaults.len(), "default values", line)?;
        self.node_defaults
            .iter()
            .for_each(|&value| self.draft.vertices.set(vertex as usize, value));
        tag.copy_fields(&mut self.draft.vertices, vertex as usize, &["id"]);
        Ok(XmlItem::Node(vertex))
    }

    fn edge(&mut self, tag: &XmlTag, directed: bool, line: usize) -> Result<XmlItem, ReadError> {
        let (from, _) = self.draft.vertex(tag.required("source", line)?, line);
        let (to, _) = self.draft.vertex(tag.required("target", line)?, line);
        let own = tag.choice("directed", [&["true", "1"], &["false", "0"]], line)?;
        let edge = self.draft.link(from, to, !own.unwrap_or(directed), line);
        self.allowance.spend(self.edge_defaults.len(), "default values", line)?;
        self.edge_defaults.iter().for_each(|&value| self.draft.edges.set(edge, value));
        tag.copy_fields(&mut self.draft.edges, edge, &["source", "target", "directed"]);
        Ok(XmlItem::Edge(edge))
    }

    fn add_text(&mut self, text: &str) {
        if matches!(self.open.last(), Some(Open::Default | Open::Text(_))) {
            memory::push_str(&mut self.text, text);
        }
    }

    fn end(&mut self) {
        let is_value = matches!(self.open.last(), Some(Open::Default | Open::Text(_)));
        let text = if is_value { std::mem::take(&mut self.text) } else { String::new() };
        let text = text.trim();
        match (self.open.pop(), self.open.last()) {
            (Some(Open::Default), Some(Open::Key(id))) => {
                let Some(((_, domain), Some(name))) = self.keys.get_key_value(id) else { return };
                let sides: [(_, &mut Attributes, _); 2] = [
                    ("node", &mut self.draft.vertices, &mut self.node_defaults),
                    ("edge", &mut self.draft.edges, &mut self.edge_defaults),
                ];
                for (_, attributes, defaults) in
                    sides.into_iter().filter(|side| domain == side.0 || domain == "all")
                {
                    let column = attributes.column(name);
                    defaults.push(attributes.value(column, text));
                }
            }
            (Some(Open::Text(name)), _) if !text.is_empty() => {
                let Some(item) =
                    self.open.iter().rev().find_map(|open| {
                        if let Open::Item(item) = open { Some(*item) } else { None }
                    })
                else {
                    return;
                };
                // yEd may draw several labels, and the first is the name.
                if name == DRAWN && self.last_drawn.replace(item) == Some(item) {
                    if let XmlItem::Edge(edge) = item {
                        memory::push(&mut self.more_labels, (edge, text.into()));
                    }
                    return;
                }
                let name = if name == DRAWN { "label" } else { &name };
                match item {
                    XmlItem::Node(vertex) => {
                        self.draft.vertices.set_text(vertex as usize, name, text)
                    }
                    XmlItem::Edge(edge) => self.draft.edges.set_text(edge, name, text),
                }
            }
            _ => {}
        }
    }

    fn finish(mut self) -> Result<Draft, ReadError> {
        let draft = &mut self.draft;
        self.is_declared.resize(draft.names.len(), false);
        if let Some(vertex) = self.is_declared.iter().position(|declared| !declared) {
            let id = draft.names.get(vertex as u32).unwrap_or_default();
            return Err(ReadError::at(
                draft.vertex_lines[vertex] as usize,
                format!("the edge names {}, which is no node", quoted(&id)),
            ));
        }
        match self.graph_count {
            0 => return Err(ReadError::new("the document has no <graph>")),
            1 => {}
            count => draft.warn(format!("the file has {count} graphs, which are read as one"), &[]),
        }
        if let Some(line) = self.odd_arrow {
            draft.warn(format!("the arrowheads on line {line} go unused: an edge runs from its source to its target"), &[]);
        }
        for labels in self.more_labels.chunk_by(|a, b| a.0 == b.0) {
            draft.edges.set_text(
                labels[0].0,
                NOTES,
                &Vec::from_iter(labels.iter().map(|label| &*label.1)).join("\n"),
            );
        }
        draft.seal();
        // A group that no edge touches is only a box around other nodes.
        let mut keep = self.is_declared;
        self.groups.iter().for_each(|&group| keep[group as usize] = false);
        draft
            .ends
            .iter()
            .for_each(|&(from, to)| (keep[from as usize], keep[to as usize]) = (true, true));
        draft.leave_out("groups", keep.iter().filter(|&&is_kept| !is_kept).count());
        draft.retain(&keep, |_, _| true);
        if self.last_drawn.is_some() {
            let is_start = |label: &str| label.eq_ignore_ascii_case("start");
            let weights = parts::weight_candidates(draft);
            draft.remove_markers(|draft, vertex, arrows| {
                arrows.len() == 1
                    && weights.iter().all(|name| {
                        draft.edges.text(name, arrows[0]).is_none_or(|weight| weight == "0")
                    })
                    && draft.vertices.text("label", vertex as usize).is_some_and(is_start)
            });
            follow_graphwalker(draft);
        }
        Ok(self.draft)
    }
}

/// Stands for a label that yEd draws. No key can have this name.
const DRAWN: &str = "\0";
const NOTES: &str = "further labels";

/// A label of a model has a name on its first line, and may have GraphWalker's keywords after it.
fn follow_graphwalker(draft: &mut Draft) {
    let words = |attributes: &'_ Attributes, item| {
        // A state may itself be called BLOCKED.
        let label = attributes.text("label", item).unwrap_or_default().split_whitespace().skip(1);
        let notes = attributes.text(NOTES, item).unwrap_or_default().split_whitespace();
        Vec::from_iter(label.chain(notes).take(1000).map(String::from))
    };
    let is_blocked = |attributes: &Attributes, item| {
        words(attributes, item).iter().any(|word| word == "BLOCKED")
    };
    let vertices = 0..draft.names.len();
    let has_shared_state = vertices
        .clone()
        .any(|vertex| words(&draft.vertices, vertex).iter().any(|word| word.starts_with("SHARED")));
    let keep = memory::collect(vertices.map(|vertex| !is_blocked(&draft.vertices, vertex)));
    let blocked_edges = draft.retain(&keep, |draft, edge| !is_blocked(&draft.edges, edge));
    let blocked_vertices = keep.len() - draft.names.len();
    draft.leave_out("blocked vertices", blocked_vertices);
    draft.leave_out("blocked edges", blocked_edges);
    draft.is_state_machine =
        !draft.starts.is_empty() || has_shared_state || blocked_edges + blocked_vertices > 0;
    if !draft.is_state_machine {
        return;
    }

    // What follows the name of an edge is split off with its guard, as in any state machine.
    let mut changes = Vec::new();
    for edge in 0..draft.ends.len() {
        let parts = ["label", NOTES].map(|name| draft.edges.text(name, edge).unwrap_or_default());
        let whole = parts.join("\n");
        let (name, rest) = whole.split_at(whole.find(['\n', '[']).unwrap_or(0));
        let (keywords, rest) = rest.split_at(rest.find(['[', '/']).unwrap_or(rest.len()));
        memory::require_to_double(edge, 64 + whole.len());
        memory::push(
            &mut changes,
            ([name.trim(), rest.trim()].join(" "), keywords.trim().to_owned()),
        );
    }
    for (edge, (label, keywords)) in changes.iter().enumerate() {
        for (field, text) in [("label", label.trim()), ("keywords", keywords)] {
            if !text.is_empty() {
                draft.edges.set_text(edge, field, text);
            }
        }
    }
    let name = |label: &str| {
        let ends = if label.contains(';') { &['\n', '[', '/'][..] } else { &['\n', '['] };
        label.split(ends).next().unwrap_or_default().trim().to_owned()
    };
    let names =
        memory::collect(draft.vertices.cells("label").map(|(vertex, label)| (vertex, name(label))));
    for (vertex, name) in names {
        draft.vertices.set_text(vertex, "label", &name);
    }
}
