//! The labels and rewards of a chain's states, in the files that PRISM and Storm keep beside it.

use std::collections::BTreeMap;
use std::format;
use std::prelude::rust_2024::*;

use super::error::quoted;
use super::lines::Words;
use super::{GraphFile, ReadError, memory};

fn state(graph: &GraphFile, name: &str, words: &Words) -> Result<u32, ReadError> {
    graph
        .graph
        .names
        .find(name)
        .ok_or_else(|| words.error(format!("{} has no state {}", graph.name, quoted(name))))
}

/// PRISM declares `0="init" 1="goal"` and lists `STATE: 0 1`. Storm declares names between `#DECLARATION`
/// and `#END`, and lists `STATE init goal`.
pub(super) fn labels(
    text: &str,
    graph: &GraphFile,
) -> Result<BTreeMap<String, Vec<u32>>, ReadError> {
    let (mut words, mut names) = (Words::new(text), BTreeMap::new());
    if text.trim_start().starts_with("#DECLARATION") {
        words.next_row(b"");
        while words.next_row(b"") && !words.take("#END") {
            names.extend(words.rest_of_line().into_iter().map(|name| (name, name)));
        }
    } else {
        words.next_row(b"#");
        while !words.is_at_end() {
            let (key, name) = words
                .clone()
                .word()
                .split_once('=')
                .ok_or_else(|| words.unexpected("a label such as 0=\"init\""))?;
            names.insert(key, name.trim_matches('"'));
            words.word();
        }
    }
    let mut labels: BTreeMap<String, Vec<u32>> =
        names.values().map(|&name| (name.into(), Vec::new())).collect();
    while words.next_row(b"#") {
        let state = state(graph, words.word().trim_end_matches(':'), &words)?;
        for key in words.rest_of_line() {
            let states = names.get(key).and_then(|&name| labels.get_mut(name));
            let undeclared = || words.error(format!("the label {} is not declared", quoted(key)));
            memory::push(states.ok_or_else(undeclared)?, state);
        }
    }
    if labels.is_empty() { Err(words.error("the file declares no label")) } else { Ok(labels) }
}

/// Rows of `STATE REWARD`. PRISM puts `STATES ROWS` first.
pub(super) fn rewards(text: &str, graph: &GraphFile) -> Result<Vec<f64>, ReadError> {
    memory::require(text.len());
    let text = text.replace(',', " ");
    let (mut words, mut rewards) = (Words::new(&text), memory::filled(None, graph.vertex_count()));
    let (mut declared, mut found) = (None, 0);
    while words.next_row(b"#") {
        if words.clone().rest_of_line().len() > 2 {
            return Err(words.error("expected `STATE REWARD`; rewards of transitions are not read"));
        }
        let name = words.word();
        let is_first = found == 0 && declared.is_none();
        if is_first && name.parse() == Ok(rewards.len()) && graph.graph.names.find(name).is_none() {
            declared = Some(words.count("the number of rewards")?);
            continue;
        } else if is_first && words.clone().word().eq_ignore_ascii_case("reward") {
            continue;
        }
        let state = state(graph, name, &words)? as usize;
        if rewards[state].replace(words.number("a reward")?.to_real()).is_some() {
            return Err(words.error(format!("state {} has two rewards", quoted(name))));
        }
        found += 1;
    }
    if declared.is_none() && found == 0 {
        return Err(words.error("the file has no rewards"));
    }
    words.check_count("rewards", declared.unwrap_or(found), found)?;
    Ok(memory::collect(rewards.into_iter().map(Option::unwrap_or_default)))
}
