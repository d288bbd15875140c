//! OpenFst's text format: `FROM TO INPUT [OUTPUT] [WEIGHT]` for an arc, and `STATE [WEIGHT]` for a final
//! state. The first line's state is the start, and a missing weight is 0.

use std::format;
use std::prelude::rust_2024::*;

use super::draft::Draft;
use super::error::quoted;
use super::numbers::{Number, parse_plain};
use super::parts::Weights;
use super::{Numbers, ReadError, Setting, foreign, memory};

/// Whether an automaton's arcs have one label or two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Labels {
    /// One.
    Acceptor,
    /// An input and an output.
    Transducer,
}

/// The fields of each line. Where tabs part all of them, a blank is a symbol like any other.
fn rows(text: &str) -> impl Iterator<Item = (usize, Vec<&str>)> + Clone {
    let fields = |row| {
        let by_tabs = Vec::from_iter(str::trim_end_matches(row, '\t').split('\t').take(7));
        let is_one_word = |field: &&str| *field == " " || !field.trim().contains(' ');
        if by_tabs.len() > 2
            && by_tabs[..2].iter().all(|it| is_id(it))
            && by_tabs.iter().all(is_one_word)
        {
            by_tabs.into_iter().map(|it| if it == " " { it } else { it.trim() }).collect()
        } else {
            row.split([' ', '\t']).filter(|word| !word.is_empty()).take(7).collect()
        }
    };
    (1..)
        .zip(text.lines())
        .filter(|(_, row)| !row.trim().is_empty())
        .map(move |(line, row)| (line, fields(row)))
}

fn is_id(field: &str) -> bool {
    field.parse::<u64>().is_ok()
}

/// A fourth field is a weight in an acceptor and a label in a transducer.
fn guess(text: &str, draft: &mut Draft) -> Result<Labels, ReadError> {
    let mut doubt = None;
    let mut has_symbols = false;
    let mut has_fraction = false;
    let mut is_copy = true;
    for (line, fields) in rows(text) {
        match fields[..] {
            [_, _, _] => return Ok(Labels::Acceptor),
            [_, _, _, _, _] => return Ok(Labels::Transducer),
            [_, _, _, last] if parse_plain(last).is_err() => return Ok(Labels::Transducer),
            [_, _, input, last] => {
                doubt = doubt.or(Some(line));
                has_symbols |= !is_id(input);
                has_fraction |= !is_id(last);
                is_copy &= input == last;
            }
            _ => {}
        }
    }
    match doubt {
        None => Ok(Labels::Transducer),
        Some(_) if has_fraction && !is_copy => Ok(Labels::Acceptor),
        Some(_) if is_copy => {
            draft.warn(
                "the fourth column is taken for output labels, but could be weights",
                &[Setting::Labels],
            );
            Ok(Labels::Transducer)
        }
        Some(_) if has_symbols => {
            draft.warn(
                "the fourth column is taken for weights, but could be output labels",
                &[Setting::Labels],
            );
            Ok(Labels::Acceptor)
        }
        Some(line) => {
            let cause = "the fourth column could be weights or output labels";
            Err(ReadError::at(line, cause).settled_by(&[Setting::Labels]))
        }
    }
}

/// What a label reads. Among ids 0 is the empty word, and among symbols it is a digit.
fn symbol(label: &str, are_ids: bool) -> &str {
    match label {
        "<eps>" | "<epsilon>" | "<EPS>" | "@0@" | "@_EPSILON_SYMBOL_@" => "ε",
        "0" if are_ids => "ε",
        "<space>" | "@_SPACE_@" => " ",
        "<tab>" | "@_TAB_@" => "\t",
        "@_COLON_@" => ":",
        other => other,
    }
}

pub(super) fn read(text: &str, labels: Option<Labels>) -> Result<Draft, ReadError> {
    let mut draft = Draft { weights: Weights::In("weight"), ..Draft::new() };
    let names: &[&str] = match labels.map_or_else(|| guess(text, &mut draft), Ok)? {
        Labels::Acceptor => &["label"],
        Labels::Transducer => &["label", "output"],
    };
    let column = |place: usize| {
        rows(text).filter_map(move |(line, fields)| Some((line, *fields.get(2 + place)?)))
    };
    let are_ids = Vec::from_iter(
        (0..names.len()).map(|place| column(place).all(|it| it.1.parse::<i64>().is_ok())),
    );
    // Digits alone may as well be the symbols of an automaton that reads numbers.
    if are_ids[0]
        && column(0).all(|(_, label)| label.len() == 1)
        && let Some((line, _)) = column(0).find(|(_, label)| *label == "0")
    {
        draft.warn(format!("the label 0, as on line {line}, is taken for the empty word"), &[]);
    }

    let mut weights = Numbers::with_capacity(0);
    let mut finals = Vec::new();
    let mut special = None;
    for (line, fields) in rows(text) {
        let expected = |what: &str, field: &str| {
            ReadError::at(line, format!("expected {what}, found {}", quoted(field)))
        };
        let mut state = |field: &str| match field.parse::<u64>() {
            Ok(number) => Ok(draft.vertex(&number.to_string(), line).0),
            Err(_) => Err(expected("a state number", field)),
        };
        let weight = |rest: &[&str]| match rest {
            [] => Ok(Number::Whole(0)),
            [field] => parse_plain(field)
                .map_err(|fault| expected(&format!("a weight{}", fault.detail()), field)),
            [_, extra, ..] => Err(expected("the end of the line", extra)),
        };
        let from = state(fields[0])?;
        if fields.len() <= 2 {
            memory::push(&mut finals, (from, weight(&fields[1..])?));
            continue;
        }
        let to = state(fields[1])?;
        let edge = draft.add_edge(from, to, line);
        for (place, name) in names.iter().enumerate() {
            let label = match fields.get(2 + place).copied() {
                None => {
                    return Err(ReadError::at(line, "this arc has no output label")
                        .settled_by(&[Setting::Labels]));
                }
                Some("") => {
                    return Err(ReadError::at(
                        line,
                        "a label here is empty: the empty word is <eps>",
                    ));
                }
                Some("-1") if are_ids[place] => {
                    return Err(foreign::unread(
                        "an automaton of k2, with scores and the final label -1",
                    ));
                }
                Some(label) => symbol(label, are_ids[place]),
            };
            let is_special = label.len() > 2 && label.starts_with('@') && label.ends_with('@');
            if is_special || ["<phi>", "<rho>", "<sigma>"].contains(&label) {
                special = special.or(Some((line, label)));
            }
            draft.edges.set_text(edge, name, label);
        }
        weights.push(weight(&fields[2 + names.len()..])?);
    }
    if let Some((line, label)) = special {
        draft.warn(
            format!("the special symbol {} on line {line} is taken for a plain one", quoted(label)),
            &[],
        );
    }

    let mut by_state = memory::filled(Number::Real(f64::INFINITY), draft.names.len());
    for (state, weight) in finals {
        by_state[state as usize] = weight;
    }
    let states = 0..by_state.len() as u32;
    draft.accepting =
        memory::collect(states.filter(|&state| by_state[state as usize].to_real() < f64::INFINITY));
    draft.vertices.set_numbers("final", by_state.into_iter().collect());
    draft.edges.set_numbers("weight", weights);
    draft.starts.push(0);
    Ok(draft)
}
