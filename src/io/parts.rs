//! The one place that gives each field its part, whatever the format.

use std::prelude::rust_2024::*;

use super::attributes::{Attributes, key};
use super::draft::Draft;
use super::memory;
use super::numbers::{is_missing, looks_numeric};

/// What a field describes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Owner {
    /// The edges.
    Edges,
    /// The vertices.
    Vertices,
}

/// What a field means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Part {
    /// A length, a cost or a probability.
    Weight,
    /// What an edge reads, or what a vertex is called.
    Label,
    /// The least flow or number of uses.
    Lower,
    /// The greatest flow or number of uses.
    Upper,
    /// What a vertex adds to a flow or takes from it.
    Supply,
    /// A condition for taking an edge.
    Guard,
    /// Whether or at what cost an edge can be taken backwards. The graph does not show it.
    Reverse,
    /// The label of the arrow that points at a start. That arrow is no edge.
    StartLabel,
    /// An id, a direction, or a mark of a start or a final state. The graph shows it already.
    Structure,
    /// How to draw the graph.
    Drawing,
    /// Numbers or other amounts, such as `3 km`, of unknown meaning.
    Amount,
    /// Text of unknown meaning.
    Text,
}

/// A column or an attribute that has some value.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Field {
    /// As in the file. A nested field has its path, such as `data.weight`.
    pub name: String,
    /// What it describes.
    pub owner: Owner,
    /// What it means.
    pub part: Part,
}

/// What a format says of the edges' weights.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Weights {
    /// They are in a field that is named like a weight.
    ByName,
    /// They are in this field.
    In(&'static str),
    /// The fields have no names to go by, so they are in the one that has numbers.
    ByNumbers,
    /// There are none unless the user names them, since `weight` means something else here.
    OnRequest,
}

/// The field in which [`Draft::remove_markers`] keeps the label of a marker's arrow.
pub(super) const START_LABEL: &str = "start label";

// Names are in the form of `key`. Where several fields could play a part, the earlier name wins.
const WEIGHT: &str = "weight weights cost costs length distance dist delay duration time capacity \
    probability prob value w";
/// No other field is likely to have been meant where one of these is the weight.
const SURE_WEIGHT: &str = "weight cost probability rate";
const EDGE_LABEL: &str = "label symbol event trigger input action relation predicate name";
const VERTEX_LABEL: &str = "label name";
const LOWER: &str = "lower lowerbound min";
const UPPER: &str = "upper upperbound max";
const GUARD: &str = "guard guards condition conditions unless";
const REVERSE: &str = "oneway twoway bidirectional bothways";
const IDENTITY: &str = "id key index source edgeid";
const DRAWING: &str = "color colour penwidth fontsize pos";
/// Objects that hold an item's own fields.
const WRAPPERS: &str = "data attributes attrs attr properties metadata";
/// Objects that hold its drawing.
const DRAWING_WRAPPERS: &str = "graphics labelgraphics style position viz";

pub(super) fn is_among(words: &str, word: &str) -> bool {
    words.split(' ').any(|other| other == word)
}

/// A field's name without a wrapper such as `data.`.
fn unwrapped(name: &str) -> &str {
    match name.split_once('.') {
        Some((wrapper, inner)) if is_among(WRAPPERS, wrapper) => inner,
        _ => name,
    }
}

/// The fields of a graph, each with its part.
#[derive(Clone, Debug)]
pub(super) struct Parts {
    pub(super) fields: Vec<Field>,
    /// The fields that could be the edges' weight. More than one is ambiguous.
    pub(super) weights: Vec<String>,
}

/// Settles what the fields of `draft` mean, and applies those that bear on the graph itself.
pub(super) fn assign(draft: &mut Draft) -> Parts {
    draft.seal();
    add_aliases(&mut draft.edges, EDGE_LABEL);
    add_aliases(&mut draft.vertices, VERTEX_LABEL);
    if draft.weights == Weights::ByNumbers {
        label_by_place(&mut draft.edges);
    }
    split_transitions(draft);
    let mut applied = apply_directions(draft);
    applied.extend(apply_marks(draft));

    let weights = weight_candidates(draft);
    let mut fields = Vec::new();
    for (owner, attributes) in [(Owner::Edges, &draft.edges), (Owner::Vertices, &draft.vertices)] {
        for (name, _) in attributes.iter() {
            let part = if applied.contains(&(owner, name.into())) {
                Part::Structure
            } else {
                part_of(draft, owner, name, &weights)
            };
            memory::require_to_double(fields.len(), 64);
            memory::push(&mut fields, Field { name: name.into(), owner, part });
        }
    }
    Parts { fields, weights }
}

