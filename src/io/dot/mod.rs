//! Graphviz's DOT, to the grammar at <https://graphviz.org/doc/info/lang.html>.

mod labels;
mod lexer;
mod parser;

use std::format;
use std::prelude::rust_2024::*;

use self::lexer::Lexer;
use self::parser::{AfterGraph, GraphPart};
use super::control_flow::unknown_function;
use super::draft::Draft;
use super::error::quoted;
use super::numbers::looks_numeric;
use super::parts::{Weights, is_among};
use super::{Part, ReadError, memory};

/// Graphviz's own attributes, other than `weight` and `len`, which people also use for data.
const VOCABULARY: &[(Part, &str)] = &[(
    Part::Drawing,
    "arrowhead arrowsize arrowtail class color colorscheme comment constraint decorate dir distortion fillcolor \
    fixedsize fontcolor fontname fontsize group headclip headport height href image labelangle labeldistance \
    labelfloat labelfontcolor labelfontname labelfontsize labelloc layer lhead lp ltail margin minlen nojustify \
    ordering orientation penwidth peripheries pin pos rects regular samehead sametail shape sides skew style \
    tailclip tailport tooltip URL width xlp head_lp tail_lp _draw_ _ldraw_ _hdraw_ _tdraw_ _hldraw_ _tldraw_",
)];

pub(super) fn is_dot(text: &str) -> bool {
    let opens_a_graph = || -> Result<bool, ReadError> {
        let mut lexer = Lexer::new(text)?;
        lexer.accept("strict")?;
        let has_keyword = lexer.accept("digraph")? || lexer.accept("graph")?;
        lexer.accept_id()?;
        if !has_keyword || !lexer.is("{") {
            return Ok(false);
        }
        // NetworkX writes an edge from a vertex called "graph" as `graph b {}` or `graph b {'weight': 1}`.
        let rest = lexer.rest();
        let has_empty_dictionaries = rest.starts_with("}\n") && rest.trim_end().ends_with("{}");
        Ok(!rest.starts_with('\'') && !has_empty_dictionaries)
    };
    opens_a_graph().unwrap_or(false)
}

pub(super) fn read(text: &str, function: Option<&str>) -> Result<Draft, ReadError> {
    let (mut others, mut is_found) = (Vec::new(), false);
    let mut draft = parser::parse(text, |draft, parts| {
        let Some(wanted) = function else { return AfterGraph::Continue };
        let mut keep = memory::filled(false, draft.names.len());
        for part in parts.iter().filter(|part| part.name == wanted || function_name(part) == wanted)
        {
            is_found = true;
            part.members.iter().for_each(|&member| keep[member as usize] = true);
        }
        others.extend(
            parts.iter().map(|part| function_name(part).to_owned()).filter(|name| !name.is_empty()),
        );
        draft.retain(&keep, |_, _| true);
        if is_found { AfterGraph::Stop } else { AfterGraph::Forget }
    })?;
    if let Some(wanted) = function.filter(|_| !is_found) {
        return Err(unknown_function(wanted, others.iter().map(String::as_str)));
    }
    draft.function = function.map(String::from);
    draft.seal();
    draft.weights = Weights::OnRequest;
    draft.vocabulary = VOCABULARY;
    let invisible = draft.retain(&memory::filled(true, draft.names.len()), |draft, edge| {
        !draft.edges.text("style", edge).is_some_and(is_invisible)
    });
    draft.leave_out("invisible edges", invisible);
    let data = data_attributes(&draft);
    draft.remove_markers(|draft, vertex, arrows| is_marker(draft, vertex, arrows, &data));
    warn_of_drawing(&mut draft);
    if text.trim_start().starts_with("digraph FST {") {
        finish_fstdraw(&mut draft);
    }

    let mut headlines = Vec::new();
    for vertex in 0..draft.names.len() {
        let text = |attribute| draft.vertices.text(attribute, vertex).unwrap_or_default();
        if ["doublecircle", "doubleoctagon"].contains(&text("shape")) || text("peripheries") == "2"
        {
            memory::push(&mut draft.accepting, vertex as u32);
        }
        // Capped, since a default label is shared and its copies would not be.
        let label = text("label")
            .char_indices()
            .nth(200)
            .map_or(text("label"), |(end, _)| &text("label")[..end]);
        if !label.is_empty() {
            let name = draft.names.get(vertex as u32).unwrap_or_default();
            memory::require_to_double(headlines.len(), 32 + label.len() + name.len());
            memory::push(
                &mut headlines,
                (
                    vertex,
                    labels::headline(label, text("shape").ends_with("record"))
                        .replacen(r"\N", &name, 1),
                ),
            );
        }
    }
    headlines
        .into_iter()
        .for_each(|(vertex, headline)| draft.vertices.set_text(vertex, "label", &headline));
    Ok(draft)
}

