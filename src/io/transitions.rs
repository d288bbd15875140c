//! The transitions of a Markov chain: `FROM TO PROBABILITY`, under Storm's `dtmc` or PRISM's
//! `STATES TRANSITIONS`.

use super::draft::Draft;
use super::limits::Allowance;
use super::lines::Words;
use super::names::Names;
use super::{Numbers, ReadError};

const COMMENTS: &[u8] = b"#";

pub(super) fn read(text: &str) -> Result<Draft, ReadError> {
    let mut words = Words::new(text);
    words.next_row(COMMENTS);
    let declared = match words.clone().rest_of_line()[..] {
        [kind] if kind.eq_ignore_ascii_case("dtmc") => None,
        [_, _] => {
            Some((words.count("the number of states")?, words.count("the number of transitions")?))
        }
        _ => {
            return Err(words.unexpected(
                "the header of a discrete-time chain, `dtmc` or `STATES TRANSITIONS`",
            ));
        }
    };
    let mut count = declared.map_or(0, |(states, _)| states);
    let mut allowance = Allowance::new(text);
    allowance.spend(count, "states", words.line)?;

    let (mut draft, mut probabilities) = (Draft::new(), Numbers::with_capacity(0));
    while words.next_row(COMMENTS) {
        let bound = declared.map_or(u32::MAX as usize, |(states, _)| states);
        let (from, to) = (words.vertex(0, bound)?, words.vertex(0, bound)?);
        let new_states = (from.max(to) as usize + 1).saturating_sub(count);
        allowance.spend(new_states, "states", words.line)?;
        count += new_states;
        let edge = draft.add_edge(from, to, words.line);
        probabilities.push(words.number("a probability")?);
        if words.clone().word().starts_with(char::is_alphabetic) {
            draft.edges.set_text(edge, "label", words.word());
        }
        words.end()?;
    }
    declared.map_or(Ok(()), |(_, transitions)| {
        words.check_count("transitions", transitions, draft.ends.len())
    })?;
    draft.names = Names::Numbered { first: 0, count };
    draft.edges.set_numbers("probability", probabilities);
    draft.weights.push("probability".into());
    Ok(draft)
}

pub(super) fn is_transitions(text: &str) -> bool {
    let mut words = Words::new(text);
    words.next_row(COMMENTS);
    match words.rest_of_line()[..] {
        [kind] => ["dtmc", "ctmc", "mdp"].contains(&&*kind.to_lowercase()),
        [_, _] => {
            text.starts_with("# Transitions (")
                || read(text).is_ok_and(|draft| !draft.ends.is_empty())
        }
        _ => false,
    }
}
