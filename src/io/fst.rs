//! OpenFst's text format: `FROM TO INPUT [OUTPUT] [WEIGHT]` for an arc, and `STATE [WEIGHT]` for a final
//! state. The first line's state is the start, and a missing weight is 0.

use std::prelude::rust_2024::*;

use super::draft::Draft;
use super::lines::Words;
use super::numbers::{Number, parse_plain};
use super::{Numbers, ReadError};

/// Whether an automaton's arcs have one label or two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Labels {
    /// One.
    Acceptor,
    /// An input and an output.
    Transducer,
}

/// A fourth word is a weight in an acceptor and a label in a transducer.
fn guess(text: &str, draft: &mut Draft) -> Result<Labels, ReadError> {
    let mut words = Words::new(text);
    let (mut doubt, mut has_symbols, mut has_fraction, mut is_copy) = (None, false, false, true);
    while words.next_row(b"") {
        match words.rest_of_line()[..] {
            [_, _, _] => return Ok(Labels::Acceptor),
            [_, _, _, _, _] => return Ok(Labels::Transducer),
            [_, _, _, last] if parse_plain(last).is_err() => return Ok(Labels::Transducer),
            [_, _, input, last] => {
                doubt = doubt.or(Some(words.line));
                has_symbols |= input.parse::<u64>().is_err();
                has_fraction |= last.parse::<u64>().is_err();
                is_copy &= input == last;
            }
            _ => {}
        }
    }
    match doubt {
        Some(_) if has_fraction => Ok(Labels::Acceptor),
        Some(_) if has_symbols => {
            draft.warnings.push(
                "the fourth column is taken for weights; --labels-per-arc 2 makes it labels".into(),
            );
            Ok(Labels::Acceptor)
        }
        Some(line) if !is_copy => Err(ReadError::at(
            line,
            "the fourth column could be weights or output labels: give --labels-per-arc 1 or 2",
        )),
        _ => Ok(Labels::Transducer),
    }
}

pub(super) fn read(text: &str, labels: Option<Labels>) -> Result<Draft, ReadError> {
    let (mut draft, mut words, mut weights) =
        (Draft::new(), Words::new(text), Numbers::with_capacity(0));
    let labels = labels.map_or_else(|| guess(text, &mut draft), Ok)?;
    let weight = |words: &mut Words| {
        if words.is_at_end() { Ok(Number::Whole(0)) } else { words.number("a weight") }
    };
    let state = |words: &mut Words, draft: &mut Draft| {
        Ok(draft.vertex(&words.count("a state number")?.to_string(), words.line).0)
    };
    let mut finals = Vec::new();
    while words.next_row(b"") {
        let from: u32 = state(&mut words, &mut draft)?;
        let mut ahead = words.clone();
        ahead.word();
        if ahead.is_at_end() {
            finals.push((from, weight(&mut words)?));
            continue;
        }
        let to = state(&mut words, &mut draft)?;
        let edge = draft.add_edge(from, to, words.line);
        for &name in &["label", "output"][..if labels == Labels::Acceptor { 1 } else { 2 }] {
            match words.word() {
                "" => return Err(words.unexpected("an output label")),
                "<eps>" | "<epsilon>" | "@0@" | "0" => draft.edges.set_text(edge, name, "ε"),
                label => draft.edges.set_text(edge, name, label),
            }
        }
        weights.push(weight(&mut words)?);
        words.end()?;
    }
    let mut by_state = std::vec![Number::Real(f64::INFINITY); draft.names.len()];
    finals.into_iter().for_each(|(state, weight)| by_state[state as usize] = weight);
    draft.accepting =
        (0..).zip(&by_state).filter(|it| it.1.to_real() < f64::INFINITY).map(|it| it.0).collect();
    draft.vertices.set_numbers("final", by_state.into_iter().collect());
    draft.edges.set_numbers("weight", weights);
    draft.weights.push("weight".into());
    draft.starts.push(0);
    Ok(draft)
}