fn part_of(draft: &Draft, owner: Owner, name: &str, weights: &[String]) -> Part {
    let attributes = draft.attributes(owner);
    let word = key(unwrapped(name));
    let stands_for = |usual| attributes.has_alias(name, usual);
    let is_nested_drawing =
        name.split_once('.').is_some_and(|(wrapper, _)| is_among(DRAWING_WRAPPERS, &key(wrapper)));
    let known = draft.vocabulary.iter().find(|(_, words)| is_among(words, name));
    if let Some(&(part, _)) = known {
        return part;
    }
    match owner {
        _ if stands_for("lower") => Part::Lower,
        _ if stands_for("upper") || word == "capacity" => Part::Upper,
        Owner::Edges if weights.iter().any(|weight| weight == name) => Part::Weight,
        _ if stands_for("label") => Part::Label,
        Owner::Edges if is_among(GUARD, &word) => Part::Guard,
        Owner::Edges if is_reverse(&word, attributes) => Part::Reverse,
        Owner::Edges if word == "output" && differs_from_label(draft, name) => Part::Label,
        Owner::Vertices if name == START_LABEL => Part::StartLabel,
        Owner::Vertices if is_among("supply demand", &word) => Part::Supply,
        Owner::Vertices if is_vertex_weight(&word, name, attributes) => Part::Weight,
        Owner::Edges if word == "output" => Part::Structure,
        _ if is_among(IDENTITY, &word) => Part::Structure,
        Owner::Vertices if word == "final" && draft.weights == Weights::In("weight") => {
            Part::Structure
        }
        Owner::Vertices if is_among("x y z", &word) => Part::Drawing,
        _ if is_among(DRAWING, &word) || is_nested_drawing => Part::Drawing,
        _ if attributes.holds_amounts(name) => Part::Amount,
        _ => Part::Text,
    }
}

/// As pgRouting's `reverse_cost`. OSMnx, which has `reversed`, lists both ways of a street itself.
fn is_reverse(word: &str, edges: &Attributes) -> bool {
    let prefixed = ["reverse", "rev", "backward", "back", "r"].map(|it| word.strip_prefix(it));
    let suffixed = ["reverse", "rev", "backward", "back"].map(|it| word.strip_suffix(it));
    let is_cost = prefixed.into_iter().chain(suffixed).flatten().any(|it| is_among(WEIGHT, it));
    let is_cost = is_cost && !["rw", "revw"].contains(&word);
    is_cost || is_among(REVERSE, word) && edges.cells("reversed").next().is_none()
}

fn differs_from_label(draft: &Draft, name: &str) -> bool {
    draft.edges.cells(name).any(|(edge, text)| draft.edges.text("label", edge) != Some(text))
}

/// An automaton's final weights count only where one is not the neutral 0.
fn is_vertex_weight(word: &str, name: &str, vertices: &Attributes) -> bool {
    if word == "final" {
        return vertices.has_finite_nonzero(name);
    }
    is_among(WEIGHT, word) && vertices.holds_amounts(name)
}

/// Whether no field of unknown meaning is likely to have been meant in place of `field`.
pub(super) fn is_sure(draft: &Draft, field: &Field) -> bool {
    let word = key(unwrapped(&field.name));
    match field.part {
        Part::Weight => is_among(SURE_WEIGHT, &word) || matches!(draft.weights, Weights::In(_)),
        Part::Label => is_among("label symbol", &word),
        _ => true,
    }
}

/// Lets each field that plays a part be found under the usual name of that part.
fn add_aliases(attributes: &mut Attributes, label_words: &str) {
    let names = memory::collect(attributes.iter().map(|(name, _)| name.to_owned()));
    let words = memory::collect(names.iter().map(|name| key(unwrapped(name))));
    for (usual, choices) in [("label", label_words), ("lower", LOWER), ("upper", UPPER)] {
        let place = choices.split(' ').find_map(|choice| words.iter().position(|it| it == choice));
        if let Some(place) = place {
            attributes.add_alias(usual, &names[place]);
        }
    }
    for (name, word) in names.iter().zip(&words) {
        if unwrapped(name) != name || word == "guard" {
            attributes.add_alias(word, name);
        }
    }
}

fn has_number(attributes: &Attributes, name: &str) -> bool {
    let mut sample = attributes.cells(name).take(1000);
    sample.any(|(_, text)| looks_numeric(text) || text.eq_ignore_ascii_case("nan"))
}

