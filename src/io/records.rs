//! Nodes and edges as lists of attributes, which is what GML, Pajek and JSON have in common.

use std::collections::{BTreeMap, BTreeSet};
use std::format;
use std::prelude::rust_2024::*;

use super::ReadError;
use super::draft::Draft;
use super::error::quoted;

#[derive(Default)]
pub(super) struct Record {
    pub(super) line: usize,
    pub(super) fields: Vec<(String, String)>,
}

impl Record {
    pub(super) fn get(&self, name: &str) -> Option<&str> {
        self.fields.iter().find(|field| field.0 == name).map(|field| &*field.1)
    }

    fn required(&self, kind: &str, name: &str) -> Result<&str, ReadError> {
        self.get(name)
            .ok_or_else(|| ReadError::at(self.line, format!("this {kind} has no `{name}`")))
    }
}

/// A node has an `id`. An edge has those of its `source` and `target`, and may say if it is `directed`.
#[derive(Default)]
pub(super) struct Records {
    pub(super) nodes: Vec<Record>,
    pub(super) edges: Vec<Record>,
    pub(super) is_directed: bool,
}

impl Records {
    /// The first of `namings` that tells all the nodes apart gives them their names, or else the ids do.
    pub(super) fn into_draft(self, namings: &[&str]) -> Result<Draft, ReadError> {
        let tells_apart = |naming: &&str| {
            BTreeSet::from_iter(self.nodes.iter().filter_map(|node| node.get(naming))).len()
                == self.nodes.len()
        };
        let naming = namings.iter().copied().find(tells_apart).unwrap_or("id");
        let (mut draft, mut vertices) = (Draft::new(), BTreeMap::new());
        for node in &self.nodes {
            let (id, vertex) = (
                node.required("node", "id")?,
                draft.vertex(node.required("node", naming)?, node.line).0,
            );
            if vertices.insert(id, vertex).is_some() {
                return Err(ReadError::at(
                    node.line,
                    format!("two nodes have the id {}", quoted(id)),
                ));
            }
            let others = node.fields.iter().filter(|field| field.0 != "id" && field.0 != naming);
            others.for_each(|(name, text)| draft.vertices.set_text(vertex as usize, name, text));
        }
        for record in &self.edges {
            let end = |name| {
                let id = record.required("edge", name)?;
                let unknown = || {
                    ReadError::at(
                        record.line,
                        format!("the edge names {}, which is no node", quoted(id)),
                    )
                };
                vertices.get(id).copied().ok_or_else(unknown)
            };
            let edge = draft.add_edge(end("source")?, end("target")?, record.line);
            let is_directed = record
                .get("directed")
                .map_or(self.is_directed, |word| !["0", "false"].contains(&word));
            draft.undirected.extend((!is_directed).then_some(edge as u32));
            let others = record
                .fields
                .iter()
                .filter(|field| !["source", "target", "directed"].contains(&&*field.0));
            others.for_each(|(name, text)| draft.edges.set_text(edge, name, text));
        }
        draft.weights = draft.edges.weight_candidates();
        Ok(draft)
    }
}
