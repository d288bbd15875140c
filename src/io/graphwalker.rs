//! GraphWalker's JSON, as GraphWalker runs it. Blocked elements are left out, a shared state joins different
//! models only, and the first model that has its start element starts the walk.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::format;
use std::prelude::rust_2024::*;

use super::draft::Draft;
use super::error::quoted;
use super::json::syntax;
use super::parts::Weights;
use super::tree::{Item, Kind};
use super::{Part, ReadError, memory};

/// An edge's `weight` and `dependency` only steer GraphWalker's random walks.
const VOCABULARY: &[(Part, &str)] = &[
    (Part::Structure, "model start properties.blocked"),
    (Part::Drawing, "dependency"),
    (Part::Text, "actions requirements"),
];

/// A member that is not blank.
fn text_of<'a>(element: Item<'a>, key: &str) -> Option<Cow<'a, str>> {
    element.get(key).map(Item::text).filter(|text| !text.trim().is_empty())
}

fn elements<'a>(model: Item<'a>, key: &str) -> impl Iterator<Item = Item<'a>> + use<'a> {
    model.get(key).into_iter().flat_map(Item::children)
}

fn is_blocked(element: Item) -> bool {
    element.get("properties").and_then(|it| text_of(it, "blocked")).is_some_and(|it| it == "true")
}

/// What the names of the vertices depend on.
struct Naming<'a> {
    /// How many vertices have each id.
    uses: BTreeMap<Cow<'a, str>, usize>,
    /// The shared states that join different models, or that only one vertex has.
    shared: BTreeSet<Cow<'a, str>>,
}

impl<'a> Naming<'a> {
    fn new(models: Item<'a>) -> Result<Self, ReadError> {
        let mut uses = BTreeMap::new();
        let mut sharers: BTreeMap<_, Vec<usize>> = BTreeMap::new();
        for (number, model) in models.children().enumerate() {
            let lists = ["vertices", "edges"].into_iter().filter_map(|key| model.get(key));
            if let Some(odd) = lists.clone().find(|list| list.kind() != Kind::List) {
                return Err(odd.error(format!("`{}` must be a list", odd.key())));
            }
            for vertex in elements(model, "vertices") {
                memory::require_to_double(uses.len(), 512);
                *uses.entry(vertex.required("vertex", "id")?.text()).or_default() += 1;
                if let Some(state) = text_of(vertex, "sharedState").filter(|_| !is_blocked(vertex))
                {
                    memory::push(sharers.entry(state).or_default(), number);
                }
            }
        }
        sharers.retain(|_, models| models.len() == 1 || models.first() != models.last());
        Ok(Self { uses, shared: sharers.into_keys().collect() })
    }
}

/// The vertex of each id of one model, and `None` for one that is blocked.
type Vertices<'a> = BTreeMap<Cow<'a, str>, Option<u32>>;

pub(super) fn read(text: &str) -> Result<Draft, ReadError> {
    let tree = syntax::parse(text, usize::MAX)?;
    let document = match Vec::from_iter(tree.root().children().take(2))[..] {
        [only] => only,
        _ => return Err(ReadError::new("a file of GraphWalker has one object")),
    };
    let models = document.required("file", "models")?;
    let naming = Naming::new(models)?;
    let mut draft = Draft { weights: Weights::OnRequest, vocabulary: VOCABULARY, ..Draft::new() };
    let mut model_names = BTreeSet::new();
    let mut missing_start = None;
    for (number, model) in (1..).zip(models.children()) {
        memory::require_to_double(number, 128);
        let name = text_of(model, "name")
            .filter(|name| name.len() < 200 && model_names.insert(name.clone()));
        let name = name.unwrap_or_else(|| format!("model{number}").into());
        let vertices = read_vertices(model, &name, &naming, &mut draft)?;
        let start = text_of(model, "startElementId").filter(|_| draft.starts.is_empty());
        draft.starts.extend(start.as_ref().and_then(|id| vertices.get(id).copied().flatten()));
        read_edges(model, &name, start.as_deref(), &vertices, &mut draft)?;
        missing_start = missing_start.or(start.and(model.get("startElementId")));
    }
    // The Studio writes the one start element into every model.
    if let Some(start) = missing_start.filter(|_| draft.starts.is_empty()) {
        let id = quoted(&start.text());
        return Err(start.error(format!("the start element {id} is blocked or not in its model")));
    }
    start_past_edge(&mut draft);
    Ok(draft)
}