/// Among columns that are known only by their numbers, the first of text has the labels.
fn label_by_place(edges: &mut Attributes) {
    let is_text = |name: &&str| name.parse::<usize>().is_ok() && !has_number(edges, name);
    let first = edges.iter().map(|(name, _)| name).find(is_text);
    if let Some(name) = first.map(String::from) {
        edges.add_alias("label", &name);
    }
}

/// A field without any value counts too, so that its weights are missed and not taken for 1.
pub(super) fn weight_candidates(draft: &Draft) -> Vec<String> {
    let edges = &draft.edges;
    let those = |accepts: &dyn Fn(&str) -> bool| {
        edges.names().filter(|name| accepts(name)).take(16).map(String::from).collect::<Vec<_>>()
    };
    let named = |words| those(&|name| is_among(words, &key(unwrapped(name))));
    match draft.weights {
        Weights::OnRequest => Vec::new(),
        Weights::In(name) => std::vec![name.into()],
        Weights::ByNumbers => those(&|name| {
            let is_taken = edges.has_alias(name, "label") || is_among(IDENTITY, &key(name));
            !is_taken && has_number(edges, name)
        }),
        Weights::ByName => match named("weight") {
            none if none.is_empty() => named(WEIGHT),
            exact => exact,
        },
    }
}

/// A label `event [guard] / action` has a guard in any format. In a state machine the event alone is the label.
fn split_transitions(draft: &mut Draft) {
    let mut changes = Vec::new();
    for (edge, label) in draft.edges.cells("label") {
        let mut change = |field, text: &str| {
            memory::require_to_double(changes.len(), 64);
            memory::push(&mut changes, (edge, field, text.trim().to_owned()));
        };
        // A long default label is shared by many edges, and its copies would not be.
        if label.len() > 200 && !draft.is_state_machine {
            continue;
        }
        let bracketed = label.split_once('[').filter(|(before, _)| !before.contains('/'));
        if let Some((event, rest)) = bracketed
            && let Some((guard, after)) = split_guard(rest)
            && (draft.is_state_machine || event.ends_with(' ') && !event.trim().is_empty())
        {
            change("guard", guard);
            if draft.is_state_machine {
                change("label", event);
                change("actions", after.trim_start_matches([' ', '\n', '/']));
            }
        } else if let Some((event, actions)) = label.split_once('/')
            // Actions end in a semicolon. Without one, a slash is part of the name.
            && draft.is_state_machine
            && actions.contains(';')
        {
            change("label", event);
            change("actions", actions);
        }
    }
    if changes.is_empty() {
        return;
    }
    for (edge, field, text) in changes {
        if field == "label" || !text.is_empty() {
            let name = draft.edges.resolve(field).unwrap_or(field).to_owned();
            draft.edges.set_text(edge, &name, &text);
        }
    }
    draft.edges.seal();
}

/// Cuts at the bracket that closes a guard, which may have brackets of its own.
fn split_guard(text: &str) -> Option<(&str, &str)> {
    let mut depth = 1;
    text.split_once(|character| {
        depth += i64::from(character == '[') - i64::from(character == ']');
        depth == 0
    })
}

const YES: &str = "true yes 1";
const NO: &str = "false no 0";

fn says(words: &str, text: &str) -> bool {
    words.split(' ').any(|word| word.eq_ignore_ascii_case(text))
}

/// Follows a field that gives each edge its direction, as Gephi's `Type` does. Returns those followed.
fn apply_directions(draft: &mut Draft) -> Vec<(Owner, String)> {
    let mut applied = Vec::new();
    for (field, one_way, both_ways) in [
        ("type", "directed", "undirected mutual both"),
        ("direction", "directed forward", "undirected mutual both"),
        ("directed", YES, NO),
        ("undirected", NO, YES),
    ] {
        let Some(name) = draft.edges.resolve(field).map(String::from) else { continue };

        let is_direction = |text| says(one_way, text) || says(both_ways, text);
        if !draft.edges.cells(&name).any(|(_, text)| is_direction(text)) {
            continue;
        }
        let mut is_undirected = memory::filled(false, draft.ends.len());
        for &edge in &draft.undirected {
            is_undirected[edge as usize] = true;
        }
        let mut odd = None;
        for (edge, text) in draft.edges.cells(&name) {
            if is_direction(text) {
                is_undirected[edge] = says(both_ways, text);
            } else if !is_missing(text) {
                odd = odd.or(Some(super::error::quoted(text)));
            }
        }
        let edges = 0..draft.ends.len() as u32;
        draft.undirected = memory::collect(edges.filter(|&edge| is_undirected[edge as usize]));
        if let Some(text) = odd {
            draft.warn(std::format!("{name:?} gives directions, but {text} is none"), &[]);
        }
        applied.push((Owner::Edges, name));
    }
    applied
}