/// As GCC, LLVM and rustc name a function's graph or cluster.
fn function_name(part: &GraphPart) -> &str {
    let by_rustc = part.label.strip_prefix("fn ").and_then(|signature| signature.split('(').next());
    let by_llvm =
        part.name.strip_prefix("CFG for '").and_then(|rest| rest.strip_suffix("' function"));
    by_rustc.or(by_llvm).or(part.name.strip_prefix("cluster_")).unwrap_or(&part.name)
}

fn is_invisible(style: &str) -> bool {
    style.split(',').any(|item| item.trim().starts_with("invis"))
}

/// Arrowheads do not change which way an edge goes, though a person would think so.
fn warn_of_drawing(draft: &mut Draft) {
    let differs = |edge: usize| {
        let usual = if draft.undirected.binary_search(&(edge as u32)).is_ok() {
            ["none", "both"]
        } else {
            ["forward"; 2]
        };
        draft
            .edges
            .text("dir", edge)
            .filter(|dir| !dir.is_empty() && !usual.contains(dir))
            .map(|dir| (draft.edge_lines[edge], quoted(dir)))
    };
    if let Some((line, dir)) = (0..draft.ends.len()).find_map(differs) {
        draft.warn(format!("the edge on line {line} is drawn with dir={dir}, but edges are read as they are written"), &[]);
    }
}

/// OpenFst draws the start in bold, and weights after a slash.
fn finish_fstdraw(draft: &mut Draft) {
    draft.starts.extend(
        (0..draft.names.len() as u32)
            .filter(|&it| draft.vertices.text("style", it as usize) == Some("bold")),
    );
    let has_weight = |&edge: &usize| {
        draft
            .edges
            .text("label", edge)
            .and_then(|it| it.rsplit_once('/'))
            .is_some_and(|it| looks_numeric(it.1))
    };
    if let Some(line) = (0..draft.ends.len()).find(has_weight).map(|edge| draft.edge_lines[edge]) {
        draft.warn(format!(
            "the weights in labels, as on line {line}, go unused: read what fstprint writes instead"
        ), &[]);
    }
}

/// The attributes in which several edges have numbers that are not for drawing.
fn data_attributes(draft: &Draft) -> Vec<String> {
    let is_common = |name: &&str| {
        (0..draft.ends.len())
            .filter(|&edge| draft.edges.text(name, edge).is_some())
            .nth(1)
            .is_some()
    };
    let is_data = |name: &&str| {
        !is_among(VOCABULARY[0].1, name)
            && !["id", "key"].contains(name)
            && draft.edges.holds_numbers(name)
    };
    draft.edges.names().filter(is_data).take(16).filter(is_common).map(String::from).collect()
}

/// Whether a node without in-edges is drawn only to point at the start.
fn is_marker(draft: &Draft, vertex: u32, arrows: &[usize], data: &[String]) -> bool {
    let is_blank = |vertex: u32| {
        let text = |attribute| draft.vertices.text(attribute, vertex as usize);
        let name = draft.names.get(vertex).unwrap_or_default();
        let has_no_outline = matches!(text("shape"), Some("none" | "None" | "plain" | "plaintext"));
        let says_nothing =
            ["", "start"].contains(&&*text("label").unwrap_or(&name).trim().to_lowercase());
        let is_black_dot = text("label") == Some("")
            && text("style") == Some("filled")
            && text("fillcolor").or(text("color")) == Some("black");
        text("shape") == Some("point")
            || is_black_dot
            || text("style").is_some_and(is_invisible)
            || (has_no_outline && says_nothing)
    };
    let only_points = |&edge: &usize| {
        !is_blank(draft.ends[edge].1)
            && draft
                .edges
                .text("label", edge)
                .is_none_or(|label| ["", "start"].contains(&label.trim()))
    };
    // Where every node is bare text, one that reads "start" is a node like the rest.
    let is_like_its_heads = arrows.iter().any(|&edge| {
        draft.vertices.text("shape", draft.ends[edge].1 as usize)
            == draft.vertices.text("shape", vertex as usize)
    });
    let is_hidden = draft.vertices.text("style", vertex as usize).is_some_and(is_invisible)
        || draft.vertices.text("label", vertex as usize) == Some("");
    // A junction, or a place that is drawn as a point.
    let is_real = |&edge: &usize| {
        draft.undirected.binary_search(&(edge as u32)).is_ok()
            || data.iter().any(|name| draft.edges.text(name, edge).is_some())
    };
    draft.names.get(vertex).is_some_and(|name| name.starts_with("__start"))
        || (is_blank(vertex)
            && (is_hidden || !is_like_its_heads && !arrows.iter().any(is_real))
            && arrows.iter().all(only_points))
}