fn read_vertices<'a>(
    model: Item<'a>,
    model_name: &str,
    naming: &Naming<'a>,
    draft: &mut Draft,
) -> Result<Vertices<'a>, ReadError> {
    let mut vertices = Vertices::new();
    for element in elements(model, "vertices") {
        let id = element.required("vertex", "id")?.text();
        let twice = element.error(format!("two vertices have the id {}", quoted(&id)));
        memory::require_to_double(vertices.len(), 128);
        if is_blocked(element) {
            draft.leave_out("blocked vertices", 1);
            vertices.entry(id).or_insert(None);
            continue;
        }
        let shared = text_of(element, "sharedState").filter(|state| naming.shared.contains(state));
        let name = match &shared {
            Some(state) => format!("shared:{state}"),
            // Ids are local to a model, so one that recurs needs the model's name.
            None if naming.uses[&id] > 1 => format!("{model_name}:{id}"),
            None => id.to_string(),
        };
        let (vertex, is_new) = draft.vertex(&name, element.line());
        if vertices.insert(id, Some(vertex)).flatten().is_some() || !is_new && shared.is_none() {
            return Err(twice);
        }
        if is_new {
            element.copy_fields(&mut draft.vertices, vertex as usize, &["id", "sharedState"]);
        }
    }
    Ok(vertices)
}

fn read_edges(
    model: Item,
    model_name: &str,
    start: Option<&str>,
    vertices: &Vertices,
    draft: &mut Draft,
) -> Result<(), ReadError> {
    let model_column = draft.edges.column("model");
    let model_value = draft.edges.value(model_column, model_name);
    for element in elements(model, "edges") {
        let target = element.required("edge", "targetVertexId")?.text();
        let source = text_of(element, "sourceVertexId");
        let from = source.as_ref().and_then(|id| vertices.get(&**id)).copied();
        let to = vertices.get(&*target).copied();
        if is_blocked(element) || [from, to].contains(&Some(None)) {
            draft.leave_out("blocked edges", 1);
            continue;
        }
        let Some(to) = to.flatten() else {
            return Err(element.error(format!(
                "the edge leads to {}, which is no vertex of its model",
                quoted(&target)
            )));
        };
        let is_start = start.is_some()
            && text_of(element, "id").as_deref() == start
            && draft.starts.is_empty();
        let Some(from) = from.flatten() else {
            if is_start {
                draft.mark_start(to, &text_of(element, "name").unwrap_or_default());
                draft.leave_out("arrows to a start", 1);
            } else {
                let line = element.line();
                draft.warn(format!("the edge on line {line} has no source and does not start the walk, so it is left out"), &[]);
            }
            continue;
        };
        let edge = draft.add_edge(from, to, element.line());
        draft.edges.set(edge, model_value);
        let taken = ["sourceVertexId", "targetVertexId", "name", "guard", "weight"];
        element.copy_fields(&mut draft.edges, edge, &taken);
        let weight = text_of(element, "weight").filter(|text| text.parse() != Ok(0.0));
        let texts = [
            ("label", text_of(element, "name")),
            ("guard", text_of(element, "guard")),
            ("weight", weight),
            ("source", source),
        ];
        for (field, text) in texts {
            if let Some(text) = text {
                draft.edges.set_text(edge, field, &text);
            }
        }
        if is_start {
            draft.starts.push(from);
            draft.edges.set_text(edge, "start", "yes");
        }
    }
    Ok(())
}

/// GraphWalker takes a start edge itself, so the walk goes on from its head. Where that edge is the only one
/// at its tail, no walk could come back to cover it, and it stays the first step.
fn start_past_edge(draft: &mut Draft) {
    let Some((edge, _)) = draft.edges.cells("start").next() else { return };
    let (from, to) = draft.ends[edge];
    let ends = draft.ends.iter().flat_map(|&(tail, head)| [tail, head]);
    if ends.filter(|&end| end == from).count() > 1 {
        draft.starts = std::vec![to];
    }
}