/// Follows fields such as `is_start` and `accepting`, with which libraries save automata.
fn apply_marks(draft: &mut Draft) -> Vec<(Owner, String)> {
    let mut applied = Vec::new();
    let Draft { vertices, starts, accepting, .. } = draft;
    for (fields, marked) in [
        ("isstart isinitial initial start", starts),
        ("isfinal isaccepting accepting accept final", accepting),
    ] {
        for name in fields.split(' ').filter_map(|field| vertices.resolve(field)) {
            // A field such as `start` may hold times, so digits count only under a name that asks a question.
            let asks = key(name).starts_with("is");
            let marks = |words, text: &str| says(words, text) && (asks || !looks_numeric(text));
            let cells = vertices.cells(name);
            if cells.clone().next().is_some()
                && cells.clone().all(|(_, text)| marks(YES, text) || marks(NO, text))
            {
                let chosen = cells.filter(|(_, text)| marks(YES, text));
                memory::extend(marked, chosen.map(|(vertex, _)| vertex as u32));
                applied.push((Owner::Vertices, name.into()));
            }
        }
    }
    applied
}

/// The usual names of the two ends, each with the names that go with it.
const ENDS: &[(&str, &str)] = &[
    ("from", "to"),
    ("source", "target dest destination dst sink"),
    ("src", "dst dest tgt target"),
    ("tail", "head"),
    ("origin", "destination dest"),
    ("parent", "child"),
    ("caller", "callee"),
    ("predecessor", "successor"),
    ("subject", "object"),
    ("node1", "node2"),
    ("vertex1", "vertex2"),
    ("start", "end"),
    ("von", "nach"),
];

/// What a list of names says of the ends of an edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ends {
    Unnamed,
    /// The places of the tail and the head.
    At([usize; 2]),
    /// Two choices are as good. These are the places of one of them.
    Ambiguous([usize; 2]),
}

pub(super) fn names_a_tail(word: &str) -> bool {
    ENDS.iter().any(|(tail, _)| *tail == word)
}

pub(super) fn names_a_head(word: &str) -> bool {
    ENDS.iter().any(|(_, heads)| is_among(heads, word))
}

/// Finds the ends among the columns of a header or the fields of a record, given by their [`key`].
pub(super) fn ends(keys: &[String]) -> Ends {
    let place = |word: &str| {
        let is_longer = |key: &String| {
            let suffixes = "id name node vertex state nodeid vertexid stateid nodename";
            key.strip_prefix(word).is_some_and(|suffix| is_among(suffixes, suffix))
        };
        keys.iter().position(|key| key == word).or_else(|| keys.iter().position(is_longer))
    };
    let mut pairs = Vec::new();
    for &(tail, heads) in ENDS {
        let Some(from) = place(tail) else { continue };
        pairs.extend(heads.split(' ').filter_map(place).map(|to| (tail, [from, to])));
    }
    if pairs.is_empty() {
        let tails = ENDS.iter().filter_map(|&(tail, _)| Some((tail, place(tail)?)));
        for (tail, from) in tails {
            let heads = ENDS.iter().flat_map(|(_, heads)| heads.split(' ')).filter_map(place);
            pairs.extend(heads.map(|to| (tail, [from, to])));
        }
        pairs.sort_unstable();
        pairs.dedup();
    }
    // Each preference narrows the choice, unless it would leave none. A start and an end are often times.
    let preferences: [fn(&(&str, [usize; 2])) -> bool; 3] =
        [|pair| pair.0 == "from", |pair| pair.0 != "start", |pair| pair.1[0] + 1 == pair.1[1]];
    for prefers in preferences {
        if pairs.iter().any(prefers) {
            pairs.retain(prefers);
        }
    }
    let has_relation = keys.iter().any(|key| key.starts_with("rel") || key == "predicate");
    match pairs[..] {
        [] => Ends::Unnamed,
        // In a knowledge graph, unlike in graph theory, an edge leads from its head to its tail.
        [("tail", [tail, head])] if head < tail && has_relation => Ends::At([head, tail]),
        [("tail", [tail, head])] if head < tail => Ends::Ambiguous([tail, head]),
        [(_, only)] => Ends::At(only),
        [(_, first), ..] => Ends::Ambiguous(first),
    }
}
