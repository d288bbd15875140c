//! DIMACS: `p KIND VERTICES ARCS`, then `a FROM TO …` for each arc and `n VERTEX SUPPLY`.

use std::format;
use std::prelude::rust_2024::*;

use super::draft::Draft;
use super::limits::SizeAllowance;
use super::lines::Words;
use super::numbers::Number;
use super::parts::Weights;
use super::{Numbers, ReadError, memory};

const COMMENTS: &[u8] = b"cC#%";

pub(super) fn is_dimacs(text: &str) -> bool {
    let mut words = Words::new(text);
    let is_count = |word: &str| word.bytes().all(|byte| byte.is_ascii_digit());
    words.next_row(b"c")
        && matches!(words.rest_of_line()[..], ["p", _, vertices, arcs] if is_count(vertices) && is_count(arcs))
}

pub(super) fn read(text: &str) -> Result<Draft, ReadError> {
    let mut words = Words::new(text);
    if !words.next_row(COMMENTS) || !words.clone().word().eq_ignore_ascii_case("p") {
        return Err(words.unexpected("the problem line, `p KIND VERTICES ARCS`"));
    }
    let (_, kind) = (words.word(), words.word().to_lowercase());
    let (vertex_count, arc_count) =
        (words.count("the number of vertices")?, words.count("the number of arcs")?);
    words.end()?;
    SizeAllowance::new(text).spend(vertex_count, "vertices", words.line)?;
    let (fields, weight): (&[&str], _) = match &*kind {
        "sp" => (&["weight"], "weight"),
        "min" => (&["lower", "upper", "cost"], "cost"),
        "max" => (&["capacity"], "capacity"),
        "edge" | "col" | "tw" | "asn" | "cnf" => {
            return Err(words.error(format!(
                "`p {kind}` problems are not read, only `p sp`, `p min`, `p max` and circuit graphs"
            )));
        }
        _ => (&["weight", "transit"], "weight"),
    };

    // The header's count is not trusted with memory.
    let capacity = arc_count.min(text.len() / 8);
    let mut draft = Draft {
        ends: memory::with_capacity(capacity),
        edge_lines: memory::with_capacity(capacity),
        ..Draft::numbered(1, vertex_count)
    };
    let mut columns: Vec<_> = fields
        .iter()
        .map(|field| (format!("the arc's {field}"), Numbers::with_capacity(capacity)))
        .collect();
    // So that the columns come in this order, whichever is the first to note a spelling.
    fields.iter().for_each(|field| _ = draft.edges.column(field));
    let mut supplies = std::collections::BTreeMap::new();
    while words.next_row(COMMENTS) {
        let mut start = words.clone();
        match words.word() {
            "a" | "A" => {
                draft.add_edge(
                    words.vertex(1, vertex_count)?,
                    words.vertex(1, vertex_count)?,
                    words.line,
                );
                for ((what, numbers), &field) in columns.iter_mut().zip(fields) {
                    if ["upper", "capacity"].contains(&field) && words.take_huge() {
                        numbers.push(Number::Whole(i64::MAX));
                        continue;
                    }
                    let (number, spelling) = words.spelled_number(what)?;
                    if let Some(text) =
                        spelling.filter(|text| field != "upper" || !text.starts_with('-'))
                    {
                        draft.edges.note_spelling(draft.ends.len() - 1, field, text);
                    }
                    numbers.push(match number {
                        // LEMON writes no capacity as a negative one.
                        Number::Whole(..0) if field == "upper" => Number::Whole(i64::MAX),
                        number => number,
                    });
                }
            }
            "n" | "N" if kind == "min" => {
                let vertex = words.vertex(1, vertex_count)?;
                let (supply, spelling) = words.spelled_number("the supply")?;
                if let Some(text) = spelling {
                    draft.vertices.note_spelling(vertex as usize, "supply", text);
                }
                memory::require_to_double(supplies.len(), 64);
                if supplies.insert(vertex, supply).is_some() {
                    return Err(words.error("this vertex has a supply already"));
                }
            }
            "n" | "N" if kind == "sp" => {
                memory::push(&mut draft.starts, words.vertex(1, vertex_count)?)
            }
            "n" | "N" if kind == "max" => match words.vertex(1, vertex_count)? {
                source if words.take("s") => memory::push(&mut draft.starts, source),
                sink if words.take("t") => memory::push(&mut draft.accepting, sink),
                _ => return Err(words.unexpected("`s` or `t`")),
            },
            _ => return Err(start.unexpected("a line that starts with `a` or `c`")),
        }
        words.end()?;
    }
    words.check_count("arcs", arc_count, draft.ends.len())?;

    fields
        .iter()
        .zip(columns)
        .for_each(|(field, (_, numbers))| draft.edges.set_numbers(field, numbers));
    if kind == "min" {
        let supply = |vertex| supplies.get(&vertex).copied().unwrap_or(Number::Whole(0));
        draft.vertices.set_numbers("supply", (0..vertex_count as u32).map(supply).collect());
    }
    draft.weights = Weights::In(weight);
    Ok(draft)
}
