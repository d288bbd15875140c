//! Nodes that have ids, and edges that name them: GML, and the usual form of JSON.

use std::borrow::Cow;
use std::format;
use std::prelude::rust_2024::*;

use super::ReadError;
use super::draft::Draft;
use super::error::quoted;
use super::names::Interner;
use super::tree::{Item, Kind};

/// The vertex of each id.
pub(super) struct Ids {
    ids: Interner,
    /// Whether edges give the places of their nodes instead.
    is_by_place: bool,
}

impl Ids {
    /// Adds a vertex for each node, which comes with its id and the key that held that. The first field among
    /// `namings` that tells all the nodes apart gives them their names, or else the ids do.
    pub(super) fn read<'a>(
        draft: &mut Draft,
        nodes: &[(Item<'a>, Cow<'a, str>, &str)],
        namings: &[&str],
    ) -> Result<Self, ReadError> {
        let tells_apart = |naming: &&str| {
            let mut names = Interner::default();
            for name in nodes.iter().map_while(|(node, ..)| node.get(naming)) {
                names.intern(&name.text());
            }
            names.len() == nodes.len()
        };
        let naming = namings.iter().copied().find(tells_apart);
        let mut ids = Interner::default();
        for (place, (node, id, id_key)) in nodes.iter().enumerate() {
            if ids.intern(id) as usize != place {
                return Err(node.error(format!("two nodes have the id {}", quoted(id))));
            }
            let name = naming.and_then(|naming| node.get(naming)).map(Item::text);
            draft.vertex(name.as_ref().unwrap_or(id), node.line());
            if node.kind() == Kind::Object {
                node.copy_fields(&mut draft.vertices, place, &[id_key, naming.unwrap_or(id_key)]);
            }
        }
        Ok(Self { ids, is_by_place: false })
    }

    pub(super) fn by_place(self) -> Self {
        Self { is_by_place: true, ..self }
    }

    pub(super) fn vertex(&self, end: Item) -> Result<u32, ReadError> {
        let id = end.text();
        let unknown = || end.error(format!("the edge names {}, which is no node", quoted(&id)));
        let place = || id.parse().ok().filter(|&place: &u32| (place as usize) < self.ids.len());
        if self.is_by_place { place() } else { self.ids.find(&id) }.ok_or_else(unknown)
    }
}

/// The members of an edge that hold its ends.
pub(super) fn ends<'a>(edge: Item<'a>, keys: [&str; 2]) -> Result<[Item<'a>; 2], ReadError> {
    if edge.children().filter(|member| keys.contains(&&*member.key())).count() > 2 {
        return Err(edge.error("this edge has more than two ends"));
    }
    Ok([edge.required("edge", keys[0])?, edge.required("edge", keys[1])?])
}
