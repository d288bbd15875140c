//! The transitions of a Markov chain, `FROM TO VALUE`, under Storm's `dtmc` or `ctmc`, or under PRISM's
//! `STATES TRANSITIONS`.

use std::format;
use std::prelude::rust_2024::*;

use super::draft::Draft;
use super::limits::SizeAllowance;
use super::lines::Words;
use super::names::Names;
use super::parts::Weights;
use super::{Numbers, ReadError, memory};

const COMMENTS: &[u8] = b"#";

/// The kind of model in PRISM's opening comment, in lower case.
fn announced(text: &str) -> Option<String> {
    let mut comments =
        text.lines().map(str::trim).take_while(|line| line.is_empty() || line.starts_with('#'));
    comments.find_map(|line| {
        Some(
            line[line.len().min(1)..]
                .trim()
                .strip_prefix("Transitions (")?
                .split(')')
                .next()?
                .to_lowercase(),
        )
    })
}

pub(super) fn read(text: &str) -> Result<Draft, ReadError> {
    let mut words = Words::new(text);
    words.next_row(COMMENTS);
    let header = words.clone().rest_of_line();
    let kind = match header[..] {
        [kind] if kind.starts_with(char::is_alphabetic) => kind.to_lowercase(),
        // Three counts are states, choices and transitions.
        [_, _, _]
            if text
                .lines()
                .skip(words.line)
                .take(2)
                .all(|line| line.split_whitespace().count() > 3) =>
        {
            "mdp".into()
        }
        _ => announced(text).unwrap_or("dtmc".into()),
    };
    let (mut draft, mut values) = (Draft::new(), Numbers::with_capacity(0));
    match &*kind {
        "dtmc" | "ctmc" => draft.has_rates = kind == "ctmc",
        "mdp" | "pomdp" | "imdp" | "ma" | "smg" => {
            return Err(words.error(format!(
                "this is a decision process ({}), and only Markov chains are read",
                kind.to_uppercase()
            )));
        }
        _ => {
            return Err(words.error(format!(
                "expected a chain, dtmc or ctmc, found {}",
                super::error::quoted(&kind)
            )));
        }
    }
    let declared = match header[..] {
        [kind] if kind.starts_with(char::is_alphabetic) => None,
        [_, _] => {
            Some((words.count("the number of states")?, words.count("the number of transitions")?))
        }
        _ => {
            return Err(
                words.unexpected("the header of a chain: `dtmc`, `ctmc` or `STATES TRANSITIONS`")
            );
        }
    };
    let mut count = declared.map_or(0, |(states, _)| states);
    let mut allowance = SizeAllowance::new(text);
    allowance.spend(count, "states", words.line)?;

    let (name, what) =
        if draft.has_rates { ("rate", "a rate") } else { ("probability", "a probability") };
    let bound = declared.map_or(u32::MAX as usize, |(states, _)| states);
    while words.next_row(COMMENTS) {
        // PRISM writes an initial state as `- STATE -`.
        if declared.is_some() && words.take("-") {
            memory::push(&mut draft.starts, words.vertex(0, bound)?);
            if !words.take("-") && !words.take("1") && !words.is_at_end() {
                return Err(
                    words.unexpected("`-`, since a distribution of initial states is not read")
                );
            }
            words.end()?;
            continue;
        }
        let (from, to) = (words.vertex(0, bound)?, words.vertex(0, bound)?);
        let new_states = (from.max(to) as usize + 1).saturating_sub(count);
        allowance.spend(new_states, "states", words.line)?;
        count += new_states;
        let edge = draft.add_edge(from, to, words.line);
        values.push(words.number(what)?);
        if !words.is_at_end()
            && words.clone().word().starts_with(|c: char| c.is_alphabetic() || "_[".contains(c))
        {
            draft.edges.set_text(edge, "label", words.word());
        }
        words.end()?;
    }
    declared.map_or(Ok(()), |(_, transitions)| {
        words.check_count("transitions", transitions, draft.ends.len())
    })?;
    if draft.starts.is_empty() && count > 0 {
        draft.starts.push(0);
    }
    draft.names = Names::Numbered { first: 0, count };
    draft.edges.set_numbers(name, values);
    draft.weights = Weights::In(name);
    Ok(draft)
}

pub(super) fn is_transitions(text: &str) -> bool {
    let mut words = Words::new(text);
    words.next_row(COMMENTS);
    match words.rest_of_line()[..] {
        _ if announced(text).is_some() => true,
        [kind] => ["dtmc", "ctmc", "mdp"].contains(&&*kind.to_lowercase()),
        [_, _] => read(text).is_ok_and(|draft| !draft.ends.is_empty()),
        _ => false,
    }
}
