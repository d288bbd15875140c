//! A list of edges, with or without a list of nodes.

use std::borrow::Cow;
use std::format;
use std::prelude::rust_2024::*;

use super::ends_among;
use crate::io::draft::Draft;
use crate::io::error::listed;
use crate::io::names::Interner;
use crate::io::node_link::{self, Ids};
use crate::io::numbers::{is_missing, looks_numeric};
use crate::io::parts::Ends;
use crate::io::tree::{Item, Kind};
use crate::io::{Format, ReadError, Setting, doubts, memory};

/// How the first edge is written, which the others must follow.
enum Shape<'a> {
    /// An object, with the ends under these keys.
    Keys([Cow<'a, str>; 2]),
    /// A list of so many values.
    Places(usize),
}

impl<'a> Shape<'a> {
    fn of(edge: Item<'a>) -> Result<Self, ReadError> {
        if edge.kind() != Kind::Object {
            return Ok(Self::Places(edge.children().count()));
        }
        let keys = Vec::from_iter(edge.children().take(1000).map(Item::key));
        match ends_among(edge.children()) {
            Ends::At(places) => Ok(Self::Keys(places.map(|place| keys[place].clone()))),
            _ => Err(edge.error(format!(
                "expected an edge with a `source` and a `target`, found the keys {}",
                listed(keys.iter().map(|key| &**key))
            ))),
        }
    }

    fn ends(&self, edge: Item<'a>) -> Result<[Item<'a>; 2], ReadError> {
        let mut values = edge.children();
        match (self, edge.kind(), values.next(), values.next()) {
            (Self::Keys([from, to]), Kind::Object, ..) => node_link::ends(edge, [from, to]),
            (&Self::Places(count), Kind::List, Some(from), Some(to))
                if 2 + values.count() == count =>
            {
                let is_name = |end: Item| !matches!(end.kind(), Kind::Null | Kind::Object);
                if is_name(from) && is_name(to) {
                    Ok([from, to])
                } else {
                    Err(edge.error("an edge starts with the names of its two ends"))
                }
            }
            _ => Err(edge.error("expected an edge with two ends, in the same form as the others")),
        }
    }

    /// After its ends a list has a weight or a label, or an object of fields, which may follow a key.
    fn copy_fields(&self, record: Item, draft: &mut Draft, edge: usize) -> Result<(), ReadError> {
        if let Self::Keys([from, to]) = self {
            record.copy_fields(&mut draft.edges, edge, &[from, to]);
            return Ok(());
        }
        match Vec::from_iter(record.children().skip(2).take(3))[..] {
            [] => {}
            [value] if value.kind() == Kind::Null => {}
            [value] if value.is_scalar() => {
                let text = value.text();
                let name =
                    if looks_numeric(&text) || is_missing(&text) { "weight" } else { "label" };
                draft.edges.set_text(edge, name, &text);
            }
            [fields] if fields.kind() == Kind::Object => {
                fields.copy_fields(&mut draft.edges, edge, &[])
            }
            [key, fields] if fields.kind() == Kind::Object => {
                draft.edges.set_text(edge, "key", &key.text());
                fields.copy_fields(&mut draft.edges, edge, &[]);
            }
            _ => {
                return Err(
                    record.error("after its ends an edge has one value, or an object of fields")
                );
            }
        }
        Ok(())
    }
}

/// Unless `is_sure`, lists of three words are doubted as they are in a table.
pub(super) fn read(
    nodes: Option<Item>,
    edges: Item,
    is_undirected: bool,
    is_sure: bool,
) -> Result<Draft, ReadError> {
    let mut draft = Draft::new();
    let shape = edges.children().next().map_or(Ok(Shape::Places(2)), Shape::of)?;
    let ends = edges.children().filter_map(|edge| shape.ends(edge).ok()).flatten();
    let ids = nodes.map(|nodes| read_nodes(&mut draft, nodes, ends)).transpose()?;
    for record in edges.children() {
        let [from, to] = shape.ends(record)?;
        let edge = match &ids {
            Some(ids) => {
                draft.link(ids.vertex(from)?, ids.vertex(to)?, is_undirected, record.line())
            }
            None => draft.join([&from.text(), &to.text()], is_undirected, record.line()),
        };
        shape.copy_fields(record, &mut draft, edge)?;
    }
    if !is_sure
        && matches!(shape, Shape::Places(3))
        && ["label", "weight"].iter().any(|last| doubts::may_lead_to(&draft, last))
    {
        let cause =
            "these could be triples, whose edges lead to the last value and not to the second";
        return Err(edges.error(cause).settled_by(&[Setting::Format(Some(Format::Json))]));
    }
    if nodes.is_none() {
        doubts::warn_of_twins(&mut draft);
    }
    Ok(draft)
}

fn read_nodes<'a>(
    draft: &mut Draft,
    nodes: Item<'a>,
    mut ends: impl Iterator<Item = Item<'a>>,
) -> Result<Ids, ReadError> {
    if nodes.is_scalar() {
        return Err(nodes.error("expected a list of nodes"));
    }
    let mut records = Vec::new();
    let mut known = Interner::default();
    for (place, node) in nodes.children().enumerate() {
        let named =
            ["id", "key", "name"].into_iter().find_map(|key| Some((node.get(key)?.text(), key)));
        // NetworkX lists a node with its fields as a pair.
        let pair = Vec::from_iter(node.children().take(3));
        let (node, id, key) = match (nodes.kind(), node.kind(), &pair[..], named) {
            (Kind::Object, ..) => (node, node.key(), ""),
            (_, Kind::Object, _, Some((id, key))) => (node, id, key),
            (_, Kind::Object, _, None) => (node, place.to_string().into(), ""),
            (_, Kind::List, &[id, fields], _) if fields.kind() == Kind::Object => {
                (fields, id.text(), "")
            }
            _ => (node, node.text(), ""),
        };
        known.intern(&id);
        memory::require_to_double(records.len(), 64);
        memory::push(&mut records, (node, id, key));
    }
    // D3 lets edges name nodes by their places.
    let are_words = |(node, _, key): &(Item, _, &str)| {
        node.get(key).unwrap_or(*node).kind() == Kind::String && *key != "id"
    };
    let has_no_numbers = records.iter().all(are_words);
    let is_place = |end: Item| {
        let text = end.text();
        end.kind() == Kind::Word
            && text.parse::<usize>().is_ok()
            && (has_no_numbers || known.find(&text).is_none())
    };
    let mut ends = ends.by_ref().peekable();
    if ends.peek().is_none() || !ends.all(is_place) {
        return Ids::read(draft, &records, &[]);
    }
    if known.len() == records.len() {
        return Ids::read(draft, &records, &[]).map(Ids::by_place);
    }
    for (place, record) in records.iter_mut().enumerate() {
        (record.1, record.2) = (place.to_string().into(), "");
    }
    Ids::read(draft, &records, &[])
}
