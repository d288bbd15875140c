//! GraphWalker's JSON. Vertices that share a state are merged, and the first model that has a start
//! element starts the walk.

use std::collections::BTreeMap;
use std::format;
use std::prelude::rust_2024::*;

use serde::Deserialize;
use serde_json::value::RawValue;

use super::ReadError;
use super::draft::Draft;
use super::error::quoted;
use super::lines::LineIndex;

#[derive(Deserialize)]
struct Document<'a> {
    #[serde(borrow)]
    models: Vec<Model<'a>>,
}

/// Elements stay raw at first, so that their lines are known.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Model<'a> {
    name: Option<String>,
    #[serde(borrow)]
    start_element_id: Option<&'a RawValue>,
    #[serde(borrow, default)]
    vertices: Vec<&'a RawValue>,
    #[serde(borrow, default)]
    edges: Vec<&'a RawValue>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Vertex {
    id: String,
    name: Option<String>,
    shared_state: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Edge {
    id: Option<String>,
    name: Option<String>,
    source_vertex_id: Option<String>,
    target_vertex_id: String,
    guard: Option<String>,
    weight: Option<f64>,
}

struct Source<'a> {
    text: &'a str,
    lines: LineIndex,
}

impl<'a> Source<'a> {
    fn parse<T: Deserialize<'a>>(&self, raw: &'a RawValue) -> Result<(usize, T), ReadError> {
        let line = self.lines.line(raw.get().as_ptr().addr() - self.text.as_ptr().addr());
        Ok((
            line,
            serde_json::from_str(raw.get()).map_err(|error| ReadError::from_json(&error, line))?,
        ))
    }
}

pub(super) fn read(text: &str) -> Result<Draft, ReadError> {
    let Document { models } =
        serde_json::from_str(text).map_err(|error| ReadError::from_json(&error, 1))?;
    let source = Source { text, lines: LineIndex::new(text) };
    let parse_vertices =
        |model: &Model| model.vertices.iter().map(|raw| source.parse(raw)).collect();
    let vertices: Vec<Vec<(usize, Vertex)>> =
        models.iter().map(parse_vertices).collect::<Result<_, _>>()?;
    let mut uses = BTreeMap::new();
    vertices.iter().flatten().for_each(|(_, vertex)| *uses.entry(&*vertex.id).or_insert(0) += 1);

    let mut draft = Draft::new();
    for (number, (model, vertices)) in (1..).zip(models.iter().zip(&vertices)) {
        let is_named = |name: &&String| {
            models[..number - 1]
                .iter()
                .rev()
                .take(1000)
                .all(|other| other.name.as_ref() != Some(name))
        };
        let model_name = model
            .name
            .as_ref()
            .filter(is_named)
            .map_or_else(|| format!("model{number}"), Clone::clone);
        let mut own = BTreeMap::new();
        for (line, Vertex { id, name, shared_state }) in vertices {
            let shared = shared_state.as_deref().filter(|state| !state.is_empty());
            // Ids are local to a model, so one that recurs needs the model's name.
            let full_id = shared.map_or_else(
                || if uses[&**id] > 1 { format!("{model_name}:{id}") } else { id.clone() },
                |state| format!("shared:{state}"),
            );
            let (vertex, is_new) = draft.vertex(&full_id, *line);
            if own.insert(&**id, vertex).is_some() || (!is_new && shared.is_none()) {
                return Err(ReadError::at(
                    *line,
                    format!("two vertices have the id {}", quoted(id)),
                ));
            }
            name.iter()
                .filter(|_| is_new)
                .for_each(|name| draft.vertices.set_text(vertex as usize, "label", name));
        }
        read_edges(&source, model, &model_name, &own, &mut draft)?;
    }
    Ok(draft)
}

fn read_edges<'a>(
    source: &Source<'a>,
    model: &Model<'a>,
    model_name: &str,
    vertices: &BTreeMap<&str, u32>,
    draft: &mut Draft,
) -> Result<(), ReadError> {
    let start: Option<(usize, String)> =
        model.start_element_id.map(|raw| source.parse(raw)).transpose()?;
    let start = start.filter(|(_, id)| !id.is_empty() && draft.starts.is_empty());
    let start_id = start.as_ref().map(|(_, id)| id);
    let mut first = start_id.and_then(|id| vertices.get(&**id)).copied();
    let model_column = draft.edges.column("model");
    let model_value = draft.edges.value(model_column, model_name);
    for raw in &model.edges {
        let (line, edge): (_, Edge) = source.parse(raw)?;
        let unknown = || {
            ReadError::at(
                line,
                format!(
                    "the edge leads to {}, which is no vertex of its model",
                    quoted(&edge.target_vertex_id)
                ),
            )
        };
        let to = *vertices.get(&*edge.target_vertex_id).ok_or_else(unknown)?;
        let from = edge.source_vertex_id.as_deref().and_then(|id| vertices.get(id)).copied();
        let is_start = start_id.is_some() && edge.id.as_ref() == start_id;
        first = first.or(is_start.then_some(from.unwrap_or(to)));
        let Some(from) = from else {
            if !is_start {
                draft.warnings.push(format!("the edge on line {line} has no source and does not start the walk, so it is left out"));
            }
            continue;
        };
        let index = draft.add_edge(from, to, line);
        draft.edges.set(index, model_value);
        let weight = edge.weight.filter(|&weight| weight != 0.0).map(|weight| weight.to_string());
        for (attribute, text) in
            [("id", edge.id), ("label", edge.name), ("guard", edge.guard), ("weight", weight)]
        {
            text.filter(|text| !text.trim().is_empty())
                .inspect(|text| draft.edges.set_text(index, attribute, text));
        }
    }
    if let (Some((line, id)), None) = (&start, first) {
        return Err(ReadError::at(
            *line,
            format!("the start element {} is not in its model", quoted(id)),
        ));
    }
    draft.starts.extend(first);
    Ok(())
}
